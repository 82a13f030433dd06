"""Counting and drawing a circuit, at any width, without running it."""

from __future__ import annotations

from collections.abc import Iterable

import pennylane as qml
from pennylane.operation import Operator

from quantum.circuits.amplification import cluster_superposition
from quantum.circuits.assignment import displacement, layout
from quantum.circuits.block import Block, Flip, Gate
from quantum.circuits.estimation import mean_estimation
from quantum.encoding import Encoding
from quantum.resources import Resources
from quantum.schedule import Schedule


def count(circuit: Operator | Iterable[Operator]) -> Resources:
    """The wires, gates and QRAM queries of an operation, a list of them, or a tape."""
    operations = [circuit] if isinstance(circuit, Operator) else circuit
    tape = qml.tape.QuantumScript(getattr(operations, "operations", operations))
    return Resources(len(tape.wires)) + _cost(tape.operations, {})


def _cost(gates: Iterable[Gate], known: dict[int, tuple[Block, Resources]]) -> Resources:
    """A block and its inverse share a recipe, which is expanded once however often it is used."""
    total, plain = Resources(), 0
    for gate in gates:
        if type(gate) is Flip:
            plain += 1
            continue
        while isinstance(gate, qml.ops.Adjoint):
            gate = gate.base
        if not isinstance(gate, Block) or gate.name == "Turn":
            plain += 1
        elif gate.name == "QRAM":
            total += Resources(qram_queries=1)
        else:
            recipe = id(gate.hyperparameters["parts"])
            if recipe not in known:  # holding the block keeps its id from being reused
                known[recipe] = gate, _cost(gate.forward(), known)
            total += known[recipe][1]
    return total + Resources(gates=plain)


def draw_round(encoding: Encoding) -> str:
    """A round of two steps, one step, and a Ũ_j of three rounds, with a line for each register."""
    w = layout(encoding.shape)
    prepare = cluster_superposition(
        w.index, w.label, w.work, encoding=encoding, cluster=0, schedule=Schedule(3, 0.1)
    )
    variable = displacement(w.index, w.label, w.value, w.work, encoding=encoding, cluster=0)
    guess = [0.0] * encoding.shape.d
    whole = mean_estimation(prepare, variable, w.value, w.grid, guess=guess, scale=1, steps=2)
    step = next(gate for gate in whole.decomposition() if gate.name == "Grover")
    lines = {f"{name} ({len(wires)})": set(wires) for name, wires in vars(w).items()}
    titles = "A round (two steps shown)", "One Grover step", "Ũ_j (three rounds shown)"
    return "\n\n".join(
        f"{title}\n{_draw(part, lines)}"
        for title, part in zip(titles, (whole, step, prepare), strict=True)
    )


def _draw(circuit: Block, lines: dict[str, set[int]]) -> str:
    boxes: list[Block] = []
    for gate in circuit.decomposition():
        touched = tuple(name for name, wires in lines.items() if wires & set(gate.wires))
        box = Block(gate.label(), gate.hyperparameters["maker"], (touched,), ())
        if gate.name in ("Window", "QFT₃") and boxes[-1].name == box.name:
            continue  # one box stands for every coordinate's
        boxes.append(box)
    return str(qml.drawer.tape_text(qml.tape.QuantumScript(boxes), wire_order=list(lines)))
