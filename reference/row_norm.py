"""Algorithm 9: the earlier work's step, which samples rows by their norm."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Seed, as_count
from reference.data.blocks import squared_lengths
from reference.data.sources import as_problem, as_rows
from reference.kernels.means import cluster_means
from reference.kernels.nearest import nearest
from reference.kernels.offsets import cluster_sums
from reference.steps import Step


def row_norm_probabilities(data: Any, power: int = 2) -> Floats:
    """Each row's chance, in proportion to ‖v‖^power. This reads all n rows and keeps n numbers.

    Args:
        data: n points, one a row.
        power: 2 or 1.

    >>> row_norm_probabilities([[1], [3]]).tolist()
    [0.1, 0.9]
    """
    if power not in (1, 2):
        raise ValueError(f"power must be 1 or 2, not {power!r}")
    weights: Floats = as_rows(data).map(squared_lengths, 1, np.float64)
    weights **= power / 2
    total = weights.sum()
    if not 0 < total < np.inf:
        cause = "every row is zero" if total == 0 else "the norms overflow"
        raise ValueError(f"row-norm sampling is undefined: {cause}")
    weights /= total
    return weights


def row_norm_step(
    data: Any, centers: ArrayLike, batch_size: int, *, power: int = 2, rng: Seed = None
) -> Step:
    """Algorithm 9, with a = b = `batch_size` as in the paper's experiments.

    `rows_read` is n + 2b: one pass for the norms, then the two batches. `counts` describes the
    uniform batch. A cluster that this batch missed keeps its old centre, where the paper divides
    by zero. One that only the norm batch missed moves to the origin, as printed.

    Args:
        data, centers: n points and k centres, one a row.
        batch_size: the rows in each of the two batches.
        power: the second batch is drawn in proportion to ‖v‖^power: 2 or 1.
        rng: a seed or generator.

    >>> data = np.tile([[0.0], [2.0], [9.0], [11.0]], (25_000, 1))
    >>> step = row_norm_step(data, [[0], [9]], 50_000, rng=0)
    >>> step.centers.round().tolist(), step.rows_read
    ([[1.0], [10.0]], 200000)
    """
    rows, centers = as_problem(data, centers)
    a = b = as_count(batch_size, "batch_size")
    k = len(centers)
    rng = np.random.default_rng(rng)
    chances = row_norm_probabilities(rows, power)

    counts = cluster_means(rows.sample(a, k, rng), centers).counts
    sums = np.zeros_like(centers)
    for indices in np.array_split(rng.choice(rows.n, b, p=chances), -(-b // rows.block_size(k))):
        batch = rows.pick(indices)
        sums += cluster_sums(batch / (b * chances[indices, None]), nearest(batch, centers), k)

    estimates = a / (rows.n * np.maximum(counts, 1)[:, None]) * sums
    return Step(np.where(counts[:, None] > 0, estimates, centers), counts, rows.n + a + b)
