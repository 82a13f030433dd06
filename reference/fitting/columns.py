"""Leaving out the empty columns of a sparse matrix, of which hashed text has a million."""

from typing import cast

import numpy as np

from reference.data.arrays import Floats
from reference.data.blocks import SparseBlock, narrowed
from reference.data.rows import Rows, SparseRows
from reference.data.sources import as_rows


def centers_outweigh(rows: Rows, k: int) -> bool:
    """Are the rows sparse, with no more entries than k dense centres have?"""
    return isinstance(rows, SparseRows) and rows.n * rows.width <= k * rows.d


class Columns:
    """`rows` and `init` without the columns that are zero in both, where every mean is zero.

    Finding them reads every row, so it is done only if the centres are larger than the data.
    """

    def __init__(self, rows: Rows, k: int, init: Floats | None) -> None:
        self.rows, self.init, self.rows_read, self._d = rows, init, 0, rows.d
        self._kept = None
        if centers_outweigh(rows, k):
            wanted = np.flatnonzero([True] if init is None or not init.any() else init.any(axis=0))
            matrix, self._kept = narrowed(cast(SparseBlock, rows.pick(np.arange(rows.n))), wanted)
            self.rows, self.rows_read = as_rows(matrix), rows.n
            self.init = None if init is None else init[:, self._kept]

    def restored(self, centers: Floats) -> Floats:
        if self._kept is None:
            return centers
        whole = np.zeros((len(centers), self._d))
        whole[:, self._kept] = centers
        return whole
