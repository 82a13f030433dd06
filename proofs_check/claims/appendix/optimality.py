"""Lemmas A.1 and A.2, and the bias-variance identity that lies beneath them."""

from typing import Any

import numpy as np

from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, at_most, equal
from proofs_check.evidence.symbolic import Identities, algebra_check, symbols
from proofs_check.evidence.terms import (
    NO_EMPTY_CLUSTER,
    lloyd_of,
    squares,
    weighted,
    with_clusters,
)
from proofs_check.model import Claim


def nearest_partition_is_best(on: Arithmetic, case: Case) -> list[Comparison]:
    nearest = on.cost(case.data, case.centers) * len(case.data)
    other = squares(case.data - case.centers[case.parts]).sum()
    return [at_most("the nearest partition's cost ≤ any other's", nearest, other)]


def means_are_best(on: Arithmetic, case: Case) -> list[Comparison]:
    parts = [case.data[case.parts == j] for j in range(len(case.rivals))]
    if not all(map(len, parts)):
        return []
    means = np.concatenate([on.lloyd(part, part[:1]) for part in parts])
    at_means, at_rivals = (squares(case.data - c[case.parts]).sum() for c in (means, case.rivals))
    return [at_most("the cost at the means ≤ at any other centres", at_means, at_rivals)]


@with_clusters
def phi_identity(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    between = p.sizes @ squares(lloyd_of(on, case)) / len(case.data)
    return [equal("φ + Σ|C_j|‖c_j‖²/n = η̄", p.phi + between, p.eta_bar)]


@with_clusters
def bias_variance(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    moves = lloyd_of(on, case) - case.centers
    return [
        equal("L₀ = φ + Σ|C_j|‖c_j − c_j⁰‖²/n", p.initial_cost, p.phi + weighted(p.sizes, moves))
    ]


def bias_variance_algebra(n: int, d: int) -> Identities:
    """For one cluster of n points v with mean c, and any point x."""
    v, x = symbols("v", n, d), symbols("x", d)
    c = v.sum(axis=0) / n
    return {"(3.40)": (squares(v - x).sum(), squares(v - c).sum() + n * squares(c - x))}


CLAIMS = (
    Claim(
        id="eq-3.40",
        title="The bias-variance identity",
        statement="A cluster's squared distances to any point add up to those to its mean, plus "
        "its size times the squared distance between the two.",
        formula=r"\sum_{i\in C}\|v_i - x\|^2 = \sum_{i\in C}\|v_i - c\|^2 + |C|\,\|c - x\|^2",
        hypotheses=(NO_EMPTY_CLUSTER,),
        code=("reference.parameters", "reference.plain.phi"),
        checks=(
            property_check("identity", bias_variance),
            algebra_check(bias_variance_algebra, (1, 1), (3, 2), (5, 3)),
        ),
    ),
    Claim(
        id="lem-a.1",
        title="Local optimality",
        statement="For given centres, the nearest-centre partition has the least cost. For a "
        "given partition, its means have the least cost.",
        formula=r"\sum_j\sum_{i\in C_j}\|v_i - c_j\|^2 \le \sum_j\sum_{i\in C_j'}\|v_i - c_j\|^2,"
        r"\qquad \sum_j\sum_{i\in C_j}\|v_i - c_j\|^2 \le \sum_j\sum_{i\in C_j}\|v_i - c_j'\|^2",
        hypotheses=("For the second part, no part is empty.",),
        uses=("eq-3.40",),
        code=("reference.assign", "reference.cost", "reference.lloyd_step"),
        checks=(
            property_check("partition", nearest_partition_is_best),
            property_check("means", means_are_best),
        ),
    ),
    Claim(
        id="lem-a.2",
        title="The φ identity",
        statement="φ is η̄ less the size-weighted mean of the squared norms of the cluster means.",
        formula=r"\phi = \bar\eta - \frac1n\sum_j |C_j^0|\,\|c_j\|^2",
        hypotheses=(NO_EMPTY_CLUSTER,),
        uses=("eq-3.40",),
        code=("reference.parameters", "reference.plain.phi"),
        checks=(property_check("identity", phi_identity),),
        misprint="In (A.2) the bracket opens before the inner sum, and should open after it.",
    ),
)
