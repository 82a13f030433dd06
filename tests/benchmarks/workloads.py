"""Whole runs on the work that people bring, every method from its own start.

Like is set against like: `fit` against faiss, which label no rows, and `UniformKMeans` against
`KMeans`, which label them all. Contenders take turns for each seed.
"""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import median

import faiss
import numpy as np
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.feature_extraction.text import HashingVectorizer

from reference import cost, fit
from reference.estimator import UniformKMeans
from tests.benchmarks.speed import D, K, N, fashion_images, milliseconds, projected, timed
from tests.benchmarks.tables import print_table
from tests.reference.sources import blobs, documents

SEEDS = 5


def word_counts(rng, n=1000, d=20_000, length=20):
    """Half of a row's words are among its topic's 30, and half are any."""
    topical = rng.integers(30, size=(n, length)) + 30 * rng.integers(4, size=(n, 1))
    words = np.where(rng.random((n, length)) < 0.5, topical, rng.integers(d, size=(n, length)))
    places = np.arange(n).repeat(length), words.ravel()
    return sparse.csr_matrix((np.ones(n * length), places), shape=(n, d))


def hashed(rng):
    texts = [" ".join(f"topic{t % 4}w{i}" for i in rng.integers(8, size=10)) for t in range(24)]
    return HashingVectorizer().transform(texts)


def workloads(directory):
    rng = np.random.default_rng(0)
    yield "separated Gaussians", K, blobs(N, [1] * K, d=D, spread=3)[0]
    yield "overlapping Gaussians", K, blobs(N, [1] * K, d=D, spread=0.6)[0]
    if (images := fashion_images(directory)) is not None:
        yield "Fashion-MNIST, projected", K, projected(images, D)
        yield "Fashion-MNIST, projected, float32", 256, projected(images, 64).astype(np.float32)
        yield "Fashion-MNIST, float32", K, images.astype(np.float32)
    yield "uniform", 1000, rng.random((10_000, 2))
    yield "sparse word counts", 4, word_counts(rng)
    yield "sparse hashed text", 4, hashed(rng)
    yield "sparse tf-idf", 20, documents(100_000, 20)[0]


def contenders(data, k):
    """Each maps a seed to centres. faiss gets float32, converted off the clock."""

    def with_faiss(seed):
        model = faiss.Kmeans(data.shape[1], k, seed=seed, min_points_per_centroid=1)
        model.train(single)
        return model.centroids

    ways = {
        "KMeans": lambda seed: KMeans(k, random_state=seed).fit(data).cluster_centers_,
        "estimator": lambda seed: UniformKMeans(k, random_state=seed).fit(data).cluster_centers_,
        "fit": lambda seed: fit(data, k, rng=seed).centers,
    }
    if not sparse.issparse(data):
        single = np.ascontiguousarray(data, dtype=np.float32)
        ways["faiss"] = with_faiss
    return ways


def compared(data, k, seeds):
    ways, seconds, costs = contenders(data, k), defaultdict(list), defaultdict(list)
    for seed in seeds:
        for name, way in ways.items():
            elapsed, centers = timed(way, seed)
            seconds[name].append(elapsed)
            costs[name].append(cost(data, centers))

    def ratio(ours, theirs):
        return f"{median(seconds[ours]) / median(seconds[theirs]):.2f}×" if theirs in ways else ""

    def excess(name):
        return f"{median(costs[name]) / median(costs['KMeans']) - 1:+z.2%}" if name in ways else ""

    time = milliseconds(median(seconds["fit"]))
    return time, ratio("fit", "faiss"), ratio("estimator", "KMeans"), excess("fit"), excess("faiss")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fashion-mnist", type=Path, metavar="DIR", help="its IDX files")
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + SEEDS)
    header = ["data", "n × d", "k", "`fit`", "÷ faiss", "`UniformKMeans` ÷ `KMeans`"]
    rows = (
        [title, "{:,} × {:,}".format(*data.shape), k, *compared(data, k, seeds)]
        for title, k, data in workloads(options.fashion_mnist)
    )
    print_table([*header, "cost, `fit`", "cost, faiss"], rows, "Each from its own start")


if __name__ == "__main__":
    main()
