"""The classical half of the heralded estimator, which takes one coordinate at a time.

Suppose |EX − g| ≤ R and E(X − g)² ≤ s². A shot is a round of ⌈40s/R⌉ steps that then undoes the
preparation, and is taken again unless that reads 0. It is accepted with probability at least
0.867, and then misses by more than R/2 with probability at most 1/28 (sharp-heralded-shot). So a
median of shots halves R (sharp-heralded-estimator).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from quantum.estimators.grid import GRID
from quantum.estimators.median import median_shots
from quantum.estimators.oracle import Oracle

# These are the constants of the proof. With fewer steps, the other two would no longer follow.
STEPS_PER_RADIUS = 40
ACCEPTANCE = 0.867
MISS = 1 / 28


class Bracket(NamedTuple):
    """Bounds on the chance that an outcome belongs to the cluster."""

    low: float
    high: float

    @property
    def shrinkage(self) -> float:
        """The part of the radius that a round leaves: 1/2, plus the bracket's relative width."""
        return 3 / 2 - self.low / self.high


EVERY_OUTCOME = Bracket(1.0, 1.0)


class Round(NamedTuple):
    radius: float
    steps: int
    shots: int


def steps_for(mean_square: float, radius: float) -> int:
    return math.ceil(STEPS_PER_RADIUS * math.sqrt(mean_square) / radius)


def plan_rounds(
    spread: float, start: float, epsilon: float, delta: float, share: Bracket = EVERY_OUTCOME
) -> list[Round]:
    """Rounds that take the error from `start` to ε, with probability 1 − δ.

    `spread`² bounds E[1·(X − mean)²], where 1 indicates the outcomes that `share` counts. Each
    earlier round costs about half as much, and may fail half as often.
    """
    rounds: list[Round] = []
    radius, chance, shrinkage = epsilon, delta, share.shrinkage
    while radius < start:
        radius, chance = radius / shrinkage, chance / 2
        steps = steps_for(spread**2 + share.high * radius**2, share.high * radius)
        rounds.append(Round(radius, steps, median_shots(chance, MISS)))
    return rounds[::-1]


def refine(
    oracle: Oracle, guess: float, rounds: Sequence[Round], share: Bracket = EVERY_OUTCOME
) -> float:
    """Run the rounds. Each moves the guess by the median of its shots."""
    for radius, steps, shots in rounds:
        bins, _ = oracle.heralded(guess, share.high * radius, steps, shots)
        guess += sorted(bins)[shots // 2] * math.pi * radius / GRID
    return guess
