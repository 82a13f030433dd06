"""What a lemma says, and its instances."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from proofs_check.proofs.engine.language import RESERVED
from proofs_check.proofs.engine.sorts import ProofError, fits
from proofs_check.proofs.engine.terms import Term, Value, formula, term


@dataclass(frozen=True, eq=False, kw_only=True)
class Implication:
    """If each hypothesis holds at all its indices, so does each conclusion."""

    name: str
    hypotheses: tuple[Term, ...]
    conclusions: tuple[Term, ...]

    def __post_init__(self) -> None:
        if not self.conclusions:
            raise ProofError(f"{self.name} concludes nothing")
        for each in (*self.hypotheses, *self.conclusions):
            formula(each)

    def instantiation(self, values: Mapping[Term, Value]) -> Callable[[Term], Term]:
        """Put terms in place of symbols. They may vary with indices that the statement lacks.

        For each value of those indices the terms are one more meaning of the symbols, and the
        statement holds under every meaning.
        """
        parts = {part for f in (*self.hypotheses, *self.conclusions) for part in f.parts()}
        left_open = {part.head for part in parts} - {reserved.head for reserved in RESERVED}
        bodies = {key.head: (key.args, term(value)) for key, value in values.items()}
        if len(bodies) < len(values):
            raise ProofError(f"a symbol of {self.name} is given two values")
        for key in values:
            indices, body = bodies[key.head]
            if key.op != "symbol" or key.head not in left_open:
                raise ProofError(f"{key} is not a symbol that {self.name} leaves open")
            if any(index.op != "index" for index in indices) or len(set(indices)) < len(indices):
                raise ProofError(f"the arguments of {key} must be different indices")
            if not fits(body.sort, key.sort):
                raise ProofError(f"{body} cannot stand for {key}")
            if (body.free - set(indices)) & parts:
                raise ProofError(f"{body} varies with an index of {self.name} that {key} does not")

        def substitute(part: Term) -> Term | None:
            if part.op != "symbol" or part.head not in bodies:
                return None
            indices, body = bodies[part.head]
            args = (arg.rewrite(substitute) for arg in part.args)
            return body.at(dict(zip(indices, args, strict=True)))

        return lambda x: x.rewrite(substitute)
