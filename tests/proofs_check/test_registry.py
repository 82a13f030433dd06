import pkgutil
from graphlib import TopologicalSorter

import pytest

from proofs_check.claims import CLAIMS, FAULTS, find, select
from proofs_check.model import Role, Severity, Verdict
from proofs_check.proofs import PROOFS
from proofs_check.report import api
from reference import plain

IDS = [claim.id for claim in CLAIMS]


def test_ids_and_check_names_are_unique():
    assert len(set(IDS)) == len(IDS)
    for claim in CLAIMS:
        assert len({check.name for check in claim.checks}) == len(claim.checks), claim.id


def test_every_reference_is_to_a_claim_and_none_is_circular():
    named = {other for c in CLAIMS for other in (*c.uses, c.step_of, c.correction) if other}
    assert named | set(PROOFS) <= set(IDS)
    assert len(list(TopologicalSorter({c.id: c.uses for c in CLAIMS}).static_order())) == len(IDS)


def test_every_erratum_is_explained_and_repaired():
    for claim in CLAIMS:
        assert bool(claim.erratum) == (claim.expected is Verdict.REFUTED), claim.id
        if claim.erratum:
            assert find(claim.correction).expected is Verdict.HOLDS, claim.id


def test_every_proof_step_names_its_theorem():
    assert not [claim.id for claim in CLAIMS if claim.role is Role.PROOF_STEP and not claim.step_of]


def test_nothing_that_holds_rests_on_an_erratum():
    true = [claim for claim in CLAIMS if claim.expected is Verdict.HOLDS]
    assert not [(c.id, used) for c in true for used in c.uses if find(used).erratum]


def test_every_erratum_has_one_fault_and_the_most_serious_come_first():
    blamed = [name for fault in FAULTS for name in fault.claims]
    assert sorted(blamed) == sorted(c.id for c in CLAIMS if c.expected is Verdict.REFUTED)
    assert len({fault.id for fault in FAULTS}) == len(FAULTS)
    ranks = [list(Severity).index(fault.severity) for fault in FAULTS]
    assert ranks == sorted(ranks)


def test_a_gap_in_a_proof_leaves_its_theorem_standing():
    gaps = [c for c in CLAIMS if c.fault and c.fault.severity is Severity.PROOF]
    assert {find(claim.step_of).expected for claim in gaps} == {Verdict.HOLDS}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("THM-2.1", "thm-2.1"),
        ("Theorem 2.1", "thm-2.1"),
        ("Thm. 2.1", "thm-2.1"),
        ("Imported Theorem A.5", "thm-a.5"),
        ("lemma c.2", "lem-c.2"),
        ("Table 1", "table-1"),
        ("(2.6)", "eq-2.6"),
        ("Equation (2.11)", "eq-2.12"),
        ("Figure 3", "fig-3-stable"),
        ("chernoff", "thm-a.5"),
        ("Markov's inequality", "thm-a.4"),
    ],
)
def test_a_claim_is_found_as_a_reader_names_it(typed, meant):
    assert find(typed).id == meant


def test_every_id_finds_its_own_claim_alone():
    assert [claim.id for name in IDS for claim in select(name)] == IDS


def test_a_name_may_select_several_claims():
    assert {"lem-c.2", "cor-c.1", "eq-c.11"} <= {claim.id for claim in select("damping")}
    assert [c.id for c in select("Lemma", "B.2", "lem-b.2", "chernoff")] == ["lem-b.2", "thm-a.5"]
    with pytest.raises(ValueError, match="choose one of fig-2-slope, fig-2-ahead"):
        find("Figure 2")


@pytest.mark.parametrize(
    ("typed", "suggested"),
    [("lem-c2", "lem-c.2"), ("Theorem 2.2", "thm-2.1"), ("zzz", "--list"), ("", "--list")],
)
def test_an_unknown_name_suggests_near_ones(typed, suggested):
    with pytest.raises(ValueError, match=suggested):
        find(typed)


def ids(*names):
    return [claim.id for claim in select(*names)]


def test_a_function_or_an_algorithm_selects_the_claims_about_it():
    assert ids("reference.median_trick") == ids("Algorithm", "7") == ["thm-a.6", "thm-a.6-strict"]
    assert ids("median_trick") == ids("alg. 7")
    assert ids("reference.plain.median_trick") == ["thm-a.6"]
    assert {"thm-2.1", "cor-2.2", "cor-b.1"} <= set(ids("Algorithm 2"))
    assert "thm-3.5" in ids("Algorithm 3")
    assert all(ids(f"Algorithm {number}") for number in range(1, 10))


def test_a_claim_about_a_fast_function_covers_its_plain_version():
    for claim in (claim for claim in CLAIMS if claim.expected is Verdict.HOLDS):
        fast = [name for name in plain.__all__ if f"reference.{name}" in claim.code]
        assert all(f"reference.plain.{name}" in claim.code for name in fast)
    assert all(ids(f"reference.plain.{name}") for name in plain.__all__)


def test_a_claim_lists_a_public_function_by_its_public_name():
    """Otherwise the API page, and `verify` given that name, would miss the claim."""
    modules = [name for name in api.PUBLIC if name != "reference.estimator"]
    public = {
        function: f"{module.__name__}.{name}"
        for module, names in api.public_names(modules)
        for name, function in names.items()
    }
    listed = {name for claim in CLAIMS for name in claim.code}
    assert not [name for name in listed if public.get(pkgutil.resolve_name(name), name) != name]
