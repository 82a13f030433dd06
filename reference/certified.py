"""A sampled step that certifies its own accuracy, with no pass over the data first."""

import math
import sys
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Ints, Seed, check_accuracy, squared_norms
from reference.data.blocks import Block, dense
from reference.data.sources import as_problem
from reference.kernels.means import ClusterMeans, labelled_means
from reference.kernels.nearest import nearest
from reference.kernels.offsets import offsets
from reference.steps import Step

GROWTH = 1.5  # of the sample in each round: more overshoots, and less splits δ among more rounds
# A radius that the caller measured in float32 may fall this far short.
RADIUS_SLACK = 1 + 1e-6
_REFINEMENTS = 8  # of the confidence radius; each is valid, and later ones gain next to nothing


@dataclass(frozen=True, eq=False)
class CertifiedStep(Step):
    """A `Step` that says how far it may be from Lloyd's.

    Attributes:
        centers, counts, rows_read: as in `Step`.
        error_bounds: one a centre, each at most ε. All are true with probability 1 − δ.
        rounds: the rounds of sampling.
        exact: the step then gave up sampling, and read every row.

    >>> step = certified_step([[0], [2]], [[0]], 0.1, 0.01, radius=2, rng=0)
    >>> step.centers.tolist(), step.exact, step.error_bounds.tolist()
    ([[1.0]], True, [0.0])
    """

    error_bounds: Floats
    rounds: int
    exact: bool


def certified_step(
    data: Any, centers: ArrayLike, epsilon: float, delta: float, *, radius: float, rng: Seed = None
) -> CertifiedStep:
    """Sample in growing rounds until every centre is within ε, with probability at least 1 − δ.

    The rows read depend on radius/ε, the clusters' variances, k, δ and the smallest cluster's
    share, not on n. Where they would pass n the step is exact instead, and reads under 2n rows in
    all. That is bound to happen if a cluster is empty and radius > ε, because no sample can tell it
    from a cluster of one point.

    Args:
        data, centers: n points and k centres, one a row.
        epsilon, delta: ε and δ.
        radius: a bound on every point's distance from its nearest centre, such as
            `Parameters.radius`. A row that is read and breaks it raises ValueError.
        rng: a seed or generator.

    >>> data = np.tile([[0.0], [2.0], [9.0], [11.0]], (25_000, 1))
    >>> step = certified_step(data, [[0], [9]], 0.5, 0.01, radius=2, rng=0)
    >>> step.centers.round().tolist(), step.exact, step.rows_read < 2000
    ([[1.0], [10.0]], False, True)
    """
    rows, centers = as_problem(data, centers, lossless=True)
    check_accuracy(epsilon, delta)
    if not 0 <= radius < math.inf:
        raise ValueError(f"radius must be finite and not negative, not {radius}")
    k, rng, epsilon = len(centers), np.random.default_rng(rng), float(epsilon)
    measure = partial(_measured, centers, radius, epsilon)
    unit, seen = (
        _reach(radius),
        _UnitSums(np.zeros(k, np.intp), np.zeros_like(centers), np.zeros(k)),
    )
    # Even a cluster without spread needs about 2ℓ·radius/ε points.
    goal, rounds = k * max(2 * _log_odds(k, delta, 1) * float(radius) / epsilon, 1), 0
    while goal <= rows.n - 1:
        rounds += 1
        batch = rows.sample(math.ceil(goal) - seen.rows, k, rng)
        seen = reduce(_UnitSums.merge, (_UnitSums.of(k, *measure(block)) for block in batch), seen)
        now_and_at_best = np.array([seen.counts, seen.hoped_counts(rows.n)])
        with np.errstate(over="ignore", invalid="ignore"):
            bounds, hoped = unit * seen.error_bounds(now_and_at_best, _log_odds(k, delta, rounds))
            means = centers + unit * seen.moves
            bounds += _resolution(np.abs(means).max(axis=1), rows.d) * (radius > 0)
        if bounds.max() <= epsilon:
            return CertifiedStep(means, seen.counts, seen.rows, bounds, rounds, exact=False)
        if hoped.max() > epsilon:
            break
        goal = GROWTH * seen.rows
    whole = rows.reduce(lambda b: labelled_means(b, measure(b)[0], centers), ClusterMeans.merge, k)
    if not np.isfinite(whole.means).all():
        raise ValueError("sums of the data overflow float64: rescale it")
    read = seen.rows + rows.n
    return CertifiedStep(whole.means, whole.counts, read, np.zeros(k), rounds, exact=True)


