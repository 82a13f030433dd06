"""Algorithm 5: the uniform superposition over one cluster."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import pennylane as qml
from pennylane.operation import Operator

from quantum.circuits.assignment import cluster_assignment, label_is
from quantum.circuits.memory import uniform_superposition
from quantum.circuits.subcircuit import Flip, Gates, Register, subcircuit, undo, within
from quantum.encoding import Encoding
from quantum.schedule import Schedule


@subcircuit("Phase")
def phase_on(register: Register, spare: Register, *, state: Sequence[int], angle: float) -> Gates:
    """Multiplies one basis state of `register` by exp(i·angle), through one clean wire."""
    yield from within([Flip(spare[0], register, state)], qml.PhaseShift(angle, spare[0]))


def amplify(
    start: Sequence[Operator],
    register: Register,
    label: Register,
    spare: Register,
    target: Sequence[int],
    schedule: Schedule,
) -> Gates:
    """Imported Theorem 3.3: `start` is Q, on `register` and `label`; `target` is j, in bits."""
    back, both = undo(start), (*register, *label)
    yield from start
    for on_target, on_start in schedule.phases():
        yield phase_on(label, spare, state=target, angle=on_target)
        yield from back
        yield phase_on(both, spare, state=(0,) * len(both), angle=on_start)
        yield from start


@subcircuit("Ũ_j", eager=True)
def cluster_superposition(
    index: Register,
    label: Register,
    work: Register,
    *,
    encoding: Encoding,
    cluster: int,
    schedule: Schedule,
    assignment: Callable[..., Operator] = cluster_assignment,
) -> Gates:
    """Algorithm 5: |0⟩|0⟩ ↦ √(1 − Δ')·Σ_{i∈C_j} |i⟩|j⟩/√|C_j| + √Δ'·|G⟩, up to a global phase.

    Δ' is `schedule.garbage` of the cluster's share, and |G⟩ is uniform over the other points.

    Args:
        index, label, work: registers, from `layout`.
        encoding: the points and centres, from `encode`.
        cluster: j.
        schedule: the rounds of amplification.
        assignment: builds U. `narrow_assignment` makes it narrow enough for a state vector.

    >>> import quantum
    >>> codes = quantum.encode([[0], [1], [3]], [[0], [3]])
    >>> w, given = quantum.layout(codes.shape), {"cluster": 1, "schedule": Schedule(5, 0.1)}
    >>> circuit = cluster_superposition(w.index, w.label, w.work, encoding=codes, **given)
    >>> quantum.count(circuit).qram_queries
    30
    """
    start = [
        uniform_superposition(index, n=len(encoding.points)),
        assignment(index, label, work, encoding=encoding),
    ]
    yield from amplify(start, index, label, work[:1], label_is(cluster, label, encoding), schedule)
