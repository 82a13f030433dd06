"""Counting a circuit's gates, at any width, without running it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import pennylane as qml
from pennylane.operation import Operator

from quantum.circuits.subcircuit import Flip, Gate, Subcircuit
from quantum.resources import Resources

K = TypeVar("K")


def count(circuit: Operator | Iterable[Operator]) -> Resources:
    """The wires, gates and QRAM queries of a `circuit`: an operation, a list of them, or a tape.

    The package's circuits are opened even inside a product, a power or a template. A controlled
    gate or query counts as one.

    >>> from quantum import qram
    >>> count(qml.ctrl(qml.pow(qram([0], [1], table=[[1], [0]]), 3), control=2))
    Resources(wires=3, gates=0, qram_queries=3)
    """
    given = getattr(circuit, "operations", circuit)
    operations = list(given) if isinstance(given, Iterable) and not _is_operator(given) else [given]
    if not all(map(_is_operator, operations)):
        raise ValueError("count takes an operation, a list of them, or a tape")
    with qml.QueuingManager.stop_recording():
        cost = count_by_kind(operations, _kind)
    return Resources(len(qml.tape.QuantumScript(operations).wires), cost["gate"], cost["query"])


def _kind(gate: Gate) -> str | None:
    if type(gate) is Flip or not isinstance(gate, Subcircuit) or gate.name == "Turn":
        return "gate"
    return "query" if gate.name == "QRAM" else None


def count_by_kind(gates: Iterable[Gate], kind: Callable[[Gate], K | None]) -> Counter[K]:
    """How many gates of each `kind` there are. A subcircuit of kind None is opened, once."""
    known: dict[int, tuple[Subcircuit, Counter[K]]] = {}  # Holding a gate stops reuse of its id.

    def of(gates: Iterable[Gate]) -> Counter[K]:
        plain: list[K] = []
        total: Counter[K] = Counter()
        for gate in gates:
            if type(gate) is not Flip and (inner := _unwrapped(gate)):
                total.update({key: inner[0] * times for key, times in of(inner[1]).items()})
            elif (key := kind(gate)) is not None:
                plain.append(key)
            elif isinstance(gate, Subcircuit):
                if id(gate.forward()) not in known:
                    known[id(gate.forward())] = gate, of(gate.forward())
                total.update(known[id(gate.forward())][1])
        total.update(plain)
        return total

    return of(gates)


def _unwrapped(gate: Operator) -> tuple[int, Iterable[Operator]] | None:
    """The operations that a composite applies, and how many times. None for a single gate."""
    if isinstance(gate, qml.ops.Prod):
        return 1, gate.operands
    if isinstance(gate, Subcircuit) or not _is_composite(gate):
        return None
    if isinstance(gate, qml.ops.Adjoint | qml.ops.Controlled | qml.ops.Conditional):
        return 1, [gate.base]
    if isinstance(gate, qml.ops.Pow) and gate.z % 1 == 0:
        return abs(int(gate.z)), [gate.base]
    if isinstance(gate, qml.ops.Pow) or not gate.has_decomposition:
        raise ValueError(f"{gate.name} is not a sequence of gates, so it cannot be counted")
    return 1, gate.decomposition()


def _is_composite(value: Any) -> bool:
    """Whether there is a subcircuit or a product anywhere in it."""
    if isinstance(value, Subcircuit | qml.ops.Prod):
        return True
    if isinstance(value, Operator):
        value = [*value.hyperparameters.values(), *getattr(value, "operands", ())]
    return isinstance(value, list | tuple) and any(map(_is_composite, value))


def _is_operator(value: Any) -> bool:
    return isinstance(value, Operator)
