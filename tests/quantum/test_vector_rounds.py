"""Where the premise of the vector rounds ends."""

import numpy as np
import pytest

from proofs_check.claims.quantum.estimation import first_axis_law, misses
from quantum.backends.emulated import EmulatedOracle
from quantum.estimators import vector_rounds


def test_the_premise_is_false_at_192_coordinates():
    """One point, s/2 from the guess in every coordinate: within 5/2 bins of a round of 31 steps."""
    offset = np.array([0.5 / vector_rounds.bin_width(1, 31)])
    law = first_axis_law(np.full((1, 2), 0.5), np.ones(1), 192, 31)
    chance, allowed = misses(law[None], offset)["P(undershoot) ≤ 1/5"]
    assert offset[0] <= 5 / 2
    assert allowed < chance == pytest.approx(0.227, abs=5e-4)


def test_the_first_axis_law_is_a_marginal_of_the_whole():
    rng = np.random.default_rng(0)
    values, weights = rng.normal(size=(3, 2)), rng.dirichlet(np.ones(3))
    oracle = EmulatedOracle(values[:, [0, 1, 1, 1]], weights, rng)
    whole = oracle.phase_law(np.zeros(4), vector_rounds.STRENGTH, 9)
    assert np.allclose(whole.sum(axis=(1, 2, 3)), first_axis_law(values, weights, 4, 9))
