"""What the circuits cost, by formula. `quantum.count` reads the same numbers off a tape.

A gate is a one-qubit gate, a two-qubit gate or a NOT with any number of controls. A QRAM query is
counted apart, and has no gates of its own. The estimator's arctangent phase is one gate.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from quantum.estimators.grid import SINGLE_AXIS, Grid
from quantum.schedule import as_rounds
from reference.data.arrays import as_count


@dataclass(frozen=True)
class Resources:
    """`wires`, `gates` and `qram_queries`. A sum is one circuit after the other, on shared wires.

    >>> Resources(5, 10, 2) + 3 * Resources(4, 1, 1)
    Resources(wires=5, gates=13, qram_queries=5)
    """

    wires: int = 0
    gates: int = 0
    qram_queries: int = 0

    def __add__(self, other: Resources) -> Resources:
        return Resources(
            max(self.wires, other.wires),
            self.gates + other.gates,
            self.qram_queries + other.qram_queries,
        )

    def __rmul__(self, times: int) -> Resources:
        return Resources(self.wires, times * self.gates, times * self.qram_queries)


class Parts(NamedTuple):
    """The costs of an estimator's U and B, and of what a shot loads once, before either."""

    prepare: Resources
    variable: Resources
    load: Resources = Resources()


def address_bits(count: int) -> int:
    return max(1, (count - 1).bit_length())


@dataclass(frozen=True, kw_only=True)
class Shape:
    """`n` points and `k` centres, of `d` coordinates with `bits` bits each.

    Its methods give the `Resources` of the circuits: `uniform_superposition()`,
    `cluster_assignment()`, `displacement()`, `random_variable()`, `cluster_superposition(rounds)`,
    `mean_estimation(rounds, steps)`, `heralded_shot(rounds, steps)` and `direct_shot(steps)`.

    >>> Shape(n=1000, k=4, d=2, bits=8).cluster_assignment().qram_queries
    10
    """

    n: int
    k: int
    d: int
    bits: int

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            object.__setattr__(self, name, as_count(value, name))

    @property
    def index_wires(self) -> int:
        return address_bits(self.n)

    @property
    def label_wires(self) -> int:
        return address_bits(self.k)

    @property
    def row_wires(self) -> int:
        return self.d * self.bits

    @property
    def value_wires(self) -> int:
        return self.d * (self.bits + 1)

    @property
    def distance_wires(self) -> int:
        return 2 * self.bits + (self.d - 1).bit_length()

    @property
    def work_wires(self) -> int:
        """Algorithm 4 needs k + 1 rows, k distances, k − 1 flags, an address and scratch."""
        stored = (self.k + 1) * self.row_wires + self.k * self.distance_wires
        return stored + self.k - 1 + self.label_wires + self.bits + self.distance_wires + 3

    @property
    def narrow_work_wires(self) -> int:
        """`narrow_assignment` needs a row, a signed difference, and flags unless k ≤ 2."""
        return self.row_wires + self.distance_wires + 1 + (self.k - 1) * (self.k > 2)

    @property
    def _difference(self) -> int:
        """The gates that compute one coordinate's v − c, and uncompute it."""
        return 2 * (self.bits + 6 * (self.bits + 1))

    def uniform_superposition(self) -> Resources:
        trailing_zeros = (self.n & -self.n).bit_length() - 1
        uneven = self.index_wires - trailing_zeros
        return Resources(self.index_wires, self.index_wires + 2 * uneven)

    @property
    def _find_nearest(self) -> int:
        """The gates that take the distances to the centres, and find the least."""
        width = self.distance_wires
        square = 4 * (self.bits + 1) * (2 * width - self.bits)
        return self.k * self.d * (self._difference + square) + (self.k - 1) * (11 * width + 1)

    @property
    def _label_ones(self) -> int:
        """How many ones the labels 0, ..., k − 1 have in binary. Writing a label flips each."""
        return sum(j.bit_count() for j in range(self.k))

    def cluster_assignment(self) -> Resources:
        wires = self.index_wires + self.label_wires + self.work_wires
        return Resources(wires, 2 * self._find_nearest + 5 * self._label_ones, 2 * (self.k + 1))

    def displacement(self) -> Resources:
        wires = self.cluster_assignment().wires + self.value_wires
        return Resources(wires, self.d * (self._difference + self.bits + 1), 4)

    def random_variable(self) -> Resources:
        return 2 * self.cluster_assignment() + self.displacement()

    def cluster_superposition(self, rounds: int) -> Resources:
        rounds, start = as_rounds(rounds), self.uniform_superposition() + self.cluster_assignment()
        return rounds * start + Resources(gates=3 * (rounds - 1))

    def mean_estimation(self, rounds: int, steps: int) -> Resources:
        shots = {as_count(steps, "steps"): 1}
        return estimation_resources(self.amplified_parts(rounds), Grid(self.d), shots)

    def heralded_shot(self, rounds: int, steps: int) -> Resources:
        return heralded_resources(self.amplified_parts(rounds), 1, as_count(steps, "steps"))

    def direct_shot(self, steps: int) -> Resources:
        return heralded_resources(self.direct_parts(), 1, as_count(steps, "steps"))

    def amplified_parts(self, rounds: int) -> Parts:
        return Parts(self.cluster_superposition(rounds), self.displacement())

    def direct_parts(self, *, joint: bool = False) -> Parts:
        """The direct method's B sets one flag, and the joint method's writes the whole label."""
        wires, gates = (self.label_wires, self._label_ones) if joint else (1, 1)
        row = Resources(self.index_wires + wires + self.work_wires, self._find_nearest + gates, 1)
        return Parts(self.uniform_superposition(), row, Resources(0, 2 * self._label_ones, self.k))


def estimation_resources(parts: Parts, grid: Grid, shots: Mapping[int, int]) -> Resources:
    """The cost of the samples and vector rounds that a `Meter` counted."""
    samples, steps = shots.get(0, 0), sum(steps * times for steps, times in shots.items())
    total = samples * (parts.load + parts.prepare + parts.variable)
    return total + _rounds(parts, grid, sum(shots.values()) - samples, steps)


def heralded_resources(
    parts: Parts, attempts: int, steps: int, grid: Grid = SINGLE_AXIS
) -> Resources:
    """The cost of heralded attempts that take this many steps in all."""
    return _rounds(parts, grid, attempts, steps) + attempts * (parts.prepare + 2 * parts.load)


def _rounds(parts: Parts, grid: Grid, shots: int, steps: int) -> Resources:
    if not shots:
        return Resources()
    sample = parts.prepare + parts.variable
    fourier = grid.bits * (grid.bits + 1) // 2 + grid.bits // 2  # gates on each axis
    window = 2 + fourier + grid.bits
    readout = Resources(sample.wires + grid.wires, grid.axes * (window + fourier))
    return shots * (parts.prepare + readout) + steps * (2 * sample + Resources(gates=6))
