"""Wrong circuits and numbers, each swapped in and caught by a registered claim's own check."""

import math
from dataclasses import replace

import numpy as np
import pennylane as qml
import pytest

import quantum
from proofs_check import claims
from proofs_check.claims.quantum import proof_steps
from proofs_check.model import Context, Profile, Verdict
from quantum import Schedule, encoding, tolerances
from quantum.circuits import amplification, assignment, estimation, narrow
from quantum.circuits.direct import DirectParts
from quantum.circuits.subcircuit import Flip, subcircuit, undo
from quantum.estimators import spread, vector_rounds


def rewritten(module, name, edit):
    """The same subcircuit, with its list of gates edited."""
    right = getattr(module, name)

    def build(*registers, **settings):
        return edit(right(*registers, **settings).gates(), *registers)

    return module, name, subcircuit(name)(build)


def public(name, edit):
    return rewritten(quantum, name, edit)


def ties_go_up(a, b, flag, carry, less_than=assignment.less_than):
    def build(a, b, flag, carry):
        return [less_than(b, a, flag, carry), Flip(flag[0])]

    return subcircuit("LessEqual")(build)(a, b, flag, carry)


def even_rounds(schedule):
    angles = [
        -2
        * math.atan2(
            1, math.tan(2 * math.pi * j / (schedule.rounds + 1)) * math.tanh(schedule._width)
        )
        for j in range(1, schedule.rounds // 2 + 1)
    ]
    return list(zip(reversed(angles), angles, strict=True))


def too_few_rounds(infidelity, fraction, reaching=Schedule.reaching):
    return Schedule(max(1, reaching(infidelity, fraction).rounds - 2), infidelity)


def reversed_subtraction(v, c, difference, spare, subtract=assignment.subtract):
    return subtract(c, v, difference, spare)


def plain_rounding(rounded, exact, labels, tolerance):
    error = rounded.unit * np.linalg.norm(rounded.points - exact, axis=1).max()
    return replace(rounded, error=error) if error <= tolerance else None


def sample_spread(oracle, **_):
    return oracle.sample(32).std()


def pilot_only(oracle, plan):
    return oracle.sample(32).mean(axis=0)


BITS, GATES, LEVELS = "every index, on bits", "every gate", "one round"
CIRCUITS = {
    "dirty ancilla": ("thm-3.7", BITS, public("cluster_assignment", lambda g, *_: g[:-1])),
    "flipped tie": ("thm-3.7", BITS, (assignment, "less_than", ties_go_up)),
    "half of the distance": (
        "thm-3.7",
        BITS,
        rewritten(assignment, "squared_distance", lambda g, *_: g[: len(g) // 2]),
    ),
    "wasted queries": (
        "thm-3.7",
        BITS,
        public("cluster_assignment", lambda g, *_: [g[0], g[0], *g]),
    ),
    "stray phase": (
        "thm-3.7",
        "superpositions",
        public("narrow_assignment", lambda g, index, *_: [*g, qml.Z(index[-1])]),
    ),
    "label left behind": ("cor-3.9", BITS, public("random_variable", lambda g, *_: g[:-1])),
    "c − v for v − c": ("cor-3.9", BITS, (assignment, "subtract", reversed_subtraction)),
    "even rounds": ("thm-3.3", "any state", (Schedule, "phases", even_rounds)),
    "too few rounds": ("thm-3.3", "any state", (Schedule, "reaching", too_few_rounds)),
    "plain Grover phases": (
        "cor-3.8",
        GATES,
        (Schedule, "phases", lambda s: [(math.pi, math.pi)] * (s.rounds // 2)),
    ),
    "Hadamards for any n": (
        "cor-3.8",
        GATES,
        rewritten(amplification, "uniform_superposition", lambda _, index: map(qml.H, index)),
    ),
    "row left loaded": ("cor-3.8", GATES, public("narrow_assignment", lambda g, *_: g[:-1])),
    "flat window": (
        "sharp-simulation-levels",
        LEVELS,
        rewritten(estimation, "window", lambda _, axis: map(qml.H, axis)),
    ),
    "turn the wrong way": (
        "sharp-simulation-levels",
        LEVELS,
        rewritten(estimation, "turn", lambda g, *_: undo(g)),
    ),
    "value of the wrong cluster": (
        "sharp-simulation-levels",
        LEVELS,
        (narrow, "label_is", lambda *_: (1,)),
    ),
    "turns twice as strong": (
        "sharp-single-shot",
        "resonant outliers",
        (vector_rounds, "STRENGTH", 1),
    ),
    "pilot alone": ("thm-3.4", "rare far points", (vector_rounds, "estimate_mean", pilot_only)),
    "sample variance": (
        "sharp-measured-spread",
        "one rare far point",
        (spread, "measure_spread", sample_spread),
    ),
    "plain rounding": (
        "sharp-rounding",
        "near boundaries",
        (encoding, "_keep_labels", plain_rounding),
    ),
    "centres left where they were": (
        "thm-3.5",
        "every family, emulated",
        (quantum.amplified, "refine", lambda *_: 0.0),
    ),
    "no herald": (
        "sharp-heralded-shot",
        "the circuit",
        public("heralded_shot", lambda g, *_: g[:-1]),
    ),
    "the other clusters turn too": (
        "sharp-direct-step",
        "the circuit",
        (DirectParts, "read", lambda parts, *_: ((*parts.zero, *parts.coordinates[0]), ())),
    ),
}


def run(check):
    return check.run(Context(Profile.QUICK, seed=0, false_alarm=1e-8))


@pytest.mark.parametrize("fault", CIRCUITS)
def test_is_caught(fault, monkeypatch):
    claim, name, swap = CIRCUITS[fault]
    check = next(check for check in claims.find(claim).checks if check.name == name)
    monkeypatch.setattr(*swap)
    outcome = run(check)
    assert outcome.verdict is (Verdict.REFUTED if outcome.witness else Verdict.INCONCLUSIVE)
    assert outcome.witness or outcome.note
    monkeypatch.undo()
    assert run(check).verdict is Verdict.HOLDS


@pytest.mark.parametrize("step", [proof_steps.bias, proof_steps.variance, proof_steps.total_error])
def test_too_much_garbage_breaks_the_proof(step):
    def careless(**given):
        return replace(tolerances.repaired_tolerances(**given), infidelity=0.1)

    search, _ = proof_steps.state_checks(step, careless)
    assert run(search).verdict is Verdict.REFUTED
