"""Tail inequalities. Each bounds the chance that a quantity exceeds 1, the unit being ε."""

import numpy as np

from reference.data.arrays import Floats

_TINY = float(np.finfo(np.float64).tiny)


def markov(mean: Floats) -> Floats:
    """For a non-negative variable."""
    return np.minimum(mean, 1)


def cantelli(mean: Floats, variance: Floats) -> Floats:
    """For any variable with at most this mean and variance."""
    variance = np.maximum(variance, _TINY)
    tail: Floats = variance / (variance + np.maximum(1 - mean, 0) ** 2)
    return tail


def pinelis(variance: Floats, radius: Floats) -> Floats:
    """For ‖Z‖, where Z sums independent centred vectors no longer than `radius`.

    `variance` is E‖Z‖².
    """
    return np.minimum(2 * _bernstein(np.ones_like(variance), variance, radius), 1)


def bousquet(variance: Floats, top_variance: Floats, radius: Floats) -> Floats:
    """As `pinelis`, for identically distributed terms.

    `top_variance` is the largest variance of Z along one direction.
    """
    typical = np.sqrt(variance)
    return _bernstein(np.maximum(1 - typical, 0), top_variance + 2 * radius * typical, radius)


def _bernstein(gap: Floats, variance: Floats, radius: Floats) -> Floats:
    tail: Floats = np.exp(-(gap**2) / np.maximum(2 * variance + 2 * radius * gap / 3, _TINY))
    return tail
