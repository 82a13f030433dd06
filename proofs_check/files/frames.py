"""From a grid of cells to points: converting the cells, and what to do with a bad one."""

import math
import re
import shlex
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proofs_check.files import coordinates, numbers, scratch
from proofs_check.files.columns import candidates, counted, quoted
from proofs_check.files.grid import Column, Grid, is_real
from proofs_check.files.scratch import Scratch
from proofs_check.files.table import PARSED, ReadOptions, Table, report
from proofs_check.files.vectors import spread
from reference.data.arrays import Floats, Ints

_MOST_REMEMBERED = 1 << 18  # Distinct strings of a column. This many take about 30 MB.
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
    if not options.columns:
        first = next(column for column in columns if left_out.get(column) != "empty")
        left_out |= _identifiers(grid, numeric, mark, first)
    used = [column for column in numeric if column not in left_out]
    notes += coordinates.left_out_notes(left_out)
    totals = _ends_in_totals(grid, used, mark)
    data, kept = _finite_rows(used, mark, len(used[0].cells) - totals)
    if len(data) < len(kept) - totals:
        notes.append(_drop_or_refuse(grid, kept[: len(kept) - totals], used, mark, options))
    if totals:
        notes.append(f"left out the totals in {grid.place(len(kept) - 1)}")
    names = tuple(column.label for column in used)
    return Table(data, names, kept, tuple(notes), named=any(column.name for column in used))


def with_empty_rows(table: Table, above: Ints) -> Table:
    """Add the file's empty rows to `kept_rows` as dropped. Each has `above` other rows above it."""
    if len(above) == 0:
        return table
    kept = Scratch(len(table.kept_rows) + len(above))
    for start in range(0, len(table.kept_rows), scratch.BLOCK):
        flags = table.kept_rows[start : start + scratch.BLOCK]
        here = above[(start <= above) & (above < start + len(flags))]
        kept.write(np.insert(flags, here - start, False))
    return replace(table, kept_rows=kept.array(bool))


def _not_numeric(grid: Grid, columns: list[Column]) -> dict[Column, str]:
    left_out = {column: why for column in columns if (why := coordinates.why_not_numeric(column))}
    coordinates.refuse_cut_lists(grid, left_out)
    if len(left_out) == len(columns):
        reasons = ["none of its columns holds coordinates", *coordinates.left_out_notes(left_out)]
        if grid.delimiter:
            reasons.append("if the columns are others, give the --delimiter or --skip-rows")
        raise ValueError("; ".join(reasons))
    return left_out


def _identifiers(
    grid: Grid, numeric: list[Column], mark: numbers.Mark, first: Column
) -> dict[Column, str]:
    """The columns of row numbers, identifiers and dates, unless no other column would remain."""
    headed = any(column.name for column in grid.columns)
    found = {
        column: why
        for column in numeric
        if (
            why := coordinates.why_an_identifier(
                column, partial(_as_floats, column, mark), first=column is first, headed=headed
            )
        )
    }
    return found if len(found) < len(numeric) else {}


def _blocks(columns: list[Column], mark: numbers.Mark) -> Iterator[Floats]:
    """The columns side by side, a block of rows at a time."""
    for values in zip(*(_as_floats(column, mark) for column in columns), strict=True):
        yield np.array(values).T


def _finite_rows(
    columns: list[Column], mark: numbers.Mark, count: int
) -> tuple[Floats, NDArray[np.bool_]]:
    """The finite rows among the first `count`, and a flag for every row that says if it is one."""
    data, kept = Scratch(8 * count * len(columns)), Scratch(count)
    for start, block in zip(columns[0].cells.starts, _blocks(columns, mark), strict=False):
        finite = np.asarray(np.isfinite(block).all(axis=1))
        finite[count - start :] = False
        data.write(np.ascontiguousarray(block if finite.all() else block[finite]))
        kept.write(finite)
        report(PARSED + (1 - PARSED) * start / count)
    return data.array(np.float64, len(columns)), kept.array(bool)


def _row(columns: list[Column], mark: numbers.Mark, row: int) -> Floats:
    cells = [(column.cells.at(row), column.cells.kind) for column in columns]
    return np.array([cell if kind in "biuf" else _value(cell, mark) for cell, kind in cells], float)


def _ends_in_totals(grid: Grid, used: list[Column], mark: numbers.Mark) -> bool:
    """Is the last row labelled as a total or a mean, and is it one in some column?"""
    above = len(used[0].cells) - 1
    labels = (column.cells.at(above) for column in grid.columns if column.cells.kind == "O")
    if above < 2 or not any(_TOTAL.match(str(cell)) for cell in labels):
        return False
    blocks = zip(used[0].cells.starts, _blocks(used, mark), strict=False)
    with np.errstate(all="ignore"):
        sums = sum(np.nansum(block[: max(0, above - start)], axis=0) for start, block in blocks)
        return bool(np.isclose([sums, sums / above], _row(used, mark, above), rtol=0.01).any())


