"""Chooses the backend for a step. If none fits, raises ValueError with settings that would."""

from __future__ import annotations

import bisect
import math
from dataclasses import replace
from typing import Any

import numpy as np

from quantum.backends.emulated import EmulatedOracle, Emulator
from quantum.backends.forecast import Forecast
from quantum.backends.marginals import MarginalOracle
from quantum.budget import ROUNDING_SHARE
from quantum.encoding import Encoding, encode
from quantum.estimators.grid import GRID_BITS, Grid
from quantum.limits import (
    FAST_WORK,
    MAX_COMPILED_ROWS,
    MAX_NUMBERS,
    MAX_NUMBERS_EMULATED,
    MAX_WIRES,
    MAX_WORK,
    check_wires,
    excess_wires,
    excess_work,
    is_mixed,
)
from quantum.resources import Shape, address_bits
from quantum.run import Backend
from quantum.variant import Variant
from reference.data.arrays import Floats, check_choice

BACKENDS = ("auto", "gates", "circuit", "emulator", "marginals")


def check_shape(backend: str, n: int, d: int) -> None:
    """Refuse a table that is too large, before its rows are read."""
    check_choice(backend, BACKENDS, "backend")
    numbers = MAX_NUMBERS_EMULATED if backend in ("emulator", "marginals") else MAX_NUMBERS
    rows = min(2 ** (MAX_WIRES["emulator"] - GRID_BITS), numbers // d)
    advice = f"use at most {rows:,} rows, or count the cost with quantum.step_resources"
    check_wires("emulator", address_bits(n) + GRID_BITS, advice)
    if n * d > numbers:
        raise ValueError(
            f"the data hold {n * d:,} numbers, and the {backend} backend stops at {numbers:,}: "
            f"use fewer columns, or {advice}"
        )


def choose(
    backend: str, forecast: Forecast, points: Floats, centers: Floats
) -> tuple[str, Encoding]:
    """The backend's name, and the encoded data. "auto" takes the most faithful that is fast."""
    (n, d), k = points.shape, len(centers)
    one_bit = Shape(n=n, k=k, d=d, bits=1)  # If even this is refused, skip the encoding.
    cheapest = _cheapest(forecast)
    reason = _objection(cheapest if backend == "auto" else backend, forecast, one_bit)
    if reason is None:
        encoding = encode(points, centers, ROUNDING_SHARE * forecast.epsilon)
        if backend == "auto":
            slower = BACKENDS[1 : BACKENDS.index(cheapest)]
            fast = (b for b in slower if not _objection(b, forecast, encoding.shape, FAST_WORK))
            return next(fast, cheapest), encoding
        if backend == cheapest or not (reason := _objection(backend, forecast, encoding.shape)):
            return backend, encoding
    raise ValueError(f"{reason}: {_advice(backend, forecast, one_bit)}")


def open_backend(
    name: str, encoding: Encoding, grid: Grid, rng: np.random.Generator, device: Any = None
) -> Backend:
    if name in ("emulator", "marginals"):
        return Emulator(encoding, rng, EmulatedOracle if name == "emulator" else MarginalOracle)
    # PennyLane takes seconds to import, and the emulator does without it.
    from quantum.backends.compiled import CompiledBackend
    from quantum.backends.gate_level import GateBackend

    if name == "gates":
        return GateBackend(encoding, grid, rng, device)
    return CompiledBackend(encoding, rng)


def _cheapest(forecast: Forecast) -> str:
    return "marginals" if forecast.variant.estimator == "clipped" else "emulator"


def _objection(
    backend: str, forecast: Forecast, shape: Shape, most: float = MAX_WORK
) -> str | None:
    """Why this backend cannot run the step, or None if it can."""
    largest = forecast.survey.scale
    if forecast.epsilon < _finest(forecast):
        return f"epsilon = {forecast.epsilon} is too fine for float64 beside {largest:.3g}"
    if backend == "gates":
        level = "density matrix" if is_mixed(forecast.device) else backend
        too_wide = excess_wires(level, forecast.gates_wires(shape))
        return too_wide or excess_work(backend, forecast.gates_work(shape), most)
    if backend == "marginals":
        return excess_work(backend, forecast.marginals_work(), most)
    if too_wide := excess_wires(backend, shape.index_wires + forecast.grid.wires):
        return too_wide
    if backend == "emulator":
        return excess_work(backend, forecast.emulator_work(), most)
    if shape.n > MAX_COMPILED_ROWS:
        return f"a QRAM of {shape.n:,} rows is over the limit of {MAX_COMPILED_ROWS:,}"
    return excess_work(backend, forecast.circuit_work(shape), most)


def _finest(forecast: Forecast) -> float:
    """The least ε for which ε/32 covers four units in the last place of a coordinate."""
    return 128 * math.sqrt(len(forecast.survey.extents)) * math.ulp(forecast.survey.scale)


def _advice(backend: str, forecast: Forecast, shape: Shape) -> str:
    """Changes that make the step fit. The cheapest way to run is the heralded emulator."""
    variant, cheapest, changes = forecast.variant, _cheapest(forecast), []
    if variant.estimator != "heralded" and _objection(cheapest, forecast, shape):
        joint = variant.method == "joint"
        forecast = replace(forecast, variant=Variant("direct" if joint else "amplified"))
        leave_out = "leave out block" if cheapest == "emulator" else "use the heralded estimator"
        changes, cheapest = ["use the direct method" if joint else leave_out], "emulator"
    if forecast.device is not None:
        changes.insert(0, "leave out device")
    if backend in BACKENDS[1 : BACKENDS.index(cheapest)]:
        changes.insert(0, f"use the {cheapest} backend")
    if _objection(cheapest, forecast, shape):
        epsilon = _coarse_enough(forecast, shape)
        changes.append(f"raise epsilon to {epsilon:g}" if epsilon else "use fewer centres")
    return " and ".join(changes)


def _coarse_enough(forecast: Forecast, shape: Shape) -> float | None:
    """The least ε among ..., 0.5, 1, 2, 5, ... that the emulator accepts."""
    first = math.floor(math.log10(max(forecast.epsilon, _finest(forecast))))
    tried = [float(f"{digit}e{first + power}") for power in range(18) for digit in (1, 2, 5)]
    place = bisect.bisect_left(
        tried, True, key=lambda e: not _objection("emulator", replace(forecast, epsilon=e), shape)
    )
    return tried[place] if place < len(tried) and tried[place] < math.inf else None
