"""Batch sizes that guarantee an accurate mini-batch step. docs/bounds.md states them.

`reference` exports its functions too. `BOUNDS` names the bounds.

>>> BOUNDS[:2]
('paper', 'closed_form')
"""

import math
from collections.abc import Collection
from contextlib import suppress

from reference.bounds import paper, sharp
from reference.bounds.paper import cost_batch_size, damped_batch_size
from reference.data.arrays import as_count, check_accuracy, check_choice, check_positive
from reference.parameters import Parameters

__all__ = [
    "BOUNDS",
    "batch_sizes",
    "cost_batch_size",
    "damped_batch_size",
    "failure_bound",
    "required_batch_size",
]

BOUNDS = ("paper", "closed_form", *sharp.FAILURES["per_center"])


def required_batch_size(
    parameters: Parameters,
    epsilon: float,
    delta: float,
    *,
    guarantee: str = "per_center",
    bound: str = "best",
) -> int:
    """A batch size at which Algorithm 2 is within ε with probability at least 1 − δ.

    A batch that misses a cluster counts as a failure.

    Args:
        parameters: from `parameters(data, centers)`.
        epsilon, delta: ε and δ.
        guarantee: "per_center" (every centre, Corollary 2.2) or "weighted" (the size-weighted root
            mean square, Theorem 2.1).
        bound: one of `BOUNDS`, or "best" for the least of them. Only "paper" refuses an empty
            cluster.

    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> required_batch_size(p, 0.1, 0.01), required_batch_size(p, 0.1, 0.01, bound="paper")
    (2483, 160000)
    """
    check_choice(bound, ("best", *BOUNDS), "bound")
    if bound == "paper":
        check_choice(guarantee, paper.SIZES, "guarantee")
        return paper.SIZES[guarantee](parameters, epsilon, delta)
    # No other search can end below that of "combined".
    names = ("paper", "closed_form", "combined") if bound == "best" else (bound,)
    return min(_sizes(parameters, epsilon, delta, guarantee, names).values())


def batch_sizes(
    parameters: Parameters, epsilon: float, delta: float, *, guarantee: str = "per_center"
) -> dict[str, int]:
    """The size that each of `BOUNDS` asks for, by name. One that gives no size is left out.

    Args:
        parameters, epsilon, delta, guarantee: as in `required_batch_size`.

    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> sizes = batch_sizes(p, 0.1, 0.01)
    >>> sizes["paper"], min(sizes.values())
    (160000, 2483)
    """
    return _sizes(parameters, epsilon, delta, guarantee, BOUNDS)


def failure_bound(
    parameters: Parameters,
    batch_size: int,
    epsilon: float,
    *,
    guarantee: str = "per_center",
    bound: str = "combined",
) -> float:
    """An upper bound on the chance that a batch of this size misses a cluster or errs by over ε.

    Args:
        parameters, epsilon, guarantee: as in `required_batch_size`.
        batch_size: b.
        bound: the name of one of the sharper bounds.

    >>> p = parameters([[0.0], [2.0], [9.0], [11.0]], [[0.0], [9.0]])
    >>> failure_bound(p, required_batch_size(p, 0.1, 0.01), 0.1) <= 0.01
    True
    """
    check_positive(epsilon, "epsilon")
    check_choice(guarantee, sharp.FAILURES, "guarantee")
    check_choice(bound, sharp.FAILURES[guarantee], "bound")
    batch_size = as_count(batch_size, "batch_size")
    if batch_size > 1 << sharp.LARGEST_EXPONENT:
        raise ValueError(f"batch_size must be at most 2**{sharp.LARGEST_EXPONENT}")
    return sharp.Planner(parameters, epsilon, guarantee).failure(bound, batch_size)


def _sizes(
    parameters: Parameters, epsilon: float, delta: float, guarantee: str, names: Collection[str]
) -> dict[str, int]:
    check_accuracy(epsilon, delta)
    check_choice(guarantee, paper.SIZES, "guarantee")
    sizes: dict[str, float] = {}
    if "paper" in names:
        with suppress(ValueError):  # an empty cluster, or an overflow
            sizes["paper"] = paper.SIZES[guarantee](parameters, epsilon, delta)
    planner = sharp.Planner(parameters, epsilon, guarantee)
    sizes |= {name: planner.size(name, delta) for name in names if name != "paper"}
    finite = {name: math.ceil(size) for name, size in sizes.items() if math.isfinite(size)}
    if not finite:
        raise ValueError(paper.OVERFLOW)
    return finite
