"""The proof of Theorem 2.1, (2.2) to (2.5) and (2.8) to (2.15): the estimator and its variance."""

from functools import partial
from typing import Any

import numpy as np

from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.enumeration import batch_table
from proofs_check.evidence.instances import clusterings
from proofs_check.evidence.real_steps import minibatch_law
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, at_most, equal
from proofs_check.evidence.terms import (
    NO_EMPTY_CLUSTER,
    labels_of,
    lloyd_of,
    sizes_of,
    squares,
    weighted,
    with_clusters,
)
from proofs_check.model import Claim, Role


def characteristic_vectors(on: Arithmetic, case: Case) -> Any:
    """The x_j of (2.2), one a row."""
    member = labels_of(on, case) == np.arange(len(case.centers))[:, None]
    return member.astype(int) / sizes_of(on, case)[:, None]


def y_hat(on: Arithmetic, case: Case, copies: Any) -> Any:
    """(2.10), for a batch or a table of batches that hold row i `copies[..., i]` times."""
    weights = len(case.data) * characteristic_vectors(on, case)
    means, b = lloyd_of(on, case), int(copies.sum(axis=-1).max())
    parts = [(copies * x) @ (case.data - c) / b for x, c in zip(weights, means, strict=True)]
    return np.stack(parts, axis=-2)


def lambda_hat(on: Arithmetic, case: Case) -> Any:
    """(2.4); None if the batch misses a cluster."""
    seen = np.bincount(labels_of(on, case)[case.batch], minlength=len(case.centers))
    return len(case.batch) * sizes_of(on, case) / (len(case.data) * seen) if seen.all() else None


def copies_in_batch(case: Case) -> Any:
    return np.bincount(case.batch, minlength=len(case.data))


@with_clusters
def means_are_products(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    x = characteristic_vectors(on, case)
    gap = x @ case.data - lloyd_of(on, case)
    return [
        equal("‖Vᵀx_j − c_j‖² = 0", (gap**2).max(), 0),
        equal("Σ_j 1ᵀx_j = k", x.sum(), len(x)),
        equal("Σ φ_j = φ", p.phi_per_cluster.sum(), p.phi),
    ]


def error_factors(on: Arithmetic, case: Case) -> list[Comparison]:
    if (scale := lambda_hat(on, case)) is None:
        return []
    errors = on.minibatch(case.data, case.centers, case.batch) - lloyd_of(on, case)
    gap = errors - scale[:, None] * y_hat(on, case, copies_in_batch(case))
    return [equal("‖ĉ_j − c_j − λ_j y_j‖² = 0", (gap**2).max(), 0)]


def over_all_batches(on: Arithmetic, case: Case) -> tuple[int, Any, Any]:
    """A batch size, every batch's chance, and its ŷ."""
    n = len(case.data)
    b = 1 + case.seed % (3 if n <= 5 else 2 if n <= 16 else 1)  # So that the batches are few.
    copies, orderings = batch_table(n, b)
    return b, on.array(orderings) / n**b, y_hat(on, case, copies)


@with_clusters
def exact_variance(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    b, chances, y = over_all_batches(on, case)
    found = p.sizes * (chances @ squares(y))
    printed = len(case.data) ** 2 * p.phi_per_cluster / (b * p.sizes)
    text = "E |C_j|‖y_j‖² = n²φ_j/(b|C_j|)"
    return [equal(text, *pair) for pair in zip(found, printed, strict=True)]


@with_clusters
def mean_and_tail(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    b, chances, y = over_all_batches(on, case)
    total = weighted(p.sizes, y)
    # A prime denominator keeps the threshold off the values, where floats could not decide.
    threshold = case.epsilon**2 * 1013 / 1009 / 2
    tail = chances @ (total > threshold).astype(int)
    return [
        at_most("E Y ≤ k_C φ/b", chances @ total, p.k_c * p.phi / b),
        at_most("P(Y > t)·t ≤ k_C φ/b, with t = ε²/2", tail * threshold, p.k_c * p.phi / b),
    ]


@with_clusters
def largest_from_weighted(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    errors = case.rivals - lloyd_of(on, case)
    return [at_most("max‖ĉ−c‖² ≤ k_C W", squares(errors).max(), p.k_c * weighted(p.sizes, errors))]


step = partial(Claim, role=Role.PROOF_STEP, step_of="thm-2.1", hypotheses=(NO_EMPTY_CLUSTER,))

CLAIMS = (
    step(
        id="eq-2.2",
        title="A cluster mean is a matrix-vector product",
        statement="The characteristic vector x_j sums to 1 and gives c_j = Vᵀx_j; the φ_j of (2.1) "
        "sum to φ.",
        formula=r"c_j = V^\top x_j",
        checks=(property_check("identity", means_are_products),),
        code=("reference.lloyd_step",),
    ),
    step(
        id="eq-2.3",
        title="The error factors, (2.3) to (2.5) and (2.8) to (2.10)",
        statement="The error of centre j is λ_j y_j, where λ_j is the cluster's expected count "
        "over its actual count, and y_j is a mean of b independent terms.",
        formula=r"\hat c_j = c_j + \hat\lambda_j \hat y_j, \qquad"
        r"\hat y_j = \frac{n}{b}\sum_{i=1}^b (v_{s_i} - c_j)(x_j)_{s_i}",
        checks=(property_check("identity", error_factors), minibatch_law()),
        hypotheses=("The batch meets every cluster.",),
        uses=("eq-2.2",),
        code=("reference.minibatch_step",),
        misprint="The footnote concludes ĉ_j = c_j for a missed cluster, but λ_j y_j is then ∞·0.",
    ),
    step(
        id="eq-2.12",
        title="The exact variance, (2.11) and (2.12)",
        statement="The mean of |C_j|‖y_j‖² is n²φ_j/(b|C_j|). The term that Lemma A.3 leaves out "
        "is zero here.",
        formula=r"\mathbb{E}\left[|C_j^0|\,\|\hat y_j\|^2\right] = \frac{n^2\phi_j}{b\,|C_j^0|}",
        checks=(property_check("all-batches", exact_variance, clusterings()),),
        hypotheses=(NO_EMPTY_CLUSTER, "b ≥ 1."),
        uses=("eq-2.3", "lem-a.3-corrected"),
        code=("reference.parameters",),
        misprint="The brackets of (2.11) do not balance.",
    ),
    step(
        id="eq-2.14",
        title="The mean and tail of Y, (2.13) and (2.14)",
        statement="Y, the size-weighted mean of the ‖y_j‖², has mean at most k_Cφ/b, and so "
        "exceeds ε²/2 with chance at most 2k_Cφ/(ε²b).",
        formula=r"\mathbb{E}\,Y \le \frac{k_C\phi}{b}, \qquad"
        r"\Pr\left(Y > \frac{\varepsilon^2}{2}\right) \le \frac{2k_C\phi}{\varepsilon^2 b}",
        checks=(property_check("all-batches", mean_and_tail, clusterings()),),
        hypotheses=(NO_EMPTY_CLUSTER, "b ≥ 1 and ε > 0."),
        uses=("eq-2.12", "thm-a.4"),
        code=("reference.parameters", "reference.plain.phi", "reference.plain.k_c"),
    ),
    step(
        id="eq-2.15",
        title="From the weighted error to the largest",
        statement="The largest squared error is at most k_C times the size-weighted mean W.",
        formula=r"\max_j \|c_j - \hat c_j\|^2 \le k_C W",
        checks=(property_check("inequality", largest_from_weighted),),
        step_of="cor-2.2",
        code=("reference.parameters", "reference.plain.k_c"),
    ),
)
