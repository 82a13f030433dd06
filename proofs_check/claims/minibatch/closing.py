"""The union bound that closes the proof of Theorem 2.1, and an argument that works instead."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from hypothesis import strategies as st

from proofs_check.claims.minibatch.counts import ADMISSIBLE, shares
from proofs_check.claims.minibatch.variance import copies_in_batch, lambda_hat, y_hat
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.enumeration import all_batches
from proofs_check.evidence.real_steps import minibatch_law
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most, equal
from proofs_check.evidence.terms import (
    NO_EMPTY_CLUSTER,
    labels_of,
    line,
    lloyd_of,
    squares,
    tiny_instances,
    weighted,
    with_clusters,
)
from proofs_check.model import Claim, Context, Role, Verdict


def two_pairs(first: int, second: int, *copies: int) -> Instance:
    """Two clusters of two points, and a batch with any number of copies of each point."""
    return {
        "data": line(-first, first, 10 - second, 10 + second),
        "centers": line(0, 10),
        "batch": np.repeat(np.arange(4), copies),
        "delta": Fraction(1, 2),
    }


TWO_PAIRS = st.builds(
    two_pairs, st.integers(1, 4), st.integers(1, 2), *[st.integers(0, 24), st.integers(1, 24)] * 2
)


@with_clusters
def good_events_suffice(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    b, scale = len(case.batch), lambda_hat(on, case)
    if b < 8 * p.k_c * on.log(len(p.sizes) / case.delta) or scale is None or scale.max() >= 2:
        return []
    # The least ε² at which both the theorem's hypothesis and the event Y ≤ ε²/2 hold.
    y = weighted(p.sizes, y_hat(on, case, copies_in_batch(case)))
    epsilon_squared = max(2 * y, 4 * p.k_c * p.phi / (b * case.delta))
    errors = on.minibatch(case.data, case.centers, case.batch) - lloyd_of(on, case)
    return [at_most("W ≤ ε² given both good events", weighted(p.sizes, errors), epsilon_squared)]


def mean_inverse_count(b: int, share: Any) -> Any:
    """E[1/m; m ≥ 1] for m ~ Binomial(b, share)."""
    return sum(math.comb(b, m) * share**m * (1 - share) ** (b - m) / m for m in range(1, b + 1))


@with_clusters
def conditional_variance(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    """The law beneath the theorem: given m_j rows, centre j has mean squared error s_j/m_j."""
    labels, truth = labels_of(on, case), lloyd_of(on, case)
    found: Any = sum(
        on.number(chance)
        * np.isin(range(len(truth)), labels[batch]).astype(int)
        * squares(on.minibatch(case.data, case.centers, batch) - truth)
        for batch, chance in all_batches(len(labels), case.b)
    )
    return [
        equal("E‖e_j‖² = s_j E[1/m_j]", mean, phi / share * mean_inverse_count(case.b, share))
        for mean, phi, share in zip(found, p.phi_per_cluster, p.sizes / len(labels), strict=True)
    ]


def tiny_batches(context: Context) -> Iterator[Instance]:
    for instance in tiny_instances(context.profile.pick(4, 7, 7)):
        yield from ({**instance, "b": b} for b in range(1, 5))


@with_clusters
def mean_error(_: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    # Beyond b = 1,000 the binomial coefficients overflow a float.
    b, n = min(len(case.batch), 1_000), len(case.data)
    mean = sum(
        phi * mean_inverse_count(b, size / n)
        for phi, size in zip(p.phi_per_cluster, p.sizes, strict=True)
    )
    return [at_most("Σ φ_j E[1/m_j] ≤ 2k_Cφ/b", mean, 2 * p.k_c * p.phi / b)]


def misses_are_rare(on: Arithmetic, case: Case) -> list[Comparison]:
    chance = sum((1 - share) ** case.b for share in shares(on, case))
    return [at_most("P(a cluster is missed) ≤ δ/2", chance, case.delta / 2)]


CLAIMS = (
    Claim(
        id="thm-2.1-union",
        title="The union bound that closes the proof of Theorem 2.1",
        statement="If every λ_j is below 2 and Y ≤ ε²/2, then W ≤ ε².",
        formula=r"\max_j\hat\lambda_j < 2 \text{ and } Y \le \frac{\varepsilon^2}{2}"
        r" \implies W \le \varepsilon^2",
        hypotheses=(NO_EMPTY_CLUSTER, "b meets the hypothesis of Theorem 2.1."),
        role=Role.PROOF_STEP,
        step_of="thm-2.1",
        uses=("eq-2.3", "eq-2.7", "eq-2.14"),
        code=("reference.minibatch_step",),
        checks=(property_check("good-events", good_events_suffice, TWO_PAIRS, until_refuted=True),),
        expected=Verdict.REFUTED,
        erratum="λ_j multiplies the error, so it costs a factor 4 on the squared error and not 2. "
        "The two good events give only W ≤ 2ε².",
        correction="thm-2.1-union-corrected",
    ),
    Claim(
        id="thm-2.1-union-corrected",
        title="A valid close to the proof of Theorem 2.1",
        statement="Given m_j ≥ 1 rows, centre j has mean squared error s_j/m_j, with s_j the "
        "cluster's variance. So W has mean at most 2k_Cφ/b on the batches that miss no cluster, "
        "and Markov's inequality costs δ/2. A miss costs the other δ/2.",
        formula=r"\mathbb{E}[W;\ \text{no miss}] \le \frac{2k_C\phi}{b}, \qquad"
        r"\Pr(\text{miss}) \le \frac{\delta}{2}",
        hypotheses=(
            NO_EMPTY_CLUSTER,
            "b ≥ 1. For the costs in δ, b meets the hypothesis of Theorem 2.1.",
        ),
        role=Role.CORRECTION,
        uses=("lem-a.3-corrected",),
        code=("reference.minibatch_step",),
        checks=(
            exact_check("exact-law", conditional_variance, tiny_batches),
            property_check("mean-error", mean_error),
            property_check("misses", misses_are_rare, ADMISSIBLE),
            minibatch_law(),
        ),
    ),
)
