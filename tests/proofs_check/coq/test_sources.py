"""What can be checked of the development without Coq."""

import os
import re
from pathlib import Path

import pytest

from proofs_check import coq, runner
from proofs_check.claims import CLAIMS
from proofs_check.coq import cache, sources, toolchain, twin
from proofs_check.coq.sources import THEORIES, files_in, statements_in, without_comments
from proofs_check.model import Role, Verdict

TEXTS = {file: (THEORIES / file).read_text(encoding="utf-8") for file in files_in(THEORIES)}
READ = [file for file in TEXTS if file.startswith(("Definitions.v", "Statements/", twin.FACTS))]
FORBIDDEN = (
    r"\b(?:Admitted|admit|give_up|Abort|Axioms?|Parameters?|Conjecture|native_compute|bypass_check"
    r"|Unset \w+ Checking|Declare ML|Load)\b"
)
PROOF_WORDS = (
    r"\b(?:Proof|Qed|Defined|Lemma|Theorem|Corollary|Example|Program|Instance|Ltac|ltac|Coercion)\b"
)
PAGE = Path(__file__).parents[3] / "docs" / "proofs.md"


def matches(pattern, files):
    found = {file: re.findall(pattern, without_comments(TEXTS[file])) for file in files}
    return {file: words for file, words in found.items() if words}


def test_no_line_is_too_long():
    assert not [file for file, text in TEXTS.items() if max(map(len, text.splitlines())) > 100]


def test_every_file_opens_with_a_comment():
    assert not [file for file, text in TEXTS.items() if not text.startswith("(** ")]


def test_nothing_is_assumed():
    assert not matches(FORBIDDEN, TEXTS)


def test_what_a_referee_reads_holds_no_proof_and_imports_none():
    assert not matches(PROOF_WORDS, READ)
    for file, sentences in matches(r"(?s)(?:From \w+ )?Require\s.*?\.(?=\s)", READ).items():
        for sentence in sentences:
            ours = r"From KMeans Require (Import|Export)(\s+(Definitions|Statements\.\w+))+\."
            assert sentence.startswith("From Coq ") or re.fullmatch(ours, sentence), file


def test_every_labelled_comment_states_a_claim():
    text = "".join(TEXTS[file] for file in READ)
    labels = re.findall(r"\(\*+\s+\[(\w+-[\w.-]+)\]", text)
    assert sorted(labels) == sorted(coq.statements())
    assert set(twin.COMPARISONS) <= set(labels) <= {claim.id for claim in CLAIMS}
    assert all(statement.meaning for statement in coq.statements().values())


def listed_under(heading):
    section = PAGE.read_text(encoding="utf-8").split(f"## {heading}")[1]
    return sorted(re.findall(r"`([a-z]+-[a-z0-9.-]+)`", section.split("\n## ")[0]))


def test_the_manual_lists_the_claims_without_a_whole_theorem():
    without = {claim.id for claim in CLAIMS} - set(coq.statements())
    assert listed_under("Claims without a theorem") == sorted(without)
    in_part = (name for name, statement in coq.statements().items() if statement.unproved)
    assert listed_under("Claims proved in part") == sorted(in_part)


WHOSE = {
    "The paper's statements and proof steps": (Role.STATEMENT, Role.PROOF_STEP),
    "Results that the paper or we import": (Role.IMPORTED,),
    "Our corrections": (Role.CORRECTION,),
    "Our own results": (Role.OWN,),
}


def tally(roles):
    """How many claims Coq proves whole, proves in part, refutes, and has no theorem for."""

    def column(claim):
        if (statement := coq.statements().get(claim.id)) is None:
            return 3
        return 2 if claim.expected is Verdict.REFUTED else int(bool(statement.unproved))

    columns = [column(claim) for claim in CLAIMS if claim.role in roles]
    return [columns.count(each) for each in range(4)]


def test_the_manual_counts_what_is_proved_by_whose_statement_it_is():
    rows = {whose: tally(roles) for whose, roles in WHOSE.items()} | {"All": tally(list(Role))}
    table = "".join(f"| {whose} | {' | '.join(map(str, row))} |\n" for whose, row in rows.items())
    assert table in PAGE.read_text(encoding="utf-8")
    paper, imported, corrections, own, every = rows.values()
    assert (
        f"Of the paper's {sum(paper)} statements and proof steps, Coq proves {paper[0]} for all "
        f"sizes, proves {paper[1]} in part, and refutes {paper[2]}. It also proves "
        f"{corrections[0]} corrections, {own[0]} results of our own and {imported[0]} imported "
        f"one{'s' * (imported[0] > 1)}, and {every[1] - paper[1]} more of these in part."
    ) in (PAGE.parents[1] / "README.md").read_text(encoding="utf-8")


