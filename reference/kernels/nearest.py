"""The nearest centre of each row of a block, by the cheapest test that is sure of it."""

from collections.abc import Callable

import numpy as np

from reference.data.arrays import Floats, Ints, squared_norms
from reference.data.blocks import Block, DenseBlock, SparseBlock, dense, is_sparse
from reference.kernels.offsets import SparseOffsets, gaps_to, offsets
from reference.kernels.screen import UNDERFLOW, Screened, rough_median, screen, screen_together

# These choose which test comes first, and so affect only the time.
_SOME_WORK = 1 << 18  # multiplications in a block, below which float32 does not repay its set-up
_MUCH_ROW_WORK = 1400  # multiplications for a row, beside which its own allowance costs little
_TOO_WIDE = 1 << 14  # columns, from which float32's rounding leaves too many rows unsure
_SOME_CENTERS = 16  # with fewer, converting a row to float32 takes longer than its scores
_FEW_DIFFERENCES = 1024  # so few are faster to compute directly than to screen first
_PIECE_ENTRIES = 1 << 17  # that the finer tests hold at once: 1 MB, which stays in the cache

_WIDEST_MADE_DENSE = 1024  # columns, up to which a tied sparse row is cheap enough to make dense


def nearest(block: Block, centers: Floats) -> Ints:
    """The labels that direct differences give, at about the price of one matrix product.

    A row for which rounding leaves more than one candidate goes on to a slower, finer test.
    """
    if len(centers) == 1:
        return np.zeros(block.shape[0], dtype=np.intp)
    if is_sparse(block) or _worth_screening(block, centers):
        return _screened(block, centers).labels
    convertible = len(centers) >= _SOME_CENTERS or block.dtype == np.float32
    if convertible and block.size >= _SOME_WORK and block.shape[1] < _TOO_WIDE:
        return _nearest_in_float32(block, centers)
    return _nearest_in_float64(block, centers)


def nearest_with_gaps(block: Block, centers: Floats) -> tuple[Ints, Floats]:
    """`nearest`, and each row's squared distance from that centre to within 2%."""
    if not (is_sparse(block) or _worth_screening(block, centers)):
        labels = nearest(block, centers)
        return labels, offsets(block, centers, labels).squares()
    labels, gaps, _, allowances, unsure = _screened(block, centers)
    if (vague := unsure | (gaps < 64 * allowances)).any():
        gaps[vague] = offsets(block[vague], centers, labels[vague]).squares()
    return labels, gaps


def _worth_screening(block: DenseBlock, centers: Floats) -> bool:
    """Is the product so expensive that an allowance for each row adds little to its time?"""
    k, d = centers.shape
    return bool(k * (d + 16) >= _MUCH_ROW_WORK and d < _TOO_WIDE and block.size * k >= _SOME_WORK)


def _screened(block: Block, centers: Floats) -> Screened:
    """`screen`, with its unsure labels corrected by a finer test."""
    found = screen(block, centers, np.float64 if is_sparse(block) else np.float32)
    if found.unsure.any():
        rows, k = block[found.unsure], len(centers)
        if is_sparse(rows):
            found.labels[found.unsure] = _nearest_sparsely(rows, centers)
        else:
            found.labels[found.unsure] = _in_pieces(_nearest_in_float64, rows, centers, k)
    return found


def _nearest_in_float32(block: DenseBlock, centers: Floats) -> Ints:
    with np.errstate(over="ignore", invalid="ignore"):
        points = block.astype(np.float32)
        # Bound the largest squared norm by that of groups of 8 rows, which is faster to compute.
        rest = len(points) % 8
        runs = points[rest:].reshape(-1, 8 * points.shape[1])
        longest = float(np.vecdot(runs, runs).max() + np.vdot(points[:rest], points[:rest]))
        spread = float(np.sort(squared_norms(centers - rough_median(centers)))[len(centers) // 2])
    labels, unsure = screen_together(points, centers, longest, most_allowance=spread / 100)
    if unsure is not None:
        labels[unsure] = _nearest_in_float64(block if unsure.all() else block[unsure], centers)
    return labels


def _nearest_in_float64(block: Block, centers: Floats) -> Ints:
    block = dense(block)
    labels, unsure = screen_together(block, centers, float(np.vdot(block, block)))
    if unsure is not None:
        labels[unsure] = _in_pieces(_nearest_finely, block[unsure], centers, max(centers.shape))
    return labels


def _nearest_finely(block: Floats, centers: Floats) -> Ints:
    if len(block) * centers.size <= _FEW_DIFFERENCES:
        return _nearest_directly(block, centers)
    labels, *_, unsure = screen(block, centers, np.float64)
    if unsure.any():
        labels[unsure] = _in_pieces(_nearest_directly, block[unsure], centers, centers.size)
    return labels


def _nearest_sparsely(block: SparseBlock, centers: Floats) -> Ints:
    """Direct differences, for which few rows have to be made dense."""
    gaps = np.array([gaps_to(center, block) for center in centers])
    # The order of a sum must not break a tie, so the nearest few are measured again.
    close = gaps / (1 + 1e-6) <= gaps.min(axis=0)
    for j in np.flatnonzero(close.any(axis=1)):
        x = SparseOffsets(block[close[j]], centers[[j]], np.zeros(close[j].sum(), np.intp))
        gaps[j, close[j]] = x.careful_squares()
    labels: Ints = gaps.argmin(axis=0)
    lost = ((gaps < UNDERFLOW[np.float64]).sum(axis=0) > 1) | np.isinf(gaps).all(axis=0)
    if block.shape[1] <= _WIDEST_MADE_DENSE and ((centers % 1).any() or (block.data % 1).any()):
        # Settle near ties as dense rows do. Sums of whole numbers are exact either way.
        lost |= close.sum(axis=0) > 1
    if lost.any():
        labels[lost] = _in_pieces(_nearest_directly, block[lost], centers, centers.size)
    return labels


def _in_pieces(
    label: Callable[[Floats, Floats], Ints], points: Block, centers: Floats, entries_a_row: int
) -> Ints:
    """The finer tests need more memory for each row, so they get fewer rows at once."""
    size = max(1, _PIECE_ENTRIES // entries_a_row)
    pieces = (dense(points[start : start + size]) for start in range(0, points.shape[0], size))
    return np.concatenate([label(piece, centers) for piece in pieces])


def _nearest_directly(points: Floats, centers: Floats) -> Ints:
    with np.errstate(over="ignore"):
        differences = np.subtract(points, centers[:, None], order="C")
        # A power of two rescales exactly, and keeps the squares that matter within range.
        reach = np.abs(differences).max(axis=2).min(axis=0)
        exponent = np.where(reach > 0, -np.frexp(reach)[1], 1074)[:, None]
        labels: Ints = (np.ldexp(differences, exponent) ** 2).sum(axis=2).argmin(axis=0)
    return labels
