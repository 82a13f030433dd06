"""Choosing k from a range, by the silhouette of a sample."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from proofs_check.cli.cluster.result import Labelling
from proofs_check.cli.job import Job
from reference import assign, fit
from reference.data.arrays import Floats, Ints
from reference.data.blocks import dense, is_sparse
from reference.data.sources import as_rows

SAMPLED_ROWS = 2000  # Their distances take 32 MB, and give a silhouette to about 0.01.
NO_CLUSTERS, WEAK_CLUSTERS = 0.25, 0.5  # Kaufman and Rousseeuw's thresholds for a silhouette.


class Candidate(NamedTuple):
    k: int
    cost: float
    silhouette: float | None  # None if the sample lies in one cluster.


class Choice(NamedTuple):
    k: int
    reason: str
    candidates: list[Candidate]


def choose(job: Job, ks: range, seed: int, advance: Callable[[int, int], None]) -> Choice:
    """Fit each k as `-k` alone would, and judge them all on the same sample."""
    rows = as_rows(job.data)
    if ks[-1] > rows.n:
        raise ValueError(f"k={ks[-1]} is more than the {rows.n} rows of data")
    sampled, weights = job.sample(SAMPLED_ROWS, rows.width, seed)
    sample = rows.pick(sampled)
    distances, candidates = pairwise_distances(sample), []
    for k in ks:
        with warnings.catch_warnings(action="ignore"):  # The chosen k is fitted again, and warns.
            centers = fit(job.data, k, weights=job.weights, rng=seed).centers
        score = silhouette(distances, assign(sample, centers), weights)
        candidates.append(Candidate(k, Labelling.of(job, centers, lambda *_: None).cost, score))
        advance(len(candidates), len(ks))
    return Choice(*_best(candidates), candidates)


def pairwise_distances(rows: Any) -> Floats:
    if not is_sparse(rows):
        rows = rows - np.median(rows, axis=0)  # Far from the origin, the products would cancel.
    products = dense(rows @ rows.T)
    squares = products.diagonal()
    distances: Floats = np.sqrt(np.maximum(squares[:, None] + squares - 2 * products, 0))
    return distances


def silhouette(distances: Floats, labels: Ints | Any, weights: Floats) -> float | None:
    """The mean of (b − a)/max(a, b), where a is a row's mean distance to the rest of its cluster,
    and b that to the nearest other cluster. A row that is alone in its cluster counts 0."""
    clusters, labels = np.unique(labels, return_inverse=True)
    if len(clusters) < 2:
        return None
    # A row of weight 3 has two copies of itself in its cluster, and one of weight 0.5 has none.
    itself, weights = np.minimum(weights, 1) / weights.max(), weights / weights.max()
    own = labels[:, None] == np.arange(len(clusters))
    sums, sizes = distances @ (own * weights[:, None]), np.bincount(labels, weights)
    others = sizes[labels] - itself
    with np.errstate(divide="ignore", invalid="ignore"):
        a, b = sums[own] / others, np.where(own, np.inf, sums / sizes).min(axis=1)
        scores = np.nan_to_num((b - a) / np.maximum(a, b))
    return float(np.average(scores, weights=weights))


def _best(candidates: list[Candidate]) -> tuple[int, str]:
    """The k of the highest silhouette, or the smallest of those that tie, and the reason."""
    scores = {c.k: round(c.silhouette, 9) for c in candidates if c.silhouette is not None}
    first, last = candidates[0].k, candidates[-1].k
    if not scores:
        return first, f"Chose k = {first}, the smallest: a silhouette needs rows in two clusters."
    k = max(scores, key=scores.__getitem__)
    reason = f"Chose k = {k}, which has the highest silhouette, {scores[k]:.3f}."
    if scores[k] <= NO_CLUSTERS:
        reason += f" At {NO_CLUSTERS} or less the data show no clear clusters, so it means little."
    elif scores[k] <= WEAK_CLUSTERS:
        reason += (
            f" At {WEAK_CLUSTERS} or less clusters are weak: data with none can score as much."
        )
    if k == last:
        reason += " It is at the upper end of the range, so a larger k may be better."
    elif k == first > 2:
        reason += " It is at the lower end of the range, so a smaller k may be better."
    elif k == 2:
        reason += " It is at the lower end of what a silhouette can judge, as k = 1 has none."
    return k, reason
