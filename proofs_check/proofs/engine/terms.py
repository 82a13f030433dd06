"""Terms: real arithmetic with sums, minima and expectations over ranges of any size.

A formula holds for every value of its free indices. Terms compare as syntax, so an equation is
written `eq(x, y)`. Every term is well sorted, and different terms are spelt differently.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from operator import is_
from typing import TypeAlias

from proofs_check.proofs.engine.sorts import FORMULA, REAL, ProofError, sort_of

Value: TypeAlias = "Term | int | Fraction"

# The first argument of these is the index that the second is summed or minimised over.
BINDERS = ("sum", "least", "tally")

_sort_of = cache(sort_of)


class Term:
    """`op` applied to `args`. A symbol declares its `sort`; any other term's is worked out."""

    __slots__ = ("args", "free", "name", "op", "sort", "text")

    def __init__(self, op: str, *args: Value, name: str = "", sort: str = REAL) -> None:
        self.op, self.name = op, name
        self.args = tuple(map(term, args))
        self.sort: str = _sort_of(op, name, sort, tuple([arg.sort for arg in self.args]))
        if op in BINDERS and self.args[0].op != "index":
            raise ProofError(f"{self.args[0]} is not an index, so a {op} cannot run over it")
        self.text: str = self._spelling()
        self.free: frozenset[Term] = self._free_indices()

    @property
    def head(self) -> tuple[str, ...]:
        """Which function is applied. Symbols with one name but different ranges are unrelated."""
        ranges = [arg.sort for arg in self.args] if self.op == "symbol" else []
        return self.op, self.name, self.sort, *ranges

    def _spelling(self) -> str:
        args = " ".join([arg.text for arg in self.args])
        if self.op == "symbol":
            return f"{self.name}{self.sort and ':'}{self.sort}[{args}]"
        return self.name or f"({self.op} {args})"

    def _free_indices(self) -> frozenset[Term]:
        if self.op == "index":
            return frozenset([self])
        if self.op in BINDERS:
            index, body, *rest = self.args
            return (body.free - {index}).union(*(other.free for other in rest))
        return frozenset().union(*[arg.free for arg in self.args])

    def with_args(self, *args: Term) -> Term:
        """The same function of other arguments."""
        if len(args) == len(self.args) and all(map(is_, args, self.args)):
            return self
        new = Term(self.op, *args, name=self.name, sort=self.sort)
        if self.op == "symbol" and new.head != self.head:
            raise ProofError(f"the arguments of {new} are not in the ranges of {self}")
        return new

    def parts(self) -> Iterator[Term]:
        yield self
        for arg in self.args:
            yield from arg.parts()

    def rewrite(self, rule: Callable[[Term], Term | None]) -> Term:
        """Replace each outermost part for which `rule` gives a term."""
        new = rule(self)
        if new is not None:
            return new
        return self.with_args(*[arg.rewrite(rule) for arg in self.args]) if self.args else self

    def replace(self, old: Term, new: Value) -> Term:
        return self.rewrite(lambda part: term(new) if part == old else None)

    def at(self, values: Mapping[Term, Value]) -> Term:
        """Put values in place of free indices, all at once."""
        return self._at({index: in_range(index, new) for index, new in values.items()})

    def _at(self, values: Mapping[Term, Term]) -> Term:
        active = {index: new for index, new in values.items() if index in self.free}
        if not active:
            return self
        if self.op == "index":
            return active[self]
        if self.op not in BINDERS:
            return self.with_args(*(arg._at(active) for arg in self.args))
        bound, body, *rest = self.args
        inner = {index: new for index, new in active.items() if index in body.free - {bound}}
        if any(bound in new.free for new in inner.values()):
            raise ProofError(f"{bound} would be captured in {self}")
        return self.with_args(bound, body._at(inner), *(other._at(active) for other in rest))

    def implies(self, other: Term) -> Term:
        return Term("=>", self, other)

    def __repr__(self) -> str:
        return self.text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __bool__(self) -> bool:
        raise TypeError("a term has no truth value: join formulas with & and |")

    def __add__(self, other: Value) -> Term:
        return Term("+", self, other)

    def __radd__(self, other: Value) -> Term:
        return term(other) + self

    def __neg__(self) -> Term:
        return -1 * self

    def __sub__(self, other: Value) -> Term:
        return self + -term(other)

    def __rsub__(self, other: Value) -> Term:
        return term(other) - self

    def __mul__(self, other: Value) -> Term:
        return Term("*", self, other)

    def __rmul__(self, other: Value) -> Term:
        return term(other) * self

    def __truediv__(self, other: Value) -> Term:
        """Nothing is known of 1/0, except that it is some number."""
        return self * (Term("inverse", other) if isinstance(other, Term) else 1 / Fraction(other))

    def __rtruediv__(self, other: Value) -> Term:
        return term(other) / self

    def __pow__(self, power: int) -> Term:
        if power < 2:
            raise ProofError(f"a power must be 2 or more, not {power}")
        return Term("*", *[self] * power)

    def __le__(self, other: Value) -> Term:
        return Term("<=", self, other)

    def __lt__(self, other: Value) -> Term:
        return Term("<", self, other)

    def __ge__(self, other: Value) -> Term:
        return Term("<=", other, self)

    def __gt__(self, other: Value) -> Term:
        return Term("<", other, self)

    def __and__(self, other: Term) -> Term:
        return Term("and", self, other)

    def __or__(self, other: Term) -> Term:
        return Term("or", self, other)

    def __invert__(self) -> Term:
        return Term("not", self)


def term(value: Value) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, bool | float):
        raise ProofError(f"{value} is not a term: use eq for ==, and Fraction for a float")
    return Term("number", name=str(value))


def formula(x: Term) -> Term:
    if term(x).sort != FORMULA:
        raise ProofError(f"{x} is not a formula")
    return x


def in_range(index: Term, value: Value) -> Term:
    new = term(value)
    if index.op != "index" or new.sort != index.sort:
        raise ProofError(f"{value} is not in the range of {index}")
    return new


def symbol(name: str, *indices: Term, sort: str = REAL) -> Term:
    """An unknown number, or an unknown function of the given indices."""
    return Term("symbol", *indices, name=name, sort=sort)
