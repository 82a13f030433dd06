"""What the circuits cost, by formula. `quantum.count` reads the same numbers off a tape.

A gate is a one-qubit gate, a two-qubit gate or a NOT with any number of controls. A QRAM query is
counted apart, and has no gates of its own. The estimator's arctangent phase is one gate.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from quantum.estimator import GRID_BITS
from reference.data.arrays import as_count

_FOURIER = GRID_BITS * (GRID_BITS + 1) // 2 + GRID_BITS // 2
_WINDOW = 2 + _FOURIER + GRID_BITS


@dataclass(frozen=True)
class Resources:
    """A sum is one circuit after the other, on the same wires."""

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


def address_bits(count: int) -> int:
    return max(1, (count - 1).bit_length())


@dataclass(frozen=True, kw_only=True)
class Shape:
    """The size of a problem. Its methods give the cost of the block of the same name."""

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
        """Algorithm 4's: k + 1 rows, k distances, k − 1 flags, an address and scratch."""
        stored = (self.k + 1) * self.row_wires + self.k * self.distance_wires
        return stored + self.k - 1 + self.label_wires + self.bits + self.distance_wires + 3

    @property
    def narrow_work_wires(self) -> int:
        """`narrow_assignment`'s: a row, a signed difference, and flags unless k ≤ 2."""
        return self.row_wires + self.distance_wires + 1 + (self.k - 1) * (self.k > 2)

    @property
    def _difference(self) -> int:
        """The gates that compute one coordinate's v − c, and uncompute it."""
        return 2 * (self.bits + 6 * (self.bits + 1))

    def uniform_superposition(self) -> Resources:
        trailing_zeros = (self.n & -self.n).bit_length() - 1
        uneven = self.index_wires - trailing_zeros
        return Resources(self.index_wires, self.index_wires + 2 * uneven)

    def cluster_assignment(self) -> Resources:
        width = self.distance_wires
        square = sum(8 * (width - p) for p in range(self.bits + 1))
        ones = sum(j.bit_count() for j in range(self.k))
        distances = self.k * self.d * (self._difference + square)
        minimum = (self.k - 1) * (11 * width + 1)
        return Resources(
            self.index_wires + self.label_wires + self.work_wires,
            2 * (2 * ones + distances + minimum) + ones,
            2 * (self.k + 1),
        )

    def displacement(self) -> Resources:
        wires = self.cluster_assignment().wires + self.value_wires
        return Resources(wires, self.d * (self._difference + self.bits + 1), 4)

    def random_variable(self) -> Resources:
        return 2 * self.cluster_assignment() + self.displacement()

    def cluster_superposition(self, rounds: int) -> Resources:
        start = self.uniform_superposition() + self.cluster_assignment()
        return rounds * start + Resources(gates=3 * (rounds - 1))

    def mean_estimation(self, rounds: int, steps: int) -> Resources:
        prepare = self.cluster_superposition(rounds)
        return estimation_resources(prepare, self.displacement(), self.d, {steps: 1})


def estimation_resources(
    prepare: Resources, variable: Resources, dimension: int, shots: Mapping[int, int]
) -> Resources:
    """The cost of the shots that a `Meter` counted, given the costs of U and B."""
    sample = prepare + variable
    start = prepare + Resources(
        sample.wires + GRID_BITS * dimension, dimension * (_WINDOW + _FOURIER)
    )
    step = 2 * sample + Resources(gates=6)
    samples, taken = shots.get(0, 0), sum(steps * times for steps, times in shots.items())
    total = samples * sample
    return total + (sum(shots.values()) - samples) * start + taken * step if taken else total
