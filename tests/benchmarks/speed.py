"""Steps, and runs from a shared start, beside scikit-learn and faiss: see docs/performance.md.

Contenders take turns within each round, so a busy machine slows them alike. Times are medians.
"""

import argparse
import tempfile
import time
import tracemalloc
from collections import defaultdict
from pathlib import Path
from statistics import median

import faiss
import numpy as np
from sklearn.cluster import KMeans, MiniBatchKMeans, kmeans_plusplus

from proofs_check.files import read_table
from reference import assign, cost, fit, lloyd_step, minibatch_step, parameters
from reference.estimator import UniformKMeans
from tests.benchmarks.tables import print_table
from tests.reference.sources import blobs

N, D, K = 2_000_000, 30, 10
ROUNDS = 5
MINIBATCH = "`MiniBatchKMeans`, no labels"  # so slow at this n that it gets few rounds or none
MEMMAP_ROWS = (10**5, 10**6, 10**7, 10**8)
# OpenMP and BLAS threads spin for a moment after their work, at the next contender's expense.
PAUSE = 0.2


def timed(work, *arguments):
    time.sleep(PAUSE)
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def milliseconds(seconds):
    return f"{1e3 * seconds:,.{int(seconds < 0.1)}f} ms"


def contenders(data):
    """Each maps a start and a seed to centres. faiss gets float32, converted off the clock."""
    single = np.ascontiguousarray(data, dtype=np.float32)

    def with_faiss(start, seed):
        model = faiss.Kmeans(data.shape[1], K, seed=seed)
        model.train(single, init_centroids=start.astype(np.float32))
        return model.centroids

    def estimator(kind, **settings):
        return lambda start, seed: (
            kind(K, init=start, random_state=seed, **settings).fit(data).cluster_centers_
        )

    return {
        "`KMeans`": estimator(KMeans),
        MINIBATCH: estimator(MiniBatchKMeans, compute_labels=False),
        "`faiss.Kmeans`": with_faiss,
        "`fit`": lambda start, seed: fit(data, K, init=start, rng=seed).centers,
        "`UniformKMeans`, with labels": estimator(UniformKMeans),
    }


def whole_runs(title, data, rounds=ROUNDS, without=None):
    ways, seconds, costs = contenders(data), defaultdict(list), defaultdict(list)
    ways.pop(without, None)
    for seed in range(rounds):
        sample = data[np.random.default_rng(seed).integers(len(data), size=20_000)]
        start = kmeans_plusplus(sample, K, random_state=seed)[0]
        for name, way in ways.items():
            if name == MINIBATCH and sum(seconds[name]) > 10:
                continue
            elapsed, centers = timed(way, start, seed)
            seconds[name].append(elapsed)
            costs[name].append(cost(data, centers))
    rows = []
    for name in ways:
        excess = [
            ours / base - 1 for ours, base in zip(costs[name], costs["`KMeans`"], strict=False)
        ]
        rows.append(
            [
                name if len(excess) == rounds else f"{name} ({len(excess)} of {rounds} rounds)",
                milliseconds(median(seconds[name])),
                f"{median(seconds[name]) / median(seconds['`fit`']):,.1f}×",
                f"{median(excess):+z.2%}",
                f"{max(excess):+z.2%}",
            ]
        )
    print_table(["", "time", "÷ `fit`", "cost over `KMeans`", "at worst"], rows, title)


def exact_step(data):
    """An iteration of `KMeans` is the difference between two runs, which leaves out its set-up."""

    def kmeans(iterations):
        model = KMeans(K, init=data[:K], max_iter=iterations, tol=0, copy_x=False).fit(data)
        assert model.n_iter_ == iterations

    def lloyd(iterations):
        centers = data[:K]
        for _ in range(iterations):
            centers = lloyd_step(data, centers).centers

    ours, theirs = [], []
    for _ in range(ROUNDS):
        theirs.append((timed(kmeans, 16)[0] - timed(kmeans, 1)[0]) / 15)
        ours.append(timed(lloyd, 15)[0] / 15)
    ours, theirs = median(ours), median(theirs)
    row = [milliseconds(ours), milliseconds(theirs), f"{ours / theirs:.2f}×"]
    print_table(["`lloyd_step`", "`KMeans` iteration", "ratio"], [row], "One exact step")


