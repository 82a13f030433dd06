"""The rows that `certify` reads, and its bounds on real results: the tables of docs/certify.md."""

import argparse
import math
from itertools import product
from pathlib import Path
from statistics import median

import numpy as np
from scipy.special import chdtri

from proofs_check.experiments.images import read_images
from reference import certify, fit
from reference.data.sources import as_rows
from reference.fitting.sample import Sample
from tests.benchmarks.tables import print_table
from tests.reference.sources import direct_distances

K, TOLERANCE, DELTA = 10, 0.1, 0.01
LOWER_LIMIT = K * math.log(1 / DELTA) / TOLERANCE**2
SIZES, SEEDS = (10**6, 10**7, 10**8, 10**9), {2: 20, 784: 3}
FIXED_SAMPLE = 30_000
# The length of a cluster's i-th pair of rows, of so many, beside a Gaussian's.
TAILS = {
    "Gaussian": lambda i, pairs: np.ones(len(i)),
    "Student's t, 2.1 degrees": lambda i, pairs: np.sqrt(2.1 / chdtri(2.1, (i + 0.5) / pairs)),
    "20 outliers at 10⁶": lambda i, pairs: np.where(i == 0, 1e6, 1),
}


class Clusters:
    """Rows made on demand, in opposite pairs, so that the centres are exactly a fixed point."""

    def __init__(self, n, d, tails):
        self.shape, self._tails = (n, d), tails
        self.centers = np.outer(1e7 * np.arange(K), np.eye(d)[0])
        self._noise = np.random.default_rng(0).normal(size=(4_000_000 // d, d)) / math.sqrt(d)

    def __getitem__(self, indices):
        pairs, places = np.divmod(indices, 2 * K)
        lengths = self._tails(pairs, self.shape[0] // (2 * K)) * np.where(places < K, 1, -1)
        return self.centers[places % K] + lengths[:, None] * self._noise[pairs % len(self._noise)]


def rows_at_a_fixed_point():
    lines = []
    for (name, tails), (d, seeds) in product(TAILS.items(), SEEDS.items()):
        runs = [
            [certify(data, data.centers, TOLERANCE, DELTA, rng=[n, seed]) for seed in range(seeds)]
            for n in SIZES
            for data in [Clusters(n, d, tails)]
        ]
        every = [run for same_n in runs for run in same_n]
        medians = [round(median(run.rows_read for run in same_n)) for same_n in runs]
        read = [run.rows_read for run in every]
        certified = f"{sum(run.certified for run in every)} of {len(every)}"
        lines.append([name, d, *medians, max(read), f"{median(read) / LOWER_LIMIT:.1f}", certified])
    sizes = [f"n = 10{power}" for power in "⁶⁷⁸⁹"]
    print_table(["data", "d", *sizes, "most", "÷ lower limit", "certified"], lines)


def contenders(data):
    import faiss
    from sklearn.cluster import KMeans, MiniBatchKMeans

    for kind in (KMeans, MiniBatchKMeans):
        yield f"`{kind.__name__}`", kind(K, random_state=0).fit(data).cluster_centers_
    model = faiss.Kmeans(data.shape[1], K)
    model.train(data.astype(np.float32))
    yield "`faiss.Kmeans`", model.centroids.astype(np.float64)
    yield "`fit`", fit(data, K, rng=0).centers
    yield "`fit`, tolerance 0.01", fit(data, K, tolerance=0.01, rng=0).centers


def true_drift(data, centers):
    blocks = np.array_split(data, 100)
    labels = np.concatenate([direct_distances(block, centers).argmin(axis=1) for block in blocks])
    gaps = (data[labels == j] - center for j, center in enumerate(centers))
    return max(np.linalg.norm(x.mean(axis=0)) / np.sqrt((x**2).sum(axis=1).mean()) for x in gaps)


def real_results(data):
    lines = []
    for name, centers in contenders(data):
        sample = Sample(centers, TOLERANCE, math.log(K / DELTA))
        rng = np.random.default_rng(0)
        for size in (1_000, FIXED_SAMPLE - 1_000):
            sample.add(as_rows(data).sample(size, K, rng))
        result = certify(data, centers, TOLERANCE, DELTA, rng=0)
        drifts = (true_drift(data, centers), sample.bounds.max(), result.bounds.max())
        answers = ("yes" if answer else "no" for answer in (result.exact, result.certified))
        lines.append([name, *(f"{x:.3f}" for x in drifts), result.rows_read, *answers])
    bounds = [f"bound from {FIXED_SAMPLE:,} rows", "bound of `certify`"]
    print_table(["centres", "true drift", *bounds, "rows read", "exact", "certified"], lines)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fashion_mnist", nargs="?", type=Path, help="a folder of its IDX files")
    folder = parser.parse_args().fashion_mnist
    rows_at_a_fixed_point()
    if folder:
        real_results(read_images(folder))
