"""Lemma A.3, the variance identity: the first two moments of a sampled matrix-vector product."""

from typing import Any

from hypothesis import strategies as st

from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.enumeration import batch_table
from proofs_check.evidence.instances import (
    byte_tables,
    whole_numbers,
)
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, equal
from proofs_check.evidence.symbolic import Identities, algebra_check, symbols
from proofs_check.evidence.terms import (
    squares,
)
from proofs_check.model import Claim, Role, Verdict
from reference.data.arrays import Ints


def sampled_product(n: int, d: int, b: int, size: int, choices: Ints) -> Instance:
    """A d×n matrix A, a vector x, the odds of drawing each column, and the number of samples."""
    return {
        "matrix": whole_numbers(choices[2 : 2 + d, :n], size),
        "vector": whole_numbers(choices[0, :n], size),
        "odds": 1.0 + choices[1, :n] % size,
        "samples": b,
    }


def products(least_columns: int) -> st.SearchStrategy[Instance]:
    sizes = st.integers(least_columns, 5), st.integers(1, 8), st.integers(1, 4), st.integers(1, 9)
    return st.builds(sampled_product, *sizes, byte_tables(10, 5))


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


def second_moment_algebra(n: int, d: int, b: int) -> Identities:
    """With the entries of A and x and the chances p as symbols.

    Σ p_i is 1. Its powers are written out, so that the identities hold for free symbols.
    """
    matrix, x, p = symbols("A", d, n), symbols("x", n), symbols("p", n)
    copies, orderings = batch_table(n, b)
    chances, terms = orderings * (p**copies).prod(axis=1), (matrix * x).T / p[:, None]
    estimates, total = copies @ terms / b, p.sum()
    diagonal = total ** (b - 1) * (p @ squares(terms)) / b
    cross = total ** (b - 2) * squares(matrix @ x) * (b - 1) / b
    return {
        "E ŷ = Ax": ((chances @ estimates)[0], total ** (b - 1) * (matrix @ x)[0]),
        "E‖ŷ‖² = printed + (1−1/b)‖Ax‖²": (chances @ squares(estimates), diagonal + cross),
    }


SAMPLING = "ŷ is the mean of b independent terms A_i x_i/p_i, each i drawn with chance p_i > 0."

CLAIMS = (
    Claim(
        id="lem-a.3",
        title="Lemma A.3's second moment",
        statement="The sampled product ŷ has second moment (1/b) Σ ‖A_i‖² x_i²/p_i.",
        formula=r"\mathbb{E}\|\hat y\|^2 = \frac1b\sum_i \frac{\|A_i\|^2 x_i^2}{p_i}",
        hypotheses=(SAMPLING,),
        checks=(
            property_check(
                "all-samples", second_moment_as_printed, products(2), until_refuted=True
            ),
        ),
        code=("proofs_check.claims.appendix.variance_identity.moments",),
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
        code=("proofs_check.claims.appendix.variance_identity.moments",),
        checks=(
            property_check("all-samples", second_moment, products(1)),
            algebra_check(second_moment_algebra, (2, 1, 2), (3, 2, 2), (2, 2, 3)),
        ),
    ),
)
