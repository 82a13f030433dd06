"""The classical half of the vector rounds, an estimator that is tested but not proved.

A round runs phase estimation on Kothari and O'Donnell's generalised Grover operator, for a grid
of directions u in superposition. The operator turns by about 2λ⟨u, mean − guess⟩/s a step, so N
steps measure each coordinate of mean − guess in bins of πs/(λN). Each round corrects the guess,
and the next one halves the bins.

The guarantee rests on one premise, which is tested up to d = 7 and false at d = 192: if tr Σ ≤ s²,
and in each coordinate the guess is within s/2 and within 2·TOLERANCE bins, then a shot overshoots
by more than TOLERANCE bins with chance at most MISS, and likewise undershoots. The rest is a
binomial tail and a union bound.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

from quantum.estimators.grid import GRID_BITS, twos_complement
from quantum.estimators.median import column_medians, median_shots
from quantum.estimators.oracle import Oracle
from reference.data.arrays import Floats, check_accuracy, check_positive

STRENGTH = 0.5  # λ. At 1, one rare far point can make nearly half of the shots miss.
TOLERANCE, MISS = 1.25, 0.2  # The premise. The worst chance that a search has found is 0.16.
MIN_STEPS = 8  # The premise is searched from this many steps up.
# The first guess is a median of means of 16 samples. By Cantelli's inequality, such a mean
# overshoots by s/2 with chance at most MISS.
PILOT_GROUP = 16
FIRST_STEPS = 31  # The most steps at which that error of s/2 is within 2·TOLERANCE bins.
MOST_COORDINATES = 7  # The premise is searched up to this dimension.


@dataclass(frozen=True)
class Plan:
    """`spread` is s. `rounds` holds each round's steps and shots."""

    spread: float
    pilot_groups: int
    rounds: tuple[tuple[int, int], ...]

    @property
    def shots(self) -> Counter[int]:
        """The number of shots of each length, as a `Meter` will count them."""
        return Counter({0: PILOT_GROUP * self.pilot_groups, **dict(self.rounds)})


def bin_width(spread: float, steps: int) -> float:
    return math.pi * spread / (STRENGTH * steps)


def plan_steps(dimension: int, spread: float, last: int, delta: float) -> Plan:
    """Rounds that end with `last` steps.

    Each earlier round costs half as much and may fail half as often, so the total is
    O(last · log(d/δ)) calls however many rounds there are.
    """
    if dimension > MOST_COORDINATES:
        raise ValueError(
            f"vector rounds are tested on at most {MOST_COORDINATES} coordinates, not {dimension}"
        )
    steps = [last]
    while steps[-1] > FIRST_STEPS:
        steps.append(-(-steps[-1] // 2))
    shots = [median_shots(delta / (2 * dimension * 2**t), MISS) for t in range(1, len(steps) + 1)]
    return Plan(spread, shots[-1], tuple(zip(reversed(steps), reversed(shots), strict=True)))


def plan_estimate(dimension: int, spread: float, epsilon: float, delta: float) -> Plan:
    """A plan that is within ε with probability 1 − δ, if tr Σ ≤ `spread`²."""
    check_accuracy(epsilon, delta)
    check_positive(spread, "spread")
    steps = TOLERANCE * math.sqrt(dimension) * bin_width(spread, 1) / epsilon
    return plan_steps(dimension, spread, max(MIN_STEPS, math.ceil(steps)), delta)


def estimate_mean(oracle: Oracle, plan: Plan) -> Floats:
    pilot = oracle.sample(PILOT_GROUP * plan.pilot_groups)
    groups = pilot.reshape(plan.pilot_groups, PILOT_GROUP, -1)
    guess = column_medians(groups.mean(axis=1))
    for steps, shots in plan.rounds:
        outcomes = oracle.phases(guess, STRENGTH / plan.spread, steps, shots)
        bins = twos_complement(outcomes, GRID_BITS)
        guess = guess + column_medians(bins) * bin_width(plan.spread, steps)
    return guess
