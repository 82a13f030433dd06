"""Dask and Zarr arrays, where reading one row costs as much as reading its chunk."""

import sys
from collections.abc import Callable, Iterator
from functools import cached_property, partial, reduce
from itertools import accumulate, pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from reference.data.arrays import Floats, Ints
from reference.data.rows import ArrayRows, Rows, known_shape, split, unchunked_rows
from reference.extras import require

T = TypeVar("T")

READ_AHEAD_BLOCKS = 4
MERGED_AT_ONCE = 8


def is_chunked(data: Any) -> bool:
    """Is it a Dask or Zarr array? Neither is imported to find out."""
    modules = (sys.modules.get("dask.array"), sys.modules.get("zarr"))
    return any(isinstance(data, getattr(module, "Array", ())) for module in modules)


def chunked_rows(array: Any) -> Rows:
    kind = DaskRows if hasattr(array, "dask") else ZarrRows
    return kind(array, *known_shape(array))


class _ChunkedRows(Rows):
    def read_ahead(self, k: int) -> int:
        return READ_AHEAD_BLOCKS * self.block_size(k)

    def _blocks_in(self, span: range, k: int) -> Iterator[Floats]:
        return _Chunk.of(self._fetch(span), self.first_row + span.start).blocks(k)

    def _read(self, run: range) -> Floats:
        return self._checked(self._fetch(run), run)

    def _fetch(self, run: range) -> Any:
        return self.source[run.start : run.stop]


class _Chunk(ArrayRows):
    """One chunk in memory. Whoever hands out the chunks has the threads."""

    @classmethod
    def of(cls, values: Any, first_row: int) -> "_Chunk":
        rows = unchunked_rows(values)
        return cls(rows.source, rows.n, rows.d, first_row)

    def _threads(self, allowed: int) -> int:
        return 1


class ZarrRows(_ChunkedRows):
    """Full passes go to the current Dask client if there is one, and otherwise to threads."""

    def reduce(self, summarize: Callable[[Floats], T], merge: Callable[[T, T], T], k: int) -> T:
        if _client_is_running():
            return self._on_dask(k).reduce(summarize, merge, k)
        return super().reduce(summarize, merge, k)

    def map(self, function: Callable[[Floats], NDArray[Any]], k: int, dtype: DTypeLike) -> Any:
        if _client_is_running():
            return self._on_dask(k).map(function, k, dtype)
        return super().map(function, k, dtype)

    def _threads(self, allowed: int) -> int:
        return allowed

    def _spans(self, k: int) -> list[range]:
        return split(range(self.n), self._span_size(k))

    def _span_size(self, k: int) -> int:
        """A whole number of chunks, so that a pass decodes none of them twice."""
        chunk = int(self.source.chunks[0])
        return chunk * max(1, self.block_size(k) // chunk)

    def _on_dask(self, k: int) -> Rows:
        chunks = (self._span_size(k), self.d)
        array = require("dask.array", "dask").from_zarr(self.source, chunks=chunks)
        return DaskRows(array, self.n, self.d, self.first_row)


class DaskRows(_ChunkedRows):
    """Work goes to the chunks, on Dask's current scheduler, and only its results come back."""

    def reduce(self, summarize: Callable[[Floats], T], merge: Callable[[T, T], T], k: int) -> T:
        tasks = self._for_each_chunk(partial(Rows.reduce, summarize=summarize, merge=merge, k=k))
        # A fixed tree, so that the result does not depend on which worker finishes first.
        merge_all = _delayed(partial(reduce, merge))
        while len(tasks) > 1:
            starts = range(0, len(tasks), MERGED_AT_ONCE)
            tasks = [merge_all(tasks[start : start + MERGED_AT_ONCE]) for start in starts]
        result: T = tasks[0].compute()
        return result

    def map(self, function: Callable[[Floats], NDArray[Any]], k: int, dtype: DTypeLike) -> Any:
        tasks = self._for_each_chunk(partial(Rows.map, function=function, k=k, dtype=dtype))
        return np.concatenate(_compute(tasks))

    @cached_property
    def _chunks(self) -> dict[range, Any]:
        """The rows of each chunk that has any, and the task that yields it."""
        array = self.source if self.source.numblocks[1] == 1 else self.source.rechunk({1: -1})
        spans = (range(*ends) for ends in pairwise(accumulate(array.chunks[0], initial=0)))
        return {s: task for s, task in zip(spans, array.to_delayed()[:, 0], strict=True) if s}

    def _for_each_chunk(self, work: Callable[[Rows], Any]) -> list[Any]:
        on_chunk = _delayed(partial(_on_chunk, work))
        return [on_chunk(task, self.first_row + span.start) for span, task in self._chunks.items()]

    def _spans(self, k: int) -> list[range]:
        return list(self._chunks)

    def _fetch(self, run: range) -> Any:
        return super()._fetch(run).compute()

    def _gather(self, indices: Ints) -> Any:
        order = np.argsort(indices)
        cuts = np.searchsorted(indices[order], [span.start for span in self._chunks][1:])
        wanted = zip(self._chunks.items(), np.split(indices[order], cuts), strict=True)
        pick = _delayed(_pick)
        tasks = [
            pick(task, self.first_row + span.start, rows - span.start)
            for (span, task), rows in wanted
            if len(rows)
        ]
        gathered = np.empty((len(indices), self.d))
        gathered[order] = np.concatenate(_compute(tasks))
        return gathered


def _on_chunk(work: Callable[[Rows], T], values: Any, first_row: int) -> T:
    return work(_Chunk.of(values, first_row))


def _pick(values: Any, first_row: int, indices: Ints) -> Floats:
    return _Chunk.of(values, first_row).take(indices)


def _delayed(function: Callable[..., Any]) -> Any:
    return require("dask", "dask").delayed(function)


def _compute(tasks: list[Any]) -> Any:
    return _delayed(list)(tasks).compute()


def _client_is_running() -> bool:
    if "distributed" not in sys.modules:
        return False
    try:
        sys.modules["distributed"].default_client()
    except ValueError:
        return False
    return True
