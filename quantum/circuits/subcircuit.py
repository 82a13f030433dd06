"""`@subcircuit` turns a generator of gates into a PennyLane operation that draws as one box."""

from __future__ import annotations

import copy
import functools
import inspect
import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, ParamSpec, TypeAlias, TypeVar

import pennylane as qml
from pennylane.operation import Operation, Operator
from pennylane.queuing import QueuingManager

from quantum.circuits.arguments import Register as Register
from quantum.circuits.arguments import as_part, as_setting
from quantum.circuits.identity import digest

P = ParamSpec("P")
G = TypeVar("G")


class Flip(NamedTuple):
    """A NOT on `target`, where the controls hold `values` (all ones if there are none).

    Arithmetic has so many of these that each becomes a PennyLane gate only when a device needs it.
    """

    target: Hashable
    controls: Register = ()
    values: Sequence[int] = ()

    def operation(self) -> Operator:
        wires = [*self.controls, self.target]
        if len(wires) <= 3 and all(self.values):
            return (qml.X, qml.CNOT, qml.Toffoli)[len(wires) - 1](wires)
        return qml.MultiControlledX(wires, control_values=list(self.values) or None)


Gate: TypeAlias = "Flip | Operator"
Gates: TypeAlias = Iterator[Gate]


class Subcircuit(Operation):  # type: ignore[misc]
    """A named circuit. `parts` are its registers, and the operations that it is built on."""

    num_params = 0
    grad_method = None

    def __init__(
        self,
        name: str,
        maker: Callable[..., Subcircuit],
        parts: tuple[Any, ...],
        settings: tuple[tuple[str, Any], ...],
        inverted: bool = False,
    ) -> None:
        own = [wire for part in parts if not isinstance(part, Operator) for wire in part]
        if len(set(own)) < len(own):
            raise ValueError(f"the registers of {name} must not share a wire")
        inner = [part for part in parts if isinstance(part, Operator)]
        self._hyperparameters = {
            "name": name,
            "maker": maker,
            "parts": parts,
            "settings": settings,
            "inverted": inverted,
        }
        self._forward: list[Gate] = []
        super().__init__(wires=list(dict.fromkeys(itertools.chain(own, *(o.wires for o in inner)))))
        self._name = name

    def queue(self, context: Any = QueuingManager) -> Subcircuit:
        """Takes the operations in `parts` off the queue, or they would be applied twice."""
        for part in self.hyperparameters["parts"]:
            if isinstance(part, Operator):
                context.remove(part)
        context.append(self)
        return self

    def forward(self) -> list[Gate]:
        """The gates before any inversion. A subcircuit and its inverse share this one list."""
        if not self._forward:
            recipe = self.hyperparameters
            with QueuingManager.stop_recording():
                build = recipe["maker"].__wrapped__
                self._forward += list(build(*recipe["parts"], **dict(recipe["settings"])))
        return self._forward

    def gates(self) -> list[Gate]:
        with QueuingManager.stop_recording():
            inverted = self.hyperparameters["inverted"]
            return undo(self.forward()) if inverted else list(self.forward())

    def decomposition(self) -> list[Operator]:
        with QueuingManager.stop_recording():
            gates = [g.operation() if isinstance(g, Flip) else g for g in self.gates()]
        return [qml.apply(gate) for gate in gates] if QueuingManager.recording() else gates

    def adjoint(self) -> Subcircuit:
        inverse = copy.copy(self)  # the two share their list of gates
        inverse._hyperparameters = self.hyperparameters | {
            "inverted": not self.hyperparameters["inverted"]
        }
        QueuingManager.append(inverse)
        return inverse

    def map_wires(self, wire_map: Mapping[Hashable, Hashable]) -> Subcircuit:
        with QueuingManager.stop_recording():
            parts = tuple(
                part.map_wires(wire_map)
                if isinstance(part, Operator)
                else tuple(wire_map.get(wire, wire) for wire in part)
                for part in self.hyperparameters["parts"]
            )
            return Subcircuit(**self.hyperparameters | {"parts": parts})

    def label(self, decimals: Any = None, base_label: str | None = None, cache: Any = None) -> str:
        return f"{base_label or self.name}{'†' * self.hyperparameters['inverted']}"

    @functools.cached_property
    def _digest(self) -> str:
        """A digest of the arguments. A function has no stable repr, so then digest the gates."""
        _, maker, parts, settings, _ = self.hyperparameters.values()
        if "<locals>" in maker.__qualname__ or any(callable(value) for _, value in settings):
            return digest(self.wires.tolist(), self.forward())
        return digest(maker.__module__, maker.__qualname__, parts, settings)

    def __hash__(self) -> int:
        return hash((self.label(), self._digest))

    hash = property(__hash__)  # PennyLane 0.45 hashes tapes and composite operations by this name.

    def __repr__(self) -> str:
        """Includes the digest, since a template that holds this subcircuit hashes this text."""
        return f"{self.label()}(wires={self.wires.tolist()}, id={self._digest})"

    def __getstate__(self) -> dict[str, Any]:
        state: dict[str, Any] = vars(self) | {"_forward": []}
        state.pop("_digest", None)  # It may depend on hashes, which differ between processes.
        return state

    def _flatten(self) -> tuple[tuple[()], tuple[Any, ...]]:
        return (), tuple(self.hyperparameters.values())

    @classmethod
    def _unflatten(cls, data: Any, metadata: tuple[Any, ...]) -> Subcircuit:
        return cls(*metadata)


