"""Formulas as SMT-LIB in nonlinear real arithmetic, without quantifiers.

Every sum, minimum and function value becomes a real unknown. That forgets facts and adds none, so
whatever the solver then proves holds at every size.
"""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations

from proofs_check.proofs.engine.terms import Term

_NATIVE = ("+", "*", "<=", "<", "=", "and", "or", "not", "=>", "ite")
_FUNCTIONS = ("symbol", "inverse", "exp", "log", "position")


def script(assertions: Iterable[Term]) -> str:
    """The question whether the assertions can all be true."""
    encoder = _Encoder()
    formulas = [encoder.encode(assertion) for assertion in assertions]
    formulas += encoder.congruences()
    formulas += encoder.definitions
    lines = [
        "(set-logic QF_NRA)",
        *(f"(declare-const {name} Real) ; {x}" for x, name in encoder.unknowns.items()),
        *(f"(assert {formula})" for formula in formulas),
        "(check-sat)\n",
    ]
    return "\n".join(lines)


def without_comments(script: str) -> str:
    """Strip the comments, so that steps which differ only in their unknowns' names are equal."""
    return re.sub(r" ; .*", "", script)


class _Encoder:
    def __init__(self) -> None:
        self.unknowns: dict[Term, str] = {}
        self.definitions: list[str] = []

    def encode(self, x: Term) -> str:
        if x.op == "number":
            return _number(x.name)
        if x.op in _NATIVE:
            return f"({x.op} {' '.join(map(self.encode, x.args))})"
        if x not in self.unknowns:
            self.unknowns[x] = f"x{len(self.unknowns)}"
            self._define(x, self.unknowns[x])
        return self.unknowns[x]

    def _define(self, x: Term, y: str) -> None:
        if x.op == "inverse":
            of = self.encode(x.args[0])
            self.definitions.append(f"(or (= {of} 0) (= (* {of} {y}) 1))")
        elif x.op == "sqrt":
            of = self.encode(x.args[0])
            self.definitions.append(f"(or (< {of} 0) (and (<= 0 {y}) (= (* {y} {y}) {of})))")

    def congruences(self) -> Iterator[str]:
        """A function gives equal values at equal arguments."""
        calls = [x for x in self.unknowns if x.op in _FUNCTIONS and x.args]
        for x, y in combinations(calls, 2):
            if x.head == y.head:
                pairs = zip(x.args, y.args, strict=True)
                differ = [
                    f"(distinct {self.encode(a)} {self.encode(b)})" for a, b in pairs if a != b
                ]
                yield f"(or {' '.join(differ)} (= {self.encode(x)} {self.encode(y)}))"


@cache
def _number(numeral: str) -> str:
    value = Fraction(numeral)
    size = abs(value)
    text = str(size) if size.denominator == 1 else f"(/ {size.numerator} {size.denominator})"
    return text if value >= 0 else f"(- {text})"
