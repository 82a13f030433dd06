"""The nearest centre of each point, and the k-means cost (1.1)."""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reference.data.arrays import Floats, Ints, squared_norms
from reference.data.sources import as_problem

_ROUNDING = float(np.finfo(np.float64).eps)
_UNDERFLOW = float(np.finfo(np.float64).tiny) / _ROUNDING
_FEW_ROWS = 256
_FEW_DIFFERENCES = 1024
_PIECE_ENTRIES = 1 << 17

_Labelled: TypeAlias = tuple[list[NDArray[Any]], float]


def assign(data: Any, centers: ArrayLike) -> Ints:
    """The index of each point's nearest centre. Ties go to the lowest index."""
    rows, centers = as_problem(data, centers)
    labels: Ints = rows.map(partial(nearest, centers=centers), len(centers), np.intp)
    return labels


def cost(data: Any, centers: ArrayLike) -> float:
    """Equation (1.1): the mean squared distance from a point to its nearest centre."""
    rows, centers = as_problem(data, centers)
    total: float = rows.reduce(partial(_summed_cost, centers=centers), operator.add, len(centers))
    return total / rows.n


def labels_and_cost(data: Any, centers: ArrayLike) -> tuple[NDArray[np.int32], float]:
    """`assign` and n times `cost`, in one pass."""
    rows, centers = as_problem(data, centers)

    def summarize(block: Floats) -> _Labelled:
        labels = nearest(block, centers)
        total = float(squared_norms(offsets(block, centers, labels)).sum())
        return [labels.astype(np.min_scalar_type(len(centers)))], total

    pieces, total = rows.reduce(summarize, lambda a, b: (a[0] + b[0], a[1] + b[1]), len(centers))
    return np.concatenate(pieces, dtype=np.int32), total


def distances(data: Any, centers: ArrayLike) -> Floats:
    """The n×k Euclidean distances, each to about ten digits wherever the data lie."""
    rows, centers = as_problem(data, centers)
    k = len(centers)
    found: Floats = rows.map(partial(_distances, centers=centers), k, (np.float64, (k,)))
    return found


def midst(centers: Floats) -> Floats:
    """A median, which unlike the mean stays among the centres when one of them is far away."""
    median: Floats = np.sort(centers, axis=0)[len(centers) // 2]
    return median


def offsets(block: Floats, centers: Floats, labels: Ints) -> Floats:
    """Each row less the centre that its label names."""
    differences = centers.take(labels, axis=0)
    return np.subtract(block, differences, out=differences)


def nearest(block: Floats, centers: Floats) -> Ints:
    """The labels that direct differences give, at the price of one matrix product.

    ‖c‖² − 2c·v ranks the centres, but cancellation can cost it `slack`·(‖c‖² + ‖v‖²).
    A row where that leaves more than one candidate goes on to a slower, finer test.
    """
    if len(centers) == 1:
        return np.zeros(len(block), dtype=np.intp)
    lengths = squared_norms(centers)
    # One allowance serves every row. The factor 4 makes it overflow before any score can.
    doubt = 4 * (float(lengths.max()) + float(np.vdot(block, block))) * _slack(block) + _UNDERFLOW
    if not math.isfinite(doubt):
        return _in_pieces(_nearest_recentred, block, centers, max(centers.shape))
    scores = (-2 * centers) @ block.T
    scores += lengths[:, None]
    candidates = scores <= scores.min(axis=0) + doubt
    labels = _a_candidate(candidates)
    if np.count_nonzero(candidates) > len(block):
        unsure = candidates.sum(axis=0) > 1
        labels[unsure] = _in_pieces(_nearest_recentred, block[unsure], centers, max(centers.shape))
    return labels


def _a_candidate(candidates: NDArray[np.bool_]) -> Ints:
    """The row of some true entry in each column."""
    k, count = candidates.shape
    if count <= _FEW_ROWS:
        first: Ints = candidates.argmax(axis=0)
        return first
    # Many times faster than argmax, which NumPy does not vectorize along this axis.
    numbers = np.arange(k, dtype=np.min_scalar_type(k))
    last: Ints = (candidates * numbers[:, None]).max(axis=0).astype(np.intp)
    return last


def _summed_cost(block: Floats, centers: Floats) -> float:
    return float(squared_norms(offsets(block, centers, nearest(block, centers))).sum())


def _distances(block: Floats, centers: Floats) -> Floats:
    origin = midst(centers)
    points, moved = block - origin, centers - origin
    scale = squared_norms(points)[:, None] + squared_norms(moved)
    squares = scale - 2 * np.dot(points, moved.T)
    cancelled = ~(squares > 1e-4 * scale)
    for j in np.flatnonzero(cancelled.any(axis=0)):
        squares[cancelled[:, j], j] = squared_norms(block[cancelled[:, j]] - centers[j])
    lengths: Floats = np.sqrt(squares)
    return lengths


def _slack(block: Floats) -> float:
    return 4 * (int(block.shape[1]) + 4) * _ROUNDING


def _nearest_recentred(block: Floats, centers: Floats) -> Ints:
    """As `nearest`, from an origin among the centres and with each row's own allowance."""
    if len(block) * centers.size <= _FEW_DIFFERENCES:
        return _nearest_directly(block, centers)
    slack = _slack(block)
    with np.errstate(over="ignore", invalid="ignore"):
        origin = midst(centers)
        points, moved = block - origin, centers - origin
        lengths = squared_norms(moved)
        at_least = np.dot(-2 * moved, points.T) + ((1 - slack) * lengths)[:, None]
        labels: Ints = at_least.argmin(axis=0)
        doubt = 2 * slack * (lengths[labels] + squared_norms(points)) + _UNDERFLOW
        best_at_most = at_least.min(axis=0) + doubt
        ruled_out = (at_least > best_at_most).sum(axis=0)
    unsure = ruled_out != len(centers) - 1
    if unsure.any():
        labels[unsure] = _in_pieces(_nearest_directly, block[unsure], centers, centers.size)
    return labels


def _in_pieces(
    label: Callable[[Floats, Floats], Ints], points: Floats, centers: Floats, entries_a_row: int
) -> Ints:
    """The finer tests need more memory for each row, so they get fewer rows at once."""
    size = max(1, _PIECE_ENTRIES // entries_a_row)
    starts = range(0, len(points), size)
    return np.concatenate([label(points[start : start + size], centers) for start in starts])


def _nearest_directly(points: Floats, centers: Floats) -> Ints:
    with np.errstate(over="ignore"):
        differences = np.subtract(points, centers[:, None], order="C")
        # A power of two rescales exactly, and keeps the squares that matter within range.
        reach = np.abs(differences).max(axis=2).min(axis=0)
        exponent = np.where(reach > 0, -np.frexp(reach)[1], 1074)[:, None]
        labels: Ints = (np.ldexp(differences, exponent) ** 2).sum(axis=2).argmin(axis=0)
    return labels
