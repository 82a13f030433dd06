"""The smallest batch that works in trials, against which the bounds are measured."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from proofs_check.evidence.trials import TrialEngine, Trials
from proofs_check.model import Dataset
from reference.data.arrays import Seed

SHARES = {"equal": (0.25, 0.25, 0.25, 0.25), "70/20/9/1%": (0.70, 0.20, 0.09, 0.01)}
EPSILON = 0.2
GRID_STEP = 1.02  # Each batch size tried is 2% above the last, which is finer than trials resolve.


def gaussian_clusters(shares: Sequence[float], *, n: int = 40_000, rng: Seed = 0) -> Dataset:
    """Unit-variance clusters in the plane, 20 apart, started from their true centres."""
    centers = np.array([[20.0 * j, 0.0] for j in range(len(shares))])
    sites = np.repeat(centers, [round(n * share) for share in shares], axis=0)
    return Dataset(sites + np.random.default_rng(rng).normal(size=sites.shape), centers)


def smallest_batches(
    dataset: Dataset, epsilon: float, deltas: Sequence[float], *, trials: int, rng: Seed
) -> dict[str, list[int]]:
    """For each guarantee and δ, the first size on a 2% grid where at most δ of the trials fail.

    All sizes share their draws, so this costs `trials` batches of the largest answer.
    """
    if trials * min(deltas) < 10:
        raise ValueError(f"{trials} trials are too few to measure a chance of {min(deltas)}")
    found: dict[str, dict[float, int]] = {"per_center": {}, "weighted": {}}
    for size, batch in _growing_batches(dataset, trials, np.random.default_rng(rng)):
        errors = {"per_center": batch.largest_error, "weighted": batch.weighted_error}
        for guarantee, sizes in found.items():
            failed = np.mean(errors[guarantee] > epsilon)
            sizes.update(
                {delta: size for delta in deltas if failed <= delta and delta not in sizes}
            )
        if all(min(deltas) in sizes for sizes in found.values()):
            break
    return {guarantee: [sizes[delta] for delta in deltas] for guarantee, sizes in found.items()}


def _growing_batches(
    dataset: Dataset, trials: int, rng: np.random.Generator
) -> Iterator[tuple[int, Trials]]:
    engine = TrialEngine(dataset.data, dataset.centers)
    size, batch = 1, engine.run(1, trials, rng)
    if not batch.shares.all():
        raise ValueError("a cluster is empty, so every batch misses it")
    while True:
        yield size, batch
        extra = math.ceil(size * GRID_STEP) - size
        size, batch = size + extra, _joined(batch, engine.run(extra, trials, rng))


def _joined(first: Trials, second: Trials) -> Trials:
    counts = first.counts + second.counts
    share = (second.counts / np.maximum(counts, 1))[:, :, None]
    return Trials((1 - share) * first.errors + share * second.errors, counts, first.shares)
