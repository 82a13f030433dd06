"""Theorem 3.5, on `quantum_step` itself."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import quantum
import reference
from proofs_check.claims.quantum.replay import replayed
from proofs_check.claims.quantum.schedules import heralded_calls, heralded_rounds
from proofs_check.evidence import oracle
from proofs_check.evidence.draws import Counts, Draws, Source, one_of
from proofs_check.evidence.hostile import Hostile, hostile
from proofs_check.evidence.instances import Design, Family, random_clustering
from proofs_check.evidence.measured import Readings, blobs, measured_check, measured_search, same
from proofs_check.model import Check, Claim, Context, Kind
from reference.data.arrays import Floats


def largest_error(data: Floats, centers: Floats, found: Floats) -> float:
    exact = oracle.lloyd(oracle.rationals(data), oracle.rationals(centers))
    return math.sqrt(((oracle.rationals(found) - exact) ** 2).sum(axis=1).max())


def on_every_family(method: str, counts: Counts, context: Context) -> Iterator[Readings]:
    """Ties, no spread, heavy tails, empty clusters or a far offset, and nothing is known.

    δ is this check's share of the run's false alarms.
    """
    rng, families = context.rng(), list(Family) * context.profile.pick(*counts)
    for family in families:
        k, d, extra, spread, start_error = rng.integers([1, 1, 0, 0, 0], [4, 3, 9, 9, 9]).tolist()
        n = k + (3 * extra + 4 if family is Family.UNBALANCED else extra)
        instance = random_clustering(Design(family, n, k, d, spread, start_error, 0), rng)
        data, centers, epsilon = instance["data"], instance["centers"], instance["epsilon"]
        centers = np.vstack([centers, centers[: rng.integers(2)]])  # A copy loses every tie.
        delta = context.false_alarm / len(families)
        step = quantum.quantum_step(
            data, centers, epsilon, delta, rng=rng, backend="emulator", method=method
        )
        empty = reference.lloyd_step(data, centers).counts == 0
        yield {
            "max‖ĉ_j − c_j‖ ≤ ε": (largest_error(data, centers, step.centers), epsilon),
            "the empty clusters are found": same(step.empty, empty),
        }


def hostile_step(source: Source, method: str) -> tuple[Hostile, float, dict[str, Any]]:
    """Data, ε, and the step's options. A bound that is given may be exact or loose."""
    case = hostile(source, one_of(source, (12, 200, 200)))
    exact = oracle.Parameters(oracle.rationals(case.data), oracle.rationals(case.centers))
    phi = np.array(exact.phi_per_cluster, float) * (1 + 1e-9)
    fewest = int(min(exact.sizes))
    k_c = len(case.data) / fewest * one_of(source, (1, 3)) if fewest else None
    epsilon = case.scale * one_of(source, (1e-7, 0.01, 0.01, 0.1, 1, 1e4)) * source.uniform(1, 10)
    options = {
        "phi": one_of(source, (None, None, phi, phi, phi.sum())),
        "k_c": one_of(source, (None, None, k_c)),
        "block": one_of(source, (None, None, None, 1, 2)) if method == "amplified" else None,
        "method": method,
    }
    return case, epsilon, options


def on_hostile_data(method: str, context: Context) -> Iterator[Readings]:
    """δ is this check's share of the run's false alarms."""
    rng, runs = context.rng(), context.profile.pick(20, 30, 300)
    for _ in range(runs):
        (case, epsilon, options), delta = hostile_step(rng, method), context.false_alarm / runs
        step = quantum.quantum_step(
            case.data, case.centers, epsilon, delta, rng=rng, backend="emulator", **options
        )
        error = largest_error(case.data, case.centers, step.centers)
        yield {"max‖ĉ_j − c_j‖/ε ≤ 1": (error / epsilon, 1)}


def measures_what_it_must(method: str, draws: Draws) -> Iterator[Readings]:
    (case, epsilon, options), delta = hostile_step(draws, method), 10 ** -draws.uniform(0.1, 6)
    draws.report(n=len(case.data), k=len(case.centers), scale=case.scale, delta=delta)
    yield replayed(case.data, case.centers, epsilon, delta, rng=draws.seed(), **options)


def at_the_thresholds(method: str, context: Context) -> Iterator[Readings]:
    """Cases that lie between two branches of the step, where drawn ones seldom fall."""
    run = partial(
        replayed, np.arange(8.0)[:, None], np.zeros((1, 1)), method=method, rng=context.seed
    )
    yield run(3.7, 0.15)  # The middle of the range is not quite within the error allowed.
    if method == "amplified":
        yield run(56, 0.15, block=1)  # With this much garbage, a point may go unseen.


def step_checks(method: str, families: Counts) -> tuple[Check, ...]:
    on_families = partial(on_every_family, method, families)
    measurements = partial(measures_what_it_must, method)
    return (
        measured_check("every family, emulated", Kind.STATISTICAL, on_families),
        measured_check("hostile data", Kind.STATISTICAL, partial(on_hostile_data, method)),
        measured_search("each measurement, on hostile data", measurements, (40, 60, 400), 32),
        measured_check("at the thresholds", Kind.PROPERTY, partial(at_the_thresholds, method)),
    )


def on_default_qubit(context: Context) -> Iterator[Readings]:
    """Every run must succeed. Their δ add up to this check's share of the false alarms."""
    rng, runs = context.rng(), context.profile.pick(1, 2, 10)
    for _ in range(runs):
        centers = np.array([[-1.0, 0.0], [1.0, -0.5]]) + rng.choice([0, 1e6])
        data = centers[np.arange(13) % 2] + rng.uniform(0.3, 0.9, (13, 2))
        step = quantum.quantum_step(data, centers, 0.3, context.false_alarm / runs, rng=rng)
        yield {"max‖ĉ_j − c_j‖ ≤ ε": (largest_error(data, centers, step.centers), 0.3)}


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
            "The count is checked for the clipped vector estimator. `quantum_step` runs the "
            "heralded one, whose count has d^(3/2) for √d.",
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
            measured_check("default.qubit", Kind.CIRCUIT, on_default_qubit),
            measured_search("shots taken", spends_what_it_must, (4, 10, 100)),
            measured_search("queries", query_bound, (60, 1_000, 10_000), numbers=32),
        ),
        unproved="The proof is of the chain of inequalities, and takes Corollary 3.8 and Theorem "
        "3.4 as hypotheses. The query count is only tested. Our own step has other tolerances: "
        "see sharp-amplified-step.",
    ),
)
