"""One iteration of k-means: exact (Algorithm 1), sampled (2) and damped (8)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Ints, Seed, as_count, as_floats
from reference.data.sources import as_problem
from reference.means import ClusterMeans, block_means, cluster_means


@dataclass(frozen=True, eq=False)
class Step:
    """The new centres, the points seen in each cluster, and the rows read.

    The paper leaves an empty cluster undefined. Here it keeps its old centre, with count zero.
    """

    centers: Floats
    counts: Ints
    rows_read: int


def lloyd_step(data: Any, centers: ArrayLike) -> Step:
    """Algorithm 1: move each centre to the mean of the points nearest to it."""
    rows, centers = as_problem(data, centers)
    clusters = rows.reduce(partial(block_means, centers=centers), ClusterMeans.merge, len(centers))
    return Step(clusters.means, clusters.counts, rows.n)


def minibatch_step(data: Any, centers: ArrayLike, batch_size: int, *, rng: Seed = None) -> Step:
    """Algorithm 2: Algorithm 1 on `batch_size` rows drawn uniformly with replacement."""
    rows, centers = as_problem(data, centers)
    batch_size = as_count(batch_size, "batch_size")
    batch = rows.sample(batch_size, len(centers), np.random.default_rng(rng))
    clusters = cluster_means(batch, centers)
    return Step(clusters.means, clusters.counts, batch_size)


def damped_step(
    data: Any, centers: ArrayLike, batch_size: int, damping: ArrayLike, *, rng: Seed = None
) -> Step:
    """Algorithm 8: go the fraction `damping` of the way to Algorithm 2's centres.

    `damping` is α in [0, 1]: one number, or one for each centre.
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
