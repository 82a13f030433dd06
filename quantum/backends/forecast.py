"""How much work a simulation will be, in amplitude updates of about 2 ns each.

This looks at the data, which the algorithm may not. Nothing that it finds reaches the algorithm:
it only chooses a backend, or refuses at once what would take too long.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from quantum.amplified import CENSUS_SHOTS
from quantum.backends.marginals import NODES
from quantum.backends.walk import series_work, shot_work, state_work
from quantum.budget import MEANS_DELTA, ROUNDING_SHARE, SPREADS_DELTA, Budget
from quantum.direct import NARROW
from quantum.estimators.clipped import MISS, shot_steps
from quantum.estimators.grid import Grid
from quantum.estimators.heralded import EVERY_OUTCOME, STEPS_PER_RADIUS, Bracket
from quantum.estimators.median import median_shots
from quantum.estimators.spread import spread_shots
from quantum.estimators.vector_rounds import FIRST_STEPS, TOLERANCE, bin_width
from quantum.joint_plan import GROWTH, START
from quantum.limits import is_mixed
from quantum.resources import Shape
from quantum.variant import Variant
from reference import assign
from reference.data.arrays import Floats

# Rough timings, in amplitude updates.
_GATE_OVERHEAD = 2**14  # PennyLane's fixed cost for a gate
_FLIP_WORK = 500  # building a gate, and running it in the bit simulator
_ROUND_OVERHEAD = 2**15  # the emulator's fixed cost for a round
_NODE_WORK, _POINT_WORK = 12, 25  # on a line: an outcome at one node, and a point of the axis
# Bracketing a share p takes 2 to 4 times STEPS_PER_RADIUS/((1 − NARROW)·√p) steps.
_BRACKET_STEPS = 3.125 * STEPS_PER_RADIUS / (1 - NARROW)
# Below this part of an even share, a census sees a cluster too seldom to bound its share.
_RARELY_SEEN = 1.6 / CENSUS_SHOTS


@dataclass(frozen=True, eq=False, kw_only=True)
class Survey:
    """Statistics of the data, in units of `scale`. Each table is clusters by coordinates."""

    scale: float
    sizes: Floats
    extents: Floats
    variances: Floats
    ranges: Floats
    distinct: Floats

    @classmethod
    def of(cls, points: Floats, centers: Floats) -> Survey:
        low = np.minimum(points.min(axis=0), centers.min(axis=0))
        high = np.maximum(points.max(axis=0), centers.max(axis=0))
        scale, labels = float(max(high.max(), -low.min())), assign(points, centers)
        unit, (variances, ranges, distinct) = scale or 1.0, np.zeros((3, *centers.shape))
        for j in np.unique(labels).tolist():
            columns = np.ascontiguousarray(points[labels == j].T) / unit
            columns.sort()
            variances[j], ranges[j] = columns.var(axis=1), columns[:, -1] - columns[:, 0]
            distinct[j] = 1 + (columns[:, 1:] != columns[:, :-1]).sum(axis=1)
        return cls(
            scale=unit,
            sizes=np.bincount(labels, minlength=len(centers))[:, None].astype(np.float64),
            extents=high / unit - low / unit,
            variances=variances,
            ranges=ranges,
            distinct=distinct,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast:
    """A step's arguments. `min_share` is 1/k_C."""

    survey: Survey
    epsilon: float
    delta: float
    variant: Variant
    phi: Floats | None
    min_share: float | None
    device: Any = None

    def emulator_work(self) -> float:
        m, steps, points = self._outcomes(), self._steps(), 2**self.grid.wires
        heralded = self.variant.estimator == "heralded"
        each = shot_work(m, steps) if heralded else state_work(points, m, steps)
        if self.variant.estimator == "clipped":
            each = np.minimum(each, points * series_work(m, steps))
        return float(np.add(each, _ROUND_OVERHEAD)[steps > 0].sum() + m.size * 8 * self._n)

    def marginals_work(self) -> float:
        """Each shot walks one line of the grid for each axis, whatever its number of steps."""
        m, steps, (axes, bits) = self._outcomes(), self._steps(), self.grid
        chance = self._budget.chance(MEANS_DELTA, 1)
        shots = [median_shots(chance / 2**t, MISS) for t in range(1, steps.shape[-1] + 1)]
        line = m * (_NODE_WORK * NODES + axes / 16) + _POINT_WORK * (2**bits + axes)
        return float((axes * (line * shots + 4 * _ROUND_OVERHEAD))[steps > 0].sum())

    def circuit_work(self, shape: Shape) -> float:
        walks = (
            2 * self._all_steps() * (2 ** (self.grid.wires + shape.index_wires) + _GATE_OVERHEAD)
        )
        tables = (shape.k + 1) * shape.n * shape.row_wires
        flips = (
            shape.cluster_assignment().gates * (shape.k / 2 if self._over_all_rows else 1) + tables
        )
        gates = self._amplification().sum() * (shape.uniform_superposition().gates + 4)
        amplitudes = 2 ** (shape.index_wires + shape.label_wires + 1)
        return float(walks + _FLIP_WORK * flips + 2 * gates * (amplitudes + _GATE_OVERHEAD))

    def gates_work(self, shape: Shape) -> float:
        adders = shape.k * (shape.k - 1) * (shape.row_wires + 1) * shape.distance_wires
        call = (shape.n * shape.row_wires + adders + 20) * (1 + self._amplification().max())
        amplitudes = 2 ** self.gates_wires(shape)
        amplitudes = 32 * amplitudes**2 if is_mixed(self.device) else amplitudes
        return float(self._all_steps() * call * (amplitudes + _GATE_OVERHEAD))

    def gates_wires(self, shape: Shape) -> int:
        work = max(shape.narrow_work_wires, shape.value_wires + shape.row_wires)
        return shape.index_wires + shape.label_wires + work + self.grid.wires

    @property
    def grid(self) -> Grid:
        return self.variant.largest_grid(len(self.survey.sizes))

    @property
    def _over_all_rows(self) -> bool:
        return self.variant.method != "amplified"

    @property
    def _n(self) -> float:
        return float(self.survey.sizes.sum())

    @cached_property
    def _budget(self) -> Budget:
        """The step's budget if encoding rounds as far as it may. The cap on ε prevents overflow."""
        (k, d), epsilon = self.survey.ranges.shape, min(self.epsilon / self.survey.scale, 1e6)
        budget = Budget(
            shape=Shape(n=int(self._n), k=k, d=d, bits=1),
            epsilon=epsilon,
            delta=self.delta,
            diameter=math.hypot(*self.survey.extents),
            rounding=ROUNDING_SHARE * epsilon,
        )
        return replace(budget, diameter=max(budget.diameter, budget.accuracy(1)))

    def _by_group(self, table: Floats, combine: np.ufunc = np.add) -> Floats:
        return combine.reduceat(table, np.arange(0, table.shape[-1], self.variant.width), axis=-1)

    def _outcomes(self) -> Floats:
        """How many values the variable of a shot takes, in the shape of `_steps`."""
        survey = self.survey
        # Values closer than the encoding's unit share a code.
        codes = 2 + survey.ranges / (ROUNDING_SHARE * self._budget.accuracy(1))
        with np.errstate(over="ignore"):
            distinct = self._by_group(np.minimum(survey.distinct, codes), np.multiply)
        m = np.minimum(distinct, survey.sizes)[..., None]
        return np.asarray(1 + (m.sum(keepdims=True) if self.variant.method == "joint" else m))

    def _fractions(self) -> Floats:
        """Roughly the lower bounds on the shares that `census` will return."""
        shares = self.survey.sizes / self._n
        if self.min_share is not None:
            return np.full_like(shares, self.min_share)
        return np.where(shares * len(shares) > _RARELY_SEEN, shares / 2, 1 / self._n)

    def _amplification(self) -> Floats:
        rounds = [self._budget.schedule(f).rounds for f in self._fractions()[:, 0]]
        return np.array([0] if self._over_all_rows else rounds)

    def _spreads(self, shares: Floats) -> Floats:
        """The spreads that the step will derive from `phi`, or that `measure_spread` will find."""
        survey = self.survey
        if self.phi is not None:
            known = np.sqrt(self.phi)[:, None] / survey.scale
            known = known if self._over_all_rows else known / np.sqrt(self._fractions())
            return np.minimum(known, math.hypot(*survey.extents))
        diameter = (
            math.hypot(*survey.extents) if self.variant.estimator != "heralded" else survey.extents
        )
        chance = self._budget.chance(SPREADS_DELTA, 1)
        accuracy = self._budget.accuracy(self.variant.width)
        log = math.log(2 / chance)
        shots = 1 + spread_shots(diameter, 1 / self._n, shares * accuracy, chance)
        seen = np.sqrt(self._by_group(survey.ranges**2))
        slack = np.where(shots >= log * self._n, seen, diameter) * np.sqrt(log / (2 * shots))
        return np.asarray(slack + np.sqrt(slack**2 + shares * self._by_group(survey.variances)))

    def _steps(self) -> Floats:
        """The steps of each round, by cluster and group of columns. The last round comes first."""
        survey, accuracy = self.survey, self._budget.accuracy(self.variant.width)
        shares = (
            np.maximum(survey.sizes, 1) / self._n
            if self._over_all_rows
            else np.ones_like(survey.sizes)
        )
        spreads, occupied = self._spreads(shares)[..., None], survey.sizes[..., None] > 0
        if self.variant.estimator == "clipped":
            return self._clipped_steps(spreads, shares[..., None], occupied)
        if self.variant.estimator == "vector rounds":
            last = TOLERANCE * math.sqrt(self.variant.width) * bin_width(1, 1) * spreads / accuracy
            steps = np.maximum(last, FIRST_STEPS) / 2.0 ** np.arange(64)
            groups = np.ones((self._by_group(survey.extents).size, 1))
            return np.asarray(steps * (2 * steps > FIRST_STEPS) * occupied * groups)
        growth = 1 / (Bracket(NARROW, 1) if self._over_all_rows else EVERY_OUTCOME).shrinkage
        rounds = math.ceil(math.log(1 + survey.extents.max() / accuracy, growth))
        radii, shares = accuracy * growth ** np.arange(1, rounds + 1), shares[..., None]
        steps = STEPS_PER_RADIUS * np.sqrt(spreads**2 + shares * radii**2) / (shares * radii)
        return np.asarray(steps * (radii / growth < survey.extents[:, None] / 2) * occupied)

    def _clipped_steps(self, spreads: Floats, shares: Floats, occupied: Any) -> Floats:
        """The joint method is taken to have one group, and the per-centre guarantee."""
        budget, joint = self._budget, self.variant.method == "joint"
        growth, accuracy = GROWTH if joint else 2, budget.accuracy(self.variant.width)
        rounds = math.ceil(math.log(1 + START * budget.diameter / accuracy, growth))
        radii = accuracy * growth ** np.arange(1, rounds + 1)
        lengths = np.sqrt(spreads**2 + shares * radii**2) / (shares * radii) * occupied
        steps = shot_steps(self.grid.axes, 1) * lengths
        return np.asarray(steps.max(axis=0, keepdims=True) if joint else steps)

    def _all_steps(self) -> float:
        """The steps of every round, including those that bracket the shares."""
        brackets = _BRACKET_STEPS * np.sqrt(self._n / np.maximum(self.survey.sizes, 1)).sum()
        return float(
            self._steps().sum() + brackets * (self._over_all_rows and len(self.survey.sizes) > 1)
        )
