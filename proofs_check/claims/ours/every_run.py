"""Every run of a function that samples in rounds, and exact comparisons made from them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np

from proofs_check.claims.ours.populations import Population, batches
from proofs_check.model import Check, Context, Kind, Outcome, Verdict, Witness
from reference.data.arrays import Floats, Ints

T = TypeVar("T")


class AtMost(NamedTuple):
    text: str
    left: Fraction
    right: Fraction
    instance: Mapping[str, Any]


def exact_check(name: str, comparisons: Callable[[Context], Iterable[AtMost]]) -> Check:
    def run(context: Context) -> Outcome:
        count, closest = 0, 0.0
        for count, (text, left, right, instance) in enumerate(comparisons(context), 1):
            if left > right:
                summary = f"{text} fails: {float(left):.6g} against {float(right):.6g}"
                return Outcome(Verdict.REFUTED, count, witness=Witness(summary, instance))
            closest = max(closest, float(left / right) if right else 0)
        return Outcome(Verdict.HOLDS if count else Verdict.INCONCLUSIVE, count, closest)

    return Check(name, Kind.EXACT, run)


def every_run(
    population: Population, function: Callable[[Any], T], script: tuple[Floats, ...] = ()
) -> Iterator[tuple[T, Fraction]]:
    """What `function` of the rows returns for each way that its draws can fall, with the chance.

    The order within a round must not matter to it. A request for rows 0 to n − 1 is a full pass.
    """
    try:
        result = function(_Scripted(population, script))
    except _Unscripted as wanted:
        (size,) = wanted.args
    else:
        yield result, Fraction(1)
        return
    for split, ways in zip(*batches(population.copies, size), strict=True):
        drawn = np.repeat(population.distinct, split.astype(np.intp), axis=0)
        for result, chance in every_run(population, function, (*script, drawn)):
            yield result, chance * Fraction(ways, population.n**size)


class _Unscripted(Exception):
    """The function asked for a round of rows that the script lacks. The argument is its size."""


class _Scripted:
    def __init__(self, population: Population, script: tuple[Floats, ...]) -> None:
        self.shape, self._population, self._rounds = population.shape, population, list(script)

    def __getitem__(self, indices: Ints) -> Floats:
        if np.array_equal(indices, np.arange(self.shape[0])):
            return self._population[indices]
        if not self._rounds:
            raise _Unscripted(len(indices))
        return self._rounds.pop(0)
