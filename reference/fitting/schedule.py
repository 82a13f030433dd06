"""The steps of `fit`: small batches while the centres travel, larger ones as they settle."""

import math
import warnings
from collections import deque
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Seed, as_count, as_points, in_order
from reference.data.rows import Rows
from reference.data.sources import as_rows
from reference.data.threads import serial_blas
from reference.fitting.certificate import Certificate, check_tolerance
from reference.fitting.columns import Columns
from reference.fitting.polish import Polish
from reference.fitting.population import Population
from reference.fitting.start import LARGEST_SCAN, sampled_start
from reference.fitting.tally import Tally, recentred

MAX_STEPS = 500
SMALL_DATA = 1 << 14
FIRST_BATCH = 1024
FIRST_BATCH_PER_CENTER = 100
GROWTH = 8  # at most, from one batch size to the next
HEADROOM = 1.2  # over the batch that seems enough, so that chance seldom forces one more round
SHORTEST_WINDOW, LONGEST_WINDOW = 4, 16  # steps over which movement is judged
SETTLED = 0.7  # of a random walk's movement; independent estimates show 2/w of it
IDLE = 1 / 4  # of a worthwhile gain: a step that drifts by less is not worth waiting for
TOP_UP_PER_CENTER = 2000  # the most rows that a step reads for the sake of a small cluster
FULL_TRUST = 24  # a centre with fewer rows than this goes only part of the way to their mean
MOMENTUM = 0.7  # of the last exact step, added to the next
# Fractions of the cost. The mean of the last window has a quarter of the final noise, or less.
FINAL_NOISE = 1.5e-3
LEAST_GAIN, GAIN_FOR_WORK, MOST_GAIN = 1e-5, 5e-8, 1.5e-3  # see `_Run.worthwhile`
ROUNDING_MOVEMENT = 1e-15


@dataclass(frozen=True, eq=False)
class Fit:
    """`shares` is the part of the data, or of its weight, that the steps saw in each cluster.

    `rows_read` includes the start and the certificates. `converged` is false if `max_steps` ended
    the run. With a tolerance it says instead whether `certificate`, which is otherwise None,
    certifies `centers`.

    >>> result = fit([[0.0], [2.0], [9.0]], 2, init=[[0.0], [9.0]])
    >>> result.centers.ravel(), result.converged, result.certificate
    (array([1., 9.]), True, None)
    """

    centers: Floats
    shares: Floats
    rows_read: int
    steps: int
    converged: bool
    certificate: Certificate | None = None


