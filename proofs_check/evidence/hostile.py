"""Data on which a shortcut in a public function would show, held in each way that it accepts."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from proofs_check.evidence.draws import Source, one_of
from reference.data.arrays import Floats, Ints
from reference.data.chunked import Hdf5Rows
from reference.data.rows import SparseRows

POINTS = 12  # the most distinct points in a cluster, so that exact arithmetic on them is quick
SPACING = 100  # between neighbouring centres, in units of the largest spread
# A cluster's part of the rows, beside one whose part is 1. The least part gives a single row.
PARTS = (1, 1, 1, 1, 0.2, 0.005, 1e-12, 0)
SPREADS = (1, 1, 0.1, 1e-3)
UNDERFLOWING = (1e-142, 1e-170)  # spreads whose squares are near the least float, and below it
SCALES = (1, 1, 1e-100, 1e-9, 1e9, 1e100)


@dataclass(frozen=True, eq=False)
class Hostile:
    """Row i is `points[kinds[i]]`, and has that point's weight. `scale` is the largest spread."""

    points: Floats
    kinds: Ints
    centers: Floats
    point_weights: Floats | None
    scale: float

    @cached_property
    def data(self) -> Floats:
        return self.points[self.kinds]

    @property
    def weights(self) -> Floats | None:
        return None if self.point_weights is None else self.point_weights[self.kinds]

    @property
    def masses(self) -> Floats:
        """The total weight of each point's rows."""
        return np.bincount(self.kinds, self.weights).astype(np.float64)


def hostile(source: Source, rows: int, *, weighted: bool = False) -> Hostile:
    """Up to three clusters, of which one has `rows` rows and the others may have few or none.

    Their spreads differ, their tails are heavy, and each centre is near its cluster's mean or well
    off it. There may be one far point, a far origin, and weights if they are allowed.
    """
    k, d = one_of(source, (1, 2, 2, 3, 3)), one_of(source, (1, 2, 3))
    scale, origin = one_of(source, SCALES), one_of(source, (0, 0, 0, 1e6))
    weighted = weighted and source.random() < 1 / 2
    rng = np.random.default_rng(source.integers(2**16))
    parts = rng.permutation([1, *(one_of(source, PARTS) for _ in range(k - 1))])
    centers = np.outer(SPACING * np.arange(k), np.eye(1, d)) + origin
    points, copies, weights = [], [], []
    for j in np.flatnonzero(parts):
        counts = np.bincount(rng.integers(POINTS, size=int(np.ceil(parts[j] * rows))))
        counts = counts[counts > 0]
        weight = rng.choice([0, 0.2, 1, 5], len(counts)) if weighted else np.ones(len(counts))
        weight[0] = 1
        shape = rng.standard_t(3, (len(counts), d)).clip(-20, 20)
        shape[:, 1:] *= rng.random((len(counts), d - 1)) < 0.7  # what a sparse matrix leaves out
        # Only the cluster at the origin can be narrower than the rounding of the others.
        spread = one_of(source, (*SPREADS, 0 if j else one_of(source, UNDERFLOWING) / scale))
        points += [*(centers[j] + spread * shape)]
        miss = rng.normal(size=d) * one_of(source, (0, 0.1, 0.1, 1))
        centers[j] += spread * (np.average(shape, axis=0, weights=counts * weight) + miss)
        copies += [*counts]
        weights += [*(weight * (1 if parts[j] == 1 else one_of(source, (1, 1e-6))))]
    if source.random() < 1 / 3:
        points.append(centers[0] - 3 * SPACING)
        copies.append(one_of(source, (1, 1 + rows // 400)))
        weights.append(1)
    kinds = np.arange(len(points)).repeat(copies)
    point_weights = one_of(source, SCALES) * np.array(weights) if weighted else None
    return Hostile(scale * np.array(points), kinds, scale * centers, point_weights, scale)


def stored(data: Floats, turn: int) -> Any:
    """The same rows, for each of the library's ways of reading them in turn."""
    from scipy.sparse import csr_array  # slow to import, and every command loads the claims

    (n, d), way = data.shape, ("array", "sparse", "chunked")[turn % 3]
    if way == "sparse":  # The library itself keeps blocks sparse only if they have many columns.
        return SparseRows(csr_array(data), n, d)
    return _ChunkedRows(_Chunks(data), n, d) if way == "chunked" else data


class _Chunks:
    """Stands in for an HDF5 data set, so that no optional package is needed."""

    def __init__(self, data: Floats) -> None:
        self.chunks, self.dtype, self._data = (len(data) // 7 + 1,), data.dtype, data

    def __getitem__(self, run: slice) -> Floats:
        return self._data[run]


class _ChunkedRows(Hdf5Rows):
    """Reads ahead as Dask, Zarr and HDF5 rows do. Fetches and blocks are small, to make many."""

    def block_size(self, k: int) -> int:
        return self.n // 3 + 1

    def read_ahead(self, k: int) -> int:
        return 700
