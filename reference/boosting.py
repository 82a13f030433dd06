"""The median trick (Algorithm 7), and the step that it makes reliable (Remark 2.3)."""

import math
import statistics
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import (
    Floats,
    Seed,
    as_count,
    as_floats,
    as_points,
    check_accuracy,
    squared_norms,
)
from reference.data.sources import as_problem
from reference.steps import Step, minibatch_step


def median_trick(estimates: ArrayLike) -> Floats:
    """Algorithm 7: the row whose median distance to all the rows is least; the first, on a tie.

    Args:
        estimates: independent estimates of one vector, one a row.

    >>> median_trick([[1.0], [2.0], [2.5], [90.0], [3.0]]).tolist()
    [2.5]
    """
    copies = as_points(estimates, "estimates")
    winner: Floats = copies[_most_central(copies, _euclidean)]
    return winner.copy()


def boosted_step(
    data: Any,
    centers: ArrayLike,
    batch_size: int,
    *,
    repeats: int,
    weights: ArrayLike | None = None,
    rng: Seed = None,
) -> Step:
    """Remark 2.3: run Algorithm 2 several times and keep the most central result.

    By default results are compared by their farthest pair of centres, the norm of Corollary 2.2.
    `counts` describes the batch that was kept, and `rows_read` all of them.

    Args:
        data, centers: n points and k centres, one a row.
        batch_size: b, the rows that each run draws.
        repeats: the runs; see `median_trick_repeats`.
        weights: the cluster sizes, to compare results in the weighted norm of Theorem 2.1.
        rng: a seed or generator.

    >>> data = np.tile([[0.0], [2.0], [9.0], [11.0]], (25_000, 1))
    >>> step = boosted_step(data, [[0], [9]], 100, repeats=9, rng=0)
    >>> step.centers.round().tolist(), step.rows_read
    ([[1.0], [10.0]], 900)
    """
    rows, centers = as_problem(data, centers)
    norm = _largest if weights is None else _weighted(weights, len(centers))
    rng = np.random.default_rng(rng)
    repeats = as_count(repeats, "repeats")
    steps = [minibatch_step(rows, centers, batch_size, rng=rng) for _ in range(repeats)]
    kept = steps[_most_central(np.array([step.centers for step in steps]), norm)]
    return Step(kept.centers, kept.counts, sum(step.rows_read for step in steps))


def median_trick_repeats(delta: float) -> int:
    """Enough copies for Theorem A.6: a bad half has chance at most (8/9)^(t/2) < δ.

    Args:
        delta: δ, the chance allowed of a failure.

    >>> median_trick_repeats(0.01)
    79
    """
    check_accuracy(1, delta)
    return math.floor(-17 * math.log(delta)) + 1


def _most_central(copies: Floats, norm: Callable[[Floats], Floats]) -> int:
    return int(np.argmin([statistics.median(norm(copies - copy).tolist()) for copy in copies]))


def _euclidean(differences: Floats) -> Floats:
    return np.sqrt(squared_norms(differences))


def _largest(differences: Floats) -> Floats:
    largest: Floats = _euclidean(differences).max(axis=-1)
    return largest


def _weighted(weights: ArrayLike, k: int) -> Callable[[Floats], Floats]:
    sizes = as_floats(weights, "weights")
    if sizes.shape != (k,) or not ((sizes > 0) & np.isfinite(sizes)).all():
        raise ValueError(f"weights must be {k} positive numbers, one for each centre")
    return lambda differences: np.sqrt(squared_norms(differences) @ sizes)
