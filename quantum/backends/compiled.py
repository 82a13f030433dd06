"""The "circuit" backend: default.qubit, with the arithmetic compiled away.

1. The gates of Algorithms 4 and 6 run on every index, in the bit simulator. That gives U as a
   permutation and B_j as a table, and frees their hundreds of work wires.
2. Algorithm 5 runs on default.qubit with that U, and gives the state Ũ_j|0⟩.
3. Each round runs on default.qubit. B_j†·Turn·B_j is one diagonal, and Ũ_j·Reflect·Ũ_j† is one
   reflection about that state.

The direct and joint methods have no step 2: their state is the uniform superposition.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pennylane as qml
from pennylane.operation import Operator

from quantum.backends.device import DeviceOracle, final_state, measure
from quantum.circuits.amplification import cluster_superposition
from quantum.circuits.assignment import cluster_assignment, displacement, layout
from quantum.circuits.bits import BitSimulator
from quantum.circuits.direct import DirectParts
from quantum.circuits.estimation import HALF_A_POINT, phase_estimation
from quantum.circuits.kernels import Amplitudes, diagonal, exchange, reflection
from quantum.circuits.memory import uniform_superposition
from quantum.circuits.subcircuit import Register, Subcircuit, divide, split
from quantum.encoding import Encoding
from quantum.estimators import clipped
from quantum.estimators.grid import GRID, GRID_BITS, Grid, directions, turns
from quantum.estimators.oracle import ClippedShot
from quantum.resources import Parts, address_bits
from quantum.schedule import Schedule
from reference.data.arrays import Floats, Ints


@dataclass
class CompiledOracle(DeviceOracle):
    """`state` has an amplitude for each index, and `values` a row.

    For the direct and joint methods, `blocks` gives the place of each index's cluster in the group,
    or −1 if it is not there.
    """

    state: Amplitudes
    values: Floats
    rng: np.random.Generator
    blocks: Ints | int = 0

    def __post_init__(self) -> None:
        self.inside = np.broadcast_to(self.blocks, len(self.state)) >= 0
        self.grid, self.index = self._registers(GRID_BITS * self.values.shape[1])

    def sample(self, shots: int) -> Floats:
        prepare = qml.StatePrep(self.state, self.index)
        seen = measure([prepare], [self.index], shots, self.rng)[:, 0]
        return self.values[seen[self.inside[seen]]]

    def round(self, guess: Floats, scale: float, steps: int) -> list[Operator]:
        entries = turns(directions(len(guess)), (self.values - guess) * self.inside[:, None], scale)
        return self._walk(entries, Grid(len(guess)), steps, HALF_A_POINT)

    def herald_law(self, guess: float, radius: float, steps: int) -> Floats:
        return self._accepted(self.round(np.array([guess]), GRID / (steps * radius), steps))

    def clipped_law(self, shot: ClippedShot) -> Floats:
        entries = clipped.turns(shot, self.values, self.blocks)
        return self._accepted(self._walk(entries, clipped.grid_for(shot.guess.size), shot.steps, 0))

    def _registers(self, grid_wires: int) -> list[Register]:
        sizes = grid_wires, address_bits(len(self.state))
        return split(range(sum(sizes)), *sizes)

    def _walk(self, entries: Amplitudes, size: Grid, steps: int, shift: float) -> list[Operator]:
        grid, index = self._registers(size.wires)
        step = [
            diagonal("B†·Turn·B", entries, [*grid, *index]),
            reflection("Ũ·Reflect·Ũ†", self.state, index),
        ]
        axes = divide(grid, size.axes)
        return [qml.StatePrep(self.state, index), *phase_estimation(axes, step, steps, shift)]

    def _accepted(self, walk: list[Operator]) -> Floats:
        """To undo the preparation and read 0 is to take the overlap with the prepared state."""
        final = final_state(walk).reshape(-1, len(self.state))
        return np.asarray(np.abs(final @ self.state.conj()) ** 2)


class CompiledBackend:
    """Costs are those of the circuits that were compiled, in the paper's layout."""

    def __init__(self, encoding: Encoding, rng: np.random.Generator) -> None:
        self._encoding, self._rng, self._wires = encoding, rng, layout(encoding.shape)
        self._compiled: dict[tuple[int, Schedule], tuple[Amplitudes, Floats]] = {}
        self._rows: dict[int | None, tuple[Ints, Floats]] = {}

    def labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        prepare = self._prepare(cluster, schedule)
        return measure([prepare], [self._wires.label], shots, self._rng)[:, 0]

    def oracle(self, cluster: int, schedule: Schedule, columns: range) -> CompiledOracle:
        if (cluster, schedule) not in self._compiled:
            self._compiled[cluster, schedule] = self._state(cluster, schedule), self._table(cluster)
        state, values = self._compiled[cluster, schedule]
        return CompiledOracle(state, values[:, columns], self._rng)

    def direct_oracle(self, cluster: int, column: int | None) -> CompiledOracle:
        members, rows = self._labelled_rows(cluster)
        if column is None:
            return CompiledOracle(self._uniform, members[:, None].astype(np.float64), self._rng)
        return CompiledOracle(self._uniform, rows[:, [column]], self._rng, members - 1)

    def joint_oracle(self, clusters: list[int]) -> CompiledOracle:
        labels, rows = self._labelled_rows(None)
        return CompiledOracle(self._uniform, rows, self._rng, clipped.blocks_of(labels, clusters))

    def costs(self, cluster: int, schedule: Schedule) -> Parts:
        return self._encoding.shape.amplified_parts(schedule.rounds)

    def direct_costs(self, cluster: int | None) -> Parts:
        return self._encoding.shape.direct_parts(joint=cluster is None)

    @cached_property
    def _uniform(self) -> Amplitudes:
        return final_state([uniform_superposition(self._wires.index, n=self._encoding.shape.n)])

    @cached_property
    def _labels(self) -> Ints:
        w, simulator = self._wires, self._every_index()
        simulator.run([cluster_assignment(w.index, w.label, w.work, encoding=self._encoding)])
        return simulator.read(w.label)

    @cached_property
    def _assignment(self) -> Operator:
        w = self._wires
        states = np.arange(2 ** (len(w.index) + len(w.label)))
        return exchange("U", states ^ self._labels[states >> len(w.label)], [*w.index, *w.label])

    def _labelled_rows(self, cluster: int | None) -> tuple[Ints, Floats]:
        """For each index: whether it is in the cluster, or with None its label, and its row."""
        if cluster not in self._rows:
            w, simulator = self._wires, self._every_index()
            label = w.label if cluster is None else w.label[:1]
            parts = DirectParts.of(w.index, label, w.work, self._encoding, cluster, narrow=False)
            simulator.run([*parts.load, parts.variable])
            rows = np.stack([simulator.read(x) for x in parts.coordinates], axis=1)
            self._rows = {cluster: (simulator.read(label), rows.astype(np.float64))}
        return self._rows[cluster]

    def _every_index(self) -> BitSimulator:
        indices = np.arange(2 ** len(self._wires.index))
        simulator = BitSimulator(len(indices))
        simulator.write(self._wires.index, indices)
        return simulator

    def _prepare(self, cluster: int, schedule: Schedule) -> Subcircuit:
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
        """The index register of Ũ_j|0⟩. The index determines the label, so one more U clears it."""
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
