"""The damping bound (Lemma C.2, corrected), on the cost L of the centres (1 − α_j)c_j⁰ + α_j ĉ_j:

    √L ≤ (1 − α_min)√L₀ + α_max√(φ + W).

L₀ is the cost of the initial centres, and W = (1/n) Σ_j |C_j⁰| ‖c_j − ĉ_j‖². The paper prints φ
where L₀ stands. That is false, since a centre that moves part of the way keeps part of its cost.
"""

from fractions import Fraction

import numpy as np
import sympy
from hypothesis import find, given
from hypothesis import strategies as st

from reference import plain
from tests.lemmas.strategies import problems, squared_norms


@st.composite
def damped_problems(draw):
    data, centers, c_hat = draw(problems())
    alpha = np.array([Fraction(draw(st.integers(0, 8)), 8) for _ in centers])
    return data, centers, c_hat, alpha


def bound_holds(first_term, data, centers, c_hat, alpha):
    """`first_term` gives what stands under the first root, from the data and initial centres."""
    errors = squared_norms(plain.lloyd_step(data, centers) - c_hat)
    W = errors[plain.assign(data, centers)].sum() / len(data)
    L = plain.cost(data, centers + alpha[:, None] * (c_hat - centers))
    A = (1 - alpha.min()) ** 2 * first_term(data, centers)
    B = alpha.max() ** 2 * (plain.phi(data, centers) + W)
    return L <= A + B or (L - A - B) ** 2 <= 4 * A * B  # √L ≤ √A + √B, without roots.


@given(damped_problems())
def test_damping_bound(problem):
    assert bound_holds(plain.cost, *problem)


def test_damping_bound_on_symbolic_points():
    """The expansion for one point. Cauchy–Schwarz on its cross term gives the bound."""
    v, c0, c_hat = (sympy.symarray(name, 3) for name in ("v", "c0", "c"))
    alpha = sympy.Symbol("alpha")
    expansion = (
        (1 - alpha) ** 2 * squared_norms(v - c0)
        + 2 * alpha * (1 - alpha) * ((v - c0) @ (v - c_hat))
        + alpha**2 * squared_norms(v - c_hat)
    )
    assert sympy.expand(squared_norms(v - (1 - alpha) * c0 - alpha * c_hat) - expansion) == 0


def test_damping_bound_fails_as_printed():
    assert find(damped_problems(), lambda problem: not bound_holds(plain.phi, *problem))
