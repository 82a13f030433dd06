import numpy as np
import pytest

from quantum.backends import walk
from quantum.backends.emulated import EmulatedOracle


def variable(m, scale):
    rng = np.random.default_rng(m)
    y = scale * rng.standard_t(1.5, (2, m))
    return y, (1 + 1j * y) / (1 - 1j * y), rng.dirichlet(np.ones(m) / 2)


@pytest.mark.parametrize("steps", [0, 1, 2, 37, 64])
def test_squaring_is_stepping(steps):
    _, turns, weights = variable(3, 1)
    stepped = walk.by_stepping(turns, weights, steps)
    assert np.allclose(walk.by_squaring(turns, weights, steps), stepped)


@pytest.mark.parametrize("scale", [0, 1e-6, 0.05, 1e9])
@pytest.mark.parametrize("steps", [11, 41, 1000, 20_000])
def test_the_series_is_squaring(steps, scale):
    """At the largest scale the angles wrap around the ends of the series' grid."""
    y, turns, weights = variable(20, scale)
    wanted = walk.by_squaring(turns, weights, steps) @ weights
    assert np.abs(walk.by_series(y, weights, steps) - wanted).max() < 1e-10 * steps


def test_restarts_are_counted_and_readings_follow_the_law():
    """Too few steps for the spread, so that many attempts are rejected."""
    oracle = EmulatedOracle(np.array([[-3.0], [2.0]]), np.full(2, 0.5), np.random.default_rng(0))
    law = oracle.herald_law(0, 1, 9)
    bins, attempts = oracle.heralded(0, 1, 9, 20_000)
    assert law.sum() < 0.8
    assert len(bins) == 20_000
    assert {-4, 2} <= set(bins) <= set(range(-4, 4))
    assert np.abs(np.bincount(np.mod(bins, 8), minlength=8) / attempts - law).max() < 0.015
