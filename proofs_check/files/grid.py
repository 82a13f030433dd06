"""Cells as a parser left them, before any is judged or converted."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from proofs_check.files.cells import Cells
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
    cells: Cells
    role: Role | None = None
    vector: str | None = None

    @property
    def label(self) -> str:
        return self.name or default_name(self.position)

    @cached_property
    def sample(self) -> list[Any]:
        """Filled cells, evenly spaced."""
        cells = _evenly_spaced(self.cells.blocks(), len(self.cells))
        if pd.isna(cells).any():
            count = sum(int(pd.notna(block).sum()) for block in self.cells.blocks())
            cells = _evenly_spaced((block[pd.notna(block)] for block in self.cells.blocks()), count)
        return list(cells)

    def row_of(self, text: str) -> int:
        cells = (cell for block in self.cells.blocks() for cell in np.asarray(block, object))
        return next(row for row, cell in enumerate(cells) if str(cell) == text)


def _evenly_spaced(blocks: Iterable[Any], count: int) -> NDArray[np.object_]:
    rows, picked = np.linspace(0, count - 1, min(count, _SAMPLED)).astype(int), []
    for block in blocks:
        picked.append(np.asarray(block[rows[(rows >= 0) & (rows < len(block))]], object))
        rows -= len(block)
    return np.concatenate(picked or [rows])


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
    def of_lines(cls, cells: list[Cells], names: list[str], line: Callable[[int], int]) -> "Grid":
        """`line` maps a row to its line. Columns past `names` hold side notes."""
        beside, notes = cells[len(names) :], []
        if count := sum(1 for side in beside for _ in side.filled_rows()):
            first = min(beside, key=lambda side: next(side.filled_rows(), len(side)))
            row = next(first.filled_rows())
            notes.append(
                f"left out {counted(count, 'cell')} beside the table, "
                f"the first in line {line(row)} ({quoted(str(first.at(row)))})"
            )
        columns = [Column(name, position, cells[position]) for position, name in enumerate(names)]
        return cls(columns, tuple(notes), lambda row: f"line {line(row)}")

    def cell(self, row: int, column: Column) -> str:
        name = quoted(column.name) if column.name else column.position + 1
        return f"{self.place(row)}, column {name}"
