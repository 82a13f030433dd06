"""What a certificate keeps of the rows that it has drawn."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reference.assignment import nearest, offsets
from reference.data.arrays import Floats, Ints
from reference.drift import FAINT, Lengths, drift_bound
from reference.fitting.tally import checked_gaps
from reference.means import cluster_sums

# A row with ‖x‖² over this part of m·S loosens the bound more if kept than if set aside.
FAR = 1 / 4


class _Offsets(NamedTuple):
    labels: Ints
    gaps: Floats  # x
    squares: Floats  # ‖x‖²


class Sample:
    """Rows within their cluster's radius are summed. The few beyond it wait for it to grow.

    The bound holds for every radius at once, so the radius may come from these same rows.
    """

    def __init__(self, centers: Floats, tolerance: float, log_odds: float) -> None:
        k = len(centers)
        self._centers, self._tolerance, self._log_odds = centers, tolerance, log_odds
        self._pulls, self._squares = np.zeros_like(centers), np.zeros(k)
        self._lengths, self._squared_radii = Lengths.none(k), np.full(k, FAINT)
        self._aside: list[_Offsets] = []
        self.counts = np.zeros(k, np.intp)
        self.bounds = np.ones(k)  # the least so far, since those of all rounds hold together

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    def add(self, blocks: Iterable[Floats]) -> None:
        """One round of rows."""
        labels, squares = map(np.concatenate, zip(*map(self._add_block, blocks), strict=True))
        self.counts = self.counts + np.bincount(labels, minlength=len(self.counts))
        self._lengths = self._lengths.extended(labels, squares)
        floor = self._lengths.floor(self._log_odds)
        self._squared_radii = np.maximum(self._squared_radii, FAR * self.counts * floor)
        self._aside = [
            self._sum_near(_Offsets(*map(np.concatenate, zip(*self._aside, strict=True))))
        ]
        bounds = drift_bound(
            counts=self.counts,
            aside=np.bincount(self._aside[0].labels, minlength=len(floor)),
            pulls=self._pulls,
            squares=self._squares,
            floor=floor,
            tolerance=self._tolerance,
            log_odds=self._log_odds,
        )
        self.bounds = np.minimum(self.bounds, bounds)

    def sums(self) -> tuple[Floats, Floats, Floats]:
        """Of 1, x and ‖x‖² over each cluster, with the far rows."""
        (far,), k = self._aside, len(self.counts)
        pulls = self._pulls + cluster_sums(far.gaps, far.labels, k)
        squares = self._squares + np.bincount(far.labels, far.squares, k)
        return self.counts.astype(np.float64), pulls, squares

    def _add_block(self, block: Floats) -> tuple[Ints, Floats]:
        labels = nearest(block, self._centers)
        gaps = offsets(block, self._centers, labels)
        squares = checked_gaps(gaps)
        # Underflow must not make a row seem to lie on its centre.
        faint = squares < FAINT
        squares[faint] = FAINT * gaps[faint].any(axis=1)
        self._aside.append(self._sum_near(_Offsets(labels, gaps, squares)))
        return labels, squares

    def _sum_near(self, rows: _Offsets) -> _Offsets:
        """Returns the other rows."""
        k, far = len(self.counts), rows.squares > self._squared_radii[rows.labels]
        labels = np.where(far, k, rows.labels)
        self._pulls += cluster_sums(rows.gaps, labels, k + 1)[:k]
        self._squares += np.bincount(labels, rows.squares, k + 1)[:k]
        return _Offsets(rows.labels[far], rows.gaps[far], rows.squares[far])
