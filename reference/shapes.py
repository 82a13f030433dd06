"""How each cluster spreads around its mean, beyond its variance."""

import math
from dataclasses import dataclass

import numpy as np

from reference.data.arrays import Floats, Ints, squared_norms

SCATTER_ENTRIES = 1 << 20  # of all the covariances together: 8 MB, the size of a block of rows


@dataclass(frozen=True, eq=False, kw_only=True)
class Shapes:
    """One entry a cluster, for x = v − c_j with covariance Σ and variance s = tr Σ.

    The ratios have no units, so no fourth power can leave the range of float64. A cluster without
    spread has zeros. The last two are upper bounds where Σ is too large to hold whole.
    """

    radius: Floats  # max ‖x‖
    kurtosis: Floats  # E‖x‖⁴ / s²
    frobenius_share: Floats  # ‖Σ‖_F / s
    top_share: Floats  # λ_max(Σ) / s


@dataclass(frozen=True, eq=False)
class ShapeSums:
    """The sums behind `Shapes`, over some of the rows.

    Only diagonal blocks of each Σ are kept, as wide as memory allows. Both norms of a positive
    semidefinite matrix are at most the sum of those of its diagonal blocks.
    """

    squares: Floats  # Σ‖x‖²
    farthest: Floats  # max ‖x‖²
    root_fourth: Floats  # √Σ‖x‖⁴
    scatter: Floats  # Σ x xᵀ, by cluster and diagonal block

    @classmethod
    def of(cls, offsets: Floats, labels: Ints, k: int) -> "ShapeSums":
        """From points given as offsets from their clusters' means."""
        count, d = offsets.shape
        squares, farthest, root_fourth = squared_norms(offsets), np.zeros(k), np.zeros(k)
        np.maximum.at(farthest, labels, squares)
        np.hypot.at(root_fourth, labels, squares)
        groups = math.ceil(d / max(SCATTER_ENTRIES // (k * d), 1))
        width = math.ceil(d / groups)
        padded, scatter = np.zeros((count, groups * width)), np.zeros((k, groups, width, width))
        padded[:, :d] = offsets
        for j in farthest.nonzero()[0].tolist():
            members = padded.compress(labels == j, axis=0).reshape(-1, groups, width)
            scatter[j] = members.transpose(1, 2, 0) @ members.transpose(1, 0, 2)
        return cls(np.bincount(labels, squares, k).astype(float), farthest, root_fourth, scatter)

    def merge(self, other: "ShapeSums") -> "ShapeSums":
        return ShapeSums(
            self.squares + other.squares,
            np.maximum(self.farthest, other.farthest),
            np.hypot(self.root_fourth, other.root_fourth),
            self.scatter + other.scatter,
        )

    def shapes(self, sizes: Ints) -> Shapes:
        totals = np.where(self.squares > 0, self.squares, 1)
        spectra = np.linalg.eigvalsh(self.scatter) / totals[:, None, None]
        return Shapes(
            radius=np.sqrt(self.farthest),
            kurtosis=sizes * (self.root_fourth / totals) ** 2,
            frobenius_share=np.sqrt(squared_norms(spectra)).sum(axis=1),
            top_share=spectra.max(axis=2).sum(axis=1),
        )
