"""What a step costs at sizes that no simulator reaches."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from numpy.typing import ArrayLike

from quantum.budget import (
    MEANS_DELTA,
    ROUNDING_SHARE,
    SHARES_DELTA,
    Budget,
    as_phi,
    column_groups,
    group_width,
    smallest_share,
)
from quantum.direct import NARROW, share_round
from quantum.estimators.clipped import vector_calls
from quantum.estimators.heralded import ACCEPTANCE, Bracket, Round
from quantum.resources import Resources, Shape, estimation_resources, heralded_resources
from reference.data.arrays import Floats, check_accuracy, check_positive


class Known(NamedTuple):
    """A step's given bounds: `phi` on each φ_j, and `fraction` below each cluster's share."""

    budget: Budget
    phi: Floats
    fraction: float

    @classmethod
    def of(
        cls,
        shape: Shape,
        epsilon: float,
        delta: float,
        phi: ArrayLike,
        k_c: float,
        diameter: float,
        rounding: float,
    ) -> Known:
        check_accuracy(epsilon, delta)
        check_positive(diameter, "diameter")
        if not 0 <= rounding <= ROUNDING_SHARE * epsilon:
            raise ValueError(f"rounding must lie between 0 and epsilon/8, not {rounding}")
        budget = Budget(
            shape=shape, epsilon=epsilon, delta=delta, diameter=diameter, rounding=rounding
        )
        return cls(budget, as_phi(phi, shape.k), smallest_share(k_c, shape.n, shape.k))

    @property
    def amplification(self) -> int:
        return self.budget.schedule(self.fraction).rounds

    def spreads(self) -> list[float]:
        """A bound on √tr Σ for each X_j, with the garbage's variance included."""
        budget = self.budget
        return [
            budget.with_garbage(budget.spread_from(x, self.fraction)) for x in self.phi.tolist()
        ]

    def rounds(self, method: str) -> Iterator[tuple[int, Round]]:
        """Heralded rounds that cost at least as much as the step's, and how often each is run."""
        budget, shape = self.budget, self.budget.shape
        if method == "amplified":
            for spread in self.spreads():
                yield from ((shape.d, r) for r in budget.rounds(spread, budget.diameter))
            return
        # The smallest cluster, with the widest bracket, is the most expensive.
        share = Bracket(NARROW * self.fraction if shape.k > 1 else 1.0, self.fraction)
        for phi_j in self.phi.tolist():
            spread = budget.direct_spread_from(phi_j, share)
            yield from ((shape.d, r) for r in budget.rounds(spread, budget.diameter, share))
        # The search for a share p ends once its radius is p/32, so no round has a smaller radius.
        last = math.ceil(math.log2(16 / self.fraction)) if shape.k > 1 else 0
        for radius in (self.fraction / 32 * 2**t for t in range(last)):
            chance = budget.chance(SHARES_DELTA, shape.d)
            yield shape.k, share_round(self.fraction + 2 * radius, radius, last, chance)

    def expected(self, method: str) -> tuple[int, int]:
        """Bounds on the mean number of heralded attempts, and on that of their steps."""
        rounds = list(self.rounds(method))
        shots = sum(times * r.shots for times, r in rounds)
        steps = sum(times * r.shots * r.steps for times, r in rounds)
        return math.ceil(shots / ACCEPTANCE), math.ceil(steps / ACCEPTANCE)


def step_resources(
    shape: Shape,
    epsilon: float,
    delta: float,
    *,
    phi: ArrayLike,
    k_c: float,
    diameter: float,
    rounding: float = 0.0,
    method: str = "amplified",
    block: int | None = None,
) -> Resources:
    """What `quantum_step` spends when it is given its bounds, without building a circuit.

    The count is for the heralded estimator, and grows like d^(3/2). Restarts are random, so it
    bounds the mean cost of a run in which no round misses. With `block`, it is the exact count
    for vector rounds.

    Args:
        shape: the problem's size.
        epsilon, delta, phi, k_c, method, block: as in `quantum_step`.
        diameter: no two points or centres are further apart.
        rounding: the most that encoding moves a point.

    >>> shape = Shape(n=10**9, k=4, d=2, bits=24)
    >>> cost = step_resources(shape, 0.01, 0.01, phi=0.5, k_c=4, diameter=30, method="direct")
    >>> f"{cost.qram_queries:.1e}"
    '3.6e+06'
    """
    known = Known.of(shape, epsilon, delta, phi, k_c, diameter, rounding)
    width = group_width(method, block, shape.d)
    direct = method == "direct"
    parts = shape.direct_parts() if direct else shape.amplified_parts(known.amplification)
    if width is None:
        return heralded_resources(parts, *known.expected(method))
    costs = (
        estimation_resources(parts, len(columns), known.budget.plan(spread, len(columns)).shots)
        for spread in known.spreads()
        for columns in column_groups(shape.d, width)
    )
    return sum(costs, Resources())


def vector_queries(
    shape: Shape, epsilon: float, delta: float, *, phi: ArrayLike, k_c: float, diameter: float
) -> int:
    """A bound on the mean QRAM queries of Algorithm 3 with the clipped vector estimator.

    This count grows like √d, as Theorem 3.5's does. That estimator is analysed
    (sharp-vector-estimator), and not built.

    Args:
        shape, epsilon, delta, phi, k_c, diameter: as in `step_resources`.

    >>> shape = Shape(n=10**9, k=4, d=1000, bits=24)
    >>> known = {"phi": 0.5, "k_c": 4, "diameter": 30}
    >>> heralded = step_resources(shape, 0.01, 0.01, **known).qram_queries
    >>> vector_queries(shape, 0.01, 0.01, **known) < heralded / 10
    True
    """
    known = Known.of(shape, epsilon, delta, phi, k_c, diameter, 0.0)
    budget, d = known.budget, shape.d
    prepare, variable, _ = shape.amplified_parts(known.amplification)
    accuracy, chance = budget.accuracy(d), budget.chance(MEANS_DELTA, d)
    calls = sum(vector_calls(d, s, diameter, accuracy, chance) for s in known.spreads())
    return calls * (prepare + variable).qram_queries


def crossover(
    quantum: Callable[[float], float], classical: Callable[[float], float], *, start: float
) -> float | None:
    """An ε below `start` at which `quantum` begins to cost less than `classical`, to 0.1%.

    Both map ε to a cost. The answer is None if thirty halvings of `start` find no such ε.

    >>> round(crossover(lambda e: 100 / e, lambda e: 1 / e**2, start=1), 4)
    0.01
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
