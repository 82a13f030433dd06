"""What a step costs at sizes that no simulator reaches."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from quantum.budget import (
    ROUNDING_SHARE,
    SHARES_DELTA,
    Budget,
    as_phi,
    column_groups,
    smallest_share,
)
from quantum.direct import NARROW, share_round
from quantum.estimators import clipped
from quantum.estimators.grid import Grid
from quantum.estimators.heralded import ACCEPTANCE, Bracket, Round
from quantum.joint_plan import per_center_groups, weighted_group
from quantum.resources import Parts, Resources, Shape, estimation_resources, heralded_resources
from quantum.variant import Variant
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

    @property
    def share(self) -> Bracket:
        """The smallest cluster, with the widest bracket, is the most expensive."""
        return Bracket(NARROW * self.fraction if self.budget.shape.k > 1 else 1.0, self.fraction)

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
        for phi_j in self.phi.tolist() if method == "direct" else ():
            spread = budget.direct_spread_from(phi_j, self.share)
            yield from ((shape.d, r) for r in budget.rounds(spread, budget.diameter, self.share))
        # The search for a share p ends once its radius is p/32, so no round has a smaller radius.
        last = math.ceil(math.log2(16 / self.fraction)) if shape.k > 1 else 0
        for radius in (self.fraction / 32 * 2**t for t in range(last)):
            chance = budget.chance(SHARES_DELTA, shape.d)
            yield shape.k, share_round(self.fraction + 2 * radius, radius, last, chance)

    def joint_rounds(self, *, weighted: bool) -> list[tuple[int, list[clipped.Round]]]:
        """Each group's dimension and rounds."""
        budget, shares = self.budget, np.full(self.budget.shape.k, self.fraction)
        if weighted:
            groups = [weighted_group(budget, shares, budget.spread_from(self.phi.sum(), 1) ** 2)]
        else:
            spreads = [budget.direct_spread_from(x, self.share) for x in self.phi.tolist()]
            groups = per_center_groups(budget, shares, np.square(spreads))
        return [(len(group.members) * budget.shape.d, group.rounds) for group in groups]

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
    estimator: str | None = None,
    guarantee: str = "per_center",
    block: int | None = None,
) -> Resources:
    """What `quantum_step` spends when it is given its bounds, without building a circuit.

    Restarts are random, so the count bounds the mean cost of a run in which no round misses. With
    `block`, it is the exact count for vector rounds.

    Args:
        shape: the problem's size.
        epsilon, delta, phi, k_c, method, estimator, guarantee, block: as in `quantum_step`.
        diameter: no two points or centres are further apart.
        rounding: the most that encoding moves a point.

    >>> shape = Shape(n=10**9, k=4, d=2, bits=24)
    >>> cost = step_resources(shape, 0.01, 0.01, phi=0.5, k_c=4, diameter=30, method="direct")
    >>> f"{cost.qram_queries:.1e}"
    '3.6e+06'
    """
    known = Known.of(shape, epsilon, delta, phi, k_c, diameter, rounding)
    variant = Variant.of(shape.d, method, estimator, block, guarantee)
    amplified = method == "amplified"
    parts = shape.amplified_parts(known.amplification) if amplified else shape.direct_parts()
    if block is not None:
        costs = (
            estimation_resources(parts, Grid(len(c)), known.budget.plan(spread, len(c)).shots)
            for spread in known.spreads()
            for c in column_groups(shape.d, variant.width)
        )
        return sum(costs, Resources())
    if amplified and variant.estimator == "clipped":
        plans = [(shape.d, known.budget.clipped_rounds(spread)) for spread in known.spreads()]
        return _clipped_resources(parts, plans)
    cost = heralded_resources(parts, *known.expected(method))
    if method == "joint":  # Its heralded shots only bracket the shares.
        plans = known.joint_rounds(weighted=variant.weighted)
        cost += _clipped_resources(shape.direct_parts(joint=True), plans)
    return cost


def _clipped_resources(parts: Parts, plans: Iterable[tuple[int, list[clipped.Round]]]) -> Resources:
    """A bound on the mean cost of the rounds of each plan, in its dimension."""
    total = Resources()
    for dimension, rounds in plans:
        attempts = math.ceil(sum(r.shots for r in rounds) / clipped.ACCEPTANCE)
        steps = math.ceil(sum(r.shots * r.steps for r in rounds) / clipped.ACCEPTANCE)
        total += heralded_resources(parts, attempts, steps, clipped.grid_for(dimension))
    return total


def vector_queries(
    shape: Shape, epsilon: float, delta: float, *, phi: ArrayLike, k_c: float, diameter: float
) -> int:
    """A bound on the mean QRAM queries of Algorithm 3 with the clipped vector estimator.

    This count grows like √d, as Theorem 3.5's does. It charges every call for both Ũ_j and B_j, so
    it is slightly above that of `step_resources` with `estimator="clipped"`.

    Args:
        shape, epsilon, delta, phi, k_c, diameter: as in `step_resources`.

    >>> shape = Shape(n=10**9, k=4, d=1000, bits=24)
    >>> known = {"phi": 0.5, "k_c": 4, "diameter": 30}
    >>> heralded = step_resources(shape, 0.01, 0.01, **known).qram_queries
    >>> vector_queries(shape, 0.01, 0.01, **known) < heralded / 10
    True
    """
    known = Known.of(shape, epsilon, delta, phi, k_c, diameter, 0.0)
    prepare, variable, _ = shape.amplified_parts(known.amplification)
    plans = map(known.budget.clipped_rounds, known.spreads())
    planned = (sum((2 + 2 * r.steps) * r.shots for r in rounds) for rounds in plans)
    calls = sum(math.ceil(each / clipped.ACCEPTANCE) for each in planned)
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
