"""The cost that `fit` reaches beside its peers, each from its own default start, over 20 seeds."""

import sys
from statistics import median

import numpy as np
from sklearn.cluster import KMeans, MiniBatchKMeans
from sklearn.datasets import load_digits

from reference import cost, fit
from tests.reference.sources import blobs, documents

N, SEEDS = 100_000, 20
ALLOWED_EXCESS = 0.01


def data_sets():
    rng = np.random.default_rng(0)
    yield "balanced, d = 30", 10, blobs(N, [1] * 10, d=30, spread=2)[0]
    yield "sizes from 1 to 100", 10, blobs(N, np.geomspace(1, 100, 10), d=10, spread=3)[0]
    yield "one cluster 100 times the rest", 10, blobs(N, [100] + [1] * 9, d=10, spread=3)[0]
    yield "overlapping", 10, blobs(N, [1] * 10, d=10, spread=0.6)[0]
    yield "many clusters", 100, blobs(N, [1] * 100, d=10, spread=3)[0]
    yield "digits, n = 1,797", 10, load_digits().data
    rare = blobs(N, [1] * 5, spread=3)[0]
    rare = rare[np.argsort(rare[:, 0])]
    rare[-N // 1000 :] += 100
    yield "sorted, with 0.1% far away", 6, rare
    yield "Student's t, 3 degrees of freedom", 10, rng.standard_t(3, (N, 3))
    yield "log-normal", 10, rng.lognormal(0, 1.5, (N, 4))
    yield "Poisson counts, mostly duplicates", 12, rng.poisson(1, (N, 3)).astype(float)
    yield "uniform on a square", 20, rng.random((N, 2))
    yield "uniform on a square, n = 20,000", 500, rng.random((20_000, 2))
    yield "very many clusters, n = 20,000", 500, blobs(20_000, [1] * 500, d=10, spread=3)[0]
    yield "sparse tf-idf, n = 5,000", 20, documents(5000, 20, words=10_000)[0]
    yield (
        "sparse tf-idf, 10 words a row, n = 20,000",
        8,
        documents(20_000, 8, words=10_000, length=10)[0],
    )


def main():
    ways = {
        "`KMeans`": lambda data, k, seed: KMeans(k, random_state=seed).fit(data).cluster_centers_,
        "`fit`": lambda data, k, seed: fit(data, k, rng=seed).centers,
        "`MiniBatchKMeans`": lambda data, k, seed: (
            MiniBatchKMeans(k, random_state=seed).fit(data).cluster_centers_
        ),
    }
    print(
        "| data | k | `fit`, median | `fit`, worst | `KMeans`, worst | `MiniBatchKMeans`, median |"
    )
    print("| --- " * 6 + "|")
    missed = []
    for title, k, data in data_sets():
        theirs, ours, minibatch = (
            [cost(data, way(data, k, seed)) for seed in range(SEEDS)] for way in ways.values()
        )
        figures = (median(ours), max(ours), max(theirs), median(minibatch))
        cells = " | ".join(f"{figure / median(theirs) - 1:+z.2%}" for figure in figures)
        print(f"| {title} | {k} | {cells} |", flush=True)
        if median(ours) > (1 + ALLOWED_EXCESS) * median(theirs):
            missed.append(title)
    if missed:
        sys.exit(f"the median cost is more than {ALLOWED_EXCESS:.0%} over KMeans' on: {missed}")


if __name__ == "__main__":
    main()
