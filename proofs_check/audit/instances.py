"""An input for a step, small enough to print, and what a correct step makes of it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats, Ints, squared_norms

# An instance is safe if a batch misses a cluster with at most this chance. Steps may treat a
# missed cluster as they like, so only on a safe instance can one output show a fault.
NEGLIGIBLE = 1e-15
# Rounding is forgiven up to this share of the largest coordinate, which float32 stays within.
ROUNDING = 2.0**-15
_MOST_SHOWN = 6  # A longer list of rows is abbreviated, to keep a finding to a few lines.


@dataclass(frozen=True, eq=False)
class Instance:
    """The data are `points` in order, each `repeats` times over."""

    name: str
    points: Floats
    repeats: Ints
    centers: Floats
    batch_size: int

    @classmethod
    def of(
        cls, name: str, points: ArrayLike, repeats: ArrayLike, centers: ArrayLike, batch_size: int
    ) -> Instance:
        rows = np.array(points, float)
        counts = np.broadcast_to(np.asarray(repeats, np.intp), len(rows))
        return cls(name, rows, counts, np.array(centers, float), batch_size)

    @property
    def data(self) -> Floats:
        return np.repeat(self.points, self.repeats, axis=0)

    @cached_property
    def labels(self) -> Ints:
        """Each point's cluster, from the definition and with no shortcut that could cancel."""
        labels: Ints = squared_norms(self.points[:, None] - self.centers).argmin(axis=1)
        return labels

    @cached_property
    def sizes(self) -> Floats:
        return np.bincount(self.labels, self.repeats, len(self.centers)).astype(float)

    @property
    def shares(self) -> Floats:
        """p_j, each cluster's share of the rows."""
        return self.sizes / float(self.sizes.sum())

    @cached_property
    def weights(self) -> Floats:
        """Each point's share of its own cluster."""
        return self.repeats / self.sizes[self.labels]

    @cached_property
    def means(self) -> Floats:
        """The exact Lloyd step."""
        means = np.zeros_like(self.centers)
        np.add.at(means, self.labels, self.weights[:, None] * self.points)
        return means

    @property
    def variances(self) -> Floats:
        spread = self.weights * squared_norms(self.points - self.means[self.labels])
        return np.bincount(self.labels, spread, len(self.centers)).astype(float)

    @property
    def is_safe(self) -> bool:
        return bool(((1 - self.shares) ** self.batch_size).sum() <= NEGLIGIBLE)

    @property
    def tolerance(self) -> float:
        """The Euclidean error that rounding may explain."""
        largest = max(squared_norms(self.points).max(), squared_norms(self.centers).max())
        return ROUNDING * float(np.sqrt(largest))

    def moved(self, motion: Motion) -> Instance:
        return replace(
            self,
            name=f"{self.name}, {motion.words}",
            points=motion.apply(self.points),
            centers=motion.apply(self.centers),
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "points": self.points.tolist(),
            "repeats": self.repeats.tolist(),
            "centers": self.centers.tolist(),
            "batch_size": self.batch_size,
        }

    def __str__(self) -> str:
        rows = [
            show(point) + (f" ×{count:,}" if count > 1 else "")
            for point, count in zip(self.points, self.repeats, strict=True)
        ]
        centers = [show(center) for center in self.centers]
        return f"rows {_some(rows)}; centres {_some(centers)}; batch size {self.batch_size:,}"


@dataclass(frozen=True)
class Motion:
    """x ↦ scale·Rx + shift, where R turns the first two axes by `degrees`."""

    words: str
    shift: float = 0.0
    scale: float = 1.0
    degrees: float = 0.0

    def apply(self, points: Floats) -> Floats:
        moved = self.scale * points
        if self.degrees:
            cos, sin = np.cos(np.radians(self.degrees)), np.sin(np.radians(self.degrees))
            moved[..., :2] = moved[..., :2] @ np.array([[cos, sin], [-sin, cos]])
        return moved + self.shift


def show(point: Floats) -> str:
    entries = [f"{entry + 0.0:.{7 if abs(entry) < 1e5 else 15}g}" for entry in point]
    return entries[0] if len(entries) == 1 else f"({_some(entries)})"


def _some(items: list[str]) -> str:
    if len(items) <= _MOST_SHOWN:
        return ", ".join(items)
    return f"{', '.join(items[:3])}, ... {len(items) - 3} more"
