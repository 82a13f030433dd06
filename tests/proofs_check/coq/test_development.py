"""The shipped development, through the gate."""

import doctest

import pytest

import reference
from proofs_check import coq
from proofs_check.claims import CLAIMS
from proofs_check.coq import twin
from proofs_check.model import Kind, Verdict

pytestmark = pytest.mark.coq


def test_every_statement_gets_the_verdict_on_record():
    expected, steps = {claim.id: claim.expected for claim in CLAIMS}, []
    found = coq.check(expected, jobs=2, progress=lambda *step: steps.append(step))
    assert set(found) == set(coq.statements())
    for claim_id, evidence in found.items():
        comparisons = len(twin.COMPARISONS.get(claim_id, ()))
        assert [item.kind for item in evidence] == [Kind.PROOF] + [Kind.EXACT] * comparisons
        for item in evidence:
            assert item.outcome.verdict is expected[claim_id], (claim_id, item.outcome.note)
    assert steps == [(done, len(steps) - 1) for done in range(len(steps))]


@pytest.mark.parametrize(
    ("trick", "note"),
    [(lambda copies: copies.mean(axis=0), "does not confirm"), (None, "raised TypeError")],
    ids=["wrong", "broken"],
)
def test_a_faulty_library_leaves_the_theorem_standing(monkeypatch, trick, note):
    monkeypatch.setattr(reference, "median_trick", trick)
    proof, comparison = coq.check({"thm-a.6": Verdict.HOLDS})["thm-a.6"]
    assert proof.outcome.verdict is Verdict.HOLDS
    assert comparison.outcome.verdict is Verdict.INCONCLUSIVE
    assert note in comparison.outcome.note


@pytest.mark.parametrize("function", [coq.check, coq.require])
def test_the_examples_that_need_coq_run(function):
    text = function.__doc__.replace("# doctest: +SKIP", "")
    test = doctest.DocTestParser().get_doctest(text, dict(function.__globals__), "", None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted
    assert not failed
