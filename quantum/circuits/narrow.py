"""The maps of Algorithms 4 and 6 on few enough wires for a state vector.

The centres are constants of the circuit. Then ‖v − c_j‖² − ‖v − c_b‖² is linear in the bits of v,
and one signed register holds it.
"""

from __future__ import annotations

from collections.abc import Sequence

from quantum.circuits.arguments import Register, check_room, check_size
from quantum.circuits.assignment import label_is, winner_is, write_winner
from quantum.circuits.memory import qram
from quantum.circuits.subcircuit import Flip, Gate, Gates, divide, split, subcircuit, within
from quantum.encoding import Encoding
from quantum.resources import Shape


def _add_constant(
    register: Register, constant: int, controls: Register, values: Sequence[int]
) -> Gates:
    """Adds ±2^s for each set bit s. An increment flips each wire that has only ones below it."""
    for shift in range(len(register)):
        if abs(constant) >> shift & 1:
            top = register[: len(register) - shift]
            for position, wire in enumerate(top):
                below = top[position + 1 :]
                carries = [int(constant > 0)] * len(below)
                yield Flip(wire, (*controls, *below), (*values, *carries))


def _margin(point: Register, total: Register, flags: Register, encoding: Encoding) -> Gates:
    """Adds ‖v − c_j‖² − ‖v − c_b‖²: j is the next centre, and b the best that `flags` record."""
    centers = encoding.centers.tolist()
    challenger = centers[len(flags) + 1]
    for b, best in enumerate(centers[: len(flags) + 1]):
        controls, values = winner_is(b, flags)
        constant = sum(x * x for x in challenger) - sum(x * x for x in best)
        yield from _add_constant(total, constant, controls, values)
        for v, x, y in zip(divide(point, len(best)), challenger, best, strict=True):
            for p, bit in enumerate(reversed(v)):
                yield from _add_constant(total, 2 * (y - x) << p, (*controls, bit), (*values, 1))


def narrow_workspace(work: Register, label: Register, s: Shape) -> list[Register]:
    """The point, a signed total, and the flags. With two centres, the one flag is the label."""
    point, total, flags = split(work, s.row_wires, s.distance_wires + 1, (s.k - 1) * (s.k > 2))
    return [point, total, label[-1:] if s.k == 2 else flags]


def narrow_find_nearest(
    point: Register, total: Register, flags: Register, encoding: Encoding
) -> Gates:
    for j, flag in enumerate(flags):
        yield from within(_margin(point, total, flags[:j], encoding), Flip(flag, total[:1]))


@subcircuit("U", eager=True)
def narrow_assignment(
    index: Register, label: Register, work: Register, *, encoding: Encoding
) -> Gates:
    """Algorithm 4's map on few wires, with the centres built in: 2 queries.

    Args:
        index, label, work: registers, from `layout` with `narrow=True`.
        encoding: the points and centres, from `encode`.

    >>> import quantum
    >>> codes = quantum.encode([[0], [1], [3]], [[0], [3]])
    >>> w = quantum.layout(codes.shape, narrow=True)
    >>> len(narrow_assignment(w.index, w.label, w.work, encoding=codes).wires)
    10
    """
    s = encoding.shape
    check_room(label, s.label_wires, "label")
    point, total, flags = narrow_workspace(work, label, s)
    compare = narrow_find_nearest(point, total, flags, encoding)
    decide = compare if s.k == 2 else within(compare, *write_winner(flags, label))
    yield from within([qram(index, point, table=encoding.points)], *decide)


@subcircuit("X_j", eager=True)
def narrow_displacement(
    index: Register,
    label: Register,
    value: Register,
    work: Register,
    *,
    encoding: Encoding,
    cluster: int,
) -> Gates:
    """The map of `displacement` on few wires, with the centres built in: 2 queries.

    Args:
        index, label, value, work: registers, from `layout` with `narrow=True`.
        encoding: the points and centres, from `encode`.
        cluster: j.

    >>> import quantum
    >>> codes = quantum.encode([[0], [1], [3]], [[0], [3]])
    >>> w = quantum.layout(codes.shape, narrow=True)
    >>> circuit = narrow_displacement(w.index, w.label, w.value, w.work, encoding=codes, cluster=1)
    >>> quantum.count(circuit).qram_queries
    2
    """
    s = encoding.shape
    check_size(value, s.value_wires, "value")
    (point,) = split(work, s.row_wires)
    member = label_is(cluster, label, encoding)
    center = encoding.centers[cluster].tolist()
    gates: list[Gate] = []
    for v, x, c in zip(divide(point, s.d), divide(value, s.d), center, strict=True):
        gates += [Flip(to, (*label, bit), (*member, 1)) for bit, to in zip(v, x[1:], strict=True)]
        gates += _add_constant(x, -c, label, member)
    yield from within([qram(index, point, table=encoding.points)], *gates)
