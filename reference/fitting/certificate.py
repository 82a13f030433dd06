"""Whether centres have converged, from a sample and with no assumption on the data."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Seed, check_accuracy, squared_norms
from reference.data.sources import as_problem
from reference.data.threads import serial_blas
from reference.drift import STAKE_SHARES, drifts
from reference.fitting.sample import Sample
from reference.fitting.sampler import Sampler
from reference.fitting.sums import recentred

# None of these affects whether the bounds are true, only how many rows they take.
SMALL_ROUND_PER_CENTER = 32  # the fewest rows in a round, since every round has a fixed cost
FIRST_LOOK_PER_CENTER = 1000  # the most rows before the first decision; they measure drift to 3%
# A round multiplies the sample by at least the first while success may be near, and by the second
# after that. It never exceeds the third, since the radius for trimming lags a round behind.
FINE_GROWTH, COARSE_GROWTH, MOST_GROWTH = 1.15, 1.4, 8
LARGEST_ROUND = 1 << 19  # rows, whose labels and squared lengths then take 8 MB
# A centre is given up when its drift exceeds the tolerance by this many standard errors, on enough
# rows of its cluster for a standard error to mean something.
STANDARD_ERRORS, FEWEST_TO_GIVE_UP = 3, 256


@dataclass(frozen=True, eq=False, kw_only=True)
class Certificate:
    """Bounds on each centre's drift: how far an exact Lloyd step would move it, in units of the
    root-mean-square distance to its rows.

    Attributes:
        bounds: one a centre. All are true with probability 1 − `delta`, certified or not.
        estimates: the drifts as measured on the rows read.
        moves: the same in the data's units, the measured distance to each cluster's mean.
        shares: each cluster's part of the rows read, or of their weight.
        rows_read: the rows sampled, and n more if `exact`.
        exact: every row was read, and the bounds are the drifts.
        tolerance, delta: as asked for.

    >>> from reference import certify
    >>> result = certify([[-1.0], [1.0], [9.0], [11.0]], [[0.0], [11.0]])
    >>> result.certified, result.exact, result.bounds.round(2), result.moves
    (False, True, array([0.  , 0.71]), array([0., 1.]))
    """

    bounds: Floats
    estimates: Floats
    moves: Floats
    shares: Floats
    rows_read: int
    exact: bool
    tolerance: float
    delta: float

    @property
    def certified(self) -> bool:
        """Every bound is at most the tolerance."""
        return bool((self.bounds <= self.tolerance).all())


def certify(
    data: Any,
    centers: ArrayLike,
    tolerance: float = 0.1,
    delta: float = 0.01,
    *,
    weights: ArrayLike | None = None,
    rng: Seed = None,
) -> Certificate:
    """Bound how far an exact Lloyd step would move each centre, from a sample.

    It samples in rounds until each centre is within the tolerance or looks far from it, and reads
    every row where that is cheaper. This certifies convergence, not the best clustering, and
    "not certified" from a sample does not show that a drift is large.

    Args:
        data: anything that `fit` takes.
        centers: k rows, computed in any way.
        tolerance: the drift allowed, in (0, 1].
        delta: the chance allowed that any bound is false.
        weights: a row of weight w counts as w equal rows.
        rng: a seed or generator. δ is for one call: do not try seeds until one certifies.

    >>> data = np.random.default_rng(0).normal(size=(1_000_000, 2))
    >>> result = certify(data, [[0.0, 0.0]], rng=0)
    >>> result.certified, result.rows_read < 3000
    (True, True)
    >>> certify(data, [[1.0, 0.0]], rng=0).certified
    False
    """
    rows, centers = as_problem(data, centers, lossless=True)
    check_tolerance(tolerance, delta)
    recentred(centers)  # refuses a scale whose squares cannot be represented
    k, rng = len(centers), np.random.default_rng(rng)
    plan = _Plan(rows.n, k, float(tolerance), math.log(k) - math.log(delta))
    # Beyond the seeds of `fit`, so that one seed given to both does not draw the same rows.
    seed = 2**63 + int(rng.integers(2**63))
    sampler = Sampler(rows, weights, k, seed, most_ahead=plan.patience)
    sampler.check_weight_range()
    sample = Sample(centers, tolerance, plan.log_odds)
    with serial_blas:
        while sample.size < (goal := plan.goal(sample)) < plan.break_even:
            most = max(MOST_GROWTH * sample.size, SMALL_ROUND_PER_CENTER * k)
            size = min(min(math.ceil(goal), most) - sample.size, LARGEST_ROUND)
            sample.add(block for block, _ in sampler.read(size))
        if goal <= sample.size:
            return certificate(sample.sums(), sample.bounds, sampler.rows_read, tolerance, delta)
        whole = sampler.step(centers, rows.n)
    return certificate(whole.sums, None, sampler.rows_read, tolerance, delta)


def check_tolerance(tolerance: float, delta: float) -> None:
    if not 0 < tolerance <= 1:
        raise ValueError(
            f"tolerance must be above 0 and at most 1, not {tolerance}: "
            "it is a fraction of a cluster's radius"
        )
    check_accuracy(tolerance, delta)


def certificate(
    sums: tuple[Floats, Floats, Floats],
    bounds: Floats | None,
    rows_read: int,
    tolerance: float,
    delta: float,
) -> Certificate:
    """From each cluster's sums of 1, x and ‖x‖². With no `bounds`, they cover every row."""
    masses, residual_sums, _ = sums
    return Certificate(
        bounds=drifts(*sums) if bounds is None else bounds,
        estimates=drifts(*sums),
        moves=np.sqrt(squared_norms(residual_sums / np.where(masses > 0, masses, 1)[:, None])),
        shares=masses / masses.sum(),
        rows_read=rows_read,
        exact=bounds is None,
        tolerance=float(tolerance),
        delta=float(delta),
    )


