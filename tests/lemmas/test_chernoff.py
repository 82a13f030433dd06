"""Chernoff's bound (Imported Theorem A.5), for a binomial count X with mean μ = bp:

    P(X ≤ (1 − δ)μ) ≤ exp(−δ²μ/2)   for 0 < δ < 1.

Hypothesis draws b, p and δ. The tail is summed exactly, and mpmath gives the bound to 50 digits.
"""

import math
from fractions import Fraction

import mpmath
from hypothesis import find, given
from hypothesis import strategies as st

between_0_and_1 = st.integers(1, 99).map(lambda percent: Fraction(percent, 100))
cases = st.tuples(st.integers(1, 200), between_0_and_1, between_0_and_1)


def tail_is_within(exponent, b, p, delta):
    """Is P(X ≤ (1 − δ)bp) at most exp(−exponent)?"""
    counts = range(math.floor((1 - delta) * b * p) + 1)
    tail = sum(math.comb(b, m) * p**m * (1 - p) ** (b - m) for m in counts)
    with mpmath.workdps(50):
        return mpmath.mpmathify(tail) <= mpmath.exp(-mpmath.mpmathify(exponent))


@given(cases)
def test_chernoff(case):
    b, p, delta = case
    assert tail_is_within(delta**2 * b * p / 2, b, p, delta)


def test_chernoff_fails_with_three_times_the_exponent():
    def counterexample(case):
        b, p, delta = case
        return not tail_is_within(3 * delta**2 * b * p / 2, b, p, delta)

    assert find(cases, counterexample)
