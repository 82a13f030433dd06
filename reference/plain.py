"""The paper's classical algorithms as it prints them, in a few lines of NumPy each.

`data` holds the points v_i and `centers` the initial centres c_j⁰, one a row. Both are arrays of
floats, or object arrays of `Fraction`, on which the results are exact wherever no root is taken.
Nothing is checked, and all n·k·d differences are held at once. The functions of the same names
in `reference` are the fast and checked ones, and give the same results from the same seed.

The paper leaves an empty cluster undefined. Here it keeps its old centre.
"""

import numpy as np
from numpy.typing import ArrayLike

__all__ = [
    "assign",
    "cost",
    "damped_step",
    "k_c",
    "lloyd_step",
    "median_trick",
    "minibatch_step",
    "phi",
    "row_norm_step",
]

Array = np.ndarray
Seed = int | np.random.Generator | None


def _squared_distances(v: Array, c: Array) -> Array:
    """The table of ‖v_i − c_j‖²."""
    return np.asarray(((v[:, None] - c) ** 2).sum(axis=2))


def assign(data: Array, centers: Array) -> Array:
    """ℓ_i = argmin_j ‖v_i − c_j⁰‖, for `data` and `centers`. Ties go to the lowest j.

    >>> assign(np.array([[0], [5], [9]]), np.array([[0], [10]])).tolist()
    [0, 0, 1]
    """
    return np.asarray(_squared_distances(data, centers).argmin(axis=1))


def cost(data: Array, centers: Array) -> float:
    """Equation (1.1): L = (1/n) Σ_i min_j ‖v_i − c_j‖², for `data` and `centers`.

    >>> print(cost(np.array([[0], [2]]), np.array([[0], [10]])))
    2.0
    """
    L: float = _squared_distances(data, centers).min(axis=1).sum() / len(data)
    return L


def phi(data: Array, centers: Array) -> float:
    """Equation (1.4): φ = (1/n) Σ_j Σ_{i ∈ C_j⁰} ‖v_i − c_j‖², for `data` and `centers`.

    >>> from fractions import Fraction
    >>> phi(np.array([[0], [1], [9]]) * Fraction(1), np.array([[0], [9]]) * Fraction(1))
    Fraction(1, 6)
    """
    c = lloyd_step(data, centers)
    phi: float = ((data - c[assign(data, centers)]) ** 2).sum() / len(data)
    return phi


def k_c(data: Array, centers: Array) -> float:
    """k_C = n / min_j |C_j⁰|, for `data` and `centers`. It is infinite if a cluster is empty.

    >>> print(k_c(np.array([[0], [1], [9]]), np.array([[0], [9]])))
    3.0
    """
    n = (data[:, 0] ** 0).sum()  # Counted in the data's own numbers, so that Fractions stay exact.
    smallest = int(np.bincount(assign(data, centers), minlength=len(centers)).min())
    return n / smallest if smallest else np.inf


def lloyd_step(data: Array, centers: Array) -> Array:
    """Algorithm 1: each of `centers` moves to the mean of the `data` nearest to it.

    >>> lloyd_step(np.array([[0], [2], [9], [11]]), np.array([[0], [9]])).tolist()
    [[1.0], [10.0]]
    """
    labels, c = assign(data, centers), []
    for j in range(len(centers)):
        C_j = data[labels == j]
        c.append(C_j.sum(axis=0) / len(C_j) if len(C_j) else centers[j])
    return np.array(c)


def minibatch_step(data: Array, centers: Array, batch_size: int, *, rng: Seed) -> Array:
    """Algorithm 2: Algorithm 1 from `centers`, on b = `batch_size` uniform draws from `data`.

    `rng` is a seed or a generator.

    >>> minibatch_step(np.array([[0], [0], [9]]), np.array([[1], [8]]), 20, rng=0).tolist()
    [[0.0], [9.0]]
    """
    B = np.random.default_rng(rng).integers(len(data), size=batch_size)
    return lloyd_step(data[B], centers)


def median_trick(estimates: Array) -> Array:
    """Algorithm 7: the first of the `estimates` X_i whose median distance to them all is least.

    >>> median_trick(np.array([[1.0], [2.0], [2.5], [90.0], [3.0]])).tolist()
    [2.5]
    """
    d = _squared_distances(estimates, estimates) ** 0.5
    c = np.median(d, axis=1)
    return np.array(estimates[c.argmin()])


def damped_step(
    data: Array, centers: Array, batch_size: int, damping: ArrayLike, *, rng: Seed
) -> Array:
    """Algorithm 8: `centers` go the fraction α_j of the way to those of Algorithm 2.

    `damping` is one α or all the α_j. `data`, `batch_size` and `rng` are as in Algorithm 2.

    >>> damped_step(np.array([[4.0]]), np.array([[0.0]]), 10, 0.25, rng=0).tolist()
    [[1.0]]
    """
    alpha = np.reshape(damping, (-1, 1))
    c_hat = minibatch_step(data, centers, batch_size, rng=rng)
    return np.asarray((1 - alpha) * centers + alpha * c_hat)


def row_norm_step(
    data: Array, centers: Array, batch_size: int, *, power: int = 2, rng: Seed
) -> Array:
    """Algorithm 9 from `centers`, with a = b = `batch_size`. `rng` is a seed or a generator.

    The batch A is drawn uniformly from `data`, and B in proportion to ‖v_i‖ to the `power` 2 or 1.
    A cluster that A misses keeps its centre, where the paper divides by zero.

    >>> row_norm_step(np.array([[3.0], [3.0]]), np.array([[0.0]]), 4, rng=0).tolist()
    [[3.0]]
    """
    n, a, b, rng = len(data), batch_size, batch_size, np.random.default_rng(rng)
    squares = (data**2).sum(axis=1)
    weights = squares if power == 2 else squares**0.5
    p = weights / weights.sum()
    A = rng.integers(n, size=a)
    B = rng.choice(n, size=b, p=p.astype(float))
    labels, c_hat = assign(data, centers), []
    for j in range(len(centers)):
        C_tilde, C_hat = A[labels[A] == j], B[labels[B] == j]
        total = sum((data[i] / (b * p[i]) for i in C_hat), start=0 * centers[j])
        c_hat.append(total * a / (n * len(C_tilde)) if len(C_tilde) else centers[j])
    return np.array(c_hat)
