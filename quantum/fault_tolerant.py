"""A step's Toffoli and T gates and logical qubits, through `pennylane.estimator`.

The circuits are built for the problem's shape, their gates are counted, and PennyLane prices each
kind. The QRAM is priced apart, since its cost alone grows faster than log n.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pennylane.estimator as qre
from numpy.typing import ArrayLike
from pennylane.queuing import QueuingManager

from quantum.budget import ROUNDING_SHARE
from quantum.circuits.amplification import amplify
from quantum.circuits.arctangent import Cordic, arithmetic_turn
from quantum.circuits.assignment import cluster_assignment, displacement, label_is, layout
from quantum.circuits.direct import DirectParts
from quantum.circuits.estimation import fourier, reflect_about_zero, window
from quantum.circuits.memory import uniform_superposition
from quantum.circuits.subcircuit import Flip, Gate, Register, Subcircuit
from quantum.counts import Known
from quantum.encoding import Encoding
from quantum.estimators.grid import GRID, GRID_BITS
from quantum.estimators.heralded import Round
from quantum.inspection import count_by_kind
from quantum.resources import Shape
from quantum.variant import Variant
from reference.data.arrays import check_accuracy, check_positive

# How far the arctangents may move a shot's state. The synthesis of rotations may add as much again,
# and the two together stay below the 1.4·10⁻³ that the bound of 1/28 on a miss can absorb.
SHOT_ERROR = 5e-4
_ROTATIONS = ("RY", "RZ", "PhaseShift", "ControlledPhaseShift")


@dataclass(frozen=True, kw_only=True)
class FaultTolerantResources:
    """`toffoli`, `t` and `qubits` leave out the memory, which answers `qram_queries`.

    `memory_toffoli` and `memory_qubits` are what it adds if it is built from gates, as a QROM.

    >>> shape = Shape(n=1000, k=2, d=1, bits=12)
    >>> cost = fault_tolerant_resources(shape, 0.1, 0.1, phi=1, k_c=2, diameter=9, method="direct")
    >>> cost.memory_toffoli // cost.qram_queries < shape.n
    True
    """

    toffoli: int
    t: int
    qubits: int
    qram_queries: int
    memory_toffoli: int
    memory_qubits: int


def fault_tolerant_resources(
    shape: Shape,
    epsilon: float,
    delta: float,
    *,
    phi: ArrayLike,
    k_c: float,
    diameter: float,
    method: str = "amplified",
) -> FaultTolerantResources:
    """The step that `step_resources` counts, with its arctangent built from arithmetic.

    The count is for the heralded estimator, whose queries grow like d^(3/2), and the gates of
    each like d.

    Args:
        shape: its codes of `bits` bits span `diameter`.
        epsilon, delta, phi, k_c, diameter, method: as in `step_resources`.

    >>> shape, known = Shape(n=10**9, k=4, d=2, bits=16), {"phi": 0.5, "k_c": 4, "diameter": 30}
    >>> f"{fault_tolerant_resources(shape, 0.01, 0.01, method='direct', **known).toffoli:.0e}"
    '6e+10'
    """
    check_accuracy(epsilon, delta)
    check_positive(diameter, "diameter")
    if Variant.of(shape.d, method).estimator != "heralded":
        raise ValueError(
            f"the {method} method's clip is not built from arithmetic, so its gates cannot be "
            "priced: step_resources counts its queries"
        )
    unit = diameter / (2**shape.bits - 1)
    rounding = math.sqrt(shape.d) * unit / 2
    if rounding > ROUNDING_SHARE * epsilon:
        raise ValueError(f"{shape.bits} bits round by {rounding:.2g}, over epsilon/8: use more")
    known = Known.of(shape, epsilon, delta, phi, k_c, diameter, rounding)
    attempts, steps = known.expected(method)
    rounds = (each for _, each in known.rounds(method))
    longest = max(rounds, key=lambda each: each.steps, default=Round(diameter, 1, 1))
    # The longest round needs the widest arctangent, and every round is priced at that.
    radius = longest.radius / unit * (known.fraction if method == "direct" else 1)
    with QueuingManager.stop_recording():
        shot = _shot(known, method, longest.steps, GRID / (longest.steps * radius))
    rotations = sum(shot.once[name] + longest.steps * shot.step[name] for name in _ROTATIONS)
    gates = Counter({kind: attempts * times for kind, times in shot.once.items()})
    gates.update({kind: steps * times for kind, times in shot.step.items()})
    with QueuingManager.stop_recording():
        return _priced(gates, shot, shape, SHOT_ERROR / rotations)


class _Shot(NamedTuple):
    """The gates that a shot applies once, and in each step. The arctangent has `spare` wires."""

    once: Counter[Hashable]
    step: Counter[Hashable]
    wires: int
    spare: int


def _shot(known: Known, method: str, steps: int, scale: float) -> _Shot:
    shape = known.budget.shape
    # Outside the QRAM no gate depends on the data, so one row stands in for them.
    zeros = np.zeros((shape.k, shape.d), dtype=np.intp)
    codes, w, last = Encoding(zeros[:1], zeros, shape.bits), layout(shape), shape.k - 1
    uniform, grid = uniform_superposition(w.index, n=shape.n), w.grid[:GRID_BITS]
    load: list[Gate] = []
    prepare: list[Gate] = [uniform]
    if method == "direct":
        parts = DirectParts.of(w.index, w.label[:1], w.work, codes, 0, narrow=False)
        load, variable = parts.load, parts.variable
        value, member = parts.read(w.label[:1], 0)
    else:
        start = [uniform, cluster_assignment(w.index, w.label, w.work, encoding=codes)]
        target, schedule = label_is(last, w.label, codes), known.budget.schedule(known.fraction)
        prepare = list(amplify(start, w.index, w.label, w.work[:1], target, schedule))
        variable = displacement(w.index, w.label, w.value, w.work, encoding=codes, cluster=last)
        value, member = w.value[: shape.bits + 1], ()
    cordic = Cordic.reaching(SHOT_ERROR / steps, scale, 2 ** (shape.bits + 1))
    spare = [f"spare {i}" for i in range(cordic.iterations + cordic.work_wires)]
    phase = arithmetic_turn(grid, value, member, spare, guess=0, scale=scale, cordic=cordic)
    reflect = reflect_about_zero(w.index if method == "direct" else (*w.index, *w.label, *w.work))
    return _Shot(
        _gates_by_kind([*load, *prepare] * 2 + [window(grid), fourier(grid)], w.index),
        _gates_by_kind([*prepare, variable] * 2 + [phase, reflect], w.index),
        len(variable.wires) + GRID_BITS,
        len(spare),
    )


def _gates_by_kind(gates: Iterable[Gate], index: Register) -> Counter[Hashable]:
    """Counts a NOT by its number of controls, a QRAM by its table, and any other gate by name."""

    def kind(gate: Gate) -> Hashable | None:
        if isinstance(gate, Flip):
            return len(gate.controls)
        if gate.name == "QRAM":
            return "point" if gate.wires[0] == index[0] else "centre"
        return None if isinstance(gate, Subcircuit) else str(gate.name)

    return count_by_kind(gates, kind)


def _priced(
    gates: Counter[Hashable], shot: _Shot, shape: Shape, precision: float
) -> FaultTolerantResources:
    rows = {"point": shape.n, "centre": shape.k}
    logic = [(_price(kind, precision), times) for kind, times in gates.items() if kind not in rows]
    memory = [(qre.estimate(qre.QROM(rows[kind], shape.row_wires)), gates[kind]) for kind in rows]
    return FaultTolerantResources(
        toffoli=_total(logic, "Toffoli"),
        t=_total(logic, "T"),
        qubits=shot.wires + max(shot.spare, *(cost.zeroed_wires for cost, _ in logic)),
        qram_queries=gates["point"] + gates["centre"],
        memory_toffoli=_total(memory, "Toffoli"),
        memory_qubits=max(cost.zeroed_wires for cost, _ in memory),
    )


def _price(kind: Hashable, precision: float) -> Any:
    if isinstance(kind, int):
        return qre.estimate(qre.MultiControlledX(kind, 0))
    gate = getattr(qre, str(kind))
    return qre.estimate(gate(precision=precision) if kind in _ROTATIONS else gate())


def _total(priced: list[tuple[Any, int]], gate: str) -> int:
    return sum(int(cost.gate_counts.get(gate, 0)) * times for cost, times in priced)
