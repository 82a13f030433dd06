"""The paper's definitions in exact arithmetic, written apart from the library that they judge.

Arrays hold `Fraction`s. Roots, logarithms and eigenvalues are SymPy numbers.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from statistics import median
from typing import Any, TypeAlias

import numpy as np
import sympy
from numpy.typing import NDArray

Exact: TypeAlias = NDArray[Any]


def rationals(values: Any) -> Exact:
    """The exact value of each entry: every float is a rational."""
    exact: Exact = np.frompyfunc(Fraction, 1, 1)(np.asarray(values).astype(object))
    return exact


def sqrt(value: Any) -> Any:
    return sympy.sqrt(sympy.sympify(value))


def _whole_distances(points: Exact, centers: Exact) -> tuple[Exact, int]:
    """The n×k squared distances over one denominator, since integers are far quicker."""
    scale = math.lcm(*{x.denominator for table in (points, centers) for x in table.flat})
    whole = np.frompyfunc(lambda x: x.numerator * (scale // x.denominator), 1, 1)
    scaled = whole(points)
    table = np.stack([((scaled - center) ** 2).sum(axis=1) for center in whole(centers)], axis=1)
    return table, scale**2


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
    labels = assign(points, centers)
    parts = [points[labels == j] for j in range(len(centers))]
    return np.array(
        [p.sum(axis=0) / len(p) if len(p) else c for p, c in zip(parts, centers, strict=True)]
    )


def minibatch(points: Exact, centers: Exact, batch: NDArray[np.intp]) -> Exact:
    """Algorithm 2 on a given batch."""
    return lloyd(points[batch], centers)


def damped(points: Exact, centers: Exact, batch: NDArray[np.intp], alpha: Exact) -> Exact:
    """Algorithm 8 on a given batch."""
    moved: Exact = centers + alpha[:, None] * (minibatch(points, centers, batch) - centers)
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

    @cached_property
    def _labels(self) -> NDArray[np.intp]:
        return assign(self.points, self.centers)

    @cached_property
    def _lengths(self) -> Exact:
        lengths: Exact = (self.points**2).sum(axis=1)
        return lengths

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
        return len(self.points) / self.sizes.min()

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
        return sympy.Add(*map(sqrt, self._lengths)) / len(self.points)

    @cached_property
    def spectral(self) -> Any:
        gram = sympy.Matrix(self.points.T @ self.points)
        return gram.charpoly().real_roots(radicals=False)[-1] / len(self.points)

    @property
    def eta_hat(self) -> Any:
        return self.mean_norm**2 + self.spectral
