"""How many of the b draws land in each cluster: m_j ~ Binomial(b, p_j)."""

from dataclasses import dataclass

import numpy as np

from reference.data.arrays import Floats

# Past this mean the incomplete beta function grows slow and loses digits, while Chernoff's
# bound costs under 0.5% of the batch size.
EXACT_UP_TO = 1e5


def resolution(k: int) -> int:
    """Knots per standard deviation. With many clusters a coarser grid keeps a plan quick."""
    return min(max(512 // k, 1), 8)


def chance_below(thresholds: Floats, batch_size: int, shares: Floats) -> Floats:
    """An upper bound on P(m < t), for whole t from 1 to b. It is exact for moderate means."""
    from scipy.special import betainc

    thresholds, shares = np.broadcast_arrays(thresholds, shares)
    means = batch_size * shares
    chances: Floats = np.exp(-(np.maximum(means - thresholds, 0) ** 2) / (2 * means))
    exact = means <= EXACT_UP_TO
    elsewhere = np.where(shares < 1, np.nextafter(1 - shares, 1), 0)[exact]
    chances[exact] = betainc(batch_size - thresholds[exact] + 1, thresholds[exact], elsewhere)
    return chances


def _steps(per_deviation: int) -> Floats:
    """Knots' offsets: sparse from 40 deviations below the mean, then even from −5 to +3."""
    tail = 5 * 8 ** np.linspace(1, 0, 2 * per_deviation + 6, endpoint=False)
    even = np.arange(-5 * per_deviation, 3 * per_deviation + 1)
    return np.concatenate([-per_deviation * tail, even])


@dataclass(frozen=True, eq=False)
class Counts:
    """The law of each count, rounded down to a knot. Clusters run along the last axis."""

    batch_size: int
    knots: Floats  # rising from 1
    below: Floats  # P(m < knot)

    @classmethod
    def of(cls, batch_size: int, shares: Floats) -> "Counts":
        means, per_deviation = batch_size * shares, resolution(len(shares))
        stride = np.maximum(np.sqrt(means) / per_deviation, 1)
        around = np.floor(np.floor(means) + _steps(per_deviation)[:, None] * stride)
        knots = np.vstack([np.ones_like(means), np.clip(around, 1, batch_size)])
        return cls(batch_size, knots, chance_below(knots, batch_size, shares))

    @property
    def missed(self) -> Floats:
        """P(m = 0)."""
        missed: Floats = self.below[0]
        return missed

    def mean(self, values: Floats) -> Floats:
        """An upper bound on E f(max(m, 1)), from the values of a non-increasing f at the knots.

        Summation by parts leaves only non-negative terms, so nothing cancels.
        """
        mean: Floats = values[-1] + ((values[:-1] - values[1:]) * self.below[1:]).sum(axis=0)
        return mean

    def failure(self, tails: Floats) -> float:
        """The union bound over clusters: a miss fails, and a count m fails with chance `tails`."""
        return float((self.mean(tails) + (1 - tails[0]) * self.missed).sum())
