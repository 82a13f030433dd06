"""Algorithm 3: amplify each cluster, and estimate the mean of X_j over it."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import betaincinv

from quantum.budget import SHARES_DELTA, SPREADS_DELTA, column_groups
from quantum.estimators import clipped
from quantum.estimators.heralded import refine
from quantum.estimators.oracle import Meter
from quantum.estimators.spread import measure_spread
from quantum.estimators.vector_rounds import estimate_mean
from quantum.run import Means, Run
from quantum.schedule import UNAMPLIFIED, Schedule
from quantum.variant import Variant
from reference.data.arrays import Floats

# A census takes this many times k·log(1/δ) shots, which bound a share of 1/k to within a quarter.
CENSUS_SHOTS = 32


def algorithm_3(run: Run, min_share: float | None, variant: Variant) -> Means:
    """The paper's quantum iteration. `min_share` is 1/k_C, if that is known.

    We depart from the paper in four ways.
    - The paper is given k_C and each φ_j. We measure them if not, and skip an empty cluster.
    - Δ comes from `Budget.infidelity`, not from (3.24), which is 0 if some φ_j is.
    - B_j reads the label that Ũ_j leaves behind, where Algorithm 6 computes it again.
    - The paper estimates all d coordinates at once, and so does the clipped estimator. The default,
      heralded one takes them singly: it has far smaller constants, but d^(3/2) in place of √d.
    """
    shape = run.budget.shape
    shares = census(run) if min_share is None else np.full(shape.k, min_share)
    for j in np.flatnonzero(shares).tolist():
        # Line 2: Ũ_j prepares the superposition over cluster j (Algorithm 5).
        schedule = run.budget.schedule(shares[j])
        costs = run.backend.costs(j, schedule)
        for columns in column_groups(shape.d, variant.width):
            # Line 3: B_j writes X_j(i) = v_i − c_j⁰ (Algorithm 6). An oracle is Ũ_j with B_j.
            oracle = Meter(run.backend.oracle(j, schedule, columns))
            # Line 4: estimate the mean μ_j of X_j (Imported Theorem 3.4).
            mu = _mean(run, oracle, j, columns, shares[j], variant.estimator)
            run.charge(oracle, costs, variant.grid(len(columns)))
            # Line 5: ĉ_j = c_j⁰ + μ̂_j.
            yield j, columns, run.centers[j, columns].astype(np.float64) + mu


def census(run: Run) -> Floats:
    """A lower bound on each cluster's share of the points, from measured labels. 0 means empty."""
    shape = run.budget.shape
    if shape.k == 1:
        return np.ones(1)
    chance = run.budget.chance(SHARES_DELTA / 2, shape.d)  # half to sampling, half to searching
    shots = math.ceil(-CENSUS_SHOTS * shape.k * math.log(chance))
    seen = np.bincount(run.labels(0, UNAMPLIFIED, shots), minlength=shape.k)
    clopper_pearson = np.nan_to_num(betaincinv(seen, shots - seen + 1, chance))
    shares: Floats = np.maximum(clopper_pearson, 1 / shape.n)
    # Search for each cluster that was not seen. Amplification finds one point in O(√n) rounds.
    search = Schedule.reaching(chance, 1 / shape.n)
    for j in np.flatnonzero(seen == 0).tolist():
        if run.labels(j, search, 1)[0] != j:
            shares[j] = 0
    return shares


def _mean(
    run: Run, oracle: Meter, j: int, columns: range, share: float, estimator: str
) -> Floats | float:
    """The mean of X_j on these columns, by the estimator of this name."""
    budget, width = run.budget, len(columns)
    if estimator == "clipped":
        rounds = budget.clipped_rounds(_spread(run, oracle, j, share, width, budget.diameter))
        return clipped.refine(oracle, np.zeros(width), run.tracked(rounds, width))
    if estimator == "vector rounds":
        spread = _spread(run, oracle, j, share, width, budget.diameter)
        return estimate_mean(oracle, budget.plan(spread, width))
    extent = float(run.extents[columns.start])
    middle = extent / 2 - float(run.centers[j, columns.start])
    if extent / 2 <= budget.accuracy(1):
        return middle
    return refine(oracle, middle, budget.rounds(_spread(run, oracle, j, share, 1, extent), extent))


def _spread(run: Run, oracle: Meter, j: int, share: float, width: int, diameter: float) -> float:
    """A bound on √tr Σ of X_j on `width` columns, with the garbage's variance included."""
    budget = run.budget
    if run.phi is not None:
        return budget.with_garbage(budget.spread_from(run.phi[j], share))
    measured = measure_spread(
        oracle,
        diameter=diameter,
        rarest=(1 - budget.infidelity) / budget.shape.n,
        epsilon=budget.accuracy(width),
        delta=budget.chance(SPREADS_DELTA, width),
    )
    return budget.with_garbage(measured)
