"""The error budget of our amplified step, held against the true law of each X_j."""

from collections.abc import Iterator

import numpy as np
from scipy.special import bdtrc

from proofs_check.evidence import oracle
from proofs_check.evidence.amplified_runs import amplified_run
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.measured import Readings, measured_search
from proofs_check.model import Claim, Role


def budget_suffices(draws: Draws) -> Iterator[Readings]:
    """The worst error of a run in which no median misses, and the chance that one does."""
    run = amplified_run(draws)
    codes = run.encoding
    draws.report(k=codes.shape.k, d=codes.shape.d, delta=run.delta)
    aims, left = codes.centers.astype(float), np.full(codes.centers.shape, np.inf)
    risk, too_few_steps, too_far = 0.0, [0.0], [0.0]
    for one in run.coordinates:
        values, chances = one.law.values[:, 0], one.law.weights
        mean = float(chances @ values)
        variance = chances @ (values - mean) ** 2
        aims[one.cluster, one.column] += mean
        error = float(codes.extents[one.column]) / 2  # The step starts from the middle code.
        error = max([error, *(abs(guess - mean) for guess, *_ in one.rounds[:1])])
        for _, radius, steps, shots in one.rounds:
            too_far.append(error / radius)
            too_few_steps.append(40 * np.sqrt(variance + radius**2) / radius / steps)
            error, risk = radius / 2, risk + bdtrc((shots - 1) // 2, shots, 1 / 28)
        left[one.cluster, one.column] = error
    lloyd = oracle.lloyd(oracle.rationals(run.data), oracle.rationals(run.centers))
    bias = np.linalg.norm(codes.decode(aims) - lloyd.astype(float), axis=1)
    worst = (bias + codes.unit * np.linalg.norm(left, axis=1)).max()
    yield {
        "each round starts within its radius": (max(too_far), 1),
        "each shot has 40s/R steps": (max(too_few_steps), 1),
        "rounding, garbage and estimator add up to 31ε/32": (worst / run.epsilon, 31 / 32),
        "the medians miss with chance δ/2": (risk / run.delta, 1 / 2),
    }


CLAIMS = (
    Claim(
        id="sharp-amplified-step",
        title="Our amplified step keeps to its error budget",
        statement="Let rounding move no point by more than r, and let D bound all distances. Our "
        "garbage has X_j = 0, so Δ = min{1/2, ε/16D}² moves a centre by at most ε/32. The heralded "
        "estimator takes each coordinate to (15ε/16 − r)/√d, at δ/2kd. Then every centre is within "
        "31ε/32 of Lloyd's with probability 1 − δ/2. Measuring φ_j and k_C, which gets the rest of "
        "δ, and float64, which gets the rest of ε, are no part of this claim.",
        formula=r"r + \Delta D + \left(\frac{15}{16}\varepsilon - r\right)"
        r" \le \frac{31}{32}\varepsilon",
        hypotheses=(
            "Bounds on each φ_j and on k_C are given, so no cluster is empty.",
            "Rounding changes no label, and r < 15ε/16.",
            "Amplification leaves at most Δ outside the cluster, and is uniform within it.",
        ),
        role=Role.OWN,
        uses=("sharp-heralded-estimator", "sharp-rounding", "cor-3.8"),
        code=("quantum.quantum_step", "quantum.budget.Budget", "quantum.amplified.algorithm_3"),
        checks=(measured_search("the budget", budget_suffices, (20, 100, 2_000)),),
    ),
)
