"""One test for each check of each claim. An erratum passes only while it is still refuted."""

import pytest

from proofs_check.claims import CLAIMS, PARTS
from proofs_check.model import Profile, Verdict
from proofs_check.report.wording import evidence_line
from proofs_check.results import ClaimResult, Report
from proofs_check.runner import run_check


def name(claim, check):
    """The title is part of it, so that `-k chernoff` or `-k damping` selects what one expects."""
    return f"{claim.id}: {claim.title}: {check.name}".encode("ascii", "ignore").decode()


CHECKS = [pytest.param(c, check, id=name(c, check)) for c in CLAIMS for check in c.checks]


@pytest.mark.parametrize(("claim", "check"), CHECKS)
def test_claim(claim, check, pytestconfig, record_evidence):
    run = Report(pytestconfig.option.seed, Profile(pytestconfig.option.profile), ())
    evidence = run_check(claim, check, run.profile, run.seed)
    record_evidence(claim, evidence)
    if evidence.outcome.verdict is not claim.expected:
        pytest.fail(
            f"{claim.id} is on record as {claim.expected}, but {evidence_line(evidence)}\n"
            f"witness: {evidence.outcome.witness}\nreplay: {run.replay(claim)}",
            pytrace=False,
        )
    assert not evidence.outcome.note, "a claim of ours must not lose exactness"
    searched = evidence.outcome.details.get("searched")
    is_general = check.on_data and searched and claim.expected is Verdict.HOLDS
    if is_general and run.profile is not Profile.QUICK:
        assert [searched[size][1] for size in "kdn"] == [16, 8, 64]


@pytest.mark.parametrize("claim", [c for c in CLAIMS if not c.checks], ids=lambda claim: claim.id)
def test_a_claim_without_checks_is_on_record_as_assumed(claim, record_evidence):
    record_evidence(claim)
    assert ClaimResult(claim, ()).verdict is claim.expected is Verdict.ASSUMED


def test_hypothesis_searches_every_lemma_of_the_appendices():
    lemmas = [c for c in PARTS["Appendices"] if c.id.startswith(("lem-", "thm-", "cor-"))]
    for claim in (claim for claim in lemmas if claim.expected is Verdict.HOLDS):
        own = (c for c in claim.checks if c.kind != "proof" and "plain" not in c.name)
        found = (run_check(claim, check, Profile.QUICK, 0).outcome.details for check in own)
        assert any(details.get("engine") == "hypothesis" for details in found), claim.id
