"""A column's cells in blocks of rows, so that no more than a block need be in memory."""

import pickle
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from proofs_check.files.scratch import Scratch
from proofs_check.files.table import PARSED, report

_BLOCK_ROWS = 1 << 14  # Rows in a block of a column that is in memory already.


@dataclass(frozen=True, eq=False)
class Cells:
    """`block(i)` is an array of the rows from `starts[i]` to `starts[i + 1]`.

    All columns of a table have the same `starts`. `kind` is NumPy's letter for their type.
    """

    kind: str
    starts: list[int]
    block: Callable[[int], Any]

    @classmethod
    def of(cls, column: Any) -> "Cells":
        starts, values = [*range(0, len(column), _BLOCK_ROWS), len(column)], _as_array(column)
        return cls(values.dtype.kind, starts, lambda i: values[starts[i] : starts[i + 1]])

    def __len__(self) -> int:
        return self.starts[-1]

    def blocks(self) -> Iterator[Any]:
        return map(self.block, range(len(self.starts) - 1))

    def at(self, row: int) -> Any:
        index = bisect_right(self.starts, row) - 1
        cell = self.block(index)[[row - self.starts[index]]]
        return np.asarray(cell, float if self.kind == "f" else object)[0]

    def filled_rows(self) -> Iterator[int]:
        for start, block in zip(self.starts, self.blocks(), strict=False):
            yield from map(int, start + np.flatnonzero(pd.notna(block)))


def stored(blocks: Iterable[list[Any]], rows: int, size: int) -> list[Cells]:
    """Keep about this many rows and bytes. A block has a Series or an array for every column."""
    scratch, starts = Scratch(size), [0]
    kinds: dict[int, set[str]] = defaultdict(set)
    kept: dict[int, list[Any]] = defaultdict(list)
    for columns in blocks:
        starts.append(starts[-1] + len(columns[0]))
        for position, values in enumerate(map(_as_array, columns)):
            kinds[position].add(values.dtype.kind)
            entry = scratch.write(pickle.dumps(values, protocol=5)) if scratch.on_disk else values
            kept[position].append(entry)
        report(PARSED * starts[-1] / max(rows, starts[-1], 1))

    def block(position: int, index: int) -> Any:
        if not scratch.on_disk:
            return kept[position][index]
        scratch.file.seek(kept[position][index])
        return pickle.load(scratch.file)  # This is our own pickle, in a file that has no name.

    return [Cells(_common(kinds[p]), starts, partial(block, p)) for p in kinds]


def _as_array(column: Any) -> Any:
    """Numbers as a NumPy array, which is the quickest. Other cells keep their type in pandas."""
    return np.asarray(column) if column.dtype.kind in "biuf" else pd.Series(column).array


def _common(kinds: set[str]) -> str:
    """The kind that the column would have had in a single block."""
    return min(kinds) if len(kinds) == 1 or kinds <= set("iuf") else "O"
