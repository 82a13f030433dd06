"""Appendix C, the damping bound: the cost after a damped step."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from hypothesis import strategies as st

import reference
from proofs_check.evidence.arithmetic import LIBRARY, Arithmetic
from proofs_check.evidence.instances import (
    SMALL_CLUSTERINGS,
    ordinary,
    refined,
)
from proofs_check.evidence.real_steps import damped_law
from proofs_check.evidence.scenarios import check_affordable, guarantee_check
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import (
    Case,
    Comparison,
    Instance,
    StatementFunction,
    at_most,
    equal,
)
from proofs_check.evidence.symbolic import Identities, algebra_check, symbols
from proofs_check.evidence.terms import (
    MISS_IS_FAILURE,
    NO_EMPTY_CLUSTER,
    failure_chance,
    is_rounded_up,
    library_parameters,
    line,
    lloyd_of,
    squares,
    weighted,
    with_clusters,
)
from proofs_check.model import Check, Claim, Context, Dataset, Role, Verdict

FAILURE = Fraction(1, 10)
Bound = Callable[[Arithmetic, Any, Any, Any], Any]  # It takes the parameters, α, and W or εφ.


def printed_bound(on: Arithmetic, p: Any, alpha: Any, error: Any) -> Any:
    return ((1 - alpha.min()) * on.sqrt(p.phi) + alpha.max() * on.sqrt(p.phi + error)) ** 2


def root_bound(on: Arithmetic, p: Any, alpha: Any, error: Any) -> Any:
    return ((1 - alpha.min()) * on.sqrt(p.initial_cost) + alpha.max() * on.sqrt(p.phi + error)) ** 2


def convex_bound(_: Arithmetic, p: Any, alpha: Any, error: Any) -> Any:
    return alpha.min() * p.phi + (1 - alpha.min()) * p.initial_cost + alpha.max() * error


def corrected_bound(on: Arithmetic, p: Any, alpha: Any, error: Any) -> Any:
    return min(root_bound(on, p, alpha, error), convex_bound(on, p, alpha, error))


def lemma(**bounds: Bound) -> StatementFunction:
    """Damping toward any centres costs at most each of `bounds`."""

    @with_clusters
    def statement(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
        alpha = case.damping
        cost = on.cost(case.data, case.centers + alpha[:, None] * (case.rivals - case.centers))
        error = weighted(p.sizes, case.rivals - lloyd_of(on, case))
        return [
            at_most(f"L ≤ the {name} bound", cost, bound(on, p, alpha, error))
            for name, bound in bounds.items()
        ]

    return statement


def damping_algebra(n: int, d: int) -> Identities:
    """For one cluster of n points v, its old centre c⁰, any ĉ, and the damped centre between them.

    Cauchy–Schwarz on the cross term of the first identity gives the root bound. The second gives
    the convex bound, since its last term is never positive.
    """
    v, old, new = symbols("v", n, d), symbols("c0", d), symbols("c", d)
    alpha = sympy.Symbol("alpha", real=True)
    damped = squares(v - (1 - alpha) * old - alpha * new).sum()
    before, after = squares(v - old).sum(), squares(v - new).sum()
    cross = ((v - old) * (v - new)).sum()
    return {
        "the expansion": (
            damped,
            (1 - alpha) ** 2 * before + 2 * alpha * (1 - alpha) * cross + alpha**2 * after,
        ),
        "convexity": (
            damped,
            (1 - alpha) * before + alpha * after - alpha * (1 - alpha) * n * squares(new - old),
        ),
    }


def size_formula(on: Arithmetic, p: Any, epsilon: Any) -> Any:
    return p.k_c * max(40 / epsilon, 8 * on.log(20 * len(p.sizes)))


def corollary(bound: Bound, *, misses: bool) -> StatementFunction:
    """Over every batch of the corollary's size, Algorithm 8 rarely costs more than `bound`."""

    @with_clusters
    def statement(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
        b = reference.damped_batch_size(library_parameters(case), float(case.epsilon))
        limit = bound(on, p, case.damping, case.epsilon * p.phi)

        def fails(batch: Any) -> bool:
            moved = on.damped(case.data, case.centers, batch, case.damping)
            return bool(on.cost(case.data, moved) > limit)

        chance = failure_chance(on, case, b, fails, misses=misses)
        return [
            *is_rounded_up(b, size_formula(on, p, case.epsilon)),
            at_most(f"P(L > bound) ≤ 1/10 at b = {b}", chance, on.number(FAILURE)),
        ]

    return statement


def pair(spread: int, start: int, quarters: int) -> Instance:
    """Two points and one centre: φ > 0, and few enough batches to list."""
    damping = np.array([quarters / 4])
    return {
        "data": line(-spread, spread),
        "centers": line(start),
        "damping": damping,
        "epsilon": 1.0,
    }


PAIRS = st.builds(pair, st.integers(1, 3), st.integers(0, 20), st.integers(1, 3))  # 0 < α < 1


def toward_lloyd(instance: Instance) -> Instance:
    """Damp toward Lloyd's centres, so that W is 0 and only the damping can break a bound."""
    return {**instance, "rivals": LIBRARY.lloyd(instance["data"], instance["centers"])}


def refuting(name: str, statement: StatementFunction) -> Check:
    instances = refined(SMALL_CLUSTERINGS, ordinary).map(toward_lloyd)
    return property_check(name, statement, instances, until_refuted=True, on_data=True)


def some_pairs(context: Context) -> Iterator[Instance]:
    starts = context.profile.pick([6], [0, 1, 6], [0, 1, 2, 6, 20])
    return (pair(1, start, quarters) for start in starts for quarters in (1, 2, 4))


@with_clusters
def initial_cost_is_phi(_: Arithmetic, __: Case, p: Any) -> list[Comparison]:
    return [equal("(1/n) Σ A_j = φ", p.initial_cost, p.phi)]


@with_clusters
def size_and_monotonicity(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    epsilon = case.epsilon
    size = reference.damped_batch_size(library_parameters(case), float(epsilon))
    bound = convex_bound(on, p, case.damping, epsilon * p.phi)
    return [
        *is_rounded_up(size, size_formula(on, p, epsilon)),
        at_most(
            "the convex bound ≤ (1+ε)L₀", bound, (1 + epsilon) * p.initial_cost, side_condition=True
        ),
    ]


def damped_failures(dataset: Dataset, trials: int, rng: np.random.Generator) -> int:
    data, centers = dataset.data, dataset.centers
    p, alpha = reference.parameters(data, centers), rng.uniform(0.7, 1, len(centers))
    b, limit = reference.damped_batch_size(p, 1), corrected_bound(LIBRARY, p, alpha, p.phi)
    check_affordable(dataset, b, trials)
    steps = (reference.damped_step(data, centers, b, alpha, rng=rng) for _ in range(trials))
    # At φ = 0 and k = 1 the bound is met with equality, up to rounding.
    limit *= 1 + 1e-9
    return sum(not s.counts.all() or reference.cost(data, s.centers) > limit for s in steps)


SIZE = "b ≥ k_C·max(40/ε, 8 log 20k), with ε > 0, and each α_j is in [0, 1]."
DAMPED = "The centres are (1 − α_j)c_j⁰ + α_j ĉ_j, for any ĉ_j and each α_j in [0, 1]."

CLAIMS = (
    Claim(
        id="cor-c.1",
        title="The damped step's cost, in terms of φ alone",
        statement="With probability 9/10, Algorithm 8 costs at most (1 − α_min + α_max√(1+ε))² φ.",
        formula=r"\mathcal{L}(\hat c^\alpha) \le"
        r"\left(1 - \alpha_{\min} + \alpha_{\max}\sqrt{1+\varepsilon}\right)^2\phi",
        hypotheses=(SIZE, NO_EMPTY_CLUSTER),
        uses=("thm-2.1", "lem-c.2"),
        code=("reference.damped_step", "reference.damped_batch_size"),
        checks=(
            property_check(
                "all-batches", corollary(printed_bound, misses=False), PAIRS, until_refuted=True
            ),
        ),
        expected=Verdict.REFUTED,
        erratum="It inherits the fault of Lemma C.2. With α < 1 the step stays partly at the "
        "old centres, so no bound in φ alone can hold, however large the batch.",
        correction="cor-c.1-corrected",
    ),
    Claim(
        id="eq-c.2",
        title="The damped step's cost at constant α",
        statement="With one α for all centres, Algorithm 8 costs at most (1+ε)φ with probability "
        "9/10.",
        formula=r"\mathcal{L}(\hat c^\alpha) \le (1+\varepsilon)\phi",
        hypotheses=(SIZE, NO_EMPTY_CLUSTER),
        uses=("cor-c.1",),
        code=("reference.damped_step",),
        checks=(
            property_check(
                "all-batches",
                corollary(lambda on, p, alpha, error: p.phi + error, misses=False),
                PAIRS,
                until_refuted=True,
            ),
        ),
        expected=Verdict.REFUTED,
        erratum="The first inequality of (C.2) fails with Corollary C.1. Its end-to-end bound, "
        "(1+ε) times the initial cost, is true, even for unequal α_j.",
        correction="cor-c.1-corrected",
    ),
    Claim(
        id="cor-c.1-corrected",
        title="The damped step's cost",
        statement="With probability 9/10, Algorithm 8 costs at most ((1 − α_min)√L₀ + "
        "α_max√((1+ε)φ))², and at most φ + (1 − α_min)(L₀ − φ) + α_max εφ ≤ (1+ε)L₀, where L₀ is "
        "the initial cost.",
        formula=r"\mathcal{L}(\hat c^\alpha) \le \phi + (1-\alpha_{\min})(\mathcal{L}_0 - \phi)"
        r" + \alpha_{\max}\varepsilon\phi \le (1+\varepsilon)\mathcal{L}_0",
        hypotheses=(SIZE, NO_EMPTY_CLUSTER, MISS_IS_FAILURE),
        role=Role.CORRECTION,
        uses=("thm-2.1", "lem-c.2-corrected"),
        code=("reference.damped_step", "reference.damped_batch_size"),
        checks=(
            damped_law(),
            property_check("batch-size", size_and_monotonicity),
            exact_check("all-batches", corollary(corrected_bound, misses=True), some_pairs),
            guarantee_check(
                "trials", damped_failures, chance=float(FAILURE), trials=(400, 500, 2_000)
            ),
        ),
    ),
    Claim(
        id="lem-c.2",
        title="The damping bound, in terms of φ alone",
        statement="The root of the damped cost is at most (1 − α_min)√φ + α_max√(φ + W).",
        formula=r"\sqrt{\mathcal{L}(\hat c^\alpha)} \le (1-\alpha_{\min})\sqrt{\phi}"
        r" + \alpha_{\max}\sqrt{\phi + W}",
        hypotheses=(DAMPED, NO_EMPTY_CLUSTER),
        uses=("eq-c.11", "lem-b.2"),
        code=("reference.cost", "reference.parameters"),
        checks=(refuting("damping", lemma(stated=printed_bound)),),
        expected=Verdict.REFUTED,
        erratum="The first term needs the initial cost L₀ where it has φ. A centre that moves only "
        "part of the way keeps part of its old cost.",
        correction="lem-c.2-corrected",
    ),
    Claim(
        id="eq-c.11",
        title="The old centres' cost in the proof of Lemma C.2",
        statement="The mean squared distance from the points to their old centres is φ.",
        formula=r"\frac1n\sum_j\sum_{i\in C_j^0}\|v_i - c_j^0\|^2 = \phi",
        hypotheses=(NO_EMPTY_CLUSTER,),
        role=Role.PROOF_STEP,
        step_of="lem-c.2",
        code=("reference.parameters",),
        checks=(refuting("identity", initial_cost_is_phi),),
        expected=Verdict.REFUTED,
        erratum="That sum is the initial cost L₀. φ measures distances to the cluster means.",
        correction="lem-c.2-corrected",
    ),
    Claim(
        id="lem-c.2-corrected",
        title="The damping bound",
        statement="The root of the damped cost is at most (1 − α_min)√L₀ + α_max√(φ + W), where L₀ "
        "is the initial cost. The cost is also at most φ + (1 − α_min)(L₀ − φ) + α_max W.",
        formula=r"\sqrt{\mathcal{L}(\hat c^\alpha)} \le (1-\alpha_{\min})\sqrt{\mathcal{L}_0}"
        r" + \alpha_{\max}\sqrt{\phi + W}",
        hypotheses=(DAMPED, NO_EMPTY_CLUSTER),
        role=Role.CORRECTION,
        uses=("lem-a.1", "lem-b.2"),
        code=("reference.cost", "reference.parameters"),
        checks=(
            property_check("damping", lemma(root=root_bound, convex=convex_bound)),
            algebra_check(damping_algebra, (1, 1), (3, 2), (4, 3)),
        ),
    ),
)
