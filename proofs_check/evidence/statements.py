"""Writing a statement: the case that it reads, and the comparisons that it returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import is_dataclass
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from numbers import Rational
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import sympy

from proofs_check.evidence.arithmetic import Arithmetic

Instance: TypeAlias = Mapping[str, Any]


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

    @property
    def float_sides(self) -> list[str]:
        """The sides that hold a float. On the exact side of a search, these have been rounded."""
        sides = {"left": self.left, "right": self.right}
        return [name for name, side in sides.items() if _holds_float(side)]

    def fails_exactly(self) -> bool:
        if isinstance(self.left, Rational) and isinstance(self.right, Rational):
            return self.fails_beyond(0)
        gap = sympy.sympify(self.left) - sympy.sympify(self.right)
        if self.relation == "=":
            return gap.is_zero is False
        if self.relation == "≤":
            return bool(gap.is_positive)
        # SymPy leaves the sign of a disguised zero open, but can often show that it is zero.
        return bool(gap.equals(0) if gap.is_nonnegative is None else gap.is_nonnegative)

    def fails_beyond(self, rounding: float) -> bool:
        gap = self.left - self.right
        if self.relation == "<":
            return not gap < 0
        return not (abs(gap) if self.relation == "=" else gap) <= rounding


def at_most(text: str, left: Any, right: Any, *, side_condition: bool = False) -> Comparison:
    """The comparison `left` ≤ `right`.

    Args:
        text: how a report writes it.
        left, right: two numbers. A search climbs toward the largest ratio of the two.
        side_condition: it must hold, but the search does not climb toward it.

    >>> at_most("L ≤ L₀", 2, 3).relation
    '≤'
    """
    return Comparison(text, left, "≤", right, side_condition)


def below(text: str, left: Any, right: Any) -> Comparison:
    """The comparison `left` < `right`, which a report writes as `text`.

    >>> below("0 < Δ", 0, 0).fails_exactly()
    True
    """
    return Comparison(text, left, "<", right)


def equal(text: str, left: Any, right: Any) -> Comparison:
    """The comparison `left` = `right`, which a report writes as `text`.

    >>> equal("φ = 0", 0, 0).fails_exactly()
    False
    """
    return Comparison(text, left, "=", right)


def implements(text: str, found: Any, formula: Any) -> Comparison:
    """What the library `found` is the value of `formula`, up to rounding."""
    return Comparison(text, found, "=", formula, of_library=True)


class Case:
    """An instance whose entries are read as attributes or by key, as numbers of one arithmetic.

    Integers and integer arrays stay as they are. A witness shows just the entries in `_read`.
    """

    def __init__(self, on: Arithmetic, instance: Instance) -> None:
        self._on, self._instance = on, instance
        self._read: dict[str, Any] = {}

    def __getattr__(self, name: str) -> Any:
        if name not in self._instance:
            known = list(map(str, self._instance))
            near = "".join(f" Did you mean {n!r}?" for n in get_close_matches(name, known, n=1))
            raise AttributeError(
                f"the case has no entry {name!r}; its entries are {', '.join(known)}.{near}"
            )
        self._read[name] = self.__dict__[name] = converted(self._on, self._instance[name])
        return self._read[name]

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)


# A statement returns no comparisons on an instance that does not meet its hypotheses.
StatementFunction: TypeAlias = Callable[[Arithmetic, Any], Sequence[Comparison]]


def run_statement(
    statement: StatementFunction, on: Arithmetic, instance: Any
) -> tuple[list[Comparison], dict[str, Any]]:
    """The statement's comparisons, and the entries that it read.

    A strategy may make values that have no named entries. Such a value is itself the case.
    """
    entries = named_entries(instance)
    case = converted(on, instance) if entries is None else Case(on, entries)
    returned: Any = statement(on, case)
    if returned is None or isinstance(returned, Comparison):
        returned = [returned] if returned else []
    comparisons = list(returned) if np.iterable(returned) else [returned]
    for comparison in comparisons:
        _check_comparison(comparison)
    return comparisons, {"case": case} if entries is None else case._read


def named_entries(instance: Any) -> Instance | None:
    if isinstance(instance, Mapping):
        return instance
    return vars(instance) if is_dataclass(instance) and hasattr(instance, "__dict__") else None


def converted(on: Arithmetic, value: Any) -> Any:
    """`value` with its real numbers in the arithmetic `on`, and in containers of its own."""
    if isinstance(value, np.ndarray):
        return np.array(on.array(value) if value.dtype.kind in "fO" else value)
    if isinstance(value, float | np.floating | Fraction | Decimal):
        return on.number(value)
    if isinstance(value, dict):
        return {key: converted(on, item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        build = getattr(value, "_make", type(value))  # A named tuple has its own constructor.
        return build(converted(on, item) for item in value)
    return value


def _check_comparison(comparison: Any) -> None:
    if not isinstance(comparison, Comparison):
        raise TypeError(
            f"a statement returns a list of at_most, below or equal, and not {comparison!r}"
        )
    if any(isinstance(x, np.ndarray | list | tuple) for x in (comparison.left, comparison.right)):
        raise TypeError(
            f"a side of {comparison.text!r} is an array: compare two numbers, such as its "
            "largest entry and a bound, or return one comparison for each entry"
        )


def _holds_float(number: Any) -> bool:
    if isinstance(number, sympy.Basic):
        return bool(number.has(sympy.Float))
    return not isinstance(number, Rational | np.bool_)
