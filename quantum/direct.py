"""The direct method: estimate 1[label = j]·(v − guess) over all rows, with no amplification.

That variable's mean is the cluster's share times the guess's error. So once the share is bracketed,
the heralded estimator can correct the guess (sharp-direct-step). This method is not in the paper.
"""

from __future__ import annotations

import itertools

from quantum.budget import SHARES_DELTA, SPREADS_DELTA
from quantum.estimators.heralded import MISS, Bracket, Round, refine, steps_for
from quantum.estimators.median import median_shots
from quantum.estimators.oracle import Meter, Oracle
from quantum.estimators.spread import measure_spread
from quantum.run import Means, Run

# The least ratio of a bracket's ends. A round then leaves 9/16 of the radius, near the ideal 1/2.
NARROW = 15 / 16


def direct_means(run: Run) -> Means:
    budget, shape = run.budget, run.budget.shape
    for j in range(shape.k):
        share, parts = measure_share(run, j), run.backend.direct_costs(j)
        if share is None:
            continue
        for a, extent in enumerate(run.extents.tolist()):
            meter, mean = Meter(run.backend.direct_oracle(j, a)), extent / 2
            if extent / 2 > budget.accuracy(1):
                spread = _spread(run, meter, j, extent, share)
                mean = refine(meter, mean, budget.rounds(spread, extent, share), share)
            run.charge(meter, parts)
            yield j, range(a, a + 1), mean


def measure_share(run: Run, j: int) -> Bracket | None:
    """A bracket on cluster j's share of the points, or None if it is empty."""
    shape, meter = run.budget.shape, Meter(run.backend.direct_oracle(j, None))
    chance = run.budget.chance(SHARES_DELTA, shape.d)
    share = bracket_share(meter, shape.n, chance) if shape.k > 1 else Bracket(1.0, 1.0)
    run.charge(meter, run.backend.direct_costs(j))
    return share


def bracket_share(indicator: Oracle, n: int, delta: float) -> Bracket | None:
    """A narrow bracket on a cluster's share p, or None if it is empty, with probability 1 − δ.

    An indicator's variance is below its mean, so this takes O(1/√p) steps, or O(√n) if p is 0.
    """
    guess = radius = 1 / 2
    for number in itertools.count(1):
        step = share_round(guess + radius, radius, number, delta)
        guess, radius = min(1.0, max(0.0, refine(indicator, guess, [step]))), radius / 2
        if guess + radius < 1 / n:
            break
        if guess - radius >= NARROW * (guess + radius):
            return Bracket(guess - radius, min(1.0, guess + radius))
    return None


def share_round(most: float, radius: float, number: int, delta: float) -> Round:
    """Round `number` = r for a share below `most`. Its chances δ/(r(r + 1)) add up to δ."""
    shots = median_shots(delta / (number * (number + 1)), MISS)
    return Round(radius, steps_for(most + radius**2, radius), shots)


def _spread(run: Run, meter: Meter, j: int, extent: float, share: Bracket) -> float:
    budget = run.budget
    if run.phi is not None:
        return budget.direct_spread_from(run.phi[j], share)
    return measure_spread(
        meter,
        diameter=extent,
        rarest=1 / budget.shape.n,
        epsilon=budget.accuracy(1),
        delta=budget.chance(SPREADS_DELTA, 1),
        share=share.high,
    )
