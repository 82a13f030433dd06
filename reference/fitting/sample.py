"""What a certificate keeps of the rows that it has drawn."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reference.data.arrays import Floats, Ints
from reference.data.blocks import Block, stacked
from reference.drift import LEAST_SQUARE, Lengths, drift_bound
from reference.fitting.sums import checked_squares
from reference.kernels.nearest import nearest
from reference.kernels.offsets import Offsets, SparseOffsets, offsets

# A row with ‖x‖² over this part of m·S loosens the bound more if kept than if set aside.
FAR = 1 / 4


class _Drawn(NamedTuple):
    block: Block
    labels: Ints
    squares: Floats  # ‖x‖²


class Sample:
    """Sums of the rows within a trimming radius. Those beyond it are set aside until it grows.

    The bound holds for every radius at once, so the radius may come from these same rows.
    """

    def __init__(self, centers: Floats, tolerance: float, log_odds: float) -> None:
        k = len(centers)
        self._centers, self._tolerance, self._log_odds = centers, tolerance, log_odds
        self._residual_sums, self._squares = np.zeros_like(centers), np.zeros(k)
        self._lengths, self._squared_radii = Lengths.none(k), np.full(k, LEAST_SQUARE)
        self._aside: list[_Drawn] = []
        self.counts = np.zeros(k, np.intp)
        self.bounds = np.ones(k)  # the least so far, since those of all rounds hold together

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    def add(self, blocks: Iterable[Block]) -> None:
        """One round of rows."""
        labels, squares = map(np.concatenate, zip(*map(self._add_block, blocks), strict=True))
        self.counts = self.counts + np.bincount(labels, minlength=len(self.counts))
        self._lengths = self._lengths.extended(labels, squares)
        floor = self._lengths.floor(self._log_odds)
        self._squared_radii = np.maximum(self._squared_radii, FAR * self.counts * floor)
        held, *by_row = zip(*self._aside, strict=True)
        waiting = _Drawn(stacked(held), *map(np.concatenate, by_row))
        x = offsets(waiting.block, self._centers, waiting.labels)
        self._aside = [self._sum_near(waiting, x)]
        bounds = drift_bound(
            counts=self.counts,
            aside=np.bincount(self._aside[0].labels, minlength=len(floor)),
            residual_sums=self._residual_sums,
            squares=self._squares,
            floor=floor,
            tolerance=self._tolerance,
            log_odds=self._log_odds,
        )
        self.bounds = np.minimum(self.bounds, bounds)

    def sums(self) -> tuple[Floats, Floats, Floats]:
        """The sums of 1, x and ‖x‖² over each cluster, including the rows set aside."""
        (far,), k = self._aside, len(self.counts)
        residual_sums = self._residual_sums + offsets(far.block, self._centers, far.labels).sums()
        squares = self._squares + np.bincount(far.labels, far.squares, k)
        return self.counts.astype(np.float64), residual_sums, squares

    def _add_block(self, block: Block) -> tuple[Ints, Floats]:
        labels = nearest(block, self._centers)
        x = offsets(block, self._centers, labels)
        squares = checked_squares(x.squares())
        # Underflow must not make a row seem to lie on its centre.
        if (tiny := squares < LEAST_SQUARE).any():
            squares[tiny] = LEAST_SQUARE * (x.nonzero()[tiny] > 0)
        self._aside.append(self._sum_near(_Drawn(block, labels, squares), x))
        return labels, squares

    def _sum_near(self, rows: _Drawn, x: Offsets | SparseOffsets) -> _Drawn:
        """Add the rows within the trimming radius to the sums, and return the others."""
        far = rows.squares > self._squared_radii[rows.labels]
        near = (~far).astype(np.float64)
        self._residual_sums += x.sums(near)
        self._squares += np.bincount(rows.labels, near * rows.squares, len(self.counts))
        return _Drawn(rows.block[far], rows.labels[far], rows.squares[far])
