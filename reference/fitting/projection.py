"""Wide rows in their few leading directions, where choosing centres is cheap and less noisy."""

import numpy as np

from reference.data.arrays import Floats
from reference.data.blocks import Block, dense, is_sparse, narrowed
from reference.kernels.screen import rough_median

MOST_DIRECTIONS = 128  # the projection's cost grows with their square
# Rounds of subspace iteration. Text needs more, as its leading directions stand out less.
DENSE_ROUNDS, SPARSE_ROUNDS = 1, 2


def projected(rows: Block, weights: Floats, k: int, rng: np.random.Generator) -> Floats:
    """Coordinates found by subspace iteration. Rows too short to gain by it stay as they are.

    The means of k clusters span k directions at most, so twice that many leaves room for error.
    """
    width = min(2 * k + 8, MOST_DIRECTIONS)
    if not is_sparse(rows) and rows.shape[1] <= 4 * width:
        return dense(rows)
    points, unit = _within_one(rows)
    if not unit:
        return np.zeros((len(weights), 1))
    roots = np.sqrt(weights / weights.max())[:, None].astype(points.dtype)
    mixtures = rng.normal(size=(len(weights), min(width, len(weights)))).astype(points.dtype)
    for _ in range(SPARSE_ROUNDS if is_sparse(rows) else DENSE_ROUNDS):
        mixtures = np.linalg.qr(roots * (points @ (points.T @ (roots * mixtures))))[0]
    directions = points.T @ (roots * mixtures)
    coordinates: Floats = (points @ directions) @ _orthonormalizer(dense(directions))
    return unit * coordinates


def _within_one(rows: Block) -> tuple[Block, float]:
    """The rows moved and scaled so that no product can overflow, and the unit."""
    points: Block
    if is_sparse(rows):
        points = narrowed(rows.copy())[0]
        entries = points.data
    else:
        points = entries = rows / 2
        entries -= rough_median(entries)
    unit = float(max(entries.max(initial=0), -entries.min(initial=0)))
    entries /= unit or 1
    return points, unit


def _orthonormalizer(columns: Floats) -> Floats:
    """A matrix M such that columns @ M is orthonormal. Dependent directions are left out."""
    products = columns.T @ columns
    lengths = np.sqrt(np.where(products.diagonal() > 0, products.diagonal(), 1))[:, None]
    values, vectors = np.linalg.eigh(products / lengths / lengths.T)
    kept = values > 1e-12
    factor: Floats = vectors[:, kept] / np.sqrt(values[kept]) / lengths
    return factor
