"""Our direct method, which stands beside Algorithm 3."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import quantum
import reference
from proofs_check.claims.quantum.estimation import NO_SAMPLING, hard_variable
from proofs_check.claims.quantum.heralded import BINS, accepted_amplitudes
from proofs_check.claims.quantum.schedules import heralded_calls, heralded_rounds
from proofs_check.claims.quantum.whole_step import step_checks
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.measured import (
    Readings,
    blobs,
    measured_check,
    measured_search,
    same,
    true_labels,
)
from proofs_check.model import Claim, Context, Kind, Role
from quantum import direct
from quantum.backends.emulated import EmulatedOracle
from quantum.estimators import heralded


def rounds_shrink(draws: Draws) -> Iterator[Readings]:
    """The last round of a plan for ε = 1, with the share at either end of its bracket."""
    high, spread = 10 ** draws.uniform([-4, -1], [0, 2])
    low = high * draws.uniform(0.6, 1)
    share, bracket = (low, high)[draws.integers(2)], heralded.Bracket(low, high)
    plan = math.sqrt(share) * spread, 1.5, 1.0, 0.01
    radius, steps, _ = last = heralded.plan_rounds(*plan, bracket)[-1]
    draws.report(share=share, steps=steps)
    values, weights = hard_variable(draws, 1, 10 ** draws.uniform(-6, 0))
    mean = radius * min(1, draws.uniform(0, 1.5))
    oracle = EmulatedOracle(mean + spread * values, share * weights, NO_SAMPLING, 1 - share)
    law = oracle.herald_law(0.0, high * radius, steps)
    missed = law[np.abs(math.pi * BINS * radius / 8 - mean) > 1].sum() / law.sum()
    yield {
        "the round is as stated": same(last, heralded_rounds(*plan, low, high)[0]),
        "P(error > (3/2 − p₋/p₊)R) ≤ 1/28": (missed, 1 / 28),
    }


def brackets_hold(context: Context) -> Iterator[Readings]:
    """Every run must succeed. Their δ add up to this check's share of the false alarms."""
    rng, sizes = context.rng(), (0, 1, 2, 37, 500, 1000) * context.profile.pick(1, 3, 100)
    for size in sizes:
        share, delta = size / 1000, context.false_alarm / len(sizes)
        indicator = EmulatedOracle(np.array([[0.0], [1.0]]), np.array([1 - share, share]), rng)
        low, high = direct.bracket_share(indicator, 1000, delta) or (0, 0)
        yield {
            "p₋ ≤ p ≤ p₊": (max(low - share, share - high), 0),
            "p₋/p₊ ≥ 15/16": (15 / 16 * high - low, 0),
        }


def spends_what_it_must(context: Context) -> Iterator[Readings]:
    """The calls depend on a random bracket, so they are held between a least and a most."""
    rng, runs = context.rng(), context.profile.pick(2, 4, 100)
    for k in (1, 2) * (runs // 2):
        (data, centers), epsilon = blobs(rng, 3 * k, k, 1), 10 ** rng.uniform(-5, -4)
        phi, delta = reference.parameters(data, centers).phi_per_cluster, context.false_alarm / runs
        step = quantum.quantum_step(
            data, centers, epsilon, delta, rng=rng, backend="emulator", method="direct", phi=phi
        )
        codes, high = step.encoding, min(1, 16 / (15 * k))
        diameter, accuracy = codes.unit * codes.diameter, epsilon * 15 / 16 - step.rounding_error
        least = sum(
            heralded_calls(heralded_rounds(s, diameter / 2, accuracy, delta / (2 * k), high, high))
            for s in np.sqrt(phi)
        )
        known: dict[str, Any] = {
            "phi": phi,
            "k_c": k,
            "diameter": diameter,
            "rounding": epsilon / 8,
        }
        most = quantum.step_resources(codes.shape, epsilon, delta, method="direct", **known)
        yield {
            "the calls are at least those that ε and δ need": (
                max(0, least - step.oracle_calls),
                0,
            ),
            "the queries are at most twice their bound": (step.qram_queries, 2 * most.qram_queries),
            "that bound is at least the calls needed": (least / 0.867, most.qram_queries),
        }


def on_default_qubit(context: Context) -> Iterator[Readings]:
    """Every gate of a narrow shot, and the queries of one in the paper's layout."""
    from quantum.backends.device import accepted

    rng = context.rng()
    line = quantum.Encoding(np.array([[0], [1], [3]]), np.array([[0], [3]]), bits=2)
    plane = quantum.Encoding(np.array([[0, 1], [1, 0], [1, 1]]), np.array([[0, 0], [1, 0]]), bits=1)
    shots = (line, 0, 0, 3), (line, 1, 0, 3), (plane, 1, 1, 2)
    for codes, cluster, column, steps in shots * context.profile.pick(1, 1, 10):
        guess, radius = rng.uniform(0, 3), rng.uniform(1, 3)
        narrow, wide = (
            quantum.direct_shot(
                w.index,
                w.label,
                w.work,
                w.grid[:3],
                encoding=codes,
                cluster=cluster,
                column=column,
                guess=guess,
                radius=radius,
                steps=steps,
                narrow=is_narrow,
            )
            for is_narrow in (True, False)
            for w in [quantum.layout(codes.shape, narrow=is_narrow)]
        )
        w = quantum.layout(codes.shape, narrow=True)
        offsets = (codes.points[:, column] - guess) * (true_labels(codes) == cluster)
        wanted = np.abs(accepted_amplitudes(offsets, np.full(3, 1 / 3), radius, steps)) ** 2
        yield {
            "the law is that of 1[ℓ = j](v − g)": (
                np.abs(accepted(narrow, w.grid[:3], w.index) - wanted).max(),
                0,
            ),
            "a shot makes 2k + 2N queries": same(quantum.count(wide).qram_queries, 4 + 2 * steps),
        }


CLAIMS = (
    Claim(
        id="sharp-direct-step",
        title="A quantum step with no amplification",
        statement="Heralded shots on 1[ℓ = j](v − g) over all rows, with radius p₊R and "
        "s² = φ_j + p₊R², move g by πbR/8 and shrink R by the factor 3/2 − p₋/p₊. So every centre "
        "ends within ε of Lloyd's with probability 1 − δ. A step of a shot costs 2 queries, and "
        "their number grows like d^(3/2) log d at most. This departs from Algorithm 3.",
        formula=r"|g - c_j| \le R \implies P\left(\left|g + \tfrac{\pi bR}8 - c_j\right|"
        r" > \left(\tfrac32 - \tfrac{p_-}{p_+}\right)R\right) \le \tfrac1{28}",
        hypotheses=(
            "The cluster's share of the points lies in [p₋, p₊], with p₋/p₊ > 1/2. The step "
            "measures such a bracket, or finds the cluster empty, by heralded shots on 1[ℓ = j].",
            "A bound on φ_j is given, or measured as in sharp-measured-spread.",
        ),
        role=Role.OWN,
        uses=("sharp-heralded-shot", "sharp-heralded-estimator", "sharp-measured-spread"),
        code=(
            "quantum.quantum_step",
            "quantum.direct_shot",
            "quantum.heralded_shot",
            "quantum.step_resources",
        ),
        checks=(
            measured_search("one round", rounds_shrink, (40, 400, 10_000)),
            measured_check("brackets", Kind.STATISTICAL, brackets_hold),
            measured_check("shots taken", Kind.STATISTICAL, spends_what_it_must),
            *step_checks("direct", (1, 4, 100)),
            measured_check("the circuit", Kind.CIRCUIT, on_default_qubit),
        ),
    ),
)
