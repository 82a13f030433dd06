"""`fit`: choose a start, step until the centres settle, and certify them if asked to."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Seed, as_count, as_points, in_order
from reference.data.rows import Rows
from reference.data.sources import as_rows
from reference.data.threads import serial_blas
from reference.fitting.certificate import check_tolerance
from reference.fitting.columns import Columns
from reference.fitting.polish import Polish
from reference.fitting.sampler import Sampler
from reference.fitting.schedule import SMALL_DATA, Fit, Schedule
from reference.fitting.start import sampled_start
from reference.fitting.sums import recentred

MAX_STEPS = 500  # by default; it is there only to end a run that never settles
FIRST_BATCH = 1024  # the fewest rows in a batch, since a step's fixed cost outweighs fewer
FIRST_BATCH_PER_CENTER = 100  # puts a mean within about a tenth of its cluster's radius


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
    result, unused = run_fit(data, k, init, weights, max_steps, tolerance, delta, rng)
    if unused:
        warnings.warn(unused, stacklevel=2)
    return result


def run_fit(
    data: Any,
    k: int,
    init: ArrayLike | None,
    weights: ArrayLike | None,
    max_steps: int,
    tolerance: float | None,
    delta: float,
    rng: Seed,
) -> tuple[Fit, str]:
    """`fit`, and its warning about unused centres, which the estimator gives in its own way."""
    rows = as_rows(data, lossless=tolerance is not None)
    k, max_steps = as_count(k, "k"), as_count(max_steps, "max_steps")
    if k > rows.n:
        raise ValueError(f"k={k} is more than the {rows.n} rows of data")
    check_tolerance(1 if tolerance is None else tolerance, delta)
    rng = np.random.default_rng(rng)
    columns = Columns(rows, k, None if init is None else as_init(init, k, rows))
    # Small data end at a fixed point, to every digit of float64.
    rows = columns.rows if rows.n <= SMALL_DATA else columns.rows.uncast()
    sampler = Sampler(rows, weights, k, seed=int(rng.integers(2**63)))
    sampler.rows_read += columns.rows_read
    if tolerance is not None:
        sampler.check_weight_range()
    batch = max(FIRST_BATCH, FIRST_BATCH_PER_CENTER * k)
    with serial_blas:
        if columns.init is None:
            centers, scanned = sampled_start(sampler, k, rng)
            # The start is already better than the smallest batches would leave it.
            batch = max(batch, scanned // 16)
        else:
            centers = columns.init
        run = Schedule(sampler, centers, max_steps)
        converged = run.settle(rows.n if rows.n <= SMALL_DATA else batch)
    used, unused = np.count_nonzero(run.counts), ""
    if len(centers) < k or (converged and used < k and not run.cost):
        distinct = len(centers) if init is None else used
        points = "point" if distinct == 1 else "points"
        unused = f"found only {distinct} distinct {points}, fewer than k={k}"
    elif converged and used < k and init is not None:
        idle = np.flatnonzero(run.counts == 0).tolist()
        unused = f"no row that was read is nearest to the centres {idle}"
    shares = np.pad(run.counts / run.counts.sum(), (0, k - len(centers)))
    centers = np.resize(run.centers, (k, rows.d))
    if tolerance is None:
        centers = columns.restored(centers)
        return Fit(centers, shares, sampler.rows_read, run.steps, converged), unused
    polish = Polish(sampler, weights, tolerance, delta, rng)
    with serial_blas:
        centers, proof = polish.run(centers, max_steps - run.steps, exact=run.exact)
    steps = run.steps + polish.steps
    if not proof.certified:
        late = np.flatnonzero(proof.bounds > tolerance).tolist()
        warnings.warn(
            f"the centres {late} were not certified to tolerance {tolerance} by step {steps}",
            stacklevel=3,
        )
    centers = columns.restored(centers)
    return Fit(centers, proof.shares, sampler.rows_read, steps, proof.certified, proof), unused


def as_init(init: ArrayLike, k: int, rows: Rows) -> Floats:
    centers, d = as_points(init, "init"), rows.d
    if centers.shape != (k, d):
        raise ValueError(f"init must be {k} centres of {d} columns, but has shape {centers.shape}")
    recentred(centers)  # refuses a scale whose squares cannot be represented
    return in_order(centers, init, rows.names, "init")
