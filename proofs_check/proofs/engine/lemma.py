"""A lemma: its implication, its proof, and the guards against having proved the wrong thing."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, reduce
from operator import and_
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from proofs_check.proofs.engine.implication import Implication
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.sorts import ProofError
from proofs_check.proofs.engine.terms import Term, Value, term

# The value of each symbol, as an array with one axis for each of its indices.
Example: TypeAlias = Mapping[Term, ArrayLike]
Examples: TypeAlias = Callable[[np.random.Generator], Iterable[Example]]


@dataclass(frozen=True)
class FalseVariant:
    """A false statement close to the lemma's, with `new` in place of `old`.

    The solver must reject its proof, and it must be false on one of `examples`. These default to
    the lemma's own, which will do unless the variant weakens a hypothesis.
    """

    change: str
    old: Term
    new: Value
    examples: Examples | None = None

    def of(self, formula: Term) -> Term:
        return formula.replace(self.old, self.new)


@dataclass(frozen=True, eq=False, kw_only=True)
class Lemma(Implication):
    """A statement with its proof.

    `script` derives facts by the rules, and returns those from which the conclusions follow.
    `examples` meet the hypotheses, and take their values from the library where it has them.
    """

    script: Callable[[Proof], Iterable[Term]]
    variant: FalseVariant
    examples: Examples


@cache
def derive(lemma: Lemma, *, variant: bool = False) -> Proof:
    """Run the script, on the statement or on its variant. No solver is asked yet."""
    alter = lemma.variant.of if variant else term
    proof = Proof({hypothesis: alter(hypothesis) for hypothesis in lemma.hypotheses})
    proof.have(alter(reduce(and_, lemma.conclusions)), *lemma.script(proof))
    return proof


def with_dependencies(*lemmas: Lemma) -> list[Lemma]:
    """Each lemma once, after those that it uses."""
    done: list[Lemma] = []

    def visit(lemma: Implication, users: tuple[Lemma, ...]) -> None:
        if not isinstance(lemma, Lemma):
            raise ProofError(f"{lemma.name} is used, but has no proof")
        if lemma in users:
            raise ProofError(f"{lemma.name} is used in its own proof")
        if lemma not in done:
            for used in derive(lemma).lemmas:
                visit(used, (*users, lemma))
            done.append(lemma)

    for lemma in lemmas:
        visit(lemma, ())
    return done