@dataclass(frozen=True)
class _Plan:
    """When to go on, when to give up, and when to read everything."""

    n: int
    k: int
    tolerance: float
    log_odds: float

    @property
    def break_even(self) -> int:
        """A sampled row costs about twice a row read in order."""
        return self.n // 2

    @property
    def fewest(self) -> float:
        """About the least sample that can certify: equal clusters, and no drift measured."""
        return self.k * self._price / self.tolerance / self.tolerance

    @property
    def patience(self) -> int:
        """A sample that is usually enough for equal clusters at a fixed point."""
        return math.ceil(min(4 * self.fewest, self.break_even - 1))

    @property
    def _price(self) -> float:
        return 2 * (self.log_odds - math.log(STAKE_SHARES[0]))

    def goal(self, sample: Sample) -> float:
        """The sample size to aim for. A goal that the sample already meets means stop."""
        first_look = min(self.fewest, FIRST_LOOK_PER_CENTER * self.k)
        if sample.size < first_look:
            return first_look if 3 * first_look < self.break_even else math.inf
        counts, unsettled = sample.counts, sample.bounds > self.tolerance
        noise = STANDARD_ERRORS / np.sqrt(np.maximum(counts, 1))
        room = self.tolerance - np.maximum(drifts(*sample.sums()) - noise, 0)
        far = unsettled & (room < 0) & (counts >= FEWEST_TO_GIVE_UP)
        # Forecast, optimistically, the rows that each centre needs.
        shares = np.minimum((np.sqrt(counts) + 2) ** 2 / sample.size, 1)
        with np.errstate(divide="ignore", over="ignore"):
            needs = self._price / np.maximum(room, self.tolerance / 2) ** 2 / shares
        growth = FINE_GROWTH if sample.size < self.patience else COARSE_GROWTH
        least = max(growth * sample.size, sample.size + SMALL_ROUND_PER_CENTER * self.k)
        needs = np.maximum(needs, least)[unsettled & ~far]
        if far.any():
            # Certification has failed, so go on only for the centres that need few more rows.
            needs = needs[needs <= self.patience]
        return float(needs.max(initial=0))
