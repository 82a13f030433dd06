"""Mean estimation on its own, for any table of values, in the emulator."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from quantum.backends.emulated import EmulatedOracle
from quantum.backends.walk import state_work
from quantum.estimators.grid import GRID, GRID_BITS
from quantum.estimators.oracle import Meter
from quantum.estimators.vector_rounds import estimate_mean, plan_steps
from quantum.limits import check_wires, check_work
from quantum.resources import address_bits
from reference.data.arrays import Floats, Seed, as_count, as_points, check_accuracy, check_positive

MOST_ROUNDS = 52  # Each round gains one bit, and float64 has no more.


@dataclass(frozen=True, eq=False)
class MeanEstimate:
    """The `mean` that `emulate_mean` found, in `oracle_calls` uses of U or its inverse.

    >>> emulate_mean([[0.0], [1.0]], rounds=1, spread=0.5, rng=0).oracle_calls
    441
    """

    mean: Floats
    oracle_calls: int


def emulate_mean(
    values: ArrayLike, rounds: int, *, spread: float, delta: float = 0.1, rng: Seed = None
) -> MeanEstimate:
    """Estimate a mean by vector rounds, in NumPy.

    Args:
        values: the outcomes, one a row, all equally likely.
        rounds: each has twice the steps of the one before, from 16.
        spread: a bound on the root mean squared distance of the rows from their mean.
        delta: the chance allowed of a miss. It is tested, up to 7 columns, and not proved.
        rng: a seed or generator.

    >>> emulate_mean([[0.0, 4.0], [1.0, 6.0]], rounds=8, spread=1.2, rng=0).mean.round(1)
    array([0.5, 5. ])
    """
    points = as_points(values, "values")
    n, d = points.shape
    check_positive(spread, "spread")
    check_accuracy(spread, delta)
    check_wires("emulator", address_bits(n) + GRID_BITS * d, "use fewer rows or columns")
    if as_count(rounds, "rounds") > MOST_ROUNDS:
        raise ValueError(f"float64 cannot follow more than {MOST_ROUNDS} rounds, not {rounds}")
    plan = plan_steps(d, spread, 8 * 2 ** int(rounds), delta)
    work = sum(float(state_work(GRID**d, n, float(steps))) for steps, _ in plan.rounds)
    check_work("emulator", work, "use fewer rounds")
    meter = Meter(EmulatedOracle(points, np.full(n, 1 / n), np.random.default_rng(rng)))
    return MeanEstimate(estimate_mean(meter, plan), meter.calls)
