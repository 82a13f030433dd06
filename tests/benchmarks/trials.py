"""The trial engine beside two loops that run one trial at a time."""

import statistics
import time

import numpy as np

from proofs_check.evidence.trials import TrialEngine
from reference import minibatch_step, plain
from tests.benchmarks.tables import print_table

N, BATCH, TRIALS = 40_000, 1_000, 2_000


def main():
    rng = np.random.default_rng(0)
    centers = np.array([[0.0, 0], [20, 0], [0, 20], [20, 20]])
    data = centers[np.arange(N) % 4] + rng.normal(size=(N, 2))
    ways = {
        "trial engine, set-up included": lambda: TrialEngine(data, centers).run(BATCH, TRIALS, rng),
        "loop over `plain.minibatch_step`": lambda: [
            plain.minibatch_step(data, centers, BATCH, rng=rng) for _ in range(TRIALS)
        ],
        "loop over `minibatch_step`": lambda: [
            minibatch_step(data, centers, BATCH, rng=rng) for _ in range(TRIALS)
        ],
    }
    seconds = {name: [] for name in ways}
    for _ in range(7):
        for name, way in ways.items():
            start = time.perf_counter()
            way()
            seconds[name].append(time.perf_counter() - start)
    medians = {name: statistics.median(times) for name, times in seconds.items()}
    engine = next(iter(medians.values()))
    rows = [(name, f"{1e6 * t / TRIALS:.1f}", f"{t / engine:.1f}×") for name, t in medians.items()]
    print_table(["way", "µs a trial", "relative"], rows)


if __name__ == "__main__":
    main()
