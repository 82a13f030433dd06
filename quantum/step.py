"""Algorithm 3: one iteration of quantum k-means, from measurements alone."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaincinv

from quantum.budget import ROUNDING_SHARE, Budget, as_phi, least_fraction
from quantum.emulator import Emulator
from quantum.encoding import Encoding, encode
from quantum.estimator import (
    GRID_BITS,
    Meter,
    Oracle,
    Plan,
    count_calls,
    estimate_mean,
    measure_spread,
)
from quantum.limits import MAX_COMPILED_ROWS, MAX_WIRES, check_wires, check_work
from quantum.resources import Resources, address_bits, estimation_resources
from quantum.schedule import UNAMPLIFIED, Schedule
from reference.data.arrays import (
    Floats,
    Ints,
    Seed,
    as_centers,
    as_count,
    as_points,
    check_accuracy,
)

BACKENDS = ("gates", "circuit", "emulator")


@dataclass(frozen=True, eq=False, kw_only=True)
class QuantumStep:
    """`oracle_calls` counts the uses of Ũ_j or its inverse, over every shot of every circuit.

    `resources` sums those shots. A cluster that was measured to be `empty` keeps its centre.
    """

    centers: Floats
    empty: NDArray[np.bool_]
    oracle_calls: int
    resources: Resources
    encoding: Encoding

    @property
    def qram_queries(self) -> int:
        return self.resources.qram_queries

    @property
    def rounding_error(self) -> float:
        return self.encoding.error


class SimulatedOracle(Oracle, Protocol):
    def work(self, steps: int) -> float:
        """About how many amplitude updates a round takes to simulate."""


class Backend(Protocol):
    """All that the algorithm learns of the data comes through `labels` and the oracles."""

    def labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        """Apply Ũ_j, and measure the label."""

    def oracle(self, cluster: int, schedule: Schedule, columns: range) -> SimulatedOracle:
        """Ũ_j and B_j, for these coordinates of X_j."""

    def costs(self, cluster: int, schedule: Schedule) -> tuple[Resources, Resources]:
        """The costs of Ũ_j and B_j."""


def quantum_step(
    data: Any,
    centers: ArrayLike,
    epsilon: float,
    delta: float,
    *,
    rng: Seed = None,
    backend: str = "circuit",
    phi: ArrayLike | None = None,
    k_c: float | None = None,
    block: int | None = None,
) -> QuantumStep:
    """Centres that are all within ε of Lloyd's, with probability at least 1 − δ.

    `backend` is "gates" (every gate on default.qubit), "circuit" (default.qubit, with Ũ_j and B_j
    compiled from their gates) or "emulator" (the same output law, in NumPy).
    `phi` bounds each φ_j, and `k_c` bounds k_C. Either is measured if it is not given.
    `block` estimates that many coordinates at a time: fewer wires, for more queries.
    """
    # A table on disk is refused by its shape, before it is read.
    table = data if len(getattr(data, "shape", ())) == 2 else as_points(data, "data")
    n, d = table.shape
    check_accuracy(epsilon, delta)
    width = d if block is None else min(d, as_count(block, "block"))
    _check_size(backend, n, width)
    points, centers = as_points(table, "data"), as_centers(centers, d)
    largest = max(np.abs(points).max(), np.abs(centers).max())
    if epsilon < 128 * math.sqrt(d) * np.spacing(largest):
        raise ValueError(f"epsilon = {epsilon} is too fine for float64 beside {largest:.3g}")

    encoding = encode(points, centers, ROUNDING_SHARE * epsilon)
    shape, unit = encoding.shape, encoding.unit
    budget = Budget(
        shape=shape,
        epsilon=min(epsilon / unit, 16 * encoding.diameter),
        delta=delta,
        diameter=encoding.diameter,
        rounding=encoding.error / unit,
    )
    bounds = None if phi is None else as_phi(phi, shape.k) / unit / unit
    known = None if k_c is None or k_c == math.inf else least_fraction(k_c, shape)
    run = _Run(_open(backend, encoding, width, np.random.default_rng(rng)), budget)
    fractions = run.census() if known is None else np.full(shape.k, known)
    faster = "" if backend == "emulator" else ", the emulator backend"
    tasks, work = [], 0.0
    for j, first in itertools.product(np.flatnonzero(fractions).tolist(), range(0, d, width)):
        tasks.append(run.prepare(j, fractions[j], range(first, min(first + width, d)), bounds))
        work += tasks[-1].work
        check_work(backend, work, f"use a larger epsilon{faster}, or a smaller block")
    codes = encoding.centers.astype(np.float64)
    for task in tasks:
        codes[task.cluster, task.columns] += run.estimate(task)
    empty = fractions == 0
    return QuantumStep(
        centers=np.where(empty[:, None], centers, encoding.decode(codes)),
        empty=empty,
        oracle_calls=run.calls,
        resources=run.resources,
        encoding=encoding,
    )


@dataclass(frozen=True)
class _Task:
    """Some coordinates of one cluster's mean, planned but not yet estimated."""

    cluster: int
    columns: range
    schedule: Schedule
    meter: Meter
    plan: Plan
    work: float


