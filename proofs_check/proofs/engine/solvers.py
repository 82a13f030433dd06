"""Asking z3 and cvc5. z3's limits count steps, so a busy machine gives the same answers."""

import multiprocessing
import threading
from collections.abc import Sequence
from enum import StrEnum
from functools import cache
from typing import Any

from reference.extras import require


class Answer(StrEnum):
    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"


# Each tactic, with its limit on steps, is tried in turn. We avoid z3's own strategy for this logic,
# since it switches method by the clock.
Z3_ATTEMPTS = (("qfnra-nlsat", 20_000), ("smt", 200_000), ("qfnra-nlsat", 2_000_000))
CVC5_ATTEMPTS = (
    {"nl-cov": "true", "nl-ext": "none", "rlimit-per": "50000"},
    {"rlimit-per": "200000"},
)
CVC5_SECONDS = 30.0  # A question that takes cvc5 longer is left to z3 alone.


_this_thread = threading.local()


@cache
def ask_z3(script: str) -> Answer:
    """Setting z3 up takes longer than most questions, so each thread first reuses its context.

    Earlier questions can change how many steps that takes, so an "unknown" is asked afresh.
    """
    import z3

    if not hasattr(_this_thread, "context"):
        _this_thread.context = z3.Context()
    answer = _attempt(script, _this_thread.context, Z3_ATTEMPTS[:2])
    return ask_z3_afresh(script) if answer is Answer.UNKNOWN else answer


def ask_z3_afresh(script: str) -> Answer:
    """The answer in a context of its own, which depends on nothing but the question."""
    import z3

    return _attempt(script, z3.Context(), Z3_ATTEMPTS)


def _attempt(script: str, context: Any, attempts: Sequence[tuple[str, int]]) -> Answer:
    import z3

    for tactic, steps in attempts:
        solver = z3.Tactic(tactic, context).solver()
        solver.set("rlimit", steps, "ctrl_c", False)
        solver.from_string(script)
        answer = Answer(str(solver.check()))
        if answer is not Answer.UNKNOWN:
            return answer
    return Answer.UNKNOWN


def ask_cvc5(scripts: Sequence[str]) -> list[Answer]:
    """cvc5 does not count all its steps, so it runs in a process that can be ended."""
    require("cvc5", "test")
    answers: list[Answer] = []
    while len(answers) < len(scripts):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            replies = pool.imap(_cvc5, scripts[len(answers) :])
            try:
                while len(answers) < len(scripts):
                    answers.append(replies.next(CVC5_SECONDS))
            except multiprocessing.TimeoutError:
                answers.append(Answer.UNKNOWN)
    return answers


def _cvc5(script: str) -> Answer:
    import cvc5

    for options in CVC5_ATTEMPTS:
        solver = cvc5.Solver(cvc5.TermManager())
        for name, value in options.items():
            solver.setOption(name, value)
        parser = cvc5.InputParser(solver)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "obligation")
        reply = ""
        while not (command := parser.nextCommand()).isNull():
            reply = command.invoke(solver, parser.getSymbolManager()).strip()
        if reply in (Answer.SAT, Answer.UNSAT):
            return Answer(reply)
    return Answer.UNKNOWN
