"""What a certificate and a certified fit report beside their bounds."""

import numpy as np
import pytest

from proofs_check.claims.ours.drift_oracle import Recorded
from reference import certify, fit, plain
from reference.data.sources import as_rows
from reference.fitting.polish import Polish
from reference.fitting.sampler import Sampler


def test_the_estimates_include_the_rows_that_were_trimmed():
    data = np.random.default_rng(0).normal(size=(40_000, 1))
    data[:100] = 1e4
    source = Recorded(data)
    result = certify(source, [[0.0]], 0.1, rng=0)
    read = np.concatenate(source.rounds)
    assert not result.exact
    assert read.max() == 1e4
    assert result.moves == pytest.approx([abs(read.mean())])
    assert result.estimates == pytest.approx([abs(read.mean()) / np.sqrt((read**2).mean())])


def test_a_seed_replays_the_certificate_of_a_fit():
    data = np.random.default_rng(0).normal(size=(40_000, 1))
    first, second = (fit(data, 1, init=[[0.0]], tolerance=0.3, rng=0).certificate for _ in range(2))
    assert not first.exact
    assert np.array_equal(first.bounds, second.bounds)


@pytest.mark.parametrize("exact", [True, False])
def test_polishing_takes_the_steps_that_it_is_allowed_and_counts_them(exact):
    """From one end of an even line, each step moves a centre far enough to need another."""
    data, wanted = np.linspace(0, 1, 200_000)[:, None], np.array([[0.0], [0.01]])
    polish = Polish(Sampler(as_rows(data), None, 2), None, 0.05, 0.01, np.random.default_rng(0))
    centers, proof = polish.run(wanted, 3, exact=exact)
    for _ in range(3):
        wanted = plain.lloyd_step(data, wanted)
    assert (polish.steps, proof.certified) == (3, False)
    assert centers == pytest.approx(wanted, abs=0.01)
    assert (proof.rows_read == len(data)) == exact


def test_a_light_cluster_reports_its_whole_move():
    result = certify([[0.0], [12.0]], [[0.0], [10.0]], weights=[1, 1e-3])
    assert result.moves == pytest.approx([0, 2])
