"""Drift, and the least bound on it that the theorem allows, written apart from the library."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from proofs_check.claims.ours.populations import Population
from proofs_check.evidence import oracle
from reference.data.arrays import Floats, Ints

# The κ of the floor on E‖x‖², and the floor's part of δ, as docs/certify.md gives them.
KAPPAS, FLOOR_PART = np.array([[1 / 2], [1 / 10], [1 / 50], [1 / 250]]), 1 / 5


def stakes(tolerance: float) -> list[tuple[float, float]]:
    """Each stake a of the bound, with its part of δ. With the floor's part, they add up to 1."""
    others = (tolerance / 3, tolerance / 8, tolerance / 32, 1 / 8)
    return [(3 * tolerance / 4, 3 / 5), *((stake, 1 / 20) for stake in others)]


def squared_drifts(population: Population, centers: Floats) -> list[Fraction]:
    return weighted_drifts(population.distinct, population.copies, centers)


def weighted_drifts(distinct: Floats, masses: ArrayLike, centers: Floats) -> list[Fraction]:
    """The squared drifts, if each distinct point's rows have this total weight."""
    points = oracle.rationals(distinct)
    labels, found = oracle.assign(points, oracle.rationals(centers)), []
    for j, center in enumerate(oracle.rationals(centers)):
        gaps, weights = points[labels == j] - center, oracle.rationals(masses)[labels == j]
        spread = weights.sum() * (weights @ (gaps**2).sum(axis=1))
        found.append(((weights @ gaps) ** 2).sum() / spread if spread else Fraction(0))
    return found


def some_false(bounds: Floats, squared: list[Fraction]) -> bool:
    """A bound from an exact pass may fall short by rounding."""
    pairs = zip(bounds, squared, strict=True)
    return any(b < 0 or Fraction(b + 1e-12) ** 2 < s for b, s in pairs)


class Recorded:
    """A row source that keeps each round of rows that it hands out."""

    def __init__(self, data: Floats) -> None:
        self.shape, self._data = data.shape, data
        self.rounds: list[Floats] = []
        self.indices: list[Ints] = []

    def __getitem__(self, indices: Ints) -> Floats:
        self.indices.append(indices)
        self.rounds.append(self._data[indices])
        return self.rounds[-1]


def least_bounds(rounds: list[Floats], centers: Floats, tolerance: float, delta: float) -> Floats:
    """For each centre, at δ/k, over all rounds, stakes, floors and trimming radii."""
    least = np.ones(len(centers))
    for done in range(len(rounds)):
        gaps = np.concatenate(rounds[: done + 1])[:, None] - centers
        labels = (gaps**2).sum(axis=2).argmin(axis=1)
        for j in set(labels):
            bound = _least_bound(gaps[labels == j, j], tolerance, delta / len(centers))
            least[j] = min(least[j], bound)
    return least


def _least_bound(gaps: Floats, tolerance: float, delta: float) -> float:
    gaps = gaps / (np.abs(gaps).max() or 1)  # The bound has no unit, and squares could underflow.
    gaps = gaps[(gaps**2).sum(axis=1).argsort()]
    lengths, m = (gaps**2).sum(axis=1), len(gaps)
    s = _greatest_floor(lengths, delta) if lengths.any() else 1
    # Entry i keeps the i nearest rows.
    residuals = np.append(0, np.linalg.norm(gaps.cumsum(axis=0), axis=1))
    squares, aside = np.append(0, lengths.cumsum()), np.arange(m, -1, -1)
    return min(
        float(
            np.min(
                residuals / (m * math.sqrt(s))
                + stake * (1 / 3 + squares / (6 * m * s))
                + (aside * math.log(4) - math.log(part * delta)) / (m * stake)
            )
        )
        for stake, part in stakes(tolerance)
    )


def _greatest_floor(lengths: Floats, delta: float) -> float:
    from scipy.optimize import brentq  # It is slow to import, and only this check needs it.

    def surplus(log_s: float) -> float:
        logs = np.log(1 - KAPPAS + KAPPAS * lengths / math.exp(log_s)).sum(axis=1)
        return float(np.logaddexp.reduce(logs)) + math.log(FLOOR_PART * delta / len(KAPPAS))

    # Too few rows support no floor at all.
    return math.exp(brentq(surplus, -200, 200)) if surplus(-200) > 0 else math.exp(-200)
