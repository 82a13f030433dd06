"""The cost formulas of Table 1 and Appendix D.

Each is the expression inside the paper's O or Õ, for balanced clusters. Constants and hidden
logarithms are left out, so the values compare methods and are not batch sizes.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Ints, as_centers, check_positive, squared_norms
from reference.data.blocks import dense
from reference.data.sources import as_problem
from reference.kernels.nearest import nearest
from reference.kernels.offsets import cluster_sums
from reference.parameters import Parameters

__all__ = [
    "MethodCost",
    "is_approximate_step",
    "qmeans_time",
    "row_norm_samples",
    "squared_norm_time",
    "table_1",
]


@dataclass(frozen=True)
class MethodCost:
    """One column of Table 1: `classical` samples, and `quantum` QRAM queries.

    >>> MethodCost(classical=400.0, quantum=60.0).quantum
    60.0
    """

    classical: float
    quantum: float


def table_1(parameters: Parameters, epsilon: float) -> dict[str, MethodCost]:
    """The columns as printed: sampling by "squared_norm", by "norm", and "uniform".

    The uniform classical cell omits the k log k samples that meet every cluster.

    Args:
        parameters: from `parameters(data, centers)`.
        epsilon: ε.

    >>> from reference import parameters
    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> {name: round(cost.classical) for name, cost in table_1(p, 0.1).items()}
    {'squared_norm': 20600, 'norm': 32700, 'uniform': 400}
    """
    check_positive(epsilon, "epsilon")
    p = parameters
    root_k, root_d = math.sqrt(p.k), math.sqrt(p.dimension)
    samples, queries = (p.k / epsilon) ** 2, p.k**1.5 / epsilon
    return {
        "squared_norm": MethodCost(
            samples * p.eta_bar, queries * (root_k + root_d) * math.sqrt(p.eta_bar)
        ),
        "norm": MethodCost(
            samples * p.eta_hat, queries * (root_d * p.mean_norm + root_k * math.sqrt(p.spectral))
        ),
        "uniform": MethodCost(
            samples * p.phi, p.k**2.5 * root_d * (math.sqrt(p.phi) / epsilon + root_d)
        ),
    }


def row_norm_samples(parameters: Parameters, epsilon: float, *, power: int = 2) -> float:
    """(D.7) for power 2 and (D.9) for power 1: Table 1's cell times log k, taken as at least 1.

    Args:
        parameters: from `parameters(data, centers)`.
        epsilon: ε.
        power: 2 or 1.

    >>> from reference import parameters
    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> round(row_norm_samples(p, 0.1))
    20600
    """
    if power not in (1, 2):
        raise ValueError(f"power must be 1 or 2, not {power!r}")
    column = table_1(parameters, epsilon)["squared_norm" if power == 2 else "norm"]
    return column.classical * max(1.0, math.log(parameters.k))


def squared_norm_time(parameters: Parameters, epsilon: float) -> float:
    """(D.5): the running time of the quantum step that samples by squared norm.

    Args:
        parameters: from `parameters(data, centers)`.
        epsilon: ε.

    >>> from reference import parameters
    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> round(squared_norm_time(p, 0.1))
    693
    """
    queries = table_1(parameters, epsilon)["squared_norm"].quantum
    return queries * math.sqrt(parameters.k) * parameters.dimension


def qmeans_time(parameters: Parameters, epsilon: float, *, kappa: float, mu: float) -> float:
    """(D.3): the running time of q-means.

    Args:
        parameters: from `parameters(data, centers)`.
        epsilon: ε.
        kappa: κ, the condition number of V.
        mu: μ ≤ ‖V‖_F.

    >>> from reference import parameters
    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> round(qmeans_time(p, 0.1, kappa=1, mu=1))
    59120600
    """
    for name, value in (("epsilon", epsilon), ("kappa", kappa), ("mu", mu)):
        check_positive(value, name)
    k, d, eta = parameters.k, parameters.dimension, parameters.eta
    labelling = k * d * eta * kappa * (mu + k * eta / epsilon)
    return (labelling + k**2 * eta * math.sqrt(eta) * kappa * mu) / epsilon**2


def is_approximate_step(
    data: Any,
    centers: ArrayLike,
    new_centers: ArrayLike,
    labels: ArrayLike,
    *,
    epsilon: float,
    tau: float,
) -> bool:
    """The (ε, τ) condition of q-means.

    (D.2): no point's squared distance to its old centre exceeds the least by more than τ.
    (D.1): each new centre is within ε of the mean of its part. An empty part has no mean to miss.

    Args:
        data, centers: n points and their k old centres, one a row.
        new_centers: those of the step.
        labels: the part of each point.
        epsilon, tau: ε and τ.

    >>> step = [[0], [4], [9]], [[0], [9]], [[0], [6.5]], [0, 1, 1]
    >>> [is_approximate_step(*step, epsilon=0.1, tau=tau) for tau in (1, 10)]
    [False, True]
    """
    rows, centers = as_problem(data, centers)
    proposed, k = as_centers(new_centers, rows.d, rows.names), len(centers)
    if len(proposed) != k:
        raise ValueError(f"new_centers has {len(proposed)} rows but centers has {k}")
    if not (epsilon >= 0 and tau >= 0):
        raise ValueError(f"epsilon and tau must not be negative, but are {epsilon} and {tau}")
    parts = _as_labels(labels, rows.n, k)
    offsets, done = np.zeros_like(centers), 0
    for block in map(dense, rows.densely().blocks(k)):
        given = parts[done : done + len(block)]
        done += len(block)
        if (_excess_distance(block, centers, given) > tau).any():
            return False
        offsets += cluster_sums(block - proposed[given], given, k)
    return bool((np.sqrt(squared_norms(offsets)) <= epsilon * np.bincount(parts, None, k)).all())


def _excess_distance(block: Floats, centers: Floats, labels: Ints) -> Floats:
    least = squared_norms(block - centers[nearest(block, centers)])
    return squared_norms(block - centers[labels]) - least


def _as_labels(labels: ArrayLike, n: int, k: int) -> Ints:
    parts = np.asarray(labels)
    if parts.shape != (n,) or parts.dtype.kind not in "iu" or parts.min() < 0 or parts.max() >= k:
        raise ValueError(f"labels must be {n} integers from 0 to {k - 1}")
    return parts.astype(np.intp)
