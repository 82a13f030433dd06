"""The quantities that the bounds depend on."""

import math
import operator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Ints, squared_norms
from reference.data.blocks import Block, dense
from reference.data.rows import Rows
from reference.data.sources import as_problem
from reference.data.threads import serial_blas
from reference.kernels.means import labelled_means
from reference.kernels.nearest import nearest
from reference.kernels.offsets import Offsets
from reference.shapes import Shapes, ShapeSums
from reference.steps import lloyd_step

WIDEST_GRAM = 1024  # columns for which VᵀV is formed: 8 MB, the size of a block of rows


@dataclass(frozen=True, eq=False, kw_only=True)
class Parameters:
    """Data and starting centres, as the bounds see them.

    Attributes:
        n, k, dimension: the problem's size.
        sizes: the number of points nearest to each centre.
        phi_per_cluster: φ_j, equation (2.1).
        initial_cost_per_cluster: L_j, equation (3.8). `initial_cost` is their sum.
        eta, eta_bar: the largest and the mean squared row norm.
        mean_norm: the mean row norm.
        spectral: ‖V‖²/n.
        shapes: each cluster's moments, for the sharper bounds.
        measured_radius: see `radius`. It is None in a pickle of release 0.1.0.

    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> p.sizes.tolist(), p.phi_per_cluster.tolist(), p.eta
    ([2, 2], [0.5, 0.5], 121.0)
    """

    dimension: int
    sizes: Ints
    phi_per_cluster: Floats
    initial_cost_per_cluster: Floats
    eta: float
    eta_bar: float
    mean_norm: float
    spectral: float
    shapes: Shapes
    measured_radius: float | None = None

    @property
    def n(self) -> int:
        return int(self.sizes.sum())

    @property
    def k(self) -> int:
        return len(self.sizes)

    @property
    def phi(self) -> float:
        """Equation (1.4): the cost of the old partition at its own means."""
        return float(self.phi_per_cluster.sum())

    @property
    def k_c(self) -> float:
        """n over the smallest cluster's size; infinite if a cluster is empty."""
        return self.n / int(self.sizes.min()) if self.sizes.all() else math.inf

    @property
    def eta_hat(self) -> float:
        """Equation (1.2)."""
        return self.mean_norm**2 + self.spectral

    @property
    def initial_cost(self) -> float:
        return float(self.initial_cost_per_cluster.sum())

    @property
    def radius(self) -> float:
        """The largest distance from a point to its nearest centre, as `certified_step` needs it.

        If that was not measured, an upper bound by way of the clusters' means.

        >>> parameters([[0.0], [3.0], [9.0]], [[1.0], [9.0]]).radius
        2.0
        """
        if self.measured_radius is not None:
            return self.measured_radius
        gains = np.maximum(self.initial_cost_per_cluster - self.phi_per_cluster, 0)
        moves = np.sqrt(gains * self.n / np.maximum(self.sizes, 1))
        return float((self.shapes.radius + moves).max())


def parameters(data: Any, centers: ArrayLike) -> Parameters:
    """Measure the parameters in two passes: one for the cluster means, one for the rest.

    Past 1,024 columns VᵀV is not formed, and ‖V‖ takes a few dozen more passes.

    Args:
        data, centers: n points and k centres, one a row.

    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> p.phi, p.k_c, p.initial_cost
    (1.0, 2.0, 2.0)
    """
    rows, centers = as_problem(data, centers)
    sizes, sums = _two_passes(rows, centers)
    if not math.isfinite(sums.squares + sum(sums.to_center.tolist())):
        raise ValueError("squared distances in data overflow float64: rescale it")
    top = np.linalg.eigvalsh(sums.gram)[-1] if sums.gram.size else _lanczos(rows, sums.squares)
    return Parameters(
        dimension=rows.d,
        sizes=sizes,
        phi_per_cluster=sums.about_means.squares / rows.n,
        initial_cost_per_cluster=sums.to_center / rows.n,
        eta=sums.longest,
        eta_bar=sums.squares / rows.n,
        mean_norm=sums.norms / rows.n,
        spectral=float(top) / rows.n,
        shapes=sums.about_means.shapes(sizes),
        measured_radius=math.sqrt(sums.farthest),
    )


def _two_passes(rows: Rows, centers: Floats) -> tuple[Ints, "_Sums"]:
    """The clusters' sizes, and the sums. Data that fit one block are read and labelled once."""

    def about_the_means(block: Block) -> _Sums:
        return _Sums.of(dense(block), nearest(block, centers), centers, exact.centers)

    dense_rows, k = rows.densely(), len(centers)
    if rows.n <= dense_rows.block_size(k):
        with serial_blas:
            block = dense_rows.take(np.arange(rows.n))
            labels = nearest(block, centers)
            found = labelled_means(block, labels, centers)
            return found.counts, _Sums.of(block, labels, centers, found.means)
    exact = lloyd_step(rows, centers)
    return exact.counts, dense_rows.reduce(about_the_means, _Sums.merge, k)


@dataclass(frozen=True, eq=False)
class _Sums:
    about_means: ShapeSums
    to_center: Floats
    farthest: float
    longest: float
    squares: float
    norms: float
    gram: Floats  # empty for wide data

    @classmethod
    def of(cls, block: Floats, labels: Ints, centers: Floats, means: Floats) -> "_Sums":
        k = len(centers)
        with np.errstate(over="ignore", invalid="ignore"):
            lengths, gaps = squared_norms(block), Offsets(block, centers, labels).squares()
            return cls(
                ShapeSums.of(Offsets(block, means, labels).values, labels, k),
                np.bincount(labels, gaps, k).astype(float),
                float(gaps.max()),
                float(lengths.max()),
                float(lengths.sum()),
                float(np.sqrt(lengths).sum()),
                block.T @ block if block.shape[1] <= WIDEST_GRAM else np.empty(0),
            )

    def merge(self, other: "_Sums") -> "_Sums":
        with np.errstate(over="ignore", invalid="ignore"):
            return _Sums(
                self.about_means.merge(other.about_means),
                self.to_center + other.to_center,
                max(self.farthest, other.farthest),
                max(self.longest, other.longest),
                self.squares + other.squares,
                self.norms + other.norms,
                self.gram + other.gram,
            )


def _lanczos(rows: Rows, trace: float) -> float:
    """The largest eigenvalue of VᵀV, at one pass over the rows for each product."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    if trace == 0:
        return 0.0

    def times(vector: Floats) -> Any:
        return rows.reduce(lambda block: block.T @ (block @ vector), operator.add, 1) / trace

    gram = LinearOperator((rows.d, rows.d), times, dtype=np.float64)
    start = np.random.default_rng(0).normal(size=rows.d)
    return trace * float(eigsh(gram, 1, v0=start, tol=1e-10)[0][0])
