"""Theorem 3.5, on `quantum_step` itself."""

import math
from collections.abc import Iterator

import numpy as np

import quantum
import reference
from proofs_check.claims.quantum.schedules import vector_round_calls, vector_round_steps
from proofs_check.evidence import oracle
from proofs_check.evidence.instances import Family, clustering
from proofs_check.evidence.measured import Readings, blobs, measured_check, same
from proofs_check.evidence.monte_carlo import Tally, chance_at_most
from proofs_check.model import Check, Claim, Context, Kind, Outcome
from reference.data.arrays import Floats


def _largest_error(data: Floats, centers: Floats, found: Floats) -> float:
    exact = oracle.lloyd(oracle.rationals(data), oracle.rationals(centers))
    return math.sqrt(((oracle.rationals(found) - exact) ** 2).sum(axis=1).max())


def failure_rate(context: Context) -> Outcome:
    """Every family of instances in turn: ties, no spread, heavy tails, empty clusters, offsets."""
    rng = context.rng()
    delta, trials = context.profile.pick((0.5, 56), (0.1, 315), (0.05, 1_400))
    failures = 0
    for family in list(Family) * (trials // len(Family)):
        knobs = rng.integers([1, 1, 0, 0, 0, 0, 0], [4, 3, 9, 9, 9, 1, 2**32]).tolist()
        instance = clustering(family, *knobs)
        data, centers, epsilon = instance["data"], instance["centers"], instance["epsilon"]
        step = quantum.quantum_step(data, centers, epsilon, delta, rng=rng, backend="emulator")
        failures += _largest_error(data, centers, step.centers) > epsilon
    return chance_at_most([Tally("error above ε", failures, trials, delta)], context.false_alarm)


def on_default_qubit(context: Context) -> Iterator[Readings]:
    """δ is this check's share of the run's false alarms."""
    rng, runs = context.rng(), context.profile.pick(1, 2, 10)
    for _ in range(runs):
        centers = np.array([[-2.0, 1.0], [3.0, -1.0]]) + rng.choice([0, 1e6])
        data = centers[np.arange(13) % 2] + rng.normal(size=(13, 2))
        step = quantum.quantum_step(data, centers, 0.3, context.false_alarm / runs, rng=rng)
        yield {"max‖ĉ_j − c_j‖ ≤ ε": (_largest_error(data, centers, step.centers), 0.3)}


def spends_what_it_must(context: Context) -> Iterator[Readings]:
    """Rounding takes at most ε/8, the garbage and float64 ε/16, and each cluster's mean δ/2k."""
    rng = context.rng()
    for _ in range(context.profile.pick(4, 10, 100)):
        k, d = rng.integers(1, 3, 2).tolist()
        (data, centers), epsilon = blobs(rng, 3 * k, k, d), 10 ** rng.uniform(-3, -1)
        delta, phi = 10 ** rng.uniform(-6, -1), reference.parameters(data, centers).phi_per_cluster
        step = quantum.quantum_step(
            data, centers, epsilon, delta, rng=rng, backend="emulator", phi=phi, k_c=k
        )
        codes, rounding = step.encoding, step.rounding_error
        calls = 0
        for phi_j in phi:
            spread = math.hypot(math.sqrt(k * phi_j) + rounding, epsilon / 16)
            last = vector_round_steps(d, spread, epsilon * 15 / 16 - rounding)
            calls += vector_round_calls(d, last, delta / (2 * k))
        sizes = {"diameter": codes.unit * codes.diameter, "rounding": min(rounding, epsilon / 8)}
        formula = quantum.step_resources(codes.shape, epsilon, delta, phi=phi, k_c=k, **sizes)
        infidelity = (epsilon / (16 * sizes["diameter"])) ** 2
        rounds = quantum.Schedule.reaching(infidelity, 1 / k).rounds
        yield {
            "rounding ≤ ε/8": (rounding, epsilon / 8),
            "the calls are those that ε and δ need": same(step.oracle_calls, calls),
            "Δ ≤ (ε/16D)²": (rounds * 2 * (k + 1) * calls, step.qram_queries),
            "step_resources counts the queries": same(formula.qram_queries, step.qram_queries),
        }


def query_bound(context: Context) -> Iterator[Readings]:
    """Sizes far past simulation, by the formulas that the tests hold to the tapes.

    6,000 covers a product of three worst cases: 41 calls a step and logarithm, 13 queries a call
    and k√k_C log(2/√Δ), and 11 steps a unit of √d(√(k_Cφ_j)/ε + 1).
    """
    rng = context.rng()
    for _ in range(context.profile.pick(60, 1_000, 10_000)):
        k, d = (int(size) for size in 2 ** rng.uniform(0, [4, 3]))
        imbalance, epsilon, delta, diameter = 10 ** rng.uniform([0, -6, -9, 2], [3, 1, -0.1, 6])
        k_c, phi = k * imbalance, rng.dirichlet(np.ones(k)) * rng.integers(2)
        shape = quantum.Shape(n=10**9, k=k, d=d, bits=32)
        used = quantum.step_resources(shape, epsilon, delta, phi=phi, k_c=k_c, diameter=diameter)
        printed = k**1.5 * k_c * math.sqrt(d) * (phi.sum() ** 0.5 / epsilon + (d * k / k_c) ** 0.5)
        logs = math.log(8 * k * d / delta) * math.log(32 * diameter / epsilon)
        yield {"queries ≤ 6,000 · bound · logs": (used.qram_queries, 6_000 * printed * logs)}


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
            "Our step is tested up to d = 7: see sharp-single-shot.",
        ),
        uses=(
            "thm-3.4",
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
        code=("quantum.quantum_step", "quantum.step_resources"),
        checks=(
            Check("failure rate, emulated", Kind.STATISTICAL, failure_rate),
            measured_check("default.qubit", Kind.CIRCUIT, on_default_qubit),
            measured_check("shots taken", Kind.PROPERTY, spends_what_it_must),
            measured_check("queries", Kind.PROPERTY, query_bound),
        ),
        unproved="The proof is of the chain of inequalities, and takes Corollary 3.8 and Theorem "
        "3.4 as hypotheses. The query count, and our estimator, are only tested.",
    ),
)
