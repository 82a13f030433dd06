"""The batch sizes that the paper prints."""

import math

from reference.data.arrays import check_accuracy, check_positive
from reference.parameters import Parameters

OVERFLOW = "epsilon or delta is too small: the batch size overflows"


def weighted_batch_size(parameters: Parameters, epsilon: float, delta: float) -> int:
    """Theorem 2.1: the size-weighted mean of the squared errors is at most ε²."""
    check_accuracy(epsilon, delta)
    return _batch_size(parameters, 4 * parameters.phi / epsilon / epsilon / delta, delta)


def per_center_batch_size(parameters: Parameters, epsilon: float, delta: float) -> int:
    """Corollary 2.2: every centre is within ε."""
    check_accuracy(epsilon, delta)
    accuracy = 4 * parameters.phi * parameters.k_c / epsilon / epsilon / delta
    return _batch_size(parameters, accuracy, delta)


SIZES = {"per_center": per_center_batch_size, "weighted": weighted_batch_size}


def cost_batch_size(parameters: Parameters, epsilon: float, delta: float) -> int:
    """Corollary B.1: the new cost is at most (1 + ε)φ.

    Args:
        parameters: from `parameters(data, centers)`.
        epsilon, delta: ε, and the chance allowed of a higher cost.

    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> cost_batch_size(p, 0.1, 0.01)
    8000
    """
    check_accuracy(epsilon, delta)
    return _batch_size(parameters, 4 / epsilon / delta, delta)


def damped_batch_size(parameters: Parameters, epsilon: float) -> int:
    """Corollary C.1: k_C·max(40/ε, 8 log 20k), for a failure chance of 1/10.

    Args:
        parameters: from `parameters(data, centers)`.
        epsilon: ε.

    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> damped_batch_size(p, 0.1)
    800
    """
    check_positive(epsilon, "epsilon")
    return _batch_size(parameters, 40 / epsilon, 1 / 20)


def _batch_size(parameters: Parameters, accuracy: float, delta: float) -> int:
    """k_C·max(accuracy, 8 log(k/δ)); the second term makes the batch meet every cluster."""
    if not parameters.sizes.all():
        empty = int(parameters.sizes.argmin())
        raise ValueError(f"cluster {empty} is empty, so k_C is infinite and no batch size applies")
    size = parameters.k_c * max(accuracy, 8 * (math.log(parameters.k) - math.log(delta)))
    if not math.isfinite(size):
        raise ValueError(OVERFLOW)
    return math.ceil(size)
