"""The queries that real runs of each quantum method make, against k, d and ε."""

import math
from typing import Any

import numpy as np

import quantum
import reference
from proofs_check.experiments.exhibit import Exhibit, Row, Setup, column, panels
from reference.data.arrays import Floats

WAYS: dict[str, dict[str, Any]] = {
    "amplified, heralded": {},
    "amplified, clipped": {"estimator": "clipped"},
    "direct": {"method": "direct"},
    "joint": {"method": "joint"},
}
SAMPLING = "classical batch"
STYLES = ("#0b57a4", "o"), ("#56b4e9", "s"), ("#009e73", "^"), ("#d55e00", "D"), ("black", "x")
BASE, DELTA, ROWS_PER_CLUSTER = {"k": 4, "d": 2, "epsilon": 0.01}, 0.01, 4
# For each panel: its sizes, and the exponent in Theorem 3.5 when the clusters are equal.
SWEEPS = {
    "k": ((4, 8, 16, 32), 5 / 2),
    "d": ((2, 4, 8, 16), 1 / 2),
    "epsilon": ((1e-2, 1e-3, 1e-4, 1e-5), -1),
}


def equal_clusters(k: int, d: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Gaussian clusters with φ_j = 1/k. Their old centres lie 10 apart on a square lattice."""
    offsets = rng.normal(size=(k, ROWS_PER_CLUSTER, d))
    offsets /= np.sqrt(offsets.var(axis=1).sum(axis=1))[:, None, None]
    centers = np.zeros((k, d))
    centers[:, :2] = 10 * np.transpose(np.divmod(np.arange(k), math.isqrt(k)))
    return (centers[:, None] + offsets).reshape(-1, d), centers


def runs(k: int, d: int, epsilon: float, rng: np.random.Generator) -> list[Row]:
    """One run of each way with exact bounds given, and the batch that sampling needs."""
    data, centers = equal_clusters(k, d, rng)
    p, lloyd = reference.parameters(data, centers), reference.lloyd_step(data, centers).centers
    given: dict[str, Any] = {"phi": p.phi_per_cluster, "k_c": p.k_c, "backend": "marginals"}
    rows: list[Row] = []
    for name, way in WAYS.items():
        step = quantum.quantum_step(data, centers, epsilon, DELTA, rng=rng, **given, **way)
        error = np.linalg.norm(step.centers - lloyd, axis=1).max()
        rows.append({"method": name, "queries": step.qram_queries, "error": error})
    batch = reference.required_batch_size(p, epsilon, DELTA, bound="best")
    rows.append({"method": SAMPLING, "queries": batch, "error": ""})
    return [{"k": k, "d": d, "epsilon": epsilon, **row} for row in rows]


def slope(rows: list[Row], x: str) -> float:
    return float(np.polyfit(np.log(column(rows, x)), np.log(column(rows, "queries")), 1)[0])


def query_rates(setup: Setup) -> Exhibit:
    cases, rng = [(x, size) for x in SWEEPS for size in SWEEPS[x][0]], setup.rng(5)
    rows = [
        {"varied": x, **row}
        for x, size in setup.tracked(cases)
        for row in runs(**BASE | {x: size}, rng=rng)  # type: ignore[arg-type]
    ]
    title = "QRAM queries of one step, around k = 4, d = 2 and ε = 0.01, with each line's slope"
    figure, axes = panels(3, title, sharey=True)
    figure.set_size_inches(12, 5.6)
    for panel, (x, (sizes, exponent)) in zip(axes, SWEEPS.items(), strict=True):
        for name, (colour, marker) in zip([*WAYS, SAMPLING], STYLES, strict=True):
            own = [row for row in rows if (row["varied"], row["method"]) == (x, name)]
            label = f"{name}: {slope(own, x):.2f}"
            panel.loglog(sizes, column(own, "queries"), color=colour, marker=marker, label=label)
        top = 3 * max(row["queries"] for row in rows if (row["varied"], row[x]) == (x, sizes[0]))
        guide = top * (np.array(sizes) / sizes[0]) ** exponent
        panel.loglog(sizes, guide, ":", color="grey", label=f"Theorem 3.5's exponent: {exponent:g}")
        panel.set_xlabel("ε" if x == "epsilon" else x)
        panel.set_xticks(sizes, [f"{size:g}" for size in sizes])
        panel.minorticks_off()
        panel.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.15))
    axes[0].set_ylabel("queries, or rows sampled")
    return Exhibit(figure, rows)
