"""`--scale`: columns in standard deviations, or rows of length 1."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from reference.data.arrays import Floats
from reference.data.blocks import dense, for_entries, is_sparse, squared_lengths
from reference.data.sources import as_rows

ROUNDING = 4  # A column is constant if its values span at most this many gaps between floats.


@dataclass(frozen=True, eq=False)
class Scale:
    """`kind` is "standard", "unit", or None for rows that stay as they are.

    "standard" subtracts `offsets` and divides by `deviations`, and a column whose deviation is 0
    becomes 0. Both are halved first, which is exact, so that no difference overflows.
    """

    kind: str | None = None
    offsets: Floats = field(default_factory=lambda: np.zeros(0))
    deviations: Floats = field(default_factory=lambda: np.zeros(0))

    def for_sparse_rows(self) -> "Scale":
        """Offsets would fill in the zeros, and leaving them out changes no distance."""
        return replace(self, offsets=np.where(self.deviations > 0, 0, self.offsets))

    def rows(self, block: Any) -> Any:
        block = block.astype(np.float64)
        with np.errstate(over="ignore", invalid="ignore"):  # Whoever reads a bad row reports it.
            if self.kind == "unit":
                # Dividing by the largest entry first keeps the squares within range.
                _divide_rows(block, dense(abs(block).max(axis=1)).ravel())
                return _divide_rows(block, np.sqrt(squared_lengths(block)))
            if is_sparse(block):
                block.data = self.standardized(block.data, block.indices)
                return block
            return self.standardized(np.asarray(block))

    def standardized(self, values: Floats, columns: Any = slice(None)) -> Floats:
        halves = self.deviations / 2
        scaled: Floats = values / 2
        scaled -= self.offsets[columns] / 2
        scaled /= np.where(halves > 0, halves, np.inf)[columns]
        return scaled

    def centers(self, shown: Floats) -> Floats:
        """Centres as users see them, among the scaled rows. A mean of unit rows is not rescaled."""
        return self.standardized(shown) if self.kind == "standard" else shown

    def shown(self, centers: Floats) -> Floats:
        if self.kind != "standard":
            return centers
        return 2 * (centers * (self.deviations / 2) + self.offsets / 2)


def standard_scale(data: Any, weights: Floats | None, dtype: Any) -> Scale:
    """The columns' means and standard deviations, from three passes over rows of `dtype`."""
    low, high = np.full(data.shape[1], np.inf), np.full(data.shape[1], -np.inf)
    for block, _ in _weighted_blocks(data, weights):
        low = np.minimum(low, dense(block.min(axis=0)).ravel())
        high = np.maximum(high, dense(block.max(axis=0)).ravel())
    # Moments are taken in units of the range, where squares neither overflow nor underflow.
    reach, middle = high / 2 - low / 2, low / 2 + high / 2
    largest = (np.maximum(high, -low) / 2).astype(dtype if dtype == np.float32 else float)
    reach[reach <= ROUNDING * np.spacing(largest)] = 0
    scale = Scale("standard", middle, reach)
    scale = replace(scale, offsets=scale.shown(_moments(data, weights, scale)[0]))
    mean, square = _moments(data, weights, scale)
    return replace(scale, deviations=reach * np.sqrt(np.maximum(square - mean**2, 0)))


def _moments(data: Any, weights: Floats | None, scale: Scale) -> Floats:
    """The weighted mean and mean square of each scaled column."""
    d = data.shape[1]
    sums, total = np.zeros((2, d)), 0.0
    for block, each in _weighted_blocks(data, weights):
        total += (mass := each.cumsum()[-1])
        if is_sparse(block):
            at, each = block.indices, for_entries(block, each)
            z, zero = scale.standardized(block.data, at), scale.standardized(np.zeros(d))
            # Both sums add in row order, so a column that every row stores leaves exactly zero.
            absent = mass - np.bincount(at, each, d)
            sums += [np.bincount(at, each * z**p, d) + absent * zero**p for p in (1, 2)]
        else:
            z = scale.standardized(block)
            sums += [each @ z, each @ z**2]
    return sums / total


def _weighted_blocks(data: Any, weights: Floats | None) -> Iterator[tuple[Any, Floats]]:
    """The rows of positive weight, and their weights over the largest."""
    done, largest = 0, 1 if weights is None else weights.max()
    for block in as_rows(data).blocks(1):
        count = block.shape[0]
        each = np.ones(count) if weights is None else weights[done : done + count] / largest
        done += count
        if each.any():
            yield (block, each) if each.all() else (block[each > 0], each[each > 0])


def _divide_rows(block: Any, sizes: Floats) -> Any:
    """In place. A row of zeros stays as it is."""
    sizes[(sizes == 0) | ~np.isfinite(sizes)] = 1
    if is_sparse(block):
        block.data /= for_entries(block, sizes)
    else:
        block /= sizes[:, None]
    return block
