"""The interface between the methods and the backends, and the running cost of a step."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias, TypeVar

from quantum.budget import Budget
from quantum.estimators.grid import SINGLE_AXIS, Grid
from quantum.estimators.oracle import Meter, Oracle
from quantum.resources import Parts, Resources, estimation_resources, heralded_resources
from quantum.schedule import Schedule
from reference.data.arrays import Floats, Ints

T = TypeVar("T")
# Each item is a cluster or several, some columns, and the new centres there in codes. An empty
# cluster is in no item.
Means: TypeAlias = Iterator[tuple[int | list[int], range, Floats | float]]


class Backend(Protocol):
    """All that a method learns of the points comes through `labels` and the oracles."""

    def labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        """Apply Ũ_j, and measure the label."""

    def oracle(self, cluster: int, schedule: Schedule, columns: range) -> Oracle:
        """Ũ_j and B_j, for these coordinates of X_j."""

    def direct_oracle(self, cluster: int, column: int | None) -> Oracle:
        """The direct method's variable: this column, or if it is None the cluster's indicator."""

    def joint_oracle(self, clusters: list[int]) -> Oracle:
        """The joint method's variable: the whole row, in a block for each of these clusters."""

    def costs(self, cluster: int, schedule: Schedule) -> Parts: ...

    def direct_costs(self, cluster: int | None) -> Parts:
        """With None, the costs of the joint method, whose B writes the whole label."""


@dataclass(kw_only=True)
class Run:
    """One step in progress. Lengths are in codes, and column a lies in [0, `extents[a]`]."""

    backend: Backend
    budget: Budget
    centers: Ints
    extents: Floats
    phi: Floats | None
    progress: Callable[[int], None]
    finished: int = 0  # coordinates, over all the clusters
    calls: int = 0
    resources: Resources = field(default_factory=Resources)

    def labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        self.calls += shots
        self.resources += shots * self.backend.costs(cluster, schedule).prepare
        return self.backend.labels(cluster, schedule, shots)

    def charge(self, meter: Meter, parts: Parts, grid: Grid = SINGLE_AXIS) -> None:
        steps = sum(steps * times for steps, times in meter.attempts.items())
        self.calls += meter.calls
        self.resources += estimation_resources(parts, grid, meter.shots)
        self.resources += heralded_resources(parts, meter.attempts.total(), steps, grid)

    def tracked(self, rounds: Sequence[T], coordinates: int) -> Iterator[T]:
        """The rounds on this many `coordinates`. Each reports its part of them as done."""
        for done, each in enumerate(rounds):
            self.progress(self.finished + coordinates * done // len(rounds))
            yield each
