"""Cost smoothness (Lemma B.2): any centres ĉ cost at most φ + W.

Here c_j are the centres of Lloyd's step, and W = (1/n) Σ_j |C_j⁰| ‖c_j − ĉ_j‖². The old partition
costs exactly φ + W at ĉ, and moving each point to its nearest centre can only lower that.
"""

import sympy
from hypothesis import find, given

from reference import plain
from tests.lemmas.strategies import problems, squared_norms


def weighted_error(data, centers, c_hat):
    """W. Each point adds the squared error of its own cluster's centre."""
    errors = squared_norms(plain.lloyd_step(data, centers) - c_hat)
    return errors[plain.assign(data, centers)].sum() / len(data)


@given(problems())
def test_cost_smoothness(problem):
    data, centers, c_hat = problem
    assert plain.cost(data, c_hat) <= plain.phi(data, centers) + weighted_error(*problem)


def test_cost_smoothness_on_symbolic_points():
    """The identity for one cluster, of four points in three dimensions."""
    v, c_hat = sympy.symarray("v", (4, 3)), sympy.symarray("c", 3)
    c = v.sum(axis=0) / len(v)
    split = squared_norms(v - c).sum() + len(v) * squared_norms(c - c_hat)
    assert sympy.expand(squared_norms(v - c_hat).sum() - split) == 0


def test_cost_smoothness_fails_with_half_of_the_error():
    def counterexample(problem):
        data, centers, c_hat = problem
        return plain.cost(data, c_hat) > plain.phi(data, centers) + weighted_error(*problem) / 2

    assert find(problems(), counterexample)
