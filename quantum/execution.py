"""Makes a QNode on the user's device, and refuses to run one that would cost too much."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import pennylane as qml

from quantum.first_order import differentiable_once
from quantum.limits import MAX_KEPT, MAX_SHOTS, check_wires, check_work, is_mixed
from reference.data.arrays import as_count

SIMULATORS = ("default.qubit", "default.mixed", "lightning.qubit")
_GATE_OVERHEAD = 45_000  # PennyLane's fixed cost for a gate, in amplitude updates
_GATE_MEMORY = 2**9  # What backpropagation keeps for a gate beside the state, in amplitudes


def open_device(device: Any, wires: int, seed: Any = "global") -> Any:
    """The device that is given or named, with at least this many wires."""
    device = "default.qubit" if device is None else device
    if isinstance(device, str):
        # Without wires, default.qubit simulates only those that a circuit uses.
        options = {} if device == "default.qubit" else {"wires": wires}
        try:
            return qml.device(device, **options, **({"seed": seed} if device in SIMULATORS else {}))
        except qml.exceptions.DeviceError as error:
            raise ValueError(f"device {device!r} cannot be opened: {error}") from None
    if not isinstance(device, qml.devices.Device):
        raise ValueError(f"device must be a PennyLane device or its name, not {device!r}")
    if device.wires is not None and len(device.wires) < wires:
        raise ValueError(f"this needs {wires} wires, but the device has {len(device.wires)}")
    return device


def first_wires(device: Any, count: int) -> list[Any]:
    return list(device.wires or range(count))[:count]


def applies_boxes(device: Any) -> bool:
    """Whether it takes our operations whole. A transformed device may open them."""
    return type(device) is qml.devices.DefaultQubit


class Node(qml.QNode):  # type: ignore[misc]
    """A QNode whose second derivatives are right or refused. PennyLane's can be silently wrong."""

    @classmethod
    def on(
        cls, circuit: Callable[..., Any], device: Any, wires: int, shots: int | None, method: str
    ) -> Self:
        if shots is not None and as_count(shots, "shots") > MAX_SHOTS:
            raise ValueError(f"shots must be at most {MAX_SHOTS:,}, not {shots:,}")
        check_wires("backprop", wires, "use fewer rows or centres")
        # Even if nothing is sampled, a device without a seed takes one from NumPy's global stream.
        device = open_device(device, wires, 0 if shots is None else "global")
        taken = device.shots if shots is None else int(shots)
        exact = method in ("backprop", "adjoint")
        if exact and (taken or not _supports(device, method)):
            where = "with shots" if taken else f"on {device.name}"
            raise ValueError(f'diff_method={method!r} does not work {where}: use "best"')
        return cls(circuit, device, diff_method=method, shots=taken)

    @property
    def method(self) -> Any:
        """`diff_method`, with "best" resolved as PennyLane does for expectation values."""
        if self.diff_method != "best":
            return self.diff_method
        exact = (m for m in ("backprop", "adjoint") if not self.shots and _supports(self.device, m))
        return next(exact, "parameter-shift")

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if self.method == "backprop":
            return super().__call__(*args, **kwargs)
        given = inspect.signature(self.func).bind(*args, **kwargs)
        given.apply_defaults()
        return differentiable_once(super().__call__, *given.args)

    # Transforms and `update` would return a plain QNode.
    def __copy__(self) -> Self:
        return self._adopt(super().__copy__())

    def update(self, **kwargs: Any) -> Self:
        return self._adopt(super().update(**kwargs))

    def _adopt(self, plain: Any) -> Self:
        node = object.__new__(type(self))
        node.__dict__ = vars(self) | vars(plain)
        return node


def _supports(device: Any, method: str) -> bool:
    return bool(device.supports_derivatives(qml.devices.ExecutionConfig(gradient_method=method)))


def differentiated(*values: Any) -> bool:
    """Whether a gradient may be taken. Under `jax.jit`, PennyLane assumes so of every argument."""
    return any(
        qml.math.in_backprop(x) if qml.math.get_interface(x) == "autograd" else _trainable(x)
        for x in values
    )


def _trainable(values: Any) -> bool:
    return qml.math.get_interface(values) in ("jax", "torch") and qml.math.requires_grad(values)


class Size(NamedTuple):
    """Of a circuit's `gates`, `angles` are differentiated, and backpropagation records `kept`."""

    wires: int
    gates: int
    angles: int
    kept: int


def check_cost(node: Node, size: Size, circuits: int, advice: str) -> None:
    """Raise ValueError if this many circuits of this size would take too much time or memory."""
    amplitudes, slowness = 2**size.wires, 1
    if is_mixed(node.device):
        check_wires("density matrix", size.wires, f"{advice}, or default.qubit")
        amplitudes, slowness = amplitudes**2, 4
    runs, method = 1, node.method
    if size.angles and method in ("backprop", "adjoint"):
        runs = 3
    elif size.angles:
        runs, advice = 1 + 2 * size.angles, f"{advice}, or backprop on default.qubit without shots"
    if not applies_boxes(node.device) and "default.qubit" not in advice:
        advice += ", or default.qubit"
    sampling = 16 * size.wires * (node.shots.total_shots or 0)
    each = size.gates * slowness * (4 * amplitudes + _GATE_OVERHEAD) + sampling
    check_work(node.device.name, circuits * runs * each, advice)
    kept = circuits * size.kept * (2 * amplitudes + _GATE_MEMORY)
    if size.angles and method == "backprop" and kept > MAX_KEPT:
        raise ValueError(
            f"backpropagation would keep about {kept / 2**26:.0f} GB, and stops at "
            f"{MAX_KEPT / 2**26:.0f} GB: {advice}"
        )