def _strings(column: Column) -> Iterator[str]:
    """The distinct strings of a column. Only they have a decimal mark, unlike typed numbers.

    Past `_MOST_REMEMBERED` of them, a new string is given each time that it occurs.
    """
    seen: set[str] = set()
    for block in column.cells.blocks() if column.cells.kind == "O" else ():
        for cell in np.asarray(block, object):
            if isinstance(cell, str) and cell not in seen:
                if len(seen) < _MOST_REMEMBERED:
                    seen.add(cell)
                yield cell


def _settle_mark(grid: Grid, columns: list[Column], notes: list[str]) -> numbers.Mark:
    """Find the decimal mark from all the cells, when the first rows did not show it."""
    if mark := numbers.shown_mark(cell for column in columns for cell in _strings(column)):
        return mark
    assumed = None
    for column in columns:
        cell = next(filter(numbers.is_ambiguous, _strings(column)), None)
        if cell is None or ("," not in cell and grid.delimiter != ";"):
            continue
        # 1.234 beside 987 may mean thousands. In a column of fixed decimals it does not.
        if "," in cell or any(other.strip().lstrip("-").isdecimal() for other in _strings(column)):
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
        if any(decimal in cell for cell in _strings(column)):
            continue
        if cell := next(filter(numbers.is_ambiguous, _strings(column)), None):
            yield (
                f"took {quoted(cell)} in column {quoted(column.label)} for "
                f"{numbers.parse(cell, mark):g}, as other columns have a decimal {mark}; "
                f"if it is a decimal pass --decimal {other} and --exclude those"
            )


def _as_floats(column: Column, mark: numbers.Mark) -> Iterator[Floats]:
    """The column's blocks, in which NaN stands for a cell that is missing or not a number."""
    for block in column.cells.blocks():
        if column.cells.kind not in "biuf":
            block = [_value(cell, mark) for cell in np.asarray(block, object)]
        yield np.asarray(block, np.float64)


def _value(cell: Any, mark: numbers.Mark) -> float | None:
    try:
        return float(cell) if is_real(cell) else numbers.parse(str(cell), mark)
    except OverflowError:  # An integer of 400 digits.
        return math.inf


def _drop_or_refuse(
    grid: Grid,
    kept: NDArray[np.bool_],
    used: list[Column],
    mark: numbers.Mark,
    options: ReadOptions,
) -> str:
    row, bad = int(np.argmin(kept)), len(kept) - int(np.count_nonzero(kept))
    values = _row(used, mark, row)
    index = int(np.argmin(np.isfinite(values)))
    column = used[index]
    first = f"{grid.cell(row, column)}: {_problem(column, row, values[index])}"
    name = column.vector or column.label
    exclude = f"--exclude {shlex.quote(name)}"
    others = any((other.vector or other.label) != name for other in used)
    rows = counted(bad, "row")
    if 2 * bad > len(kept) and (advice := _without_sparse_columns(used, mark)):
        if options.drop_missing and kept.any():
            return f"dropped {rows} of {len(kept):,}, the first at {first}; {advice}"
        raise ValueError(f"{first}, and {rows} of {len(kept):,} are incomplete; {advice}")
    if not kept.any():
        advice = f"{exclude} leaves out the column" if others else "pick other --columns"
        raise ValueError(f"{first}, and no row is complete; {advice}")
    if not options.drop_missing:
        faulty = {used[i].vector or used[i].label for i in np.flatnonzero(~np.isfinite(values))}
        alternative = f", and {exclude} the column" if others and faulty == {name} else ""
        raise ValueError(f"{first}; --drop-missing leaves out the {rows} like this{alternative}")
    return f"dropped {rows}, the first at {first}"


def _without_sparse_columns(used: list[Column], mark: numbers.Mark) -> str | None:
    """Advice that keeps most rows by leaving out the columns with many gaps, if there is any."""
    count, names = len(used[0].cells), [column.vector or column.label for column in used]
    filled = sum(np.isfinite(block).sum(axis=0) for block in _blocks(used, mark))
    sparse = dict.fromkeys(compress(names, np.divide(filled, count) < _FULL_SHARE))
    others = dict.fromkeys(name for name in names if name not in sparse)
    if not sparse or not others:
        return None
    full = [column for column, name in zip(used, names, strict=True) if name in others]
    kept = sum(int(np.isfinite(block).all(axis=1).sum()) for block in _blocks(full, mark))
    many = len(sparse) > max(len(others), _MOST_EXCLUDED)
    flag, listed = ("--columns", others) if many else ("--exclude", sparse)
    items = listed if "," in "".join(listed) else [",".join(listed)]
    advice = " ".join(f"{flag} {shlex.quote(item)}" for item in items)
    advice += " --drop-missing" * (kept < count)
    return f"{advice} leaves out the columns with many gaps, and keeps {counted(kept, 'row')}"


def _problem(column: Column, row: int, value: float) -> str:
    cell = str(column.cells.at(row))
    if math.isinf(value):
        return "the value is infinite"
    if column.vector:
        return "the value is missing, or the cell is not a list of the usual length"
    if numbers.is_missing(cell):
        return "the value is missing"
    if numbers.is_number(cell):
        return f"{quoted(cell)} has another decimal mark than the rest (see --decimal)"
    return f"{quoted(cell)} is not a number"
