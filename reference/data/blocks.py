"""A block of rows is an array, or a CSR array with no entry stored twice."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from reference.data.arrays import Floats, Ints, squared_norms

if TYPE_CHECKING:
    from typing_extensions import TypeIs


class SparseBlock(Protocol):
    """What we use of SciPy's `csr_array`, which ships no types."""

    data: Floats
    indices: Ints
    indptr: Ints
    shape: tuple[int, int]
    size: int
    dtype: np.dtype[np.float64]

    def __getitem__(self, rows: slice | list[int] | NDArray[Any]) -> Self: ...
    def __matmul__(self, other: NDArray[Any]) -> Floats: ...
    def __truediv__(self, other: Floats) -> Self: ...
    def copy(self) -> Self: ...
    def max(self) -> float: ...
    def min(self) -> float: ...
    def toarray(self) -> Floats: ...
    def tocoo(self) -> Any: ...
    @property
    def T(self) -> Self: ...


DenseBlock: TypeAlias = NDArray[np.float32 | np.float64]
Block: TypeAlias = DenseBlock | SparseBlock


def is_sparse(block: Block) -> "TypeIs[SparseBlock]":
    return not isinstance(block, np.ndarray)


def dense(block: Block) -> Floats:
    rows: Floats = np.asarray(block, float) if isinstance(block, np.ndarray) else block.toarray()
    return rows


def dense_rows(block: Block, indices: Ints) -> Floats:
    return dense(block.take(indices, axis=0) if isinstance(block, np.ndarray) else block[indices])


def stacked(blocks: Sequence[Block]) -> Block:
    if len(blocks) == 1:
        return blocks[0]
    if is_sparse(blocks[0]):
        from scipy.sparse import vstack

        return cast(SparseBlock, vstack(blocks, format="csr"))
    return np.concatenate(cast(Sequence[DenseBlock], blocks))


def squared_lengths(block: Block) -> Floats:
    return row_sums(block, block.data**2) if is_sparse(block) else squared_norms(block)


def for_entries(sparse: SparseBlock, by_row: Any) -> Any:
    """Each row's value, once for each entry that it stores."""
    return by_row.repeat(np.diff(sparse.indptr))


def row_sums(sparse: SparseBlock, by_entry: Any) -> Floats:
    sums, filled = np.zeros(sparse.shape[0]), np.diff(sparse.indptr) > 0
    sums[filled] = np.add.reduceat(by_entry, sparse.indptr[:-1][filled], dtype=np.float64)
    return sums


def narrowed(sparse: SparseBlock, *also: Ints) -> tuple[SparseBlock, Ints]:
    """The block with only the columns that hold an entry or are in `also`, and their indices."""
    from scipy.sparse import csr_array

    used = np.zeros(sparse.shape[1], dtype=bool)
    used[np.concatenate([sparse.indices, *also])] = True
    columns, places = np.flatnonzero(used), np.empty(len(used), sparse.indices.dtype)
    places[columns] = np.arange(len(columns))
    parts = sparse.data, places[sparse.indices], sparse.indptr
    return csr_array(parts, shape=(sparse.shape[0], len(columns))), columns
