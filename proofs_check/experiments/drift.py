"""The true drift along a run, and the bound that `certify` finds from a sample."""

import numpy as np

import reference
from proofs_check.experiments.exhibit import STYLES, Exhibit, Row, Setup, column, panels
from reference.drift import drifts
from reference.fitting.sums import step_sums

# There are so many rows that a certificate reads only a small part of them.
ROWS, CLUSTERS, DIMENSION = 1_000_000, 5, 2
STEPS, BATCH, TOLERANCE, DELTA = 20, 50_000, 0.1, 0.01


def drift_along_a_run(setup: Setup) -> Exhibit:
    """Algorithm 2 on overlapping Gaussians, from centres that all start in one of them."""
    rng = setup.rng(5)
    angles = 2 * np.pi * np.arange(CLUSTERS) / CLUSTERS
    sites = 3 * np.column_stack([np.cos(angles), np.sin(angles)])
    data = sites[np.arange(ROWS) % CLUSTERS] + rng.normal(size=(ROWS, DIMENSION))
    centers = sites[0] + sites / 6
    rows: list[Row] = []
    for step in setup.tracked(range(STEPS + 1)):
        result = reference.certify(data, centers, TOLERANCE, DELTA, rng=rng)
        true = drifts(*step_sums(data, centers=centers).sums).max()
        found = {"bound": result.bounds.max(), "rows_read": result.rows_read}
        rows.append({"step": step, "true_drift": true, **found, "exact": result.exact})
        centers = reference.minibatch_step(data, centers, BATCH, rng=rng).centers
    return _drawn(rows)


def _drawn(rows: list[Row]) -> Exhibit:
    title = f"Certifying each step of a run: n = {ROWS:,}, k = {CLUSTERS}, δ = {DELTA}"
    figure, (drift, cost) = panels(2, title)
    steps, curves = column(rows, "step"), {"true_drift": "true", "bound": "its bound"}
    for (key, label), (colour, dashes) in zip(curves.items(), STYLES, strict=False):
        drift.semilogy(steps, column(rows, key), ".", color=colour, ls=dashes, label=label)
    drift.axhline(TOLERANCE, color="grey", ls=":", label="tolerance")
    drift.set(xlabel="step", ylabel="largest drift", xticks=steps[::5])
    cost.semilogy(steps, column(rows, "rows_read"), ".-", color=STYLES[1][0], label="certify")
    cost.axhline(ROWS, color="grey", ls=":", label="a full pass")
    cost.set(xlabel="step", ylabel="rows read", xticks=steps[::5])
    for panel in (drift, cost):
        panel.legend(frameon=False)
    return Exhibit(figure, rows)
