"""Nearest centres by a matrix product, with a bound on what rounding can have done to it.

‖c‖² − 2c·v ranks the centres for a row v, and is off by less than `rounding_rate`·(‖c‖² + ‖v‖²).
That bound is called the allowance. A label is unsure if another score lies within it.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from reference.data.arrays import Floats, Ints, squared_norms
from reference.data.blocks import Block, is_sparse, squared_lengths

Precision: TypeAlias = type[np.floating[Any]]

# A score takes at most d + 6 roundings of eps/2 each, counting those of its inputs, or 2d + 6 if
# ‖c‖² is a term of the product. float64 allows for more, since direct differences round too.
_ROUNDING: dict[Precision, float] = {np.float32: 2.0**-23, np.float64: 4 * 2.0**-52}
# Outside this range of squared lengths, a score may have lost digits or may overflow.
UNDERFLOW: dict[Precision, float] = {np.float32: 2.0**-103, np.float64: 2.0**-970}
_LARGEST: dict[Precision, float] = {np.float32: 2.0**125, np.float64: 2.0**1021}
_PIECE_BYTES = 1 << 20  # of scores, which then stay in the cache
_SMALL_PRODUCT = 10**6  # with AVX-512, OpenBLAS does one this small without copying its factors
_SHORT = 128  # columns, up to which copying the rows costs less than a pass over their scores
_FAR = 16  # ‖origin‖² over the centres' squared spread, past which recentring repays its copy
_FEW_ROWS = 256  # up to this many, a plain argmax beats the extra calls that avoid it
_MANY_CENTERS = 256  # from this many, a row of scores is long enough for NumPy to vectorize


class Screened(NamedTuple):
    labels: Ints
    gaps: Floats  # the squared distance to that centre, give or take `allowances`
    margins: Floats  # how much larger the next one is
    allowances: Floats
    unsure: NDArray[np.bool_]  # another centre may be as near


def screen(block: Block, centers: Floats, precision: Precision) -> Screened:
    """Label the rows, and find which labels are unsure, with an allowance for each row's rounding.

    Each centre's share of the allowance is subtracted from its own score, so that one far centre
    does not make the choice among the others unsure.
    """
    share = rounding_rate(block, precision)
    with np.errstate(over="ignore", invalid="ignore"):
        points, moved = _near_origin(block, centers, precision)
        lengths, own = squared_norms(moved), squared_lengths(points).astype(np.float64)
        matrix = np.multiply(moved.T, -2, dtype=precision, order="C")
        biases = ((1 - share) * lengths).astype(precision)
        labels, least, second = _two_least(points, matrix, biases)
        gaps, margins = least + share * lengths[labels] + own, second - least
        allowances = 2 * share * (lengths[labels] + own) + UNDERFLOW[precision]
        sure = (margins > allowances) & (lengths.max() + own < _LARGEST[precision])
    return Screened(labels, gaps, margins, allowances, ~sure)


def screen_together(
    points: NDArray[Any], centers: Floats, longest: float, most_allowance: float = np.inf
) -> tuple[Ints, NDArray[np.bool_] | None]:
    """The labels, and a mask of the unsure ones or None. `longest` bounds every row's ‖v‖², so one
    allowance serves all rows, which is faster than `screen` for few centres."""
    precision, lengths = points.dtype.type, squared_norms(centers)
    scale = float(lengths[lengths.argmax()]) + longest
    allowance = 2 * rounding_rate(points, precision) * scale + UNDERFLOW[precision]
    if not (scale < _LARGEST[precision] and allowance < most_allowance):
        return np.empty(len(points), np.intp), np.ones(len(points), dtype=bool)
    scores = _by_center(points, np.multiply(centers.T, -2, dtype=precision, order="C"))
    scores += lengths.astype(precision, copy=False)[:, None]
    candidates = scores <= scores.min(axis=0) + allowance
    if np.count_nonzero(candidates) == len(points):
        return _a_candidate(candidates), None
    counts = candidates.view(np.uint8).sum(axis=0, dtype=np.min_scalar_type(len(centers)))
    return _a_candidate(candidates), counts > 1


def rounding_rate(block: Block, precision: Precision) -> float:
    return (int(block.shape[1]) + 4) * _ROUNDING[precision]


def rough_median(centers: Floats) -> Floats:
    """The median of up to 8 centres. Unlike the mean, it stays among them if one is far away."""
    some = centers[:: len(centers) // 8 + 1]
    median: Floats = np.sort(some, axis=0)[len(some) // 2]
    return median


def _by_center(points: Block, matrix: Any) -> Any:
    """The transpose of points @ matrix, with contiguous rows."""
    (m, d), k, size = points.shape, matrix.shape[1], _SMALL_PRODUCT // matrix.size
    if not 64 <= size < m or is_sparse(points):
        return np.ascontiguousarray(matrix.T @ points.T)
    # For long rows the other layout saves more than its copy costs.
    scores, end = np.empty((k, m), matrix.dtype, "F" if d > _SHORT else "C"), m - m % size
    runs = points[:end].reshape(-1, size, d).transpose(0, 2, 1)
    np.matmul(matrix.T, runs, out=scores[:, :end].reshape(k, -1, size).transpose(1, 0, 2))
    scores[:, end:] = matrix.T @ points[end:].T
    return np.ascontiguousarray(scores)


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


def _near_origin(block: Block, centers: Floats, precision: Precision) -> tuple[Block, Floats]:
    """Rows and centres, moved together if the centres are far nearer to each other than to 0."""
    if is_sparse(block):
        return block, centers
    origin = rough_median(centers)
    moved = centers - origin
    if np.count_nonzero(_FAR * squared_norms(moved) < origin @ origin) <= len(centers) // 2:
        return block.astype(precision, copy=False), centers
    return np.subtract(block, origin, out=np.empty(block.shape, precision)), moved


def _two_least(points: Block, matrix: Any, biases: Any) -> tuple[Ints, Floats, Floats]:
    """For each row of points @ matrix + biases: its argmin, its least entry, and the next."""
    m, k = points.shape[0], len(biases)
    labels, least, second = np.empty(m, np.intp), np.empty(m), np.empty(m)
    size = max(256, _PIECE_BYTES // biases.nbytes)
    # For short rows, put the biases into the product, which saves a pass over the scores.
    if folded := k >= _MANY_CENTERS and len(matrix) <= _SHORT and not is_sparse(points):
        points = np.column_stack([points, np.ones(m, points.dtype)])
        matrix = np.vstack([matrix, biases])
    for start in range(0, m, size):
        piece = slice(start, start + size)
        some = points if size >= m else points[piece]
        rows = np.arange(some.shape[0])
        # NumPy is quick only along a long axis that is contiguous, so the layout depends on k.
        if k >= _MANY_CENTERS:
            scores = some @ matrix
            if not folded:
                scores += biases
            labels[piece] = scores.argmin(axis=1)
            least[piece], scores[rows, labels[piece]] = scores[rows, labels[piece]], np.inf
            second[piece] = scores[rows, scores.argmin(axis=1)]
        else:
            scores = _by_center(some, matrix)
            scores += biases[:, None]
            least[piece] = lowest = scores.min(axis=0)
            labels[piece] = _a_candidate(scores == lowest)
            scores[labels[piece], rows] = np.inf
            second[piece] = scores.min(axis=0)
    return labels, least, second
