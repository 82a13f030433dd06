"""Other libraries' steps, in the form that the audit calls."""

import math
from typing import Any

import numpy as np

from reference.data.arrays import Floats
from reference.extras import require

__all__ = ["faiss_step", "sklearn_step", "sklearn_step_without_reassignment"]


def sklearn_step(
    data: Floats, centers: Floats, batch_size: int, rng: np.random.Generator, **settings: Any
) -> Floats:
    """The first `MiniBatchKMeans.partial_fit`, on a batch drawn here.

    Later calls average with the past, and so are the damped Algorithm 8, not Algorithm 2.

    Args:
        data, centers, batch_size, rng: as `audit` passes them.
        settings: go to the model.

    >>> data, centers = np.repeat([[0.0], [8.0]], 50, axis=0), np.array([[1.0], [7.0]])
    >>> sklearn_step(data, centers, 40, np.random.default_rng(0)).tolist()
    [[0.0], [8.0]]
    """
    model = require("sklearn.cluster", "sklearn").MiniBatchKMeans(
        len(centers),
        init=centers,
        n_init=1,
        batch_size=batch_size,
        compute_labels=False,
        random_state=int(rng.integers(2**31)),
        **settings,
    )
    batch = data[rng.integers(len(data), size=batch_size)]
    return np.asarray(model.partial_fit(batch).cluster_centers_, np.float64)


def sklearn_step_without_reassignment(
    data: Floats, centers: Floats, batch_size: int, rng: np.random.Generator
) -> Floats:
    """`sklearn_step` with `reassignment_ratio=0`, so that a small cluster's centre is left alone.

    Args:
        data, centers, batch_size, rng: as `audit` passes them.

    >>> data, centers = np.repeat([[0.0], [8.0]], 50, axis=0), np.array([[1.0], [7.0]])
    >>> sklearn_step_without_reassignment(data, centers, 40, np.random.default_rng(0)).tolist()
    [[0.0], [8.0]]
    """
    return sklearn_step(data, centers, batch_size, rng, reassignment_ratio=0)


def faiss_step(data: Floats, centers: Floats, batch_size: int, rng: np.random.Generator) -> Floats:
    """One iteration of `faiss.Kmeans` on its own subsample, of k·⌈batch_size/k⌉ rows.

    Args:
        data, centers, batch_size, rng: as `audit` passes them.

    >>> data, centers = np.repeat([[0.0], [8.0]], 50, axis=0), np.array([[1.0], [7.0]])
    >>> faiss_step(data, centers, 40, np.random.default_rng(0)).tolist()
    [[0.0], [8.0]]
    """
    model = require("faiss", "bench").Kmeans(
        data.shape[1],
        len(centers),
        niter=1,
        min_points_per_centroid=1,
        max_points_per_centroid=math.ceil(batch_size / len(centers)),
        seed=int(rng.integers(2**30)),
    )
    model.train(data.astype(np.float32), init_centroids=centers.astype(np.float32))
    return np.asarray(model.centroids, np.float64)
