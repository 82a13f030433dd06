"""What can be checked of the development without Coq."""

import os
import re
from pathlib import Path

import pytest

from proofs_check import coq
from proofs_check.claims import CLAIMS
from proofs_check.coq import cache, twin
from proofs_check.coq.sources import THEORIES, files_in, statements_in, without_comments
from proofs_check.model import Verdict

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


def test_the_manual_lists_the_claims_without_a_theorem():
    section = PAGE.read_text(encoding="utf-8").split("## Claims without a theorem")[1]
    listed = re.findall(r"`([a-z]+-[a-z0-9.-]+)`", section.split("\n## ")[0])
    assert sorted(listed) == sorted({claim.id for claim in CLAIMS} - set(coq.statements()))


def test_a_statement_is_read_whole(tmp_path):
    source = "Definition cor_c_1 : Prop :=\n  Nat.pred 1 = 0 (* by (2.3). (* So. *) *) /\\ True."
    (tmp_path / "Statements").mkdir()
    (tmp_path / "Statements" / "Part.v").write_text(
        "(** [helper] is no claim. *)\nDefinition helper : Prop := True.\n"
        "(** [cor-c.2] A slip. *)\nDefinition cor_c_3 : Prop := True.\n"
        f"(** [cor-c.1] It is\n    so.\n\n    Not covered: the rest. *)\n{source}\nCheck 0.\n"
    )
    statement = coq.Statement("cor_c_1", "It is so.", "the rest.", source, "Statements/Part.v")
    assert statements_in(tmp_path) == {"cor-c.1": statement}


def test_without_coq_the_install_command_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(OSError, match=r"apt-get install .*coq"):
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
