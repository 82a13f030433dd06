"""A step's circuits as text, with a line for each register."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import pennylane as qml
from pennylane.operation import Operator

from quantum.circuits.amplification import cluster_superposition
from quantum.circuits.assignment import displacement, layout
from quantum.circuits.clipped import clipped_shot, joint_shot
from quantum.circuits.direct import direct_shot
from quantum.circuits.estimation import heralded_shot, mean_estimation
from quantum.circuits.subcircuit import Flip, Register, Subcircuit
from quantum.encoding import Encoding
from quantum.schedule import Schedule
from quantum.variant import Variant


def draw_shot(encoding: Encoding, variant: Variant) -> str:
    """A shot of two steps, and its parts."""
    (k, d), w, width = encoding.centers.shape, layout(encoding.shape), variant.width
    grid = [f"grid {i}" for i in range(variant.largest_grid(k).wires)]
    two_steps: dict[str, Any] = {"radius": 1, "steps": 2}
    if variant.method == "direct":
        lines = {"index": w.index, "member": w.label[:1], "work": w.work, "grid": grid}
        whole = direct_shot(
            *lines.values(), encoding=encoding, cluster=0, column=0, guess=0, **two_steps
        )
        shot = _part(whole, "Shot")
        shown = {"With the centres loaded": whole, "A shot (two steps shown)": shot}
        return _draw_all(shown | {"One Grover step": _part(shot, "Grover")}, lines)
    if variant.method == "joint":
        lines = {"index": w.index, "label": w.label, "work": w.work, "grid": grid}
        group: dict[str, Any] = {"clusters": range(k), "guess": encoding.centers, "gains": [1] * k}
        shot = joint_shot(w.index, w.label, w.work, grid, encoding=encoding, **group, **two_steps)
        shown = {"A shot (two steps shown)": shot, "One Grover step": _part(shot, "Grover")}
        return _draw_all(shown, lines)
    prepare = cluster_superposition(
        w.index, w.label, w.work, encoding=encoding, cluster=0, schedule=Schedule(3, 0.1)
    )
    variable = displacement(w.index, w.label, w.value, w.work, encoding=encoding, cluster=0)
    parts = prepare, variable, w.value[: (encoding.bits + 1) * width], grid
    if variant.estimator == "heralded":
        shot = heralded_shot(*parts, guess=0, **two_steps)
    elif variant.estimator == "clipped":
        shot = clipped_shot(*parts, guess=[0] * d, scale=1, **two_steps)
    else:
        shot = mean_estimation(*parts, guess=[0] * width, scale=1, steps=2)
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
        if not (
            gate.name in ("Window", "Fourier", "QRAM") and boxes and boxes[-1].name == box.name
        ):
            boxes.append(box)  # one box stands for every coordinate's, or every centre's
    return str(qml.drawer.tape_text(qml.tape.QuantumScript(boxes), wire_order=list(lines)))
