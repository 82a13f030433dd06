"""Many runs of Algorithm 2 at once.

Every run starts from the same centres, so the points are labelled once, and a run only has to
add up the offsets of its rows from their cluster means.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

import reference
from reference.data.arrays import Floats, Ints, Seed, squared_norms

DRAWS_AT_ONCE = 1 << 15  # The indices of this many draws fit in the processor's cache.


@dataclass(frozen=True, eq=False)
class Trials:
    """For each trial and cluster: ĉ_j − c_j, and the points seen. `shares` holds |C_j⁰|/n."""

    errors: Floats
    counts: Ints
    shares: Floats

    @property
    def missed(self) -> Floats:
        """Infinity for a trial that missed a cluster, since that is a failure; otherwise zero."""
        return np.where(self.counts.all(axis=1), 0.0, np.inf)

    @property
    def weighted_error(self) -> Floats:
        """The root of Theorem 2.1's left side."""
        return np.sqrt(squared_norms(self.errors) @ self.shares) + self.missed

    @property
    def largest_error(self) -> Floats:
        """Corollary 2.2's left side, for the worst centre."""
        largest: Floats = np.sqrt(squared_norms(self.errors).max(axis=1))
        return largest + self.missed


class TrialEngine:
    """Stands in for `minibatch_step` on fixed data and starting centres."""

    def __init__(self, data: Floats, centers: Floats) -> None:
        exact = reference.lloyd_step(data, centers)
        self.means = exact.centers
        self._shares = exact.counts / len(data)
        self._unmoved = centers - exact.centers
        self._labels = reference.assign(data, centers).astype(np.int32)
        # The column of ones counts each cluster's rows in the same product that sums them.
        self._offsets = np.column_stack([data - self.means[self._labels], np.ones(len(data))])

    def run(self, batch_size: int, trials: int, rng: Seed) -> Trials:
        rng = np.random.default_rng(rng)
        at_once = max(1, DRAWS_AT_ONCE // batch_size)
        shapes = [(min(at_once, trials - done), batch_size) for done in range(0, trials, at_once)]
        draws = (rng.integers(len(self._labels), size=shape, dtype=np.int32) for shape in shapes)
        return self._finish(np.concatenate([self._sums(indices) for indices in draws]))

    def from_indices(self, indices: Ints) -> Trials:
        """The trials whose batches are the rows of `indices`."""
        return self._finish(self._sums(indices))

    def _sums(self, indices: NDArray[np.integer]) -> Floats:
        trials, k = len(indices), len(self.means)
        slots = self._labels.take(indices) + k * np.arange(trials, dtype=np.int32)[:, None]
        picks = coo_array(
            (np.ones(indices.size), (slots.ravel(), indices.ravel())),
            shape=(trials * k, len(self._labels)),
        )
        sums: Floats = picks @ self._offsets
        return sums.reshape(trials, k, -1)

    def _finish(self, sums: Floats) -> Trials:
        counts = sums[:, :, -1:]
        errors = np.where(counts > 0, sums[:, :, :-1] / np.maximum(counts, 1), self._unmoved)
        return Trials(errors, counts[:, :, 0].astype(np.intp), self._shares)
