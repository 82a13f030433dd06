"""The "gates" backend: every gate of every circuit runs on default.qubit, or on a given device."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from pennylane.operation import Operator

from quantum.backends.device import DeviceOracle, accepted, measure
from quantum.backends.heralding import signed_readings, until_accepted
from quantum.circuits.amplification import cluster_superposition
from quantum.circuits.clipped import clipped_shot, joint_shot
from quantum.circuits.direct import DirectParts
from quantum.circuits.estimation import heralded_shot, mean_estimation
from quantum.circuits.narrow import narrow_assignment, narrow_displacement
from quantum.circuits.subcircuit import Register, Subcircuit, divide, split
from quantum.encoding import Encoding
from quantum.estimators.clipped import grid_for
from quantum.estimators.grid import GRID_BITS, Grid, twos_complement
from quantum.estimators.oracle import ClippedShot
from quantum.execution import open_device
from quantum.inspection import count
from quantum.resources import Parts
from quantum.schedule import Schedule
from reference.data.arrays import Floats, Ints


@dataclass
class GateOracle(DeviceOracle):
    """Each kind of shot takes its grid from the first wires of `spare`."""

    prepare: Subcircuit
    variable: Subcircuit
    coordinates: list[Register]
    spare: Register
    rng: np.random.Generator
    member: Register = ()
    device: Any = None

    def __post_init__(self) -> None:
        self.grid = self.spare[: GRID_BITS * len(self.coordinates)]
        self._value = [wire for coordinate in self.coordinates for wire in coordinate]

    def sample(self, shots: int) -> Floats:
        member, codes = self._measured(shots)
        inside = codes[member == len(self.member)]
        return twos_complement(inside, len(self.coordinates[0])).astype(np.float64)

    def round(self, guess: Floats, scale: float, steps: int) -> list[Operator]:
        parts = self.prepare, self.variable, self._value, self.grid
        return [mean_estimation(*parts, guess=guess, scale=scale, steps=steps)]

    def herald_law(self, guess: float, radius: float, steps: int) -> Floats:
        return accepted(self._shot(guess, radius, steps), self.grid, self.prepare.wires)

    def clipped_law(self, shot: ClippedShot) -> Floats:
        return accepted(self._clipped_shot(shot), self._grid_for(shot), self.prepare.wires)

    def heralded(
        self, guess: float, radius: float, steps: int, shots: int
    ) -> tuple[list[int], int]:
        if self.device is None:
            return super().heralded(guess, radius, steps, shots)
        outcomes, attempts = self._on_device(self._shot(guess, radius, steps), self.grid, shots)
        return twos_complement(outcomes, GRID_BITS).tolist(), attempts

    def clipped(self, shot: ClippedShot, shots: int) -> tuple[Ints, int]:
        if self.device is None:
            return super().clipped(shot, shots)
        outcomes, attempts = self._on_device(self._clipped_shot(shot), self._grid_for(shot), shots)
        return signed_readings(outcomes, shot), attempts

    def _measured(self, shots: int) -> tuple[Ints, Ints]:
        """For each shot of U and B, the reading of `member`, and a row of unsigned coordinates."""
        registers, width = [(*self.member, *x) for x in self.coordinates], len(self.coordinates[0])
        read = measure([self.prepare, self.variable], registers, shots, self.rng, self.device)
        return read[:, 0] >> width, read % 2**width

    def _on_device(self, shot: Operator, grid: Register, shots: int) -> tuple[Ints, int]:
        """A given device need not know probabilities, so it takes every attempt itself."""

        def attempt(count: int) -> Ints:
            read = measure([shot], [[*grid, *self.prepare.wires]], count, self.rng, self.device)
            outcomes, herald = np.divmod(read[:, 0], 2 ** len(self.prepare.wires))
            return np.asarray(outcomes[herald == 0])

        return until_accepted(attempt, shots)

    def _grid_for(self, shot: ClippedShot) -> Register:
        return self.spare[: grid_for(shot.guess.size).wires]

    def _clipped_shot(self, shot: ClippedShot) -> Operator:
        (guess,), (gain,) = shot.guess, shot.gains
        parts = self.prepare, self.variable, self._value, self._grid_for(shot)
        return clipped_shot(
            *parts, guess=guess, scale=1 / gain, radius=shot.radius, steps=shot.steps
        )

    def _shot(self, guess: float, radius: float, steps: int) -> Operator:
        parts = self.prepare, self.variable, self.coordinates[0], self.grid, self.member
        return heralded_shot(*parts, guess=guess, radius=radius, steps=steps)


@dataclass(kw_only=True)
class JointGateOracle(GateOracle):
    """Here `member` holds the whole label, and the `coordinates` have no sign."""

    clusters: list[int]
    circuit: Callable[..., Operator]

    def sample(self, shots: int) -> Floats:
        labels, codes = self._measured(shots)
        return codes[np.isin(labels, self.clusters)].astype(np.float64)

    def _clipped_shot(self, shot: ClippedShot) -> Operator:
        return self.circuit(self._grid_for(shot), clusters=self.clusters, **shot._asdict())


class GateBackend:
    """Runs the narrow circuits and reports their costs. Ũ_j uses the value wires as scratch."""

    def __init__(
        self, encoding: Encoding, grid: Grid, rng: np.random.Generator, device: Any = None
    ) -> None:
        s = encoding.shape
        work = max(s.narrow_work_wires, s.value_wires + s.row_wires)
        sizes = s.index_wires, s.label_wires, work, grid.wires
        self._index, self._label, self._work, self._grid = split(range(sum(sizes)), *sizes)
        self._value, self._rest = split(self._work, s.value_wires, work - s.value_wires)
        self._encoding, self._rng = encoding, rng
        self._device = None if device is None else open_device(device, sum(sizes), rng)

    def labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        prepare = self._prepare(cluster, schedule)
        return measure([prepare], [self._label], shots, self._rng, self._device)[:, 0]

    def oracle(self, cluster: int, schedule: Schedule, columns: range) -> GateOracle:
        coordinates = divide(self._value, self._encoding.shape.d)
        return GateOracle(
            self._prepare(cluster, schedule),
            self._variable(cluster),
            [coordinates[a] for a in columns],
            self._grid,
            self._rng,
            device=self._device,
        )

    def direct_oracle(self, cluster: int, column: int | None) -> GateOracle:
        member, parts = self._label[:1], self._direct(cluster)
        value, mask = parts.read(member, column)
        return GateOracle(
            parts.prepare, parts.variable, [value], self._grid, self._rng, mask, self._device
        )

    def joint_oracle(self, clusters: list[int]) -> GateOracle:
        _, prepare, variable, coordinates, _ = self._direct(None)
        registers = self._index, self._label, self._work
        return JointGateOracle(
            *(prepare, variable, coordinates, self._grid, self._rng, self._label, self._device),
            clusters=clusters,
            circuit=partial(joint_shot, *registers, encoding=self._encoding, narrow=True),
        )

    def costs(self, cluster: int, schedule: Schedule) -> Parts:
        return Parts(count(self._prepare(cluster, schedule)), count(self._variable(cluster)))

    def direct_costs(self, cluster: int | None) -> Parts:
        parts = self._direct(cluster)
        return Parts(count(parts.prepare), count(parts.variable))

    def _direct(self, cluster: int | None) -> DirectParts:
        registers = self._index, self._label if cluster is None else self._label[:1], self._work
        return DirectParts.of(*registers, self._encoding, cluster, narrow=True)

    def _prepare(self, cluster: int, schedule: Schedule) -> Subcircuit:
        return cluster_superposition(
            self._index,
            self._label,
            self._work,
            encoding=self._encoding,
            cluster=cluster,
            schedule=schedule,
            assignment=narrow_assignment,
        )

    def _variable(self, cluster: int) -> Subcircuit:
        registers = self._index, self._label, self._value, self._rest
        return narrow_displacement(*registers, encoding=self._encoding, cluster=cluster)
