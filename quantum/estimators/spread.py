"""A bound on a variable's spread, √tr Σ, from samples. The paper takes φ_j as given instead."""

import math
from typing import Any

import numpy as np

from quantum.estimators.oracle import Oracle
from reference.data.arrays import squared_norms

_PILOT_SHOTS = 32  # Distances are taken from their mean, which inflates the variance by only 1/32.


def spread_shots(diameter: Any, rarest: float, epsilon: Any, delta: float) -> Any:
    """How many shots `measure_spread` takes, before rounding up. Arrays give arrays."""
    log = math.log(2 / delta)
    # The allowance adds diameter·√(2·log/shots) to s, and rounds cost about 1000·s/ε calls.
    balanced = (500 * math.sqrt(2 * log) * diameter / epsilon) ** (2 / 3)
    return np.minimum(balanced, max(log / rarest, 1024))


def measure_spread(
    oracle: Oracle,
    *,
    diameter: float,
    rarest: float,
    epsilon: float,
    delta: float,
    share: float = 1.0,
) -> float:
    """An upper bound on √tr Σ, wrong with probability at most δ.

    A rare far point can hold nearly all of the variance and appear in no sample. So this allows
    for one at the full `diameter`, which costs O((diameter/ε)^(2/3)) shots, unless it is cheaper
    to take so many that a point of probability `rarest` must appear. In that case, values rarer
    still are not covered: they add at most their probability times `diameter`² to tr Σ.

    If only about a `share` of the shots fall in the cluster, the rest count as 0: it bounds √φ_j.
    """
    log = math.log(2 / delta)
    shots = math.ceil(spread_shots(diameter, rarest, share * epsilon, delta))
    pilot = oracle.sample(math.ceil(_PILOT_SHOTS / share))
    squares = squared_norms(oracle.sample(shots) - pilot.sum(axis=0) / max(1, len(pilot)))
    reach = math.sqrt(squares.max(initial=0)) if shots >= log / rarest else diameter
    # Chernoff's lower tail for squares/reach², solved for the mean.
    slack = reach * math.sqrt(log / (2 * shots))
    return min(reach, slack + math.sqrt(slack**2 + squares.sum() / shots))
