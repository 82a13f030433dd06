"""The two ways to evaluate a statement: by the library in floats, and by the exact oracle.

A statement is written once against `Arithmetic`, so the search and the confirmation of a
counterexample cannot be about different things.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from scipy.special import bdtr

import reference
from proofs_check.evidence import intervals, oracle
from reference.data.arrays import Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Arithmetic:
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
        self.shape = data.shape
        self._waiting = data[batch]

    def __getitem__(self, indices: Ints) -> Floats:
        rows, self._waiting = self._waiting[: len(indices)], self._waiting[len(indices) :]
        return rows


_IGNORED = np.random.default_rng(0)


def _minibatch(data: Floats, centers: Floats, batch: Ints) -> Floats:
    rows = ScriptedRows(data, batch)
    return reference.minibatch_step(rows, centers, len(batch), rng=_IGNORED).centers


def _damped(data: Floats, centers: Floats, batch: Ints, alpha: Floats) -> Floats:
    rows = ScriptedRows(data, batch)
    return reference.damped_step(rows, centers, len(batch), alpha, rng=_IGNORED).centers


LIBRARY = Arithmetic(
    number=float,
    array=lambda values: np.asarray(values, dtype=np.float64),
    sqrt=math.sqrt,
    exp=math.exp,
    log=math.log,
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
    number=Fraction,
    array=oracle.rationals,
    sqrt=oracle.sqrt,
    exp=sympy.exp,
    log=sympy.log,
    lower_tail=intervals.exact_lower_tail,
    assign=oracle.assign,
    cost=oracle.cost,
    parameters=oracle.Parameters,
    lloyd=oracle.lloyd,
    minibatch=oracle.minibatch,
    damped=oracle.damped,
    median_trick=lambda copies: oracle.median_trick_winners(copies)[0],
)
