"""Choosing centres for a few thousand weighted points, held in memory."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from reference.assignment import midst, nearest, offsets
from reference.data.arrays import Floats, Ints, squared_norms
from reference.data.sources import as_rows
from reference.fitting.tally import Tally, nearest_gaps, recentred, tally

LLOYD_STEPS = 6
SMALL_GAIN = 1e-3  # of the cost


@dataclass(frozen=True, eq=False)
class Pool:
    points: Floats
    weights: Floats

    def seeded(self, k: int, rng: np.random.Generator) -> Floats:
        """Greedy k-means++."""
        return self.extended(self.points[_drawn(self.weights, 1, rng)], k - 1, rng)

    def extended(self, centers: Floats, extra: int, rng: np.random.Generator) -> Floats:
        """Add up to `extra` centres, each the best of a few k-means++ draws."""
        if not extra:
            return centers
        points, lengths = recentred(self.points)
        draws = 2 + int(math.log(len(centers) + extra))
        gaps = np.concatenate([nearest_gaps(block, centers) for block, _ in self._blocks(centers)])
        added = []
        for _ in range(extra):
            if not (self.weights * gaps).any():
                break
            candidates = _drawn(self.weights * gaps, draws, rng)
            # Rounding here can only spoil the choice among the draws; `gaps` stays exact.
            rough = lengths[candidates, None] + lengths - 2 * np.dot(points[candidates], points.T)
            after = np.clip(rough, 0, gaps) @ self.weights
            added.append(self.points[candidates[after.argmin()]])
            np.minimum(gaps, squared_norms(self.points - added[-1]), out=gaps)
        return np.vstack([centers, *added])

    def improved(self, centers: Floats, rng: np.random.Generator) -> Floats:
        """Leave a local optimum by adding centres and then removing the least useful.

        This is the cycle of Fritzke's breathing k-means, with the additions made by k-means++.
        """
        k = len(centers)
        centers, cost = self._refined(centers)
        extra = max(4, k // 4) if k > 1 else 0
        while extra and cost:
            crowded, _ = self._refined(self.extended(centers, min(extra, k), rng))
            rival, rival_cost = self._refined(self._thinned(crowded, k))
            if rival_cost > (1 - SMALL_GAIN) * cost:
                extra //= 2
            if rival_cost < cost:
                centers, cost = rival, rival_cost
        return centers

    def tally(self, centers: Floats) -> Tally:
        return reduce(Tally.merge, (tally(*p, centers=centers) for p in self._blocks(centers)))

    def _refined(self, centers: Floats) -> tuple[Floats, float]:
        """A few Lloyd steps, and the cost of the last partition at its own means."""
        for _ in range(LLOYD_STEPS):
            seen = self.tally(centers)
            gain = seen.movement(centers, centers + seen.moves)
            centers = centers + seen.moves
            if gain <= SMALL_GAIN * seen.cost:
                break
        return centers, max(seen.cost - gain, 0)

    def _thinned(self, centers: Floats, k: int) -> Floats:
        """The k most useful. Of two neighbours each makes the other look useless, so one stays."""
        losses = reduce(np.add, (_losses(*part, centers) for part in self._blocks(centers)))
        kept = np.ones(len(centers), dtype=bool)
        for _ in range(len(centers) - k):
            dropped = np.flatnonzero(kept)[losses[kept].argmin()]
            kept[dropped] = False
            neighbour = nearest(centers[[dropped]], centers[kept])
            losses[np.flatnonzero(kept)[neighbour]] = np.inf
        return centers[kept]

    def _blocks(self, centers: Floats) -> Iterator[tuple[Floats, Floats]]:
        size = as_rows(self.points).block_size(len(centers))
        for start in range(0, len(self.points), size):
            yield self.points[start : start + size], self.weights[start : start + size]


def _drawn(masses: Floats, count: int, rng: np.random.Generator) -> Ints:
    totals = masses.cumsum()
    totals /= totals[-1]
    return totals.searchsorted(rng.random(count), side="right")


def _losses(block: Floats, weights: Floats, centers: Floats) -> Floats:
    """How much the cost of these rows would rise without each centre."""
    origin = midst(centers)
    labels = nearest(block, centers)
    scores = squared_norms(centers - origin) - 2 * np.dot(block - origin, (centers - origin).T)
    scores[np.arange(len(block)), labels] = np.inf
    first, second = (squared_norms(offsets(block, centers, j)) for j in (labels, scores.argmin(1)))
    return np.bincount(labels, weights * (second - first), len(centers)).astype(np.float64)
