import pytest

from proofs_check.claims import find
from proofs_check.conjectures import as_claim
from proofs_check.model import Kind, Outcome, Profile, Verdict, Witness
from proofs_check.report import page, wording
from proofs_check.results import ClaimResult, Evidence, Report

HOLDS = Outcome(Verdict.HOLDS, 1)
REFUTED = Outcome(Verdict.REFUTED, 1, witness=Witness("1 ≤ 0 fails", {}))
OWN = as_claim("own.py:statement", lambda on, case: [])


def report(*found):
    results = (ClaimResult(claim, (Evidence("check", Kind.EXACT, x),)) for claim, x in found)
    return Report(0, Profile.QUICK, tuple(results))


@pytest.mark.parametrize(
    ("found", "summary"),
    [
        ([(OWN, REFUTED)], "Refuted: 1."),
        ([(find("lem-c.2"), HOLDS)], "Holds: 1. Not as on record: 1."),
        (
            [(OWN, REFUTED), (find("lem-c.2"), REFUTED)],
            "Refuted: 1 (from 1 false result). All as on record. Of your statements, refuted: 1.",
        ),
        (
            [(OWN, HOLDS), (find("thm-2.1"), HOLDS)],
            "Holds: 1. All as on record. Of your statements, holds: 1.",
        ),
    ],
)
def test_own_statements_are_counted_apart_from_the_papers(found, summary):
    assert wording.summary(report(*found)) == summary


def test_the_page_sets_the_commands_of_the_hint_about_coq_as_code():
    html = page.render(report((find("thm-2.1"), HOLDS)))
    assert "run <code>make proofs</code>, or <code>ukmeans verify --coq</code>." in html
