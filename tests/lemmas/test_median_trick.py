"""The median trick (Theorem A.6 and Algorithm 7).

If X is within ε of μ with chance above 2/3, then the most central of t > 17 log(1/δ) copies is
within 3ε with chance above 1 − δ. The proof has two halves, and each is a test. Here μ = 0.
"""

import math
from fractions import Fraction

from hypothesis import find, given
from hypothesis import strategies as st

from reference import plain
from tests.lemmas.strategies import points, squared_norms

copies_of_x = st.tuples(st.integers(1, 9), st.integers(1, 4)).flatmap(lambda shape: points(*shape))


def winner_is_within(factor, copies):
    """For the least ε that has more than half of the copies within it, is ‖X*‖ ≤ factor·ε?"""
    epsilon_squared = sorted(squared_norms(copies))[len(copies) // 2]
    return squared_norms(plain.median_trick(copies)) <= factor**2 * epsilon_squared


@given(copies_of_x)
def test_median_trick_given_a_good_majority(copies):
    assert winner_is_within(3, copies)


@given(st.integers(1, 999).map(lambda thousandths: Fraction(thousandths, 1000)))
def test_median_trick_rarely_lacks_a_good_majority(delta):
    t, good = math.floor(17 * math.log(1 / delta)) + 1, Fraction(2, 3)
    chance = sum(math.comb(t, m) * good**m * (1 - good) ** (t - m) for m in range(t // 2 + 1))
    assert chance < delta


def test_median_trick_fails_with_epsilon_for_3_epsilon():
    assert len(find(copies_of_x, lambda copies: not winner_is_within(1, copies)))
