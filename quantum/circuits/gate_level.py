"""The "gates" backend: every gate of every circuit runs on default.qubit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from pennylane.operation import Operator

from quantum.circuits.amplification import cluster_superposition
from quantum.circuits.block import Block, Register, divide, split
from quantum.circuits.device import GATE_OVERHEAD, DeviceOracle, measure
from quantum.circuits.estimation import mean_estimation
from quantum.circuits.inspection import count
from quantum.circuits.narrow import narrow_assignment, narrow_displacement
from quantum.encoding import Encoding
from quantum.estimator import GRID_BITS, twos_complement
from quantum.limits import check_wires
from quantum.resources import Resources
from quantum.schedule import Schedule
from reference.data.arrays import Floats, Ints


@dataclass
class GateOracle(DeviceOracle):
    prepare: Block
    variable: Block
    coordinates: list[Register]
    grid: Register
    rng: np.random.Generator

    def sample(self, shots: int) -> Floats:
        values = measure([self.prepare, self.variable], self.coordinates, shots, self.rng)
        return twos_complement(values, len(self.coordinates[0])).astype(np.float64)

    def round(self, guess: Floats, scale: float, steps: int) -> list[Operator]:
        value = [wire for coordinate in self.coordinates for wire in coordinate]
        return [
            mean_estimation(
                self.prepare, self.variable, value, self.grid, guess=guess, scale=scale, steps=steps
            )
        ]

    def work(self, steps: int) -> float:
        sample = count([self.prepare, self.variable])
        amplitudes = 2 ** (sample.wires + len(self.grid))
        return float((1 + 2 * steps) * sample.gates * 2 * (amplitudes + GATE_OVERHEAD))


class GateBackend:
    """Uses the narrow blocks, and reports their costs. Ũ_j borrows the value register."""

    def __init__(self, encoding: Encoding, width: int, rng: np.random.Generator) -> None:
        s = encoding.shape
        work = max(s.narrow_work_wires, s.value_wires + s.row_wires)
        sizes = s.index_wires, s.label_wires, work, GRID_BITS * width
        check_wires("gates", sum(sizes), "use the circuit or emulator backend, or a larger epsilon")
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

    def costs(self, cluster: int, schedule: Schedule) -> tuple[Resources, Resources]:
        return count(self._prepare(cluster, schedule)), count(self._variable(cluster))

    def _prepare(self, cluster: int, schedule: Schedule) -> Block:
        return cluster_superposition(
            self._index,
            self._label,
            self._work,
            encoding=self._encoding,
            cluster=cluster,
            schedule=schedule,
            assignment=narrow_assignment,
        )

    def _variable(self, cluster: int) -> Block:
        registers = self._index, self._label, self._value, self._rest
        return narrow_displacement(*registers, encoding=self._encoding, cluster=cluster)
