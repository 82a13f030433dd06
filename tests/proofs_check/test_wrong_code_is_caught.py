"""The claims exercise the library: break it, and they stop holding."""

from dataclasses import replace

import numpy as np
import pytest

import reference
from proofs_check.claims import find
from proofs_check.claims.experiments import figures as experiments
from proofs_check.experiments.samplers import SAMPLERS
from proofs_check.model import Profile, Verdict
from proofs_check.runner import run_check
from reference import complexity


def shrunk(step):
    def wrong(data, centers, *arguments, **options):
        result = step(data, centers, *arguments, **options)
        return replace(result, centers=0.999 * result.centers)

    return wrong


def first_half_only(step):
    return lambda data, *arguments, **options: step(data[: len(data) // 2], *arguments, **options)


def one_repeat(step):
    return lambda *arguments, repeats, **options: step(*arguments, repeats=1, **options)


def halved(size):
    return lambda *arguments, **options: size(*arguments, **options) // 2


def doubled(size):
    return lambda *arguments, **options: size(*arguments, **options) * 2


def uniform_instead(_):
    return lambda *arguments, power, **options: reference.minibatch_step(*arguments, **options)


@pytest.mark.parametrize(
    ("function", "breaking", "claim_id", "check_name"),
    [
        ("lloyd_step", shrunk, "lem-a.2", "identity"),
        ("lloyd_step", shrunk, "lem-b.2", "smoothness"),
        ("minibatch_step", shrunk, "eq-2.3", "identity"),
        ("minibatch_step", shrunk, "sec-1.3-equivariance", "rigid-motion"),
        ("minibatch_step", shrunk, "thm-2.1-union-corrected", "exact-law"),
        ("minibatch_step", shrunk, "cor-b.1", "trials"),
        ("minibatch_step", first_half_only, "ex-1.1-corrected", "real-samplers"),
        ("damped_step", first_half_only, "cor-c.1-corrected", "trials"),
        ("boosted_step", one_repeat, "rem-2.3", "beats-one-batch"),
        ("row_norm_step", uniform_instead, "sec-1.3-row-norm", "all-outputs"),
        ("required_batch_size", halved, "thm-2.1", "batch-size"),
        ("cost_batch_size", halved, "cor-b.1", "batch-size"),
        ("required_batch_size", doubled, "eq-1.3-corrected", "size"),
        ("damped_batch_size", halved, "cor-c.1-corrected", "batch-size"),
        ("lloyd_step", shrunk, "eq-2.2", "identity"),
        ("lloyd_step", shrunk, "eq-3.40", "identity"),
        ("median_trick_repeats", halved, "thm-a.6", "bad-half"),
    ],
)
def test_a_broken_function(function, breaking, claim_id, check_name, monkeypatch):
    monkeypatch.setattr(reference, function, breaking(getattr(reference, function)))
    outcome = run(claim_id, check_name)
    assert outcome.verdict is not Verdict.HOLDS
    assert "raised" not in outcome.note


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


def test_a_partition_condition_that_accepts_anything_is_caught(monkeypatch):
    monkeypatch.setattr(complexity, "is_approximate_step", lambda *arguments, **options: True)
    assert run("eq-d.2-corrected", "zero-tau").verdict is Verdict.REFUTED


def run(claim_id, check_name):
    claim = find(claim_id)
    (check,) = (check for check in claim.checks if check.name == check_name)
    return run_check(claim, check, Profile.QUICK, 0).outcome
