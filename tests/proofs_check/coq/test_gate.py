"""The gate and the cache, on tiny developments that each hold one fault."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from proofs_check import coq
from proofs_check.coq import cache, toolchain
from proofs_check.coq.__main__ import recheck
from proofs_check.coq.build import SATISFIABLE
from proofs_check.coq.sources import THEORIES
from proofs_check.model import Kind, Verdict

pytestmark = pytest.mark.coq

STATEMENTS = """
(** [thm-1] A positive number is not zero.

    Not covered: negative numbers. *)
Definition thm_1 : Prop := forall n, 0 < n -> n <> 0.
(** [thm-2] Every number is zero. *)
Definition thm_2 : Prop := forall n, n = 0.
"""
IMPORTS = "From KMeans Require Import Library.Satisfiable Statements.Part.\n"
PROOF = "Theorem thm_1_holds : thm_1. Proof. intros n positive ->. inversion positive. Qed.\n"
ADMITTED = "Lemma gap : thm_1. Admitted. Theorem thm_1_holds : thm_1. Proof. exact gap. Qed.\n"
REFUTATION = "Theorem thm_2_refuted : ~ thm_2. Proof. intros all. discriminate (all 1). Qed.\n"
INSTANCE = "Example thm_1_instance : satisfiable thm_1. Proof. exists 1. auto. Qed.\n"
TRIVIAL = "Theorem thm_1_holds : thm_1. Proof. exact I. Qed.\n"


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache" / "coq"


@pytest.fixture
def development(tmp_path_factory):
    def write(proof=PROOF, instance=INSTANCE, statements=STATEMENTS, others=()):
        root = tmp_path_factory.mktemp("theories")
        files = {
            SATISFIABLE: (THEORIES / SATISFIABLE).read_text(),
            "Statements/Part.v": statements,
            "Theorems/Part.v": IMPORTS + REFUTATION + proof,
            "Instances/Part.v": IMPORTS + instance,
            **dict(others),
        }
        for file, text in files.items():
            (root / file).parent.mkdir(exist_ok=True)
            (root / file).write_text(text)
        return root

    return write


@pytest.fixture
def compiled(monkeypatch):
    """The proof files that coqc has been run on."""
    files, run = [], toolchain.run

    def recording(program, folder, *arguments):
        if program == "coqc" and arguments[-1].startswith(("Theorems", "Instances")):
            files.append(arguments[-1])
        return run(program, folder, *arguments)

    monkeypatch.setattr(toolchain, "run", recording)
    return files


def outcomes(root):
    found = coq.check(dict.fromkeys(["thm-1", "thm-2", "thm-3"], Verdict.HOLDS), root=root)
    assert [[item.kind for item in items] for items in found.values()] == [[Kind.PROOF]] * 2
    return [items[0].outcome for items in found.values()]


def test_the_verdict_is_coqs_whatever_was_expected(development):
    true, false = outcomes(development())
    assert (true.verdict, true.details["theorem"]) == (Verdict.HOLDS, "thm_1_holds")
    assert (true.details["axioms"], true.details["unproved"]) == ([], "negative numbers.")
    assert (false.verdict, false.witness.values) == (Verdict.REFUTED, {"theorem": "thm_2_refuted"})


def test_an_allowed_axiom_is_listed(development):
    proof = "Require Classical_Prop.\n" + PROOF.replace("intros", "apply Classical_Prop.NNPP.")
    proof = proof.replace(" n positive ->.", " intros no. apply no. intros n positive ->.")
    true, _ = outcomes(development(proof))
    assert (true.verdict, true.details["axioms"]) == (Verdict.HOLDS, ["classic"])


FAULTS = {
    "an admitted lemma": ({"proof": ADMITTED}, "rests on KMeans.Theorems.Part.gap"),
    "a new axiom": ({"proof": "Axiom thm_1_holds : thm_1."}, "admitted or an axiom"),
    "an axiom under an allowed name": (
        {
            "proof": "Require Import KMeans.Library.Classical_Prop.\n"
            "Definition thm_1_holds := classic.",
            "others": {"Library/Classical_Prop.v": IMPORTS + "Axiom classic : thm_1."},
        },
        "rests on KMeans.Library.Classical_Prop.classic",
    ),
    "a loop": (
        {
            "proof": "Unset Guard Checking.\n"
            "Fixpoint loop (n : nat) {struct n} : thm_1 := loop n.\n"
            "Set Guard Checking. Definition thm_1_holds := loop 0."
        },
        "turned off",
    ),
    "unchecked universes": ({"proof": "Unset Universe Checking.\n" + PROOF}, "turned off"),
    "no theorem": ({"proof": ""}, "neither thm_1_holds nor thm_1_refuted"),
    "no instance": ({"instance": ""}, "has no thm_1_instance"),
    "an admitted instance": (
        {"instance": "Example thm_1_instance : satisfiable thm_1. Admitted."},
        "rests on KMeans.Instances.Part.thm_1_instance",
    ),
    "an instance of a redefined notion": (
        {
            "instance": "Ltac hypotheses_of S ::= constr:(True).\n"
            "Example thm_1_instance : satisfiable thm_1. Proof. exact I. Qed."
        },
        "thm_1_instance does not have the type",
    ),
    "another type": (
        {"proof": "Theorem thm_1_holds : False -> thm_1. Proof. intros []. Qed."},
        "thm_1_holds does not have the type",
    ),
    "a shadowed statement": (
        {"proof": "Definition thm_1 := True.\n" + TRIVIAL},
        "thm_1_holds does not have the type",
    ),
    "a statement shadowed under its full name": (
        {
            "proof": "From KMeans Require Export Library.KMeans. Import Statements.Part.\n"
            "Definition thm_1_holds : True := I.",
            "others": {
                "Library/KMeans.v": "Module Statements. Module Part. Definition thm_1 := True.\n"
                "End Part. End Statements."
            },
        },
        "thm_1_holds does not have the type",
    ),
    "a file that does not compile": ({"instance": "Check nothing."}, "does not compile"),
}


@pytest.mark.parametrize(("files", "reason"), FAULTS.values(), ids=list(FAULTS))
def test_a_fault_is_refused_and_costs_no_other_claim(development, files, reason):
    faulty, other = outcomes(development(**files))
    assert faulty.verdict is Verdict.INCONCLUSIVE
    assert reason in faulty.note
    assert other.verdict is Verdict.REFUTED


def test_only_what_changed_is_compiled_again(development, compiled):
    assert outcomes(development()) == outcomes(development())
    assert sorted(compiled) == ["Instances/Part.v", "Theorems/Part.v"]
    assert outcomes(development(ADMITTED))[0].verdict is Verdict.INCONCLUSIVE
    assert compiled[2:] == ["Theorems/Part.v"]


def test_a_changed_statement_does_not_inherit_the_stored_proof(development):
    outcomes(development())
    stronger = STATEMENTS.replace("n <> 0", "n <> 1")
    assert "does not compile" in outcomes(development(statements=stronger))[0].note


def test_another_version_of_coq_shares_nothing(development, compiled, monkeypatch):
    outcomes(development())
    monkeypatch.setattr(toolchain, "version", lambda folder: "8.99 4.14")
    outcomes(development())
    assert len(compiled) == 4


def test_damaged_and_misplaced_entries_are_compiled_again(development, stored, compiled):
    before = outcomes(development())
    first, second = stored.iterdir()
    shutil.copyfile(first, second)
    first.write_bytes(first.read_bytes()[:-9])
    assert outcomes(development()) == before
    assert len(compiled) == 4


@pytest.mark.parametrize(
    ("forged", "reason"),
    [
        ({"proof": ADMITTED}, "admitted or an axiom"),
        (
            {
                "proof": TRIVIAL,
                "statements": STATEMENTS.replace("forall n, 0 < n -> n <> 0", "True"),
            },
            "inconsistent assumptions",
        ),
    ],
    ids=["an admitted proof", "a proof of a weaker statement"],
)
def test_an_entry_forged_with_its_checksum_is_refused(development, stored, forged, reason):
    def entry():
        (path,) = (path for path in stored.iterdir() if b"thm_1_holds" in path.read_bytes())
        return path

    outcomes(development(**forged))
    forgery = entry().read_bytes()[32:]
    shutil.rmtree(stored)
    outcomes(development())
    cache.Cache().put(bytes.fromhex(entry().stem), forgery)
    assert reason in outcomes(development())[0].note


def test_builds_at_the_same_time_agree(development):
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(outcomes, [development(), development()])
    assert first == second
    assert first[0].verdict is Verdict.HOLDS


def test_an_interrupted_build_resumes(development, stored, compiled):
    def interrupt(done, total):
        if done == total - 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        coq.check({"thm-1": Verdict.HOLDS}, root=development(), progress=interrupt)
    assert outcomes(development())[0].verdict is Verdict.HOLDS
    assert len(compiled) == len(list(stored.iterdir())) == 2


def test_coqchk_is_given_every_file(development):
    assert recheck(development()) == 4
    with pytest.raises(toolchain.Refused, match=r"Unused\.v does not compile"):
        recheck(development(others={"Library/Unused.v": "Check nothing."}))
