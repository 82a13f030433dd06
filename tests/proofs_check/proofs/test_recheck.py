"""The SMT-LIB export, and the second solver."""

import sys

import pytest
import z3

from proofs_check.proofs import __main__ as command
from proofs_check.proofs import recheck
from proofs_check.proofs.engine import smt, solvers
from proofs_check.proofs.engine.checking import Question
from proofs_check.proofs.engine.solvers import Answer
from proofs_check.proofs.engine.terms import symbol

x = symbol("x")
VALID = Question("valid", smt.script([x**2 < 0]), Answer.UNSAT, "")
INVALID = Question("invalid", smt.script([x**2 < 1]), Answer.UNSAT, "")


def test_exported_files_stand_alone(tmp_path, capsys):
    assert command.main(["--export", str(tmp_path / "smt")]) == 0
    files = list((tmp_path / "smt").iterdir())
    assert len(files) == len(recheck.all_questions())
    assert f"wrote {len(files)} files" in capsys.readouterr().out
    for name, status in (("step-01", "unsat"), ("variant", "sat"), ("hypotheses", "sat")):
        text = (tmp_path / "smt" / f"thm-2.1.{name}.smt2").read_text()
        solver = z3.Solver()
        solver.from_string(text)
        assert str(solver.check()) == status
        assert f":status {status})" in text


def test_export_onto_a_file(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert command.main(["--export", str(tmp_path / "file")]) == 2
    assert capsys.readouterr().err.startswith("error:")


def test_without_options_the_tables_are_printed(capsys):
    assert command.main([]) == 0
    assert "| `thm-2.1` |" in capsys.readouterr().out


def test_cvc5_confirms_one_question_and_fails_another(monkeypatch, capsys):
    pytest.importorskip("cvc5")
    monkeypatch.setattr(command, "all_questions", lambda: [VALID, INVALID])
    assert command.main(["--recheck"]) == 1
    assert capsys.readouterr().out.splitlines() == [
        "FAILED invalid: cvc5 answers sat, z3 answers sat; the proof needs unsat",
        "2 questions: 1 confirmed by both solvers, 0 by one, 1 failed",
    ]


def test_cvc5_out_of_time_leaves_z3_alone(monkeypatch):
    pytest.importorskip("cvc5")
    monkeypatch.setattr(solvers, "CVC5_SECONDS", 0)
    agreed, report = recheck.recheck([VALID])
    assert agreed
    assert report[0] == "only z3 decides valid"


@pytest.mark.parametrize(
    ("first", "second", "agreed", "line"),
    [
        (Answer.UNKNOWN, Answer.UNSAT, True, "only cvc5 decides"),
        (Answer.UNKNOWN, Answer.UNKNOWN, False, "FAILED"),
        (Answer.UNSAT, Answer.SAT, False, "FAILED"),
    ],
)
def test_the_solvers_differ(monkeypatch, first, second, agreed, line):
    monkeypatch.setattr(recheck, "ask_z3", lambda script: first)
    monkeypatch.setattr(recheck, "ask_cvc5", lambda scripts: [second])
    result, report = recheck.recheck([VALID])
    assert result is agreed
    assert report[0].startswith(line)


def test_without_cvc5(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "cvc5", None)
    assert command.main(["--recheck"]) == 2
    assert "'test' extra" in capsys.readouterr().err
