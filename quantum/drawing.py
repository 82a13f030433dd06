"""A step's circuits as text, with a line for each register."""

from __future__ import annotations

from collections.abc import Hashable

import pennylane as qml
from pennylane.operation import Operator

from quantum.circuits.amplification import cluster_superposition
from quantum.circuits.assignment import displacement, layout
from quantum.circuits.direct import direct_shot
from quantum.circuits.estimation import heralded_shot, mean_estimation
from quantum.circuits.subcircuit import Flip, Register, Subcircuit
from quantum.encoding import Encoding
from quantum.estimators.grid import GRID_BITS
from quantum.schedule import Schedule


def draw_shot(encoding: Encoding, method: str, width: int | None) -> str:
    """A shot of two steps, and its parts. A `width` asks for a vector round."""
    w = layout(encoding.shape)
    grid, value = w.grid[: GRID_BITS * (width or 1)], w.value[: (encoding.bits + 1) * (width or 1)]
    if method == "direct":
        lines = {"index": w.index, "member": w.label[:1], "work": w.work, "grid": grid}
        whole = direct_shot(
            *lines.values(), encoding=encoding, cluster=0, column=0, guess=0, radius=1, steps=2
        )
        shot = _part(whole, "Shot")
        shown = {"With the centres loaded": whole, "A shot (two steps shown)": shot}
        return _draw_all(shown | {"One Grover step": _part(shot, "Grover")}, lines)
    prepare = cluster_superposition(
        w.index, w.label, w.work, encoding=encoding, cluster=0, schedule=Schedule(3, 0.1)
    )
    variable = displacement(w.index, w.label, w.value, w.work, encoding=encoding, cluster=0)
    if width:
        shot = mean_estimation(prepare, variable, value, grid, guess=[0] * width, scale=1, steps=2)
    else:
        shot = heralded_shot(prepare, variable, value, grid, guess=0, radius=1, steps=2)
    shown = {
        "A shot (two steps shown)": shot,
        "One Grover step": _part(shot, "Grover"),
        "Ũ_j (three rounds shown)": prepare,
    }
    return _draw_all(shown, vars(w) | {"grid": grid})


def _part(circuit: Subcircuit, name: str) -> Operator:
    return next(gate for gate in circuit.gates() if getattr(gate, "name", "") == name)


def _draw_all(circuits: dict[str, Subcircuit], registers: dict[str, Register]) -> str:
    lines = {f"{name} ({len(wires)})": set(wires) for name, wires in registers.items()}
    return "\n\n".join(f"{title}\n{_draw(part, lines)}" for title, part in circuits.items())


def _draw(circuit: Subcircuit, lines: dict[str, set[Hashable]]) -> str:
    boxes: list[Subcircuit] = []
    for gate in circuit.gates():
        if isinstance(gate, Flip):  # A NOT at this level only sets a QRAM address.
            continue
        touched = tuple(name for name, wires in lines.items() if wires & set(gate.wires))
        box = Subcircuit(gate.label(), gate.hyperparameters["maker"], (touched,), ())
        if not (gate.name in ("Window", "QFT₃", "QRAM") and boxes and boxes[-1].name == box.name):
            boxes.append(box)  # one box stands for every coordinate's, or every centre's
    return str(qml.drawer.tape_text(qml.tape.QuantumScript(boxes), wire_order=list(lines)))
