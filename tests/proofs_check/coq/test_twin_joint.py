"""The twin declines a joint plan, or clipped rounds, that depart from their theorem."""

from dataclasses import replace

import numpy as np
import pytest

import reference
from proofs_check.coq import twin, twin_joint
from proofs_check.coq.toolchain import Refused
from quantum.backends import marginals
from tests.proofs_check.faults.harness import PlantedFault, broken, edit, scaled

pytestmark = pytest.mark.coq

# Cluster 0 is empty and cluster 1 is a single point. Cluster 3 has by far the largest φ_j/q_j².
DATA = np.array([[0.0], [2.9], [3.0], [3.1], [5.0], [9.3]])
CENTERS = np.array([[-2.0], [0.2], [3.0], [6.0]])
PHI = np.array([0, 0, 0.004, 36])

PLAN, CLIPPED = "quantum.joint_plan", "quantum.estimators.clipped"
ROUNDS, EACH = f"{PLAN}._errors_and_chances", f"{PLAN}.per_center_groups"
HYPOTHESES, GROUP, CUT = "will do", "takes the theorem's rounds", "cheap enough"


def one_group(function):
    return lambda *given: []


def inflated(function):
    return lambda *given: (share := function(*given)) and share._replace(high=share.high * 1.07)


# Each fault is followed by the words of the fact that must be declined.
EACH_CENTER = [
    ("a round short", ROUNDS, edit("range(last, 0", "range(last - 1, 0"), HYPOTHESES),
    ("no union over rounds", ROUNDS, edit("chance / 2**t", "chance"), HYPOTHESES),
    ("more shots than are counted", ROUNDS, edit("/ 2**t", "/ 4**t"), HYPOTHESES),
    ("errors that halve", ROUNDS, edit("GROWTH**t *", "2**t *"), GROUP),
    ("a share too high", "quantum.direct.bracket_share", inflated, HYPOTHESES),
    ("a bound too low", "quantum.budget.Budget.direct_spread_from", scaled(0.1), HYPOTHESES),
    ("the other weights", EACH, edit("1 / shares[members],", "shares[members] ** -0.5,"), GROUP),
    ("s without √m", f"{PLAN}.per_center_rounds", edit("math.sqrt(m) * ", ""), GROUP),
    ("the least b first", EACH, edit("argsort(-b", "argsort(b"), CUT),
    ("no cut", f"{PLAN}._cheapest_cuts", one_group, CUT),
]
WEIGHTED = [
    ("the largest share for K", f"{PLAN}.weighted_group", edit(".min()", ".max()"), GROUP),
    ("the other weights", f"{PLAN}.weighted_group", edit("**-0.5", "**-1.0"), GROUP),
    ("a step short", f"{CLIPPED}.shot_steps", edit("math.ceil", "math.floor"), GROUP),
]
AMPLIFIED = [
    ("a round short", f"{CLIPPED}.plan_rounds", edit("error < start", "2 * error < start")),
    ("no union over rounds", f"{CLIPPED}.plan_rounds", edit("chance / 2", "chance")),
    ("s without the error", f"{CLIPPED}.plan_rounds", edit("math.hypot(", "max(")),
    ("a coarse grid", f"{CLIPPED}.axis", edit("1 << grid_for(dimension).bits", "16")),
]


def plan(guarantee):
    return twin_joint.plan(DATA, CENTERS, 1.0, PHI, guarantee=guarantee, rng=0)


def test_the_fixed_problem_is_cut_and_confirmed(gate):
    assert reference.assign(DATA, CENTERS).tolist() == [1, 2, 2, 2, 3, 3]
    cases = [plan("per_center"), plan("weighted")]
    assert any("the cut [[3], [2, 1]]" in words for words in cases[0].facts)
    assert len(twin.confirm(gate, cases)) == 2


@pytest.mark.parametrize(
    ("guarantee", "fault"),
    [("per_center", fault) for fault in EACH_CENTER] + [("weighted", fault) for fault in WEIGHTED],
    ids=lambda given: given if isinstance(given, str) else given[0],
)
def test_a_wrong_joint_plan_is_declined(gate, guarantee, fault):
    *planted, declined = fault
    with broken(PlantedFault(*planted, "sharp-joint-step")):
        case = plan(guarantee)
    facts = {words: fact for words, fact in case.facts.items() if declined in words}
    with pytest.raises(Refused, match=f"the twin does not confirm that .*{declined}"):
        twin.confirm(gate, [replace(case, facts=facts)])


@pytest.mark.parametrize("fault", AMPLIFIED, ids=lambda fault: fault[0])
def test_wrong_clipped_rounds_are_declined(gate, monkeypatch, fault):
    monkeypatch.setattr(marginals, "_nodes", marginals._nodes.__wrapped__)  # It caches the grid.
    with broken(PlantedFault(*fault, "sharp-vector-estimator")):
        cases = list(twin.cases("sharp-vector-estimator", "rounds", 3))
    with pytest.raises(Refused, match="the twin does not confirm that"):
        twin.confirm(gate, cases)
