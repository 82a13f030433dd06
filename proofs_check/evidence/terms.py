"""The paper's recurring expressions, in whichever arithmetic a statement is evaluated."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, wraps
from typing import Any

import numpy as np

import reference
from proofs_check.evidence.arithmetic import LIBRARY, Arithmetic
from proofs_check.evidence.enumeration import all_batches
from proofs_check.evidence.statements import Case, Comparison, Instance, StatementFunction
from reference.data.arrays import Floats, Ints

NO_EMPTY_CLUSTER = "No initial cluster is empty."
ACCURACY = "ε > 0 and 0 < δ < 1."
MISS_IS_FAILURE = "A batch that misses a cluster counts as a failure."


def squares(vectors: Any) -> Any:
    """Squared lengths along the last axis."""
    return (vectors**2).sum(axis=-1)


def weighted(sizes: Any, vectors: Any) -> Any:
    """(1/n) Σ |C_j⁰| ‖x_j‖². Of the errors ĉ_j − c_j, this is W."""
    return (sizes * squares(vectors)).sum(axis=-1) / sizes.sum()


def with_clusters(
    statement: Callable[[Arithmetic, Case, Any], Sequence[Comparison]],
) -> StatementFunction:
    """Add the hypothesis that no cluster is empty, and pass on the parameters."""

    @wraps(statement)
    def guarded(on: Arithmetic, case: Case) -> Sequence[Comparison]:
        parameters = parameters_of(on, case)
        return statement(on, case, parameters) if parameters.sizes.min() > 0 else ()

    return guarded


def parameters_of(on: Arithmetic, case: Case) -> Any:
    return library_parameters(case) if on is LIBRARY else on.parameters(case.data, case.centers)


@lru_cache(maxsize=1)
def library_parameters(case: Case) -> reference.Parameters:
    """The library's own parameters, which its batch sizes take in either arithmetic."""
    return reference.parameters(LIBRARY.array(case.data), LIBRARY.array(case.centers))


@lru_cache(maxsize=1)
def labels_of(on: Arithmetic, case: Case) -> Ints:
    return on.assign(case.data, case.centers)


def sizes_of(on: Arithmetic, case: Case) -> Any:
    """|C_j⁰|, for a statement that needs no other parameter."""
    return on.array(np.bincount(labels_of(on, case), minlength=len(case.centers)))


@lru_cache(maxsize=1)
def lloyd_of(on: Arithmetic, case: Case) -> Any:
    return on.lloyd(case.data, case.centers)


def is_rounded_up(size: int, formula: Any) -> list[Comparison]:
    """The library's size is the formula rounded up: no smaller, and less than 1 larger."""
    sides = {"formula ≤ size": (formula, size), "size ≤ formula + 1": (size, formula + 1)}
    return [
        Comparison(text, left, "≤", right, side_condition=True, of_library=True)
        for text, (left, right) in sides.items()
    ]


def failure_chance(
    on: Arithmetic,
    case: Case,
    batch_size: int,
    fails: Callable[[Ints], bool],
    *,
    misses: bool = True,
) -> Any:
    """The exact chance of a batch that `fails`; with `misses`, or of one that misses a cluster."""
    labels, k = labels_of(on, case), len(case.centers)
    failing = (
        chance
        for batch, chance in all_batches(len(labels), batch_size)
        if (misses if len(set(labels[batch])) < k else fails(batch))
    )
    return on.number(sum(failing, Fraction(0)))


def line(*values: float) -> Floats:
    """Points in one dimension."""
    return np.array(values, dtype=np.float64).reshape(-1, 1)


def tiny_instances(count: int) -> Iterator[Instance]:
    """Data so small that every batch can be listed, even at the paper's batch sizes."""
    listed = [
        (line(0, 7), line(2), Fraction(1, 2)),
        (line(0, 0, 9), line(1), Fraction(3, 4)),
        (line(-1, 1, 10), line(2, 12), Fraction(9, 10)),
        (line(-1, 1, 10, 13), line(0, 10), Fraction(9, 10)),
        (line(0, 5, 10), line(0, 10), Fraction(9, 10)),
        (np.array([[0.0, 0.0], [3.0, 1.0], [1.0, 8.0]]), np.ones((1, 2)), Fraction(1, 4)),
        (line(0, 0, 0, 0, 0, 0, 0, 16) + 2**20, line(2**20), Fraction(3, 4)),
    ]
    for data, centers, delta in listed[:count]:
        yield {"data": data, "centers": centers, "delta": delta}
