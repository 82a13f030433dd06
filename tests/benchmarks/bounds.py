"""Each bound's batch size beside the smallest that works, and the rows that `certified_step` reads.

python -m tests.benchmarks.bounds [FASHION_MNIST_DIRECTORY]
"""

import statistics
import sys
import time
from pathlib import Path

import numpy as np

import reference
from proofs_check.claims.ours.populations import Cluster, Population
from proofs_check.experiments.batch_sizes import (
    EPSILON,
    SHARES,
    gaussian_clusters,
    smallest_batches,
)
from proofs_check.experiments.images import read_images
from proofs_check.model import Dataset
from reference.bounds import BOUNDS
from tests.benchmarks.tables import print_table

DELTAS = (0.1, 0.01)


def comparison(name, dataset, epsilon, deltas, trials):
    parameters = reference.parameters(dataset.data, dataset.centers)
    for guarantee, sizes in smallest_batches(
        dataset, epsilon, deltas, trials=trials, rng=0
    ).items():
        for delta, works in zip(deltas, sizes, strict=True):
            asked = reference.batch_sizes(parameters, epsilon, delta, guarantee=guarantee)
            ratios = f"{asked['paper'] / works:,.0f}×", f"{min(asked.values()) / works:.2f}×"
            yield name, guarantee, f"{delta}", *asked.values(), works, *ratios


def fashion_rows(data):
    for seed in range(10):
        dataset = Dataset(data, reference.kmeans_plusplus(data, 10, rng=seed))
        p = reference.parameters(data, dataset.centers)
        sizes = reference.batch_sizes(p, 1, 0.1)
        works = smallest_batches(dataset, 1, [0.1], trials=1_000, rng=0)["per_center"][0]
        best = min(sizes.values())
        yield seed, f"{p.k_c:.0f}", sizes["paper"], best, works, f"{best / works:.2f}×"


def certified_rows():
    """The same four clusters, with more and more copies of each point."""
    grid = tuple((x, y) for x in range(-2, 3) for y in range(-2, 3))
    for copies in (10, 10**2, 10**4, 10**7):
        data = Population((Cluster(grid, (copies,) * len(grid)),) * 4)
        steps = [
            reference.certified_step(data, data.centers, 0.3, 0.1, radius=3, rng=seed)
            for seed in range(21)
        ]
        read = statistics.median(step.rows_read for step in steps)
        yield data.n, read, f"{sum(step.exact for step in steps)} of {len(steps)}"


def planning_rows():
    data = np.random.default_rng(0).normal(size=(20_000, 10))
    for k in (10, 100, 1_000):
        parameters, slowest = reference.parameters(data, data[:k]), 0.0
        for guarantee in ("per_center", "weighted"):
            for epsilon in (1, 0.1, 1e-4):
                start = time.process_time()
                reference.batch_sizes(parameters, epsilon, 0.01, guarantee=guarantee)
                slowest = max(slowest, time.process_time() - start)
        yield k, f"{slowest:.2f} s"


def main():
    rows = [
        row
        for name, shares in SHARES.items()
        for row in comparison(name, gaussian_clusters(shares), EPSILON, DELTAS, 20_000)
    ]
    names = [f"`{name}`" for name in BOUNDS]
    print_table(
        ["data", "guarantee", "δ", *names, "trials", "paper ÷ trials", "best ÷ trials"], rows
    )
    if len(sys.argv) > 1:
        header = ["k-means++ seed", "k_C", "paper", "best", "trials", "best ÷ trials"]
        projection = np.random.default_rng(0).normal(size=(784, 30)) / np.sqrt(30)
        print_table(header, list(fashion_rows(read_images(Path(sys.argv[1])) @ projection)))
    print_table(["k", "slowest plan"], list(planning_rows()))
    print_table(["n", "median rows read", "exact"], list(certified_rows()))


if __name__ == "__main__":
    main()
