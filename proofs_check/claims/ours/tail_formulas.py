"""The formulas of docs/bounds.md in interval arithmetic, from exact moments.

They are written apart from `reference.bounds`, and sum over each count where it uses a grid.
Each function's result has an upper end that is at or above the formula.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from proofs_check.claims.ours.populations import Cluster, Population
from proofs_check.evidence.intervals import Interval, interval, iv, lower_tail, total
from proofs_check.evidence.oracle import Exact, rationals

ONE = iv.mpf(1)


@dataclass(frozen=True)
class Moments:
    """Of x = v − c over one cluster, with covariance Σ."""

    variance: Interval
    fourth: Interval
    trace_of_square: Interval
    top_eigenvalue: Interval
    radius: Interval

    @classmethod
    @lru_cache(maxsize=8)
    def of(cls, cluster: Cluster) -> "Moments":
        x, size = cluster.scaled_offsets, cluster.size
        copies = np.array(cluster.copies, dtype=object)
        squares, scatter = (x**2).sum(axis=1), (x.T * copies) @ x
        low, high = _top_eigenvalue(scatter)
        return cls(
            interval(Fraction(copies @ squares, size**3)),
            interval(Fraction(copies @ squares**2, size**5)),
            interval(Fraction((scatter**2).sum(), size**6)),
            iv.mpf([interval(low).a, interval(high).b]) / size**3,
            iv.sqrt(squares.max()) / size,
        )

    def error_variance(self, m: int) -> Interval:
        return (self.fourth - self.variance**2 + 2 * max(m - 1, 1) * self.trace_of_square) / m**3


def markov(x: Moments, m: int, epsilon: Interval) -> Interval:
    return _least([ONE, x.variance / m / epsilon**2])


def cantelli(x: Moments, m: int, epsilon: Interval) -> Interval:
    return _cantelli(x.variance / m, x.error_variance(m), epsilon)


def pinelis(x: Moments, m: int, epsilon: Interval) -> Interval:
    return _pinelis(m * epsilon, m * x.variance, x.radius)


def bousquet(x: Moments, m: int, epsilon: Interval) -> Interval:
    return _bousquet(m * epsilon, m * x.variance, m * x.top_eigenvalue, x.radius)


def least_tail(x: Moments, m: int, epsilon: Interval) -> Interval:
    if x.radius.b <= epsilon.a:
        return iv.mpf(0)
    return _least(tail(x, m, epsilon) for tail in (markov, cantelli, pinelis, bousquet))


Tail: TypeAlias = Callable[[Moments, int, Interval], Interval]
TAILS: dict[str, Tail] = {
    "second_moment": markov,
    "fourth_moment": cantelli,
    "radius": pinelis,
    "top_eigenvalue": bousquet,
    "combined": least_tail,
}


class Formulas:
    """The bounds on the chance of failure, for one population, batch size and ε."""

    def __init__(self, population: Population, batch_size: int, epsilon: float) -> None:
        self.b, self.epsilon = batch_size, iv.mpf(epsilon)
        self.parts = [(Fraction(c.size, population.n), Moments.of(c)) for c in population.clusters]

    def per_center(self, bound: str) -> Interval:
        return total(self._failure(p, x, TAILS[bound], self.epsilon) for p, x in self.parts)

    def weighted(self, bound: str, floors: Iterable[Sequence[int]]) -> Interval:
        """`floors` lists the choices of l_j to try; any choice is valid."""
        if bound == "combined":
            others = [self.weighted(name, floors) for name in TAILS if name != bound]
            return _least([self.per_center(bound), *others])
        if bound == "second_moment":
            return total(
                self._failure(p, x, markov, self.epsilon / iv.sqrt(interval(p)))
                for p, x in self.parts
            )
        if bound == "fourth_moment":
            return self._weighted_cantelli()
        return _least(self._stacked(bound, choice) for choice in floors)

    def _failure(self, p: Fraction, x: Moments, tail: Tail, epsilon: Interval) -> Interval:
        likely, rest = _binomial(self.b, p)
        return rest + total(chance * (tail(x, m, epsilon) if m else 1) for m, chance in likely)

    def _weighted_cantelli(self) -> Interval:
        missed = mean = variance = iv.mpf(0)
        for p, x in self.parts:
            likely, rest = _binomial(self.b, p)
            inverse = rest + total(chance / max(m, 1) for m, chance in likely)
            inverse_square = rest + total(chance / max(m, 1) ** 2 for m, chance in likely)
            within = 3 * x.fourth * rest + total(q * x.error_variance(m) for m, q in likely if m)
            missed += interval(1 - p) ** self.b
            mean += interval(p) * x.variance * inverse
            variance += interval(p**2) * (within + x.variance**2 * (inverse_square - inverse**2))
        return missed + _cantelli(mean, variance, self.epsilon)

    def _stacked(self, bound: str, floors: Sequence[int]) -> Interval:
        terms = [(p, x, floor) for (p, x), floor in zip(self.parts, floors, strict=True)]
        short = total(lower_tail(floor - 1, self.b, p) for p, _, floor in terms if p < 1)
        variance = total(interval(self.b * (p / floor) ** 2) * x.variance for p, x, floor in terms)
        top = max(
            (interval(self.b * (p / floor) ** 2) * x.top_eigenvalue).b for p, x, floor in terms
        )
        reach = max((iv.sqrt(interval(p)) * x.radius / floor).b for p, x, floor in terms)
        if bound == "radius":
            return short + _pinelis(self.epsilon, variance, reach)
        return short + _bousquet(self.epsilon, variance, top, reach)


def _top_eigenvalue(scatter: Exact) -> tuple[Fraction, Fraction]:
    """Rationals on both sides of it. Floats only suggest the eigenvector."""
    guess = rationals(np.linalg.eigh(scatter.astype(float)).eigenvectors[:, -1])
    low = guess @ scatter @ guess / (guess @ guess)
    high = low * (1 + Fraction(1, 2**40))
    # high·I − scatter is positive definite just if elimination meets only positive pivots.
    rest = high * np.eye(len(scatter), dtype=object) - scatter
    while rest.size and scatter.any():
        if rest[0, 0] <= 0:
            raise ArithmeticError(f"floats missed the top eigenvector of {scatter.tolist()}")
        rest = rest[1:, 1:] - np.outer(rest[1:, 0], rest[0, 1:]) / rest[0, 0]
    return low, high


@lru_cache(maxsize=8)
def _binomial(b: int, p: Fraction) -> tuple[list[tuple[int, Interval]], Interval]:
    """The chance of each count near the mean, and of all the others together."""
    if p == 1:
        return [(b, ONE)], iv.mpf(0)
    spread = 9 * math.sqrt(b * p * (1 - p)) + 16
    first, last = max(math.floor(b * p - spread), 0), min(math.ceil(b * p + spread), b)
    chance = math.comb(b, first) * interval(p) ** first * interval(1 - p) ** (b - first)
    likely = []
    for m in range(first, last + 1):
        likely.append((m, chance))
        chance = chance * interval((b - m) * p / ((m + 1) * (1 - p)))
    return likely, iv.mpf([0, abs(ONE - total(chance for _, chance in likely)).b])


def _cantelli(mean: Interval, variance: Interval, epsilon: Interval) -> Interval:
    gap = epsilon**2 - mean
    return variance / (variance + gap**2) if gap.a > 0 else ONE


def _pinelis(threshold: Interval, variance: Interval, radius: Interval) -> Interval:
    if radius.b == 0:
        return iv.mpf(0)
    return _least([ONE, 2 * iv.exp(-(threshold**2) / (2 * variance + 2 * radius * threshold / 3))])


def _bousquet(threshold: Interval, variance: Interval, top: Interval, radius: Interval) -> Interval:
    t = threshold - iv.sqrt(variance)
    if radius.b == 0 or not t.a > 0:
        return iv.mpf(radius.b > 0)
    return iv.exp(-(t**2) / (2 * top + 4 * radius * iv.sqrt(variance) + 2 * radius * t / 3))


def _least(values: Iterable[Interval]) -> Interval:
    return min(values, key=lambda value: value.b)
