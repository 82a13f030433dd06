"""The classical half of the vector rounds, and what every estimator measures with.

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

import bisect
import functools
import itertools
import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from scipy.special import bdtrc

from reference.data.arrays import Floats, Ints, check_accuracy, check_positive, squared_norms

GRID_BITS = 3
GRID = 2**GRID_BITS
STRENGTH = 0.5  # λ. At 1, a rare far point can take nearly half of the shots with it.
TOLERANCE = 1.25
MISS = 0.2
MIN_STEPS = 8
# By Cantelli, a mean of 16 draws overshoots by s/2 with chance at most MISS,
# and s/2 is within 2·TOLERANCE bins of any round of at most 31 steps.
PILOT_GROUP = 16
FIRST_STEPS = 31
MOST_COORDINATES = 7  # as far as the premise has been searched


class Oracle(Protocol):
    """A random variable, seen only through measurements of its U and B."""

    def sample(self, shots: int) -> Floats:
        """Apply U and B, and measure the value: one row a shot.

        The direct method's oracles leave out the shots that fall outside their cluster.
        """

    def phases(self, guess: Floats, scale: float, steps: int, shots: int) -> Ints:
        """Run a vector round, and measure the grid: one row a shot, each entry below GRID."""

    def heralded(
        self, guess: float, radius: float, steps: int, shots: int
    ) -> tuple[list[int], int]:
        """The signed readings of this many accepted shots, and the attempts that they took."""


@dataclass
class Meter:
    """Counts an oracle's `shots` and heralded `attempts`, by their steps. A sample has none."""

    oracle: Oracle
    shots: Counter[int] = field(default_factory=Counter)
    attempts: Counter[int] = field(default_factory=Counter)

    def sample(self, shots: int) -> Floats:
        self.shots[0] += shots
        return self.oracle.sample(shots)

    def phases(self, guess: Floats, scale: float, steps: int, shots: int) -> Ints:
        self.shots[steps] += shots
        return self.oracle.phases(guess, scale, steps, shots)

    def heralded(
        self, guess: float, radius: float, steps: int, shots: int
    ) -> tuple[list[int], int]:
        bins, attempts = self.oracle.heralded(guess, radius, steps, shots)
        self.attempts[steps] += attempts
        return bins, attempts

    @property
    def calls(self) -> int:
        """A herald is one more use of U†."""
        return count_calls(self.shots) + count_calls(self.attempts) + self.attempts.total()


def count_calls(shots: Counter[int]) -> int:
    """Uses of U or U†: one to start a shot, and two a step."""
    return sum((1 + 2 * steps) * times for steps, times in shots.items())


@dataclass(frozen=True)
class Plan:
    """`spread` is s. `rounds` holds each round's steps and shots."""

    spread: float
    pilot_groups: int
    rounds: tuple[tuple[int, int], ...]

    @property
    def shots(self) -> Counter[int]:
        """What a `Meter` will read."""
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
    shots = [median_shots(delta / (2 * dimension * 2**t)) for t in range(1, len(steps) + 1)]
    return Plan(spread, shots[-1], tuple(zip(reversed(steps), reversed(shots), strict=True)))


def plan_estimate(dimension: int, spread: float, epsilon: float, delta: float) -> Plan:
    """A plan that is within ε with probability 1 − δ, if tr Σ ≤ `spread`²."""
    check_accuracy(epsilon, delta)
    check_positive(spread, "spread")
    steps = TOLERANCE * math.sqrt(dimension) * bin_width(spread, 1) / epsilon
    return plan_steps(dimension, spread, max(MIN_STEPS, math.ceil(steps)), delta)


@functools.cache
def _majority_tails(miss: float) -> list[float]:
    """Negated, so that they increase: the chance that most of 1, 3, 5, ... shots miss."""
    halves = np.arange(2048)  # by then the tail is below the least float
    return [-tail for tail in bdtrc(halves, 2 * halves + 1, miss).tolist()]


def median_shots(chance: float, miss: float = MISS) -> int:
    """The least odd number of shots of which most miss with at most this chance."""
    return 2 * bisect.bisect_left(_majority_tails(miss), -chance) + 1


def estimate_mean(oracle: Oracle, plan: Plan) -> Floats:
    pilot = oracle.sample(PILOT_GROUP * plan.pilot_groups)
    groups = pilot.reshape(plan.pilot_groups, PILOT_GROUP, -1)
    guess: Floats = _median(groups.mean(axis=1))
    for steps, shots in plan.rounds:
        outcomes = oracle.phases(guess, STRENGTH / plan.spread, steps, shots)
        bins = twos_complement(outcomes, GRID_BITS)
        guess = guess + _median(bins) * bin_width(plan.spread, steps)
    return guess


def _median(rows: Any) -> Any:
    """Of each column, for an odd number of rows."""
    return np.sort(rows, axis=0)[len(rows) // 2]


def twos_complement(unsigned: Ints, bits: int) -> Ints:
    half = 1 << bits - 1
    return np.asarray((unsigned ^ half) - half)


@functools.cache
def directions(dimension: int) -> Floats:
    """The grid points u, in the order of the grid register's basis states."""
    axis = (np.arange(GRID) + 0.5) / GRID - 0.5
    return np.array(list(itertools.product(axis, repeat=dimension)))


def turns(grid: Floats, offsets: Floats, scale: float) -> np.typing.NDArray[np.complex128]:
    """exp(2i·arctan(scale·⟨u, x⟩)), for each u of `grid` and each x of `offsets`."""
    y = grid @ (scale * offsets).T
    return np.asarray((1 + 1j * y) / (1 - 1j * y))


def spread_shots(diameter: Any, rarest: float, epsilon: Any, delta: float) -> Any:
    """How many shots `measure_spread` takes, before rounding up. Arrays give arrays."""
    log = math.log(2 / delta)
    # The allowance adds diameter·√(2·log/shots) to s, and rounds cost about 1000·s/ε calls.
    balanced = (500 * math.sqrt(2 * log) * diameter / epsilon) ** (2 / 3)
    return np.minimum(balanced, max(log / rarest, 1024))


def measure_spread(
    oracle: Oracle,
    *,
    diameter: float,
    rarest: float,
    epsilon: float,
    delta: float,
    share: float = 1.0,
) -> float:
    """An upper bound on √tr Σ, wrong with probability at most δ.

    A rare far point can hold nearly all of the variance and appear in no sample. So this allows
    for one at the full `diameter`, which costs O((diameter/ε)^(2/3)) shots, unless it is cheaper
    to take so many that a point of probability `rarest` must appear. In that case, values rarer
    still are not covered: they add at most their probability times `diameter`² to tr Σ.

    If only about a `share` of the shots fall in the cluster, the rest count as 0: it bounds √φ_j.
    """
    log = math.log(2 / delta)
    shots = math.ceil(spread_shots(diameter, rarest, share * epsilon, delta))
    pilot = oracle.sample(math.ceil(2 * PILOT_GROUP / share))
    squares = squared_norms(oracle.sample(shots) - pilot.sum(axis=0) / max(1, len(pilot)))
    reach = math.sqrt(squares.max(initial=0)) if shots >= log / rarest else diameter
    # Chernoff's lower tail for squares/reach², solved for the mean.
    slack = reach * math.sqrt(log / (2 * shots))
    return min(reach, slack + math.sqrt(slack**2 + squares.sum() / shots))
