"""Many damped steps, on the schedule for which docs/certify.md proves that drift becomes small."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Seed, as_count
from reference.data.sources import as_problem
from reference.steps import minibatch_step


@dataclass(frozen=True, eq=False)
class DampedRun:
    """`path[t]` holds the centres after t steps, each of which read `batch_size` rows.

    >>> run = damped_run([[4.0]], [[0.0]], epsilon=1, share=1, steps=2)
    >>> run.path.ravel().round(2), run.batch_size, run.rows_read
    (array([0.  , 2.67, 3.56]), 2, 4)
    """

    path: Floats
    batch_size: int

    @property
    def centers(self) -> Floats:
        """The last centres."""
        last: Floats = self.path[-1]
        return last

    @property
    def rows_read(self) -> int:
        return (len(self.path) - 1) * self.batch_size


def damped_run(
    data: Any, centers: ArrayLike, epsilon: float, share: float, steps: int, *, rng: Seed = None
) -> DampedRun:
    """Algorithm 8 again and again, with b = ⌈2/(ε·share)⌉ and α_j = m_j/(m_j + 1/ε).

    Here m_j counts the rows that the batch gives cluster j. Let G be the cost saved by moving to
    their means the centres of the clusters that hold at least `share` of the rows. Except with
    probability (L(c⁰)/L*)·(1 − ε/4)^steps, where L* > 0 is the least possible cost, G is at most ε
    times the cost somewhere in `path[:steps]`. That need not be at the last centres.

    Args:
        data: anything that `fit` takes.
        centers: where to start.
        epsilon: in (0, 1].
        share: in (0, 1].
        steps: how many to take.
        rng: a seed or generator.

    >>> data = np.random.default_rng(0).normal(size=(100_000, 1))
    >>> run = damped_run(data, [[-3.0], [4.0]], epsilon=0.01, share=0.25, steps=50, rng=0)
    >>> run.batch_size, run.centers.round().ravel()
    (800, array([-1.,  1.]))
    """
    rows, centers = as_problem(data, centers)
    for name, value in {"epsilon": epsilon, "share": share}.items():
        if not 0 < value <= 1:
            raise ValueError(f"{name} must be above 0 and at most 1, not {value}")
    batch_size = math.ceil(2 / (Fraction(float(epsilon)) * Fraction(float(share))))
    path, rng = np.empty((as_count(steps, "steps") + 1, *centers.shape)), np.random.default_rng(rng)
    path[0] = centers
    for t, old in enumerate(path[:-1]):
        step = minibatch_step(rows, old, batch_size, rng=rng)
        alpha = step.counts / (step.counts + 1 / epsilon)
        path[t + 1] = old + alpha[:, None] * (step.centers - old)
    return DampedRun(path, batch_size)
