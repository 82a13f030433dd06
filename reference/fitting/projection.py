"""Wide rows in their few leading directions, where choosing centres is cheap and less noisy."""

import numpy as np

from reference.data.arrays import Floats
from reference.data.blocks import Block, dense, is_sparse, narrowed
from reference.fitting.tally import recentred

MOST_DIRECTIONS = 128
# Text needs more: its leading directions stand out less from the rest.
DENSE_ROUNDS, SPARSE_ROUNDS = 1, 3


def projected(rows: Block, weights: Floats, k: int, rng: np.random.Generator) -> Floats:
    """Coordinates found by subspace iteration. Rows too short to gain by it stay as they are.

    The means of k clusters span k directions at most, so twice that many leaves room for error.
    """
    width = min(2 * k + 8, MOST_DIRECTIONS)
    if not is_sparse(rows) and rows.shape[1] <= 4 * width:
        return dense(rows)
    points = narrowed(rows)[0] if is_sparse(rows) else recentred(rows)[0]
    if points.shape[1] <= width:
        return dense(points) if points.shape[1] else np.zeros((len(weights), 1))
    roots = np.sqrt(weights / weights.max())[:, None]
    mixtures = rng.normal(size=(len(weights), min(width, len(weights))))
    for _ in range(SPARSE_ROUNDS if is_sparse(rows) else DENSE_ROUNDS):
        mixtures = _orthonormal(roots * (points @ (points.T @ (roots * mixtures))))
    coordinates: Floats = points @ _orthonormal(points.T @ (roots * mixtures))
    return coordinates


def _orthonormal(columns: Floats) -> Floats:
    if not np.isfinite(columns).all():
        raise ValueError("squared distances in data overflow float64: rescale it")
    return np.linalg.qr(columns)[0]
