"""Algorithms 4 and 6 as the paper lays them out: the point and the centres come from the QRAM."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

from quantum.circuits.arguments import check_room, check_size
from quantum.circuits.arithmetic import less_than, squared_distance, subtract
from quantum.circuits.memory import qram
from quantum.circuits.subcircuit import (
    Flip,
    Gate,
    Gates,
    Register,
    binary,
    divide,
    split,
    subcircuit,
    within,
    write,
)
from quantum.encoding import Encoding
from quantum.estimators.grid import GRID_BITS
from quantum.resources import Shape


@dataclass(frozen=True)
class Layout:
    """Registers of the right sizes for every circuit, on consecutive integers."""

    index: Register
    label: Register
    work: Register
    value: Register
    grid: Register


def layout(shape: Shape, *, narrow: bool = False) -> Layout:
    """Registers for a problem of this `shape`. `narrow` sizes `work` for `narrow_assignment`.

    The result has the wires of `index`, `label`, `value`, `work` and `grid`.

    >>> w = layout(Shape(n=4, k=2, d=1, bits=2), narrow=True)
    >>> w.index, w.label
    ((0, 1), (2,))
    """
    if not isinstance(shape, Shape):
        raise ValueError(f"shape must be a quantum.Shape, such as encoding.shape, not {shape!r}")
    work = shape.narrow_work_wires if narrow else shape.work_wires
    sizes = shape.index_wires, shape.label_wires, work, shape.value_wires, GRID_BITS * shape.d
    return Layout(*split(tuple(range(sum(sizes))), *sizes))


class Workspace(NamedTuple):
    """Algorithm 4's work register. `address` and `scratch` are 0 between subcircuits."""

    point: Register
    centers: Register
    distances: Register
    flags: Register
    address: Register
    scratch: Register

    @classmethod
    def of(cls, work: Register, s: Shape) -> Workspace:
        rows = s.row_wires, s.k * s.row_wires
        scratch = s.bits + s.distance_wires + 3
        return cls(*split(work, *rows, s.k * s.distance_wires, s.k - 1, s.label_wires, scratch))


def load_centers(w: Workspace, encoding: Encoding) -> Gates:
    for j, center in enumerate(divide(w.centers, len(encoding.centers))):
        yield from within(write(w.address, j), qram(w.address, center, table=encoding.centers))


def find_nearest(index: Register, w: Workspace, encoding: Encoding) -> Gates:
    """With the centres loaded: load the point, and set the flags that say which is nearest."""
    k, d = encoding.centers.shape
    yield qram(index, w.point, table=encoding.points)
    best, *challengers = distances = divide(w.distances, k)
    for center, distance in zip(divide(w.centers, k), distances, strict=True):
        yield squared_distance(w.point, center, distance, w.scratch, dimension=d)
    for flag, challenger in zip(w.flags, challengers, strict=True):
        yield less_than(challenger, best, [flag], w.scratch[:1])
        for a, b in zip(best, challenger, strict=True):
            yield from within([Flip(a, (b,))], Flip(b, (flag, a)))  # swap, if flagged


@subcircuit("U", eager=True)
def cluster_assignment(
    index: Register, label: Register, work: Register, *, encoding: Encoding
) -> Gates:
    """Algorithm 4: |i⟩|0⟩|0⟩ ↦ |i⟩|ℓ_i⟩|0⟩, in 2(k + 1) queries. Ties go to the lowest index.

    Args:
        index, label, work: registers, from `layout`.
        encoding: the points and centres, from `encode`.

    >>> import quantum
    >>> codes = quantum.encode([[0], [1], [3]], [[0], [3]])
    >>> w = layout(codes.shape)
    >>> quantum.count(cluster_assignment(w.index, w.label, w.work, encoding=codes)).qram_queries
    6
    """
    w = Workspace.of(work, encoding.shape)
    check_room(label, encoding.shape.label_wires, "label")
    compute = [*load_centers(w, encoding), *find_nearest(index, w, encoding)]
    yield from within(compute, *write_winner(w.flags, label))


def winner_is(j: int, flags: Register) -> tuple[Register, tuple[int, ...]]:
    """The controls for "centre j is nearest". Flag j − 1 says that j beat all earlier centres."""
    later = (0,) * (len(flags) - j)
    return (flags[j - 1 :], (1, *later)) if j else (flags, later)


def write_winner(flags: Register, label: Register) -> Gates:
    for j in range(1, len(flags) + 1):
        yield from write(label, j, *winner_is(j, flags))


def check_place(place: int, count: int, name: str) -> None:
    if not (isinstance(place, Integral) and 0 <= place < count):
        raise ValueError(f"{name} must be an integer from 0 to {count - 1}, not {place!r}")


def label_is(cluster: int, label: Register, encoding: Encoding) -> tuple[int, ...]:
    check_place(cluster, len(encoding.centers), "cluster")
    check_room(label, encoding.shape.label_wires, "label")
    return binary(cluster, len(label))


@subcircuit("X_j", eager=True)
def displacement(
    index: Register,
    label: Register,
    value: Register,
    work: Register,
    *,
    encoding: Encoding,
    cluster: int,
) -> Gates:
    """Lines 2 and 3 of Algorithm 6: |i⟩|ℓ_i⟩|0⟩ ↦ |i⟩|ℓ_i⟩|X_j(i)⟩, in 4 queries.

    Each coordinate is in two's complement. After Ũ_j, which leaves the label, this is all of B_j.

    Args:
        index, label, value, work: registers, from `layout`.
        encoding: the points and centres, from `encode`.
        cluster: j.

    >>> import quantum
    >>> codes = quantum.encode([[0], [1], [3]], [[0], [3]])
    >>> w = layout(codes.shape)
    >>> displacement(w.index, w.label, w.value, w.work, encoding=codes, cluster=1).name
    'X_j'
    """
    s = encoding.shape
    check_size(value, s.value_wires, "value")
    point, center, difference, spare = split(work, s.row_wires, s.row_wires, s.bits + 1, 2)
    member = (*label_is(cluster, label, encoding), 1)
    coordinates: list[Gate] = []
    for v, c, x in zip(divide(point, s.d), divide(center, s.d), divide(value, s.d), strict=True):
        copies = [Flip(to, (*label, bit), member) for bit, to in zip(difference, x, strict=True)]
        coordinates += within(subtract(v, c, difference, spare), *copies)
    load = qram(index, point, table=encoding.points), qram(label, center, table=encoding.centers)
    yield from within(load, *coordinates)


@subcircuit("B_j", eager=True)
def random_variable(
    index: Register, value: Register, work: Register, *, encoding: Encoding, cluster: int
) -> Gates:
    """Algorithm 6: |i⟩|0⟩|0⟩ ↦ |i⟩|X_j(i)⟩|0⟩, in 4k + 8 queries.

    Args:
        index, value: registers, from `layout`.
        work: a label register followed by Algorithm 4's work register.
        encoding: the points and centres, from `encode`.
        cluster: j.

    >>> import quantum
    >>> codes = quantum.encode([[0], [1], [3]], [[0], [3]])
    >>> w = layout(codes.shape)
    >>> circuit = random_variable(w.index, w.value, w.label + w.work, encoding=codes, cluster=1)
    >>> quantum.count(circuit).qram_queries
    16
    """
    label, rest = split(work, encoding.shape.label_wires, encoding.shape.work_wires)
    yield from within(
        [cluster_assignment(index, label, rest, encoding=encoding)],
        displacement(index, label, value, rest, encoding=encoding, cluster=cluster),
    )
