"""Cells as a parser left them, before any is judged or converted."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from proofs_check.files.columns import counted, default_name, quoted
from proofs_check.files.numbers import Mark

Role: TypeAlias = Literal["index", "nominal", "string", "date", "nested", "uneven list"]

_SAMPLED = 500  # Cells that decide a column's type. They give a share to within a few percent.


@dataclass(frozen=True, eq=False)
class Column:
    """`name` is empty where the file gives none.

    `role` is set where the file itself declares that the column is not a coordinate. If this is
    one entry of a column of vectors, `vector` is that column's label.
    """

    name: str
    position: int
    cells: "pd.Series[Any]"
    role: Role | None = None
    vector: str | None = None

    @property
    def label(self) -> str:
        return self.name or default_name(self.position)

    @cached_property
    def sample(self) -> list[Any]:
        """Filled cells, evenly spaced."""
        cells = _evenly_spaced(self.cells)
        return (_evenly_spaced(self.cells.dropna()) if cells.hasnans else cells).tolist()

    def row_of(self, text: str) -> int:
        return next(row for row, cell in enumerate(self.cells) if str(cell) == text)


def _evenly_spaced(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    return cells.iloc[np.linspace(0, len(cells) - 1, min(len(cells), _SAMPLED)).astype(int)]


def is_real(cell: object) -> bool:
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


@dataclass(frozen=True, eq=False)
class Grid:
    """`place` turns a row, counted from 0, into "line 7" or the like."""

    columns: list[Column]
    notes: tuple[str, ...] = ()
    place: Callable[[int], str] = lambda row: f"row {row + 1}"
    mark: Mark | None = None
    delimiter: str | None = None

    @classmethod
    def of_lines(cls, frame: pd.DataFrame, names: list[str], line: Callable[[int], int]) -> "Grid":
        """`line` maps an index of `frame` to its line. Columns past `names` hold side notes."""
        cells = [column for _, column in frame.items()]
        beside = [column.dropna() for column in cells[len(names) :] if column.count()]
        notes = []
        if beside:
            first = min(beside, key=lambda column: column.index[0])
            notes.append(
                f"left out {counted(sum(map(len, beside)), 'cell')} beside the table, "
                f"the first in line {line(first.index[0])} ({quoted(str(first.iloc[0]))})"
            )
        columns = [Column(name, position, cells[position]) for position, name in enumerate(names)]
        return cls(columns, tuple(notes), lambda row: f"line {line(frame.index[row])}")

    def cell(self, row: int, column: Column) -> str:
        name = quoted(column.name) if column.name else column.position + 1
        return f"{self.place(row)}, column {name}"
