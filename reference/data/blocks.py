"""A block of rows is an array, or a CSR array with no entry stored twice."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from reference.data.arrays import Floats, Ints, squared_norms

Block: TypeAlias = Any


def is_sparse(block: Block) -> bool:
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

        return vstack(blocks, format="csr")
    return np.concatenate(blocks)


def squared_lengths(block: Block) -> Floats:
    return row_sums(block, block.data**2) if is_sparse(block) else squared_norms(block)


def for_entries(sparse: Block, by_row: Any) -> Any:
    """Each row's value, once for each entry that it stores."""
    return by_row.repeat(np.diff(sparse.indptr))


def row_sums(sparse: Block, by_entry: Any) -> Floats:
    sums, filled = np.zeros(sparse.shape[0]), np.diff(sparse.indptr) > 0
    sums[filled] = np.add.reduceat(by_entry, sparse.indptr[:-1][filled], dtype=np.float64)
    return sums


def narrowed(sparse: Block, *also: Ints) -> tuple[Block, Ints]:
    """Only the columns that hold an entry or are `also` wanted, and their numbers."""
    used = np.zeros(sparse.shape[1], dtype=bool)
    used[np.concatenate([sparse.indices, *also])] = True
    columns, places = np.flatnonzero(used), np.empty(len(used), sparse.indices.dtype)
    places[columns] = np.arange(len(columns))
    parts = sparse.data, places[sparse.indices], sparse.indptr
    return type(sparse)(parts, shape=(sparse.shape[0], len(columns))), columns
