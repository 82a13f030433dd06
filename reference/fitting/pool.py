"""Choosing centres for a few thousand weighted points, held in memory."""

import math
from functools import partial, reduce
from typing import Any

import numpy as np

from reference.data.arrays import Floats, Ints, squared_norms
from reference.data.sources import as_rows
from reference.fitting.sampler import Sampler
from reference.fitting.sums import checked_squares, recentred
from reference.kernels.nearest import nearest_with_gaps
from reference.kernels.screen import rounding_rate, screen

LLOYD_STEPS = 6  # the most for one candidate, which need only be ranked and not converge
# A step or cycle must gain SMALL_GAIN of the cost while a step takes up to CHEAP_STEP
# multiplications. Beyond that the demand grows with the work, up to LARGE_GAIN.
SMALL_GAIN, LARGE_GAIN, CHEAP_STEP = 1e-3, 3e-2, 1.5e7


class Pool:
    """Points with positive weights, for about k centres."""

    def __init__(self, points: Floats, weights: Floats, k: int) -> None:
        self.points, self._weights, self._k = points, weights / weights.sum(), k
        self._sampler = Sampler(as_rows(points), weights, k)
        self._distances = _Distances(points, self._weights)
        self._relative_work = max(1, len(points) * self._sampler.work / CHEAP_STEP)
        self._worthwhile = min(SMALL_GAIN * self._relative_work, LARGE_GAIN)

    def seeded(self, rng: np.random.Generator) -> Floats:
        """Greedy k-means++."""
        first = self.points[_drawn(self._weights.cumsum(), 1, rng)]
        return self.extended(first, self._k - 1, rng)

    def extended(self, centers: Floats, extra: int, rng: np.random.Generator) -> Floats:
        """Add up to `extra` centres, each the best of a few k-means++ draws."""
        if not extra:
            return centers
        draws, added = 2 + int(math.log(len(centers) + extra)), list[Floats]()
        parts = self._sampler.map(lambda b, _: nearest_with_gaps(b, centers)[1], len(self.points))
        gaps = checked_squares(np.concatenate(list(parts)))
        while len(added) < extra and (totals := (self._weights * gaps).cumsum())[-1]:
            best, near = self._distances.best(_drawn(totals, draws, rng), gaps, totals[-1])
            added.append(self.points[best])
            gaps[near] = np.minimum(gaps[near], squared_norms(self.points[near] - added[-1]))
        return np.vstack([centers, *added])

    def improved(self, centers: Floats, rng: np.random.Generator) -> Floats:
        """Leave a local optimum by adding centres and then removing the least useful.

        This is the cycle of Fritzke's breathing k-means, with the additions made by k-means++.
        It requires a larger gain when a cycle is expensive, and stops sooner after one fails.
        """
        k = len(centers)
        centers, cost = self._refined(centers)
        extra = max(4, k // 4) if k > 1 else 0
        while extra and cost:
            crowded, _ = self._refined(self.extended(centers, min(extra, k), rng))
            rival, rival_cost = self._refined(self._thinned(crowded, k))
            # Equality counts as a failure, since a subnormal cost rounds back to itself.
            if rival_cost >= (1 - self._worthwhile) * cost:
                extra >>= int(self._relative_work)
            if rival_cost < cost:
                centers, cost = rival, rival_cost
        return centers

    def _refined(self, centers: Floats) -> tuple[Floats, float]:
        """A few Lloyd steps, and the cost of the last partition at its own means."""
        for _ in range(LLOYD_STEPS):
            seen = self._sampler.step(centers, len(self.points), rough=True)
            centers = centers + seen.moves
            if seen.gain <= self._worthwhile * seen.cost:
                break
        return centers, max(seen.cost - seen.gain, 0)

    def _thinned(self, centers: Floats, k: int) -> Floats:
        """The k most useful centres. A dropped centre's nearest neighbour is always kept."""
        parts = self._sampler.map(partial(_losses, centers=centers), len(self.points))
        losses, kept = reduce(np.add, parts), np.arange(len(centers))
        while len(kept) > k:
            place = losses[kept].argmin()
            dropped, kept = kept[place], np.concatenate([kept[:place], kept[place + 1 :]])
            neighbour = squared_norms(centers.take(kept, axis=0) - centers[dropped]).argmin()
            losses[kept[neighbour]] = np.inf
        return centers[kept]


class _Distances:
    """Lower bounds on the points' squared distances from each other, as one matrix product."""

    def __init__(self, points: Floats, weights: Floats) -> None:
        self._points, self._lengths = recentred(points)
        self._weights, self._factors = weights, dict[Any, Any]()
        # float32 serves while its rounding is a small part of the cost.
        rounding = rounding_rate(points, np.float32) * float(weights @ self._lengths)
        self._least_cost = max(100 * rounding, 1e-20) if self._lengths.max() < 1e30 else math.inf

    def best(self, candidates: Ints, gaps: Floats, cost: float) -> tuple[int, Ints]:
        """The candidate that seems to lower the cost most, and the points that it may capture."""
        precision = np.float32 if cost > self._least_cost else np.float64
        if precision not in self._factors:
            self._factors[precision] = self._factored(precision)
        left, right, weights = self._factors[precision]
        bounds, limits = left[candidates] @ right, gaps.astype(precision)
        winner = (np.minimum(bounds, limits, out=bounds) @ weights).argmin()
        return candidates[winner], np.flatnonzero(bounds[winner] < limits)

    def _factored(self, precision: type[np.floating[Any]]) -> tuple[Any, ...]:
        lengths = (1 - 2 * rounding_rate(self._points, precision)) * self._lengths
        left = np.column_stack([-2 * self._points, lengths, np.ones(len(lengths))])
        right = np.vstack([self._points.T, np.ones(len(lengths)), lengths])
        return tuple(np.ascontiguousarray(part, precision) for part in (left, right, self._weights))


def _drawn(totals: Floats, count: int, rng: np.random.Generator) -> Ints:
    """Indices drawn in proportion to the masses whose running sums are `totals`."""
    # Draws lie in (0, total], so that none lands where there is no mass.
    places: Ints = totals.searchsorted(np.maximum(rng.random(count) * totals[-1], math.ulp(0)))
    return places


def _losses(block: Floats, weights: Floats, centers: Floats) -> Floats:
    """How much the cost of these rows would rise without each centre."""
    found = screen(block, centers, np.float64)
    return np.bincount(found.labels, weights * found.margins, len(centers)).astype(np.float64)
