"""Which backend runs a step. What none can run is refused here, with advice that was tried."""

from __future__ import annotations

import bisect
import math
from dataclasses import replace

import numpy as np

from quantum.backends.emulated import Emulator
from quantum.backends.forecast import Forecast
from quantum.budget import ROUNDING_SHARE
from quantum.encoding import Encoding, encode
from quantum.estimators.grid import GRID_BITS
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
)
from quantum.resources import Shape, address_bits
from quantum.run import Backend
from reference.data.arrays import Floats

BACKENDS = ("auto", "gates", "circuit", "emulator")


def check_shape(backend: str, n: int, d: int) -> None:
    """What can be refused before the data are read."""
    if backend not in BACKENDS:
        raise ValueError(f"backend must be one of {', '.join(BACKENDS)}, not {backend!r}")
    numbers = MAX_NUMBERS_EMULATED if backend == "emulator" else MAX_NUMBERS
    rows = min(2 ** (MAX_WIRES["emulator"] - GRID_BITS), numbers // d)
    advice = f"use at most {rows:,} rows, or count the cost with quantum.step_resources"
    check_wires("emulator", address_bits(n) + GRID_BITS, advice)
    if n * d > numbers:
        raise ValueError(
            f"the data hold {n * d:,} numbers, and the {backend} backend stops at {numbers:,}: "
            f"use fewer columns, or {advice}"
        )


def choose(backend: str, asked: Forecast, points: Floats, centers: Floats) -> tuple[str, Encoding]:
    """The backend, which for "auto" is the most faithful that is brisk, and the data's codes."""
    (n, d), k = points.shape, len(centers)
    least = Shape(n=n, k=k, d=d, bits=1)  # what fails on one bit is not worth encoding
    reason = _objection("emulator" if backend == "auto" else backend, asked, least)
    if reason is None:
        encoding = encode(points, centers, ROUNDING_SHARE * asked.epsilon)
        if backend == "auto":
            brisk = (b for b in BACKENDS[1:] if not _objection(b, asked, encoding.shape, FAST_WORK))
            return next(brisk, "emulator"), encoding
        if backend == "emulator" or not (reason := _objection(backend, asked, encoding.shape)):
            return backend, encoding
    raise ValueError(f"{reason}: {_advice(backend, asked, least)}")


def open_backend(name: str, encoding: Encoding, width: int, rng: np.random.Generator) -> Backend:
    if name == "emulator":
        return Emulator(encoding, rng)
    # PennyLane takes seconds to import, and the emulator does without it.
    from quantum.backends.compiled import CompiledBackend
    from quantum.backends.gate_level import GateBackend

    return GateBackend(encoding, width, rng) if name == "gates" else CompiledBackend(encoding, rng)


def _objection(backend: str, asked: Forecast, shape: Shape, most: float = MAX_WORK) -> str | None:
    largest = asked.survey.scale
    if asked.epsilon < _finest(asked):
        return f"epsilon = {asked.epsilon} is too fine for float64 beside {largest:.3g}"
    if backend == "gates":
        too_wide = excess_wires(backend, asked.gates_wires(shape))
        return too_wide or excess_work(backend, asked.gates_work(shape), most)
    if too_wide := excess_wires(backend, shape.index_wires + GRID_BITS * (asked.width or 1)):
        return too_wide
    if backend == "emulator":
        return excess_work(backend, asked.emulator_work(), most)
    if shape.n > MAX_COMPILED_ROWS:
        return f"a QRAM of {shape.n:,} rows is over the limit of {MAX_COMPILED_ROWS:,}"
    return excess_work(backend, asked.circuit_work(shape), most)


def _finest(asked: Forecast) -> float:
    return 128 * math.sqrt(len(asked.survey.extents)) * math.ulp(asked.survey.scale)


def _advice(backend: str, asked: Forecast, shape: Shape) -> str:
    """The emulator runs whatever another backend can, and the heralded estimator is its fastest."""
    changes = ["use the emulator backend"] if backend in ("gates", "circuit") else []
    if asked.width and _objection("emulator", asked, shape):
        changes.append("leave out block")
        asked = replace(asked, width=None)
    if _objection("emulator", asked, shape):
        epsilon = _coarse_enough(asked, shape)
        changes.append(f"raise epsilon to {epsilon:g}" if epsilon else "use fewer centres")
    return " and ".join(changes)


def _coarse_enough(asked: Forecast, shape: Shape) -> float | None:
    """The least of ..., 0.5, 1, 2, 5, ... that the emulator accepts."""
    first = math.floor(math.log10(max(asked.epsilon, _finest(asked))))
    tried = [float(f"{digit}e{first + power}") for power in range(18) for digit in (1, 2, 5)]
    place = bisect.bisect_left(
        tried, True, key=lambda e: not _objection("emulator", replace(asked, epsilon=e), shape)
    )
    return tried[place] if place < len(tried) and tried[place] < math.inf else None
