"""The "circuit" backend: default.qubit, with the arithmetic compiled away.

1. The gates of Algorithms 4 and 6 run on every index, in the bit simulator. That gives U as a
   permutation and B_j as a table, and frees their hundreds of work wires.
2. Algorithm 5 runs on default.qubit with that U, and gives the state Ũ_j|0⟩.
3. Each round runs on default.qubit. B_j†·Turn·B_j is one diagonal, and Ũ_j·Reflect·Ũ_j† is one
   reflection about that state.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pennylane as qml
from pennylane.operation import Operator

from quantum.circuits.amplification import cluster_superposition
from quantum.circuits.assignment import cluster_assignment, displacement, layout
from quantum.circuits.bits import BitSimulator
from quantum.circuits.block import Block, divide, split
from quantum.circuits.device import GATE_OVERHEAD, DeviceOracle, final_state, measure
from quantum.circuits.estimation import phase_estimation
from quantum.circuits.kernels import Amplitudes, diagonal, exchange, reflection
from quantum.encoding import Encoding
from quantum.estimator import GRID_BITS, directions, turns
from quantum.limits import check_work
from quantum.resources import Resources, address_bits
from quantum.schedule import Schedule
from reference.data.arrays import Floats, Ints

_FLIP_WORK = 200  # a gate of the bit simulator, in amplitude updates


@dataclass
class CompiledOracle(DeviceOracle):
    """`state` has an amplitude for each index, and `values` a row."""

    state: Amplitudes
    values: Floats
    rng: np.random.Generator

    def __post_init__(self) -> None:
        sizes = GRID_BITS * self.values.shape[1], address_bits(len(self.state))
        self.grid, self.index = split(range(sum(sizes)), *sizes)

    def sample(self, shots: int) -> Floats:
        prepare = qml.StatePrep(self.state, self.index)
        return self.values[measure([prepare], [self.index], shots, self.rng)[:, 0]]

    def round(self, guess: Floats, scale: float, steps: int) -> list[Operator]:
        entries = turns(directions(len(guess)), self.values - guess, scale)
        step = [
            diagonal("B†·Turn·B", entries, [*self.grid, *self.index]),
            reflection("Ũ·Reflect·Ũ†", self.state, self.index),
        ]
        return [qml.StatePrep(self.state, self.index), *phase_estimation(self.grid, step, steps)]

    def work(self, steps: int) -> float:
        return float(2 * steps * (2 ** len(self.grid) * len(self.state) + GATE_OVERHEAD))


class CompiledBackend:
    """Costs are those of the circuits that were compiled, in the paper's layout."""

    def __init__(self, encoding: Encoding, rng: np.random.Generator) -> None:
        self._encoding, self._rng = encoding, rng
        s = encoding.shape
        self._amplitudes = 2 ** (s.index_wires + s.label_wires + 1)
        flips = s.cluster_assignment().gates + (s.k + 1) * s.n * s.row_wires
        self._check_work(s.k * 8 * math.isqrt(s.k), flips)  # as if the clusters were balanced
        self._wires = w = layout(s)
        simulator = self._every_index()
        simulator.run([cluster_assignment(w.index, w.label, w.work, encoding=encoding)])
        self._labels = simulator.read(w.label)
        states = np.arange(2 ** (len(w.index) + len(w.label)))
        partner = states ^ self._labels[states >> len(w.label)]
        self._assignment = exchange("U", partner, [*w.index, *w.label])
        self._compiled: dict[tuple[int, Schedule], tuple[Amplitudes, Floats]] = {}

    def labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        prepare = self._prepare(cluster, schedule)
        return measure([prepare], [self._wires.label], shots, self._rng)[:, 0]

    def oracle(self, cluster: int, schedule: Schedule, columns: range) -> CompiledOracle:
        if (cluster, schedule) not in self._compiled:
            self._compiled[cluster, schedule] = self._state(cluster, schedule), self._table(cluster)
        state, values = self._compiled[cluster, schedule]
        return CompiledOracle(state, values[:, columns], self._rng)

    def costs(self, cluster: int, schedule: Schedule) -> tuple[Resources, Resources]:
        shape = self._encoding.shape
        return shape.cluster_superposition(schedule.rounds), shape.displacement()

    def _check_work(self, rounds: int, flips: int = 0) -> None:
        gates = rounds * (self._encoding.shape.uniform_superposition().gates + 4)
        work = _FLIP_WORK * flips + gates * (self._amplitudes + GATE_OVERHEAD)
        check_work("circuit", work, "use the emulator backend, or fewer centres or rows")

    def _every_index(self) -> BitSimulator:
        indices = np.arange(2 ** len(self._wires.index))
        simulator = BitSimulator(len(indices))
        simulator.write(self._wires.index, indices)
        return simulator

    def _prepare(self, cluster: int, schedule: Schedule) -> Block:
        self._check_work(schedule.rounds)
        w = self._wires
        return cluster_superposition(
            w.index,
            w.label,
            w.work[:1],
            encoding=self._encoding,
            cluster=cluster,
            schedule=schedule,
            assignment=lambda *_, **__: self._assignment,
        )

    def _state(self, cluster: int, schedule: Schedule) -> Amplitudes:
        """One more U clears the label, which the index determines, and leaves the index alone."""
        amplitudes = final_state([self._prepare(cluster, schedule), self._assignment])
        state: Amplitudes = amplitudes.reshape(len(self._labels), -1)[:, 0]
        return state / np.linalg.norm(state)

    def _table(self, cluster: int) -> Floats:
        w, encoding = self._wires, self._encoding
        simulator = self._every_index()
        simulator.write(w.label, self._labels)
        simulator.run(
            [displacement(w.index, w.label, w.value, w.work, encoding=encoding, cluster=cluster)]
        )
        columns = [simulator.read(x, signed=True) for x in divide(w.value, encoding.shape.d)]
        return np.stack(columns, axis=1).astype(np.float64)
