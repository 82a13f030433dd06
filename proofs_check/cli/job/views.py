"""Picking from a table and scaling it, without copying one that lies on disk into memory."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from reference.data.arrays import Ints


@dataclass(frozen=True)
class Lazy:
    """A table whose rows are computed when they are asked for. A slice of it is lazy too."""

    shape: tuple[int, int]
    read: Callable[[Ints], Any]

    def __getitem__(self, rows: slice | Ints) -> Any:
        if not isinstance(rows, slice):
            return self.read(rows)
        run = range(self.shape[0])[rows]
        return Lazy((len(run), self.shape[1]), lambda picks: self.read(picks + run.start))

    def __array__(self, *_: Any, **__: Any) -> Any:
        return self.read(np.arange(self.shape[0]))


def mapped(data: Any, change: Callable[[Any], Any]) -> Any:
    """`change` of the table. It must keep the shape, and treat each row by itself."""
    if isinstance(data, np.memmap | Lazy):
        return Lazy(data.shape, lambda rows: change(data[rows]))
    if hasattr(data, "dask"):
        return data.rechunk({1: -1}).map_blocks(change, meta=np.empty((0, 0)))
    return change(data)


def picked(data: Any, rows: Ints | None, columns: list[int]) -> Any:
    """These columns of these rows, or of every row."""
    if rows is None and columns == list(range(columns[0], columns[-1] + 1)):
        return data if len(columns) == data.shape[1] else data[:, columns[0] : columns[-1] + 1]
    if isinstance(data, np.memmap):
        shape = len(data if rows is None else rows), len(columns)
        return Lazy(
            shape, lambda at: data[np.ix_(at if rows is None else rows[at], np.array(columns))]
        )
    return (data if rows is None else data[rows])[:, columns]
