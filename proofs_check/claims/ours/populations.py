"""Data made of a few distinct points, each repeated many times, and the exact law of its errors.

A batch matters only through how often it holds each distinct point. So every batch can be listed
even when n is large, which is what rare outliers and tiny clusters need.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, combinations
from typing import Any

import numpy as np

import reference
from proofs_check.evidence.draws import Source
from proofs_check.evidence.oracle import Exact
from reference.data.arrays import Floats, Ints

SPACING = 1000  # The distance between old centres, far more than any cluster's width.
MOST_BATCHES = 600  # Listing this many batches exactly takes a few milliseconds.
# How often each distinct point of a cluster may occur: from evenly to one point in thousands.
_COPIES = ((1, 1, 1, 1), (1, 2, 3, 4), (20, 1, 1, 1), (100, 1, 3, 1), (3000, 1, 1, 2))


@dataclass(frozen=True)
class Cluster:
    """Integer points, given relative to the old centre, and the number of copies of each."""

    points: tuple[tuple[int, ...], ...]
    copies: tuple[int, ...]

    @property
    def size(self) -> int:
        return sum(self.copies)

    @cached_property
    def scaled_offsets(self) -> Exact:
        """size·(v − c) for each distinct point: whole numbers."""
        points = np.array(self.points, dtype=object)
        offsets: Exact = self.size * points - np.array(self.copies, dtype=object) @ points
        return offsets


@dataclass(frozen=True)
class Population:
    """Clusters whose old centres lie on a line, so far apart that no point changes cluster."""

    clusters: tuple[Cluster, ...]

    @property
    def n(self) -> int:
        return sum(cluster.size for cluster in self.clusters)

    @property
    def copies(self) -> list[int]:
        return [count for cluster in self.clusters for count in cluster.copies]

    @cached_property
    def centers(self) -> Floats:
        centers = np.zeros((len(self.clusters), len(self.clusters[0].points[0])))
        centers[:, 0] = SPACING * np.arange(len(centers))
        return centers

    @cached_property
    def means(self) -> Floats:
        moves = [np.average(c.points, axis=0, weights=c.copies) for c in self.clusters]
        return self.centers + np.array(moves)

    @cached_property
    def parameters(self) -> reference.Parameters:
        return reference.parameters(self.array, self.centers)

    @property
    def shape(self) -> tuple[int, int]:
        return self.n, self.centers.shape[1]

    def __getitem__(self, indices: Ints) -> Floats:
        """Rows, made on demand: n may be far beyond memory."""
        return self.distinct[np.searchsorted(np.cumsum(self.copies), indices, side="right")]

    @cached_property
    def array(self) -> Floats:
        """All the rows, as a user would hold them."""
        return np.repeat(self.distinct, self.copies, axis=0)

    @cached_property
    def distinct(self) -> Floats:
        pairs = zip(self.clusters, self.centers, strict=True)
        return np.concatenate([center + np.array(cluster.points) for cluster, center in pairs])

    def as_json(self) -> dict[str, Any]:
        return {
            "points": self.distinct.astype(int).tolist(),
            "copies": self.copies,
            "centers": self.centers.astype(int).tolist(),
        }


def on_a_line(*clusters: dict[int, int], times: int = 1) -> Population:
    """Each cluster maps a position, relative to its centre, to its rows, repeated `times` over."""
    made = (Cluster(tuple((x,) for x in c), tuple(times * m for m in c.values())) for c in clusters)
    return Population(tuple(made))


def random_population(rng: Source, atoms: Sequence[int], d: int) -> Population:
    """`atoms[j]` points in cluster j: even, lopsided, or all but one of them rare outliers."""
    clusters = []
    for count in atoms:
        copies = _COPIES[rng.integers(len(_COPIES))][:count]
        points = rng.integers(-9, 10, size=(count, d))
        clusters.append(Cluster(tuple(map(tuple, points.tolist())), copies))
    # Most clusters are brought near the size of the largest. The rest may be tiny beside it.
    largest = max(cluster.size for cluster in clusters)
    factors = [largest // c.size if rng.random() < 0.75 else 1 for c in clusters]
    return Population(
        tuple(
            Cluster(cluster.points, tuple(factor * count for count in cluster.copies))
            for cluster, factor in zip(clusters, factors, strict=True)
        )
    )


def random_batch_size(rng: Source, atoms: int) -> int:
    """A batch size at which all batches can be listed. Most are near the largest such size."""
    most = 1
    while most < 200 and math.comb(most + atoms, atoms - 1) <= MOST_BATCHES:
        most += 1
    return math.ceil(most * (1 - rng.random() ** 2))


def batches(copies: Sequence[int], batch_size: int) -> tuple[Exact, Exact]:
    """Every way to split a batch among the distinct points, and how many of the n^b draws do."""
    slots = batch_size + len(copies) - 1
    bars = np.array([(-1, *bars, slots) for bars in combinations(range(slots), len(copies) - 1)])
    splits = np.diff(bars, axis=1) - 1
    factorials = np.array([math.factorial(i) for i in range(batch_size + 1)], dtype=object)
    orders = factorials[-1] // factorials[splits].prod(axis=1)
    whole = splits.astype(object)
    return whole, orders * (np.array(copies, dtype=object) ** whole).prod(axis=1)


class ErrorLaw:
    """The exact law of a squared error: `ways[i]` draws give it the value tops[i]/bottoms[i].

    Another `missed` draws miss a cluster.
    """

    def __init__(self, tops: Exact, bottoms: Exact, ways: Exact, missed: int) -> None:
        rounded = (tops / bottoms).astype(float)
        order = rounded.argsort()
        self._levels: list[float] = rounded[order].tolist()
        self._tops, self._bottoms, self._ways = tops[order], bottoms[order], ways[order]
        self._beyond = list(accumulate(self._ways[::-1], initial=missed))[::-1]

    def failure(self, epsilon: float) -> Fraction:
        # Rounding to float keeps the order, so only the ties need an exact comparison.
        limit = Fraction(epsilon) ** 2
        ties = range(*(find(self._levels, float(limit)) for find in (bisect_left, bisect_right)))
        over = sum(self._ways[i] for i in ties if self._tops[i] > limit * self._bottoms[i])
        return Fraction(self._beyond[ties.stop] + over, self._beyond[0])

    def hardest_epsilons(self, count: int) -> Iterator[float]:
        """Values of ε just under those that the error takes, where the chance of failure jumps."""
        positive = sorted(set(self._levels) - {0.0}) or [1.0]
        for place in sorted({round(len(positive) ** (i / (count - 1))) for i in range(count)}):
            yield math.sqrt(positive[place - 1]) * (1 - 1e-6)


def error_laws(population: Population, batch_size: int) -> dict[str, ErrorLaw]:
    """The laws of max_j ‖ĉ_j − c_j‖² ("per_center") and of Σ p_j‖ĉ_j − c_j‖² ("weighted")."""
    clusters = population.clusters
    splits, ways = batches(population.copies, batch_size)
    parts = np.split(splits, np.cumsum([len(cluster.copies) for cluster in clusters])[:-1], axis=1)
    hit = np.all([part.sum(axis=1) > 0 for part in parts], axis=0)
    pairs = [(part[hit], cluster) for part, cluster in zip(parts, clusters, strict=True)]
    tops = np.array([((part @ c.scaled_offsets) ** 2).sum(axis=1) for part, c in pairs])
    bottoms = np.array([(part.sum(axis=1) * c.size) ** 2 for part, c in pairs])
    common = bottoms.prod(axis=0)
    tops = tops * (common // bottoms)
    sizes = np.array([cluster.size for cluster in clusters], dtype=object)
    missed = int(ways[~hit].sum())
    return {
        "per_center": ErrorLaw(tops.max(axis=0), common, ways[hit], missed),
        "weighted": ErrorLaw(sizes @ tops, common * population.n, ways[hit], missed),
    }
