"""A centre's drift, and a bound on it from a sample. docs/certify.md derives the formulas.

With x = v − c for a row v of the cluster, the drift is ‖E x‖/√S, where S = E‖x‖².
Each function takes one entry a cluster, and `log_odds` is ln(1/δ) for one cluster's δ.
"""

import math
from dataclasses import dataclass

import numpy as np

from reference.data.arrays import Floats, Ints, squared_norms

# δ is shared among bets. Those against a large drift stake these multiples of the tolerance.
# The first suits a fixed point, and the others a drift ever nearer to the tolerance.
STAKES = np.array([3 / 4, 1 / 3, 1 / 8, 1 / 32])
ROUGH_STAKE = 1 / 8  # whatever the tolerance, so that giving up early still leaves a bound
STAKE_SHARES = np.array([0.6, 0.05, 0.05, 0.05, 0.05])  # of δ; most go to the usual case
# One bet is against a small S. It mixes these κ, of which the small ones suit heavy tails.
KAPPAS = np.array([1 / 2, 1 / 10, 1 / 50, 1 / 250])
FLOOR_SHARE = 0.2  # the rest of δ

LEAST_SQUARE = 1e-280  # a smaller square may have lost its digits
# The leading bits kept of a float64. After its sign and exponent, 5 and 7 of them are digits.
_LENGTH_BITS, _FLOOR_BITS = 17, 19


def drifts(masses: Floats, residual_sums: Floats, squares: Floats) -> Floats:
    """The drifts, from each cluster's sums of 1, x and ‖x‖². Where squares underflow it is 1."""
    masses = np.where(masses > 0, masses, 1)
    ratios = squared_norms(residual_sums / masses[:, None]) / np.maximum(
        squares / masses, LEAST_SQUARE
    )
    has_digits = squares > 2 * LEAST_SQUARE * np.maximum(masses, 1)
    return np.where(
        has_digits, np.sqrt(np.minimum(ratios, 1)), residual_sums.any(axis=1) | (squares > 0)
    )


def drift_bound(
    *,
    counts: Ints,
    aside: Ints,
    residual_sums: Floats,
    squares: Floats,
    floor: Floats,
    tolerance: float,
    log_odds: float,
) -> Floats:
    """An upper bound on each drift: the least that any stake gives, and at most 1.

    Of `counts` rows, any `aside` were set aside; `residual_sums` and `squares` sum x and ‖x‖² over
    the rest. `floor` is from `Lengths.floor`.
    """
    stakes = np.append(tolerance * STAKES, ROUGH_STAKE)[:, None]
    price = log_odds - np.log(STAKE_SHARES)[:, None] + aside * math.log(4)
    with np.errstate(all="ignore"):
        # Rows that all lie on their centre need no floor.
        scale = counts * np.where(squares > 0, floor, 1)
        measured = np.sqrt(squared_norms(residual_sums / np.sqrt(counts * scale)[:, None]))
        bounds = measured + stakes * (1 / 3 + squares / (6 * scale)) + price / (counts * stakes)
    return np.where(scale > 0, np.minimum(bounds.min(axis=0), 1), 1)


@dataclass(frozen=True, eq=False)
class Lengths:
    """The rows' ‖x‖², rounded down by at most 1/32 so that their counts take bounded memory."""

    keys: Ints  # in order: the cluster, then the leading bits of ‖x‖²
    copies: Floats

    @classmethod
    def none(cls, k: int) -> "Lengths":
        return cls(np.arange(k) << _LENGTH_BITS, np.zeros(k))

    def extended(self, labels: Ints, squares: Floats) -> "Lengths":
        bits = np.where(squares > LEAST_SQUARE, squares, 0).view(np.int64) >> (64 - _LENGTH_BITS)
        keys, places = np.unique(
            np.concatenate([self.keys, labels << _LENGTH_BITS | bits]), return_inverse=True
        )
        copies = np.bincount(places, np.concatenate([self.copies, np.ones(len(labels))]))
        return Lengths(keys, copies.astype(np.float64))

    def floor(self, log_odds: float) -> Floats:
        """A lower bound on S: a number s at which the mean of Π(1 − κ + κ‖x‖²/s) is large.

        That mean falls as s grows. The bits of s are set from the top, each only if the mean is
        seen to stay large, so s is rounded down. It is 0 if no s will do.
        """
        labels = self.keys >> _LENGTH_BITS
        squares = (self.keys << (64 - _LENGTH_BITS)).view(np.float64)
        starts = np.flatnonzero(squares == 0)
        large = log_odds + math.log(len(KAPPAS) / FLOOR_SHARE)
        floor, kappas = np.zeros(len(starts), np.int64), KAPPAS[:, None]
        with np.errstate(over="ignore"):
            for bit in range(62, 63 - _FLOOR_BITS, -1):
                trial = floor | 1 << bit
                excess = np.minimum(squares / trial.view(np.float64)[labels], 1e300) - 1
                logs = np.add.reduceat(self.copies * np.log1p(kappas * excess), starts, axis=1)
                floor = np.where(np.logaddexp.reduce(logs) >= large, trial, floor)
        return floor.view(np.float64)
