"""From a grid of cells to points: converting the cells, and what to do with a bad one."""

import math
import re
import shlex
from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proofs_check.files import coordinates, numbers
from proofs_check.files.columns import candidates, counted, quoted
from proofs_check.files.grid import Column, Grid, is_real
from proofs_check.files.table import ReadOptions, Table
from proofs_check.files.vectors import spread
from reference.data.arrays import Floats

_BLOCK_ROWS = 4096  # Rows transposed at a time. This many stay in the processor's cache.
_FULL_SHARE = 0.9  # A column filled less than this is sparse. Seven such can spoil most rows.
_MOST_EXCLUDED = 20  # Past this many names, which fill a few lines, advice lists those to keep.
_TOTAL = re.compile(r"(?i:(grand )?totals?|summe?|gesamt|mean|average)\b")


def table_from_grid(grid: Grid, options: ReadOptions) -> Table:
    if not grid.columns or len(grid.columns[0].cells) == 0:
        raise ValueError("it has no rows")
    positions = candidates([column.label for column in grid.columns], options)
    columns = spread([grid.columns[position] for position in positions], options)
    left_out = {} if options.columns else _not_numeric(grid, columns)
    numeric = [column for column in columns if column not in left_out]
    notes = list(grid.notes)
    mark = options.decimal or grid.mark or _settle_mark(grid, numeric, notes)
    if not options.decimal:
        notes += _thousands_notes(numeric, mark)
    values = {column: _as_floats(column, mark) for column in numeric}
    if not options.columns:
        first = next(column for column in columns if left_out.get(column) != "empty")
        left_out |= _identifiers(grid, values, first)
    used = [column for column in numeric if column not in left_out]
    data, kept = _as_rows([values.pop(column) for column in used])
    notes += coordinates.left_out_notes(left_out)
    totals = _ends_in_totals(grid, data)
    bad_rows = ~(kept[:-1] if totals else kept)
    if bad_rows.any():
        notes.append(_drop_or_refuse(grid, data, bad_rows, used, options))
    if totals:
        kept[-1] = False
        notes.append(f"left out the totals in {grid.place(len(data) - 1)}")
    names = tuple(column.label for column in used)
    data = data if kept.all() else data.compress(kept, axis=0)
    return Table(data, names, kept, tuple(notes), named=any(column.name for column in used))


def _not_numeric(grid: Grid, columns: list[Column]) -> dict[Column, str]:
    left_out = {column: why for column in columns if (why := coordinates.why_not_numeric(column))}
    coordinates.refuse_cut_lists(grid, left_out)
    if len(left_out) == len(columns):
        reasons = ["none of its columns holds coordinates", *coordinates.left_out_notes(left_out)]
        if grid.delimiter:
            reasons.append("if the columns are others, give the --delimiter or --skip-rows")
        raise ValueError("; ".join(reasons))
    return left_out


def _identifiers(grid: Grid, values: dict[Column, Floats], first: Column) -> dict[Column, str]:
    """The columns of row numbers, identifiers and dates, unless no other column would remain."""
    headed = any(column.name for column in grid.columns)
    found = {
        column: why
        for column, floats in values.items()
        if (
            why := coordinates.why_an_identifier(
                column, floats, first=column is first, headed=headed
            )
        )
    }
    return found if len(found) < len(values) else {}


