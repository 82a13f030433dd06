"""The median of some shots, and how many it needs in order to miss only rarely."""

import bisect
import functools

import numpy as np
from scipy.special import bdtrc

from reference.data.arrays import Floats, Ints


@functools.cache
def _majority_tails(miss: float) -> list[float]:
    """Minus the chance that most of 1, 3, 5, ... shots miss. The sign makes the list increase."""
    halves = np.arange(2048)  # By 4,095 shots the chance is below the smallest float.
    return [-tail for tail in bdtrc(halves, 2 * halves + 1, miss).tolist()]


def median_shots(chance: float, miss: float) -> int:
    """The fewest shots, an odd number, whose median misses with at most this `chance`."""
    return 2 * bisect.bisect_left(_majority_tails(miss), -chance) + 1


def column_medians(rows: Floats | Ints) -> Floats:
    """The median of each column, for an odd number of rows. On so few, np.median is far slower."""
    return np.asarray(np.sort(rows, axis=0)[len(rows) // 2], np.float64)
