"""Turning whatever a user passes as data into `Rows`."""

from dataclasses import replace
from typing import Any

import numpy as np

from reference.data.arrays import Floats, as_centers, check_table_shape
from reference.data.chunked import chunked_rows, is_chunked
from reference.data.rows import ArrayRows, Rows, unchunked_rows


def as_rows(data: Any, *, lossless: bool = False) -> Rows:
    if type(data) is np.ndarray:  # the common case, which on few rows is mostly overhead
        check_table_shape(data.shape, "data")
        return ArrayRows(data, len(data), data.shape[1], lossless=lossless)
    if not isinstance(data, Rows) and not is_chunked(data):
        return unchunked_rows(data, lossless)
    rows = data if isinstance(data, Rows) else chunked_rows(data)
    return replace(rows, lossless=True) if lossless and not rows.lossless else rows


def as_problem(data: Any, centers: Any, *, lossless: bool = False) -> tuple[Rows, Floats]:
    rows = as_rows(data, lossless=lossless)
    return rows, as_centers(centers, rows.d, rows.names, lossless=lossless)
