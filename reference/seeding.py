"""k-means++ (Arthur and Vassilvitskii), the paper's choice of starting centres."""

import warnings
from functools import partial
from typing import Any

import numpy as np

from reference.data.arrays import Floats, Seed, as_count
from reference.data.sources import as_rows
from reference.kernels.offsets import gaps_to


def kmeans_plusplus(data: Any, k: int, *, rng: Seed = None) -> Floats:
    """Pick k rows, each with chance in proportion to its squared distance from those before it.

    This reads the data k times and keeps n numbers. With fewer than k distinct points it warns,
    and repeats centres.

    Args:
        data: n points, one a row.
        k: the number of centres.
        rng: a seed or generator.

    >>> sorted(kmeans_plusplus([[0], [0], [0], [7]], 2, rng=0).tolist())
    [[0.0], [7.0]]
    """
    rows = as_rows(data)
    k = as_count(k, "k")
    if k > rows.n:
        raise ValueError(f"k={k} is more than the {rows.n} rows of data")
    rng = np.random.default_rng(rng)
    centers = [rows.take(rng.integers(rows.n, size=1))[0]]
    gaps = np.full(rows.n, np.inf)
    while True:
        to_newest = rows.map(partial(gaps_to, centers[-1]), 1, np.float64)
        np.minimum(gaps, to_newest, out=gaps)
        if len(centers) == k:
            return np.array(centers)
        if not gaps.any():
            warnings.warn(
                f"data has only {len(centers)} distinct points, fewer than k={k}", stacklevel=2
            )
            return np.resize(centers, (k, rows.d))
        if not np.isfinite(gaps.sum()):
            raise ValueError("squared distances in data overflow float64: rescale it")
        centers.append(rows.take(rng.choice(rows.n, size=1, p=gaps / gaps.sum()))[0])
