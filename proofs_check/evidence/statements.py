"""Evaluating a statement on one instance: in floats to search, and exactly to decide."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import sympy

from proofs_check.evidence.arithmetic import EXACT, LIBRARY, Arithmetic
from proofs_check.model import Outcome, Verdict, Witness

Instance: TypeAlias = Mapping[str, Any]

MOST_EXACT_OPERATIONS = 5_000_000
MOST_SHOWN_ENTRIES = 200
_ROUNDING = float(np.finfo(np.float64).eps)


class Comparison(NamedTuple):
    """`left relation right`, as `text` writes it. Lengths enter squared.

    A `side_condition` must hold, but is no measure of how tight the claim is. One `of_library`
    holds the library to a formula: its failure is the library's, and refutes nothing.
    """

    text: str
    left: Any
    relation: Literal["≤", "<", "="]
    right: Any
    side_condition: bool = False
    of_library: bool = False

    def fails_exactly(self) -> bool:
        if isinstance(self.left, Rational) and isinstance(self.right, Rational):
            return self.fails_beyond(0)
        gap = sympy.sympify(self.left) - sympy.sympify(self.right)
        if self.relation == "=":
            return gap.is_zero is False
        return bool(gap.is_positive if self.relation == "≤" else gap.is_nonnegative)

    def fails_beyond(self, rounding: float) -> bool:
        gap = self.left - self.right
        if self.relation == "<":
            return not gap < 0
        return not (abs(gap) if self.relation == "=" else gap) <= rounding


def at_most(text: str, left: Any, right: Any, *, side_condition: bool = False) -> Comparison:
    return Comparison(text, left, "≤", right, side_condition)


def below(text: str, left: Any, right: Any) -> Comparison:
    return Comparison(text, left, "<", right)


def equal(text: str, left: Any, right: Any) -> Comparison:
    return Comparison(text, left, "=", right)


def implements(text: str, found: Any, formula: Any) -> Comparison:
    """What the library `found` is the value of `formula`, up to rounding."""
    return Comparison(text, found, "=", formula, of_library=True)


class Case:
    """An instance whose entries are read as attributes, as numbers of one arithmetic.

    Integers and integer arrays stay as they are. A witness shows just the entries in `read`.
    """

    def __init__(self, on: Arithmetic, instance: Instance) -> None:
        self._on, self._instance = on, instance
        self.read: dict[str, Any] = {}

    def __getattr__(self, name: str) -> Any:
        value = self._instance[name]
        if _is_real_array(value):
            value = self._on.array(value)
        elif isinstance(value, float) or type(value) is Fraction:
            value = self._on.number(value)
        self.read[name] = self.__dict__[name] = value
        return value


# A statement returns no comparisons on an instance that does not meet its hypotheses.
Statement: TypeAlias = Callable[[Arithmetic, Case], Sequence[Comparison]]


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A statement's comparisons on one instance, by the library."""

    instance: Instance
    comparisons: Sequence[Comparison]
    read: Mapping[str, Any]

    @cached_property
    def _blur(self) -> float:
        """How far rounding may move a centre."""
        tables = [value for value in self.read.values() if _is_real_array(value)]
        return 256 * _ROUNDING * max((float(np.abs(table).max()) for table in tables), default=0)

    def rounding(self, comparison: Comparison) -> float:
        """How far floats may miss: a relative part, and what the blur does to a square."""
        size = max(abs(float(comparison.left)), abs(float(comparison.right)))
        return 1e-9 * size + self._blur * (2 * math.sqrt(size) + self._blur)

    @property
    def failing(self) -> list[Comparison]:
        return [
            c for c in self.comparisons if c.fails_beyond(0) and c.fails_beyond(self.rounding(c))
        ]

    @property
    def suspect(self) -> bool:
        return bool(self.failing)

    @cached_property
    def tightness(self) -> float | None:
        """The closest ratio, among those that are not mostly rounding error."""
        ratios = [
            float(c.left / c.right)
            for c in self.comparisons
            if c.relation != "=" and not c.side_condition and c.right > 1e4 * self.rounding(c)
        ]
        return max(ratios, default=None)


def evaluate(statement: Statement, instance: Instance) -> Evaluation:
    case = Case(LIBRARY, instance)
    return Evaluation(instance, statement(LIBRARY, case), case.read)


def decide(statement: Statement, seen: Evaluation) -> Witness | str | None:
    """A witness if the statement fails exactly; a complaint if the library is wrong; else None."""
    if wrong := next((c for c in seen.failing if c.of_library), None):
        values = {name: _as_json(value) for name, value in seen.read.items()}
        sides = f"{wrong.left:.12g} against {wrong.right:.12g}"
        return f"the library breaks {wrong.text}, with {sides}, on {values}"
    if _exact_operations(seen.read) > MOST_EXACT_OPERATIONS:
        return "fails in floats, on data too large to confirm exactly" if seen.suspect else None
    case = Case(EXACT, seen.instance)
    exact = statement(EXACT, case)
    values = {name: _as_json(value) for name, value in case.read.items()}
    for comparison in exact:
        if not comparison.of_library and comparison.fails_exactly():
            left, right = _as_text(comparison.left), _as_text(comparison.right)
            summary = f"{comparison.text} fails: the left side is {left}, the right side {right}"
            return Witness(summary, {**values, "left": left, "right": right})
    if seen.suspect or not _agree(seen, exact):
        return f"the library disagrees with exact arithmetic on {values}"
    return None


def conclude(
    statement: Statement,
    seen: Sequence[Evaluation],
    decided: Iterable[Evaluation],
    needed: int,
) -> Outcome:
    """The outcome of evaluating `seen`, of which `decided` are now repeated exactly."""
    exactly = 0
    for evaluation in decided:
        finding = decide(statement, evaluation)
        if isinstance(finding, Witness):
            return Outcome(Verdict.REFUTED, len(seen), witness=finding)
        if finding is not None:
            return Outcome(Verdict.INCONCLUSIVE, len(seen), note=finding)
        exactly += _exact_operations(evaluation.read) <= MOST_EXACT_OPERATIONS
    if len(seen) < needed:
        note = f"only {len(seen)} instances met the hypotheses, of the {needed} needed"
        return Outcome(Verdict.INCONCLUSIVE, len(seen), note=note)
    ratios = [ratio for evaluation in seen if (ratio := evaluation.tightness) is not None]
    details = {"repeated_exactly": exactly}
    return Outcome(Verdict.HOLDS, len(seen), max(ratios, default=None), details=details)


def _agree(seen: Evaluation, exact: Sequence[Comparison]) -> bool:
    return len(exact) == len(seen.comparisons) and all(
        abs(float(true.left) - float(found.left)) <= seen.rounding(found)
        and abs(float(true.right) - float(found.right)) <= seen.rounding(found)
        for true, found in zip(exact, seen.comparisons, strict=True)
    )


def _exact_operations(read: Mapping[str, Any]) -> int:
    return int(np.size(read.get("data", 0))) * len(read.get("centers", [0]))


def _is_real_array(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "fO"


def _as_text(number: Any) -> str:
    """Exactly, unless that would run to lines."""
    value = sympy.sympify(number)
    short = all(max(abs(x.p), x.q) < 10**24 for x in value.atoms(sympy.Rational))
    return str(value) if short and not value.has(sympy.CRootOf) else f"about {float(value):.12g}"


def _as_json(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return str(value) if isinstance(value, Fraction) else value
    if value.size > MOST_SHOWN_ENTRIES:
        return f"an array of shape {value.shape}, which the replay command rebuilds"
    return (value.astype(str) if value.dtype == object else value).tolist()
