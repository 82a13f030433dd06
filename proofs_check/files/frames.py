"""From a grid of cells to points: which columns count, and what to do with a bad cell."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from proofs_check.files import numbers
from proofs_check.files.columns import candidates, counted, default_name, listing, quoted
from proofs_check.files.table import ReadOptions, Table
from reference.data.arrays import Floats

Column: TypeAlias = "pd.Series[Any]"

_SAMPLED = 500
_BLOCK_ROWS = 4096
_SHORTEST_COUNT = 5
_ROW_NAME = re.compile(r"(?i:#|no\.?|nr\.?|index|idx|row ?(no\.?|number|names?)?|unnamed: 0)")
_ID_NAME = re.compile(r"(?i:(.*[ _.-])?id)|.*[a-z](Id|ID)")
_TOTAL = re.compile(r"(?i:(grand )?totals?|summe?|gesamt|mean|average)\b")
_DATE_NAME = re.compile(r"(?i:(.*[ _.-])?(date|datum|datetime|timestamp))")


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells as a parser left them. `place` turns an index of `frame` into, say, "line 7"."""

    frame: pd.DataFrame
    names: list[str]
    place: Callable[[int], str]
    mark: numbers.Mark | None = None
    points_may_group: bool = False

    def column(self, position: int) -> Column:
        return self.frame.iloc[:, position]

    def name(self, position: int) -> str:
        return self.names[position] or default_name(position)

    def cell(self, row: int, position: int) -> str:
        name = quoted(self.names[position]) if self.names[position] else position + 1
        return f"{self.place(self.frame.index[row])}, column {name}"


def table_from_grid(grid: Grid, options: ReadOptions) -> Table:
    if len(grid.frame) == 0:
        raise ValueError("it has no rows")
    positions = candidates([grid.name(p) for p in range(len(grid.names))], options)
    left_out = {} if options.columns else {p: _why_not_numeric(grid.column(p)) for p in positions}
    numeric = [p for p in positions if not left_out.get(p)]
    if not numeric:
        raise ValueError(
            f"none of its columns ({listing([grid.name(p) for p in positions])}) holds numbers; "
            "if it should, give the --delimiter or --skip-rows"
        )
    notes: list[str] = []
    mark = options.decimal or grid.mark or _settle_mark(grid, numeric, notes)
    values = {p: _as_floats(grid.column(p), mark) for p in numeric}
    if not options.columns:
        first = next(p for p in positions if left_out[p] != "empty")
        labels = {p: _why_a_label(grid, p, values[p], first=p == first) for p in numeric}
        if not all(labels.values()):
            left_out |= labels
    used = [p for p in numeric if not left_out.get(p)]
    data, kept = _as_rows([values.pop(p) for p in used])
    notes += _left_out_notes(grid, left_out)
    totals = _ends_in_totals(grid, data)
    bad_rows = ~(kept[:-1] if totals else kept)
    if bad_rows.any():
        notes.append(_drop_or_refuse(grid, data, bad_rows, used, options))
    if totals:
        kept[-1] = False
        notes.append(f"left out the totals in {grid.place(grid.frame.index[-1])}")
    names = tuple(grid.name(p) for p in used)
    return Table(data if kept.all() else data.compress(kept, axis=0), names, kept, tuple(notes))


