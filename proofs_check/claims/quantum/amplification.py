"""Imported Theorem 3.3 and Corollary 3.8, and the phase that their proofs overlook."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from hypothesis import strategies as st

import quantum
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.measured import (
    Readings,
    measured_check,
    random_codes,
    true_labels,
)
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most, equal
from proofs_check.evidence.terms import NO_EMPTY_CLUSTER, with_clusters
from proofs_check.model import Claim, Context, Kind, Role, Verdict

SMALL = Fraction(1, 20)
UP_TO_PHASE = "The state is reached up to a global phase: see eq-3.3."


def rounds_allowed(infidelity: float, fraction: float) -> float:
    return math.log(2 / math.sqrt(infidelity)) / math.sqrt(fraction) + 2


def on_any_state(context: Context) -> Iterator[Readings]:
    """Each circuit amplifies 100 amplitudes at once, from the least allowed up to 1."""
    import pennylane as qml

    from quantum.backends.device import final_state
    from quantum.circuits.amplification import amplify

    rng = context.rng()
    for _ in range(context.profile.pick(2, 10, 100)):
        infidelity, least = 10 ** rng.uniform([-6, -1.7], [-0.1, -0.1])
        schedule = quantum.Schedule.reaching(infidelity, least)
        angles = 2 * np.arcsin(np.sqrt(np.geomspace(least, 1, 100)))
        start = [qml.RY(angles, 1), qml.CRot(*rng.uniform(0, 7, 3), [1, 0]), qml.RX(1.0, 0)]
        wanted = final_state(start).reshape(-1, 2, 2)[:, :, 1]
        wanted /= np.linalg.norm(wanted, axis=1, keepdims=True)
        circuit = list(amplify(start, [0], [1], [2], [1], schedule))
        found = final_state([*circuit, qml.Identity(2)]).reshape(-1, 2, 2, 2)[:, :, 1, 0]
        calls = sum(isinstance(gate, qml.RY) for gate in circuit)
        for overlap in (wanted.conj() * found).sum(axis=1):
            yield {
                "Δ' ≤ Δ": (1 - abs(overlap) ** 2, infidelity),
                "calls ≤ log(2/√Δ)/α + 2": (calls, rounds_allowed(infidelity, least)),
            }


def on_clusters(context: Context) -> Iterator[Readings]:
    """Simulate every gate of Algorithm 5. A work wire that is left set counts as garbage."""
    from quantum.backends.device import final_state

    rng = context.rng()
    for n in (3, 5, 6, 7, 4, 8)[: context.profile.pick(2, 6, 6)] * context.profile.pick(1, 1, 8):
        codes = random_codes(rng, n, 2, 1, 2)
        # The ends of the range make both clusters non-empty.
        codes.points[:2, 0] = codes.centers[:, 0] = 0, 3
        labels, j = true_labels(codes), int(rng.integers(2))
        members, least = np.flatnonzero(labels == j), np.bincount(labels).min() / n
        schedule = quantum.Schedule.reaching(10 ** rng.uniform(-3, -1), least)
        w = quantum.layout(codes.shape, narrow=True)
        circuit = quantum.cluster_superposition(
            w.index,
            w.label,
            w.work,
            encoding=codes,
            cluster=j,
            schedule=schedule,
            assignment=quantum.narrow_assignment,
        )
        state = final_state([circuit]).reshape(2 ** len(w.index), 2, -1)
        garbage = 1 - abs(state[members, j, 0].sum()) ** 2 / len(members)
        calls = sum(gate.name == "U" for gate in circuit.decomposition())
        yield {
            "Δ' ≤ Δ": (garbage, schedule.infidelity),
            "Δ' is the closed form": (abs(garbage - schedule.garbage(len(members) / n)), 0),
            "calls ≤ √k_C log(2/√Δ) + 2": (calls, rounds_allowed(schedule.infidelity, least)),
        }


@with_clusters
def rounds_cover_every_cluster(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    """L rounds reach 1 − Δ on every share of at least tanh²(arccosh(Δ^−½)/L)."""
    infidelity = case.delta ** (1 + case.seed % 8)
    rounds = quantum.Schedule.reaching(float(infidelity), 1 / float(p.k_c)).rounds
    if p.k_c == 1:
        return [equal("one cluster needs one round", rounds, 1)]
    growth = on.exp(2 * on.log((1 + on.sqrt(1 - infidelity)) / on.sqrt(infidelity)) / rounds)
    allowed = on.sqrt(p.k_c) * on.log(2 / on.sqrt(infidelity)) + 2
    return [
        at_most("the least share covered ≤ 1/k_C", ((growth - 1) / (growth + 1)) ** 2, 1 / p.k_c),
        at_most("rounds ≤ √k_C log(2/√Δ) + 2", rounds, allowed),
    ]


def unit_vector(imaginary: Fraction, garbage: Fraction) -> Instance:
    """(real + i·imaginary)|target⟩ + garbage|G⟩ in rationals, by stereographic projection."""
    size = 1 + imaginary**2 + garbage**2
    return {"real": 2 / size - 1, "imaginary": 2 * imaginary / size, "garbage": 2 * garbage / size}


THOUSANDTHS = st.integers(-350, 350).map(lambda count: Fraction(count, 1_000))
NEARBY_STATES = st.builds(unit_vector, THOUSANDTHS, THOUSANDTHS)


def _distance(case: Case) -> Any:
    """‖target − Q̃|0⟩‖², which (3.3) bounds by Δ."""
    return (1 - case.real) ** 2 + case.imaginary**2 + case.garbage**2


def overlap_is_real(_: Arithmetic, case: Case) -> list[Comparison]:
    return [equal("Im⟨ψ_j, j|Q̃|ψ₀⟩ = 0", case.imaginary, 0)] if _distance(case) < 1 else []


def garbage_is_small(_: Arithmetic, case: Case) -> list[Comparison]:
    garbage = 1 - case.real**2 - case.imaginary**2
    return [at_most("Δ' ≤ ‖target − Q̃|0⟩‖²", garbage, _distance(case))]


CLAIMS = (
    Claim(
        id="thm-3.3",
        title="Fixed-point amplitude amplification",
        statement="At most log(2/√Δ)/α + 2 calls to Q and its inverse raise any amplitude of at "
        "least α to √(1 − Δ). Checked on Yoder, Low and Chuang's construction.",
        formula=r"|0,0\rangle \mapsto \sqrt{1-\Delta'}\,|\psi_j\rangle|j\rangle"
        r" + \sqrt{\Delta'}\,|G\rangle, \quad \Delta' \le \Delta",
        hypotheses=("0 < α ≤ |α_j|.", UP_TO_PHASE),
        role=Role.IMPORTED,
        uses=("eq-3.3-corrected",),
        code=("quantum.Schedule", "quantum.circuits.amplification.amplify"),
        checks=(measured_check("any state", Kind.CIRCUIT, on_any_state),),
    ),
    Claim(
        id="eq-3.3",
        title="A nearby state has a real overlap",
        statement="A state within √Δ of the target is √(1 − Δ') times the target, plus garbage.",
        formula=r"\tilde Q|\psi_0\rangle = \sqrt{1-\Delta'}\,|\psi_j\rangle|j\rangle"
        r" + \sqrt{\Delta'}\,|G\rangle",
        role=Role.PROOF_STEP,
        step_of="thm-3.3",
        checks=(
            exact_check("a small phase", overlap_is_real, lambda _: [unit_vector(SMALL, SMALL)]),
        ),
        expected=Verdict.REFUTED,
        erratum="The decomposition after (3.3) needs a real overlap, and closeness does not give "
        "one. The theorem holds up to a global phase, which nothing later can observe.",
        correction="eq-3.3-corrected",
    ),
    Claim(
        id="eq-3.3-corrected",
        title="A nearby state has a large overlap",
        statement="A state within √Δ of the target has that form, times a global phase.",
        formula=r"\Delta' = 1 - |z|^2 \le 2 - 2\,\mathrm{Re}\,z \le \Delta",
        role=Role.CORRECTION,
        step_of="thm-3.3",
        checks=(property_check("rational states", garbage_is_small, NEARBY_STATES, exactly=True),),
    ),
    Claim(
        id="cor-3.8",
        title="The superposition over one cluster",
        statement="Algorithm 5 prepares it with fidelity 1 − Δ, in at most √k_C log(2/√Δ) + 2 "
        "calls to U and its inverse. It includes (3.5) to (3.7) and (3.16).",
        formula=r"\tilde U_j|0,0\rangle = \sqrt{1-\Delta'}\sum_{i\in C_j^0}"
        r"\frac{|i\rangle|j\rangle}{\sqrt{|C_j^0|}} + \sqrt{\Delta'}\,|G\rangle",
        hypotheses=(NO_EMPTY_CLUSTER, "A bound on k_C is known.", UP_TO_PHASE),
        uses=("thm-3.3", "thm-3.7"),
        code=("quantum.cluster_superposition",),
        checks=(
            measured_check("every gate", Kind.CIRCUIT, on_clusters),
            property_check("rounds", rounds_cover_every_cluster),
        ),
    ),
)
