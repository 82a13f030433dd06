"""Every batch that Algorithm 2 can draw, with its exact probability."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement

import numpy as np

from reference.data.arrays import Ints

MOST_BATCHES = 200_000  # Running a step on each of this many takes about a minute.


def all_batches(n: int, batch_size: int) -> Iterator[tuple[Ints, Fraction]]:
    """Each multiset of `batch_size` indices below n, and the chance of drawing it in any order."""
    # The count is at least 2^min(n − 1, b): huge cases are refused without computing it.
    if min(n - 1, batch_size) > 20 or math.comb(n + batch_size - 1, batch_size) > MOST_BATCHES:
        raise ValueError(
            f"{n} points have more than {MOST_BATCHES:,} batches of {batch_size}: too many to list"
        )
    return (
        (np.array(batch), Fraction(_orderings(batch), n**batch_size))
        for batch in combinations_with_replacement(range(n), batch_size)
    )


def _orderings(batch: tuple[int, ...]) -> int:
    return math.factorial(len(batch)) // math.prod(map(math.factorial, Counter(batch).values()))


@lru_cache(maxsize=256)
def batch_table(n: int, batch_size: int) -> tuple[Ints, Ints]:
    """All batches at once: how often each holds each row, and its number of orderings."""
    batches = list(all_batches(n, batch_size))
    copies = np.array([np.bincount(batch, minlength=n) for batch, _ in batches])
    return copies, np.array([int(chance * n**batch_size) for _, chance in batches])
