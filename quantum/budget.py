"""How a step divides its allowed error ε and its allowed chance of failure δ."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from quantum.estimators import clipped
from quantum.estimators.heralded import EVERY_OUTCOME, Bracket, Round, plan_rounds
from quantum.estimators.vector_rounds import Plan, plan_estimate
from quantum.resources import Shape
from quantum.schedule import Schedule
from reference.data.arrays import Floats, as_floats

# Encoding may use this part of ε. It is small because halving it costs only one more bit.
ROUNDING_SHARE = 1 / 8
# The parts of δ for the clusters' shares, spreads and means. Costs grow only with their logarithms.
SHARES_DELTA, SPREADS_DELTA, MEANS_DELTA = 1 / 4, 1 / 4, 1 / 2


@dataclass(frozen=True, kw_only=True)
class Budget:
    """All lengths are in one unit. No two points or centres are more than `diameter` apart.

    Encoding moved the points by at most `rounding`. The garbage's bias and the error of float64
    each get ε/32, and the estimator gets the rest of ε.
    """

    shape: Shape
    epsilon: float
    delta: float
    diameter: float
    rounding: float

    @property
    def infidelity(self) -> float:
        """Δ. The garbage has X_j = 0, so it adds Δ·diameter of bias and Δ·diameter² of variance."""
        return min(1 / 2, self.epsilon / (16 * self.diameter)) ** 2

    def accuracy(self, columns: int) -> float:
        """The error allowed to the estimate of this many coordinates."""
        return (self.epsilon * 15 / 16 - self.rounding) * math.sqrt(columns / self.shape.d)

    def chance(self, part: float, columns: int) -> float:
        """Divides a `part` of δ evenly, and returns what one cluster gets for this many columns."""
        return part * self.delta * columns / (self.shape.k * self.shape.d)

    def schedule(self, fraction: float) -> Schedule:
        return Schedule.reaching(self.infidelity, fraction)

    def spread_from(self, phi_j: float, fraction: float) -> float:
        """The bound (3.15) on √tr Σ, widened to hold for the rounded points."""
        return min(self.diameter, math.sqrt(phi_j / fraction) + self.rounding)

    def direct_spread_from(self, phi_j: float, share: Bracket) -> float:
        """The direct method's spread √φ_j, widened to hold for the rounded points."""
        return math.sqrt(share.high) * self.spread_from(phi_j, share.high)

    def with_garbage(self, spread: float) -> float:
        return math.hypot(spread, math.sqrt(self.infidelity) * self.diameter)

    def rounds(self, spread: float, extent: float, share: Bracket = EVERY_OUTCOME) -> list[Round]:
        """Heralded rounds for one coordinate, from the middle of a range of this `extent`."""
        return plan_rounds(spread, extent / 2, self.accuracy(1), self.chance(MEANS_DELTA, 1), share)

    def clipped_rounds(self, spread: float) -> list[clipped.Round]:
        """Clipped rounds for all the coordinates of X_j, from the guess 0."""
        d = self.shape.d
        chance = self.chance(MEANS_DELTA, d)
        return clipped.plan_rounds(d, spread, self.diameter, self.accuracy(d), chance)

    def plan(self, spread: float, columns: int) -> Plan:
        """Vector rounds for this many coordinates at once."""
        chance = self.chance(MEANS_DELTA, columns)
        return plan_estimate(columns, spread, self.accuracy(columns), chance)


def column_groups(d: int, width: int) -> list[range]:
    return [range(first, min(first + width, d)) for first in range(0, d, width)]


def as_phi(phi: ArrayLike, k: int) -> Floats:
    """A bound on each φ_j. One number bounds them all, as φ itself does."""
    bounds = as_floats(phi, "phi")
    if bounds.shape not in ((), (k,)) or not (np.isfinite(bounds) & (bounds >= 0)).all():
        raise ValueError(f"phi must be one finite number, or {k} of them, and not negative")
    return np.broadcast_to(bounds, k)


def smallest_share(k_c: float, n: int, k: int) -> float:
    if not k_c >= k:
        raise ValueError(
            f"k_c is n over the smallest cluster's size, so at least k = {k}, not {k_c}"
        )
    return 1 / min(k_c, n)
