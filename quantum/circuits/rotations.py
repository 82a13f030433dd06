"""Algorithms 4 to 6 with rotation angles in place of bit arithmetic, so that they have gradients.

Each is one box, which decomposes into standard gates. default.qubit applies a box's `action`
instead, which is the same unitary in a few array operations.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pennylane as qml
from pennylane.operation import Operation, Operator
from pennylane.queuing import QueuingManager

from quantum.circuits.kernels import Kernel, applied_whole
from quantum.circuits.memory import uniform_superposition
from quantum.circuits.subcircuit import Register, undo


class _Memo(dict[Any, Any]):
    """Its keys hold ids, so a deep copy or a pickle of it starts empty."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _Memo, ()


@applied_whole
class Box(Operation):  # type: ignore[misc]
    """A subclass gives the `title`, the `gates`, and their `action` on rows of amplitudes."""

    grad_method = None  # The shift rule differentiates the gates.
    matrix = Kernel.matrix

    def __init__(self, *angles: Any, wires: Register, **settings: Any) -> None:
        self._hyperparameters, self._memo = settings, _Memo()
        super().__init__(*angles, wires=wires)

    def once(self, compute: Callable[[], Any]) -> Any:
        """The walk repeats copies of one box, and those with the same angles share this result."""
        key = compute.__name__, self.wires, *map(id, self.data)
        if key not in self._memo:
            with QueuingManager.stop_recording():
                self._memo[key] = compute(), self.data  # Holding the angles stops reuse of an id.
        return self._memo[key][0]

    def decomposition(self) -> list[Operator]:
        gates = self.once(self.gates)
        return [qml.apply(gate) for gate in gates] if QueuingManager.recording() else list(gates)

    def label(self, decimals: Any = None, base_label: str | None = None, cache: Any = None) -> str:
        return str(base_label or self.title)


class Assign(Box):
    """Algorithm 4. Each label wire takes an RY, whose angle depends on all the wires above it."""

    title = "Algorithm 4"

    def gates(self) -> list[Operator]:
        levels = enumerate(self.data, len(self.wires) - len(self.data))
        return [g for i, each in levels for g in _multiplexed(qml.RY, each, self.wires[: i + 1])]

    def action(self, rows: Any) -> Any:
        for angles in self.data:
            half = _like(angles, rows)[:, None] / 2
            cos, sin = qml.math.cos(half), qml.math.sin(half)
            pairs = qml.math.reshape(rows, (len(rows), len(angles), 2, -1))
            zero, one = pairs[:, :, 0], pairs[:, :, 1]
            turned = qml.math.stack([zero * cos - one * sin, zero * sin + one * cos], axis=2)
            rows = qml.math.reshape(turned, (len(rows), -1))
        return rows


