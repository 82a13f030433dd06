"""The nearest centre of each point, and the k-means cost (1.1)."""

import operator
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reference.data.arrays import Floats, Ints, squared_norms
from reference.data.blocks import Block, is_sparse, squared_lengths
from reference.data.sources import as_problem
from reference.kernels.nearest import nearest
from reference.kernels.offsets import gaps_to, offsets
from reference.kernels.screen import rough_median

_Labelled: TypeAlias = tuple[list[NDArray[Any]], float]


def assign(data: Any, centers: ArrayLike) -> Ints:
    """The index of each point's nearest centre. Ties go to the lowest index.

    The labels equal those of direct differences, wherever the data lie.

    Args:
        data, centers: n points and k centres, one a row.

    >>> assign([[0], [5], [9]], [[0], [10]]).tolist()
    [0, 0, 1]
    """
    rows, centers = as_problem(data, centers)
    labels: Ints = rows.map(partial(nearest, centers=centers), len(centers), np.intp)
    return labels


def cost(data: Any, centers: ArrayLike) -> float:
    """Equation (1.1): the mean squared distance from a point to its nearest centre.

    Args:
        data, centers: n points and k centres, one a row.

    >>> cost([[0], [2], [9]], [[0], [10]]) == (0 + 4 + 1) / 3
    True
    """
    rows, centers = as_problem(data, centers)
    total: float = rows.reduce(partial(_summed_cost, centers=centers), operator.add, len(centers))
    return total / rows.n


def labels_and_cost(data: Any, centers: ArrayLike) -> tuple[NDArray[np.int32], float]:
    """`assign` and n times `cost`, in one pass."""
    rows, centers = as_problem(data, centers)

    def summarize(block: Block) -> _Labelled:
        labels = nearest(block, centers)
        total = float(offsets(block, centers, labels).squares().sum())
        return [labels.astype(np.min_scalar_type(len(centers)))], total

    pieces, total = rows.reduce(summarize, lambda a, b: (a[0] + b[0], a[1] + b[1]), len(centers))
    return np.concatenate(pieces, dtype=np.int32), total


def distances(data: Any, centers: ArrayLike) -> Floats:
    """The n×k Euclidean distances, each to about ten digits wherever the data lie."""
    rows, centers = as_problem(data, centers)
    k = len(centers)
    found: Floats = rows.map(partial(_distances, centers=centers), k, (np.float64, (k,)))
    return found


def _summed_cost(block: Block, centers: Floats) -> float:
    return float(offsets(block, centers, nearest(block, centers)).squares().sum())


def _distances(block: Block, centers: Floats) -> Floats:
    points, moved = block, centers
    if not is_sparse(block):
        points, moved = block - (origin := rough_median(centers)), centers - origin
    scale = squared_lengths(points)[:, None] + squared_norms(moved)
    squares = scale - 2 * (points @ moved.T)
    cancelled = ~(squares > 1e-4 * scale)
    for j in np.flatnonzero(cancelled.any(axis=0)):
        squares[cancelled[:, j], j] = gaps_to(centers[j], block[cancelled[:, j]])
    lengths: Floats = np.sqrt(squares)
    return lengths
