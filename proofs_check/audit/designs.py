"""The instances on which a wrong step gives itself away.

None has a batch larger than its data. Within a cluster the distinct points are affinely
independent, so a returned centre reveals the weight that the step gave to each. Where a cluster is
one point, a correct step has one answer.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from proofs_check.audit.instances import NEGLIGIBLE, Instance, Motion
from reference.data.arrays import squared_norms

TWO_POINTS = Instance.of("two points", [[8, 1], [-8, -1]], 32, [[5, 3], [-5, -3]], 52)
ONE_POINT_CLUSTERS = (
    TWO_POINTS,
    *(Instance.of(f"one point, b={b}", [[3, -2]], 4, [[-1, 1]], b) for b in (1, 2, 3)),
    Instance.of("three points", [[9, 0], [-5, 8], [-5, -8]], 40, [[7, 0], [-3, 6], [-3, -6]], 101),
    Instance.of("centres already at the means", [[8, 1], [-8, -1]], 32, [[8, 1], [-8, -1]], 64),
    Instance.of("a point at the origin", [[0, 0]], 5, [[2, 1]], 5),
    Instance.of("one rare point", [[8, 1], [-8, -1]], [7960, 40], [[5, 3], [-5, -3]], 7000),
)
# The second point belongs to the second centre in the Euclidean metric, but not in L1.
NEAR_A_BOUNDARY = Instance.of("near a boundary", [[-2, -1], [3, 3]], 32, [[-2, 3], [6, 6]], 52)
ON_A_LINE = tuple(
    Instance.of(f"a line, from {low} and {high}", [[0], [1], [10], [11]], 16, [[low], [high]], 60)
    for low, high in ((0.0, 10.0), (0.5, 10.5), (0.3, 10.9), (0.8, 10.1), (1.7, 8.6), (2.9, 7.4))
)
EMPTY_CLUSTER = Instance.of("an empty cluster", [[10], [11], [12]], 8, [[11], [100]], 12)
TIE = Instance.of("a tie", [[-4], [0], [4]], 40, [[-2], [2]], 100)

# Each instance comes with the number of calls that the search spends on it.
# The points have unequal lengths, to expose a sampler that favours long or distant rows.
ROWS = (
    (Instance.of("5 rows", np.diag([1, 3, 2, 5, 4]), 1, [[1, 0, 0, 0, 0]], 3), 2500),
    (Instance.of("23 rows", np.diag(4 + np.arange(23) % 3), 1, np.zeros((1, 23)), 10), 1500),
    (Instance.of("80,000 rows", np.eye(3, 2), [5000, 70000, 5000], [[0, 0]], 4096), 60),
)
SKEWED = Instance.of("a skewed cluster", [[1, 0], [5, 1], [2, 4]], [14, 4, 2], [[3, 3]], 5)
CLUSTERS = (
    (SKEWED, 2500),
    (Instance.of("a rare outlier", [[0], [100]], [196, 4], [[0]], 40), 1200),
    (Instance.of("a shifting boundary", [[0], [4], [6]], [80, 20, 100], [[3.0], [6.5]], 56), 1000),
    (
        Instance.of(
            "a small cluster far from the origin",
            [[20, 20], [22, 20], [20, 22], [30, 20], [30, 24], [34, 21]],
            [300, 300, 250, 100, 25, 25],
            [[22, 22], [29, 21]],
            220,
        ),
        700,
    ),
)

# Each instance comes with the accuracy ε asked of it. The last two nearly attain the bounds.
GUARANTEED = (
    (Instance.of("two halves", [[-1], [1], [9], [11]], 100, [[2], [8]], 1), 0.25),
    (Instance.of("an outlier", [[0], [100]], [995, 5], [[3]], 1), 3.0),
    (Instance.of("a cluster of 0.5%", [[0], [20]], [995, 5], [[0], [30]], 1), 0.5),
)
GUARANTEED_CALLS = 500  # The calls on each of those: enough to see a failure rate of 1.5δ.

MOTIONS = (
    Motion("shifted by 40", shift=40),
    Motion("shifted by -40", shift=-40),
    Motion("rotated by 45°", degrees=45),
    Motion("rotated by 110°", degrees=110),
    Motion("scaled by 2⁻²⁰", scale=2.0**-20),
    Motion("scaled by 2²⁰", scale=2.0**20),
)
# The distances from the origin at which precision is tested, up to where float64 itself fails.
OFFSETS = (*(lead * 10.0**exponent for exponent in range(2, 12) for lead in (1, 2, 5)), 1e12)

# Each entry is k, d and a number of instances. Small ones come first, so that findings are small.
_CLOSE_CALLS = ((2, 2, 12), (2, 1, 3), (3, 3, 8), (5, 8, 4), (4, 70, 4), (20, 3, 2), (260, 2, 1))


def close_calls(rng: np.random.Generator) -> Iterator[Instance]:
    """Instances with one point in each cluster, barely nearer to its own centre than to another."""
    for k, d, count in _CLOSE_CALLS:
        for number in range(count):
            yield close_call(f"close call {number + 1}, k={k}, d={d}", k, d, rng)


def close_call(name: str, k: int, d: int, rng: np.random.Generator) -> Instance:
    """One such instance, in small integers, so that even float32 labels every point exactly."""
    reach = max(9, round(3 * k ** (1 / d)))
    batch_size = math.ceil(k * math.log(k / NEGLIGIBLE))
    centers = np.zeros((0, d), int)
    while len(centers) < k:
        drawn = rng.integers(-reach, reach + 1, (2 * k, d))
        centers = rng.permutation(np.unique(drawn, axis=0))[:k]
    # The centres are candidates too, so that no cluster is left without one.
    candidates = np.vstack([rng.integers(-reach, reach + 1, (max(200, 8 * k), d)), centers])
    distances = squared_norms((candidates[:, None] - centers).astype(float))
    nearest, second = np.sort(distances, axis=1)[:, :2].T
    margins = np.where(second > nearest, (second - nearest) / second, np.inf)
    own = distances.argmin(axis=1) == np.arange(k)[:, None]
    points = candidates[np.where(own, margins, np.inf).argmin(axis=1)]
    return Instance.of(name, points, math.ceil(batch_size / k), centers, batch_size)


def at_batch_size(instance: Instance, batch_size: int) -> Instance:
    """Repeating every row changes no bound, and lets a step sample without replacement."""
    copies = math.ceil(2 * batch_size / instance.repeats.sum())
    return replace(instance, repeats=instance.repeats * copies, batch_size=batch_size)
