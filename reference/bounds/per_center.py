"""Bounds on the chance that a batch misses a cluster or leaves some centre more than ε off.

Given its count m, a cluster's error is the mean of m independent centred points.
docs/bounds.md sketches the proofs, which are in Coq.
"""

import numpy as np

from reference.bounds import tails
from reference.bounds.clusters import Clusters
from reference.bounds.counts import Counts
from reference.data.arrays import Floats


def second_moment(clusters: Clusters, counts: Counts) -> float:
    return counts.failure(_markov(clusters, counts.knots))


def fourth_moment(clusters: Clusters, counts: Counts) -> float:
    return counts.failure(_cantelli(clusters, counts.knots))


def radius(clusters: Clusters, counts: Counts) -> float:
    return counts.failure(_pinelis(clusters, counts.knots))


def top_eigenvalue(clusters: Clusters, counts: Counts) -> float:
    return counts.failure(_bousquet(clusters, counts.knots))


def combined(clusters: Clusters, counts: Counts) -> float:
    """The least tail for each cluster and count. A cluster within ε of its mean cannot err."""
    each = [tail(clusters, counts.knots) for tail in (_markov, _cantelli, _pinelis, _bousquet)]
    return counts.failure(np.where(clusters.radius < 1, 0, np.min(each, axis=0)))


def _markov(clusters: Clusters, m: Floats) -> Floats:
    return tails.markov(clusters.variance / m)


def _cantelli(clusters: Clusters, m: Floats) -> Floats:
    return tails.cantelli(clusters.variance / m, clusters.error_variance(m))


def _pinelis(clusters: Clusters, m: Floats) -> Floats:
    return tails.pinelis(clusters.variance / m, clusters.radius / m)


def _bousquet(clusters: Clusters, m: Floats) -> Floats:
    return tails.bousquet(clusters.variance / m, clusters.top_variance / m, clusters.radius / m)
