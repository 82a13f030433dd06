"""A column of vectors, as embeddings are stored, becomes one column for each entry."""

from collections import Counter
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from proofs_check.files import numbers
from proofs_check.files.cells import Cells
from proofs_check.files.grid import Column
from proofs_check.files.table import ReadOptions
from reference.data.arrays import Floats


def spread(columns: list[Column], options: ReadOptions) -> list[Column]:
    """Most cells must have one length. A cell of another becomes a row of missing values."""
    result: list[Column] = []
    for column in columns:
        sample = column.sample if column.cells.kind == "O" else []
        lengths = Counter(len(found) for found in map(_entries, sample) if found is not None)
        if 2 * lengths.total() <= len(sample):
            result.append(column)
            continue
        width, count = lengths.most_common(1)[0]
        if width == 0 or 2 * count <= len(sample):
            result.append(replace(column, role="uneven list"))
            continue
        options.check_cells(len(column.cells) * (len(result) + width))
        options.check_names(len(result) + width)
        result += _entry_columns(column, width)
    return result


def _entry_columns(column: Column, width: int) -> list[Column]:
    @lru_cache(maxsize=1)  # The entries of a block are asked for one after another.
    def matrix(block: int) -> Floats:
        cells = np.asarray(column.cells.block(block), object)
        values = np.full((len(cells), width), np.nan)
        for row, entries in enumerate(map(_entries, cells)):
            if entries is not None and len(entries) == width:
                values[row] = entries
        return values

    def entry(index: int) -> Column:
        cells = Cells("f", column.cells.starts, lambda block: matrix(block)[:, index])
        return replace(column, name=f"{column.label}[{index}]", cells=cells, vector=column.label)

    return list(map(entry, range(width)))


def _entries(cell: Any) -> Any:
    """The numbers in a list, an array or a text such as "[1, 2]"; None for any other cell."""
    if isinstance(cell, str):
        return numbers.parse_vector(cell)
    if isinstance(cell, list) or (isinstance(cell, np.ndarray) and cell.dtype.kind == "O"):
        try:
            cell = np.array([np.nan if entry is None else entry for entry in cell])
        except ValueError:  # Lists of unequal lists.
            return None
    return cell.ravel() if isinstance(cell, np.ndarray) and cell.dtype.kind in "iuf" else None
