"""A second opinion: every question as an SMT-LIB file, and cvc5's answer beside z3's."""

from collections.abc import Sequence
from pathlib import Path

from proofs_check.atomic import write_text
from proofs_check.proofs.engine.checking import Question, questions
from proofs_check.proofs.engine.lemma import with_dependencies
from proofs_check.proofs.engine.solvers import Answer, ask_cvc5, ask_z3
from proofs_check.proofs.paper import PROOFS


def all_questions() -> list[Question]:
    return [asked for lemma in with_dependencies(*PROOFS.values()) for asked in questions(lemma)]


def export(asked: Sequence[Question], directory: Path) -> None:
    """One file for each question, with the answer that the proof needs as its status."""
    directory.mkdir(parents=True, exist_ok=True)
    for question in asked:
        header = f"(set-info :smt-lib-version 2.6)\n(set-info :status {question.expected})\n"
        write_text(directory / f"{question.name}.smt2", header + question.script)


def recheck(asked: Sequence[Question]) -> tuple[bool, list[str]]:
    """Whether all is well, and the report. A question that one solver leaves open is no failure."""
    alone, failed = [], []
    scripts = list(dict.fromkeys(question.script for question in asked))
    second = dict(zip(scripts, ask_cvc5(scripts), strict=True))
    for question in asked:
        answers = {"cvc5": second[question.script], "z3": ask_z3(question.script)}
        decided = {name: answer for name, answer in answers.items() if answer is not Answer.UNKNOWN}
        if set(decided.values()) != {question.expected}:
            given = ", ".join(f"{name} answers {answer}" for name, answer in answers.items())
            failed.append(f"FAILED {question.name}: {given}; the proof needs {question.expected}")
        elif len(decided) == 1:
            alone.append(f"only {next(iter(decided))} decides {question.name}")
    both = len(asked) - len(alone) - len(failed)
    counts = f"{both} confirmed by both solvers, {len(alone)} by one, {len(failed)} failed"
    return not failed, [*alone, *failed, f"{len(asked)} questions: {counts}"]
