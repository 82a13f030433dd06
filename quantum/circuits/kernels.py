"""Unitaries too wide for a dense matrix, which default.qubit applies through our own functions.

They are registered with `apply_operation`, which is internal to PennyLane. If that hook is missing,
each falls back on a matrix or a decomposition, which is slower.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pennylane as qml
from numpy.typing import NDArray
from pennylane.operation import Operation
from scipy import sparse

from quantum.circuits.identity import digest
from quantum.circuits.subcircuit import Flip, Register
from reference.data.arrays import Ints

Amplitudes: TypeAlias = NDArray[np.complex128]
T = TypeVar("T", bound=Operation)

try:
    from pennylane.devices.qubit import apply_operation

    _register = apply_operation.register
except (ImportError, AttributeError):
    _register = None
_HOOKED = _register is not None
_MAX_DENSE_WIRES = 12  # A matrix on this many wires takes 256 MB.


@dataclass(frozen=True, eq=False, repr=False)
class Action:
    """A map on rows of amplitudes. Unlike a closure, it compares by value and can be pickled."""

    function: Callable[[Any, Any], Any]
    array: NDArray[Any]

    def __call__(self, rows: Any) -> Any:
        return self.function(rows, self.array)

    def __repr__(self) -> str:
        return f"{self.function.__name__}({digest(self.array)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Action) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))


class Kernel(Operation):  # type: ignore[misc]
    """`action` and `inverse` map rows of amplitudes. Other devices get the matrix."""

    num_params = 0
    grad_method = None

    def __init__(self, name: str, action: Action, inverse: Action, wires: Register) -> None:
        self._hyperparameters = {"name": name, "action": action, "inverse": inverse}
        super().__init__(wires=wires)
        self._name = name

    @property
    def has_matrix(self) -> bool:
        """If false, default.qubit takes the sparse matrix. Only a reflection's is not sparse."""
        return _HOOKED or self.hyperparameters["action"].function is _reflect

    def sparse_matrix(self, wire_order: Register | None = None, format: str = "csr") -> Any:
        identity = sparse.eye_array(2 ** len(self.wires), format="csr")
        matrix = sparse.csr_matrix(self.matrix() if self.has_matrix else self.action(identity).T)
        return qml.math.expand_matrix(matrix, self.wires, wire_order).asformat(format)

    def action(self, rows: Any) -> Any:
        return self.hyperparameters["action"](rows)

    def matrix(self, wire_order: Register | None = None) -> Any:
        matrix = self.action(np.eye(2 ** len(self.wires), dtype=complex)).T
        return qml.math.expand_matrix(matrix, self.wires, wire_order)

    def decomposition(self) -> list[Operation]:
        return [qml.QubitUnitary(self.matrix(), self.wires)]

    def __repr__(self) -> str:
        return f"{self.name}({self.hyperparameters['action']}, wires={self.wires.tolist()})"

    def adjoint(self) -> Kernel:
        name, action, inverse = self.hyperparameters.values()
        return Kernel(name, inverse, action, self.wires)

    def label(self, decimals: Any = None, base_label: str | None = None, cache: Any = None) -> str:
        return str(base_label or self.name)


class Not(Operation):  # type: ignore[misc]
    """A controlled NOT that swaps two slices, where `MultiControlledX` multiplies by a matrix."""

    num_params = 0
    has_matrix = _HOOKED

    def __init__(self, flip: Flip) -> None:
        self._hyperparameters = {"values": tuple(flip.values or [1] * len(flip.controls))}
        super().__init__(wires=[*flip.controls, flip.target])

    def decomposition(self) -> list[Operation]:
        return [Flip(self.wires[-1], self.wires[:-1], self.hyperparameters["values"]).operation()]


def _swap(op: Not, state: Any, is_state_batched: bool = False, **_: Any) -> Any:
    where: list[slice] = [slice(None)] * state.ndim
    for wire, value in zip(op.wires, op.hyperparameters["values"], strict=False):
        where[wire + is_state_batched] = slice(value, value + 1)
    swapped = state.copy()
    swapped[tuple(where)] = np.flip(state[tuple(where)], op.wires[-1] + is_state_batched)
    return swapped


def _apply(op: Operation, state: Any, is_state_batched: bool = False, **_: Any) -> Any:
    axes = [wire + is_state_batched for wire in op.wires]
    order = [axis for axis in range(qml.math.ndim(state)) if axis not in axes] + axes
    moved = qml.math.transpose(state, order)
    rows = op.action(qml.math.reshape(moved, (-1, 2 ** len(axes))))
    back = np.argsort(order).tolist()
    return qml.math.transpose(qml.math.reshape(rows, qml.math.shape(moved)), back)


def applied_whole(kind: type[T]) -> type[T]:
    """Lets default.qubit apply an operation through its `action`, and not decompose it."""
    if _HOOKED:
        _register(kind, _apply)
    kind.has_matrix = _HOOKED
    return kind


if _HOOKED:
    _register(Not, _swap)
    _register(Kernel, _apply)


def diagonal(name: str, entries: Amplitudes, wires: Register) -> Kernel:
    flat = entries.ravel()
    return Kernel(name, Action(_multiply, flat), Action(_multiply, flat.conj()), wires)


def exchange(name: str, partner: Ints, wires: Register) -> Kernel:
    """Exchanges each basis state with its partner."""
    return Kernel(name, Action(_permute, partner), Action(_permute, partner), wires)


def reflection(name: str, state: Amplitudes, wires: Register) -> Kernel:
    """I − 2|state⟩⟨state|."""
    if not _HOOKED and len(wires) > _MAX_DENSE_WIRES:
        raise ValueError(
            f"with this version of PennyLane the circuit backend stops at {2**_MAX_DENSE_WIRES:,} "
            "rows: use the emulator backend"
        )
    return Kernel(name, Action(_reflect, state), Action(_reflect, state), wires)


def _multiply(rows: Any, entries: Amplitudes) -> Any:
    return rows * entries


def _permute(rows: Any, partner: Ints) -> Any:
    return rows[:, partner]


def _reflect(rows: Amplitudes, state: Amplitudes) -> Amplitudes:
    reflected = np.outer(-2 * (rows @ state.conj()), state)
    reflected += rows
    return reflected
