"""Lemmas A.1 to A.3, and the bias-variance identity that lies beneath the first two."""

from typing import Any

import numpy as np

from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.enumeration import batch_table
from proofs_check.evidence.knobs import SEED, Knobs
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most, equal
from proofs_check.evidence.terms import (
    NO_EMPTY_CLUSTER,
    lloyd_of,
    squares,
    weighted,
    with_clusters,
)
from proofs_check.model import Claim, Role, Verdict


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


def sampled_product(n: int, d: int, b: int, size: int, seed: int) -> Instance:
    rng = np.random.default_rng(seed)
    return {
        "matrix": rng.integers(-size, size + 1, (d, n)).astype(float),
        "vector": rng.integers(-size, size + 1, n).astype(float),
        "odds": rng.integers(1, size + 1, n).astype(float),
        "samples": b,
    }


PRODUCTS = Knobs(sampled_product, (1, 4), (1, 4), (1, 4), (1, 9), SEED)
SEVERAL_COLUMNS = Knobs(sampled_product, (2, 4), (1, 4), (1, 4), (1, 9), SEED)


def moments(case: Case) -> tuple[Any, Any, Any]:
    """E ŷ and E‖ŷ‖² by listing every sample, and the lemma's right side."""
    p, b = case.odds / case.odds.sum(), case.samples
    copies, orderings = batch_table(len(p), b)
    chances = orderings * (p**copies).prod(axis=1)
    terms = (case.matrix * case.vector).T
    estimates = copies @ (terms / p[:, None]) / b
    return chances @ estimates, chances @ squares(estimates), (squares(terms) / p).sum() / b


def second_moment_as_printed(_: Arithmetic, case: Case) -> list[Comparison]:
    _mean, second, printed = moments(case)
    return [equal("E‖ŷ‖² = (1/b) Σ ‖A_i‖² x_i²/p_i", second, printed)]


def second_moment(_: Arithmetic, case: Case) -> list[Comparison]:
    mean, second, printed = moments(case)
    product, b = case.matrix @ case.vector, case.samples
    return [
        equal("‖Eŷ − Ax‖² = 0", squares(mean - product), 0),
        equal("E‖ŷ‖² = printed + (1−1/b)‖Ax‖²", second, printed + squares(product) * (b - 1) / b),
    ]


SAMPLING = "ŷ is the mean of b independent terms A_i x_i/p_i, each i drawn with chance p_i > 0."

CLAIMS = (
    Claim(
        id="eq-3.40",
        title="The bias-variance identity",
        statement="A cluster's squared distances to any point add up to those to its mean, plus "
        "its size times the squared distance between the two.",
        formula=r"\sum_{i\in C}\|v_i - x\|^2 = \sum_{i\in C}\|v_i - c\|^2 + |C|\,\|c - x\|^2",
        hypotheses=(NO_EMPTY_CLUSTER,),
        code=("reference.parameters",),
        checks=(property_check("identity", bias_variance),),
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
        code=("reference.parameters",),
        checks=(property_check("identity", phi_identity),),
        misprint="In (A.2) the bracket opens before the inner sum, and should open after it.",
    ),
    Claim(
        id="lem-a.3",
        title="Lemma A.3's second moment",
        statement="The sampled product ŷ has second moment (1/b) Σ ‖A_i‖² x_i²/p_i.",
        formula=r"\mathbb{E}\|\hat y\|^2 = \frac1b\sum_i \frac{\|A_i\|^2 x_i^2}{p_i}",
        hypotheses=(SAMPLING,),
        checks=(
            property_check(
                "all-samples", second_moment_as_printed, SEVERAL_COLUMNS, until_refuted=True
            ),
        ),
        code=("proofs_check.claims.appendix.facts.moments",),
        expected=Verdict.REFUTED,
        erratum="The cross terms in (A.6) do not vanish: each is ‖Ax‖². Theorem 2.1 uses the lemma "
        "only where Ax = 0, and is unharmed.",
        correction="lem-a.3-corrected",
        misprint="A should be d×n and the vector n-dimensional. We call the vector x, as the paper "
        "uses b for both it and the sample size.",
    ),
    Claim(
        id="lem-a.3-corrected",
        title="The variance identity",
        statement="ŷ has mean Ax, and second moment (1/b) Σ ‖A_i‖² x_i²/p_i + (1 − 1/b)‖Ax‖².",
        formula=r"\mathbb{E}\|\hat y\|^2 = \frac1b\sum_i \frac{\|A_i\|^2 x_i^2}{p_i}"
        r" + \left(1 - \frac1b\right)\|Ax\|^2",
        hypotheses=(SAMPLING,),
        role=Role.CORRECTION,
        code=("proofs_check.claims.appendix.facts.moments",),
        checks=(property_check("all-samples", second_moment, PRODUCTS),),
    ),
)
