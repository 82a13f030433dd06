"""The headline sample count: (1.3), and its cell in Table 1."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from hypothesis import strategies as st

import reference
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.instances import (
    SMALL_CLUSTERINGS,
    refined,
)
from proofs_check.evidence.intervals import iv
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most, implements
from proofs_check.evidence.terms import (
    NO_EMPTY_CLUSTER,
    is_rounded_up,
    library_parameters,
    line,
    lloyd_of,
    squares,
    with_clusters,
)
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role, Verdict, Witness
from reference import complexity

BALANCED = "The clusters are balanced: k_C is at most a constant times k."


def singletons(k: int) -> Instance:
    """k clusters of one point each, 2 from its centre: φ = 0, and success means seeing them all."""
    points = 10.0 * line(*range(k))
    return {"k": k, "data": points, "centers": points + 2}


def log_k_samples(on: Arithmetic, case: Case) -> list[Comparison]:
    """With φ = 0, ε = 1 and the paper's constant 8, even the luckiest batch must succeed."""
    b = math.ceil(8 * on.log(case.k))
    luckiest = np.arange(min(b, case.k))
    errors = on.minibatch(case.data, case.centers, luckiest) - lloyd_of(on, case)
    text = f"max‖ĉ−c‖² ≤ 1 for the best batch of ⌈8 log k⌉ = {b} rows"
    return [at_most(text, squares(errors).max(), 1)]


def any_constant(_: Context) -> Outcome:
    """No hidden constant C saves (1.3): for each one tried, some k has C log k + 1 < k."""
    beaten: dict[str, int] = {}
    for constant in (10**power for power in range(1, 13)):
        sizes = (2**j for j in range(1, 100))
        k = next((k for k in sizes if (constant * iv.log(k) + 1).b < k), None)
        if k is None:
            return Outcome(Verdict.INCONCLUSIVE, len(beaten), note=f"no k beats C = {constant}")
        beaten[str(constant)] = k
    summary = "a batch of ⌈C log k⌉ < k rows cannot see all of k one-point clusters"
    return Outcome(Verdict.REFUTED, len(beaten), witness=Witness(summary, {"k_for_C": beaten}))


def balanced(instance: Instance) -> Instance | None:
    """Two clusters or more, all of one size above 1."""
    sizes = reference.lloyd_step(instance["data"], instance["centers"]).counts
    return instance if len(sizes) > 1 and sizes.min() == sizes.max() > 1 else None


@with_clusters
def no_samples_at_zero_phi(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    """Where the cell asks for no samples, the old centres would have to be accurate already."""
    if p.phi > 0:
        return []
    cell = complexity.table_1(library_parameters(case), float(case.epsilon))["uniform"].classical
    moves = squares(lloyd_of(on, case) - case.centers)
    return [
        implements("the cell is 0", cell, 0),
        at_most("max‖ĉ−c‖² ≤ ε² after k²φ/ε² = 0 samples", moves.max(), case.epsilon**2),
    ]


@with_clusters
def k_log_k_samples(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    k, epsilon, delta = len(case.centers), case.epsilon, case.delta
    size = reference.required_batch_size(
        library_parameters(case), float(epsilon), float(delta), bound="paper"
    )
    beta, log = p.k_c / k, on.log(k / delta)
    asked = p.k_c * max(4 * p.phi * p.k_c / (epsilon**2 * delta), 8 * log)
    bound = 4 * beta**2 * k**2 * p.phi / (epsilon**2 * delta) + 8 * beta * k * log
    return [
        *is_rounded_up(size, asked),
        at_most("before rounding up, b ≤ 4β²k²φ/(ε²δ) + 8βk log(k/δ)", asked, bound),
    ]


def chance_of_a_miss(k: int, b: int) -> Fraction:
    """The chance that b draws miss one of k equal clusters, by inclusion and exclusion."""
    onto = sum((-1) ** i * math.comb(k, i) * (k - i) ** b for i in range(k))
    return 1 - Fraction(onto, k**b)


def k_log_k_is_needed(on: Arithmetic, case: Case) -> list[Comparison]:
    enough = math.ceil(8 * case.k * math.log(2 * case.k))
    size = reference.required_batch_size(library_parameters(case), 1, 0.5, bound="paper")
    too_few = math.floor(case.k * math.log(case.k) / 2)
    half = on.number(Fraction(1, 2))
    return [
        implements("b = ⌈8k log 2k⌉", size, enough),
        at_most("P(miss) ≤ 1/2 at the size", on.number(chance_of_a_miss(case.k, enough)), half),
        at_most("1/2 ≤ P(miss) at (k log k)/2", half, on.number(chance_of_a_miss(case.k, too_few))),
    ]


def many_singletons(context: Context) -> Iterator[Instance]:
    return map(singletons, range(2, context.profile.pick(20, 80, 200)))


CLAIMS = (
    Claim(
        id="eq-1.3",
        title="The sample bound (1.3), with log k",
        statement="O(k²φ/ε² + log k) samples put every centre within ε of Lloyd's.",
        formula=r"b = O\left(\frac{k^2\phi}{\varepsilon^2} + \log k\right)",
        hypotheses=(BALANCED,),
        uses=("cor-2.2",),
        code=("reference.minibatch_step",),
        checks=(
            property_check(
                "singletons", log_k_samples, st.integers(2, 64).map(singletons), until_refuted=True
            ),
            Check("any-constant", Kind.EXACT, any_constant),
        ),
        expected=Verdict.REFUTED,
        erratum="The additive term must be k log k, as Corollary 2.2 itself gives. A batch has to "
        "meet every cluster, and a multiple of log k rows cannot meet k of them.",
        correction="eq-1.3-corrected",
    ),
    Claim(
        id="table-1-classical",
        title="Table 1's cell for uniform sampling",
        statement="Õ(k²φ/ε²) samples put every centre within ε of Lloyd's.",
        formula=r"b = \tilde O\left(\frac{k^2\phi}{\varepsilon^2}\right)",
        hypotheses=(BALANCED,),
        uses=("cor-2.2",),
        code=("reference.complexity.table_1",),
        checks=(
            property_check(
                "zero-phi",
                no_samples_at_zero_phi,
                refined(SMALL_CLUSTERINGS, balanced),
                until_refuted=True,
                on_data=True,
            ),
        ),
        expected=Verdict.REFUTED,
        erratum="The cell is right when φ/ε² is not small, but needs the additive k log k. At "
        "φ = 0 it asks for no samples, though the centres still have to move.",
        correction="eq-1.3-corrected",
    ),
    Claim(
        id="eq-1.3-corrected",
        title="The sample bound, with k log k",
        statement="With k_C = βk, Corollary 2.2 asks for at most 4β²k²φ/(ε²δ) + 8βk log(k/δ) + 1 "
        "samples. Even at φ = 0, a batch of (k log k)/2 misses one of k ≥ 2 equal clusters at "
        "least half the time.",
        formula=r"b = O\left(\frac{k^2\phi}{\varepsilon^2} + k\log k\right)",
        hypotheses=(NO_EMPTY_CLUSTER, "For the O, β and δ are fixed."),
        role=Role.CORRECTION,
        uses=("cor-2.2",),
        code=("reference.required_batch_size",),
        checks=(
            exact_check("coupon-collector", k_log_k_is_needed, many_singletons),
            property_check("size", k_log_k_samples),
        ),
    ),
)