@dataclass
class _Run:
    """The measurements of one step, and their running cost."""

    backend: Backend
    budget: Budget
    calls: int = 0
    resources: Resources = field(default_factory=Resources)

    def census(self) -> Floats:
        """A lower bound on each cluster's share of the points; 0 if it is empty."""
        shape = self.budget.shape
        if shape.k == 1:
            return np.ones(1)
        chance = self.budget.chance(1 / 8, shape.d)
        shots = math.ceil(-32 * shape.k * math.log(chance))
        seen = np.bincount(self._labels(0, UNAMPLIFIED, shots), minlength=shape.k)
        clopper_pearson = np.nan_to_num(betaincinv(seen, shots - seen + 1, chance))
        fractions: Floats = np.maximum(clopper_pearson, 1 / shape.n)
        # Amplification finds even a single point, in O(√n) rounds.
        search = Schedule.reaching(chance, 1 / shape.n)
        for j in np.flatnonzero(seen == 0).tolist():
            if self._labels(j, search, 1)[0] != j:
                fractions[j] = 0
        return fractions

    def prepare(self, cluster: int, fraction: float, columns: range, phi: Floats | None) -> _Task:
        budget = self.budget
        schedule = budget.schedule(fraction)
        oracle = self.backend.oracle(cluster, schedule, columns)
        meter = Meter(oracle)
        if phi is None:
            spread = measure_spread(
                meter,
                diameter=budget.diameter,
                rarest=(1 - budget.infidelity) / budget.shape.n,
                epsilon=budget.accuracy(len(columns)),
                delta=budget.chance(1 / 4, len(columns)),
            )
        else:
            spread = budget.spread_from(phi[cluster], fraction)
        plan = budget.plan(spread, len(columns))
        work = sum(oracle.work(steps) for steps, _ in plan.rounds)
        return _Task(cluster, columns, schedule, meter, plan, work)

    def estimate(self, task: _Task) -> Floats:
        mean = estimate_mean(task.meter, task.plan)
        costs = self.backend.costs(task.cluster, task.schedule)
        self.calls += count_calls(task.meter.shots)
        self.resources += estimation_resources(*costs, len(task.columns), task.meter.shots)
        return mean

    def _labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        labels = self.backend.labels(cluster, schedule, shots)
        self.calls += shots
        self.resources += shots * self.backend.costs(cluster, schedule)[0]
        return labels


def _check_size(backend: str, n: int, width: int) -> None:
    if backend not in BACKENDS:
        raise ValueError(f"backend must be one of {', '.join(BACKENDS)}, not {backend!r}")
    index = address_bits(n)
    wires = index + GRID_BITS * width
    fitting = (MAX_WIRES[backend] - index) // GRID_BITS
    options = [f"set block to {min(fitting, 2)}"] if fitting > 0 else []
    if backend != "emulator" and wires <= MAX_WIRES["emulator"]:
        options.append("use the emulator backend")
    elif backend != "emulator" and options:
        options[0] += " (quickest with the emulator backend)"
    options += ["use fewer rows or columns", "or count the cost with quantum.step_resources"]
    if backend != "gates":  # its count depends on the encoding too
        check_wires(backend, wires, ", ".join(options))
    if backend != "emulator" and n > MAX_COMPILED_ROWS:
        raise ValueError(
            f"a QRAM of {n:,} rows ({index} address wires) is over the limit of "
            f"{MAX_COMPILED_ROWS:,}: use the emulator backend, or fewer rows"
        )


def _open(name: str, encoding: Encoding, width: int, rng: np.random.Generator) -> Backend:
    if name == "emulator":
        return Emulator(encoding, rng)
    # PennyLane takes seconds to import, and the emulator does without it.
    from quantum.circuits.compiled import CompiledBackend
    from quantum.circuits.gate_level import GateBackend

    return GateBackend(encoding, width, rng) if name == "gates" else CompiledBackend(encoding, rng)
