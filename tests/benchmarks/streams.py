"""`partial_fit` beside that of `MiniBatchKMeans`: see docs/own-data.md.

Each run has a process of its own, so that the peak of resident memory is that run's.
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from scipy import sparse
from sklearn.cluster import MiniBatchKMeans

from reference import cost
from reference.estimator import UniformKMeans
from tests.benchmarks.tables import print_table
from tests.reference.sources import blobs, documents

SEEDS, K, BATCH = 5, 50, 10_000


def wide():
    rng = np.random.default_rng(0)
    return sparse.random(2 * BATCH, 250_000, 40 / 250_000, format="csr", random_state=rng)


def text():
    return documents(2 * BATCH, K)[0]


def gaussians():
    return blobs(2 * BATCH, [1] * K, d=30, spread=3)[0]


def measured(kind, make, seed):
    """The first call's processor time and peak of memory, and the cost after a second call."""
    data, model = make(), kind(K, random_state=seed)
    start = time.process_time()
    model.partial_fit(data[:BATCH])
    seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak, cost(data, model.partial_fit(data[BATCH:]).cluster_centers_)


def compared(make):
    kinds = UniformKMeans, MiniBatchKMeans
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        runs = [
            [pool.submit(measured, kind, make, seed).result() for kind in kinds]
            for seed in range(SEEDS)
        ]
    ours, theirs = np.median(runs, axis=0)
    seconds, memory, costs = ours / theirs
    return f"{seconds:.2f}×", f"{memory:.2f}×", f"{costs - 1:+z.2%}"


def main():
    streams = {
        "250,000 columns, 40 entries a row": wide,
        "sparse tf-idf, 30,000 columns": text,
        "Gaussians, 30 columns": gaussians,
    }
    rows = ([title, *compared(make)] for title, make in streams.items())
    print_table(["rows", "time", "peak memory", "cost"], rows, "Over `MiniBatchKMeans`")


if __name__ == "__main__":
    main()
