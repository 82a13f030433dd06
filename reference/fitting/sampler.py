"""The rows that `fit` and `certify` draw from, with their weights and a count of what was read."""

import sys
from collections.abc import Callable, Iterator
from functools import cached_property, partial, reduce
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Ints, as_floats
from reference.data.blocks import Block
from reference.data.rows import Rows, expect_many_blocks, split
from reference.data.threads import ordered_map, serial_blas
from reference.fitting.sums import StepSums, step_sums

T = TypeVar("T")

MANY = 256  # centres, past which blocks get no smaller, since scores are held in pieces
COMPARISON = 32  # ranking a score takes as long as this many multiplications


class Sampler:
    """A row of weight w stands for w equal rows, so batches draw it w times as often."""

    def __init__(
        self,
        rows: Rows,
        weights: ArrayLike | None,
        k: int,
        seed: int = 0,
        most_ahead: int = sys.maxsize,
    ) -> None:
        self.rows = rows
        self.rows_read = 0
        self._weights = None if weights is None else as_weights(weights, rows.n)
        self.work = k * (rows.width + COMPARISON)  # a step's time for each row, in multiplications
        self._k, self._read_ahead = min(k, MANY), min(rows.read_ahead(k), most_ahead)
        # A stream of its own, so that reading ahead changes no other random choice.
        self._rng = np.random.default_rng(seed)
        self._ahead: Floats = np.empty((0, rows.d))

    def check_weight_range(self) -> None:
        """A row whose relative weight underflows would be missing from a certificate."""
        if self._weights is None:
            return
        least, most = self._weights.min(where=self._weights > 0, initial=np.inf), self._units[0]
        if least / most < 1e-300:
            raise ValueError(
                f"weights from {least:.3g} to {most:.3g} span too wide a range for a certificate: "
                "set the negligible ones to zero"
            )

    def release(self) -> None:
        """Free the running totals of the weights, 8 bytes a row, until the next draw."""
        vars(self).pop("_cumulative", None)

    def step(self, centers: Floats, size: int, *, rough: bool = False) -> StepSums:
        """The sums over a batch of `size` rows, or over all rows if there are no more than that."""
        summarize = partial(step_sums, centers=centers, rough=rough)
        if size >= self.rows.n and self._weights is None:
            self.rows_read += self.rows.n
            return self.rows.reduce(summarize, StepSums.merge, self._k)
        with serial_blas:
            return reduce(StepSums.merge, self.map(summarize, size))

    def map(self, function: Callable[..., T], size: int) -> Iterator[T]:
        """`function` of each pair that `read` gives, on other threads while this one reads.

        The caller holds `serial_blas` while it takes the results.
        """
        threads = 1
        if min(size, self.rows.n) > self.rows.block_size(self._k):
            expect_many_blocks()
            with serial_blas as allowed:
                threads = allowed
        return ordered_map(lambda part: function(*part), self.read(size), threads)

    def read(self, size: int) -> Iterator[tuple[Block, Floats | None]]:
        """A batch, or every row, as blocks with their weights. None means equal weights."""
        if size < self.rows.n:
            for run in split(range(size), self.rows.block_size(self._k)):
                yield self._next_rows(len(run)), None
            return
        done = 0
        for block in self.rows.blocks(self._k):
            count = block.shape[0]
            self.rows_read += count
            given = None if self._weights is None else self._weights[done : done + count]
            yield block, None if given is None else self._relative(given)
            done += count

    def _next_rows(self, count: int) -> Block:
        if not self._read_ahead:
            self.rows_read += count
            return self.rows.pick(self._draw(count))
        if len(self._ahead) < count:
            fresh = self.rows.take(self._draw(max(count, self._read_ahead)))
            self.rows_read += len(fresh)
            self._ahead = np.concatenate([self._ahead, fresh]) if len(self._ahead) else fresh
        block, self._ahead = self._ahead[:count], self._ahead[count:]
        return block

    def _draw(self, count: int) -> Ints:
        if self._weights is None:
            return self._rng.integers(self.rows.n, size=count)
        return self._cumulative.searchsorted(self._rng.random(count), side="right")

    @cached_property
    def _cumulative(self) -> Floats:
        assert self._weights is not None
        totals = self._relative(self._weights)
        totals.cumsum(out=totals)
        totals /= totals[-1]
        return totals

    def _relative(self, weights: Floats) -> Floats:
        """Scaled to mean one, by way of the largest so that their sum cannot overflow."""
        largest, mean = self._units
        scaled = weights / largest
        scaled /= mean
        return scaled

    @cached_property
    def _units(self) -> tuple[float, float]:
        assert self._weights is not None
        largest = float(self._weights.max())
        return largest, float((self._weights / largest).mean())


def as_weights(values: ArrayLike, n: int, name: str = "weights") -> Floats:
    weights = as_floats(values, name)
    if weights.shape != (n,):
        raise ValueError(f"{name} must be {n} numbers, one a row, but has shape {weights.shape}")
    bad = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
    if len(bad):
        raise ValueError(
            f"{name} must be finite and not negative, but row {bad[0]} has {weights[bad[0]]}"
        )
    if not weights.any():
        raise ValueError(f"{name} must not be zero for every row")
    return weights
