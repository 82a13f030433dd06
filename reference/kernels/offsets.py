"""Each row minus its own centre, and sums over clusters. Sparse rows are never made dense."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.data.arrays import Floats, Ints, squared_norms
from reference.data.blocks import Block, DenseBlock, SparseBlock, for_entries, is_sparse, row_sums

# Up to this many multiplications, a dense product is faster than building a sparse matrix.
_DENSE_PRODUCT = 1 << 19
# If the centres have this many times the entries that the rows store, update only those entries.
_OUTWEIGH = 8
_CANCELLED = 2.0**-6  # a difference under this part of ‖c‖² has lost 6 bits, and is computed again


def offsets(
    block: Block, centers: Floats, labels: Ints, unit: float = 1
) -> "Offsets | SparseOffsets":
    """x = (v − c)/unit for each row v, where c is the centre that its label names."""
    if is_sparse(block):
        return SparseOffsets(block, centers, labels, unit)
    return Offsets(block, centers, labels, unit)


def gaps_to(center: Floats, block: Block) -> Floats:
    """Each row's squared distance from one point."""
    return offsets(block, center[None], np.zeros(block.shape[0], np.intp)).squares()


class Offsets:
    def __init__(self, block: DenseBlock, centers: Floats, labels: Ints, unit: float = 1) -> None:
        self._labels, self._k = labels, len(centers)
        self.values: Floats = centers.take(labels, axis=0)
        np.subtract(block, self.values, out=self.values)
        if unit != 1:
            self.values /= unit

    def squares(self) -> Floats:
        """‖x‖² of each row."""
        return squared_norms(self.values)

    def sums(self, weights: Floats | None = None) -> Floats:
        """Σ x over each cluster."""
        return cluster_sums(self.values, self._labels, self._k, weights)

    def nonzero(self) -> Ints:
        """How many coordinates of each x are not zero."""
        counts: Ints = np.count_nonzero(self.values, axis=1)
        return counts


class SparseOffsets:
    """x is kept only where its row stores an entry. In every other column it equals −c."""

    def __init__(self, block: SparseBlock, centers: Floats, labels: Ints, unit: float = 1) -> None:
        self._block, self._centers, self._labels, self._unit = block, centers, labels, unit
        self._places = for_entries(block, labels * centers.shape[1]) + block.indices
        self._own = centers.take(self._places)  # the centre's coordinate, for each stored entry
        self._stored = (block.data - self._own) / unit

    def squares(self) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            centers = self._centers if self._unit == 1 else self._centers / self._unit
            inside = row_sums(self._block, self._stored**2)
            whole = squared_norms(centers)[self._labels]
            found: Floats = inside + whole - row_sums(self._block, (self._own / self._unit) ** 2)
            reliable = (found >= _CANCELLED * whole).all() and np.isfinite(whole).all()
        return found if reliable else self.careful_squares()

    def careful_squares(self) -> Floats:
        """`squares`, with no cancellation, and the same whatever the order of the coordinates.

        The terms are cut into layers of digits, as integers small enough to add exactly.
        """
        (k, d), filled = self._centers.shape, np.flatnonzero(self._centers != 0)
        bits, owners = 52 - d.bit_length(), filled // d

        def total(stored: NDArray[Any], own: NDArray[Any], whole: NDArray[Any]) -> Floats:
            """For each row, its stored terms, and its centre's terms in the other columns."""
            sums: Floats = np.bincount(owners, whole, k)[self._labels] + row_sums(
                self._block, stored
            )
            return sums - row_sums(self._block, own)

        with np.errstate(over="ignore"):
            own, whole = self._own / self._unit, self._centers.take(filled) / self._unit
            terms = [self._stored**2, own**2, whole**2]
            sums = np.where(total(*map(np.isinf, terms)) > 0, np.inf, 0)
            terms = [np.where(np.isinf(part), 0, part) for part in terms]
            while largest := max(part.max(initial=0) for part in terms):
                grid = max(2.0 ** ((math.frexp(largest)[1] - 1) // bits * bits), math.ulp(0))
                digits = [np.floor(part / grid) for part in terms]
                sums += grid * total(*digits)
                terms = [part - grid * layer for part, layer in zip(terms, digits, strict=True)]
        return sums

    def sums(self, weights: Floats | None = None) -> Floats:
        (k, d), places = self._centers.shape, self._places
        by_entry = np.ones(len(places)) if weights is None else for_entries(self._block, weights)
        # If the centres far outweigh the rows, hold only one array of their size at a time.
        touched = places if k * d > _OUTWEIGH * len(places) else slice(None)
        inside = np.bincount(places, self._stored * by_entry, k * d)[touched]
        # Both counts add in row order, so a column that every row stores leaves exactly zero.
        storing = np.asarray(np.bincount(places, by_entry, k * d), float).reshape(k, d)
        absent = np.subtract(np.bincount(self._labels, weights, k)[:, None], storing, out=storing)
        sums: Floats = np.multiply(absent, self._centers, out=absent)
        sums /= -self._unit
        sums.ravel()[touched] += inside
        return sums

    def nonzero(self) -> Ints:
        changed = row_sums(self._block, self._stored != 0) - row_sums(self._block, self._own != 0)
        counts: Ints = np.count_nonzero(self._centers, axis=1)[self._labels]
        return counts + changed.astype(np.intp)


def cluster_sums(values: Block, labels: Ints, k: int, weights: Floats | None = None) -> Floats:
    """Row j is the sum of the `values` labelled j. Unweighted float32 is added up as such."""
    m, d = values.shape
    if is_sparse(values):
        entries = values.tocoo()
        terms = entries.data if weights is None else entries.data * weights[entries.row]
        flat = np.bincount(labels[entries.row] * d + entries.col, terms, k * d)
        return flat.astype(np.float64, copy=False).reshape(k, d)
    if k * m * (d + 8) <= _DENSE_PRODUCT:
        members = labels == np.arange(k)[:, None]
        membership = members.astype(values.dtype) if weights is None else members * weights
    else:
        from scipy.sparse import csc_array

        masses = np.ones(m, values.dtype) if weights is None else weights
        membership = csc_array((masses, labels, np.arange(m + 1)), shape=(k, m))
    return np.asarray(membership @ values, np.float64)
