"""`quantum_step` checks its input, chooses a backend, and runs one of the three methods."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quantum.amplified import algorithm_3
from quantum.backends.choice import check_shape, choose, open_backend
from quantum.backends.forecast import Forecast, Survey
from quantum.budget import Budget, as_phi, smallest_share
from quantum.direct import direct_means
from quantum.encoding import Encoding
from quantum.joint import joint_means
from quantum.resources import Resources
from quantum.run import Means, Run
from quantum.variant import Variant
from reference.data.arrays import Floats, Seed, as_centers, as_points, check_accuracy
from reference.data.names import column_names
from reference.data.threads import serial_blas


@dataclass(frozen=True, eq=False, kw_only=True)
class QuantumStep:
    """What `quantum_step` returns.

    Attributes:
        centers: the new centres.
        empty: the clusters that were measured to be empty. Each keeps its centre.
        oracle_calls: the uses of the state preparation or its inverse, over every shot.
        resources: the total cost of those shots. `qram_queries` is short for its count of queries.
        encoding: the data in fixed point. `rounding_error` is short for its `error`.
        backend, method: those that ran.
        estimator: "heralded" or "clipped", or "vector rounds" if `block` was given.

    >>> step = quantum_step([[0.0], [1.0]], [[0.0], [9.0]], 0.1, 0.01, backend="emulator", rng=0)
    >>> step.empty.tolist(), step.method, step.estimator
    ([False, True], 'amplified', 'heralded')
    """

    centers: Floats
    empty: NDArray[np.bool_]
    oracle_calls: int
    resources: Resources
    encoding: Encoding
    # Older pickles lack these fields, and the defaults describe them correctly.
    backend: str | None = None
    method: str = "amplified"
    estimator: str = "vector rounds"

    @property
    def qram_queries(self) -> int:
        return self.resources.qram_queries

    @property
    def rounding_error(self) -> float:
        return self.encoding.error


@contextmanager
def _unrecorded() -> Iterator[None]:
    """Keeps our circuits out of the caller's QNode. There is none unless PennyLane is imported."""
    pennylane = sys.modules.get("pennylane")
    with pennylane.QueuingManager.stop_recording() if pennylane else nullcontext():
        yield


@_unrecorded()
def quantum_step(
    data: Any,
    centers: ArrayLike,
    epsilon: float,
    delta: float,
    *,
    rng: Seed = None,
    backend: str | None = None,
    phi: ArrayLike | None = None,
    k_c: float | None = None,
    block: int | None = None,
    method: str = "amplified",
    estimator: str | None = None,
    guarantee: str = "per_center",
    device: Any = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> QuantumStep:
    """Centres that are all within ε of Lloyd's, with probability at least 1 − δ.

    Args:
        data, centers: n points and k starting centres, one a row.
        epsilon, delta: ε and δ.
        rng: a seed or generator.
        backend: "gates" (every gate on default.qubit), "circuit" (default.qubit, with U and B
            compiled from their gates), "emulator" (the same output law, in NumPy), "marginals"
            (each coordinate's law in a clipped shot, without their correlations) or "auto" (the
            first of these that is quick). The default is "circuit", or "gates" with a `device`.
        phi, k_c: bounds on each φ_j and on k_C. Either is measured if it is not given.
        block: use vector rounds, whose δ is tested and not proved, on this many coordinates
            at a time.
        method: "amplified" (Algorithm 3), "direct" (no amplification, and far fewer queries) or
            "joint" (all clusters in one shot, and the slowest growth in k and d).
        estimator: "heralded" (one coordinate at a time) or "clipped" (all at once, at the paper's
            √d rate). The amplified method takes either, and by default the first. The direct
            method is heralded, and the joint method is clipped.
        guarantee: "weighted" asks only for Σ_j (|C_j|/n)·‖ĉ_j − c_j‖² ≤ ε². Only the joint method
            then spends less, and it uses only the sum of the k bounds in `phi`.
        device: a PennyLane device or its name, which then takes every shot, gate by gate.
        progress: is called with the number of coordinates done, and their total.

    >>> data, centers = [[0.0], [1.0], [8.0], [12.0]], [[0.0], [9.0]]
    >>> step = quantum_step(data, centers, 0.01, 0.01, method="direct", backend="emulator", rng=0)
    >>> step.centers.round(1).tolist()
    [[0.5], [10.0]]
    """
    _refuse_gradients(data, centers, epsilon, delta, phi)
    if backend is None or (backend == "auto" and device is not None):
        backend = "circuit" if device is None else "gates"
    if device is not None and backend != "gates":
        raise ValueError(f'only backend="gates" runs on a device, and not {backend!r}')
    # A table on disk is refused by its shape, before it is read.
    table = data if len(getattr(data, "shape", ())) == 2 else as_points(data, "data")
    n, d = table.shape
    check_accuracy(epsilon, delta)
    variant = Variant.of(d, method, estimator, block, guarantee)
    if backend == "marginals" and variant.estimator != "clipped":
        backend = "emulator"  # Only a clipped shot has a law that is too large to compute whole.
    check_shape(backend, n, max(d, 1))
    points, centers = as_points(table, "data"), as_centers(centers, d, column_names(data))
    k = len(centers)
    bounds = None if phi is None else as_phi(phi, k)
    min_share = None if k_c is None or k_c == math.inf else smallest_share(k_c, n, k)
    forecast = Forecast(
        survey=Survey.of(points, centers),
        epsilon=epsilon,
        delta=delta,
        variant=variant,
        phi=bounds,
        min_share=min_share,
        device=device,
    )
    backend, encoding = choose(backend, forecast, points, centers)

    progress(0, k * d)
    unit, diameter = encoding.unit, encoding.diameter
    grid = variant.largest_grid(k)
    run = Run(
        backend=open_backend(backend, encoding, grid, np.random.default_rng(rng), device),
        budget=Budget(
            shape=encoding.shape,
            epsilon=min(epsilon / unit, 16 * diameter),  # A larger ε only risks overflow.
            delta=delta,
            diameter=diameter,
            rounding=encoding.error / unit,
        ),
        centers=encoding.centers,
        extents=encoding.extents,
        phi=None if bounds is None else bounds / unit / unit,
        progress=lambda done: progress(done, k * d),
    )
    codes, empty = np.zeros((k, d)), np.ones(k, dtype=bool)
    with serial_blas:  # A walk is many small products, on which BLAS's threads only wait.
        for j, columns, mean in _means(run, variant, min_share):
            codes[j, columns.start : columns.stop], empty[j] = mean, False
            run.finished += np.size(j) * len(columns)
            run.progress(run.finished)
    progress(k * d, k * d)
    return QuantumStep(
        centers=np.where(empty[:, None], centers, encoding.decode(codes)),
        empty=empty,
        oracle_calls=run.calls,
        resources=run.resources,
        encoding=encoding,
        backend=backend,
        method=method,
        estimator=variant.estimator,
    )


def _means(run: Run, variant: Variant, min_share: float | None) -> Means:
    if variant.method == "amplified":
        return algorithm_3(run, min_share, variant)
    if variant.method == "direct":
        return direct_means(run)
    return joint_means(run, weighted=variant.weighted)


def _refuse_gradients(*arguments: Any) -> None:
    """Autograd's and JAX's stand-ins for arrays are known by name, so that neither is imported."""
    if {kind.__name__ for x in arguments for kind in type(x).__mro__} & {"ArrayBox", "Tracer"}:
        raise ValueError(
            "quantum_step takes medians of measured bits, so it cannot be differentiated or "
            "traced: use quantum.differentiable_step"
        )