def confidence_radius(counts: Ints, moved: Floats, mean_square: Floats, log_odds: float) -> Floats:
    """A bound on ‖ĉ − c‖ that fails with chance at most 3·exp(−log_odds), for each cluster.

    The cluster lies in the unit ball about the origin. Its `counts` points had a mean of length
    `moved` and a mean squared length of `mean_square`.
    """
    rate = log_odds / np.maximum(counts, 1)
    second_moment = np.minimum((np.sqrt(rate / 2) + np.sqrt(mean_square + rate / 2)) ** 2, 1)
    bound: Floats = 1 + moved
    # A bound on the error confines c, which confines the variance and the range, and so the error.
    for _ in range(_REFINEMENTS):
        variance = np.maximum(second_moment - np.maximum(moved - bound, 0) ** 2, 0)
        linear = (1 + np.minimum(moved + bound, 1)) * rate / 3
        bound = np.minimum(bound, linear + np.sqrt(linear**2 + 2 * variance * rate))
    return np.where(counts > 0, bound, 1)


def _log_odds(k: int, delta: float, round_number: int) -> float:
    """Round t spends δ/(t(t + 1)), on three events in each of k clusters."""
    return math.log(3 * k * round_number * (round_number + 1)) - math.log(delta)


def _reach(radius: float) -> float:
    """The unit of length: the radius with its slack, kept positive and finite."""
    return min(max(float(radius) * RADIUS_SLACK, math.ulp(0)), sys.float_info.max)


def _resolution(magnitude: Any, d: int) -> Any:
    """How far rounding can move a point whose d coordinates are no larger than this."""
    return math.sqrt(d) * (magnitude * sys.float_info.epsilon + math.ulp(0))


def _measured(
    centers: Floats, radius: float, epsilon: float, block: Block
) -> tuple[Ints, Floats, Floats]:
    """The rows' labels, and the sums and squared lengths of their offsets in the unit ball."""
    if (finest := _resolution(float(max(block.max(), -block.min())), block.shape[1])) > epsilon:
        raise ValueError(
            f"epsilon {epsilon} is finer than the {finest:.3g} that float64 resolves in these "
            "data: raise it, or subtract a common offset from the data"
        )
    labels = nearest(block, centers)
    with np.errstate(over="ignore"):
        scaled = offsets(block, centers, labels, _reach(radius))
        lengths = scaled.squares()
    if lengths.max() > 1:
        worst = int(lengths.argmax())
        gap = dense(block[[worst]])[0] - centers[labels[worst]]
        raise ValueError(
            f"radius {radius} is too small: a row lies "
            f"{math.hypot(*gap):.7g} from its nearest centre"
        )
    return labels, scaled.sums(), lengths


@dataclass(frozen=True, eq=False)
class _UnitSums:
    """Sums over some rows of their offsets from the old centres, scaled into the unit ball."""

    counts: Ints
    sums: Floats
    squares: Floats

    @classmethod
    def of(cls, k: int, labels: Ints, sums: Floats, lengths: Floats) -> "_UnitSums":
        squares = np.bincount(labels, lengths, k).astype(float)
        return cls(np.bincount(labels, minlength=k), sums, squares)

    def merge(self, other: "_UnitSums") -> "_UnitSums":
        return _UnitSums(
            self.counts + other.counts, self.sums + other.sums, self.squares + other.squares
        )

    @property
    def rows(self) -> int:
        return int(self.counts.sum())

    @property
    def moves(self) -> Floats:
        return self.sums / np.maximum(self.counts, 1)[:, None]

    def error_bounds(self, counts: Ints, log_odds: float) -> Floats:
        """What `counts` points would certify, if their moments were those seen."""
        mean_square = self.squares / np.maximum(self.counts, 1)
        return confidence_radius(counts, np.sqrt(squared_norms(self.moves)), mean_square, log_odds)

    def hoped_counts(self, batch_size: int) -> Ints:
        """An optimistic forecast of each cluster's count in a larger batch."""
        shares = np.minimum((np.sqrt(self.counts) + 2) ** 2 / self.rows, 1)
        hoped: Ints = np.ceil(shares * batch_size).astype(np.intp)
        return hoped