def test_a_statement_is_read_whole(tmp_path):
    source = "Definition cor_c_1 : Prop :=\n  Nat.pred 1 = 0 (* by (2.3). (* So. *) *) /\\ True."
    (tmp_path / "Statements").mkdir()
    (tmp_path / "Statements" / "Part.v").write_text(
        "(** [helper] is no claim. *)\nDefinition helper (n : nat) : Prop := True.\n"
        "Section Open. Variable n : nat. Definition zero : Prop := n = 0. End Open.\n"
        f"(** [cor-c.1] It is\n    so.\n\n    Not covered: the rest. *)\n{source}\nCheck 0.\n"
    )
    statement = coq.Statement("cor_c_1", "It is so.", "the rest.", source, "Statements/Part.v")
    assert statements_in(tmp_path) == {"cor-c.1": statement}


STATED = "Definition thm_1 : Prop := True."
MISLABELLED = {
    "a typo in the label": (f"(** [thm-2] So. *) {STATED}", r"\[thm-2\] .* must be followed"),
    "a capital": (f"(** [Thm-1] So. *) {STATED}", r"\[Thm-1\] .* must be followed"),
    "no definition": ("(** [thm-1] So. *)", r"\[thm-1\] .* must be followed"),
    "no hyphen": (f"(** [thm1] So. *) {STATED}", "thm_1 in Statements/Part.v has no label"),
    "no bracket": (f"(** thm-1] So. *) {STATED}", "thm_1 in Statements/Part.v has no label"),
    "no comment": (STATED, "thm_1 in Statements/Part.v has no label"),
    "no comment or type": ("Definition thm_1 := True.", "thm_1 in Theorems/Part.v has no label"),
}


@pytest.mark.parametrize(("text", "reason"), MISLABELLED.values(), ids=list(MISLABELLED))
def test_a_statement_is_never_skipped_for_its_label(tmp_path, text, reason):
    files = {"Statements": text, "Theorems": "Theorem thm_1_holds : thm_1. Admitted."}
    for folder, source in files.items():
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "Part.v").write_text(source)
    with pytest.raises(ValueError, match=reason):
        statements_in(tmp_path)


def test_a_label_that_names_no_claim_fails_the_run(monkeypatch):
    misspelt = {**coq.statements(), "lem-b.22": coq.statements()["lem-b.2"]}
    monkeypatch.setattr(sources, "statements", lambda: misspelt)
    with pytest.raises(ValueError, match=r"\[lem-b.22\] in Statements/Cost.v names no claim"):
        runner.with_theorems(runner.verify([]))


def test_rocq_is_used_where_there_is_no_coqc(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    for program, expected in (("rocq", "compile -Q"), ("coqc", "-Q")):
        (tmp_path / program).write_text('#!/bin/sh\necho "$@"\n')
        (tmp_path / program).chmod(0o755)
        assert toolchain.version(tmp_path) == f"{expected} . KMeans --print-version"
    with pytest.raises(OSError, match="coqdep"):
        coq.require()
    (tmp_path / "coqc").unlink()
    coq.require()


def test_an_editor_is_given_the_load_path_of_the_build():
    project = (THEORIES.parent / "_CoqProject").read_text().split()
    assert project == ["-Q", THEORIES.name, sources.LIBRARY]


def test_without_coq_the_install_command_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(OSError, match=r"apt-get install .*coq libcoq-stdlib"):
        coq.check({"thm-2.1": Verdict.HOLDS})


def test_the_cache_drops_what_was_used_longest_ago(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path))
    monkeypatch.setattr(cache, "LIMIT", 2500)
    stored = cache.Cache()
    (stored.folder / "notes.txt").write_text("not the cache's")
    for age, key in enumerate([b"a", b"b", b"c"]):
        stored.put(key, key * 1000)
        os.utime(next(stored.folder.glob(f"{key.hex()}*")), (age, age))
    stored.get(b"a")
    stored.prune()
    assert [stored.get(key) for key in (b"a", b"b", b"c")] == [b"a" * 1000, None, b"c" * 1000]
    assert (stored.folder / "notes.txt").exists()


def test_a_cache_that_cannot_be_made_names_the_way_out(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path / "file"))
    with pytest.raises(OSError, match=f"set {cache.VARIABLE}"):
        cache.Cache()
