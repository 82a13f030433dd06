"""The groups and the rounds of the joint method, as sharp-joint-step states them.

Cluster j has a share p_j with 15/16 ≤ p_j/q_j ≤ 1, and K = 1/min q_j. Round t starts from an error
of at most r = (16/9)ᵗε. Its shots are on the variable that holds w_j·(v − g_j)/s in the block of
the row's own cluster j.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from quantum.budget import MEANS_DELTA, Budget
from quantum.estimators.clipped import MISS, Round
from quantum.estimators.median import median_shots
from reference.data.arrays import Floats, Ints

GROWTH = 16 / 9  # A round leaves 1/2 of the error, and the bracket on the share another 1/16.
START = 1.04  # The q_j add up to at most 16/15, so the first weighted error is below 1.04·D.


class Group(NamedTuple):
    """Clusters that share their shots. `members` are places in the list of shares q_j."""

    members: Ints
    weights: Floats
    rounds: list[Round]


def weighted_group(budget: Budget, shares: Floats, phi: float) -> Group:
    """For the weighted error, all clusters form one group. `phi` bounds φ."""
    dimension, rounds = len(shares) * budget.shape.d, []
    for error, chance in _errors_and_chances(budget):
        scale = math.sqrt((phi + error**2) / shares.min())
        rounds.append(Round.of(dimension, scale, error / scale, chance))
    return Group(np.arange(len(shares)), shares**-0.5, rounds)


def per_center_groups(budget: Budget, shares: Floats, phi: Floats) -> list[Group]:
    """A group costs as much as if each member had its largest b_j = φ_j/q_j², so sort by that."""
    b = phi / shares**2
    order = np.argsort(-b, kind="stable")
    cuts = _cheapest_cuts(budget, b[order], 1 / shares.min())
    return [
        Group(members, 1 / shares[members], per_center_rounds(budget, shares[members], b[members]))
        for members in np.split(order, cuts)
    ]


def per_center_rounds(budget: Budget, shares: Floats, b: Floats) -> list[Round]:
    m, rounds = len(shares), []
    for error, chance in _errors_and_chances(budget):
        largest = math.sqrt((b + error**2 / shares).max())
        rounds.append(Round.of(m * budget.shape.d, math.sqrt(m) * largest, error / largest, chance))
    return rounds


def _errors_and_chances(budget: Budget) -> Iterator[tuple[float, float]]:
    """For t = T, ..., 1: r, and the chance δ/(2ᵗ⁺¹kd) that is allowed to each median."""
    epsilon, chance, last = budget.accuracy(budget.shape.d), budget.chance(MEANS_DELTA, 1), 0
    while GROWTH**last * epsilon < START * budget.diameter:
        last += 1
    return ((GROWTH**t * epsilon, chance / 2**t) for t in range(last, 0, -1))


def _cheapest_cuts(budget: Budget, b: Floats, rarity: float) -> list[int]:
    """Where to cut the decreasing `b` into groups, by dynamic programming. `rarity` is K.

    A group of m clusters takes N ≤ 100π·√(md·(max b + r²K))/r + 1 steps and 2N + 2k queries a
    shot. These cuts minimise the sum of that bound over all shots. So they do no worse than the
    cuts at ranks 1, 2, 4, ..., for which the theorem gives the count.
    """
    shape, plan = budget.shape, list(_errors_and_chances(budget))
    shots = np.array([median_shots(chance, MISS) for _, chance in plan])
    errors = np.array([error for error, _ in plan])
    # The cost is concave in m, so nothing is gained by a cut between equal values.
    starts = np.flatnonzero(np.diff(b, prepend=np.inf))
    steps = 100 * math.pi * np.sqrt(shape.d * (b[starts, None] / errors**2 + rarity)) @ shots
    least, before = np.zeros(len(starts) + 1), [0]
    for i, end in enumerate([*starts[1:], len(b)], 1):
        costs = least[:i] + np.sqrt(end - starts[:i]) * steps[:i] + (shape.k + 1) * shots.sum()
        least[i] = costs.min()
        before.append(int(costs.argmin()))
    cuts, i = [], before[-1]
    while i:
        cuts.append(int(starts[i]))
        i = before[i]
    return cuts[::-1]
