"""A simulator for circuits of NOT gates. They only permute basis states, so any width will do.

Each wire is one Python integer whose bit r belongs to input r, so all inputs run at once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable

import numpy as np
import pennylane as qml
from numpy.typing import ArrayLike
from pennylane.operation import Operator

from quantum.circuits.arguments import as_part
from quantum.circuits.subcircuit import Flip, Gate, Register, expand
from quantum.estimators.grid import twos_complement
from reference.data.arrays import Ints, as_count

_MAX_WIDTH = 62  # A register of this many wires fits an int64, even as two's complement.


class BitSimulator:
    """Runs `count` basis states side by side. Every wire starts at 0.

    >>> simulator = BitSimulator(2)
    >>> simulator.write([0], [0, 1])
    >>> simulator.run([qml.CNOT([0, 1]), qml.X(2)])
    >>> simulator.read([1, 2]).tolist()
    [1, 3]
    """

    def __init__(self, count: int) -> None:
        self._count = as_count(count, "count")
        self._wires: defaultdict[Hashable, int] = defaultdict(int)

    def write(self, register: Register, values: ArrayLike) -> None:
        """Put the r-th value in the r-th basis state."""
        register, given = as_part(register, "register", "Register"), np.asarray(values)
        if given.size not in (1, self._count) or given.ndim > 1 or np.any(given % 1):
            raise ValueError(f"values must be one integer, or {self._count} of them")
        column = np.broadcast_to(given.astype(np.int64), self._count)
        if column.min() < 0 or int(column.max()) >> len(register):
            raise ValueError(f"values must fit in {len(register)} wires, without a sign")
        for shift, wire in enumerate(reversed(register)):
            packed = np.packbits(column >> shift & 1, bitorder="little")
            self._wires[wire] = int.from_bytes(packed.tobytes(), "little")

    def run(self, gates: Iterable[Gate]) -> None:
        """Apply a list of operations, or a tape."""
        wires, everywhere = self._wires, (1 << self._count) - 1
        for target, controls, values in flips(getattr(gates, "operations", gates)):
            active = everywhere
            if values:
                for control, value in zip(controls, values, strict=True):
                    active &= wires[control] if value else ~wires[control]
            else:
                for control in controls:
                    active &= wires[control]
            wires[target] ^= active

    def read(self, register: Register, *, signed: bool = False) -> Ints:
        """The register's value in each basis state; in two's complement if `signed`."""
        register = as_part(register, "register", "Register")
        if len(register) > _MAX_WIDTH:
            raise ValueError(f"read at most {_MAX_WIDTH} wires at a time, not {len(register)}")
        values = np.zeros(self._count, dtype=np.intp)
        for wire in register:
            packed = self._wires[wire].to_bytes(-(-self._count // 8), "little")
            bits = np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little")
            values = 2 * values + bits[: self._count]
        return twos_complement(values, len(register)) if signed else values

    def dirty(self, register: Register) -> list[Hashable]:
        """The wires that are not 0 in every basis state."""
        return [wire for wire in as_part(register, "register", "Register") if self._wires[wire]]


def flips(gates: Iterable[Gate]) -> list[Flip]:
    return expand(gates, _as_flips, lambda forward: forward[::-1])


def _as_flips(gate: Operator) -> list[Flip]:
    if isinstance(gate, qml.X | qml.CNOT | qml.Toffoli | qml.MultiControlledX):
        return [Flip(gate.wires[-1], gate.wires[:-1], getattr(gate, "control_values", ()))]
    if isinstance(gate, qml.ops.Adjoint):
        return flips([gate.base])[::-1]
    if isinstance(gate, qml.ops.Prod):
        return flips(gate.operands[::-1])
    if isinstance(gate, qml.ops.Pow) and gate.z % 1 == 0:
        return flips([gate.base])[:: 1 if gate.z > 0 else -1] * abs(int(gate.z))
    if isinstance(gate, qml.ops.Controlled):
        controls, values = tuple(gate.control_wires), tuple(gate.control_values)
        return [
            Flip(
                f.target, (*controls, *f.controls), (*values, *(f.values or [1] * len(f.controls)))
            )
            for f in flips([gate.base])
        ]
    if gate.has_decomposition and not gate.has_matrix:
        return flips(gate.decomposition())
    raise ValueError(f"{gate.name} is not a NOT gate, so it needs a state vector")
