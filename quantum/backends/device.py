"""Running a list of operations on default.qubit, or on a device that the user gives."""

from __future__ import annotations

import functools
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
import pennylane as qml
from pennylane.operation import Operator

from quantum.backends.heralding import Heralding
from quantum.circuits.kernels import Amplitudes, Not
from quantum.circuits.subcircuit import Flip, Register, divide, expand, undo
from quantum.estimators.grid import GRID, GRID_BITS
from reference.data.arrays import Floats, Ints


def _execute(
    operations: Sequence[Operator],
    measurement: Any,
    shots: int | None = None,
    rng: np.random.Generator | None = None,
    device: Any = None,
) -> Any:
    wires = sorted(qml.tape.QuantumScript(operations, [measurement]).wires)
    as_operation = functools.cache(Not)
    gates = [
        as_operation(Flip(g.target, tuple(g.controls), tuple(g.values))) if type(g) is Flip else g
        for g in expand(operations, lambda gate: [gate], undo)
    ]
    tape = qml.tape.QuantumScript(gates, [measurement], shots=shots)
    if device is None:
        device = qml.device("default.qubit", wires=wires, seed=rng)
    elif device.wires is not None and not set(wires) <= set(device.wires):
        (tape,), _ = qml.map_wires(tape, dict(enumerate(device.wires)))
    return qml.execute([tape], device, diff_method=None, cache=False)[0]


def final_state(operations: Sequence[Operator]) -> Amplitudes:
    """The amplitudes, with the wires in increasing order."""
    return np.asarray(_execute(operations, qml.state()))


def accepted(shot: Operator, grid: Register, herald: Register) -> Floats:
    """The probability of each reading of `grid`, with every wire of `herald` at 0."""
    law = _execute([shot], qml.probs(wires=[*grid, *herald]))
    return np.asarray(np.reshape(law, (2 ** len(grid), -1))[:, 0])


def measure(
    operations: Sequence[Operator],
    registers: Sequence[Register],
    shots: int,
    rng: np.random.Generator,
    device: Any = None,
) -> Ints:
    """One row a shot, holding the integer read from each of the equally wide registers."""
    wires = [wire for register in registers for wire in register]
    bits = _execute(operations, qml.sample(wires=wires), shots, rng, device)
    powers = 2 ** np.arange(len(registers[0]))[::-1]
    return np.asarray(np.reshape(bits, (shots, len(registers), -1)) @ powers, dtype=np.intp)


class DeviceOracle(Heralding):
    """An oracle whose rounds are circuits."""

    grid: Register
    device: Any = None

    @abstractmethod
    def round(self, guess: Floats, scale: float, steps: int) -> list[Operator]: ...

    def phases(self, guess: Floats, scale: float, steps: int, shots: int) -> Ints:
        axes = divide(self.grid, len(self.grid) // GRID_BITS)
        return measure(self.round(guess, scale, steps), axes, shots, self.rng, self.device)

    def phase_law(self, guess: Floats, scale: float, steps: int) -> Floats:
        """The probability of each outcome of a round, with an axis for each coordinate."""
        law = _execute(self.round(guess, scale, steps), qml.probs(wires=self.grid))
        return np.reshape(law, [GRID] * len(guess))
