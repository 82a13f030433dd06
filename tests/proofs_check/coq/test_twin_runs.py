"""The twin declines a quantum step or a certificate that departs from its theorem."""

import re

import numpy as np
import pytest

from proofs_check.coq import twin, twin_runs
from proofs_check.coq.toolchain import Refused
from reference import drift
from tests.proofs_check.faults.harness import PlantedFault, broken, edit, scaled

pytestmark = pytest.mark.coq

BUDGET, PLAN = "quantum.budget.Budget", "quantum.estimators.heralded.plan_rounds"
STEP, CERTIFY, BOUND = "sharp-amplified-step", "sharp-certify", "reference.drift.drift_bound"
FAULTS = [
    PlantedFault("more garbage", f"{BUDGET}.infidelity", scaled(1.001), STEP),
    PlantedFault("rounding is free", f"{BUDGET}.accuracy", edit(" - self.rounding", ""), STEP),
    PlantedFault("no union bound", f"{BUDGET}.chance", edit("self.shape.k *", ""), STEP),
    PlantedFault("spread not widened", f"{BUDGET}.spread_from", edit(" + self.rounding", ""), STEP),
    PlantedFault(
        "garbage has no variance", f"{BUDGET}.with_garbage", edit("math.hypot(", "max("), STEP
    ),
    PlantedFault("a round short", PLAN, edit("radius < start", "2 * radius < start"), STEP),
    PlantedFault(
        "φ in the wrong unit", "quantum.quantum_step", edit("/ unit / unit", "/ unit"), STEP
    ),
    PlantedFault("a bound too low", BOUND, scaled(0.999), CERTIFY),
    PlantedFault("trimming is free", BOUND, edit("math.log(4)", "0"), CERTIFY),
    PlantedFault(
        "each centre takes all of δ", "reference.certify", edit("math.log(k) ", ""), CERTIFY
    ),
    PlantedFault("the floor is too high", "reference.drift.Lengths.floor", scaled(1.1), CERTIFY),
]


def cases(claim, seeds=range(6)):
    (name,) = twin.COMPARISONS[claim]
    return (case for seed in seeds for case in twin.cases(claim, name, seed))


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_a_planted_fault_is_declined(gate, fault):
    with broken(fault), pytest.raises(Refused, match="the twin does not confirm that"):
        twin.confirm(gate, cases(fault.caught_by))


def test_bets_that_spend_more_than_delta_are_declined(gate, monkeypatch):
    monkeypatch.setattr(drift, "FLOOR_SHARE", 0.21)
    with pytest.raises(Refused, match="the twin does not confirm that"):
        twin.confirm(gate, cases(CERTIFY))


def test_the_certificates_come_from_samples_and_say_something():
    for seed in range(20):
        (case,) = twin_runs.certificates(np.random.default_rng(seed))
        assert min(float(words.split()[-1]) for words in case.facts) < 1
        assert max(map(int, re.findall(r"Look (\d+)", case.term()))) < 2_000