def memmap(path):
    """Bytes, so that the largest table takes 3 GB. Reading it through once makes it warm."""
    tile = np.clip(128 + 10 * blobs(MEMMAP_ROWS[0], [1] * K, d=D, spread=3)[0], 0, 255)
    with path.open("wb") as file:
        for _ in range(MEMMAP_ROWS[-1] // len(tile)):
            file.write(tile.astype(np.uint8))
    data = np.memmap(path, np.uint8, "r", shape=(MEMMAP_ROWS[-1], D))
    data.max()
    return data


def sampled_step(data):
    """In processor time: a step runs on one thread, and is about as short as a time slice."""
    rng, batches, seconds = np.random.default_rng(0), (1_000, 10_000), defaultdict(list)
    for batch in batches:
        for _ in range(20):
            for n in MEMMAP_ROWS:
                for _ in range(10):
                    start = time.thread_time()
                    minibatch_step(data[:n], data[:K], batch, rng=rng)
                    seconds[batch, n].append(time.thread_time() - start)
    rows = []
    for batch in batches:
        times = [median(seconds[batch, n]) for n in MEMMAP_ROWS]
        cells = [f"{1e3 * elapsed:.2f} ms" for elapsed in times]
        rows.append([f"{batch:,}", *cells, f"{max(times) / min(times):.2f}×"])
    print_table(["batch", *(f"n = {n:,}" for n in MEMMAP_ROWS), "spread"], rows, "One sampled step")


def memory(data):
    def peak(full_pass, n):
        tracemalloc.start()
        result = full_pass(data[:n], data[:K])
        extra = tracemalloc.get_traced_memory()[1] - getattr(result, "nbytes", 0)
        tracemalloc.stop()
        return f"{extra / 1e6:.1f} MB"

    sizes = (10**6, 2 * 10**7)
    rows = [
        [f"`{full_pass.__name__}`", *(peak(full_pass, n) for n in sizes)]
        for full_pass in (lloyd_step, cost, assign, parameters)
    ]
    print_table(["", *(f"n = {n:,}" for n in sizes)], rows, "Memory beyond the labels")


def fashion_images(directory):
    files = sorted(directory.glob("*-images-idx3-ubyte*")) if directory else []
    if not files:
        print("Fashion-MNIST: skipped, pass --fashion-mnist with a folder of its IDX files\n")
        return None
    return np.concatenate([read_table(file).data for file in files]) / 255


def projected(images, d):
    return images @ (np.random.default_rng(0).normal(size=(images.shape[1], d)) / np.sqrt(d))


def main():
    parts = ["runs", "exact", "memmap", "fashion"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--fashion-mnist", type=Path, metavar="DIR", help="its IDX files")
    options = parser.parse_args()
    if "runs" in options.only:
        whole_runs("Separated clusters", blobs(N, [1] * K, d=D, spread=3)[0])
        whole_runs("Overlapping clusters", blobs(N, [1] * K, d=D, spread=0.6)[0], 3, MINIBATCH)
    if "exact" in options.only:
        exact_step(blobs(N, [1] * K, d=D, spread=3)[0])
    if "memmap" in options.only:
        with tempfile.TemporaryDirectory() as directory:
            data = memmap(Path(directory) / "points")
            sampled_step(data)
            memory(data)
    if "fashion" in options.only and (images := fashion_images(options.fashion_mnist)) is not None:
        whole_runs(f"Fashion-MNIST, projected to d = {D}", projected(images, D))
        whole_runs(f"Fashion-MNIST, d = {images.shape[1]}", images, 3)


if __name__ == "__main__":
    main()
