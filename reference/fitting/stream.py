"""The step of `partial_fit`: running means, with a use for the centres that never had a row.

Only such a centre is called dead. A centre that has had a row is never moved elsewhere, however
small its cluster is and however long it waits. A dead centre may yet be waiting for its cluster
too, so it is only lent to another, and goes back if a row arrives at the place that it left.
"""

from dataclasses import dataclass, field

import numpy as np

from reference.assignment import assign
from reference.data.arrays import Floats, squared_norms
from reference.data.rows import Rows
from reference.fitting.sampler import Sampler
from reference.kernels.offsets import gaps_to

PATIENCE = 20  # Split a cluster only after the costs have been summed over this many rows a centre.
# A lent centre starts this part of the way from a cluster's centre to its farthest row. So close to
# the centre, it takes about half of the cluster's rows.
NUDGE = 1e-3


@dataclass
class Stream:
    """What a stream of batches remembers, besides its centres."""

    masses: Floats  # the weight that each centre has been given
    homes: dict[int, Floats] = field(default_factory=dict)  # the places that lent centres left
    costs: Floats | float = 0.0  # of each cluster, since the last split
    waited: int = 0  # the rows in those costs

    def step(self, rows: Rows, weights: Floats | None, centers: Floats) -> Floats:
        """The centres, each moved to the mean of all the rows that it has been given."""
        if self.homes:
            centers = self._recalled(rows, weights, centers)
        moved, masses = self._means(rows, weights, centers, centers)
        if not masses.all() and self._lend(rows, weights, moved, masses):
            moved, masses = self._means(rows, weights, centers, moved)
        self.masses = masses
        return moved

    def _means(
        self, rows: Rows, weights: Floats | None, centers: Floats, guides: Floats
    ) -> tuple[Floats, Floats]:
        """The running means and masses, if each row joins the cluster of its nearest guide."""
        seen = Sampler(rows, weights, len(centers)).step(guides, rows.n)
        added = seen.counts * (1 if weights is None else weights.mean())
        masses = self.masses + added
        # This works in place, since the centres of wide sparse rows are far larger than the rows.
        moves = seen.residual_sums
        moves /= np.where(seen.counts > 0, seen.counts, 1)[:, None]
        if guides is not centers:
            moves += guides - centers
        moves *= (added / np.where(added > 0, masses, 1))[:, None]
        return np.add(centers, moves, out=moves), masses

    def _lend(self, rows: Rows, weights: Floats | None, centers: Floats, masses: Floats) -> bool:
        """Put dead centres beside those of the costliest clusters, and say whether any moved."""
        counted = np.ones(rows.n) if weights is None else weights
        seen = Sampler(rows, weights, len(centers)).step(centers, rows.n)
        self.costs = costs = self.costs + seen.costs * counted.mean()
        self.waited += int(np.count_nonzero(counted))
        # The others' moves may have left rows to a dead centre, which then needs no help.
        if self.waited < PATIENCE * len(centers) or seen.counts[masses == 0].any():
            return False
        costly = [j for j in np.argsort(-costs) if 2 * costs[j] >= costs.max() and seen.costs[j]]
        labels = assign(rows, centers)
        for dead, host in zip(np.flatnonzero(masses == 0).tolist(), costly, strict=False):
            members = np.flatnonzero((labels == host) & (counted > 0))
            farthest = rows.take(members[[gaps_to(centers[host], rows.pick(members)).argmax()]])
            self.homes[dead], self.costs, self.waited = centers[dead].copy(), 0.0, 0
            centers[dead] = centers[host] + NUDGE * (farthest[0] - centers[host])
        return bool(costly)

    def _recalled(self, rows: Rows, weights: Floats | None, centers: Floats) -> Floats:
        """Send a lent centre back to the place that it left, if a row is nearest to that place.

        It stays if that place is nearer to the other centres than its present one. If it goes, the
        rows that it was given in the meantime pass to its nearest neighbour.
        """
        k, places = len(centers), np.vstack([centers, *self.homes.values()])
        counts = Sampler(rows, weights, len(places)).step(places, rows.n).counts
        centers, masses = places[:k], self.masses.copy()
        for j in np.array(list(self.homes))[counts[k:] > 0]:
            others = np.flatnonzero((masses > 0) & (np.arange(k) != j))
            here, home = (squared_norms(centers[others] - at) for at in (centers[j], self.homes[j]))
            if len(others) and here.min() < home.min():
                heir = others[here.argmin()]
                masses[heir] += masses[j]
                centers[heir] += masses[j] / masses[heir] * (centers[j] - centers[heir])
                centers[j], masses[j] = self.homes.pop(j), 0
        self.masses = masses
        return centers
