"""Markov's inequality (Imported Theorem A.4): if X ≥ 0 and α > 0, then P(X > α) ≤ E[X]/α.

Hypothesis draws a variable with finitely many values, and the two sides are compared exactly.
"""

from fractions import Fraction

from hypothesis import find, given
from hypothesis import strategies as st

# X is uniform over a list. Repeats in the list give it any rational probabilities.
variables = st.lists(st.integers(0, 100).map(Fraction), min_size=1, max_size=20)
thresholds = st.integers(1, 800).map(lambda eighths: Fraction(eighths, 8))


def tail(values, alpha):
    return Fraction(sum(x > alpha for x in values), len(values))


def mean(values):
    return sum(values) / len(values)


@given(variables, thresholds)
def test_markov(values, alpha):
    assert tail(values, alpha) <= mean(values) / alpha


def test_markov_fails_with_half_the_bound():
    def counterexample(case):
        values, alpha = case
        return tail(values, alpha) > mean(values) / (2 * alpha)

    assert find(st.tuples(variables, thresholds), counterexample)
