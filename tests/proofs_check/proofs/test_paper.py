"""The paper's proofs: their steps are true, they notice drift, and the docs are current."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import reference
from proofs_check.model import Context, Kind, Profile, Verdict
from proofs_check.proofs import proof_of
from proofs_check.proofs.engine.checking import check, questions
from proofs_check.proofs.engine.evaluation import Evaluator
from proofs_check.proofs.engine.lemma import derive, with_dependencies
from proofs_check.proofs.engine.rules import MEANINGS, Rule
from proofs_check.proofs.engine.solvers import ask_z3, ask_z3_afresh
from proofs_check.proofs.paper import PROOFS
from proofs_check.proofs.tables import proofs_table, rules_table
from quantum import tolerances

LEMMAS = {lemma.name: lemma for lemma in with_dependencies(*PROOFS.values())}
CONTEXT = Context(Profile.DEFAULT, seed=0, false_alarm=1e-6)


@pytest.mark.parametrize("name", LEMMAS)
def test_each_lemma_holds_and_its_variant_is_false(name):
    outcome = check(LEMMAS[name], np.random.default_rng(1))
    assert outcome.verdict is Verdict.HOLDS, outcome.note


@pytest.mark.parametrize("name", LEMMAS)
def test_every_fact_on_the_way_is_true_of_the_examples(name):
    """This tests the trusted rules themselves, against sums that are really added up."""
    for example in map(Evaluator, LEMMAS[name].examples(np.random.default_rng(2))):
        assert [fact for fact in derive(LEMMAS[name]).facts if not example.holds(fact)] == []


def test_rules_and_lemmas_are_inherited():
    proof = proof_of("cor-2.2")
    details = proof.run(CONTEXT).details
    assert proof.kind is Kind.PROOF
    assert Rule.INDUCTION not in derive(PROOFS["cor-2.2"]).rules
    assert {"induction", "independence"} <= set(details["trusted"])
    assert {"thm-2.1", "thm-a.4"} <= set(details["lemmas"])


def test_an_unknown_claim():
    with pytest.raises(ValueError, match=r"no proof of 'lem-a\.3'"):
        proof_of("lem-a.3")


def moved(step):
    return replace(step, centers=step.centers + 1e-6)


def more_infidelity(chosen):
    return replace(chosen, infidelity=1.01 * chosen.infidelity)


DRIFTS = [
    ("eq-3.40", reference, "lloyd_step", moved),
    ("lem-a.1", reference, "assign", lambda labels: labels[::-1]),
    ("lem-a.2", reference, "parameters", lambda p: replace(p, eta_bar=p.eta)),
    ("lem-a.3-corrected", reference, "minibatch_step", moved),
    ("thm-a.6", reference, "median_trick_repeats", lambda repeats: repeats - 1),
    ("thm-a.6", reference, "median_trick", lambda row: row + 1),
    ("thm-2.1", reference, "minibatch_step", moved),
    ("thm-2.1", reference, "required_batch_size", lambda size: size - 1),
    ("cor-2.2", reference, "required_batch_size", lambda size: size - 1),
    ("lem-b.2", reference, "cost", lambda cost: 0.999 * cost),
    ("cor-b.1", reference, "cost_batch_size", lambda size: size - 1),
    ("lem-c.2-corrected", reference, "damped_step", moved),
    ("cor-c.1-corrected", reference, "damped_batch_size", lambda size: size - 1),
    ("thm-3.5", tolerances, "paper_tolerances", more_infidelity),
    ("eq-3.23-corrected", tolerances, "repaired_tolerances", more_infidelity),
]


@pytest.mark.parametrize(("claim", "module", "name", "spoil"), DRIFTS, ids=[d[0] for d in DRIFTS])
def test_library_drift_is_noticed(monkeypatch, claim, module, name, spoil):
    right = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args, **kwargs: spoil(right(*args, **kwargs)))
    outcome = proof_of(claim).run(CONTEXT)
    assert outcome.verdict is Verdict.INCONCLUSIVE
    assert "the library's values break" in outcome.note


def test_no_answer_needs_an_earlier_question():
    asked = [question for lemma in LEMMAS.values() for question in questions(lemma)]
    assert [each.name for each in asked if ask_z3_afresh(each.script) is not each.expected] == []


def test_z3_answers_alike_in_threads():
    asked = list(questions(PROOFS["thm-3.5"]))
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(ask_z3.__wrapped__, [question.script for question in asked]))
    assert answers == [question.expected for question in asked]


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods()[:2])
def test_a_proof_runs_in_a_worker(method):
    run = proof_of("thm-a.5").run
    with multiprocessing.get_context(method).Pool(1, _forget if method == "fork" else None) as pool:
        assert pool.apply(run, [CONTEXT]) == run(CONTEXT)


def _forget():
    ask_z3.cache_clear()


def test_importing_loads_neither_pennylane_nor_a_solver():
    code = "import sys, proofs_check.proofs; print({'pennylane', 'z3', 'cvc5'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_every_rule_is_explained_and_needed():
    used = {rule for lemma in LEMMAS.values() for rule in derive(lemma).rules}
    assert used == set(Rule) == set(MEANINGS)


@pytest.mark.parametrize("table", [rules_table, proofs_table])
def test_the_docs_are_current(table):
    page = (Path(__file__).parents[3] / "docs" / "z3.md").read_text(encoding="utf-8")
    assert f"\n\n{table()}\n\n" in page, "paste the output of python -m proofs_check.proofs"
