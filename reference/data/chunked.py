"""Dask, Zarr and HDF5 arrays, where reading one row costs as much as reading its chunk."""

import math
import sys
from collections.abc import Callable, Iterator
from functools import cached_property, partial, reduce
from itertools import accumulate, pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from reference.data.arrays import Floats, Ints
from reference.data.blocks import Block
from reference.data.rows import ArrayRows, Rows, known_shape, split, unchunked_rows
from reference.extras import require

T = TypeVar("T")

READ_AHEAD_BLOCKS = 4  # of sampled rows in one fetch: 32 MB, since a fetch may load every chunk
MERGED_AT_ONCE = 8  # summaries in one Dask task: few enough to hold, and the tree stays shallow
NEAR_ENTRIES = 1 << 14  # in one slice of an unchunked data set; a call costs more than these bytes
MOST_CHUNKS = 250_000  # in a Dask graph, which takes minutes to build and run past this size


def is_chunked(data: Any) -> bool:
    """Is it a Dask, Zarr or HDF5 array? None of their libraries is imported to find out."""
    kinds = (("dask.array", "Array"), ("zarr", "Array"), ("h5py", "Dataset"))
    return any(isinstance(data, getattr(sys.modules.get(m), name, ())) for m, name in kinds)


def chunked_rows(array: Any) -> Rows:
    if hasattr(array, "dask"):
        return DaskRows(array, *known_shape(array))
    kind = Hdf5Rows if hasattr(array, "read_direct") else ZarrRows
    return kind(_Stored(array), *known_shape(array))


def zarr_as_dask(array: Any, chunks: tuple[int, ...]) -> Any:
    count = math.prod(-(-length // size) for length, size in zip(array.shape, chunks, strict=True))
    if count > MOST_CHUNKS:
        raise ValueError(
            f"the array has {count:,} chunks, and the limit is {MOST_CHUNKS:,}; "
            "save it in larger chunks"
        )
    stored = array if isinstance(array, _Stored) else _Stored(array)
    meta = np.empty((0,) * stored.ndim, stored.dtype)
    return require("dask.array", "dask").from_array(stored, chunks, name=False, meta=meta)


class _Stored:
    """An array on disk. A damaged chunk raises ValueError, whatever its codec raises."""

    def __init__(self, array: Any) -> None:
        self._array = array
        self.shape, self.ndim, self.dtype = array.shape, array.ndim, array.dtype
        self.chunks = array.chunks

    def __getitem__(self, selection: Any) -> Any:
        try:
            return self._array[selection]
        except MemoryError:
            raise
        except Exception as error:
            raise ValueError(
                f"a chunk of data cannot be read, and may be damaged or cut short: {error}"
            ) from error


class _ChunkedRows(Rows):
    def read_ahead(self, k: int) -> int:
        return READ_AHEAD_BLOCKS * self.block_size(k)

    def _blocks_in(self, span: range, k: int) -> Iterator[Block]:
        return _Chunk.of(self._fetch(span), self.first_row + span.start, self.lossless).blocks(k)

    def _read(self, run: range) -> Block:
        return self._checked(self._fetch(run), run)

    def _fetch(self, run: range) -> Any:
        return self.source[run.start : run.stop]


class _Chunk(ArrayRows):
    """One chunk in memory. It uses one thread, since several chunks are read in parallel."""

    @classmethod
    def of(cls, values: Any, first_row: int, lossless: bool) -> "_Chunk":
        rows = unchunked_rows(values, lossless)
        return cls(rows.source, rows.n, rows.d, first_row, lossless)

    def _threads(self, allowed: int) -> int:
        return 1


class Hdf5Rows(_ChunkedRows):
    """h5py selects scattered rows slowly, so rows that lie together are read as one slice."""

    def _gather(self, indices: Ints) -> Any:
        run = self.source.chunks[0] if self.source.chunks else max(1, NEAR_ENTRIES // self.d)
        order = np.argsort(indices)
        gathered = np.empty((len(indices), self.d), self.source.dtype)
        for picks in np.split(order, np.flatnonzero(np.diff(indices[order] // run)) + 1):
            if len(rows := indices[picks]):
                gathered[picks] = self.source[rows[0] : rows[-1] + 1][rows - rows[0]]
        return gathered


class ZarrRows(_ChunkedRows):
    """Full passes go to the current Dask client if there is one, and otherwise to threads."""

    def reduce(self, summarize: Callable[[Block], T], merge: Callable[[T, T], T], k: int) -> T:
        if _client_is_running():
            return self._on_dask(k).reduce(summarize, merge, k)
        return super().reduce(summarize, merge, k)

    def map(self, function: Callable[[Block], NDArray[Any]], k: int, dtype: DTypeLike) -> Any:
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
        array = zarr_as_dask(self.source, (self._span_size(k), self.d))
        return DaskRows(array, self.n, self.d, self.first_row, self.lossless)


class DaskRows(_ChunkedRows):
    """Work goes to the chunks, on Dask's current scheduler, and only its results come back."""

    def reduce(self, summarize: Callable[[Block], T], merge: Callable[[T, T], T], k: int) -> T:
        tasks = self._for_each_chunk(partial(Rows.reduce, summarize=summarize, merge=merge, k=k))
        # A fixed tree, so that the result does not depend on which worker finishes first.
        merge_all = _delayed(partial(reduce, merge))
        while len(tasks) > 1:
            starts = range(0, len(tasks), MERGED_AT_ONCE)
            tasks = [merge_all(tasks[start : start + MERGED_AT_ONCE]) for start in starts]
        result: T = tasks[0].compute()
        return result

    def map(self, function: Callable[[Block], NDArray[Any]], k: int, dtype: DTypeLike) -> Any:
        tasks = self._for_each_chunk(partial(Rows.map, function=function, k=k, dtype=dtype))
        return np.concatenate(_compute(tasks))

    @cached_property
    def _chunks(self) -> dict[range, Any]:
        """The rows of each chunk that has any, and the task that yields it."""
        array = self.source if self.source.numblocks[1] == 1 else self.source.rechunk({1: -1})
        spans = (range(*ends) for ends in pairwise(accumulate(array.chunks[0], initial=0)))
        return {s: task for s, task in zip(spans, array.to_delayed()[:, 0], strict=True) if s}

    def _for_each_chunk(self, work: Callable[[Rows], Any]) -> list[Any]:
        on_chunk = _delayed(partial(_on_chunk, work, lossless=self.lossless))
        return [on_chunk(task, self.first_row + span.start) for span, task in self._chunks.items()]

    def _spans(self, k: int) -> list[range]:
        return list(self._chunks)

    def _fetch(self, run: range) -> Any:
        return super()._fetch(run).compute()

    def _gather(self, indices: Ints) -> Any:
        order = np.argsort(indices)
        cuts = np.searchsorted(indices[order], [span.start for span in self._chunks][1:])
        wanted = zip(self._chunks.items(), np.split(indices[order], cuts), strict=True)
        pick = _delayed(partial(_pick, lossless=self.lossless))
        tasks = [
            pick(task, self.first_row + span.start, rows - span.start)
            for (span, task), rows in wanted
            if len(rows)
        ]
        gathered = np.empty((len(indices), self.d))
        gathered[order] = np.concatenate(_compute(tasks))
        return gathered


def _on_chunk(work: Callable[[Rows], T], values: Any, first_row: int, lossless: bool) -> T:
    return work(_Chunk.of(values, first_row, lossless))


def _pick(values: Any, first_row: int, indices: Ints, lossless: bool) -> Floats:
    return _Chunk.of(values, first_row, lossless).take(indices)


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
