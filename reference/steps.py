"""One iteration of k-means: exact (Algorithm 1), sampled (2) and damped (8)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Ints, Seed, as_count, as_floats
from reference.data.sources import as_problem
from reference.kernels.means import ClusterMeans, block_means, cluster_means


@dataclass(frozen=True, eq=False)
class Step:
    """The new `centers`, the `counts` of points seen in each cluster, and the `rows_read`.

    The paper leaves an empty cluster undefined. Here it keeps its old centre, with count zero.

    >>> step = lloyd_step([[10], [11], [15]], centers=[[11], [100]])
    >>> step.centers.tolist(), step.counts.tolist(), step.rows_read
    ([[12.0], [100.0]], [3, 0], 3)
    """

    centers: Floats
    counts: Ints
    rows_read: int


def lloyd_step(data: Any, centers: ArrayLike) -> Step:
    """Algorithm 1: move each centre to the mean of the points nearest to it.

    Args:
        data, centers: n points and k centres, one a row.

    >>> lloyd_step([[0], [2], [9], [11]], [[0], [9]]).centers.tolist()
    [[1.0], [10.0]]
    """
    rows, centers = as_problem(data, centers)
    clusters = rows.reduce(partial(block_means, centers=centers), ClusterMeans.merge, len(centers))
    return Step(clusters.means, clusters.counts, rows.n)


def minibatch_step(data: Any, centers: ArrayLike, batch_size: int, *, rng: Seed = None) -> Step:
    """Algorithm 2: Algorithm 1 on rows drawn uniformly with replacement.

    Args:
        data, centers: n points and k centres, one a row.
        batch_size: b. The step reads exactly this many rows, and checks only those for NaN.
        rng: a seed or generator.

    >>> data = np.tile([[0.0], [2.0], [9.0], [11.0]], (25_000, 1))
    >>> step = minibatch_step(data, [[0], [9]], 400, rng=0)
    >>> step.centers.round().tolist(), step.rows_read
    ([[1.0], [10.0]], 400)
    """
    rows, centers = as_problem(data, centers)
    batch_size = as_count(batch_size, "batch_size")
    batch = rows.sample(batch_size, len(centers), np.random.default_rng(rng))
    clusters = cluster_means(batch, centers)
    return Step(clusters.means, clusters.counts, batch_size)


def damped_step(
    data: Any, centers: ArrayLike, batch_size: int, damping: ArrayLike, *, rng: Seed = None
) -> Step:
    """Algorithm 8: go the fraction α of the way to Algorithm 2's centres.

    Args:
        data, centers: n points and k centres, one a row.
        batch_size: b, the rows to draw.
        damping: α in [0, 1]: one number, or one for each centre.
        rng: a seed or generator.

    >>> damped_step([[4.0]], [[0.0]], 10, damping=0.25, rng=0).centers.tolist()
    [[1.0]]
    """
    rows, centers = as_problem(data, centers)
    alpha = _as_damping(damping, len(centers))
    step = minibatch_step(rows, centers, batch_size, rng=rng)
    damped = (1 - alpha) * centers + alpha * step.centers
    return replace(step, centers=np.where(step.counts[:, None] > 0, damped, centers))


def _as_damping(damping: ArrayLike, k: int) -> Floats:
    alpha = as_floats(damping, "damping")
    if alpha.shape not in ((), (k,)):
        raise ValueError(f"damping must be one number or {k} of them, not shape {alpha.shape}")
    if not ((alpha >= 0) & (alpha <= 1)).all():
        raise ValueError(f"damping must lie in [0, 1], not {alpha}")
    return alpha.reshape(-1, 1)
