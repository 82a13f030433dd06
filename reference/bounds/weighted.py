"""Bounds on the chance that a batch misses a cluster or has W = Σ p_j‖ĉ_j − c_j‖² above ε².

docs/bounds.md sketches the proofs, which are in Coq.
"""

from dataclasses import dataclass

import numpy as np

from reference.bounds import per_center, tails
from reference.bounds.clusters import Clusters
from reference.bounds.counts import EXACT_UP_TO, Counts, chance_below, resolution
from reference.data.arrays import Floats


def second_moment(clusters: Clusters, counts: Counts) -> float:
    return counts.failure(tails.markov(clusters.shares * clusters.variance / counts.knots))


def fourth_moment(clusters: Clusters, counts: Counts) -> float:
    """Cantelli's inequality for W, whose variance comes from the points and from the counts."""
    p, m = clusters.shares, counts.knots
    typical = counts.batch_size * p
    from_points = counts.mean(clusters.error_variance(m))
    inverse_variance = counts.mean(np.maximum(1 / m - 1 / typical, 0) ** 2) + (1 - p) / typical**3
    from_counts = clusters.variance**2 * inverse_variance
    mean = p @ counts.mean(clusters.variance / m)
    return float(counts.missed.sum() + tails.cantelli(mean, p**2 @ (from_points + from_counts)))


def radius(clusters: Clusters, counts: Counts) -> float:
    return _Stacked.of(clusters, counts.batch_size).by_pinelis()


def top_eigenvalue(clusters: Clusters, counts: Counts) -> float:
    return _Stacked.of(clusters, counts.batch_size).by_bousquet()


def combined(clusters: Clusters, counts: Counts) -> float:
    """The least of the bounds. If every centre is within ε then W ≤ ε², so that one counts too."""
    stacked = _Stacked.of(clusters, counts.batch_size)
    return min(
        second_moment(clusters, counts),
        fourth_moment(clusters, counts),
        stacked.by_pinelis(),
        stacked.by_bousquet(),
        per_center.combined(clusters, counts),
    )


def count_floors(b: int, p: Floats) -> Floats:
    """The choices of floors l_j to try: from 1 to 40 standard deviations below the mean counts."""
    depths = 40 ** np.linspace(0, 1, 4 * resolution(len(p)) + 4)
    # Chernoff's bound, which takes over at large means, knows nothing of the factor 1 − p.
    deviations = np.sqrt(b * p * np.where(b * p <= EXACT_UP_TO, 1 - p, 1))
    floors: Floats = np.maximum(np.floor(b * p - depths[:, None] * deviations), 1)
    return floors


@dataclass(frozen=True, eq=False, kw_only=True)
class _Stacked:
    """The sum over draws of √p_j (v − c_j)/l_j, placed in slot j, for each choice of floors.

    Its length is at least √W unless some count falls short of its floor l_j.
    """

    short: Floats
    variance: Floats
    top_variance: Floats
    radius: Floats

    @classmethod
    def of(cls, clusters: Clusters, b: int) -> "_Stacked":
        p = clusters.shares
        floors = count_floors(b, p)
        weights = b * (p / floors) ** 2
        return cls(
            short=chance_below(floors, b, p).sum(axis=1),
            variance=weights @ clusters.variance,
            top_variance=(weights * clusters.top_variance).max(axis=1),
            radius=(np.sqrt(p) * clusters.radius / floors).max(axis=1),
        )

    def by_pinelis(self) -> float:
        return float((self.short + tails.pinelis(self.variance, self.radius)).min())

    def by_bousquet(self) -> float:
        tail = tails.bousquet(self.variance, self.top_variance, self.radius)
        return float((self.short + tail).min())
