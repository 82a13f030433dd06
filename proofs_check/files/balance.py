"""Finding a column that would decide the clusters by itself."""

from typing import Any

import numpy as np

from reference.data.arrays import Floats
from reference.data.chunked import is_chunked
from reference.data.sources import as_rows

NEARLY_ALL = 0.99  # At this share of the variance, a column has ten times the others' spread.
_SAMPLED_ROWS = 10_000  # This many estimate a variance to within a few percent.
_SAMPLED_ENTRIES = 1 << 21  # Wide data get fewer rows, so that the sample stays near 16 MB.


def dominant_column(data: Any) -> tuple[int, float] | None:
    """If one of several columns carries nearly all the variance, its position and its share."""
    if data.shape[1] < 2:
        return None
    try:
        with np.errstate(all="ignore"):
            variances = _of_sparse(data) if hasattr(data, "tocsr") else _of_sample(data)
            shares = variances / variances.sum()
    except ValueError:  # A bad row, which is reported by the step that needs it.
        return None
    position = int(np.argmax(shares))
    return (position, float(shares[position])) if shares[position] >= NEARLY_ALL else None


def _of_sparse(data: Any) -> Floats:
    values = data.astype(np.float64)
    variances: Floats = values.power(2).mean(axis=0) - values.mean(axis=0) ** 2
    return variances.clip(0)


def _of_sample(data: Any) -> Floats:
    """Variances in a random sample. A Dask array gives its first rows, to read few chunks."""
    n, d = data.shape
    count = min(n, _SAMPLED_ROWS, max(16, _SAMPLED_ENTRIES // d))
    drawn_from = count if is_chunked(data) else n
    rows = as_rows(data).take(np.sort(np.random.default_rng(0).choice(drawn_from, count, False)))
    rows = rows - rows[0]
    variances: Floats = (rows / np.abs(rows).max()).var(axis=0)
    return variances
