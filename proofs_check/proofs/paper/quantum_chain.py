"""The chain of inequalities behind Theorem 3.5, with the printed tolerances and with the repair.

What Corollary 3.8 and Theorem 3.4 promise are hypotheses here. Queries are not counted.
"""

from fractions import Fraction

from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import (
    between,
    d,
    eq,
    j,
    k,
    least,
    n,
    smaller,
    sqrt,
    total,
    when,
)
from proofs_check.proofs.engine.lemma import Lemma
from proofs_check.proofs.engine.terms import Term, term
from proofs_check.proofs.paper import cost
from proofs_check.proofs.paper import setting as s
from proofs_check.proofs.paper.error_budget import (
    ACCURACY,
    ACCURATE,
    BIAS,
    CAPPED,
    ESTIMATOR,
    LESS_RISK,
    RISK,
    VARIANCE,
    ceiling,
    ell,
    epsilon_j,
    printed_examples,
    repaired_examples,
    risk,
)
from proofs_check.proofs.paper.perturbation import (
    AMPLIFIED,
    bias_bound,
    infidelity,
    variance_bound,
)
from proofs_check.proofs.paper.setting import c, c0, cost_j, delta, epsilon, k_c, phi_j
from proofs_check.proofs.paper.tactics import (
    cauchy_schwarz,
    log_positive,
    norm2_nonnegative,
    share_bounds,
    times,
)

_wanted = epsilon / (3 * sqrt(k_c * phi_j))


def _choice(p: Proof, chosen: Term, *premises: Term) -> tuple[Term, Term, Term]:
    """From either choice of ε_j, derive its range, 9 ε_j² k_C φ_j ≤ ε², and the sum in (3.44)."""
    positive = log_positive(p, k * d / risk, *premises, p.whole(k), p.whole(d))
    signs = p.have((k_c >= 1) & (phi_j >= 0), share_bounds(p), cost.phi_j_nonnegative(p))
    cap = p.have(ceiling > 0, positive, p.whole(d))
    root = sqrt(k_c * phi_j)
    wanted = p.have(
        (phi_j > 0).implies((_wanted > 0) & eq(3 * _wanted * root, epsilon)), signs, s.EPSILON
    )
    capped = p.have(CAPPED, chosen, cap, wanted)
    linear = p.have(3 * epsilon_j * root <= epsilon, chosen, wanted, signs, s.EPSILON)
    fine = p.have(9 * epsilon_j**2 * k_c * phi_j <= epsilon**2, linear, capped, signs)

    each = 1 / epsilon_j <= 3 * root / epsilon + 1 / ceiling
    facts = chosen, wanted, cap, p.have(root >= 0, signs), s.EPSILON
    added = p.add_up(p.have(each, *facts, hiding=[root, ceiling, _wanted]), j)
    split = p.rearrange(
        total(j, 1 / epsilon_j) <= 3 * total(j, root) / epsilon + k / ceiling, added
    )
    squares = p.termwise([j], eq(root**2, k_c * phi_j), signs)
    schwarz = cauchy_schwarz(p, (j,), root, term(1))
    concave = p.rearrange(total(j, root) ** 2 <= k * k_c * s.phi, schwarz, squares, s.PHI)
    roots = p.have(total(j, root) <= sqrt(k * k_c * s.phi), concave)
    return capped, fine, p.have(_WORK, split, roots, s.EPSILON)


def _ordered(p: Proof) -> Term:
    identity, _ = p.use(cost.EQ_3_40, {})
    signs = cost.phi_j_nonnegative(p), norm2_nonnegative(p, c - c0), s.NONEMPTY, p.whole(n)
    return p.have(between(0, phi_j, cost_j), identity, *signs)


_WORK = total(j, 1 / epsilon_j) <= 3 * sqrt(k * k_c * s.phi) / epsilon + k / ceiling
_AMPLIFIABLE = (infidelity > 0) & (infidelity < 1)
_SETTING = (*AMPLIFIED, s.PHI, ESTIMATOR, s.EPSILON, s.DELTA)

_PRINTED = eq(epsilon_j, smaller(_wanted, ceiling))
_delta_j = smaller(epsilon_j**2, 1) / (16 * n**2 * k_c**2) * phi_j**2 / cost_j**2
_PRINTED_DELTA = eq(infidelity, least(j, _delta_j))


