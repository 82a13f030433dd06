"""The classical half of the clipped vector estimator, which has Theorem 3.4's √d rate.

Suppose E‖x‖² ≤ 1 and ‖Ex‖ ≤ R ≤ 1. A shot is heralded, and walks on ⟨u, x⟩/50 clipped to ±3/R, for
a grid of directions u. It reads every coordinate of Ex at once, and a median of shots errs by at
most R/2 (sharp-vector-estimator). The definitions here are those of Statements/Walk.v.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from quantum.estimators.grid import Grid, as_turns
from quantum.estimators.median import column_medians, median_shots
from quantum.estimators.oracle import ClippedShot, Oracle
from reference.data.arrays import Floats, Ints

# The proof fixes these four values. A line is the set of grid points that differ on one axis only.
STRENGTH = 1 / 50  # λ, the factor from ⟨u, x⟩ to the phase variable
TYPICAL = 1 / 15  # S. On 19 lines in 20, the phase variable's root mean square is below this.
ACCEPTANCE = 0.95 * 0.983**2  # the least chance that a shot is accepted
MISS = 1 / 5  # the greatest chance that one coordinate of an accepted shot misses


def clip_level(radius: float) -> float:
    """τ, where the phase variable is clipped."""
    return 1 / (5 * TYPICAL * radius)


def grid_for(dimension: int) -> Grid:
    """Each axis has M points, where M is the least power of two that is at least 32√dimension."""
    return Grid(dimension, 5 + ((dimension - 1).bit_length() + 1) // 2)


def shot_steps(dimension: int, radius: float) -> int:
    """N, the number of steps in a shot."""
    return math.ceil(100 * math.pi * math.sqrt(dimension) / radius)


@functools.cache
def axis(dimension: int) -> tuple[Floats, Floats]:
    """The points u of one axis of the grid, and their amplitudes."""
    points = 1 << grid_for(dimension).bits
    places = np.arange(points) / points
    return 2 * places - 1, math.sqrt(2 / points) * np.sin(np.pi * places)


def directions(dimension: int) -> Floats:
    """All the grid's points u, in the order of the grid register's basis states."""
    axes = np.meshgrid(*[axis(dimension)[0]] * dimension, indexing="ij")
    return np.stack(axes, axis=-1).reshape(-1, dimension)


def blocks_of(labels: Ints, clusters: Sequence[int]) -> Ints:
    """The place of each label among the `clusters` of a group, or −1 if it is not there."""
    matches = labels[:, None] == np.array(clusters)
    return np.where(matches.any(axis=1), matches.argmax(axis=1), -1)


def scaled(shot: ClippedShot, values: Floats, blocks: Ints | int) -> Floats:
    """x, with a row for each outcome. An outcome whose block is −1 has x = 0."""
    blocks = np.broadcast_to(blocks, len(values))
    x, inside = np.zeros((len(values), *shot.guess.shape)), blocks >= 0
    own = blocks[inside]
    x[inside, own] = shot.gains[own, None] * (values[inside] - shot.guess[own])
    return x.reshape(len(values), -1)


def phase_variable(products: Floats, radius: float) -> Floats:
    """y, from the products ⟨u, x⟩."""
    return np.clip(STRENGTH * products, -clip_level(radius), clip_level(radius))


def turns(shot: ClippedShot, values: Floats, blocks: Ints | int) -> NDArray[np.complex128]:
    """exp(2i·arctan y), with a row for each point of the grid and a column for each outcome."""
    products = directions(shot.guess.size) @ scaled(shot, values, blocks).T
    return as_turns(phase_variable(products, shot.radius))


class Round(NamedTuple):
    """Lengths are divided by `scale`, which is s. `radius` is R, in those units."""

    scale: float
    radius: float
    steps: int
    shots: int

    @classmethod
    def of(cls, dimension: int, scale: float, radius: float, chance: float) -> Round:
        """The round in which each coordinate's median misses with at most this `chance`."""
        return cls(scale, radius, shot_steps(dimension, radius), median_shots(chance, MISS))


def plan_rounds(d: int, spread: float, start: float, epsilon: float, delta: float) -> list[Round]:
    """Rounds that take the error from `start` to ε with probability 1 − δ, if tr Σ ≤ `spread`²."""
    rounds: list[Round] = []
    error, chance = epsilon, delta / d
    while error < start:
        error, chance = 2 * error, chance / 2
        scale = math.hypot(spread, error)
        rounds.append(Round.of(d, scale, error / scale, chance))
    return rounds[::-1]


def median_estimate(oracle: Oracle, guess: Floats, weights: Floats, plan: Round) -> Floats:
    """Run one round, and return its estimate of the mean of weights·(v − guess) in each block."""
    shot = ClippedShot(guess, weights / plan.scale, plan.radius, plan.steps)
    bins, _ = oracle.clipped(shot, plan.shots)
    return plan.scale * 25 * math.pi / plan.steps * column_medians(bins).reshape(guess.shape)


def refine(oracle: Oracle, guess: Floats, rounds: Iterable[Round]) -> Floats:
    """Run the rounds. Each moves the guess by the median of its shots."""
    for plan in rounds:
        guess = guess + median_estimate(oracle, guess[None], np.ones(1), plan)[0]
    return guess
