"""The "gates" backend: every gate of every circuit runs on default.qubit, or on a given device."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from pennylane.operation import Operator

from quantum.backends.device import DeviceOracle, accepted, measure
from quantum.circuits.amplification import cluster_superposition
from quantum.circuits.direct import DirectParts
from quantum.circuits.estimation import heralded_shot, mean_estimation
from quantum.circuits.narrow import narrow_assignment, narrow_displacement
from quantum.circuits.subcircuit import Register, Subcircuit, divide, split
from quantum.encoding import Encoding
from quantum.estimators.grid import GRID_BITS, twos_complement
from quantum.execution import open_device
from quantum.inspection import count
from quantum.resources import Parts
from quantum.schedule import Schedule
from reference.data.arrays import Floats, Ints

# Without noise, this many attempts at one shot are all rejected with probability below 10⁻²¹.
MOST_ATTEMPTS = 24


@dataclass
class GateOracle(DeviceOracle):
    prepare: Subcircuit
    variable: Subcircuit
    coordinates: list[Register]
    grid: Register
    rng: np.random.Generator
    member: Register = ()
    device: Any = None

    def sample(self, shots: int) -> Floats:
        registers, width = [(*self.member, *x) for x in self.coordinates], len(self.coordinates[0])
        read = measure([self.prepare, self.variable], registers, shots, self.rng, self.device)
        values = read[read[:, 0] >> width == len(self.member)] % 2**width
        return twos_complement(values, width).astype(np.float64)

    def round(self, guess: Floats, scale: float, steps: int) -> list[Operator]:
        value = [wire for coordinate in self.coordinates for wire in coordinate]
        return [
            mean_estimation(
                self.prepare, self.variable, value, self.grid, guess=guess, scale=scale, steps=steps
            )
        ]

    def herald_law(self, guess: float, radius: float, steps: int) -> Floats:
        return accepted(self._shot(guess, radius, steps), self.grid, self.prepare.wires)

    def heralded(
        self, guess: float, radius: float, steps: int, shots: int
    ) -> tuple[list[int], int]:
        """A given device need not know probabilities, so it takes every attempt itself."""
        if self.device is None:
            return super().heralded(guess, radius, steps, shots)
        shot, wires = self._shot(guess, radius, steps), [*self.grid, *self.prepare.wires]
        bins: list[int] = []
        attempts = 0
        for _ in range(MOST_ATTEMPTS):
            read = measure([shot], [wires], shots - len(bins), self.rng, self.device)[:, 0]
            grid, herald = np.divmod(read, 2 ** len(self.prepare.wires))
            bins += twos_complement(grid[herald == 0], GRID_BITS).tolist()
            attempts += len(read)
            if len(bins) == shots:
                return bins, attempts
        raise ValueError(
            f"only {len(bins)} of {attempts} attempts were accepted, where 86% should be: "
            "the device is too noisy, or phi or k_c is too small"
        )

    def _shot(self, guess: float, radius: float, steps: int) -> Operator:
        parts = self.prepare, self.variable, self.coordinates[0], self.grid, self.member
        return heralded_shot(*parts, guess=guess, radius=radius, steps=steps)


class GateBackend:
    """Runs the narrow circuits and reports their costs. Ũ_j uses the value wires as scratch."""

    def __init__(
        self, encoding: Encoding, width: int, rng: np.random.Generator, device: Any = None
    ) -> None:
        s = encoding.shape
        work = max(s.narrow_work_wires, s.value_wires + s.row_wires)
        sizes = s.index_wires, s.label_wires, work, GRID_BITS * width
        self._index, self._label, self._work, self._grid = split(range(sum(sizes)), *sizes)
        self._value, self._rest = split(self._work, s.value_wires, work - s.value_wires)
        self._encoding, self._rng = encoding, rng
        self._device = None if device is None else open_device(device, sum(sizes), rng)

    def labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        prepare = self._prepare(cluster, schedule)
        return measure([prepare], [self._label], shots, self._rng, self._device)[:, 0]

    def oracle(self, cluster: int, schedule: Schedule, columns: range) -> GateOracle:
        coordinates = divide(self._value, self._encoding.shape.d)
        return GateOracle(
            self._prepare(cluster, schedule),
            self._variable(cluster),
            [coordinates[a] for a in columns],
            self._grid[: GRID_BITS * len(columns)],
            self._rng,
            device=self._device,
        )

    def direct_oracle(self, cluster: int, column: int | None) -> GateOracle:
        member, parts = self._label[:1], self._direct(cluster)
        value, mask = parts.read(member, column)
        grid = self._grid[:GRID_BITS]
        return GateOracle(
            parts.prepare, parts.variable, [value], grid, self._rng, mask, self._device
        )

    def costs(self, cluster: int, schedule: Schedule) -> Parts:
        return Parts(count(self._prepare(cluster, schedule)), count(self._variable(cluster)))

    def direct_costs(self, cluster: int) -> Parts:
        parts = self._direct(cluster)
        return Parts(count(parts.prepare), count(parts.variable))

    def _direct(self, cluster: int) -> DirectParts:
        registers = self._index, self._label[:1], self._work
        return DirectParts.of(*registers, self._encoding, cluster, narrow=True)

    def _prepare(self, cluster: int, schedule: Schedule) -> Subcircuit:
        return cluster_superposition(
            self._index,
            self._label,
            self._work,
            encoding=self._encoding,
            cluster=cluster,
            schedule=schedule,
            assignment=narrow_assignment,
        )

    def _variable(self, cluster: int) -> Subcircuit:
        registers = self._index, self._label, self._value, self._rest
        return narrow_displacement(*registers, encoding=self._encoding, cluster=cluster)