class Amplify(Box):
    """Line 3 of Algorithm 5, V_j. It takes `Assign`'s angles, n, the cluster and a schedule."""

    title = "Algorithm 5"

    def start(self) -> list[Operator]:
        """Lines 1 and 2: the uniform superposition over the rows, and their labels."""
        uniform = uniform_superposition(self.wires[: -len(self.data)], n=self.hyperparameters["n"])
        return [uniform, Assign(*self.data, wires=self.wires)]

    def start_state(self) -> Any:
        n, labels = self.hyperparameters["n"], 2 ** len(self.data)
        state = np.zeros((1, 2 ** len(self.wires)))
        state[0, : n * labels : labels] = n**-0.5
        return Assign(*self.data, wires=self.wires).action(_like(state, self.data[0]))

    def gates(self) -> list[Operator]:
        start = [gate for part in self.start() for gate in part.decomposition()]
        back, label = undo(start), self.wires[-len(self.data) :]
        gates: list[Operator] = []
        for on_cluster, on_start in self.hyperparameters["schedule"].phases():
            gates += [Phase(wires=label, angle=on_cluster, state=self.hyperparameters["cluster"])]
            gates += [*back, Phase(wires=self.wires, angle=on_start, state=0), *start]
        return gates

    def action(self, rows: Any) -> Any:
        start, labels = _like(self.once(self.start_state), rows), 2 ** len(self.data)
        for on_cluster, on_start in self.hyperparameters["schedule"].phases():
            phases = _phases(labels, on_cluster, self.hyperparameters["cluster"])
            rows = rows * _like(np.tile(phases, 2 ** len(self.wires) // labels), rows)
            rows = _phase_along(start, on_start, rows)
        return rows


class Reflect(Amplify):
    """The reflection about Ũ_j|0⟩, up to a global phase."""

    title = "Reflect"

    def gates(self) -> list[Operator]:
        prepare = [gate for part in self.start() for gate in part.decomposition()] + super().gates()
        return [*undo(prepare), Phase(wires=self.wires, angle=math.pi, state=0), *prepare]

    def prepared_state(self) -> Any:
        return super().action(self.once(self.start_state) + 0j)

    def action(self, rows: Any) -> Any:
        return _phase_along(_like(self.once(self.prepared_state), rows), math.pi, rows)


class Turn(Box):
    """Algorithm 6. The last wire takes an RZ, whose angle depends on the row and its label."""

    title = "Algorithm 6"

    def gates(self) -> list[Operator]:
        return _multiplexed(qml.RZ, self.data[0], self.wires)

    def diagonal(self) -> Any:
        signs = _like(np.array([-0.5j, 0.5j]), self.data[0])
        return qml.math.reshape(qml.math.exp(self.data[0][:, None] * signs), (-1,))

    def action(self, rows: Any) -> Any:
        return rows * _like(self.once(self.diagonal), rows)


class Phase(Box):
    """Multiplies the basis state `state` by exp(i·`angle`), up to a global phase.

    PennyLane's own phase gates decompose with a GlobalPhase, which OpenQASM 2 cannot express.
    """

    title = "Phase"

    def gates(self) -> list[Operator]:
        angle, state, gates = self.hyperparameters["angle"], self.hyperparameters["state"], []
        for size in range(len(self.wires), 0, -1):
            angles = np.zeros(2 ** (size - 1))
            angles[state // 2] = angle if state % 2 else -angle
            gates += _multiplexed(qml.RZ, angles, self.wires[:size])
            angle, state = angle / 2, state // 2
        return gates

    def action(self, rows: Any) -> Any:
        return rows * _like(_phases(2 ** len(self.wires), **self.hyperparameters), rows)

    def adjoint(self) -> Phase:
        angle, state = self.hyperparameters["angle"], self.hyperparameters["state"]
        return Phase(wires=self.wires, angle=-angle, state=state)


def _multiplexed(rotation: type[Operation], angles: Any, wires: Register) -> list[Operator]:
    """The gates of `qml.SelectPauliRot` on the last wire. A CNOT reverses RY as it does RZ."""
    gates = qml.SelectPauliRot(angles, wires[:-1], wires[-1], "Z").decomposition()
    return [rotation(*g.data, g.wires) if isinstance(g, qml.RZ) else g for g in gates]


def _phases(size: int, angle: float, state: int) -> Any:
    """The diagonal of `Phase`. Its gates have determinant 1, which fixes the global phase."""
    return np.exp(1j * angle * ((np.arange(size) == state) - 1 / size))


def _phase_along(state: Any, angle: float, rows: Any) -> Any:
    """Multiplies each row's part along `state` by exp(i·angle), with `Phase`'s global phase."""
    overlaps = qml.math.sum(rows * qml.math.conj(state), axis=1, keepdims=True)
    turned = rows + (cmath.exp(1j * angle) - 1) * overlaps * state
    return turned * cmath.exp(-1j * angle / state.shape[1])


def _like(values: Any, other: Any) -> Any:
    """Torch alone does not mix with NumPy's arrays."""
    uses_torch = qml.math.get_interface(other) == "torch"
    return qml.math.convert_like(values, other) if uses_torch else values
