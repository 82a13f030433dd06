"""The quantum half of mean estimation: a heralded shot, and a vector round.

`quantum.estimators.heralded` and `quantum.estimators.vector_rounds` explain the two.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pennylane as qml
from pennylane.operation import Operator

from quantum.circuits.arguments import Register, check_size
from quantum.circuits.kernels import diagonal
from quantum.circuits.subcircuit import Flip, Gate, Gates, divide, subcircuit, undo, within
from quantum.estimators.grid import GRID, Grid, directions, turns, twos_complement
from quantum.limits import check_wires
from reference.data.arrays import Floats, as_count, as_floats, check_positive

HALF_A_POINT = 0.5  # The grid of three wires is symmetric, so its window is shifted by this much.


@subcircuit("Fourier")
def fourier(axis: Register) -> Gates:
    yield from qml.QFT(axis).decomposition()


@subcircuit("Window")
def window(axis: Register, *, shift: float = HALF_A_POINT) -> Gates:
    """|0⟩ ↦ amplitudes ∝ sin(π(m + shift)/M) on the M points m, as the sum of two plane waves.

    A flat window would leak several times as many shots into distant bins.
    """
    yield qml.Hadamard(axis[-1])
    yield qml.PhaseShift(math.pi + 2 * math.pi * shift / 2 ** len(axis), axis[-1])
    yield fourier(axis)
    for position, wire in enumerate(axis):
        yield qml.PhaseShift(-math.pi / 2 ** (position + 1), wire)


def basis_values(value: Register, d: int, *, signed: bool = True) -> Floats:
    """The d integers that `value` holds in each of its basis states."""
    bits = len(divide(value, d)[0])
    each = twos_complement(np.arange(2**bits), bits) if signed else np.arange(2**bits)
    return np.array(list(itertools.product(each, repeat=d)), dtype=np.float64)


@subcircuit("Turn")
def turn(
    grid: Register,
    value: Register,
    member: Register = (),
    *,
    guess: tuple[float, ...],
    scale: float,
) -> Gates:
    """|u⟩|x⟩ ↦ exp(2i·arctan(scale·⟨u, x − guess⟩))|u⟩|x⟩: one diagonal, which holds no data.

    Given a `member` wire, it acts only where that is 1.
    """
    check_wires("circuit", len(member) + len(grid) + len(value), "encode with fewer bits")
    values = basis_values(value, len(guess))
    entries = turns(directions(len(guess)), values - np.array(guess), scale)
    if member:
        entries = np.stack([np.ones_like(entries), entries])
    yield diagonal("Turn", entries, [*member, *grid, *value])


@subcircuit("Reflect")
def reflect_about_zero(register: Register) -> Gates:
    """I − 2|0⟩⟨0|."""
    *controls, last = register
    yield from within([Flip(last), qml.Hadamard(last)], Flip(last, controls, [0] * len(controls)))


@subcircuit("Grover")
def grover_step(prepare: Operator, variable: Operator, phase: Operator) -> Gates:
    """Turn each outcome by its value, then reflect about the prepared state."""
    yield from within([variable], phase)
    yield from within(undo([prepare]), reflect_about_zero(prepare.wires))


def phase_estimation(
    axes: Sequence[Register], step: Iterable[Gate], steps: int, shift: float = HALF_A_POINT
) -> Gates:
    yield from (window(axis, shift=shift) for axis in axes)
    yield from list(step) * steps
    yield from (fourier(axis).adjoint() for axis in axes)


def heralded_walk(
    prepare: Operator,
    variable: Operator,
    phase: Operator,
    axes: Sequence[Register],
    steps: int,
    shift: float = HALF_A_POINT,
) -> Gates:
    """The circuit of every heralded shot. They differ only in the `phase` and in the grid."""
    step = grover_step(prepare, variable, phase)
    yield from within([prepare], *phase_estimation(axes, [step], steps, shift))


def check_round(
    prepare: Operator,
    variable: Operator,
    value: Register,
    grid: Register,
    *,
    guess: Sequence[float],
    scale: float,
    steps: int,
    size: Callable[[int], Grid] = Grid,
) -> None:
    if np.ndim(guess) != 1 or not np.isfinite(as_floats([*guess, scale], "guess and scale")).all():
        raise ValueError("guess must hold a finite number for each coordinate, and scale be one")
    as_count(steps, "steps")
    check_size(grid, size(len(guess)).wires, "grid")
    divide(value, len(guess))
    if set(grid) & {*prepare.wires, *variable.wires}:
        raise ValueError("grid must not share a wire with prepare or variable")


@subcircuit("Mean", check=check_round)
def mean_estimation(
    prepare: Operator,
    variable: Operator,
    value: Register,
    grid: Register,
    *,
    guess: Sequence[float] | Floats,
    scale: float,
    steps: int,
) -> Gates:
    """One vector round, for any U (`prepare`) and any B (`variable`) that writes signed `value`.

    `grid` has three wires a coordinate. Read as signed integers, they hold about
    (mean − guess)·scale·steps/π.

    >>> from quantum import count, qram, uniform_superposition
    >>> oracle = uniform_superposition([0], n=2), qram([0], [1, 2], table=[[0], [1]])
    >>> count(mean_estimation(*oracle, [1, 2], [3, 4, 5], guess=[0], scale=1, steps=8)).qram_queries
    16
    """
    step = grover_step(prepare, variable, turn(grid, value, guess=tuple(guess), scale=scale))
    yield prepare
    yield from phase_estimation(divide(grid, len(guess)), [step], steps)


def _check_heralded(
    prepare: Operator,
    variable: Operator,
    value: Register,
    grid: Register,
    member: Register = (),
    *,
    guess: float,
    radius: float,
    steps: int,
) -> None:
    if np.ndim(guess):
        raise ValueError(f"guess must be one number, not {guess!r}")
    check_positive(radius, "radius")
    check_round(prepare, variable, value, grid, guess=[guess], scale=radius, steps=steps)
    check_size(member, min(1, len(member)), "member")


@subcircuit("Shot", check=_check_heralded)
def heralded_shot(
    prepare: Operator,
    variable: Operator,
    value: Register,
    grid: Register,
    member: Register = (),
    *,
    guess: float,
    radius: float,
    steps: int,
) -> Gates:
    """One attempt, for any U (`prepare`) and any B (`variable`) that writes one signed `value`.

    Accept it if U's wires read 0. The three wires of `grid` then hold a signed b, and the estimate
    is guess + π·b·radius/8. If the mean is within `radius` of `guess`, and `steps` is at least
    40·√E(X − guess)²/radius, that misses by over radius/2 with probability at most 1/28.
    Where B leaves a `member` wire at 0, X − guess counts as 0.

    >>> from quantum import qram, uniform_superposition
    >>> @qml.qnode(qml.device("default.qubit"))
    ... def circuit():
    ...     oracle = uniform_superposition([0], n=2), qram([0], [1, 2], table=[[0], [1]])
    ...     heralded_shot(*oracle, [1, 2], [3, 4, 5], guess=0, radius=0.6, steps=48)
    ...     return qml.probs([0, 3, 4, 5])
    >>> print(round(np.pi * circuit()[:8].argmax() * 0.6 / 8, 2))
    0.47
    """
    phase = turn(grid, value, member, guess=(guess,), scale=GRID / (steps * radius))
    yield from heralded_walk(prepare, variable, phase, [grid], steps)
