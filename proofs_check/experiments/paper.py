"""The paper's Figures 1 to 3 and Table 1."""

from itertools import product

import numpy as np
from matplotlib.colors import LogNorm

import reference
from proofs_check.experiments.exhibit import Exhibit, Row, Setup, band, column, draw_bands, panels
from proofs_check.experiments.samplers import (
    PHIS,
    SAMPLERS,
    drift,
    four_gaussians,
    lloyd_path,
    one_step_errors,
)
from proofs_check.model import Dataset
from reference import complexity
from reference.data.arrays import Floats

N = 40_000  # as in the paper's Figure 2
# The paper gives no batch sizes. Ours are evenly spaced on a log scale.
BATCH_SIZES = (32, 100, 316, 1_000, 3_162, 10_000)
STEPS, STEP_BATCH = 20, 5_000
LARGEST_ERROR = r"$\max_j \|c_j - \hat c_j\|$"


def figure_1(setup: Setup) -> Exhibit:
    """Each point's chance of being drawn, before and after a shift."""
    data = four_gaussians(2.0, 400, setup.rng()).data
    moved = data - [13, 13]
    views = {
        "uniform, wherever the origin is": (data, np.full(len(data), 1 / len(data))),
        "squared norm": (data, reference.row_norm_probabilities(data)),
        "squared norm, data shifted": (moved, reference.row_norm_probabilities(moved)),
    }
    figure, axes = panels(3, "Figure 1. The chance of drawing each point; + marks the origin")
    scale, rows = LogNorm(1e-5, 1e-2, clip=True), []
    for panel, (name, (points, chances)) in zip(axes, views.items(), strict=True):
        dots = panel.scatter(points[:, 0], points[:, 1], c=chances, norm=scale, s=12)
        panel.plot(0, 0, "+", color="#b42318", markersize=16, markeredgewidth=2)
        panel.set(title=name, aspect="equal")
        rows += [
            {"sampling": name, "x": x, "y": y, "probability": chance}
            for (x, y), chance in zip(points, chances, strict=True)
        ]
    figure.colorbar(dots, ax=axes, label="probability", shrink=0.8, extend="min")
    return Exhibit(figure, rows)


def figure_2(setup: Setup) -> Exhibit:
    """One step's error against the batch size."""
    datasets, rng = _synthetic(setup), setup.rng(1)
    rows: list[Row] = []
    for (phi, dataset), method, b in setup.tracked(
        list(product(datasets.items(), SAMPLERS, BATCH_SIZES))
    ):
        errors = one_step_errors(dataset, method, b, setup.trials, rng)
        where = {"phi": phi, "method": method, "batch_size": b}
        rows.append({**where, **band(errors), "sqrt_phi_over_b": np.sqrt(phi / b)})
    title = f"Figure 2. Error of one step: median and 5–95% of {setup.trials} trials, n = {N:,}"
    figure, axes = panels(len(datasets), title, sharey=True)
    for panel, phi in zip(axes, datasets, strict=True):
        draw_bands(panel, [row for row in rows if row["phi"] == phi], "batch_size")
        rate = np.sqrt(phi / np.array(BATCH_SIZES))
        panel.loglog(BATCH_SIZES, rate, ":", color="black", label=r"$\sqrt{\phi/b}$")
        panel.set(title=f"φ = {phi:.2g}", xlabel="batch size b")
    axes[0].set_ylabel(LARGEST_ERROR)
    axes[-1].legend(frameon=False, loc="lower left")
    return Exhibit(figure, rows)


def figure_3(setup: Setup) -> Exhibit:
    """How far many sampled steps drift from as many exact ones."""
    images, rng = setup.images(), setup.rng(2)
    path = lloyd_path(images.dataset, STEPS)
    runs: dict[str, list[Floats]] = {method: [] for method in SAMPLERS}
    for _, method in setup.tracked(list(product(range(setup.trials), SAMPLERS))):
        runs[method].append(drift(images.dataset, path, method, STEP_BATCH, rng))
    rows = [
        {"data": images.name, "method": method, "step": step, **band(errors)}
        for method in SAMPLERS
        for step, errors in enumerate(np.transpose(runs[method]), start=1)
    ]
    figure, (panel,) = panels(
        1,
        f"Figure 3. Many steps on {len(images.dataset.data):,} points ({images.name})\n"
        f"d = 30, k = 10, b = {STEP_BATCH:,}; median and 5–95% of {setup.trials} trials",
    )
    draw_bands(panel, rows, "step")
    panel.set(xlabel="step", ylabel=LARGEST_ERROR, ylim=0, xticks=[1, *range(5, STEPS + 1, 5)])
    panel.legend(frameon=False)
    return Exhibit(figure, rows)


def table_1(setup: Setup) -> Exhibit:
    """Table 1's expressions on the data of Figures 2 and 3."""
    images, epsilon = setup.images(), 0.1
    datasets = {f"Figure 2, φ = {phi:.2g}": data for phi, data in _synthetic(setup).items()}
    rows = []
    for name, dataset in {**datasets, images.name: images.dataset}.items():
        p = reference.parameters(dataset.data, dataset.centers)
        cells = complexity.table_1(p, epsilon)
        rows.append(
            {"data": name, "phi": p.phi, "eta_bar": p.eta_bar, "eta_hat": p.eta_hat}
            | {f"samples_{method}": cell.classical for method, cell in cells.items()}
            | {f"queries_{method}": cell.quantum for method, cell in cells.items()}
        )
    figure, (panel,) = panels(1, f"Table 1 at ε = {epsilon}, without constants or logarithms")
    figure.set_size_inches(10, 3.4)
    symbols = {"phi": r"$\phi$", "eta_bar": r"$\bar\eta$", "eta_hat": r"$\hat\eta$"}
    names = list(rows[0])[1:]
    table = panel.table(
        [[f"{x:,.0f}" if x >= 100 else f"{x:.3g}" for x in column(rows, name)] for name in names],
        rowLabels=[symbols.get(n, n.replace("_", ", ", 1).replace("_", " ")) for n in names],
        colLabels=[name.replace(", ", "\n") for name in column(rows, "data")],
        loc="center",
    )
    table.scale(1, 1.4)
    for place in range(len(rows)):
        table[0, place].set_height(1.7 * table[1, place].get_height())
    panel.set_axis_off()
    return Exhibit(figure, rows)


def _synthetic(setup: Setup) -> dict[float, Dataset]:
    """Figure 2's data sets, by their measured φ."""
    datasets = [four_gaussians(phi, N, setup.rng()) for phi in PHIS]
    return {reference.parameters(each.data, each.centers).phi: each for each in datasets}