def _printed(p: Proof) -> list[Term]:
    risky = p.have(RISK, eq(risk, delta), s.DELTA)
    chosen = p.have(_REPAIRED, _PRINTED, phi_j > 0)
    capped, fine, work = _choice(p, chosen, risky)
    signs = _ordered(p), phi_j > 0, p.have((k_c >= 1) & (n >= 1), share_bounds(p))
    scale = 16 * n**2 * k_c**2 * cost_j**2
    cleared = p.have(eq(scale * _delta_j, smaller(epsilon_j**2, 1) * phi_j**2), *signs)
    positive = p.least_is_above(j, p.have(_delta_j > 0, capped, *signs))
    below = p.have(
        (infidelity > 0) & (infidelity <= _delta_j),
        _PRINTED_DELTA,
        positive,
        p.least_is_below(j, _delta_j),
    )
    scaled = times(p, scale, p.have(infidelity <= _delta_j, below, hiding=[_delta_j]), *signs)
    by_one, by_epsilon = (
        p.have(scale * infidelity <= factor * phi_j**2, cleared, scaled, hiding=[scale, _delta_j])
        for factor in (1, epsilon_j**2)
    )
    above_zero = p.have(infidelity > 0, below)
    bias = p.have(bias_bound <= epsilon_j**2 * k_c * phi_j, by_epsilon, above_zero, *signs)
    variance = p.have(variance_bound <= 4 * k_c * phi_j, by_one, above_zero, *signs)
    p.have(BIAS, bias, fine)
    p.have(VARIANCE, variance, fine)
    amplifiable = p.have(_AMPLIFIABLE, by_one, above_zero, *signs)
    return [*p.use(ACCURACY, {}), amplifiable, work]


THEOREM_3_5 = Lemma(
    name="thm-3.5",
    hypotheses=(*_SETTING, phi_j > 0, eq(risk, delta), _PRINTED, _PRINTED_DELTA),
    conclusions=(ACCURATE, _AMPLIFIABLE, _WORK),
    script=_printed,
    variant=LESS_RISK,
    examples=printed_examples,
)

_REPAIRED = eq(epsilon_j, when(phi_j > 0, smaller(_wanted, ceiling), ceiling))
_LOWER_RISK = eq(risk, smaller(delta, Fraction(1, 3)))
_start = total(j, cost_j)
_radius = epsilon / (3 * epsilon_j)
_for_bias = epsilon**2 / (144 * n**2 * _start)
_for_variance = (3 * _radius**2 / (8 * n * k_c * _start)) ** 2
_half = Fraction(1, 2)
_REPAIRED_DELTA = eq(
    infidelity, when(_start > 0, smaller(smaller(_for_bias, least(j, _for_variance)), _half), _half)
)


def _repaired(p: Proof) -> list[Term]:
    risky = p.have(RISK, _LOWER_RISK, s.DELTA)
    capped, fine, work = _choice(p, _REPAIRED, risky)
    sign = p.have(cost_j >= 0, _ordered(p))
    costs = p.have(between(0, cost_j, _start), sign, p.at_most_sum(sign, j))
    sizes = p.have((k_c >= 1) & (n >= 1), share_bounds(p))
    radius = p.have((_radius > 0) & eq(3 * _radius * epsilon_j, epsilon), capped, s.EPSILON)

    moves = _start > 0
    each = p.have(moves.implies(_for_variance > 0), radius, sizes)
    positive = p.least_is_above(j, each), p.have(moves.implies(_for_bias > 0), sizes, s.EPSILON)
    amplifiable = p.have(_AMPLIFIABLE, _REPAIRED_DELTA, *positive)
    by_bias, by_variance = (
        p.have(
            moves.implies(infidelity <= limit), _REPAIRED_DELTA, p.least_is_below(j, _for_variance)
        )
        for limit in (_for_bias, _for_variance)
    )
    p.have(BIAS, by_bias, amplifiable, costs, sizes, s.EPSILON)
    extra = 8 * n * k_c * sqrt(infidelity) * cost_j <= 3 * _radius**2
    p.have(VARIANCE, p.have(extra, by_variance, amplifiable, costs, sizes), fine, radius)

    logs = p.exp_log(k * d / risk), p.exp_increases(ell, 1), p.exp_zero()
    e_below_3 = p.exp_taylor(term(-1)), p.exp_sum(term(1), term(-1))
    ratio = p.have(k * d / risk >= 3, _LOWER_RISK, s.DELTA, p.whole(k), p.whole(d))
    large = p.have(ell >= 1, *logs, *e_below_3, ratio)
    floor = p.have(_FLOOR, capped, s.EPSILON)
    return [*p.use(ACCURACY, {}), _LOWER_RISK, amplifiable, work, large, floor]


_FLOOR = _radius >= epsilon / (3 * ceiling)

EQ_3_23_CORRECTED = Lemma(
    name="eq-3.23-corrected",
    hypotheses=(*_SETTING, _LOWER_RISK, _REPAIRED, _REPAIRED_DELTA),
    conclusions=(ACCURATE, risk <= delta, _AMPLIFIABLE, _WORK, ell >= 1, _FLOOR),
    script=_repaired,
    variant=LESS_RISK,
    examples=repaired_examples,
)
