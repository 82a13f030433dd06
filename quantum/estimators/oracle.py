"""The measurements that an estimator may ask for, and a meter that counts them."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from reference.data.arrays import Floats, Ints


class ClippedShot(NamedTuple):
    """A clipped shot on a variable x, which has a block of coordinates for each row of `guess`.

    An outcome v of block b has gains[b]·(v − guess[b]) in that block, and 0 in the others.
    Algorithm 3 has a single block, and the joint method has one for each cluster of a group.
    """

    guess: Floats
    gains: Floats
    radius: float
    steps: int


class Oracle(Protocol):
    """A random variable, seen only through measurements of its U and B."""

    def sample(self, shots: int) -> Floats:
        """Apply U and B, and measure the value: one row a shot.

        The direct and joint methods' oracles leave out the shots that fall in other clusters.
        """

    def phases(self, guess: Floats, scale: float, steps: int, shots: int) -> Ints:
        """Run a vector round, and measure the grid: one row a shot, each entry below GRID."""

    def heralded(
        self, guess: float, radius: float, steps: int, shots: int
    ) -> tuple[list[int], int]:
        """The signed readings of this many accepted shots, and the attempts that they took."""

    def clipped(self, shot: ClippedShot, shots: int) -> tuple[Ints, int]:
        """The same for clipped shots. Each reading is a row, with an entry for each axis."""


@dataclass
class Meter:
    """Counts an oracle's `shots` and heralded `attempts` by their steps. A sample has 0 steps."""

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

    def clipped(self, shot: ClippedShot, shots: int) -> tuple[Ints, int]:
        bins, attempts = self.oracle.clipped(shot, shots)
        self.attempts[shot.steps] += attempts
        return bins, attempts

    @property
    def calls(self) -> int:
        """Uses of U or U†. A heralded attempt ends with one more use of U†."""
        return count_calls(self.shots) + count_calls(self.attempts) + self.attempts.total()


def count_calls(shots: Counter[int]) -> int:
    """Uses of U or U†: one to start a shot, and two a step."""
    return sum((1 + 2 * steps) * times for steps, times in shots.items())
