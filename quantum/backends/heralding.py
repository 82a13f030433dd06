"""Taking heralded shots until enough are accepted, from their law or one attempt at a time."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from quantum.estimators.clipped import grid_for
from quantum.estimators.grid import GRID, twos_complement
from quantum.estimators.oracle import ClippedShot
from reference.data.arrays import Floats, Ints

# Without noise, this many attempts at one shot are all rejected with probability below 10⁻²¹.
MOST_ATTEMPTS = 24


class Heralding(ABC):
    """Simulates heralded shots and their restarts by sampling from the law of one attempt."""

    rng: np.random.Generator

    @abstractmethod
    def herald_law(self, guess: float, radius: float, steps: int) -> Floats:
        """The probability that an attempt is accepted and reads 0, ..., 7."""

    @abstractmethod
    def clipped_law(self, shot: ClippedShot) -> Floats:
        """The same for a clipped shot, in the order of the grid register's basis states."""

    def heralded(
        self, guess: float, radius: float, steps: int, shots: int
    ) -> tuple[list[int], int]:
        outcomes, attempts = self._draw(self.herald_law(guess, radius, steps), shots)
        return [b - GRID * (2 * b >= GRID) for b in outcomes.tolist()], attempts

    def clipped(self, shot: ClippedShot, shots: int) -> tuple[Ints, int]:
        outcomes, attempts = self._draw(self.clipped_law(shot), shots)
        return signed_readings(outcomes, shot), attempts

    def _draw(self, law: Floats, shots: int) -> tuple[Ints, int]:
        cumulative = law.cumsum()
        accepted = float(cumulative[-1])
        outcomes = cumulative[:-1].searchsorted(accepted * self.rng.random(shots), side="right")
        restarts = self.rng.negative_binomial(shots, min(1.0, max(accepted, 1e-12)))
        return outcomes, shots + int(restarts)


def signed_readings(outcomes: Ints, shot: ClippedShot) -> Ints:
    """A row for each basis state of the grid register, with the signed reading of each axis."""
    grid = grid_for(shot.guess.size)
    return twos_complement(np.stack(np.unravel_index(outcomes, grid.shape), axis=1), grid.bits)


def until_accepted(attempt: Callable[[int], Ints], shots: int) -> tuple[Ints, int]:
    """The readings of so many shots, and the attempts. `attempt(n)` returns the accepted of n."""
    readings, attempts = np.empty(0, np.intp), 0
    for _ in range(MOST_ATTEMPTS):
        missing = shots - len(readings)
        readings, attempts = np.append(readings, attempt(missing)), attempts + missing
        if len(readings) == shots:
            return readings, attempts
    raise ValueError(
        f"only {len(readings)} of {attempts} attempts were accepted, where 86% should be: "
        "the device is too noisy, or phi or k_c is too small"
    )
