"""The two ways to evaluate a statement: by the library in floats, and by the exact oracle.

A statement is written once against `Arithmetic`, so the search and the confirmation of a
counterexample cannot be about different things.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy
from scipy.special import bdtr

import reference
from proofs_check.evidence import intervals, oracle
from reference.data.arrays import Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Arithmetic:
    """What a statement may compute with. docs/conjectures.md describes each function."""

    number: Callable[[Any], Any]
    array: Callable[[Any], Any]
    sqrt: Callable[[Any], Any]
    exp: Callable[[Any], Any]
    log: Callable[[Any], Any]
    lower_tail: Callable[[int, int, Any], Any]  # P(Binomial(b, p) ≤ m), from m, b, p
    assign: Callable[[Any, Any], Ints]
    cost: Callable[[Any, Any], Any]
    parameters: Callable[[Any, Any], Any]
    lloyd: Callable[[Any, Any], Any]
    minibatch: Callable[[Any, Any, Ints], Any]  # on the batch given
    damped: Callable[[Any, Any, Ints, Any], Any]
    median_trick: Callable[[Any], Any]


class ScriptedRows:
    """A row source that answers with a chosen batch, whichever rows a step draws."""

    def __init__(self, data: Floats, batch: Ints) -> None:
        self.shape = np.shape(data)
        self._waiting = np.asarray(data)[np.asarray(batch)]

    def __getitem__(self, indices: Ints) -> Floats:
        rows, self._waiting = self._waiting[: len(indices)], self._waiting[len(indices) :]
        return rows


_IGNORED = np.random.default_rng(0)  # `ScriptedRows` ignores the indices that this draws.


def _minibatch(data: Floats, centers: Floats, batch: Ints) -> Floats:
    rows = ScriptedRows(data, batch)
    return reference.minibatch_step(rows, centers, len(batch), rng=_IGNORED).centers


def _damped(data: Floats, centers: Floats, batch: Ints, alpha: Floats) -> Floats:
    rows = ScriptedRows(data, batch)
    return reference.damped_step(rows, centers, len(batch), alpha, rng=_IGNORED).centers


def _entrywise(function: Callable[[Any], Any], dtype: type) -> Callable[[Any], Any]:
    """`function` of a number, or of each entry of an array or a list."""
    each = np.vectorize(function, otypes=[dtype])
    return lambda x: each(x) if isinstance(x, np.ndarray | list | tuple) else function(x)


def _on_rationals(function: Callable[..., Any]) -> Callable[..., Any]:
    """The oracle's `function`, whose first two arguments may be lists, but must hold no float."""
    return lambda *given: function(*map(oracle.without_floats, given[:2]), *given[2:])


LIBRARY = Arithmetic(
    number=float,
    array=lambda values: np.asarray(values, dtype=np.float64),
    sqrt=_entrywise(math.sqrt, float),
    exp=_entrywise(math.exp, float),
    log=_entrywise(math.log, float),
    lower_tail=lambda m, b, p: float(bdtr(m, b, p)),
    assign=reference.assign,
    cost=reference.cost,
    parameters=reference.parameters,
    lloyd=lambda data, centers: reference.lloyd_step(data, centers).centers,
    minibatch=_minibatch,
    damped=_damped,
    median_trick=reference.median_trick,
)

EXACT = Arithmetic(
    number=oracle.rational,
    array=oracle.rationals,
    sqrt=_entrywise(oracle.sqrt, object),
    exp=_entrywise(sympy.exp, object),
    log=_entrywise(sympy.log, object),
    lower_tail=intervals.exact_lower_tail,
    assign=_on_rationals(oracle.assign),
    cost=_on_rationals(oracle.cost),
    parameters=_on_rationals(oracle.Parameters),
    lloyd=_on_rationals(oracle.lloyd),
    minibatch=_on_rationals(oracle.minibatch),
    damped=_on_rationals(oracle.damped),
    median_trick=_on_rationals(lambda copies: oracle.median_trick_winners(copies)[0]),
)


def _rounded(exact: Callable[..., Any]) -> Callable[..., Any]:
    """The oracle's function as one of floats: its exact answer, rounded once."""

    def rounded(*given: Any) -> Any:
        exactly = (oracle.rationals(x) if np.asarray(x).dtype.kind == "f" else x for x in given)
        return _as_floats(exact(*exactly))

    return rounded


def _as_floats(value: Any) -> Any:
    if isinstance(value, oracle.Parameters):
        return _RoundedParameters(value)
    if isinstance(value, np.ndarray):
        return value.astype(float) if value.dtype == object else value
    return float(value)


@dataclass(frozen=True)
class _RoundedParameters:
    exact: oracle.Parameters

    def __getattr__(self, name: str) -> Any:
        value = getattr(self.exact, name)
        return value if isinstance(value, int) else _as_floats(value)


# Floats without the library. Where these too are far from the exact values, the statement's own
# formula loses the digits, and the library is not to blame.
ROUNDED = replace(
    LIBRARY,
    lower_tail=_rounded(EXACT.lower_tail),
    assign=_rounded(EXACT.assign),
    cost=_rounded(EXACT.cost),
    parameters=_rounded(EXACT.parameters),
    lloyd=_rounded(EXACT.lloyd),
    minibatch=_rounded(EXACT.minibatch),
    damped=_rounded(EXACT.damped),
    median_trick=_rounded(EXACT.median_trick),
)
