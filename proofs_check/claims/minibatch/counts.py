"""The proof of Theorem 2.1, (2.6) and (2.7): every cluster gets at least half its share."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from hypothesis import strategies as st

from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.instances import (
    byte_tables,
)
from proofs_check.evidence.real_steps import minibatch_law
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most
from proofs_check.evidence.terms import NO_EMPTY_CLUSTER
from proofs_check.model import Claim, Role, Verdict
from reference.data.arrays import Ints


def admissible(k: int, percent: int, spare: int, choices: Ints) -> Instance:
    """Cluster sizes, δ, and a batch size `spare` above the least that the theorem admits."""
    sizes, delta = (1 + choices[0, :k] % 6).tolist(), Fraction(percent, 100)
    least = math.ceil(8 * sum(sizes) / min(sizes) * math.log(len(sizes) / delta))
    return {"sizes": np.array(sizes), "delta": delta, "b": least + spare}


def admissibles(least_k: int) -> st.SearchStrategy[Instance]:
    numbers = st.integers(least_k, 16), st.integers(1, 99), st.integers(0, 3)
    return st.builds(admissible, *numbers, byte_tables(1, 16))


ADMISSIBLE = admissibles(1)
SEVERAL = admissibles(2)  # With one cluster nothing can starve, so a witness has at least two.


def shares(on: Arithmetic, case: Case) -> list[Any]:
    return [on.number(Fraction(int(size), int(case.sizes.sum()))) for size in case.sizes]


def starved(on: Arithmetic, case: Case) -> list[Any]:
    """P(λ_j > 2) for each cluster: it gets fewer than half its expected rows."""
    most = [(case.b * int(size) - 1) // (2 * int(case.sizes.sum())) for size in case.sizes]
    return [on.lower_tail(m, case.b, p) for m, p in zip(most, shares(on, case), strict=True)]


def chernoff_term(on: Arithmetic, case: Case) -> Any:
    return on.exp(-case.b * min(shares(on, case)) / 8)


def as_printed(on: Arithmetic, case: Case) -> list[Comparison]:
    bound = 1 / (2 * case.delta * len(case.sizes))
    return [at_most("exp(−b/8k_C) ≤ 1/(2δk)", chernoff_term(on, case), bound)]


def as_intended(on: Arithmetic, case: Case) -> list[Comparison]:
    bound = case.delta / (2 * len(case.sizes))
    return [at_most("exp(−b/8k_C) ≤ δ/(2k)", chernoff_term(on, case), bound)]


def corrected(on: Arithmetic, case: Case) -> list[Comparison]:
    tails = [
        at_most("P(λ_j > 2) ≤ exp(−b p_j/8)", chance, on.exp(-case.b * p / 8))
        for chance, p in zip(starved(on, case), shares(on, case), strict=True)
    ]
    bound = case.delta / len(case.sizes)
    return [*tails, at_most("exp(−b/8k_C) ≤ δ/k", chernoff_term(on, case), bound)]


def no_cluster_starves(on: Arithmetic, case: Case) -> list[Comparison]:
    return [at_most("Σ P(λ_j > 2) ≤ δ/2", sum(starved(on, case)), case.delta / 2)]


SIZE = "b ≥ 8 k_C log(k/δ), with 0 < δ < 1."

CLAIMS = (
    Claim(
        id="eq-2.6",
        title="The last step of (2.6)",
        statement="The Chernoff term exp(−b/8k_C) is at most 1/(2δk), or δ/(2k) as the next step "
        "needs.",
        formula=r"\exp\left(-\frac{b}{8k_C}\right) \le \frac{1}{2\delta k}",
        hypotheses=(SIZE, NO_EMPTY_CLUSTER),
        role=Role.PROOF_STEP,
        step_of="thm-2.1",
        uses=("thm-a.5",),
        code=("proofs_check.claims.minibatch.counts.as_intended",),
        checks=(
            property_check("as-intended", as_intended, SEVERAL, until_refuted=True),
            property_check("as-printed", as_printed, SEVERAL, until_refuted=True),
        ),
        expected=Verdict.REFUTED,
        erratum="The hypothesis gives δ/k, which is neither the printed 1/(2δk) nor the δ/(2k) "
        "that the union bound needs. The next line, (2.7), is true all the same.",
        correction="eq-2.6-corrected",
    ),
    Claim(
        id="eq-2.6-corrected",
        title="The chance that a cluster is starved",
        statement="A cluster gets under half its share with chance at most exp(−b/8k_C) ≤ δ/k.",
        formula=r"\Pr(\hat\lambda_j > 2) \le \exp\left(-\frac{b}{8k_C}\right) \le \frac{\delta}{k}",
        hypotheses=(SIZE, NO_EMPTY_CLUSTER),
        role=Role.CORRECTION,
        uses=("thm-a.5",),
        code=("reference.minibatch_step",),
        checks=(property_check("binomial-tails", corrected, ADMISSIBLE), minibatch_law()),
    ),
    Claim(
        id="eq-2.7",
        title="No cluster is starved",
        statement="With probability at least 1 − δ/2 every cluster gets half its share. This does "
        "not follow from (2.6), but the true binomial tails are small enough.",
        formula=r"\Pr\left(\forall j: \hat\lambda_j \le 2\right) \ge 1 - \frac{\delta}{2}",
        hypotheses=(SIZE, NO_EMPTY_CLUSTER),
        role=Role.PROOF_STEP,
        step_of="thm-2.1",
        code=("reference.minibatch_step",),
        checks=(property_check("binomial-tails", no_cluster_starves, ADMISSIBLE), minibatch_law()),
    ),
)
