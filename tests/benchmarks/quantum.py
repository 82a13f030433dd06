"""The tables of docs/quantum.md. Name some of the parts to run those alone."""

import math
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pennylane as qml
from sklearn import datasets

import quantum
import reference
from proofs_check.experiments import queries as sweep
from proofs_check.experiments.images import read_images
from quantum.circuits.direct import labelled_row
from quantum.inspection import count_by_kind
from tests.benchmarks.tables import print_table
from tests.quantum.instances import blobs, largest_error

TRIALS, RUNS = 100, 1_000
METHODS = ("amplified", "direct")
FASHION = Path("/usr/share/datasets/fashion-mnist")  # Debian's dataset-fashion-mnist


def vector_rounds(values, level, rng):
    estimate = quantum.emulate_mean(values, level + 2, spread=1, rng=rng)
    return estimate.oracle_calls, estimate.mean


def whole_step(method, values, level, rng):
    """The values are one of two clusters."""
    data, centers = np.vstack([values, values + 20]), np.ones_like(values[:2]) * [[1], [21]]
    step = quantum.quantum_step(
        data, centers, 0.01 / 2**level, 0.1, rng=rng, backend="emulator", method=method
    )
    return step.oracle_calls, step.centers[0]


def sampling(values, level, rng):
    calls = 2_000 * 2**level
    return calls, rng.multinomial(calls, np.full(len(values), 1 / len(values))) @ values / calls


def slope(estimate, d):
    rng, medians = np.random.default_rng(d), []
    for level in range(0, 11, 2):
        runs = []
        for _ in range(TRIALS):
            values = rng.normal(size=(8, d))
            values /= math.sqrt(values.var(axis=0).sum())
            calls, mean = estimate(values, level, rng)
            runs.append((calls, np.linalg.norm(mean - values.mean(axis=0))))
        medians.append(np.median(runs, axis=0))
    return np.polyfit(*np.log(medians).T, 1)[0]


def slopes():
    ways = [*(partial(whole_step, method) for method in METHODS), vector_rounds, sampling]
    rows = [(d, *(f"{slope(way, d):.2f}" for way in ways)) for d in (1, 2, 3)]
    print_table(("d", *METHODS, "vector rounds alone", "sampling"), rows)


def failures():
    """Half of the runs are shifted by 10⁶."""
    far = np.vstack([np.random.default_rng(0).normal(size=(127, 2)), [[60, 0]]]), np.ones((1, 2))
    problems, rows = {"3 blobs, n=50": blobs(50, 3, 2), "1 far point in 128": far}, []
    for name, (data, centers) in problems.items():
        for delta in (0.1, 0.01):
            cells = []
            for method in METHODS:
                errors = []
                for seed in range(RUNS):
                    problem = data + seed % 2 * 1e6, centers + seed % 2 * 1e6
                    step = quantum.quantum_step(
                        *problem, 0.25, delta, rng=seed, backend="emulator", method=method
                    )
                    errors.append(largest_error(step, *problem) / 0.25)
                cells.append(f"{sum(e > 1 for e in errors)} (worst {max(errors):.2f} ε)")
            rows.append((name, delta, *cells))
    print_table(("data", "δ", *METHODS), rows)


def time_table(cases):
    rows = []
    for name, (data, centers), epsilon, backend in cases:
        for method in METHODS:
            start = time.process_time()
            step = quantum.quantum_step(
                data, centers, epsilon, 0.01, rng=0, backend=backend, method=method
            )
            seconds, error = time.process_time() - start, largest_error(step, data, centers)
            size = f"{len(data):,}, {len(centers)}, {data.shape[1]}"
            costs = f"{error:.2g}", f"{step.qram_queries:.1e}", f"{seconds:.1f}"
            rows.append((name, size, epsilon, method, step.backend, *costs))
    print_table(("data", "n, k, d", "ε", "method", "backend", "error", "queries", "seconds"), rows)


def seeded(data, k):
    return data, reference.kmeans_plusplus(data, k, rng=0)


def times():
    """For the three data sets, ε is the command's default."""
    line = np.arange(4.0)[:, None]
    cases = [("a line", (line, line[[0, 3]]), 0.45, "gates")]
    for name, k in (("iris", 3), ("wine", 3), ("digits", 10)):
        problem = seeded(getattr(datasets, f"load_{name}")().data, k)
        epsilon = float(f"{math.sqrt(reference.cost(*problem)) / 10:.2g}")
        cases.append((name, problem, epsilon, "auto"))
    time_table(cases)


def fashion():
    """Pixels from 0 to 255, under a Gaussian projection that keeps distances."""
    projection = np.random.default_rng(0).normal(size=(784, 64)) / 8
    time_table([("Fashion-MNIST", seeded(255 * read_images(FASHION) @ projection, 10), 2, "auto")])


def gradient():
    """The value and the gradient of a whole step at n=16, k=2, d=2, with the boxes and without."""
    problem, seconds, slopes = blobs(16, 2, 2), [], []
    for device in ("default.qubit", qml.transforms.decompose(qml.device("default.qubit"))):
        step, start = partial(quantum.differentiable_step, device=device), time.process_time()
        slopes.append(qml.grad(lambda *x, step=step: step(*x).sum(), argnums=(0, 1))(*problem))
        seconds.append(time.process_time() - start)
    np.testing.assert_allclose(*map(np.vstack, slopes), atol=1e-9)
    row = *(f"{each:.2f}" for each in seconds), f"{seconds[1] / seconds[0]:.0f}"
    print_table(("boxes", "fully decomposed", "ratio"), [row])


