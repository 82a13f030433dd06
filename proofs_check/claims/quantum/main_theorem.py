"""Theorem 3.5, on `quantum_step` itself."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

import quantum
import reference
from proofs_check.claims.quantum.schedules import heralded_calls, heralded_rounds
from proofs_check.claims.quantum.whole_step import error_of, step_checks
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.measured import Readings, blobs, measured_check, measured_search, same
from proofs_check.model import Claim, Context, Kind


def on_default_qubit(context: Context) -> Iterator[Readings]:
    """Every run must succeed. Their δ add up to this check's share of the false alarms."""
    rng, runs = context.rng(), context.profile.pick(1, 2, 10)
    for _ in range(runs):
        centers = np.array([[-1.0, 0.0], [1.0, -0.5]]) + rng.choice([0, 1e6])
        data = centers[np.arange(13) % 2] + rng.uniform(0.3, 0.9, (13, 2))
        step = quantum.quantum_step(data, centers, 0.3, context.false_alarm / runs, rng=rng)
        yield {"max‖ĉ_j − c_j‖ ≤ ε": (error_of(data, centers, step.centers), 0.3)}


def spends_what_it_must(draws: Draws) -> Iterator[Readings]:
    """Rounding takes at most ε/8, the garbage and float64 ε/16, and each cluster's mean δ/2k."""
    k, d = draws.integers(1, 3, 2).tolist()
    (data, centers), epsilon = blobs(draws, 3 * k, k, d), 10 ** draws.uniform(-3, -1)
    delta, phi = 10 ** draws.uniform(-6, -1), reference.parameters(data, centers).phi_per_cluster
    draws.report(k=k, d=d, epsilon=epsilon, delta=delta)
    run = partial(
        quantum.quantum_step, data, centers, epsilon, delta, phi=phi, k_c=k, rng=draws.seed()
    )
    step, blocked = run(backend="emulator"), run(backend="emulator", block=d)
    clipped = run(backend="marginals", estimator="clipped")
    codes, rounding = step.encoding, min(step.rounding_error, epsilon / 8)
    diameter, accuracy = codes.unit * codes.diameter, epsilon * 15 / 16 - rounding
    known = {"phi": phi, "k_c": k, "diameter": diameter, "rounding": rounding}
    formula = partial(quantum.step_resources, codes.shape, epsilon, delta, **known)

    most = 0
    for spread in np.hypot(np.sqrt(k * phi) + rounding, epsilon / 16):
        plan = heralded_rounds(spread, diameter / 2, accuracy / d**0.5, delta / (2 * k * d))
        most += d * heralded_calls(plan)
    rounds = quantum.Schedule.reaching((epsilon / (16 * diameter)) ** 2, 1 / k).rounds
    each = 2 * (k + 1) * rounds + 4  # the queries of Ũ_j and B_j; a herald has no B_j
    yield {
        "rounding ≤ ε/8": (step.rounding_error, epsilon / 8),
        "Δ ≤ (ε/16D)²": (max(0, (each - 4) * step.oracle_calls - step.qram_queries), 0),
        "step_resources is within 2% of the rounds and their restarts": (
            abs(formula().qram_queries * 0.867 / (each * most) - 1),
            0.02,
        ),
        "it counts vector rounds": same(formula(block=d).qram_queries, blocked.qram_queries),
        # The bound on acceptance is 0.918, and nearly every attempt is in fact accepted.
        "its count of clipped shots allows for their restarts": (
            abs(clipped.qram_queries / formula(estimator="clipped").qram_queries - 0.95),
            0.05,
        ),
    }


def query_bound(draws: Draws) -> Iterator[Readings]:
    """Sizes far past simulation, for the clipped vector estimator.

    With ℓ = log(8kd/δ) and L = log(32D/ε), a call is at most 7k√k_C·L queries, and a cluster takes
    at most 4,100·ℓ√(dk_Cφ_j)/ε + 5,300·L(ℓ + L)√d calls.
    """
    k, d = (int(size) for size in 2 ** draws.uniform(0, [4, 20]))
    imbalance, epsilon, delta, diameter = (
        10 ** draws.uniform([0, -6, -9, 2], [3, 1, -0.1, 6])
    ).tolist()
    k_c, phi = k * imbalance, draws.shares(k) * draws.integers(2)
    draws.report(k=k, d=d, epsilon=epsilon, delta=delta)
    shape = quantum.Shape(n=10**9, k=k, d=d, bits=32)
    used = quantum.vector_queries(shape, epsilon, delta, phi=phi, k_c=k_c, diameter=diameter)
    log, big = math.log(8 * k * d / delta), math.log(32 * diameter / epsilon)
    terms = log * math.sqrt(phi.sum()) / epsilon + big * (log + big) * math.sqrt(d * k / k_c)
    allowed = 40_000 * k**1.5 * k_c * math.sqrt(d) * big * terms
    yield {"queries ≤ 40,000 · bound · logs": (used, allowed)}


CLAIMS = (
    Claim(
        id="thm-3.5",
        title="The quantum step",
        statement="With probability 1 − δ, Algorithm 3 puts every centre within ε of Lloyd's, in "
        "this many QRAM queries.",
        formula=r"\tilde O\left(k^{3/2} k_C \sqrt d\left(\frac{\sqrt\phi}{\varepsilon}"
        r" + \sqrt{\frac{dk}{k_C}}\right)\right)",
        hypotheses=(
            "For the query count, bounds on each φ_j, on k_C and on the distances are known. "
            "Algorithm 3 does not list them as inputs, but its tolerances need them.",
            'The count is for `estimator="clipped"`. By default `quantum_step` runs the heralded '
            "estimator, whose count has d^(3/2) for √d.",
            "The proof is for the paper's Δ or the repaired one. `quantum_step` uses a larger Δ "
            "of its own, which sharp-amplified-step covers.",
        ),
        uses=(
            "thm-3.4",
            "sharp-amplified-step",
            "cor-3.8",
            "cor-3.9",
            "eq-3.15",
            "eq-3.21",
            "eq-3.30",
            "eq-3.41",
            "eq-3.43",
            "eq-3.44",
            "eq-3.23-corrected",
        ),
        code=("quantum.quantum_step", "quantum.step_resources", "quantum.vector_queries"),
        checks=(
            *step_checks("amplified", (4, 45, 200)),
            *step_checks("clipped", (1, 2, 40)),
            measured_check("default.qubit", Kind.CIRCUIT, on_default_qubit),
            measured_search("shots taken", spends_what_it_must, (4, 10, 100)),
            measured_search("queries", query_bound, (60, 1_000, 10_000), numbers=32),
        ),
        unproved="The proof is of the chain of inequalities, and takes Corollary 3.8 and Theorem "
        "3.4 as hypotheses. The query count is only tested. Our own step has other tolerances: "
        "see sharp-amplified-step.",
    ),
)
