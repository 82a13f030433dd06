"""The checker must not call a proof good when any one of its guards is broken."""

from dataclasses import replace

import numpy as np
import pytest

from proofs_check.model import Verdict
from proofs_check.proofs.engine import checking, solvers
from proofs_check.proofs.engine.implication import Implication
from proofs_check.proofs.engine.language import i, total
from proofs_check.proofs.engine.lemma import FalseVariant, Lemma
from proofs_check.proofs.engine.terms import symbol

x, y, each = symbol("x"), symbol("y"), symbol("each", i)

GROWS = Lemma(
    name="grows",
    hypotheses=(x >= 1,),
    conclusions=(x**2 >= x,),
    script=lambda p: [x >= 1],
    variant=FalseVariant("strictly", x**2 >= x, x**2 > x),
    examples=lambda rng: [{x: 1}, {x: 3}],
)


def check(lemma):
    return checking.check(lemma, np.random.default_rng(0))


def assert_rejected(lemma, reason):
    outcome = check(lemma)
    assert outcome.verdict is Verdict.INCONCLUSIVE
    assert reason in outcome.note
    assert outcome.details == {"checker": "z3"}


def using(lemma, hypothesis):
    return Lemma(
        name="user",
        hypotheses=(hypothesis,),
        conclusions=(y**2 >= y,),
        script=lambda p: p.use(lemma, {x: y}, hypothesis),
        variant=FalseVariant("larger", y**2 >= y, y**2 >= 3 * y),
        examples=lambda rng: [{y: 2}],
    )


def test_a_sound_proof_holds():
    outcome = check(using(GROWS, y >= 2))
    assert (outcome.verdict, outcome.instances) == (Verdict.HOLDS, 1)
    assert outcome.details == {
        "checker": "z3",
        "trusted": [],
        "lemmas": ["grows"],
        "obligations": 3,
        "twin": "larger",
    }


def test_contradictory_hypotheses():
    assert_rejected(replace(GROWS, hypotheses=(x >= 1, x < 0)), "contradictory")


def test_a_contradiction_hidden_in_a_sum_leaves_no_example():
    hidden = replace(
        GROWS,
        hypotheses=(x >= 1, each >= 0, total(i, each) < 0),
        examples=lambda rng: [{x: 1, each: [0, 1]}],
    )
    assert_rejected(hidden, "values break")
    assert_rejected(replace(hidden, examples=lambda rng: []), "no example")


def test_a_false_goal_that_the_examples_miss():
    assert_rejected(replace(GROWS, conclusions=(x**2 >= x, x <= 1000)), "step-01: it is invalid")


def test_a_false_step_towards_a_true_goal():
    assert_rejected(replace(GROWS, script=lambda p: [p.have(x >= 2, x >= 1)]), "it is invalid")


def test_a_premise_out_of_nowhere():
    assert_rejected(
        replace(GROWS, script=lambda p: [x**2 >= x]), "neither a hypothesis nor derived"
    )


def test_a_true_variant():
    assert_rejected(
        replace(GROWS, variant=FalseVariant("weaker", x**2 >= x, x**2 >= 1)), "it is proved too"
    )


def test_a_true_variant_that_this_proof_happens_not_to_reach():
    variant = FalseVariant(
        "true of any sum", x**2 >= x, total(i, each**2) >= 0, lambda rng: [{x: 1, each: [2]}]
    )
    assert_rejected(replace(GROWS, variant=variant), "no example shows it to be false")


def test_a_variant_that_changes_nothing():
    assert_rejected(replace(GROWS, variant=FalseVariant("absent", y, 0)), "does not depend")


def test_a_lemma_used_outside_its_hypotheses():
    assert_rejected(using(GROWS, y >= 0), "user.step-01: it is invalid")


def test_a_lemma_whose_own_proof_fails():
    assert_rejected(using(replace(GROWS, script=lambda p: []), y >= 2), "grows.step-01")


def test_a_lemma_without_a_proof():
    bare = Implication(name="bare", hypotheses=GROWS.hypotheses, conclusions=GROWS.conclusions)
    assert_rejected(using(bare, y >= 2), "bare is used, but has no proof")


def test_a_lemma_that_uses_itself():
    circular = replace(GROWS, script=lambda p: p.use(circular, {}))
    assert_rejected(circular, "used in its own proof")


def test_unknown_is_inconclusive(monkeypatch):
    monkeypatch.setattr(solvers, "Z3_ATTEMPTS", (("qfnra-nlsat", 1),))
    monkeypatch.setattr(checking, "ask_z3", solvers.ask_z3.__wrapped__)
    assert_rejected(GROWS, "z3 answers unknown")


def test_an_example_without_a_symbol():
    assert_rejected(replace(GROWS, examples=lambda rng: [{y: 1}]), "no value for x")


@pytest.mark.parametrize("value", [0.999, np.nan])
def test_an_example_outside_the_hypotheses(value):
    assert_rejected(replace(GROWS, examples=lambda rng: [{x: value}]), "values break")
