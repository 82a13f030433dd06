"""The grid register, which holds the directions u during a shot and the answer after it."""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from reference.data.arrays import Floats, Ints

GRID_BITS = 3  # Wires for each coordinate. The heralded shot is proved for this size only.
GRID = 2**GRID_BITS


class Grid(NamedTuple):
    """A grid register has an axis of `bits` wires for each coordinate."""

    axes: int = 1
    bits: int = GRID_BITS

    @property
    def wires(self) -> int:
        return self.axes * self.bits

    @property
    def shape(self) -> tuple[int, ...]:
        return (1 << self.bits,) * self.axes


SINGLE_AXIS = Grid()  # the heralded estimator's


def twos_complement(unsigned: Ints, bits: int) -> Ints:
    half = 1 << bits - 1
    return np.asarray((unsigned ^ half) - half)


@functools.cache
def directions(dimension: int) -> Floats:
    """The grid points u, in the order of the grid register's basis states."""
    axis = (np.arange(GRID) + 0.5) / GRID - 0.5
    return np.array(list(itertools.product(axis, repeat=dimension)))


def turns(grid: Floats, offsets: Floats, scale: float) -> np.typing.NDArray[np.complex128]:
    """exp(2i·arctan(scale·⟨u, x⟩)), for each u of `grid` and each x of `offsets`."""
    return as_turns(grid @ (scale * offsets).T)


def as_turns(y: Floats) -> np.typing.NDArray[np.complex128]:
    """exp(2i·arctan y)."""
    return np.asarray((1 + 1j * y) / (1 - 1j * y))
