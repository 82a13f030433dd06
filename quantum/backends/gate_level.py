"""The "gates" backend: every gate of every circuit runs on default.qubit."""

from __future__ import annotations

from dataclasses import dataclass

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
from quantum.inspection import count
from quantum.resources import Parts
from quantum.schedule import Schedule
from reference.data.arrays import Floats, Ints


@dataclass
class GateOracle(DeviceOracle):
    prepare: Subcircuit
    variable: Subcircuit
    coordinates: list[Register]
    grid: Register
    rng: np.random.Generator
    member: Register = ()

    def sample(self, shots: int) -> Floats:
        registers, width = [(*self.member, *x) for x in self.coordinates], len(self.coordinates[0])
        read = measure([self.prepare, self.variable], registers, shots, self.rng)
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
        parts = self.prepare, self.variable, self.coordinates[0], self.grid, self.member
        shot = heralded_shot(*parts, guess=guess, radius=radius, steps=steps)
        return accepted(shot, self.grid, self.prepare.wires)


class GateBackend:
    """Runs the narrow circuits and reports their costs. Ũ_j uses the value wires as scratch."""

    def __init__(self, encoding: Encoding, width: int, rng: np.random.Generator) -> None:
        s = encoding.shape
        work = max(s.narrow_work_wires, s.value_wires + s.row_wires)
        sizes = s.index_wires, s.label_wires, work, GRID_BITS * width
        self._index, self._label, self._work, self._grid = split(range(sum(sizes)), *sizes)
        self._value, self._rest = split(self._work, s.value_wires, work - s.value_wires)
        self._encoding, self._rng = encoding, rng

    def labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        return measure([self._prepare(cluster, schedule)], [self._label], shots, self._rng)[:, 0]

    def oracle(self, cluster: int, schedule: Schedule, columns: range) -> GateOracle:
        coordinates = divide(self._value, self._encoding.shape.d)
        return GateOracle(
            self._prepare(cluster, schedule),
            self._variable(cluster),
            [coordinates[a] for a in columns],
            self._grid[: GRID_BITS * len(columns)],
            self._rng,
        )

    def direct_oracle(self, cluster: int, column: int | None) -> GateOracle:
        member, parts = self._label[:1], self._direct(cluster)
        value, mask = parts.read(member, column)
        return GateOracle(
            parts.prepare, parts.variable, [value], self._grid[:GRID_BITS], self._rng, mask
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
