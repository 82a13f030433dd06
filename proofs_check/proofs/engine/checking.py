"""From a lemma to a verdict: the solver's answers, the false variant, and the examples."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import chain

import numpy as np

from proofs_check.model import Outcome, Verdict
from proofs_check.proofs.engine import smt
from proofs_check.proofs.engine.evaluation import Evaluator
from proofs_check.proofs.engine.kernel import Obligation
from proofs_check.proofs.engine.lemma import Lemma, derive, with_dependencies
from proofs_check.proofs.engine.rules import Rule
from proofs_check.proofs.engine.solvers import Answer, ask_z3
from proofs_check.proofs.engine.sorts import ProofError


@dataclass(frozen=True)
class Question:
    """An SMT-LIB script, the answer that the proof needs, and what the other answer would mean."""

    name: str
    script: str
    expected: Answer
    otherwise: str


def check(lemma: Lemma, rng: np.random.Generator) -> Outcome:
    """Check a lemma. A proof that fails refutes nothing, so its verdict is inconclusive."""
    try:
        lemmas = with_dependencies(lemma)
        asked = [question for each in lemmas for question in questions(each)]
        for question in asked:
            _confirm(question)
        examples = [Evaluator(example) for example in lemma.examples(rng)]
        _confirm_examples(lemma, examples)
        _confirm_variant_is_false(lemma, examples)
    except ProofError as error:
        return Outcome(Verdict.INCONCLUSIVE, 0, note=str(error), details={"checker": "z3"})
    details = {
        "checker": "z3",
        "trusted": [rule.value for rule in trusted_rules(lemma)],
        "lemmas": [each.name for each in lemmas[:-1]],
        "obligations": sum(question.expected is Answer.UNSAT for question in asked),
        "twin": lemma.variant.change,  # This is the released JSON key for the false variant.
    }
    return Outcome(Verdict.HOLDS, len(examples), details=details)


def trusted_rules(lemma: Lemma) -> list[Rule]:
    used = {rule for each in with_dependencies(lemma) for rule in derive(each).rules}
    return [rule for rule in Rule if rule in used]


@cache
def questions(lemma: Lemma) -> tuple[Question, ...]:
    return tuple(_questions(lemma))


def _questions(lemma: Lemma) -> Iterator[Question]:
    if lemma.hypotheses:
        script = smt.script(lemma.hypotheses)
        yield Question(f"{lemma.name}.hypotheses", script, Answer.SAT, "they are contradictory")
    steps = dict.fromkeys(derive(lemma).obligations)
    for number, step in enumerate(steps, 1):
        yield Question(
            f"{lemma.name}.step-{number:02}", _script(step), Answer.UNSAT, "it is invalid"
        )
    # Run the same proof on the false variant. One of the steps that differ must then fail.
    altered = [
        _script(step) for step in derive(lemma, variant=True).obligations if step not in steps
    ]
    if not altered:
        raise ProofError(
            f"{lemma.name}.variant: the proof does not depend on what the variant changes"
        )
    failing = next(
        (script for script in altered if _answer(script) is not Answer.UNSAT), altered[0]
    )
    yield Question(f"{lemma.name}.variant", failing, Answer.SAT, "it is proved too")


@cache
def _script(step: Obligation) -> str:
    return smt.script([*step.premises, ~step.goal])


def _answer(script: str) -> Answer:
    return ask_z3(smt.without_comments(script))


def _confirm(question: Question) -> None:
    answer = _answer(question.script)
    if answer is not question.expected:
        reason = "z3 answers unknown" if answer is Answer.UNKNOWN else question.otherwise
        raise ProofError(f"{question.name}: {reason}")


def _confirm_examples(lemma: Lemma, examples: list[Evaluator]) -> None:
    if not examples:
        raise ProofError(f"{lemma.name}: no example shows that the hypotheses can be met")
    for formula in (*lemma.hypotheses, *lemma.conclusions):
        if not all(example.holds(formula) for example in examples):
            raise ProofError(f"{lemma.name}: the library's values break {formula}")


def _confirm_variant_is_false(lemma: Lemma, at_hand: list[Evaluator]) -> None:
    """The solver shows only that this proof fails for the variant. An example shows it false."""
    hypotheses = list(map(lemma.variant.of, lemma.hypotheses))
    conclusions = list(map(lemma.variant.of, lemma.conclusions))
    seeded = (lemma.variant.examples or lemma.examples)(np.random.default_rng(0))
    for example in chain([] if lemma.variant.examples else at_hand, map(Evaluator, seeded)):
        if all(map(example.holds, hypotheses)) and not all(map(example.holds, conclusions)):
            return
    raise ProofError(f"{lemma.name}.variant: no example shows it to be false")