def fit(
    data: Any,
    k: int,
    *,
    init: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    max_steps: int = MAX_STEPS,
    tolerance: float | None = None,
    delta: float = 0.01,
    rng: Seed = None,
) -> Fit:
    """Cluster `data` by uniform mini-batch steps, with nothing to tune.

    The start is `init`, or else greedy k-means++ on a sample. The batch grows whenever the centres'
    movement is within its sampling noise, and the run stops when that noise is a negligible part
    of the cost. Small data get exact steps.

    With a `tolerance` it then goes on until `certify` accepts the centres on fresh rows, and warns
    if it never does. Like Lloyd's algorithm, it has no guarantee of finding the best centres.

    Args:
        data: an array, memmap, DataFrame, sparse matrix, Dask or Zarr array, or row source.
        k: the number of clusters.
        init: k starting centres.
        weights: a row of weight w counts as w equal rows, in the certificate too.
        max_steps: the most steps in all.
        tolerance: the drift to certify, in (0, 1].
        delta: the chance allowed that a bound of the certificate is false.
        rng: a seed or generator.

    >>> data = np.random.default_rng(0).normal(size=(1_000_000, 1))
    >>> result = fit(data, 2, tolerance=0.1, rng=0)
    >>> np.sort(result.centers.ravel()).round(1), result.certificate.certified
    (array([-0.8,  0.8]), True)
    """
    rows = as_rows(data, lossless=tolerance is not None)
    k, max_steps = as_count(k, "k"), as_count(max_steps, "max_steps")
    if k > rows.n:
        raise ValueError(f"k={k} is more than the {rows.n} rows of data")
    check_tolerance(1 if tolerance is None else tolerance, delta)
    rng = np.random.default_rng(rng)
    columns = Columns(rows, k, None if init is None else as_init(init, k, rows))
    # Small data end at a fixed point, to every digit of float64.
    rows = columns.rows if rows.n <= SMALL_DATA else columns.rows.uncast()
    population = Population(rows, weights, k, seed=int(rng.integers(2**63)))
    population.rows_read += columns.rows_read
    if tolerance is not None:
        population.check_weight_range()
    batch = max(FIRST_BATCH, FIRST_BATCH_PER_CENTER * k)
    with serial_blas:
        if columns.init is None:
            centers, scanned = sampled_start(population, k, rng)
            # The start is already better than the smallest batches would leave it.
            batch = max(batch, scanned // 16)
        else:
            centers = columns.init
        run = _Run(population, centers, max_steps)
        converged = run.settle(rows.n if rows.n <= SMALL_DATA else batch)
    used = np.count_nonzero(run.counts)
    if len(centers) < k or (converged and used < k and not run.cost):
        distinct = len(centers) if init is None else used
        points = "point" if distinct == 1 else "points"
        warnings.warn(f"found only {distinct} distinct {points}, fewer than k={k}", stacklevel=2)
    elif converged and used < k and init is not None:
        idle = np.flatnonzero(run.counts == 0).tolist()
        warnings.warn(f"no row that was read is nearest to the centres {idle}", stacklevel=2)
    shares = np.pad(run.counts / run.counts.sum(), (0, k - len(centers)))
    centers = np.resize(run.centers, (k, rows.d))
    if tolerance is None:
        return Fit(columns.restored(centers), shares, population.rows_read, run.steps, converged)
    polish = Polish(population, weights, tolerance, delta, rng)
    with serial_blas:
        centers, proof = polish.run(centers, max_steps - run.steps, exact=run.exact)
    steps = run.steps + polish.steps
    if not proof.certified:
        late = np.flatnonzero(proof.bounds > tolerance).tolist()
        warnings.warn(
            f"the centres {late} were not certified to tolerance {tolerance} by step {steps}",
            stacklevel=2,
        )
    centers = columns.restored(centers)
    return Fit(centers, proof.shares, population.rows_read, steps, proof.certified, proof)


def as_init(init: ArrayLike, k: int, rows: Rows) -> Floats:
    centers, d = as_points(init, "init"), rows.d
    if centers.shape != (k, d):
        raise ValueError(f"init must be {k} centres of {d} columns, but has shape {centers.shape}")
    recentred(centers)  # refuses a scale whose squares cannot be represented
    return in_order(centers, init, rows.names, "init")


@dataclass
class _Run:
    population: Population
    centers: Floats
    max_steps: int
    steps: int = 0
    exact: bool = False  # whether the steps have come to read every row
    cost: float = math.inf  # as the last step saw it
    counts: Floats = field(init=False)  # of the last exact step, or else of all the steps

    def __post_init__(self) -> None:
        self.counts = np.zeros(len(self.centers))

    @property
    def worthwhile(self) -> float:
        """The part of the cost that a step must gain to be worth its work."""
        return min(max(GAIN_FOR_WORK * self.population.work, LEAST_GAIN), MOST_GAIN)

    def settle(self, batch: int) -> bool:
        """Step until converged, and say whether that happened within `max_steps`."""
        final_noise = max(FINAL_NOISE, SHORTEST_WINDOW * self.worthwhile)
        # Clusters of equal variance have noise k/b. Less may only mean that rare rows went unseen.
        least_final = math.ceil(len(self.centers) / final_noise)
        n = self.population.rows.n
        if n <= min(2 * least_final, SHORTEST_WINDOW * batch):
            batch = n  # Exact steps must follow, and the fewest batches would cost more than one.
        elif least_final < 2 * batch:
            batch = max(batch, int(HEADROOM * least_final))
        # A sampled row costs about twice a row read in order.
        while 2 * batch < n:
            noise = self._sampled_steps(batch)
            if noise is None:
                return False
            needed = max(least_final, batch * noise / final_noise)
            if self.counts.min() < FULL_TRUST:
                needed = math.inf
            if batch >= min(needed, max(least_final, LARGEST_SCAN)):
                return True
            batch = int(min(GROWTH * batch, HEADROOM * needed))
        return self._exact_steps()

    def _sampled_steps(self, batch: int) -> float | None:
        """Algorithm 8 until the centres stop drifting; then the noise, as a fraction of the cost.

        In w steps a random walk covers w·noise, settled centres less, and a steady drift w² times
        its own size. The longer the centres keep moving, the longer the window, to catch slower
        drift. Once they have settled, its steps all estimate the same centres and are averaged.
        """
        path, window = deque([self.centers]), deque[tuple[float, float]]()
        for taken in range(1, self.max_steps - self.steps + 1):
            seen = self._step(self.centers, batch)
            self.counts += seen.counts
            if not seen.cost:
                return 0
            damping = np.minimum(1, seen.counts / FULL_TRUST)[:, None]
            self.centers = self.centers + damping * seen.moves
            path.append(self.centers)
            window.append((seen.noise, seen.cost))
            if len(window) > min(LONGEST_WINDOW, (SHORTEST_WINDOW + taken + 1) // 2):
                path.popleft()
                window.popleft()
            if len(window) < SHORTEST_WINDOW:
                continue
            noise, cost = map(sum, zip(*window, strict=True))
            idle_drift = IDLE * self.worthwhile * len(window) * cost
            if seen.movement(path[0], path[-1]) <= SETTLED * noise + idle_drift:
                path.popleft()
                self.centers = path[-1] + sum(past - path[-1] for past in path) / len(path)
                return float(noise / cost)
        return None

    def _exact_steps(self) -> bool:
        """Algorithm 1. A centre left without rows moves to the row that is served worst.

        On large data each step starts some way beyond the last means, in the direction that they
        moved. One that would raise the cost is taken again without that.
        """
        n, self.exact = self.population.rows.n, True
        ahead, last = self.centers, math.inf
        while self.steps < self.max_steps:
            seen, old = self._step(ahead, n), self.centers
            reached = seen.cost - seen.gain
            if ahead is not old and (reached > last or not seen.counts.all()):
                ahead = old
                continue
            self.centers, self.counts = ahead + seen.moves, seen.counts
            if seen.cost and not seen.counts.all():
                self.centers[seen.counts.argmin()] = seen.worst_row
                ahead, last = self.centers, math.inf
            elif seen.movement(ahead, self.centers) <= ROUNDING_MOVEMENT * seen.cost:
                return True
            elif n <= SMALL_DATA:
                ahead = self.centers
            elif last - reached <= self.worthwhile * seen.cost:
                return True
            else:
                ahead = self.centers + (last < math.inf) * MOMENTUM * (self.centers - old)
                last = reached
        return False

    def _step(self, centers: Floats, size: int) -> Tally:
        """One batch, doubled while it is small and leaves some cluster with too few rows."""
        seen = self.population.step(centers, size, rough=True)
        limit = min(TOP_UP_PER_CENTER * len(self.centers), self.population.rows.n // 2)
        while seen.counts.min() < FULL_TRUST and 2 * size <= limit:
            seen, size = seen.merge(self.population.step(centers, size, rough=True)), 2 * size
        self.steps, self.cost = self.steps + 1, seen.cost
        return seen