def _as_rows(columns: list[Floats]) -> tuple[Floats, NDArray[np.bool_]]:
    """The columns side by side, and which rows are finite. Blocks keep the work in cache."""
    data = np.empty((len(columns[0]), len(columns)))
    finite = np.empty(len(data), bool)
    for start in range(0, len(data), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        block = np.array([column[rows] for column in columns])
        data[rows], finite[rows] = block.T, np.isfinite(block).all(axis=0)
    return data, finite


def _ends_in_totals(grid: Grid, data: Floats) -> bool:
    """The last row says that it sums up the others, and in some column it does."""
    if len(data) < 3 or not any(_TOTAL.match(str(cell)) for cell in grid.frame.iloc[-1]):
        return False
    with np.errstate(all="ignore"):
        sums = np.nansum(data[:-1], axis=0)
        return bool(np.isclose([sums, sums / (len(data) - 1)], data[-1], rtol=0.01).any())


def _is_real(cell: object) -> bool:
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


def _why_not_numeric(column: Column) -> str | None:
    """A column is numeric if at least half of its filled cells are numbers."""
    if column.dtype.kind in "iuf":
        return "empty" if column.isna().all() else None
    if column.dtype.kind in "mM":
        return "date"
    filled = column.dropna()
    cells = filled.iloc[np.linspace(0, len(filled) - 1, min(len(filled), _SAMPLED)).astype(int)]
    words = [str(cell) for cell in cells if not _is_real(cell) and numbers.is_text(str(cell))]
    if 2 * len(words) <= len(cells):
        return None if len(cells) else "empty"
    return "date" if re.match(r"\d{1,4}[-/.:]\w{1,3}[-/.:]\d", words[0]) else "text"


def _why_a_label(grid: Grid, position: int, values: Floats, *, first: bool) -> str | None:
    """Numbers that name a row or a day are not coordinates."""
    name = grid.names[position]
    if _DATE_NAME.fullmatch(name):
        return "date"
    named = _ROW_NAME.fullmatch(name) or _ID_NAME.fullmatch(name)
    if not (named or first):
        return None
    if np.isfinite(values[0]) and not values[0].is_integer():
        return None
    present = values[np.isfinite(values)]
    if len(present) == 0 or (present != np.round(present)).any():
        return None
    counting = present[0] in (0, 1) and (np.diff(present) == 1).all()
    telling = counting and len(present) >= _SHORTEST_COUNT and name.lower() not in ("x", "x1")
    index = not name and any(grid.names) and len(np.unique(present)) == len(present)
    return "row-number" if named or telling or index else None


def _left_out_notes(grid: Grid, left_out: dict[int, str | None]) -> Iterator[str]:
    for reason in ("row-number", "date", "text", "empty"):
        positions = [p for p, why in left_out.items() if why == reason]
        names = [grid.name(p) for p in positions if grid.names[p] or reason != "empty"]
        if names:
            hint = " (--columns picks by name)" if reason in ("row-number", "date") else ""
            yield f"left out the {reason} column{'s' * (len(names) > 1)} {listing(names)}{hint}"


def _strings(column: Column) -> list[str]:
    if column.dtype.kind != "O":
        return []
    return [cell for cell in column.dropna().unique() if isinstance(cell, str)]


def _settle_mark(grid: Grid, positions: list[int], notes: list[str]) -> numbers.Mark:
    """The first rows did not show the decimal mark, so every cell gets a say."""
    strings = {p: _strings(grid.column(p)) for p in positions}
    if mark := numbers.shown_mark(cell for cells in strings.values() for cell in cells):
        return mark
    assumed = None
    for position, cells in strings.items():
        cell = next(filter(numbers.is_ambiguous, cells), None)
        if cell is None or ("," not in cell and not grid.points_may_group):
            continue
        # 1.234 beside 987 smells of thousands; a column of fixed decimals does not.
        if "," in cell or any(other.strip().lstrip("-").isdecimal() for other in cells):
            row = int(np.argmax((grid.column(position) == cell).to_numpy()))
            raise ValueError(
                f"{grid.cell(row, position)}: {quoted(cell)} is {numbers.parse(cell, 'point'):g} "
                f"with --decimal point and {numbers.parse(cell, 'comma'):g} with --decimal comma; "
                "pass the one that is meant"
            )
        assumed = assumed or cell
    if assumed:
        notes.append(f"took {quoted(assumed)} for a decimal; for thousands pass --decimal comma")
    return "point"


def _as_floats(column: Column, mark: numbers.Mark) -> Floats:
    """NaN stands for a cell that is missing or no number."""
    if column.dtype.kind in "biuf":
        return column.to_numpy(np.float64, na_value=np.nan)

    def value(cell: Any) -> float | None:
        # The detour through str gives infinity, not an exception, for a 400-digit integer.
        return float(str(cell)) if _is_real(cell) else numbers.parse(str(cell), mark)

    return np.array([value(cell) for cell in column.to_numpy(object)], np.float64)


def _drop_or_refuse(
    grid: Grid, data: Floats, bad_rows: NDArray[np.bool_], used: list[int], options: ReadOptions
) -> str:
    row = int(np.argmax(bad_rows))
    position = used[int(np.argmin(np.isfinite(data[row])))]
    cell: Any = grid.column(position).iloc[row]
    if numbers.is_missing(str(cell)):
        problem = "the value is missing"
    elif np.isinf(data[row, used.index(position)]):
        problem = "the value is infinite"
    elif numbers.is_number(str(cell)):
        problem = f"{quoted(str(cell))} has another decimal mark than the rest (see --decimal)"
    else:
        problem = f"{quoted(str(cell))} is not a number"
    first = f"{grid.cell(row, position)}: {problem}"
    if bad_rows.all():
        raise ValueError(f"{first}, and no row is complete; pick other --columns")
    rows = counted(int(bad_rows.sum()), "row")
    if not options.drop_missing:
        raise ValueError(f"{first}; --drop-missing leaves out the {rows} like this")
    return f"dropped {rows}, the first at {first}"
