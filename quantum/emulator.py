"""The circuits' output laws in NumPy. No gate runs here; the tests hold it to those that do."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quantum.encoding import Encoding, nearest_codes
from quantum.estimator import (
    GRID,
    GRID_BITS,
    Meter,
    count_calls,
    directions,
    estimate_mean,
    plan_steps,
    turns,
)
from quantum.limits import check_wires, check_work
from quantum.resources import Resources, address_bits
from quantum.schedule import Schedule
from reference.data.arrays import (
    Floats,
    Ints,
    Seed,
    as_count,
    as_points,
    check_accuracy,
    check_positive,
)

_CACHE_SIZED = 2**14
_CALL_OVERHEAD = 2**11  # a NumPy step's fixed cost, in amplitude updates


@dataclass(frozen=True, eq=False)
class EmulatedOracle:
    """The random variable that is `values[i]` with probability `weights[i]`."""

    values: Floats
    weights: Floats
    rng: np.random.Generator

    def sample(self, shots: int) -> Floats:
        return self.values[self.rng.choice(len(self.values), shots, p=self.weights)]

    def phases(self, guess: Floats, scale: float, steps: int, shots: int) -> Ints:
        law = self.phase_law(guess, scale, steps)
        outcomes = self.rng.choice(law.size, shots, p=law.ravel() / law.sum())
        return np.stack(np.unravel_index(outcomes, law.shape), axis=1)

    def phase_law(self, guess: Floats, scale: float, steps: int) -> Floats:
        """The probability of each outcome of a round, with an axis for each coordinate."""
        d = self.values.shape[1]
        grid = directions(d)
        walk = self._by_squaring if self._squaring(steps) < self._stepping(steps) else self._by_step
        pieces = np.array_split(grid, -(-len(grid) * len(self.values) // _CACHE_SIZED))
        offsets = self.values - guess
        state = np.vstack([walk(turns(u, offsets, scale), steps) for u in pieces if len(u)])
        state *= np.prod(np.sqrt(2 / GRID) * np.cos(np.pi * grid), axis=1)[:, None]
        spectrum = np.fft.fftn(state.reshape(*[GRID] * d, -1), axes=range(d), norm="ortho")
        return np.asarray(np.abs(spectrum) ** 2 @ self.weights)

    def work(self, steps: int) -> float:
        return min(self._stepping(steps), self._squaring(steps))

    def _stepping(self, steps: int) -> float:
        m, d = self.values.shape
        return float(steps * (GRID**d * m + _CALL_OVERHEAD))

    def _squaring(self, steps: int) -> float:
        m, d = self.values.shape
        return float(steps.bit_length() * GRID**d * (m**3 / 8 + 4 * m**2 + 100))

    # Amplitudes are kept divided by √weights: then the reflection is about their weighted mean.
    def _by_step(self, turn: NDArray[np.complex128], steps: int) -> NDArray[np.complex128]:
        state, twice = np.ones_like(turn), 2 * self.weights.astype(complex)
        for _ in range(steps):
            state *= turn
            np.subtract((state @ twice)[:, None], state, out=state)
        return state

    def _by_squaring(self, turn: NDArray[np.complex128], steps: int) -> NDArray[np.complex128]:
        step = (2 * self.weights - np.eye(len(self.weights))) * turn[:, None, :]
        return np.asarray(np.linalg.matrix_power(step, steps).sum(axis=2))


class Emulator:
    """Algorithms 4 to 6 by their known effect. Costs are those of the paper's layout."""

    def __init__(self, encoding: Encoding, rng: np.random.Generator) -> None:
        self._encoding, self._rng = encoding, rng
        self._labels = nearest_codes(encoding.points, encoding.centers)

    def label_law(self, cluster: int, schedule: Schedule) -> Floats:
        shares = np.bincount(self._labels, minlength=self._encoding.shape.k) / len(self._labels)
        share = shares[cluster]
        if not 0 < share < 1:
            return shares
        garbage = schedule.garbage(share)
        law: Floats = shares * garbage / (1 - share)
        law[cluster] = 1 - garbage
        return law

    def labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        law = self.label_law(cluster, schedule)
        return self._rng.choice(len(law), shots, p=law)

    def oracle(self, cluster: int, schedule: Schedule, columns: range) -> EmulatedOracle:
        members = self._encoding.points[self._labels == cluster] - self._encoding.centers[cluster]
        values, counts = np.unique(members[:, columns], axis=0, return_counts=True)
        law = self.label_law(cluster, schedule)
        weights = np.append(law[cluster] * counts / counts.sum(), np.delete(law, cluster).sum())
        return EmulatedOracle(np.vstack([values, np.zeros(len(columns))]), weights, self._rng)

    def costs(self, cluster: int, schedule: Schedule) -> tuple[Resources, Resources]:
        shape = self._encoding.shape
        return shape.cluster_superposition(schedule.rounds), shape.displacement()


@dataclass(frozen=True, eq=False)
class MeanEstimate:
    mean: Floats
    oracle_calls: int


def emulate_mean(
    values: ArrayLike, rounds: int, *, spread: float, delta: float = 0.1, rng: Seed = None
) -> MeanEstimate:
    """Estimate the mean of the rows in `rounds` rounds, of 16, 32, 64, ... steps.

    `spread` is a bound on the root mean squared distance of the rows from their mean.
    """
    points = as_points(values, "values")
    n, d = points.shape
    check_positive(spread, "spread")
    check_accuracy(spread, delta)
    check_wires("emulator", address_bits(n) + GRID_BITS * d, "use fewer rows or columns")
    oracle = EmulatedOracle(points, np.full(n, 1 / n), np.random.default_rng(rng))
    plan = plan_steps(d, spread, 8 * 2 ** as_count(rounds, "rounds"), delta)
    check_work("emulator", sum(oracle.work(steps) for steps, _ in plan.rounds), "use fewer rounds")
    meter = Meter(oracle)
    return MeanEstimate(estimate_mean(meter, plan), count_calls(meter.shots))
