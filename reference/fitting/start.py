"""Starting centres from a sample that keeps the rare rows which a small uniform one would lose."""

from collections.abc import Iterable

import numpy as np

from reference.assignment import nearest, offsets
from reference.data.arrays import Floats
from reference.fitting.pool import Pool
from reference.fitting.population import Population
from reference.fitting.tally import checked_gaps

POOL_ROWS = 2048
POOL_ROWS_PER_CENTER = 64
POOL_ENTRIES = 1 << 24  # 128 MB
FIRST_SCAN = 1 << 16
LARGEST_SCAN = 1 << 22
# (Σ cost)² / Σ cost² counts the rows that carry the cost. With this many it is known to 3%.
ENOUGH_CARRIERS = 1000


def sampled_start(population: Population, k: int, rng: np.random.Generator) -> tuple[Floats, int]:
    """Centres, fewer than k only for want of distinct rows, and the size of the sample behind them.

    Greedy k-means++ on a small pool gives rough centres. A larger sample is then scanned and
    thinned to a new pool, in which they are improved. While a few rows carry most of the cost,
    as heavy tails or an unseen cluster would have it, the scan is repeated four times as large.
    """
    n, d = population.rows.n, population.rows.d
    size = max(min(max(POOL_ROWS, POOL_ROWS_PER_CENTER * k), POOL_ENTRIES // d), 4 * k)
    pool = _joined(population.read(size))
    centers = pool.seeded(k, rng)
    if size >= n:
        return pool.improved(centers, rng), n
    scanned = max(FIRST_SCAN, 4 * size)
    while True:
        pool, steady = _scan(population, scanned, pool, centers, size, rng)
        centers = pool.improved(pool.extended(centers, k - len(centers), rng), rng)
        if (steady and len(centers) == k) or scanned >= min(n, LARGEST_SCAN):
            return centers, min(scanned, n)
        scanned *= 4


def _scan(
    population: Population,
    count: int,
    guide: Pool,
    centers: Floats,
    size: int,
    rng: np.random.Generator,
) -> tuple[Pool, bool]:
    """Thin `count` rows to about `size`, and say whether many of them share the cost.

    A row's chance is half by its part of the cost and half by its part of its cluster, as far as
    `guide` knows them. Its weight is the inverse, so the pool's cost is unbiased for any centres.
    """
    known = guide.tally(centers)
    shares = np.maximum(known.counts / known.counts.sum(), 1 / count)
    kept = []
    total = squares = 0.0
    unit = known.cost or 1.0
    for block, weights in population.read(count):
        masses = np.ones(len(block)) if weights is None else weights
        labels = nearest(block, centers)
        gaps = checked_gaps(offsets(block, centers, labels))
        # Past `count` times the mean a row is kept anyway. The cap keeps the squares in range.
        relative = np.minimum(gaps, count * unit) / unit if known.cost else count * (gaps > 0)
        importance = masses * (relative + 1 / (len(centers) * shares[labels])) / 2
        chances = np.minimum(1, importance * size / min(count, population.rows.n))
        chosen = rng.random(len(block)) < chances
        kept.append((block[chosen], masses[chosen] / chances[chosen]))
        total += float(relative.sum())
        squares += float(relative @ relative)
    return _joined(kept), total**2 >= ENOUGH_CARRIERS * squares


def _joined(parts: Iterable[tuple[Floats, Floats | None]]) -> Pool:
    blocks, weights = zip(
        *((b, np.ones(len(b)) if w is None else w) for b, w in parts), strict=True
    )
    return Pool(np.concatenate(blocks), np.concatenate(weights))
