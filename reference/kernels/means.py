"""The size and the mean of each cluster, gathered block by block."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from reference.data.arrays import Floats, Ints
from reference.data.blocks import Block, dense_rows, is_sparse
from reference.data.threads import serial_blas
from reference.kernels.nearest import nearest
from reference.kernels.offsets import cluster_sums, offsets

_SMALL_BLOCK = 1 << 14  # entries, up to which trying plain sums first would save no time
_NARROW = 2.0**-16  # spread over distance from zero, below which plain sums lose over 16 bits


@dataclass(frozen=True, eq=False)
class ClusterMeans:
    """Where `counts` is zero, `means` holds the old centre."""

    counts: Ints
    means: Floats

    def merge(self, other: "ClusterMeans") -> "ClusterMeans":
        counts = self.counts + other.counts
        share = (other.counts / np.maximum(counts, 1))[:, None]
        blended = self.means + share * (other.means - self.means)
        return ClusterMeans(counts, np.where(share == 1, other.means, blended))


def cluster_means(blocks: Iterable[Block], centers: Floats) -> ClusterMeans:
    with serial_blas:
        return reduce(ClusterMeans.merge, (block_means(block, centers) for block in blocks))


def block_means(block: Block, centers: Floats) -> ClusterMeans:
    return labelled_means(block, nearest(block, centers), centers)


def labelled_means(block: Block, labels: Ints, centers: Floats) -> ClusterMeans:
    counts = np.bincount(labels, minlength=len(centers))
    divisors = np.maximum(counts, 1)[:, None]
    member = np.zeros(len(centers), dtype=np.intp)
    member[labels] = np.arange(len(labels))
    anchors = dense_rows(block, member)
    if np.count_nonzero(counts) < len(centers):
        anchors[counts == 0] = centers[counts == 0]
    if block.size > _SMALL_BLOCK and not is_sparse(block):
        # Plain sums save a third of the time. They are accurate enough if, in every coordinate,
        # a member of each cluster is not too near the mean, relative to the mean's size.
        with np.errstate(over="ignore", invalid="ignore"):
            means = cluster_sums(block, labels, len(centers)) / divisors
            wide = np.abs(means - anchors) >= _NARROW * np.abs(means)
        if (wide & np.isfinite(means))[counts > 1].all():
            return ClusterMeans(counts, np.where(divisors > 1, means, anchors))
    # Summing offsets from one of a cluster's own points loses nothing to its position,
    # and gives a cluster of equal points exactly that point.
    return ClusterMeans(counts, anchors + offsets(block, anchors, labels).sums() / divisors)
