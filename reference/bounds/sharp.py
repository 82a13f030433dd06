"""From bounds on the chance of failure to batch sizes."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from reference.bounds import per_center, weighted
from reference.bounds.clusters import MARGIN, Clusters
from reference.bounds.counts import Counts
from reference.parameters import Parameters

Failure = Callable[[Clusters, Counts], float]

FAILURES: dict[str, dict[str, Failure]] = {
    guarantee: {
        "second_moment": module.second_moment,
        "fourth_moment": module.fourth_moment,
        "radius": module.radius,
        "top_eigenvalue": module.top_eigenvalue,
        "combined": module.combined,
    }
    for guarantee, module in (("per_center", per_center), ("weighted", weighted))
}

LARGEST_EXPONENT = 53  # float64 holds every count up to 2⁵³
SIGNIFICANT_BITS = 13  # of a batch size, so that a short search overshoots by under 0.025%
_UNDERFLOW = 1e-300  # added to every chance, to cover the terms that underflowed to zero


class Planner:
    """Our bounds for one data set, ε and guarantee. Searches share the laws of the counts."""

    def __init__(self, parameters: Parameters, epsilon: float, guarantee: str) -> None:
        with np.errstate(over="ignore", invalid="ignore"):
            self._clusters = Clusters.of(parameters, epsilon)
        self._counts = cache(partial(Counts.of, shares=self._clusters.shares))
        self._guarantee = guarantee

    def failure(self, bound: str, batch_size: int) -> float:
        """The bound at this batch size, rounded up. If it overflows, the answer is 1."""
        with np.errstate(all="ignore"):
            chance = FAILURES[self._guarantee][bound](self._clusters, self._counts(batch_size))
        chance = chance * MARGIN + _UNDERFLOW
        return chance if chance < 1 else 1.0

    def size(self, bound: str, delta: float) -> float:
        if bound == "closed_form":
            return closed_form_size(self._clusters, delta, self._guarantee)
        return least_size(lambda batch_size: self.failure(bound, batch_size) <= delta)


def closed_form_size(clusters: Clusters, delta: float, guarantee: str) -> float:
    """S/(ε²δ) + k_C(3 + log(k/δ)), where S is Σ s_j/p_j per centre and Σ s_j weighted."""
    weights = 1 if guarantee == "weighted" else 1 / clusters.shares
    with np.errstate(over="ignore"):
        accuracy = float((weights * clusters.variance).sum()) / delta
    coverage = 3 + math.log(len(clusters.shares)) - math.log(delta)
    return (accuracy + coverage / float(clusters.shares.min())) * MARGIN


def least_size(is_enough: Callable[[int], bool]) -> float:
    """A size that `is_enough` accepted, or infinity; the least to 13 bits, if it is monotone.

    The sizes tried depend on nothing but the answers, so a test that accepts more sizes never
    gives a larger result.
    """
    exponent = _bisect(lambda e: is_enough(1 << e), -1, LARGEST_EXPONENT + 1)
    if exponent > LARGEST_EXPONENT:
        return math.inf
    unit = 1 << max(exponent - SIGNIFICANT_BITS, 0)
    most = (1 << exponent) // unit
    return unit * _bisect(lambda units: is_enough(units * unit), most // 2, most)


def _bisect(accepts: Callable[[int], bool], rejected: int, accepted: int) -> int:
    while accepted - rejected > 1:
        middle = (rejected + accepted) // 2
        rejected, accepted = (rejected, middle) if accepts(middle) else (middle, accepted)
    return accepted
