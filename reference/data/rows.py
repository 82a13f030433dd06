"""Reading rows from wherever the data live, a block at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

from reference.data.arrays import (
    Floats,
    Ints,
    as_floats,
    check_finite,
    check_table_shape,
    unwrapped,
)
from reference.data.blocks import Block, SparseBlock, dense
from reference.data.names import Names, column_names
from reference.data.threads import ordered_map, serial_blas

T = TypeVar("T")

BLOCK_ENTRIES = 1 << 20  # 8 MB: with less, threads queue for the interpreter's lock
SPARSE = 16  # with more than one entry in this many, dense blocks are quicker
WIDE = 128  # from this many columns on, converting rows is a large part of a step


@dataclass(frozen=True, eq=False)
class Rows:
    """n points in d dimensions. Only rows that are read get converted and checked.

    A span is one thread's unit of work: a block, or whole chunks of a chunked array. Spans do not
    depend on the number of threads, and so neither do results. This class only indexes `source`
    with integer arrays, and only on the caller's thread.
    """

    source: Any
    n: int
    d: int
    first_row: int = 0  # where these rows start, if they are a chunk of a larger table
    lossless: bool = False  # whether to refuse a value that float64 would round
    names: Names = None  # of the columns

    @property
    def width(self) -> int:
        """The entries that a block holds for each row, on average."""
        return self.d

    def take(self, indices: Ints) -> Floats:
        """These rows as a float64 array. `pick` leaves them sparse or float32 if it can."""
        return dense(self.pick(indices))

    def pick(self, indices: Ints) -> Block:
        return self._checked(self._gather(indices), indices)

    def densely(self) -> "Rows":
        """The same rows, in blocks that are float64 arrays."""
        return self

    def uncast(self) -> "Rows":
        """The same rows, in blocks that may be float32 if that loses nothing."""
        return self

    def block_size(self, k: int) -> int:
        """How many rows to hold at once, beside their distances to k centres."""
        return max(16, BLOCK_ENTRIES // max(self.d, k))

    def blocks(self, k: int) -> Iterator[Block]:
        """Every row, in order, on this thread. Prefer `reduce` and `map`."""
        for span in self._spans(k):
            yield from self._blocks_in(span, k)

    def sample(self, count: int, k: int, rng: np.random.Generator) -> Iterator[Block]:
        """`count` rows, drawn uniformly with replacement."""
        size = self.block_size(k)
        at_once = max(size, self.read_ahead(k))
        for start in range(0, count, at_once):
            drawn = self.pick(rng.integers(self.n, size=min(at_once, count - start)))
            for first in range(0, drawn.shape[0], size):
                yield drawn[first : first + size]

    def read_ahead(self, k: int) -> int:
        """How many sampled rows are worth fetching together, where a fetch is expensive."""
        return 0

    def reduce(self, summarize: Callable[[Block], T], merge: Callable[[T, T], T], k: int) -> T:
        """One full pass: summarize each block, and merge the summaries in row order.

        Both functions may run on other threads or machines, so they must change nothing shared.
        """

        def summarize_span(span: range) -> T:
            return reduce(merge, map(summarize, self._blocks_in(span, k)))

        with serial_blas as allowed:
            if self.n <= self.block_size(k):
                return summarize(self._read(range(self.n)))
            return reduce(
                merge, ordered_map(summarize_span, self._spans(k), self._threads(allowed))
            )

    def map(self, function: Callable[[Block], NDArray[Any]], k: int, dtype: DTypeLike) -> Any:
        """One full pass that keeps a number for each row: `function` of each block, joined."""
        values = np.empty(self.n, dtype)

        def fill(span: range) -> None:
            done = span.start
            for block in self._blocks_in(span, k):
                values[done : done + block.shape[0]] = function(block)
                done += block.shape[0]

        with serial_blas as allowed:
            if self.n <= self.block_size(k):
                values[:] = function(self._read(range(self.n)))
            else:
                list(ordered_map(fill, self._spans(k), self._threads(allowed)))
        return values

    def _threads(self, allowed: int) -> int:
        return 1

    def _spans(self, k: int) -> list[range]:
        if self.n > self.block_size(k):
            expect_many_blocks()
        return split(range(self.n), self.block_size(k))

    def _blocks_in(self, span: range, k: int) -> Iterator[Block]:
        return map(self._read, split(span, self.block_size(k)))

    def _gather(self, indices: Ints) -> Any:
        return self.source[indices]

    def _read(self, run: range) -> Block:
        return self.take(np.arange(run.start, run.stop))

    def _checked(self, raw: Any, row_numbers: Ints | range) -> Block:
        rows = as_floats(raw, "data", lossless=self.lossless)
        if rows.shape != (len(row_numbers), self.d):
            raise ValueError(
                f"data gave shape {rows.shape} when asked for {len(row_numbers)} rows of {self.d}"
            )
        rows = np.ascontiguousarray(rows)
        check_finite(rows, "data", row_numbers, self.first_row)
        return rows


class ArrayRows(Rows):
    """An array, memmap or sparse matrix: it can be sliced, and from several threads at once."""

    def densely(self) -> Rows:
        return ArrayRows(**vars(self))

    def uncast(self) -> Rows:
        plain = type(self.source) in (np.ndarray, np.memmap)
        if plain and self.source.dtype == np.float32 and self.d >= WIDE:
            return _Float32Rows(**vars(self))
        return self

    def _threads(self, allowed: int) -> int:
        return allowed

    def _gather(self, indices: Ints) -> Any:
        # `take` is the faster, but would first copy the whole of any other kind of array.
        flags = self.source.flags if isinstance(self.source, np.ndarray) else None
        if flags and flags.c_contiguous and flags.aligned:
            return self.source.take(indices, axis=0)
        return self.source[indices]

    def _read(self, run: range) -> Block:
        return self._checked(self.source[run.start : run.stop], run)


class _Float32Rows(ArrayRows):
    def _checked(self, raw: Any, row_numbers: Ints | range) -> Block:
        rows = np.ascontiguousarray(raw)
        check_finite(rows, "data", row_numbers, self.first_row)
        return rows


class SparseRows(ArrayRows):
    """A CSR matrix whose blocks stay sparse."""

    @property
    def width(self) -> int:
        return int(self.source.nnz) // self.n + 1

    def block_size(self, k: int) -> int:
        # Each block costs k·d for the dense centres, so it gets at least that many entries.
        entries = max(BLOCK_ENTRIES // 4, k * self.d)
        return max(16, min(entries // self.width, BLOCK_ENTRIES // k))

    def _checked(self, raw: Any, row_numbers: Ints | range) -> Block:
        from scipy.sparse import csr_array

        entries = as_floats(raw.data, "data", lossless=self.lossless)
        rows = csr_array((entries, raw.indices, raw.indptr), shape=raw.shape)
        rows.sum_duplicates()  # `raw` is a copy
        if (bad := np.flatnonzero(~np.isfinite(rows.data))).size:
            row = int(rows.indptr.searchsorted(bad[0], side="right")) - 1
            check_finite(dense(rows[[row]]), "data", row_numbers[row:], self.first_row)
        return cast(SparseBlock, rows)


@cache
def expect_many_blocks() -> None:
    """Free one large, untouched array before the first work that spans several blocks.

    Until a process has done so, as most soon do, glibc returns each block's scratch arrays to the
    system, and faulting them in again slows the work by a quarter.
    """
    np.empty(3 * BLOCK_ENTRIES)


def split(run: range, size: int) -> list[range]:
    return [run[start : start + size] for start in range(0, len(run), size)]


def unchunked_rows(data: Any, lossless: bool) -> Rows:
    """Wrap an array, a sparse matrix, a DataFrame or anything with `.shape` and row indexing."""
    data = unwrapped(data)
    if not hasattr(data, "shape"):
        data = as_floats(data, "data", lossless=lossless)
    n, d = known_shape(data)
    if isinstance(data, np.ndarray):
        return ArrayRows(data, n, d, lossless=lossless)
    if hasattr(data, "tocsr"):
        matrix = data.tocsr()
        kind = SparseRows if SPARSE * matrix.nnz < n * d else ArrayRows
        return kind(matrix, n, d, lossless=lossless)
    return Rows(getattr(data, "iloc", data), n, d, lossless=lossless, names=column_names(data))


def known_shape(data: Any) -> tuple[int, int]:
    shape = tuple(data.shape)
    if not all(isinstance(length, int | np.integer) for length in shape):
        raise ValueError(
            "the shape of data is not known; with Dask, call compute_chunk_sizes() on an array "
            "or to_dask_array(lengths=True) on a DataFrame"
        )
    check_table_shape(shape, "data")
    return int(shape[0]), int(shape[1])
