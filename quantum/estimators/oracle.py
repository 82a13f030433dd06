"""The measurements that an estimator may ask for, and a meter that counts them."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Protocol

from reference.data.arrays import Floats, Ints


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

    @property
    def calls(self) -> int:
        """Uses of U or U†. A heralded attempt ends with one more use of U†."""
        return count_calls(self.shots) + count_calls(self.attempts) + self.attempts.total()


def count_calls(shots: Counter[int]) -> int:
    """Uses of U or U†: one to start a shot, and two a step."""
    return sum((1 + 2 * steps) * times for steps, times in shots.items())
