"""How a step spends ε and δ, and what it costs at sizes that no simulator reaches."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from quantum.estimator import Plan, plan_estimate
from quantum.resources import Resources, Shape, estimation_resources
from quantum.schedule import Schedule
from reference.data.arrays import Floats, as_floats, check_accuracy, check_positive

ROUNDING_SHARE = 1 / 8


@dataclass(frozen=True, kw_only=True)
class Budget:
    """All lengths are in one unit. No two points or centres are more than `diameter` apart.

    Of ε, rounding takes what it takes, the garbage's bias 1/32, float64 1/32, and the estimator
    the rest. Of δ, the cluster sizes take a quarter, the spreads a quarter and the means a half.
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

    def chance(self, share: float, columns: int) -> float:
        """One cluster's part, on this many coordinates, of a `share` of δ."""
        return share * self.delta * columns / (self.shape.k * self.shape.d)

    def schedule(self, fraction: float) -> Schedule:
        return Schedule.reaching(self.infidelity, fraction)

    def spread_from(self, phi_j: float, fraction: float) -> float:
        """(3.15), for the rounded points."""
        return min(self.diameter, math.sqrt(phi_j / fraction) + self.rounding)

    def plan(self, spread: float, columns: int) -> Plan:
        with_garbage = math.hypot(spread, math.sqrt(self.infidelity) * self.diameter)
        return plan_estimate(
            columns, with_garbage, self.accuracy(columns), self.chance(1 / 2, columns)
        )


def as_phi(phi: ArrayLike, k: int) -> Floats:
    """A bound on each φ_j. One number bounds them all, as φ itself does."""
    bounds = as_floats(phi, "phi")
    if bounds.shape not in ((), (k,)) or not (np.isfinite(bounds) & (bounds >= 0)).all():
        raise ValueError(f"phi must be one finite number, or {k} of them, and not negative")
    return np.broadcast_to(bounds, k)


def least_fraction(k_c: float, shape: Shape) -> float:
    if not k_c >= shape.k:
        raise ValueError(
            f"k_c is n over the smallest cluster's size, so at least k = {shape.k}, not {k_c}"
        )
    return 1 / min(k_c, shape.n)


def step_resources(
    shape: Shape,
    epsilon: float,
    delta: float,
    *,
    phi: ArrayLike,
    k_c: float,
    diameter: float,
    rounding: float = 0.0,
) -> Resources:
    """What `quantum_step` spends when it is given `phi` and `k_c`, without building a circuit."""
    check_accuracy(epsilon, delta)
    check_positive(diameter, "diameter")
    if not 0 <= rounding <= ROUNDING_SHARE * epsilon:
        raise ValueError(f"rounding must lie between 0 and epsilon/8, not {rounding}")
    budget = Budget(shape=shape, epsilon=epsilon, delta=delta, diameter=diameter, rounding=rounding)
    fraction = least_fraction(k_c, shape)
    prepare = shape.cluster_superposition(budget.schedule(fraction).rounds)
    total, variable = Resources(), shape.displacement()
    for phi_j in as_phi(phi, shape.k):
        plan = budget.plan(budget.spread_from(phi_j, fraction), shape.d)
        total += estimation_resources(prepare, variable, shape.d, plan.shots)
    return total


def crossover(
    quantum: Callable[[float], float], classical: Callable[[float], float], *, start: float
) -> float | None:
    """An ε below `start` at which `quantum` begins to cost less than `classical`, to 0.1%.

    Both map ε to queries. The answer is None if thirty halvings of `start` find no such ε.
    """
    check_positive(start, "start")
    halvings = (math.ldexp(start, -t) for t in range(31))
    low = next((e for e in halvings if quantum(e) < classical(e)), None)
    if low is None:
        return None
    high = min(start, 2 * low)
    while high > 1.001 * low:
        middle = (low + high) / 2
        low, high = (middle, high) if quantum(middle) < classical(middle) else (low, middle)
    return low
