"""The value of a formula on an example, in floating point, with every sum really added up."""

from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from proofs_check.proofs.engine.language import INDICES, SIZES, draw, i, omega, r
from proofs_check.proofs.engine.lemma import Example
from proofs_check.proofs.engine.sorts import ProofError
from proofs_check.proofs.engine.terms import Term, symbol

# An example with several outcomes gives their probabilities under this key.
probability = symbol("probability", omega)

# An asserted relation may miss by this much rounding. Events and conditions are compared exactly.
RELATIVE_ERROR, ABSOLUTE_ERROR = 1e-9, 1e-12

_OPERATIONS: dict[str, Any] = {
    "+": lambda *xs: reduce(np.add, xs),
    "*": lambda *xs: reduce(np.multiply, xs),
    "inverse": lambda x: np.where(x == 0, 0, 1 / np.where(x == 0, 1, x)),
    "sqrt": lambda x: np.sqrt(np.maximum(x, 0)),
    "log": lambda x: np.log(np.where(x > 0, x, 1)),
    "exp": np.exp,
    "position": lambda copy: copy,
    "ite": np.where,
    "<=": np.less_equal,
    "<": np.less,
    "=": np.equal,
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "=>": lambda condition, x: ~condition | x,
}


class Evaluator:
    """Values are arrays with one axis for each index of the language."""

    def __init__(self, example: Example) -> None:
        given = {probability: [1.0], **example}
        self._arrays = {key.head: np.asarray(value, dtype=float) for key, value in given.items()}
        self._lengths = {
            index.sort: length
            for key in given
            for index, length in zip(key.args, self._arrays[key.head].shape, strict=True)
        }
        for index, size in SIZES.items():
            self._arrays[size.head] = np.array(float(self._lengths.setdefault(index.sort, 1)))
        self._values: dict[Term, Any] = {}

    def holds(self, formula: Term) -> bool:
        """Whether the formula is true at every value of its free indices."""
        return bool(np.all(self._nearly(formula)))

    def value(self, x: Term) -> Any:
        if x not in self._values:
            self._values[x] = self._compute(x)
        return self._values[x]

    def _nearly(self, x: Term) -> Any:
        if x.op in ("and", "or"):
            return _OPERATIONS[x.op](*map(self._nearly, x.args))
        if x.op == "=>":
            return ~self.value(x.args[0]) | self._nearly(x.args[1])
        if x.op in ("<=", "="):
            left, right = map(self.value, x.args)
            return self.value(x) | (
                abs(left - right) <= RELATIVE_ERROR * abs(right) + ABSOLUTE_ERROR
            )
        return self.value(x)

    def _compute(self, x: Term) -> Any:
        if x.op == "number":
            return np.float64(Fraction(x.name))
        if x.op == "index":
            length = 3 if x == r else self._lengths.get(x.sort, 1)
            return np.arange(float(length)).reshape([-1 if y == x else 1 for y in INDICES])
        if x.op == "symbol":
            if x.head not in self._arrays:
                raise ProofError(f"the example gives no value for {x.name}")
            return self._look_up(self._arrays[x.head], *x.args)
        if x.op == "sum":
            index, body = x.args
            weight = self.value(probability) if index == omega else 1
            return self._over(np.sum, index, weight * self.value(body))
        if x.op == "least":
            return self._over(np.min, x.args[0], self.value(x.args[1]))
        if x.op == "tally":
            return self._over(np.sum, i, self._times_drawn(x.args[2]) * self.value(x.args[1]))
        return _OPERATIONS[x.op](*map(self.value, x.args))

    def _times_drawn(self, draws: Term) -> Any:
        hits = self._arrays[draw.head][:, :, None] == np.arange(self._lengths[i.sort])
        running = np.pad(hits.cumsum(axis=1), [(0, 0), (1, 0), (0, 0)])
        return self._look_up(running, omega, draws, i)

    def _look_up(self, array: Any, *places: Term) -> Any:
        return array[tuple(self.value(place).astype(int) for place in places)]

    def _over(self, combine: Any, index: Term, values: Any) -> Any:
        spread = values + 0 * self.value(index)
        return combine(spread, axis=INDICES.index(index), keepdims=True)