def four_blobs():
    data, centers = blobs(4_000, 4, 2)
    p, diameter = reference.parameters(data, centers), math.hypot(*np.ptp(data, axis=0))
    return p, {"phi": p.phi_per_cluster, "k_c": p.k_c, "diameter": diameter}


def shape_for(epsilon, diameter, n=10**9):
    """With the fewest bits that round by at most ε/8."""
    bits = math.ceil(math.log2(4 * math.sqrt(2) * diameter / epsilon + 1))
    return quantum.Shape(n=n, k=4, d=2, bits=bits)


def queries(known, method, epsilon):
    shape = shape_for(epsilon, known["diameter"])
    return quantum.step_resources(shape, epsilon, 0.01, method=method, **known).qram_queries


def rates():
    """Real runs with exact bounds, around k = 4, d = 2 and ε = 0.01."""
    rng, columns, worst = np.random.default_rng(0), {}, 0
    sweeps = {"k": (4, 8, 16, 32), "d": (4, 16, 64, 256), "epsilon": (1e-2, 1e-3, 1e-4, 1e-5)}
    for x, sizes in sweeps.items():
        rows = [row for size in sizes for row in sweep.runs(**sweep.BASE | {x: size}, rng=rng)]
        worst = max(worst, *(row["error"] / row["epsilon"] for row in rows if row["error"]))
        for name in (*sweep.WAYS, sweep.SAMPLING):
            own = [row for row in rows if row["method"] == name]
            columns.setdefault(name, [f"{own[0]['queries']:.1e}"])
            columns[name].append(f"{sweep.slope(own, x):.2f}")
    header = "", "queries", "slope in k, 4 to 32", "in d, 4 to 256", "in ε, 10⁻² to 10⁻⁵"
    print_table(header, [(name, *cells) for name, cells in columns.items()])
    print(f"The largest error was {worst:.2f} ε.")


def wide():
    """One clipped estimate of the mean of 32 rows at d = 256, to a hundredth of their spread."""
    data = np.random.default_rng(0).normal(size=(32, 256)) / 16
    given = {"phi": data.var(axis=0).sum(), "k_c": 1, "estimator": "clipped", "rng": 0}
    start, centers = time.process_time(), np.zeros((1, 256))
    step = quantum.quantum_step(data, centers, 0.01, 0.01, backend="marginals", **given)
    seconds, error = time.process_time() - start, largest_error(step, data, centers)
    print_table(("error", "seconds"), [(f"{error / 0.01:.2f} ε", f"{seconds:.1f}")])


def growth():
    """Counts for equal clusters with φ = 2 and a diameter of 30, at ε = δ = 0.01."""
    rows = []
    for k, d in ((4, 2), (64, 64), (1024, 1024)):
        given = quantum.Shape(n=10**9, k=k, d=d, bits=32), 0.01, 0.01
        known = {"phi": 2 / k, "k_c": k, "diameter": 30}
        counts = [quantum.step_resources(*given, **known, **way) for way in sweep.WAYS.values()]
        rows.append((f"{k:,}", f"{d:,}", *(f"{c.qram_queries:.1e}" for c in counts)))
    print_table(("k", "d", *sweep.WAYS), rows)


def crossovers():
    rows, (p, known) = [], four_blobs()
    for method in (*METHODS, "joint"):
        for bound in ("paper", "best"):
            classical = partial(reference.required_batch_size, p, delta=0.01, bound=bound)
            epsilon = quantum.crossover(partial(queries, known, method), classical, start=1)
            rows.append((method, f'`"{bound}"`', f"{epsilon:.2g}", f"{classical(epsilon):.1e}"))
    print_table(("method", "classical batch", "fewer queries below ε", "and above n"), rows)


def logical(known, method, epsilon):
    shape = shape_for(epsilon, known["diameter"])
    return quantum.fault_tolerant_resources(shape, epsilon, 0.01, method=method, **known)


def label_toffolis(shape):
    """What the same arithmetic takes to label one row once: a classical step's gates for a row."""
    zeros, w = np.zeros((shape.k, shape.d), dtype=int), quantum.layout(shape)
    codes = quantum.Encoding(zeros, zeros, shape.bits)
    row = labelled_row(w.index, w.label[:1], w.work, encoding=codes, cluster=0)
    return count_by_kind(
        [row], lambda gate: len(gate.controls) if isinstance(gate, tuple) else None
    )[2]


def gates():
    rows, (p, known) = [], four_blobs()
    batch = partial(reference.required_batch_size, p, delta=0.01, bound="best")

    def classical(epsilon):
        return batch(epsilon) * label_toffolis(shape_for(epsilon, known["diameter"]))

    for method in METHODS:
        cost = logical(known, method, 0.01)
        epsilon = quantum.crossover(
            lambda e, method=method: logical(known, method, e).toffoli, classical, start=0.01
        )
        counts = (f"{count:.1e}" for count in (cost.toffoli, cost.t, cost.memory_toffoli))
        wins = f"{epsilon:.2g}", f"{batch(epsilon):.1e}"
        rows.append((method, *counts, f"{cost.qubits:,} + {cost.memory_qubits:,}", *wins))
    header = "method", "Toffoli", "T", "Toffoli of a QROM", "qubits + QROM's"
    print_table((*header, "fewer Toffoli below ε", "and above n"), rows)
    print(f"The classical step at ε = 0.01: {batch(0.01):.1e} rows, {classical(0.01):.1e} gates")


if __name__ == "__main__":
    parts = slopes, failures, times, fashion, gradient, rates, wide, growth, crossovers, gates
    for part in parts:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
