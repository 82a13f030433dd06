"""What a step learns from its rows: where the centres should go, and how sure that is."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.data.arrays import Floats, squared_norms
from reference.data.blocks import Block, dense, dense_rows
from reference.kernels.nearest import nearest, nearest_with_gaps
from reference.kernels.offsets import cluster_sums, offsets
from reference.kernels.screen import rough_median

ROUGH_WIDTH = 32  # shorter rows are subtracted from their centres as quickly
NARROW = 1e-3  # variance over ‖c‖², below which plain sums of the rows lose too many digits
HUGE = 1e60  # a cost from which plain sums could overflow float32


@dataclass(frozen=True, eq=False)
class StepSums:
    """Weighted sums over each cluster, taken about the centre that defines it."""

    counts: Floats
    residual_sums: Floats  # Σ (v − c_j)
    costs: Floats  # Σ ‖v − c_j‖²
    worst_cost: float  # the largest single term of `costs`
    worst_row: Floats

    def merge(self, other: "StepSums") -> "StepSums":
        worse = self if self.worst_cost >= other.worst_cost else other
        return StepSums(
            self.counts + other.counts,
            self.residual_sums + other.residual_sums,
            self.costs + other.costs,
            worse.worst_cost,
            worse.worst_row,
        )

    @property
    def sums(self) -> tuple[Floats, Floats, Floats]:
        return self.counts, self.residual_sums, self.costs

    @property
    def cost(self) -> float:
        return float(self.costs.sum() / self.counts.sum())

    @cached_property
    def moves(self) -> Floats:
        """From each centre to the mean of its rows; zero where it has none."""
        return self.residual_sums / np.where(self.counts > 0, self.counts, 1)[:, None]

    @cached_property
    def gain(self) -> float:
        """What those moves take off the cost."""
        return float(self.counts @ squared_norms(self.moves) / self.counts.sum())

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


def step_sums(
    block: Block, weights: Floats | None = None, *, centers: Floats, rough: bool = False
) -> StepSums:
    """With `rough`, costs are within 2% and sums have the block's precision. Labels are exact."""
    k, rough = len(centers), rough and block.shape[1] >= ROUGH_WIDTH
    if rough:
        labels, gaps = nearest_with_gaps(block, centers)
    else:
        labels = nearest(block, centers)
        x = offsets(block, centers, labels)
        gaps = x.squares()
    terms = checked_squares(gaps) if weights is None else weights * checked_squares(gaps)
    counts = np.bincount(labels, weights, k).astype(np.float64)
    costs = np.bincount(labels, terms, k).astype(np.float64)
    if not rough and not costs[counts > 0].all():
        # Underflow must not make a cluster seem to lie on its centre.
        counted = True if weights is None else weights > 0
        terms[(terms == 0) & counted & (x.nonzero() > 0)] = math.ulp(0)
        costs = np.bincount(labels, terms, k).astype(np.float64)
    if not rough:
        residual_sums = x.sums(weights)
    elif (costs >= NARROW * counts * squared_norms(centers)).all() and costs.max() < HUGE:
        residual_sums = cluster_sums(block, labels, k, weights) - counts[:, None] * centers
    else:
        residual_sums = offsets(block, centers, labels).sums(weights)
    worst = terms.argmax(axis=0, keepdims=True)
    return StepSums(counts, residual_sums, costs, terms[worst].item(), dense_rows(block, worst)[0])


def checked_squares(squares: Floats) -> Floats:
    """The same squared lengths, unless they are so large that their sum could overflow."""
    if not squares.max() < 1e280:
        raise ValueError("squared distances in data overflow float64: rescale it")
    return squares


def recentred(points: Floats) -> tuple[Floats, Floats]:
    """The points less their median, and their squared lengths."""
    moved = points - dense(rough_median(points))
    lengths = checked_squares(squared_norms(moved))
    if lengths.max() < 1e-280 and moved.any():
        raise ValueError("squared distances in data underflow float64: rescale it")
    return moved, lengths
