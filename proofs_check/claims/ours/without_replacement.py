"""A true form of the remark after Algorithm 2. docs/without-replacement.md gives the argument."""

import math
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.enumeration import batch_table
from proofs_check.evidence.instances import clusterings
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, at_most
from proofs_check.evidence.terms import (
    NO_EMPTY_CLUSTER,
    labels_of,
    lloyd_of,
    squares,
    with_clusters,
)
from proofs_check.model import Claim, Role
from reference.data.arrays import Ints

# Every batch is listed, and at these sizes there are at most 330.
MOST_POINTS, MOST_CENTERS, LARGEST_BATCH = 8, 4, 4


@cache
def subsets(n: int, b: int) -> Ints:
    """Each batch without replacement, as how often it holds each row."""
    return np.array([np.bincount(batch, minlength=n) for batch in combinations(range(n), b)])


def weighted_errors(on: Arithmetic, case: Case, copies: Ints) -> Any:
    """W for each batch of a table. A cluster that the batch misses keeps its old centre."""
    total, means = 0, lloyd_of(on, case)
    for j, (old, mean) in enumerate(zip(case.centers, means, strict=True)):
        members = labels_of(on, case) == j
        counts = copies[:, members].sum(axis=1)
        errors = copies[:, members] @ (case.data[members] - mean) / np.maximum(counts, 1)[:, None]
        total += int(members.sum()) * np.where(counts > 0, squares(errors), squares(old - mean))
    return total / len(case.data)


def mean_errors(on: Arithmetic, case: Case, b: int) -> tuple[Any, Any]:
    """The mean of W without replacement, and with."""
    n = len(case.data)
    copies, orderings = batch_table(n, b)
    without = weighted_errors(on, case, subsets(n, b)).sum() / math.comb(n, b)
    return without, orderings @ weighted_errors(on, case, copies) / n**b


@with_clusters
def no_worse_without_replacement(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    n = len(case.data)
    variances = n * p.phi_per_cluster / p.sizes
    slack = squares(case.centers - lloyd_of(on, case)) - 3 * variances / 2
    # Floats cannot tell which side of the boundary an instance on it lies, so those are left out.
    if ((slack < 1e-6) & (variances > 0)).any():
        return []
    sizes = range(2, min(n, LARGEST_BATCH) + 1)  # At b = 1 the two ways are the same.
    return [at_most(f"E W without ≤ with, at b = {b}", *mean_errors(on, case, b)) for b in sizes]


CLAIMS = (
    Claim(
        id="sharp-without-replacement",
        title="Sampling without replacement is no worse, if a miss is no gain",
        statement="Suppose that each old centre lies at a squared distance of at least 3s_j/2 from "
        "its cluster's mean, where s_j is the cluster's variance. Then the mean of W in Algorithm "
        "2 is no larger without replacement than with. Without that hypothesis this is false.",
        formula=r"\forall j: \|c_j^0 - c_j\|^2 \ge \tfrac32 s_j \implies"
        r" \mathbb{E}_{\text{without}} W \le \mathbb{E}_{\text{with}} W",
        hypotheses=(
            NO_EMPTY_CLUSTER,
            "A cluster that the batch misses keeps its old centre.",
            f"b ≤ n. The search lists every batch for n ≤ {MOST_POINTS}, k ≤ {MOST_CENTERS} and "
            f"b ≤ {LARGEST_BATCH}; the argument for all sizes is written, and not machine-checked.",
        ),
        role=Role.OWN,
        code=("reference.lloyd_step", "reference.parameters"),
        checks=(
            property_check(
                "all-batches",
                no_worse_without_replacement,
                clusterings(max_k=MOST_CENTERS, max_n=MOST_POINTS),
            ),
        ),
    ),
)
