"""Two figures that the paper does not have: batch sizes compared, and the quantum rate."""

from itertools import product

import numpy as np

import quantum
import reference
from proofs_check.experiments.batch_sizes import (
    EPSILON,
    SHARES,
    gaussian_clusters,
    smallest_batches,
)
from proofs_check.experiments.exhibit import (
    STYLES,
    Exhibit,
    Row,
    Setup,
    band,
    column,
    draw_bands,
    panels,
)

DELTAS = (0.3, 0.1, 0.03, 0.01)
CURVES = {"ours": "ours", "paper": "the paper's", "empirical": "smallest that works"}


def batch_sizes(setup: Setup) -> Exhibit:
    """The paper's batch size, ours, and the smallest that works in trials, against δ."""
    trials, rows = max(1_000, 50 * setup.trials), []
    for name, shares in setup.tracked(list(SHARES.items())):
        dataset = gaussian_clusters(shares, rng=setup.rng())
        p = reference.parameters(dataset.data, dataset.centers)
        found = smallest_batches(dataset, EPSILON, DELTAS, trials=trials, rng=setup.rng(3))
        for guarantee, (place, delta) in product(found, enumerate(DELTAS)):
            paper, ours = (
                reference.required_batch_size(p, EPSILON, delta, guarantee=guarantee, bound=bound)
                for bound in ("paper", "best")
            )
            sizes = {"paper": paper, "ours": ours, "empirical": found[guarantee][place]}
            rows.append({"clusters": name, "guarantee": guarantee, "delta": delta, **sizes})
    title = f"Batch size for ε = {EPSILON} on four Gaussian clusters ({trials:,} trials)"
    figure, axes = panels(4, title, sharey=True)
    figure.set_figwidth(12)
    cases = product(SHARES, ("weighted", "per_center"))
    for panel, (name, guarantee) in zip(axes, cases, strict=True):
        own = [row for row in rows if (row["clusters"], row["guarantee"]) == (name, guarantee)]
        for (key, label), (colour, dashes) in zip(CURVES.items(), STYLES, strict=True):
            panel.loglog(DELTAS, column(own, key), "o", color=colour, ls=dashes, label=label)
        kind = "weighted" if guarantee == "weighted" else "per centre"
        panel.set(title=f"{name}, {kind}", xlabel="failure chance δ")
        panel.set_xticks(DELTAS, map(str, DELTAS))
    axes[0].set_ylabel("batch size")
    axes[0].legend(frameon=False)
    return Exhibit(figure, rows)


def quantum_error(setup: Setup) -> Exhibit:
    """The emulated vector rounds against sampling, given equally many queries."""
    rng = setup.rng(4)
    values = rng.normal(size=(16, 2))
    values = (values - values.mean(axis=0)) / np.sqrt(values.var(axis=0).sum())
    rows: list[Row] = []
    for rounds in setup.tracked(range(1, 13)):
        runs = [
            quantum.emulate_mean(values, rounds, spread=1, rng=rng) for _ in range(setup.trials)
        ]
        calls = max(run.oracle_calls for run in runs)
        draws = rng.multinomial(calls, np.full(len(values), 1 / len(values)), setup.trials)
        means = {
            "quantum (emulated)": np.array([run.mean for run in runs]),
            "uniform sampling": draws @ values / calls,
        }
        rows += [
            {"method": method, "queries": calls, **band(np.linalg.norm(estimates, axis=1))}
            for method, estimates in means.items()
        ]
    figure, (panel,) = panels(
        1, f"Error of one cluster's mean, d = 2: median and 5–95% of {setup.trials} trials"
    )
    draw_bands(panel, rows, "queries")
    panel.set(xscale="log", yscale="log", ylabel="error, in units of the cluster's spread")
    panel.set_xlabel("samples, or oracle calls by the vector rounds (each is many QRAM queries)")
    panel.legend(frameon=False)
    return Exhibit(figure, rows)
