"""The variance identity (Lemma A.3, corrected).

Draw b columns of A, each independently with chance p_i, and let ŷ be the mean of A_i x_i/p_i. Then

    E‖ŷ‖² = (1/b) Σ ‖A_i‖² x_i²/p_i + (1 − 1/b)‖Ax‖².

The paper prints only the first term. It uses the lemma only where Ax = 0, and so is unharmed.
"""

import math
from itertools import product

import numpy as np
import sympy
from hypothesis import find, given
from hypothesis import strategies as st

from tests.lemmas.strategies import points, squared_norms


def second_moment(A, x, p, b):
    """E‖ŷ‖², by listing every sample."""
    return sum(
        math.prod(p[i] for i in sample)
        * squared_norms(sum(A[:, i] * x[i] / p[i] for i in sample) / b)
        for sample in product(range(len(x)), repeat=b)
    )


def printed_term(A, x, p, b):
    return (squared_norms(A.T) * x**2 / p).sum() / b


def missing_term(A, x, p, b):
    return squared_norms(A @ x) * (b - 1) / b


@st.composite
def sampled_products(draw):
    n, d, b = draw(st.integers(1, 4)), draw(st.integers(1, 4)), draw(st.integers(1, 3))
    odds = 1 + abs(draw(points(1, n))[0])
    return draw(points(d, n)), draw(points(1, n))[0], odds / odds.sum(), b


@given(sampled_products())
def test_variance_identity(case):
    assert second_moment(*case) == printed_term(*case) + missing_term(*case)


def test_variance_identity_on_symbolic_points():
    q = sympy.Symbol("q")
    case = sympy.symarray("A", (2, 2)), sympy.symarray("x", 2), np.array([q, 1 - q]), 2
    assert sympy.cancel(second_moment(*case) - printed_term(*case) - missing_term(*case)) == 0


def test_variance_identity_fails_as_printed():
    assert find(sampled_products(), lambda case: second_moment(*case) != printed_term(*case))
