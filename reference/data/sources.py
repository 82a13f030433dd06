"""From whatever a user passes as data to `Rows`."""

from typing import Any

import numpy as np

from reference.data.arrays import Floats, as_centers, check_table_shape
from reference.data.chunked import chunked_rows, is_chunked
from reference.data.rows import ArrayRows, Rows, unchunked_rows


def as_rows(data: Any) -> Rows:
    if isinstance(data, Rows):
        return data
    if type(data) is np.ndarray:  # the common case, which on few rows is mostly overhead
        check_table_shape(data.shape, "data")
        return ArrayRows(data, *data.shape)
    return chunked_rows(data) if is_chunked(data) else unchunked_rows(data)


def as_problem(data: Any, centers: Any) -> tuple[Rows, Floats]:
    rows = as_rows(data)
    return rows, as_centers(centers, rows.d)
