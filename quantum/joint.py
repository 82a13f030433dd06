"""The joint method: each clipped shot corrects the centres of many clusters at once.

Over all rows, 1[label = j]·(v − g_j) has the mean p_j·(c_j − g_j), as in the direct method. Here
those variables are the blocks of one long vector, of which each row fills only one. So its mean
square does not grow with their number (sharp-joint-step). This method is not in the paper.
"""

from __future__ import annotations

import numpy as np

from quantum.budget import SPREADS_DELTA
from quantum.direct import measure_share
from quantum.estimators.clipped import grid_for, median_estimate
from quantum.estimators.heralded import Bracket
from quantum.estimators.oracle import Meter
from quantum.estimators.spread import measure_spread
from quantum.joint_plan import per_center_groups, weighted_group
from quantum.run import Means, Run


def joint_means(run: Run, *, weighted: bool) -> Means:
    """`weighted` asks for a weighted error of ε, and not for each centre to be within ε."""
    budget, shape = run.budget, run.budget.shape
    brackets = {j: share for j in range(shape.k) if (share := measure_share(run, j))}
    if not brackets:  # Not every cluster can be empty, so this run is one of those that δ allows.
        return
    found, shares = np.array(list(brackets)), np.array([b.high for b in brackets.values()])
    if weighted and run.phi is not None:
        groups = [weighted_group(budget, shares, budget.spread_from(run.phi.sum(), 1) ** 2)]
    else:
        phi = np.square([_spread(run, j, share) for j, share in brackets.items()])
        groups = (
            [weighted_group(budget, shares, phi.sum())]
            if weighted
            else per_center_groups(budget, shares, phi)
        )
    for members, weights, rounds in groups:
        clusters = found[members].tolist()
        oracle, guess = Meter(run.backend.joint_oracle(clusters)), run.centers[clusters] * 1.0
        for plan in run.tracked(rounds, guess.size):
            estimate = median_estimate(oracle, guess, weights, plan)
            guess = guess + estimate / (weights * shares[members])[:, None]
        run.charge(oracle, run.backend.direct_costs(None), grid_for(guess.size))
        yield clusters, range(shape.d), guess


def _spread(run: Run, j: int, share: Bracket) -> float:
    """A bound on √φ_j for the rounded points."""
    budget, shape = run.budget, run.budget.shape
    if run.phi is not None:
        return budget.direct_spread_from(run.phi[j], share)
    spread = measure_spread(
        oracle := Meter(run.backend.joint_oracle([j])),
        diameter=budget.diameter,
        rarest=1 / shape.n,
        epsilon=budget.accuracy(shape.d),
        delta=budget.chance(SPREADS_DELTA, shape.d),
        share=share.high,
    )
    run.charge(oracle, run.backend.direct_costs(None))
    return spread