def _as_rows(columns: list[Floats]) -> tuple[Floats, NDArray[np.bool_]]:
    """The columns side by side, and which rows are finite."""
    data = np.empty((len(columns[0]), len(columns)))
    finite = np.empty(len(data), bool)
    for start in range(0, len(data), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        block = np.array([column[rows] for column in columns])
        data[rows], finite[rows] = block.T, np.isfinite(block).all(axis=0)
    return data, finite


def _ends_in_totals(grid: Grid, data: Floats) -> bool:
    """Is the last row labelled as a total or a mean, and is it one in some column?"""
    last = (column.cells.iloc[-1] for column in grid.columns if column.cells.dtype.kind == "O")
    if len(data) < 3 or not any(_TOTAL.match(str(cell)) for cell in last):
        return False
    with np.errstate(all="ignore"):
        sums = np.nansum(data[:-1], axis=0)
        return bool(np.isclose([sums, sums / (len(data) - 1)], data[-1], rtol=0.01).any())


def _strings(column: Column) -> list[str]:
    """The distinct strings of a column. Only they have a decimal mark, unlike typed numbers."""
    cells = column.cells.tolist() if column.cells.dtype.kind == "O" else []
    return list(dict.fromkeys(cell for cell in cells if isinstance(cell, str)))


def _settle_mark(grid: Grid, columns: list[Column], notes: list[str]) -> numbers.Mark:
    """Find the decimal mark from all the cells, when the first rows did not show it."""
    strings = {column: _strings(column) for column in columns}
    if mark := numbers.shown_mark(cell for cells in strings.values() for cell in cells):
        return mark
    assumed = None
    for column, cells in strings.items():
        cell = next(filter(numbers.is_ambiguous, cells), None)
        if cell is None or ("," not in cell and grid.delimiter != ";"):
            continue
        # 1.234 beside 987 may mean thousands. In a column of fixed decimals it does not.
        if "," in cell or any(other.strip().lstrip("-").isdecimal() for other in cells):
            raise ValueError(
                f"{grid.cell(column.row_of(cell), column)}: {quoted(cell)} is "
                f"{numbers.parse(cell, 'point'):g} with --decimal point and "
                f"{numbers.parse(cell, 'comma'):g} with --decimal comma; pass the one that is meant"
            )
        assumed = assumed or cell
    if assumed:
        notes.append(f"took {quoted(assumed)} for a decimal; for thousands pass --decimal comma")
    return "point"


def _thousands_notes(columns: list[Column], mark: numbers.Mark) -> Iterator[str]:
    """Note each column whose 1.234 was read as thousands because of another column's mark."""
    decimal, other = (".", "comma") if mark == "point" else (",", "point")
    for column in columns:
        cells = _strings(column)
        if any(decimal in cell for cell in cells):
            continue
        if cell := next(filter(numbers.is_ambiguous, cells), None):
            yield (
                f"took {quoted(cell)} in column {quoted(column.label)} for "
                f"{numbers.parse(cell, mark):g}, as other columns have a decimal {mark}; "
                f"if it is a decimal pass --decimal {other} and --exclude those"
            )


def _as_floats(column: Column, mark: numbers.Mark) -> Floats:
    """NaN stands for a cell that is missing or not a number."""
    if column.cells.dtype.kind in "biuf":
        return column.cells.to_numpy(np.float64, na_value=np.nan)

    def value(cell: Any) -> float | None:
        try:
            return float(cell) if is_real(cell) else numbers.parse(str(cell), mark)
        except OverflowError:  # An integer of 400 digits.
            return math.inf

    return np.array([value(cell) for cell in column.cells.to_numpy(object)], np.float64)


def _drop_or_refuse(
    grid: Grid, data: Floats, bad_rows: NDArray[np.bool_], used: list[Column], options: ReadOptions
) -> str:
    row = int(np.argmax(bad_rows))
    index = int(np.argmin(np.isfinite(data[row])))
    column = used[index]
    first = f"{grid.cell(row, column)}: {_problem(column, row, data[row, index])}"
    name = column.vector or column.label
    exclude = f"--exclude {shlex.quote(name)}"
    others = any((other.vector or other.label) != name for other in used)
    rows = counted(int(bad_rows.sum()), "row")
    if 2 * bad_rows.sum() > len(bad_rows) and (advice := _without_sparse_columns(data, used)):
        if options.drop_missing and not bad_rows.all():
            return f"dropped {rows} of {len(bad_rows):,}, the first at {first}; {advice}"
        raise ValueError(f"{first}, and {rows} of {len(bad_rows):,} are incomplete; {advice}")
    if bad_rows.all():
        advice = f"{exclude} leaves out the column" if others else "pick other --columns"
        raise ValueError(f"{first}, and no row is complete; {advice}")
    if not options.drop_missing:
        faulty = {used[i].vector or used[i].label for i in np.flatnonzero(~np.isfinite(data[row]))}
        alternative = f", and {exclude} the column" if others and faulty == {name} else ""
        raise ValueError(f"{first}; --drop-missing leaves out the {rows} like this{alternative}")
    return f"dropped {rows}, the first at {first}"


def _without_sparse_columns(data: Floats, used: list[Column]) -> str | None:
    """Advice that keeps most rows by leaving out the columns with many gaps, if there is any."""
    finite, names = np.isfinite(data), [column.vector or column.label for column in used]
    sparse = dict.fromkeys(compress(names, finite.mean(axis=0) < _FULL_SHARE))
    others = dict.fromkeys(name for name in names if name not in sparse)
    if not sparse or not others:
        return None
    kept = int(finite[:, [name in others for name in names]].all(axis=1).sum())
    many = len(sparse) > max(len(others), _MOST_EXCLUDED)
    flag, listed = ("--columns", others) if many else ("--exclude", sparse)
    items = listed if "," in "".join(listed) else [",".join(listed)]
    advice = " ".join(f"{flag} {shlex.quote(item)}" for item in items)
    advice += " --drop-missing" * (kept < len(data))
    return f"{advice} leaves out the columns with many gaps, and keeps {counted(kept, 'row')}"


def _problem(column: Column, row: int, value: float) -> str:
    cell = str(column.cells.iloc[row])
    if math.isinf(value):
        return "the value is infinite"
    if column.vector:
        return "the value is missing, or the cell is not a list of the usual length"
    if numbers.is_missing(cell):
        return "the value is missing"
    if numbers.is_number(cell):
        return f"{quoted(cell)} has another decimal mark than the rest (see --decimal)"
    return f"{quoted(cell)} is not a number"
