"""The rows that a command works on: picked, weighted and scaled, with any centres given."""

import sys
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from proofs_check.cli.inputs import note_rounded_integers, print_notes
from proofs_check.cli.job import saved, views
from proofs_check.cli.job.reading import checked_weights, read_weights, read_with, rereadable
from proofs_check.cli.job.scale import Scale, standard_scale
from proofs_check.files import ReadOptions, Table
from proofs_check.files import centers as center_files
from proofs_check.files.balance import dominant_column
from proofs_check.files.columns import counted, listing, quoted
from reference import kmeans_plusplus
from reference.data.arrays import Floats, Ints, as_points

SAMPLED_ENTRIES = 1 << 23  # Wide rows are sampled more sparingly, to keep a sample to 64 MB.
_UNITS = {
    None: "the data's own units",
    "standard": "standard deviations of each column",
    "unit": "the units of rows scaled to length 1",
}


@dataclass(frozen=True, eq=False)
class Job(Table):
    """`data` and the given `centers` are already scaled."""

    scale: Scale = field(default_factory=Scale)
    centers: Floats | None = None
    weights: Floats | None = None
    weight_column: str | None = None

    @property
    def units(self) -> str:
        return _UNITS[self.scale.kind]

    def remarks(self) -> list[str]:
        """Lines that say how to read the figures, if there is a scale or there are weights."""
        lines = []
        if self.scale.kind:
            lines.append(f"Distances, costs and radii are in {self.units}.")
        if self.scale.kind == "standard":
            lines.append(f"Centres are in {_UNITS[None]}.")
        if self.weight_column:
            lines.append(f"Rows are weighted by the column {quoted(self.weight_column)}.")
        return lines

    def as_json(self, centers: Floats) -> dict[str, Any]:
        """The keys that make a JSON document serve as a file of centres."""
        document = saved.as_json(centers, self.scale)
        if self.first_index is not None:
            document["first_index"] = self.first_index
        return {"columns": list(self.columns), **document, "weights": self.weight_column}

    def starting_centers(self, k: int, seed: int) -> Floats:
        return kmeans_plusplus(self.data, k, rng=seed) if self.centers is None else self.centers

    def sample(self, most: int, width: int, seed: int) -> tuple[Ints, Floats]:
        """The numbers of some rows of `width` entries that stand for all, and their weights."""
        rng, n = np.random.default_rng(seed), self.data.shape[0]
        count = min(n, most, max(100, SAMPLED_ENTRIES // width))
        if self.weights is None:
            return rng.choice(n, count, replace=False), np.ones(count)
        if np.count_nonzero(self.weights) <= count:
            return np.flatnonzero(self.weights), self.weights[self.weights > 0]
        totals = self.weights.cumsum()
        totals /= totals[-1]
        return totals.searchsorted(rng.random(count), side="right"), np.ones(count)


def load(
    path: Path,
    reading: ReadOptions,
    centers: Path | None = None,
    k: int | None = None,
    *,
    scale: str | None = None,
    weights: str | None = None,
    can_scale: bool = False,
    labelling: bool = False,
    certifying: bool = False,
) -> Job:
    """Read the rows and any centres, and tell the user on stderr what was left out or assumed.

    `can_scale` says that the command has --scale. With `labelling`, or a saved scale, the centres
    decide the columns and their order.
    """
    with ExitStack() as stack:
        result = given = None
        if centers is not None:
            centers = stack.enter_context(rereadable(centers, reading))
            if result := saved.read_saved(centers, reading):
                _check_options(centers, result, scale, weights, labelling or not can_scale)
                given, scale = result.table, result.scale.kind
            elif labelling:
                given = center_files.read_alone(centers, reading)
        if given or weights is not None:
            path = stack.enter_context(rereadable(path, reading))
        table = read_with(path, reading, given)
        column = None if weights is None else read_weights(path, reading, weights, table)
        print_notes(*table.notes, *(column.notes if column else ()))
        if certifying:
            note_rounded_integers(path, table)
        free = _besides(table, column, path)
        if given:
            among = replace(table, columns=tuple(table.columns[p] for p in free))
            every, spare = labelling or scale is not None, result and result.weight_column
            chosen = center_files.columns_for(given, among, (centers, path), every, spare)
            if others := [among.columns[p] for p in sorted({*range(len(free))} - {*chosen})]:
                print_notes(f"{path}: left out {listing(others)}, which {centers} lacks")
            free = [free[p] for p in chosen]
        job = replace(_picked(table, free, column), first_index=table.first_index)
        if centers is not None:
            job = replace(job, centers=_centers(centers, result, job.columns, k, reading))
    if scale is None and not labelling:
        _warn_of_dominant_column(path, job, can_scale)
    return job if scale is None else _scaled(job, scale, result, table.data.dtype, labelling)


def _check_options(
    path: Path, result: saved.Saved, scale: str | None, weights: str | None, quiet: bool
) -> None:
    if scale not in (None, result.scale.kind):
        was = f"with --scale {result.scale.kind}" if result.scale.kind else "without --scale"
        raise ValueError(f"{path} was fitted {was}; leave out --scale {scale}")
    if result.weight_column and weights is None and not quiet:
        name = quoted(str(result.weight_column))
        print_notes(f"{path} was fitted with --weights {name}, and this run has none")


def _besides(table: Table, weights: Table | None, path: Path) -> list[int]:
    """The positions of the columns that may be coordinates."""
    taken = weights.columns if weights else ()
    if table.columns == taken:
        raise ValueError(f"{path}: --weights leaves no column for the points")
    return [p for p, name in enumerate(table.columns) if name not in taken]


def _picked(table: Table, columns: list[int], weights: Table | None) -> Job:
    names = tuple(table.columns[p] for p in columns)
    if weights is None:
        return Job(views.picked(table.data, None, columns), names, table.kept_rows)
    kept = table.kept_rows & weights.kept_rows
    rows = None if (kept == table.kept_rows).all() else np.flatnonzero(kept[table.kept_rows])
    values, data = checked_weights(weights, kept), views.picked(table.data, rows, columns)
    return Job(data, names, kept, weights=values, weight_column=weights.columns[0])


def _centers(
    path: Path,
    result: saved.Saved | None,
    columns: tuple[str, ...],
    k: int | None,
    reading: ReadOptions,
) -> Floats:
    if result:
        given = center_files.matched(path, result.table, columns)
    else:
        given = center_files.read_matching(path, columns, reading)
    print_notes(*given.notes)
    centers = as_points(given.data, str(path))
    if k is not None and len(centers) != k:
        raise ValueError(f"{path} holds {counted(len(centers), 'centre')}, but -k is {k}")
    return centers


def _scaled(job: Job, kind: str, result: saved.Saved | None, dtype: Any, labelling: bool) -> Job:
    scale = result.scale if result else Scale(kind)
    if kind == "standard" and not result:
        scale = standard_scale(job.data, job.weights, dtype)
        constant = np.flatnonzero(scale.deviations == 0)
        if job.centers is not None:
            print_notes(
                "the centres come with no scale, so it was measured on these rows; for other rows "
                "than those clustered, use the file of `ukmeans cluster --out RESULT.json`"
            )
            if labelling and not np.allclose(job.centers[:, constant], scale.offsets[constant]):
                raise ValueError("these rows cannot give the scale: a column is constant in them")
        if len(constant):
            names = listing([job.columns[p] for p in constant])
            print_notes(f"--scale standard ignores the columns that are constant: {names}")
    if hasattr(job.data, "tocsr"):
        scale = scale.for_sparse_rows()
    centers = job.centers
    if centers is not None:
        # The centres as fitted apply unless someone has edited those that are shown.
        fitted = result and np.array_equal(scale.shown(result.scaled_centers), centers)
        centers = result.scaled_centers if result and fitted else scale.centers(centers)
    return replace(job, data=views.mapped(job.data, scale.rows), scale=scale, centers=centers)


def _warn_of_dominant_column(path: Path, job: Job, can_scale: bool) -> None:
    if dominant := dominant_column(job.data):
        position, share = dominant
        remedy = "pass --scale standard" if can_scale else "rescale the columns"
        print(
            f"warning: {path}: column {quoted(job.columns[position])} carries {share:.1%} of "
            "the variance, so it alone decides the clusters; if it should not, "
            f"--exclude it or {remedy}",
            file=sys.stderr,
        )
