"""Single checks can fail. faults/ has the catalogue of faults in the library."""

import numpy as np

import reference
from proofs_check.claims import find
from proofs_check.claims.experiments import figures as experiments
from proofs_check.experiments.samplers import SAMPLERS
from proofs_check.model import Profile, Verdict
from proofs_check.runner import run_check


def test_a_batch_far_too_small_fails_the_trials(monkeypatch):
    monkeypatch.setattr(reference, "required_batch_size", lambda *arguments, **options: 5)
    assert "exceeds the allowed" in run("cor-2.2", "trials").note


def test_a_wrong_slope_is_not_accepted(monkeypatch):
    monkeypatch.setattr(experiments, "SLOPE", -0.56)
    assert "slopes lie in" in run("fig-2-slope", "slope").note


def test_a_steadily_growing_error_is_not_called_stable(monkeypatch):
    monkeypatch.setattr(experiments, "drift", lambda *_: np.arange(1.0, 21))
    assert "exceeds the allowed" in run("fig-3-stable", "growth").note


def test_a_rival_that_is_ahead_is_noticed(monkeypatch):
    monkeypatch.setitem(SAMPLERS, "norm", lambda data, c, b, rng: reference.lloyd_step(data, c))
    assert "behind norm" in run("fig-2-ahead", "sign-tests").note


def test_a_wrong_chance_of_distortion_is_not_accepted(monkeypatch):
    monkeypatch.setattr(experiments, "DISTORTED", (0.43, 0.435))
    assert run("sharp-projection", "chi-squared").verdict is Verdict.INCONCLUSIVE


def test_a_wrong_library_size_refutes_no_theorem(monkeypatch):
    monkeypatch.setattr(reference, "required_batch_size", lambda *arguments, **options: 2)
    for name in ("batch-size", "all-batches"):
        outcome = run("thm-2.1", name)
        assert outcome.verdict is Verdict.INCONCLUSIVE
        assert "the library breaks" in outcome.note


def run(claim_id, check_name):
    claim = find(claim_id)
    (check,) = (check for check in claim.checks if check.name == check_name)
    return run_check(claim, check, Profile.QUICK, 0).outcome
