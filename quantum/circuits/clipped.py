"""The clipped shot, and the joint method's. `quantum.estimators.clipped` explains them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from pennylane.operation import Operator

from quantum.circuits.direct import DirectParts
from quantum.circuits.estimation import basis_values, check_round, heralded_walk
from quantum.circuits.kernels import diagonal
from quantum.circuits.subcircuit import Gates, Register, divide, subcircuit, undo
from quantum.encoding import Encoding
from quantum.estimators import clipped
from quantum.estimators.oracle import ClippedShot
from quantum.limits import check_wires
from reference.data.arrays import check_positive


@subcircuit("Turn")
def clipped_turn(
    grid: Register,
    value: Register,
    label: Register = (),
    *,
    guess: Sequence[Sequence[float]],
    gains: Sequence[float],
    radius: float,
    clusters: Sequence[int] = (0,),
) -> Gates:
    """|u⟩|x⟩ ↦ exp(2i·arctan y)|u⟩|x⟩ for the clipped y: one diagonal, which holds no data.

    Without a `label`, `value` is a signed displacement. With one it is a row, whose codes have no
    sign, and the label's place among the `clusters` chooses the block of x.
    """
    check_wires("circuit", len(label) + len(grid) + len(value), "encode with fewer bits")
    shot = ClippedShot(np.array(guess), np.array(gains), radius, steps=1)
    values = basis_values(value, shot.guess.shape[1], signed=not label)
    blocks = clipped.blocks_of(np.arange(2 ** len(label)), clusters)
    entries = np.stack([clipped.turns(shot, values, block) for block in blocks])
    yield diagonal("Turn", entries, [*label, *grid, *value])


def _check_clipped(
    prepare: Operator,
    variable: Operator,
    value: Register,
    grid: Register,
    *,
    guess: Sequence[float],
    scale: float,
    radius: float,
    steps: int,
) -> None:
    check_positive(scale, "scale")
    check_positive(radius, "radius")
    registers = prepare, variable, value, grid
    check_round(*registers, guess=guess, scale=scale, steps=steps, size=clipped.grid_for)


@subcircuit("Shot", check=_check_clipped)
def clipped_shot(
    prepare: Operator,
    variable: Operator,
    value: Register,
    grid: Register,
    *,
    guess: Sequence[float],
    scale: float,
    radius: float,
    steps: int,
) -> Gates:
    """One attempt at all d coordinates. Accept it if the wires of `prepare` read 0.

    Each axis of `grid` then holds a signed b, and that coordinate's estimate is
    guess + 25π·b·scale/steps. The median of some shots is within scale·radius/2 of the mean.

    Args:
        prepare, variable: any U, and any B that writes d signed integers X to `value`.
        value, grid: registers. `grid` has ⌈log₂(32√d)⌉ wires for each coordinate.
        guess: a number for each coordinate.
        scale: at least √E‖X − guess‖².
        radius: at most 1, and such that the mean is within scale·radius of `guess`.
        steps: the guarantee is for ⌈100π√d/radius⌉.

    >>> import pennylane as qml
    >>> from quantum import qram, uniform_superposition
    >>> @qml.qnode(qml.device("default.qubit"))
    ... def circuit():
    ...     oracle = uniform_superposition([0], n=2), qram([0], [1, 2], table=[[0], [1]])
    ...     clipped_shot(*oracle, [1, 2], range(3, 8), guess=[0], scale=1, radius=1, steps=315)
    ...     return qml.probs([0, *range(3, 8)])
    >>> print(round(25 * np.pi * circuit()[:32].argmax() / 315, 2))
    0.5
    """
    phase = clipped_turn(grid, value, guess=[guess], gains=[1 / scale], radius=radius)
    yield from heralded_walk(prepare, variable, phase, divide(grid, len(guess)), steps, shift=0)


@subcircuit("Joint", eager=True)
def joint_shot(
    index: Register,
    label: Register,
    work: Register,
    grid: Register,
    *,
    encoding: Encoding,
    clusters: Sequence[int],
    guess: Sequence[Sequence[float]],
    gains: Sequence[float],
    radius: float,
    steps: int,
    narrow: bool = False,
) -> Gates:
    """A clipped shot over all rows, with a block for each of the `clusters`: 2k + 2N queries.

    The settings are those of a `ClippedShot`. Accept the shot if `index` reads 0.
    """
    parts = DirectParts.of(index, label, work, encoding, None, narrow)
    row = [wire for coordinate in parts.coordinates for wire in coordinate]
    phase = clipped_turn(
        grid, row, label, guess=guess, gains=gains, radius=radius, clusters=clusters
    )
    axes = divide(grid, len(clusters) * encoding.shape.d)
    walk = heralded_walk(parts.prepare, parts.variable, phase, axes, steps, shift=0)
    yield from (*parts.load, *walk, *undo(parts.load))