def subcircuit(
    name: str, *, eager: bool = False, check: Callable[..., None] | None = None
) -> Callable[[Callable[P, Iterable[Gate]]], Callable[P, Subcircuit]]:
    """Positional parameters are registers or operations; keyword-only ones are settings.

    Gates are built when they are first needed. A public subcircuit must refuse bad arguments at
    once. So it is `eager`, or, if it may have many gates, has a `check` with the same parameters.
    """

    def decorate(build: Callable[P, Iterable[Gate]]) -> Callable[P, Subcircuit]:
        signature, kinds = inspect.signature(build), build.__annotations__
        names = list(signature.parameters)

        @functools.wraps(build)
        def maker(*args: P.args, **kwargs: P.kwargs) -> Subcircuit:
            given = signature.bind(*args, **kwargs)
            named = zip(given.args, itertools.chain(names, itertools.repeat("")), strict=False)
            parts = tuple(as_part(value, key, kinds.get(key)) for value, key in named)
            settings = {key: as_setting(v, key, kinds.get(key)) for key, v in given.kwargs.items()}
            if check:
                check(*parts, **settings)
            with QueuingManager.stop_recording():
                made = Subcircuit(name, maker, parts, tuple(settings.items()))
            if eager:
                made.forward()
            return made.queue()

        return maker

    return decorate


def undo(gates: Sequence[Gate]) -> list[Gate]:
    return [g if type(g) is Flip else _inverse(g) for g in reversed(gates)]


def _inverse(gate: Operator) -> Operator:
    return gate.adjoint() if isinstance(gate, Subcircuit) else qml.adjoint(gate, lazy=False)


def expand(
    gates: Iterable[Gate],
    leaf: Callable[[Operator], Sequence[G]],
    invert: Callable[[list[Flip | G]], list[Flip | G]],
) -> list[Flip | G]:
    """Flatten the subcircuits, opening each only once. `leaf` rewrites the other operations."""
    known: dict[int, tuple[Subcircuit, list[Flip | G]]] = {}  # Holding it stops reuse of its id.

    def opened(gates: Iterable[Gate]) -> list[Flip | G]:
        flat: list[Flip | G] = []
        for gate in gates:
            if type(gate) is Flip:
                flat.append(gate)
            elif isinstance(gate, Subcircuit):
                key = id(gate.forward())
                if key not in known:
                    known[key] = gate, opened(gate.forward())
                flat += invert(known[key][1]) if gate.hyperparameters["inverted"] else known[key][1]
            else:
                flat += leaf(gate)
        return flat

    with QueuingManager.stop_recording():
        return opened(gates)


def within(compute: Iterable[Gate], *middle: Gate) -> Gates:
    """Compute, use the result, and uncompute."""
    gates = list(compute)
    yield from (*gates, *middle, *undo(gates))


def split(register: Register, *sizes: int) -> list[Register]:
    """Consecutive pieces of these sizes. Wires beyond them are left alone."""
    if len(register) < sum(sizes):
        raise ValueError(f"a register needs {sum(sizes)} wires, but has {len(register)}")
    ends = itertools.accumulate(sizes)
    return [register[end - size : end] for size, end in zip(sizes, ends, strict=True)]


def divide(register: Register, pieces: int) -> list[Register]:
    if not register or not pieces or len(register) % pieces:
        raise ValueError(f"{len(register)} wires do not divide into {pieces} equal registers")
    return split(register, *[len(register) // pieces] * pieces)


def binary(value: int, width: int) -> tuple[int, ...]:
    if not 0 <= value < 2**width:
        raise ValueError(f"{value} does not fit in {width} wires")
    return tuple([value >> shift & 1 for shift in range(width - 1, -1, -1)])


def write(
    register: Register, value: int, controls: Register = (), values: Sequence[int] = ()
) -> Gates:
    """|x⟩ ↦ |x ⊕ value⟩, where the controls hold `values`."""
    for wire, bit in zip(register, binary(value, len(register)), strict=True):
        if bit:
            yield Flip(wire, controls, values)
