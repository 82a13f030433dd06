"""What a step learns from its rows: where the centres should go, and how sure that is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.assignment import nearest, offsets
from reference.data.arrays import Floats, squared_norms
from reference.means import cluster_sums


@dataclass(frozen=True, eq=False)
class Tally:
    """Weighted sums over each cluster, taken about the centre that defines it."""

    counts: Floats
    pulls: Floats  # Σ (v − c_j)
    costs: Floats  # Σ ‖v − c_j‖²
    worst_cost: float  # the largest single term of `costs`
    worst_row: Floats

    def merge(self, other: "Tally") -> "Tally":
        worse = self if self.worst_cost >= other.worst_cost else other
        return Tally(
            self.counts + other.counts,
            self.pulls + other.pulls,
            self.costs + other.costs,
            worse.worst_cost,
            worse.worst_row,
        )

    @property
    def sums(self) -> tuple[Floats, Floats, Floats]:
        return self.counts, self.pulls, self.costs

    @property
    def cost(self) -> float:
        return float(self.costs.sum() / self.counts.sum())

    @cached_property
    def moves(self) -> Floats:
        """From each centre to the mean of its rows; zero where it has none."""
        return self.pulls / np.where(self.counts > 0, self.counts, 1)[:, None]

    @cached_property
    def noise(self) -> float:
        """For a uniform batch, Σ p_j E‖ĉ_j − c_j‖² = Σ s_j / b, with s_j the variance of cluster j.

        A cluster seen once has no variance of its own, and is judged by its row's distance.
        """
        scatter = self.costs - (self.counts > 1) * self.counts * squared_norms(self.moves)
        variances = np.maximum(scatter, 0) / np.maximum(self.counts - 1, 1)
        return float(variances.sum() / self.counts.sum())

    def movement(self, old: Floats, new: Floats) -> float:
        """Σ p_j ‖new_j − old_j‖², the weighted norm of Theorem 2.1."""
        seen = self.counts > 0
        return float(self.counts[seen] @ squared_norms((new - old)[seen]) / self.counts.sum())


def tally(block: Floats, weights: Floats | None = None, *, centers: Floats) -> Tally:
    k = len(centers)
    labels = nearest(block, centers)
    pulls = offsets(block, centers, labels)
    costs = checked_gaps(pulls)
    if weights is not None:
        pulls *= weights[:, None]
        costs *= weights
    worst = costs.argmax()
    return Tally(
        counts=np.bincount(labels, weights, k).astype(np.float64),
        pulls=cluster_sums(pulls, labels, k),
        costs=np.bincount(labels, costs, k).astype(np.float64),
        worst_cost=float(costs[worst]),
        worst_row=block[worst].copy(),
    )


def nearest_gaps(block: Floats, centers: Floats) -> Floats:
    """Each row's squared distance to its nearest centre."""
    return checked_gaps(offsets(block, centers, nearest(block, centers)))


def checked_gaps(differences: Floats) -> Floats:
    """Squared lengths, with room left to add them up."""
    gaps = squared_norms(differences)
    if not gaps.max() < 1e280:
        raise ValueError("squared distances in data overflow float64: rescale it")
    return gaps


def recentred(points: Floats) -> tuple[Floats, Floats]:
    """The points about an origin in their midst, and their squared lengths."""
    moved = points - np.median(points[:: len(points) // 32 + 1], axis=0)
    lengths = checked_gaps(moved)
    if lengths.max() < 1e-280 and moved.any():
        raise ValueError("squared distances in data underflow float64: rescale it")
    return moved, lengths
