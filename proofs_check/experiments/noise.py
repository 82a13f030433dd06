"""The differentiable step's error when every gate is noisy."""

from itertools import product

import numpy as np

import quantum
import reference
from proofs_check.experiments.exhibit import STYLES, Exhibit, Row, Setup, column, panels

DATA, CENTERS = np.array([[0.0], [1.0], [3.0], [8.0]]), np.array([[0.0], [9.0]])
STEPS = (1, 2, 4)


def error_against_noise(setup: Setup) -> Exhibit:
    """Nothing is sampled. A quick run, of fewer than ten trials, takes two levels of noise."""
    import pennylane as qml

    lloyd = reference.lloyd_step(DATA, CENTERS).centers
    levels = np.geomspace(1e-6, 1e-2, 5 if setup.trials >= 10 else 2).tolist()
    rows: list[Row] = []
    for steps, noise in setup.tracked(list(product(STEPS, levels))):
        # On a device, `insert` acts after the device has decomposed the boxes into gates.
        device = qml.noise.insert(
            qml.device("default.mixed", seed=0), qml.DepolarizingChannel, noise
        )
        noisy, clean = (
            np.abs(
                quantum.differentiable_step(DATA, CENTERS, steps=steps, device=each) - lloyd
            ).max()
            for each in (device, None)
        )
        rows.append({"steps": steps, "noise": noise, "error": noisy, "without_noise": clean})
    figure, (panel,) = panels(1, "The differentiable step under noise: n = 4, k = 2, d = 1")
    for steps, (colour, dashes) in zip(STEPS, STYLES, strict=True):
        own = [row for row in rows if row["steps"] == steps]
        panel.loglog(
            levels, column(own, "error"), "o", color=colour, ls=dashes, label=f"N = {steps}"
        )
        panel.axhline(own[0]["without_noise"], color=colour, ls=":", linewidth=1)
    panel.set_xlabel("depolarising probability, on each wire after each gate")
    panel.set_ylabel("largest error of a centre (dotted: without noise)")
    panel.legend(frameon=False, title="steps of the walk")
    return Exhibit(figure, rows)
