"""Algorithm 3: amplify each cluster, and estimate the mean of X_j over it."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import betaincinv

from quantum.budget import column_groups
from quantum.estimators.heralded import refine
from quantum.estimators.oracle import Meter
from quantum.estimators.spread import measure_spread
from quantum.estimators.vector_rounds import estimate_mean
from quantum.run import Means, Run
from quantum.schedule import UNAMPLIFIED, Schedule
from reference.data.arrays import Floats


def amplified_means(run: Run, least: float | None, width: int | None) -> Means:
    """`least` is 1/k_C, if that is known. A `width` asks for vector rounds."""
    shape = run.budget.shape
    fractions = census(run) if least is None else np.full(shape.k, least)
    estimate = _heralded if width is None else _by_vector_rounds
    for j in np.flatnonzero(fractions).tolist():
        schedule = run.budget.schedule(fractions[j])
        parts = run.backend.costs(j, schedule)
        known = None if run.phi is None else run.budget.spread_from(run.phi[j], fractions[j])
        for columns in column_groups(shape.d, width or 1):
            meter = Meter(run.backend.oracle(j, schedule, columns))
            center = run.centers[j, columns.start : columns.stop].astype(np.float64)
            mean = estimate(run, meter, j, columns, known)
            run.charge(meter, parts, len(columns))
            yield j, columns, center + mean


def census(run: Run) -> Floats:
    """A lower bound on each cluster's share of the points; 0 if it is empty."""
    shape = run.budget.shape
    if shape.k == 1:
        return np.ones(1)
    chance = run.budget.chance(1 / 8, shape.d)
    shots = math.ceil(-32 * shape.k * math.log(chance))
    seen = np.bincount(run.labels(0, UNAMPLIFIED, shots), minlength=shape.k)
    clopper_pearson = np.nan_to_num(betaincinv(seen, shots - seen + 1, chance))
    fractions: Floats = np.maximum(clopper_pearson, 1 / shape.n)
    # Amplification finds even a single point, in O(√n) rounds.
    search = Schedule.reaching(chance, 1 / shape.n)
    for j in np.flatnonzero(seen == 0).tolist():
        if run.labels(j, search, 1)[0] != j:
            fractions[j] = 0
    return fractions


def _heralded(run: Run, meter: Meter, j: int, columns: range, known: float | None) -> float:
    extent = float(run.extents[columns.start])
    middle = extent / 2 - float(run.centers[j, columns.start])
    if extent / 2 <= run.budget.accuracy(1):
        return middle
    spread = _spread(run, meter, 1, extent, known)
    return refine(meter, middle, run.budget.rounds(spread, extent))


def _by_vector_rounds(
    run: Run, meter: Meter, _: int, columns: range, known: float | None
) -> Floats:
    spread = _spread(run, meter, len(columns), run.budget.diameter, known)
    return estimate_mean(meter, run.budget.plan(spread, len(columns)))


def _spread(run: Run, meter: Meter, columns: int, diameter: float, known: float | None) -> float:
    budget = run.budget
    if known is None:
        known = measure_spread(
            meter,
            diameter=diameter,
            rarest=(1 - budget.infidelity) / budget.shape.n,
            epsilon=budget.accuracy(columns),
            delta=budget.chance(1 / 4, columns),
        )
    return budget.with_garbage(known)
