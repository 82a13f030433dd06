"""The paper's definitions in exact arithmetic, written apart from the library that they judge.

Arrays hold `Fraction`s. Roots, logarithms and eigenvalues are SymPy numbers.
"""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from statistics import median
from typing import Any, TypeAlias

import numpy as np
import sympy
from numpy.typing import NDArray

Exact: TypeAlias = NDArray[Any]


def rational(value: Any) -> Fraction:
    """The exact value of a number: every float is a rational."""
    # A Fraction of NumPy's integers would overflow as they do.
    return Fraction(value.item() if isinstance(value, np.generic) else value)


def rationals(values: Any) -> Exact:
    exact: Exact = np.frompyfunc(rational, 1, 1)(np.asarray(values).astype(object))
    return exact


def without_floats(values: Any) -> Exact:
    """As `rationals`, for values that should be exact already: a float has been rounded."""
    table = np.asarray(values, dtype=object)
    kinds = set(map(type, table.flat))
    if any(issubclass(kind, float | np.floating) for kind in kinds):
        raise TypeError("it was given floats")
    return table if kinds == {Fraction} else rationals(table)


def sqrt(value: Any) -> Any:
    return sympy.sqrt(sympy.sympify(value))


def _whole(*tables: Exact) -> tuple[list[Exact], int]:
    """The tables' numerators over one denominator, since integers are far quicker."""
    scale = math.lcm(*{x.denominator for table in tables for x in table.flat})
    numerators = np.frompyfunc(lambda x: x.numerator * (scale // x.denominator), 1, 1)
    return [numerators(table) for table in tables], scale


def _whole_distances(points: Exact, centers: Exact) -> tuple[Exact, int]:
    """The n×k squared distances, as numerators and their denominator."""
    (rows, sites), scale = _whole(points, centers)
    return np.stack([((rows - site) ** 2).sum(axis=1) for site in sites], axis=1), scale**2


def squared_distances(points: Exact, centers: Exact) -> Exact:
    table, denominator = _whole_distances(points, centers)
    distances: Exact = table * Fraction(1, denominator)
    return distances


def assign(points: Exact, centers: Exact) -> NDArray[np.intp]:
    labels: NDArray[np.intp] = _whole_distances(points, centers)[0].argmin(axis=1)
    return labels


def cost(points: Exact, centers: Exact) -> Fraction:
    table, denominator = _whole_distances(points, centers)
    return Fraction(table.min(axis=1).sum(), denominator * len(points))


def lloyd(points: Exact, centers: Exact) -> Exact:
    """Algorithm 1; an empty cluster keeps its centre."""
    return minibatch(points, centers, np.arange(len(points)))


def minibatch(points: Exact, centers: Exact, batch: NDArray[np.intp]) -> Exact:
    """Algorithm 2 on a given batch."""
    ((rows,), scale), batch = _whole(points), np.asarray(batch)
    labels, means = assign(points, centers)[batch], centers.copy()
    for j in set(labels):
        members = rows[batch[labels == j]]
        means[j] = members.sum(axis=0) * Fraction(1, scale * len(members))
    return means


def damped(points: Exact, centers: Exact, batch: NDArray[np.intp], alpha: Exact) -> Exact:
    """Algorithm 8 on a given batch."""
    steps = np.reshape(alpha, (-1, 1))
    moved: Exact = centers + steps * (minibatch(points, centers, batch) - centers)
    return moved


def row_norm(
    points: Exact, centers: Exact, uniform: list[int], by_norm: list[int], weights: Exact
) -> Exact:
    """Algorithm 9 on given batches, the second drawn in proportion to `weights`."""
    labels, result = assign(points, centers), centers.copy()
    for j in set(labels[uniform]):
        size = Fraction(len(points) * int((labels[uniform] == j).sum()), len(uniform))
        terms = [points[i] * weights.sum() / weights[i] for i in by_norm if labels[i] == j]
        result[j] = sum(terms, 0 * centers[j]) / len(by_norm) / size
    return result


def median_trick_winners(copies: Exact) -> list[Exact]:
    """Every row that Algorithm 7 may return, first row first."""
    scores = [median(sympy.sqrt(x) for x in row) for row in squared_distances(copies, copies)]
    least = min(scores)
    return [copy for copy, score in zip(copies, scores, strict=True) if not score > least]


@dataclass(frozen=True, eq=False)
class Parameters:
    """The parameters of data and centres, each computed from its definition when first asked."""

    points: Exact
    centers: Exact

    @property
    def n(self) -> int:
        return len(self.points)

    @property
    def k(self) -> int:
        return len(self.centers)

    @property
    def dimension(self) -> int:
        return len(self.points[0])

    @cached_property
    def _labels(self) -> NDArray[np.intp]:
        return assign(self.points, self.centers)

    @cached_property
    def _lengths(self) -> Exact:
        return squared_distances(self.points, 0 * self.points[:1]).ravel()

    @cached_property
    def sizes(self) -> Exact:
        return rationals(np.bincount(self._labels, minlength=len(self.centers)))

    @cached_property
    def phi_per_cluster(self) -> Exact:
        to_means, denominator = _whole_distances(self.points, lloyd(self.points, self.centers))
        sums = [to_means[self._labels == j, j].sum() for j in range(len(self.centers))]
        return rationals(sums) / (denominator * len(self.points))

    @property
    def phi(self) -> Any:
        return self.phi_per_cluster.sum()

    @property
    def k_c(self) -> Any:
        return len(self.points) / self.sizes.min() if self.sizes.all() else sympy.oo

    @cached_property
    def initial_cost(self) -> Fraction:
        return cost(self.points, self.centers)

    @property
    def eta(self) -> Any:
        return self._lengths.max()

    @property
    def eta_bar(self) -> Any:
        return self._lengths.sum() / len(self.points)

    @cached_property
    def mean_norm(self) -> Any:
        lengths = Counter(self._lengths).items()
        return sympy.Add(*(count * sqrt(square) for square, count in lengths)) / len(self.points)

    @cached_property
    def spectral(self) -> Any:
        (rows,), scale = _whole(self.points)
        top = sympy.Matrix(rows.T @ rows).charpoly().real_roots(radicals=False)[-1]
        return top / (scale**2 * len(rows))

    @property
    def eta_hat(self) -> Any:
        return self.mean_norm**2 + self.spectral
