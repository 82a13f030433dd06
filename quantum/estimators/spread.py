"""A bound on a variable's spread, √tr Σ, from samples. The paper takes φ_j as given instead."""

import math

import numpy as np

from quantum.estimators.oracle import Oracle
from reference.data.arrays import Floats, squared_norms

_PILOT_SHOTS = 32  # Distances are from the mean of this many, which adds 1/32 to the variance.


def spread_shots(
    diameter: float | Floats, rarest: float, epsilon: float | Floats, delta: float
) -> Floats:
    """How many shots `measure_spread` takes, before rounding up. Arrays give arrays."""
    log = math.log(2 / delta)
    # Allowing for an unseen point adds diameter·√(2·log/shots) to the spread s, and the rounds then
    # cost about 1000·s/ε calls. This number minimises the sum of those calls and the shots.
    balanced = (500 * math.sqrt(2 * log) * diameter / epsilon) ** (2 / 3)
    # With log/rarest shots every point is seen. Up to 1,024 are cheap, and tighten the bound.
    return np.asarray(np.minimum(balanced, max(log / rarest, 1024)))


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

    In the direct method only about a `share` of the shots fall in the cluster. The others count
    as 0, so the result bounds √φ_j.
    """
    log = math.log(2 / delta)
    shots = math.ceil(spread_shots(diameter, rarest, share * epsilon, delta))
    pilot = oracle.sample(math.ceil(_PILOT_SHOTS / share))
    squares = squared_norms(oracle.sample(shots) - pilot.sum(axis=0) / max(1, len(pilot)))
    reach = math.sqrt(squares.max(initial=0)) if shots >= log / rarest else diameter
    # Chernoff's lower tail for squares/reach², solved for the mean.
    slack = reach * math.sqrt(log / (2 * shots))
    return min(reach, slack + math.sqrt(slack**2 + squares.sum() / shots))
