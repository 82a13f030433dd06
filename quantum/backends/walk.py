"""Kothari and O'Donnell's walk in NumPy, and the amplitudes of a heralded shot.

For a real variable y, G multiplies by T = (1 + iy)/(1 − iy), and then maps f to 2·Ef − f. A vector
round needs all of Gᴺ1. A heralded shot needs only its mean, c_N, which a power series gives.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from quantum.estimators.grid import as_turns
from reference.data.arrays import Floats

Amplitudes: TypeAlias = NDArray[np.complex128]
Sizes: TypeAlias = float | Floats

LONGEST_SERIES = 2**21  # steps. Beyond it, memory passes a gigabyte and rounding passes 10⁻⁵.
_CACHE_SIZED = 2**14  # Amplitudes walked at a time: 256 kB, which stays in the processor's cache.
_CALL_OVERHEAD = 2**10  # a NumPy step's fixed cost, in amplitude updates
# The series is damped so that its first omitted term is 10⁻¹¹. More damping would amplify rounding.
_DAMPING = math.log(1e-11)
# Each angle is blurred over a grid by a Gaussian of this variance, cut off at this many cells. The
# errors from cutting off and from aliasing are then no larger than that omitted term.
_VARIANCE, _REACH = 1.63, 10

_U = np.arange(-7, 8, 2) / 8
# The window, and then the Fourier transform, on one axis of the grid.
READOUT = fft.fft(np.diag(np.cos(np.pi * _U / 2) / 2), axis=0, norm="ortho")


def in_pieces(function: Callable[[Floats], NDArray[Any]], rows: Floats, each: int) -> NDArray[Any]:
    """`function` of all the `rows`, a few at a time. It works on `each` numbers for a row."""
    size = max(1, _CACHE_SIZED // each)
    return np.concatenate([function(rows[i : i + size]) for i in range(0, len(rows), size)])


def shot_amplitudes(offsets: Floats, weights: Floats, radius: float, steps: int) -> Amplitudes:
    """The amplitudes that a shot is accepted and reads 0, ..., 7. `offsets` are X − guess."""
    returns = mean_after(_U[4:, None] * (4 / (steps * radius) * offsets), weights, steps)
    return np.asarray(READOUT @ np.concatenate([returns[::-1].conj(), returns]))


def mean_after(y: Floats, weights: Floats, steps: int) -> Amplitudes:
    """c_N, for each row of `y`."""
    rows, m = y.shape
    if m > 16 and series_work(m, steps) * rows < state_work(rows, m, steps):
        return by_series(y, weights, steps)
    return np.asarray(state_after(as_turns(y), weights, steps) @ weights)


def state_after(turns: Amplitudes, weights: Floats, steps: int) -> Amplitudes:
    """Gᴺ1, for each row of values of T."""
    size = *turns.shape, steps
    walk = by_squaring if _squaring_work(*size) < _stepping_work(*size) else by_stepping
    return walk(turns, weights, steps)


def by_stepping(turns: Amplitudes, weights: Floats, steps: int) -> Amplitudes:
    state, twice = np.ones_like(turns), 2 * weights.astype(complex)
    for _ in range(steps):
        state *= turns
        np.subtract((state @ twice)[:, None], state, out=state)
    return state


def by_squaring(turns: Amplitudes, weights: Floats, steps: int) -> Amplitudes:
    power = (2 * weights - np.eye(len(weights))) * turns[:, None, :]
    state = np.ones((*turns.shape, 1), dtype=complex)
    while steps > 1:
        state = power @ state if steps & 1 else state
        power, steps = power @ power, steps >> 1
    return np.asarray(power @ state if steps else state)[..., 0]


def by_series(y: Floats, weights: Floats, steps: int) -> Amplitudes:
    """Σ c_t zᵗ = (1 + 1/F(z))/2, where F(z) = E[(1 − zT)/(1 + zT)] = 1 + 2·Σ E[(−T)ᵗ] zᵗ.

    F has a positive real part inside the unit circle, so Cauchy's formula on a slightly smaller
    one is stable. That takes O(m + N log N) operations for each row of `y`.
    """
    terms = 64 * fft.next_fast_len(-(-steps // 16), real=True)
    t = np.arange(terms) / terms
    # A Gaussian blur of the angles multiplies each moment by a known factor, which this undoes.
    factors = 2 * np.exp(t * (_DAMPING + math.pi**2 * _VARIANCE / 2 * t))
    factors[0] = 1
    # The N-th power of each point of the circle, as a product of two.
    coarse, fine = (
        np.exp(2j * math.pi / terms * (steps * j % terms))
        for j in (np.arange(0, terms, 64), np.arange(64))
    )
    sums = []
    for row in y:
        series = fft.rfft(_blurred(1 / 2 - np.arctan(row) / math.pi, weights, 2 * terms))[:terms]
        series *= factors
        values = fft.fft(series, overwrite_x=True)
        sums.append(coarse @ np.reciprocal(values, out=values).reshape(-1, 64) @ fine)
    return np.asarray(np.array(sums) / (2 * terms * math.exp(_DAMPING * steps / terms)))


def _blurred(places: Floats, weights: Floats, cells: int) -> Floats:
    """Masses at these fractions of a circle, each spread as a Gaussian over the nearest cells."""
    below, beyond = np.divmod(places * cells, 1)
    shifts = np.arange(1 - _REACH, _REACH + 1)
    masses, growth = np.empty((len(shifts), len(places))), np.exp(beyond / _VARIANCE)
    masses[0] = weights * np.exp(beyond * (2 * shifts[0] - beyond) / (2 * _VARIANCE))
    for row in range(1, len(shifts)):  # cheaper than an exponential for every cell
        np.multiply(masses[row - 1], growth, out=masses[row])
    masses *= (np.exp(-(shifts**2) / (2 * _VARIANCE)) / math.sqrt(math.tau * _VARIANCE))[:, None]
    where = below.astype(np.intp) + (shifts + _REACH)[:, None]
    padded = np.bincount(where.ravel(), masses.ravel(), cells + 2 * _REACH + 1)
    circle = padded[_REACH : cells + _REACH]
    circle[-_REACH:] += padded[:_REACH]
    circle[: _REACH + 1] += padded[cells + _REACH :]
    return np.asarray(circle, dtype=np.float64)


# Rough timings of each way to walk on m values, in amplitude updates. Arrays give arrays.
def state_work(rows: int, m: Sizes, steps: Sizes) -> Sizes:
    return np.minimum(_stepping_work(rows, m, steps), _squaring_work(rows, m, steps))


def shot_work(m: Sizes, steps: Sizes) -> Sizes:
    return np.minimum(state_work(4, m, steps), 4 * series_work(m, steps))


def _stepping_work(rows: int, m: Sizes, steps: Sizes) -> Sizes:
    return steps * (rows * m + _CALL_OVERHEAD)


def _squaring_work(rows: int, m: Sizes, steps: Sizes) -> Sizes:
    return np.log2(2.0 * steps + 1) * (rows * (m**3 / 16 + 4 * m**2 + 100) + _CALL_OVERHEAD)


def series_work(m: Sizes, steps: Sizes) -> Sizes:
    in_range = (steps > _REACH) & (steps <= LONGEST_SERIES)
    return np.where(in_range, 40 * m + 80 * steps + 40 * _CALL_OVERHEAD, np.inf)
