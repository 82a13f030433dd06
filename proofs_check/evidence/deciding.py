"""Evaluating a statement on one instance: in floats to search, and exactly to decide."""

import math
import traceback
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from proofs_check.evidence.arithmetic import EXACT, LIBRARY, ROUNDED, Arithmetic
from proofs_check.evidence.statements import Comparison, StatementFunction, run_statement
from proofs_check.model import Outcome, Verdict, Witness

MOST_EXACT_OPERATIONS = 5_000_000  # n·d·k. Past this, one exact evaluation takes minutes.
MOST_SHOWN_ENTRIES = 1_000  # A witness spells out any array that the general strategy makes.
_ROUNDING = float(np.finfo(np.float64).eps)


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A statement's comparisons on one instance, and the entries that it read."""

    on: Arithmetic
    instance: Any
    comparisons: Sequence[Comparison]
    read: Mapping[str, Any]

    @cached_property
    def _centre_error(self) -> float:
        """How far rounding may move a centre."""
        tables = [
            x for x in self.read.values() if isinstance(x, np.ndarray) and x.dtype.kind in "fO"
        ]
        largest = max((float(np.abs(table).max(initial=0)) for table in tables), default=0)
        return 256 * _ROUNDING * largest

    def rounding(self, comparison: Comparison) -> float:
        """How far floats may miss: a relative part, and what a centre's error does to a square."""
        size = max(abs(float(comparison.left)), abs(float(comparison.right)))
        return 1e-9 * size + self._centre_error * (2 * math.sqrt(size) + self._centre_error)

    def fails(self, comparison: Comparison) -> bool:
        """Exactly where that can be said, and otherwise by more than rounding explains."""
        if self.on is EXACT and not comparison.float_sides:
            return comparison.fails_exactly()
        if not comparison.fails_beyond(0):
            return False
        rounding = self.rounding(comparison)
        return not math.isfinite(rounding) or comparison.fails_beyond(rounding)

    @cached_property
    def failing(self) -> list[Comparison]:
        return list(filter(self.fails, self.comparisons))

    @cached_property
    def tightness(self) -> float | None:
        """The closest ratio, among those that are not mostly rounding error."""
        ratios = (
            float(c.left / c.right)
            for c in self.comparisons
            if c.relation != "=" and not c.side_condition and c.right > self._least_divisor(c)
        )
        try:
            return max(filter(math.isfinite, ratios), default=None)
        except OverflowError:  # An exact ratio can be past the range of floats.
            return None

    def _least_divisor(self, comparison: Comparison) -> float:
        return 0 if self.on is EXACT else 1e4 * self.rounding(comparison)


@dataclass(frozen=True)
class Decision:
    """What exact arithmetic made of an evaluation. With no field set, it confirmed it."""

    witness: Witness | None = None
    doubt: str = ""  # Why the instance can be neither counted nor used as a witness.
    inexact: str = ""  # Where a float entered the exact side, or what the exact side raised.
    floats_mislead: bool = False  # The statement's own formula loses too many digits in floats.


def evaluate(statement: StatementFunction, instance: Any, on: Arithmetic = LIBRARY) -> Evaluation:
    return Evaluation(on, instance, *run_statement(statement, on, instance))


def decide(statement: StatementFunction, seen: Evaluation) -> Decision:
    """Repeat an evaluation exactly. Only a failure between two exact numbers gives a witness."""
    if wrong := next((c for c in seen.failing if c.of_library), None):
        sides = f"{float(wrong.left):.12g} against {float(wrong.right):.12g}"
        return Decision(doubt=f"the library breaks {wrong.text}, with {sides}, on {_values(seen)}")
    if _exact_operations(seen.read) > MOST_EXACT_OPERATIONS:
        return _unconfirmed(seen, "the data are too large to repeat exactly")
    try:
        exact = seen if seen.on is EXACT else evaluate(statement, seen.instance, EXACT)
    except Exception as error:  # Such as np.sqrt of a Fraction.
        return _unconfirmed(seen, f"exactness was lost {_place(error, statement)}: {error}")
    claimed = [c for c in exact.comparisons if not c.of_library]
    if false := next((c for c in claimed if not c.float_sides and c.fails_exactly()), None):
        left, right = _as_text(false.left), _as_text(false.right)
        summary = f"{false.text} fails: the left side is {left}, the right side {right}"
        return Decision(Witness(summary, {**_values(exact), "left": left, "right": right}))
    inexact = "; ".join(dict.fromkeys(_float_places(claimed)))
    if any(c.float_sides and exact.fails(c) for c in claimed):
        return _unconfirmed(exact, inexact)
    if seen is exact or _confirms(exact, seen):
        return Decision(inexact=inexact)
    if _confirms(exact, evaluate(statement, seen.instance, ROUNDED)):
        return Decision(doubt=f"the library disagrees with exact arithmetic on {_values(exact)}")
    doubt = f"the statement's own formula loses too many digits in floats on {_values(exact)}"
    return Decision(doubt=doubt, floats_mislead=True)


