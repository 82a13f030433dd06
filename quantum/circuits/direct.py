"""The direct method's shot. The centres stay loaded, so a step queries only the point.

The joint method has the same parts, with None for the cluster. B then writes the whole label.
"""

from __future__ import annotations

from typing import NamedTuple

from pennylane.operation import Operator

from quantum.circuits.arguments import check_size
from quantum.circuits.assignment import (
    Workspace,
    check_place,
    find_nearest,
    load_centers,
    winner_is,
    write_winner,
)
from quantum.circuits.estimation import heralded_shot
from quantum.circuits.memory import qram, uniform_superposition
from quantum.circuits.narrow import narrow_find_nearest, narrow_workspace
from quantum.circuits.subcircuit import Flip, Gate, Gates, Register, divide, subcircuit, within
from quantum.encoding import Encoding


@subcircuit("Row", eager=True)
def labelled_row(
    index: Register, member: Register, work: Register, *, encoding: Encoding, cluster: int | None
) -> Gates:
    """With the centres loaded: load row i, and set `member` if ℓ_i = j. Dirties `work`."""
    w = Workspace.of(work, encoding.shape)
    yield from find_nearest(index, w, encoding)
    yield from _mark(member, w.flags, cluster)


@subcircuit("Row", eager=True)
def narrow_labelled_row(
    index: Register, member: Register, work: Register, *, encoding: Encoding, cluster: int | None
) -> Gates:
    point, total, flags = narrow_workspace(work, member, encoding.shape)
    yield qram(index, point, table=encoding.points)
    yield from narrow_find_nearest(point, total, flags, encoding)
    if len(encoding.centers) != 2:
        yield from _mark(member, flags, cluster)
    elif cluster == 0:
        yield Flip(member[0])


def _mark(member: Register, flags: Register, cluster: int | None) -> Gates:
    if cluster is None:
        yield from write_winner(flags, member)
    else:
        yield Flip(member[0], *winner_is(cluster, flags))


class DirectParts(NamedTuple):
    """A direct shot's circuits. `variable` loads `coordinates`, and `zero` is their sign bit."""

    load: list[Gate]
    prepare: Operator
    variable: Operator
    coordinates: list[Register]
    zero: Register

    @classmethod
    def of(
        cls,
        index: Register,
        member: Register,
        work: Register,
        encoding: Encoding,
        cluster: int | None,
        narrow: bool,
    ) -> DirectParts:
        s = encoding.shape
        check_size(member, s.label_wires if cluster is None else 1, "member")
        if narrow:
            (point, clean, _), load = narrow_workspace(work, member, s), []
        else:
            w = Workspace.of(work, s)
            point, clean, load = w.point, w.scratch, list(load_centers(w, encoding))
        row = narrow_labelled_row if narrow else labelled_row
        variable = row(index, member, work, encoding=encoding, cluster=cluster)
        return cls(
            load, uniform_superposition(index, n=s.n), variable, divide(point, s.d), clean[:1]
        )

    def read(self, member: Register, column: int | None) -> tuple[Register, Register]:
        """The signed register that a shot turns by, and the wire that masks it, if any."""
        if column is None:
            return (*self.zero, *member), ()
        check_place(column, len(self.coordinates), "column")
        return (*self.zero, *self.coordinates[column]), member


@subcircuit("Direct", eager=True)
def direct_shot(
    index: Register,
    member: Register,
    work: Register,
    grid: Register,
    *,
    encoding: Encoding,
    cluster: int,
    column: int | None,
    guess: float,
    radius: float,
    steps: int,
    narrow: bool = False,
) -> Gates:
    """A `heralded_shot` on 1[ℓ = j]·(v[column] − guess) over all rows, in 2k + 2N queries.

    Args:
        index, work: registers, from `layout`. Accept the shot if `index` reads 0.
        member: one wire.
        grid: three wires, for the answer.
        encoding: the points and centres, from `encode`.
        cluster: j.
        column: a coordinate. With None the shot is on 1[ℓ = j] − guess.
        guess, radius, steps: as in `heralded_shot`.
        narrow: build the centres in, as `narrow_assignment` does.

    >>> import quantum
    >>> codes = quantum.encode([[0], [1], [3]], [[0], [3]])
    >>> w, given = quantum.layout(codes.shape), {"guess": 1, "radius": 1, "steps": 50}
    >>> registers = w.index, w.label[:1], w.work, w.grid[:3]
    >>> shot = direct_shot(*registers, encoding=codes, cluster=0, column=0, **given)
    >>> quantum.count(shot).qram_queries
    104
    """
    check_place(cluster, encoding.shape.k, "cluster")
    parts = DirectParts.of(index, member, work, encoding, cluster, narrow)
    value, mask = parts.read(member, column)
    shot = heralded_shot(
        parts.prepare, parts.variable, value, grid, mask, guess=guess, radius=radius, steps=steps
    )
    yield from within(parts.load, shot)
