"""Algorithm 2: Theorem 2.1, and Corollaries 2.2 and B.1. A missed cluster is a failure."""

import reference
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import (
    chance,
    eq,
    indicator,
    j,
    larger,
    norm,
    norm2,
    omega,
    some,
    sqrt,
)
from proofs_check.proofs.engine.lemma import Lemma
from proofs_check.proofs.engine.terms import Term, Value
from proofs_check.proofs.paper import cost
from proofs_check.proofs.paper import setting as s
from proofs_check.proofs.paper.setting import b, c, c_hat, delta, epsilon, k_c, phi
from proofs_check.proofs.paper.tactics import (
    norm2_nonnegative,
    share_bounds,
)
from proofs_check.proofs.paper.weighted_error import (
    ALGORITHM_2,
    ENOUGH,
    WEIGHTED_ERROR,
    WITHOUT_K,
    at_library_size,
    at_paper_size,
    cost_hat,
    ell,
    error,
    missed,
    tolerance,
)


def _batch_size(accuracy: Term) -> Term:
    return b >= k_c * larger(accuracy, 8 * ell)


def _both_terms(p: Proof, accuracy: Term, bounds: Term) -> Term:
    goal = (b >= k_c * accuracy) & ENOUGH
    return p.have(goal, _batch_size(accuracy), bounds, hiding=[accuracy, ell])


def _theorem(p: Proof) -> tuple[Term, ...]:
    terms = _both_terms(p, _ACCURACY_2_1, share_bounds(p))
    return p.use(WEIGHTED_ERROR, {tolerance: epsilon**2}, terms, s.EPSILON, s.DELTA)


_ACCURACY_2_1 = 4 * phi / (epsilon**2 * delta)
_SIZE_2_1 = _batch_size(_ACCURACY_2_1)

THEOREM_2_1 = Lemma(
    name="thm-2.1",
    hypotheses=(*ALGORITHM_2, s.EPSILON, s.DELTA, _SIZE_2_1),
    conclusions=(chance(missed | (error > epsilon**2)) <= delta,),
    script=_theorem,
    variant=WITHOUT_K,
    examples=at_paper_size("weighted", 0.8),
)


def rarer(p: Proof, event: Term, bound: Term, *premises: Term) -> Term:
    """From P(A) ≤ δ, derive the same bound for an event that implies A."""
    likelier, risk = bound.args
    added = p.termwise([omega], indicator(event) <= likelier.args[1], *premises)
    return p.have(chance(event) <= risk, added, bound)


def _per_center(p: Proof) -> list[Term]:
    bounds, finer = share_bounds(p), epsilon / sqrt(k_c)
    square = p.have(eq(finer**2 * k_c, epsilon**2) & (finer > 0), bounds, s.EPSILON)
    accuracy = eq(4 * phi / (finer**2 * delta), _ACCURACY_2_2)
    same = p.have(accuracy, square, s.EPSILON, s.DELTA, hiding=[finer])
    p.have(_SIZE_2_1.replace(epsilon, finer), same, _SIZE_2_2, hiding=accuracy.args)
    (bound,) = p.use(THEOREM_2_1, {epsilon: finer}, square)
    sign = norm2_nonnegative(p, c - c_hat)
    one = p.at_most_sum(p.have(error.args[1] >= 0, sign, bounds), j)
    good = error <= finer**2
    near = p.have(good.implies(norm2(c - c_hat) <= epsilon**2), one, sign, bounds, square)
    none_far = p.termwise([j], good.implies(indicator(_far) <= 0), near, sign, s.EPSILON)
    implied = p.rearrange(good.implies(~some(j, _far)), none_far)
    return [rarer(p, missed | some(j, _far), bound, implied)]


_ACCURACY_2_2 = 4 * phi * k_c / (epsilon**2 * delta)
_SIZE_2_2 = _batch_size(_ACCURACY_2_2)
_far = norm(c - c_hat) > epsilon

COROLLARY_2_2 = Lemma(
    name="cor-2.2",
    hypotheses=(*ALGORITHM_2, s.EPSILON, s.DELTA, _SIZE_2_2),
    conclusions=(chance(missed | some(j, _far)) <= delta,),
    script=_per_center,
    variant=WITHOUT_K,
    examples=at_paper_size("per_center", 1.35),
)


def relative_error(p: Proof, risk: Value, *premises: Term) -> Term:
    """W ≤ εφ, except with chance `risk`."""
    facts = cost.phi_nonnegative(p), share_bounds(p), s.EPSILON
    (bound,) = p.use(WEIGHTED_ERROR, {tolerance: epsilon * phi, delta: risk}, *facts, *premises)
    return bound


def _monotone(p: Proof) -> list[Term]:
    bound = relative_error(p, delta, _SIZE_B_1, s.DELTA)
    (smooth,) = p.use(cost.LEMMA_B_2, {cost.centers: c_hat, cost.new_cost: cost_hat})
    start = cost.initial_cost_splits(p), cost.shift_nonnegative(p, s.c0)
    return [rarer(p, _COSTLY, bound, smooth), *start, s.EPSILON]


_SIZE_B_1 = _batch_size(4 / (epsilon * delta))
_COSTLY = missed | (cost_hat > (1 + epsilon) * phi)

COROLLARY_B_1 = Lemma(
    name="cor-b.1",
    hypotheses=(
        *ALGORITHM_2,
        *(s.NEAREST, s.COST_0, eq(cost_hat, s.cost(c_hat))),
        *(s.EPSILON, s.DELTA, _SIZE_B_1),
    ),
    conclusions=(chance(_COSTLY) <= delta, (1 + epsilon) * phi <= (1 + epsilon) * s.cost_0),
    script=_monotone,
    variant=WITHOUT_K,
    examples=lambda rng: at_library_size(reference.cost_batch_size, lambda _: 0.65, rng),
)
