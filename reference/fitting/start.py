"""Starting centres from a sample that keeps the rare rows which a small uniform one would lose."""

from collections.abc import Iterable

import numpy as np

from reference.assignment import assign
from reference.data.arrays import Floats
from reference.data.blocks import Block, dense, is_sparse, stacked
from reference.data.rows import Rows
from reference.data.sources import as_rows
from reference.data.threads import serial_blas
from reference.fitting.columns import Columns
from reference.fitting.pool import Pool
from reference.fitting.projection import projected
from reference.fitting.sampler import Sampler
from reference.fitting.sums import StepSums, checked_squares
from reference.kernels.nearest import nearest_with_gaps
from reference.kernels.offsets import offsets

POOL_ROWS = 2048  # the fewest in a pool, since a smaller one would be little faster
FIRST_POOL_PER_CENTER = 16  # few, since the first centres only guide the scan
# The main pool has 64 rows a centre up to 8,192 rows. Its work grows as k², so then it has 32.
POOL_PER_CENTER, LARGE_POOL, LARGE_POOL_PER_CENTER = 64, 8192, 32
POOL_ENTRIES = 1 << 24  # the most in a pool, which then takes 128 MB
FIRST_SCAN = 1 << 16  # rows; they miss a cluster of 1 row in 20,000 with a chance of 4%
LARGEST_SCAN = 1 << 22  # rows in a scan or a batch, so that the time stays bounded for any n
# (Σ cost)² / Σ cost² is the cost's effective sample size. With this many it is known to 3%.
ENOUGH_EFFECTIVE_ROWS = 1000


def sampled_start(sampler: Sampler, k: int, rng: np.random.Generator) -> tuple[Floats, int]:
    """The centres and the number of rows scanned. Too few distinct rows give under k centres.

    Greedy k-means++ on a small pool gives rough centres. A larger sample is then scanned and
    thinned to a new pool, in which they are improved. While a few rows carry most of the cost,
    as heavy tails or an unseen cluster would have it, the scan is repeated four times as large.
    """
    n, size = sampler.rows.n, _pool_size(sampler, k)
    if size >= n:
        return _chosen(*_joined(sampler.read(size)), k, None, rng, improve=True), n
    pool = _joined(sampler.read(min(size, max(POOL_ROWS, FIRST_POOL_PER_CENTER * k))))
    centers = _chosen(*pool, k, None, rng, improve=False)
    scanned = max(FIRST_SCAN, 4 * size)
    while True:
        if 3 * scanned > 2 * n:
            scanned = n  # Reading every row in order is then as quick.
        pool, steady = _scan(sampler, scanned, pool, centers, size, rng)
        centers = _chosen(*pool, k, centers, rng, improve=True)
        if (steady and len(centers) == k) or scanned >= min(n, LARGEST_SCAN):
            return centers, scanned
        scanned *= 4


def pooled_start(rows: Rows, weights: Floats | None, k: int, rng: np.random.Generator) -> Floats:
    """k centres from one pool with no scan, for sparse rows so wide that each pass is slow."""
    sampler = Sampler(rows, weights, k, seed=int(rng.integers(2**63)))
    pool, masses = _joined(sampler.read(_pool_size(sampler, k)))
    columns = Columns(as_rows(pool), k, None)
    with serial_blas:
        narrow = columns.rows.pick(np.arange(len(masses)))
        centers = _chosen(narrow, masses, k, None, rng, improve=True)
    return columns.restored(np.resize(centers, (k, columns.rows.d)))


def _pool_size(sampler: Sampler, k: int) -> int:
    size = max(POOL_ROWS, min(POOL_PER_CENTER * k, LARGE_POOL), LARGE_POOL_PER_CENTER * k)
    return max(min(size, POOL_ENTRIES // sampler.rows.width), 4 * k)


def _chosen(
    rows: Block,
    weights: Floats,
    k: int,
    old: Floats | None,
    rng: np.random.Generator,
    *,
    improve: bool,
) -> Floats:
    """Centres for these rows, by way of a projection if they are wide."""
    pool = Pool(projected(rows, weights, k, rng), weights, k)
    direct = not is_sparse(rows) and pool.points.shape == rows.shape
    if old is None:
        centers = pool.seeded(rng)
    else:
        centers = old if direct else _means_in(old, rows, pool.points, weights)
        centers = pool.extended(centers, k - len(centers), rng)
    if improve:
        centers = pool.improved(centers, rng)
    if direct:
        return centers
    centers = _means_in(centers, pool.points, rows, weights)
    # A projection can merge distinct rows.
    while len(centers) < k and (seen := _sums(rows, weights, centers)).cost:
        centers = np.vstack([centers, seen.worst_row])
    return centers


def _means_in(centers: Floats, source: Block, target: Block, weights: Floats) -> Floats:
    """The distinct means in `target` of the clusters that `centers` make in `source`."""
    labels = assign(source, centers)
    _, members, labels = np.unique(labels, return_index=True, return_inverse=True)
    # Offsets from a member give a cluster of equal rows exactly that row.
    anchors = dense(target[members])
    sums = offsets(target, anchors, labels).sums(weights)
    means = anchors + sums / np.bincount(labels, weights)[:, None]
    return np.array(list({mean.tobytes(): mean for mean in means}.values()))


def _scan(
    sampler: Sampler,
    count: int,
    guide: tuple[Block, Floats],
    centers: Floats,
    size: int,
    rng: np.random.Generator,
) -> tuple[tuple[Block, Floats], bool]:
    """Thin `count` rows to about `size`, and say whether many of them share the cost.

    A row's chance of being kept is half its share of the cost and half its share of its cluster,
    as estimated on `guide`. Its weight is the inverse, so the pool's cost is unbiased.
    """
    known = _sums(*guide, centers)
    shares = np.maximum(known.counts / known.counts.sum(), 1 / count)
    kept = []
    total = squares = 0.0
    unit = known.cost or 1.0
    measured = sampler.map(lambda *part: (*part, *nearest_with_gaps(part[0], centers)), count)
    for block, weights, labels, gaps in measured:
        masses = np.ones(len(labels)) if weights is None else weights
        gaps = checked_squares(gaps)
        # Past `count` times the mean a row is kept anyway. The cap keeps the squares in range.
        relative = np.minimum(gaps, count * unit) / unit if known.cost else count * (gaps > 0)
        importance = masses * (relative + 1 / (len(centers) * shares[labels])) / 2
        chances = np.minimum(1, importance * size / count)
        chosen = rng.random(len(labels)) < chances
        kept.append((block[chosen], masses[chosen] / chances[chosen]))
        total += float(relative.sum())
        squares += float(relative @ relative)
    return _joined(kept), total**2 >= ENOUGH_EFFECTIVE_ROWS * squares


def _sums(rows: Block, weights: Floats, centers: Floats) -> StepSums:
    return Sampler(as_rows(rows), weights, len(centers)).step(centers, len(weights), rough=True)


def _joined(parts: Iterable[tuple[Block, Floats | None]]) -> tuple[Block, Floats]:
    """One block and its weights, without the rows that have none."""
    blocks, masses = zip(
        *((b, np.ones(b.shape[0]) if w is None else w) for b, w in parts), strict=True
    )
    rows, weights = stacked(blocks), np.concatenate(masses)
    return (rows, weights) if weights.all() else (rows[weights > 0], weights[weights > 0])
