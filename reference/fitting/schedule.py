"""The steps of `fit`: small batches while the centres travel, larger ones as they settle."""

import math
from collections import deque
from dataclasses import dataclass, field

import numpy as np

from reference.data.arrays import Floats
from reference.fitting.certificate import Certificate
from reference.fitting.sampler import Sampler
from reference.fitting.start import LARGEST_SCAN
from reference.fitting.sums import StepSums

SMALL_DATA = 1 << 14  # rows, up to which exact steps to a fixed point are cheap enough
GROWTH = 8  # the most that a batch grows at once, since small batches misjudge the noise
HEADROOM = 1.2  # over the batch that seems enough, so that chance seldom forces one more round
# Movement is judged over a window of w steps. The centres have settled if they move less than
# SETTLED times as far as a random walk. Settled ones show 2/w, which is below that from w = 4.
SHORTEST_WINDOW, LONGEST_WINDOW, SETTLED = 4, 16, 0.7
IDLE = 1 / 4  # of a worthwhile gain: a step that drifts by less is not worth waiting for
TOP_UP_PER_CENTER = 2000  # the most rows that a step reads for the sake of a small cluster
UNDAMPED_ROWS = 24  # a centre with fewer rows than this goes only part of the way to their mean
MOMENTUM = 0.7  # of the last exact step, added to the next, since successive steps point alike
# The noise at which to stop, over the cost. Averaging the last window leaves a quarter of it.
FINAL_NOISE = 1.5e-3
# A step must gain GAIN_FOR_WORK of the cost for each multiplication that a row takes, within these
# limits, so that expensive problems stop sooner.
LEAST_GAIN, GAIN_FOR_WORK, MOST_GAIN = 1e-5, 5e-8, 1.5e-3
ROUNDING_MOVEMENT = 1e-15  # of the cost: a step that moves less is within float64's rounding


@dataclass(frozen=True, eq=False)
class Fit:
    """`shares` is the part of the data, or of its weight, that the steps saw in each cluster.

    `rows_read` includes the start and the certificates. `converged` is false if `max_steps` ended
    the run. With a tolerance it says instead whether `certificate`, which is otherwise None,
    certifies `centers`.

    >>> from reference import fit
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


@dataclass
class Schedule:
    """The state of a run: its centres, and the steps that it has taken."""

    sampler: Sampler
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
        return min(max(GAIN_FOR_WORK * self.sampler.work, LEAST_GAIN), MOST_GAIN)

    def settle(self, batch: int) -> bool:
        """Step until converged, and say whether that happened within `max_steps`."""
        final_noise = max(FINAL_NOISE, SHORTEST_WINDOW * self.worthwhile)
        # Clusters of equal variance have noise k/b. Less may only mean that rare rows went unseen.
        least_final = math.ceil(len(self.centers) / final_noise)
        n = self.sampler.rows.n
        if n <= min(2 * least_final, SHORTEST_WINDOW * batch):
            batch = n  # Sampling first would cost more than the exact step that it saves.
        elif least_final < 2 * batch:
            batch = max(batch, int(HEADROOM * least_final))
        # A sampled row costs about twice a row read in order.
        while 2 * batch < n:
            noise = self._sampled_steps(batch)
            if noise is None:
                return False
            needed = max(least_final, batch * noise / final_noise)
            if self.counts.min() < UNDAMPED_ROWS:
                needed = math.inf
            if batch >= min(needed, max(least_final, LARGEST_SCAN)):
                return True
            batch = int(min(GROWTH * batch, HEADROOM * needed))
        return self._exact_steps()

    def _sampled_steps(self, batch: int) -> float | None:
        """Run Algorithm 8 until the centres settle. Return the noise over the cost, if they do.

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
            damping = np.minimum(1, seen.counts / UNDAMPED_ROWS)[:, None]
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
        n, self.exact = self.sampler.rows.n, True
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

    def _step(self, centers: Floats, size: int) -> StepSums:
        """One batch, doubled while it is small and leaves some cluster with too few rows."""
        seen = self.sampler.step(centers, size, rough=True)
        limit = min(TOP_UP_PER_CENTER * len(self.centers), self.sampler.rows.n // 2)
        while seen.counts.min() < UNDAMPED_ROWS and 2 * size <= limit:
            seen, size = seen.merge(self.sampler.step(centers, size, rough=True)), 2 * size
        self.steps, self.cost = self.steps + 1, seen.cost
        return seen
