"""The numbers behind fixed-point amplitude amplification (Imported Theorem 3.3).

The phases are those of Yoder, Low and Chuang, Phys. Rev. Lett. 113, 210501 (2014).
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from reference.data.arrays import as_count


def as_rounds(rounds: int) -> int:
    if as_count(rounds, "rounds") % 2 == 0:
        raise ValueError(f"rounds must be odd and positive, not {rounds}")
    return int(rounds)


@dataclass(frozen=True)
class Schedule:
    """Amplification that calls the state preparation, or its inverse, `rounds` times.

    It leaves at most `infidelity` outside any cluster that is large enough.

    >>> Schedule.reaching(infidelity=0.01, fraction=0.25)
    Schedule(rounds=7, infidelity=0.01)
    """

    rounds: int
    infidelity: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "rounds", as_rounds(self.rounds))
        if not 0 < self.infidelity < 1:
            raise ValueError(f"infidelity must lie strictly between 0 and 1, not {self.infidelity}")

    @classmethod
    def reaching(cls, infidelity: float, fraction: float) -> Schedule:
        """The fewest rounds that leave Δ' ≤ `infidelity` on any cluster of at least `fraction`."""
        if not 0 < fraction <= 1:
            raise ValueError(f"fraction must lie in (0, 1], not {fraction}")
        single = cls(1, infidelity)
        if math.sqrt(fraction) == 1:
            return single
        return cls(math.ceil(single._width / math.atanh(math.sqrt(fraction))) | 1, infidelity)

    @property
    def _width(self) -> float:
        return math.acosh(self.infidelity**-0.5) / self.rounds

    def phases(self) -> list[tuple[float, float]]:
        """For each iterate, the phase put on the cluster and then the one put on the start."""
        angles = [
            -2 * math.atan2(1, math.tan(2 * math.pi * j / self.rounds) * math.tanh(self._width))
            for j in range(1, self.rounds // 2 + 1)
        ]
        return list(zip(reversed(angles), angles, strict=True))

    def garbage(self, fraction: float) -> float:
        """Δ', the weight left outside a cluster that holds `fraction` of the points."""
        if not 0 <= fraction <= 1:
            raise ValueError(f"fraction must lie in [0, 1], not {fraction}")
        x = math.cosh(self._width) * math.sqrt(1 - fraction)
        chebyshev = (
            math.cos(self.rounds * math.acos(x))
            if x <= 1
            else math.cosh(self.rounds * math.acosh(x))
        )
        return min(1.0, self.infidelity * chebyshev**2)


UNAMPLIFIED = Schedule(1, 0.5)  # One round only prepares the state, whatever the infidelity.