def conclude(
    statement: StatementFunction,
    seen: Sequence[Evaluation],
    decided: Iterable[Evaluation],
    needed: int,
) -> Outcome:
    """The outcome of evaluating `seen`, of which `decided` are now repeated exactly."""
    exactly, notes = 0, set[str]()
    for evaluation in decided:
        decision = decide(statement, evaluation)
        if decision.witness:
            return Outcome(Verdict.REFUTED, len(seen), witness=decision.witness)
        if decision.doubt:
            details = {"floats_mislead": True} if decision.floats_mislead else {}
            return Outcome(Verdict.INCONCLUSIVE, len(seen), note=decision.doubt, details=details)
        exactly += not decision.inexact
        notes.add(decision.inexact)
    if len(seen) < needed:
        note = f"only {len(seen)} distinct instances met the hypotheses, of the {needed} needed"
        return Outcome(Verdict.INCONCLUSIVE, len(seen), note=note)
    ratios = [ratio for evaluation in seen if (ratio := evaluation.tightness) is not None]
    return Outcome(
        Verdict.HOLDS,
        len(seen),
        max(ratios, default=None),
        note=max(sorted(notes), key=len, default=""),
        details={"repeated_exactly": exactly},
    )


def _unconfirmed(seen: Evaluation, reason: str) -> Decision:
    if not seen.failing:
        return Decision(inexact=reason)
    text = seen.failing[0].text
    return Decision(doubt=f"{text} fails in floats on {_values(seen)}, but {reason}")


def _float_places(comparisons: Iterable[Comparison]) -> Iterator[str]:
    for comparison in comparisons:
        for side in comparison.float_sides:
            yield (
                f"exactness was lost on the {side} side of {comparison.text!r}, which holds a "
                "float: divide by way of on.number or on.array, and take roots with on.sqrt"
            )


def _place(error: Exception, statement: StatementFunction) -> str:
    """The last line of the statement's own file that was running."""
    frames = traceback.extract_tb(error.__traceback__)
    file = getattr(getattr(statement, "__code__", None), "co_filename", None)
    frame = next((frame for frame in reversed(frames) if frame.filename == file), frames[-1])
    return f"at line {frame.lineno}, `{frame.line}`, which raised {type(error).__name__}"


def _confirms(exact: Evaluation, seen: Evaluation) -> bool:
    """The floats fail nowhere, and both sides of each comparison are within rounding."""
    if seen.failing or len(exact.comparisons) != len(seen.comparisons):
        return False
    return all(
        abs(float(true.left) - float(found.left)) <= seen.rounding(found)
        and abs(float(true.right) - float(found.right)) <= seen.rounding(found)
        for true, found in zip(exact.comparisons, seen.comparisons, strict=True)
    )


def _exact_operations(read: Mapping[str, Any]) -> int:
    data, centers = read.get("data"), read.get("centers")
    k = len(centers) if isinstance(centers, np.ndarray) else 1
    return data.size * k if isinstance(data, np.ndarray) else 0


def _as_text(number: Any) -> str:
    """Exactly, unless that would run to lines."""
    value = sympy.sympify(number)
    short = all(max(abs(x.p), x.q) < 10**24 for x in value.atoms(sympy.Rational))
    return str(value) if short and not value.has(sympy.CRootOf) else f"about {value.n(12)}"


def _values(evaluation: Evaluation) -> dict[str, Any]:
    return {name: _as_json(value) for name, value in evaluation.read.items()}


def _as_json(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.size > MOST_SHOWN_ENTRIES:
        return f"an array of shape {value.shape}, which the replay command rebuilds"
    if isinstance(value, np.ndarray | np.generic):
        return _as_json(value.tolist())
    if isinstance(value, list | tuple):
        return list(map(_as_json, value))
    if isinstance(value, dict):
        return {str(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, Fraction):
        return str(value)
    return value if isinstance(value, int | float | str | None) else repr(value)
