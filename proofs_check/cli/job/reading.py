"""Reading the columns that `--weights` or a file of centres names, which may take a second read."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from proofs_check.cli.inputs import read
from proofs_check.files import ReadOptions, Table
from proofs_check.files.centers import positions
from proofs_check.files.columns import default_name, quoted
from proofs_check.files.scratch import copy_stream
from proofs_check.files.table import noting
from reference.data.arrays import Floats, as_floats
from reference.fitting.sampler import as_weights

MOST_NAMES = 5000  # The reader's time to look names up grows as their number squared.


@dataclass(frozen=True)
class _Copy:
    """A path that opens the copy, and is shown in messages as the original."""

    original: Path
    copy: Path

    def __fspath__(self) -> str:
        return str(self.copy)

    def __str__(self) -> str:
        return str(self.original)


@contextmanager
def rereadable(path: Path, reading: ReadOptions) -> Iterator[Any]:
    """The path, or a temporary copy if it is a pipe or standard input."""
    standard_input = str(path) == "-"
    if not standard_input and not Path(path).is_fifo():
        yield path
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder, path.name)
        pipe = nullcontext(sys.stdin.buffer) if standard_input else path.open("rb")
        with pipe as source, copy.open("wb", 0) as file:
            copy_stream(source, file, reading, f"{path}: it holds")
        yield _Copy(path, copy)


def read_with(path: Path, reading: ReadOptions, centers: Table | None) -> Table:
    """Read the file. If the columns that the centres lack have gaps, or the reader takes one
    that they have for an identifier, read only the centres' columns."""
    if centers is None or not centers.named:
        return read(path, reading)
    table, wanted = None, centers.columns
    with suppress(ValueError):
        table = read(path, reading)
    if table and None not in (table.first_index, centers.first_index):
        return _as_wide_as(centers, table, path, reading)
    if table:
        no_row_lost = table.kept_rows.all() or len(table.columns) == len(wanted)
        if no_row_lost and positions(wanted, table):
            return table
    # A column of vectors is asked for by its own name, and not by its entries'.
    names = tuple(dict.fromkeys(re.sub(r"\[\d+\]$", "", name) for name in wanted))
    if not reading.columns and len(names) <= MOST_NAMES:
        try:
            narrow = read(path, replace(reading, columns=names))
        except ValueError as error:
            if table is None and "there is no column" not in str(error):
                raise  # The first error may have been about a column that does not matter.
        else:
            # Without a header, x1 may be an identifier that only these rows have.
            sure = narrow.named or (table is not None and len(table.columns) < len(wanted))
            if sure and positions(wanted, narrow):
                return narrow
    return table or read(path, reading)


def _as_wide_as(centers: Table, table: Table, path: Path, reading: ReadOptions) -> Table:
    """libsvm rows, counted from the same index as those that were clustered, and as wide."""
    rows, shift = table.data, (table.first_index or 0) - (centers.first_index or 0)
    if shift < 0:
        raise ValueError(f"{path} has an index 0, but the rows that were clustered count from 1")
    if reading.columns or reading.exclude:
        if shift:
            raise ValueError(
                f"the centres decide the columns of {path}: do not pick or exclude any"
            )
        return table
    width = max(int(name[1:]) for name in centers.columns)
    reading.check_names(width)
    shape = rows.shape[0], max(width, rows.shape[1] + shift)
    rows = type(rows)((rows.data, rows.indices + shift, rows.indptr), shape)
    if shape[1] > width:
        table = noting(table, f"{path}: left out the columns past x{width}, which the centres lack")
    names = tuple(map(default_name, range(width)))
    return replace(table, data=rows[:, :width], columns=names, first_index=centers.first_index)


def read_weights(path: Path, reading: ReadOptions, column: str, table: Table) -> Table:
    """The one column that `--weights` means, whether or not it is among the table's."""
    if table.columns.count(column) == 1:
        at = table.columns.index(column)
        return replace(table, data=table.data[:, at : at + 1], columns=(column,))
    try:
        alone = read(path, replace(reading, columns=(column,), exclude=()))
    except ValueError as error:
        cause = str(error).removesuffix("; pick other --columns")
        raise ValueError(f"--weights {column}: {cause}") from error
    if len(alone.columns) > 1 or table.columns.count(alone.columns[0]) > 1:
        raise ValueError(f"--weights {column} must be one column, with a name of its own")
    return alone


def checked_weights(column: Table, kept: Any) -> Floats:
    """The weights of the file's rows that are flagged in `kept`."""
    name = f"the weights in column {quoted(column.columns[0])}"
    weights = as_floats(column.data, name)[:, 0]
    if len(weights) > np.count_nonzero(kept):
        weights = weights[kept[column.kept_rows]]
    with np.errstate(over="ignore"):
        if np.isinf(as_weights(weights, len(weights), name).sum()):
            raise ValueError(f"the sum of {name} overflows float64: rescale them")
    return weights
