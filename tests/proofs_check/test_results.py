import pytest

from proofs_check.model import Claim, Kind, Outcome, Verdict, Witness
from proofs_check.report import wording
from proofs_check.results import ClaimResult, Evidence


def proof(checker, verdict=Verdict.HOLDS, **details):
    return Evidence(
        checker, Kind.PROOF, Outcome(verdict, 1, details={"checker": checker, **details})
    )


@pytest.mark.parametrize(
    ("z3_gap", "evidence", "status", "checkers", "unproved"),
    [
        ("a", [proof("z3")], "holds, part proved", "z3", "a"),
        ("a", [proof("z3"), proof("coq", unproved="")], "holds, proved", "Coq, z3", ""),
        ("a", [proof("z3"), proof("coq", unproved="b")], "holds, part proved", "Coq, z3", "b"),
        ("", [proof("z3"), proof("coq", unproved="b")], "holds, proved", "Coq, z3", ""),
        ("", [proof("coq", unproved="b")], "holds, part proved", "Coq", "b"),
        ("", [proof("z3"), proof("coq", Verdict.INCONCLUSIVE)], "inconclusive", "", ""),
    ],
)
def test_a_claim_is_as_proved_as_its_fullest_proof(z3_gap, evidence, status, checkers, unproved):
    claim = Claim(id="c", title="", statement="", formula="", unproved=z3_gap)
    result = ClaimResult(claim, tuple(evidence))
    assert (wording.status(result), wording.checkers(result)) == (status, checkers)
    assert result.unproved == unproved


@pytest.mark.parametrize("coq_says", [Verdict.HOLDS, Verdict.INCONCLUSIVE])
def test_a_witness_does_not_hide_a_theorem_that_fails_to_refute(coq_says):
    claim = Claim(id="c", title="", statement="", formula="", expected=Verdict.REFUTED)
    witness = Evidence("search", Kind.EXACT, Outcome(Verdict.REFUTED, 1, witness=Witness("", {})))
    assert ClaimResult(claim, (witness,)).as_expected
    assert not ClaimResult(claim, (witness, proof("coq", coq_says))).as_expected
