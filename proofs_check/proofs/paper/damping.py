"""Algorithm 8: Lemma C.2 and Corollary C.1, with L0 where the paper has φ."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

import reference
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import (
    axis,
    between,
    chance,
    eq,
    i,
    j,
    k,
    larger,
    least,
    log,
    n,
    omega,
    sqrt,
    total,
    when,
)
from proofs_check.proofs.engine.lemma import Example, FalseVariant, Lemma
from proofs_check.proofs.engine.terms import Term, symbol, term
from proofs_check.proofs.paper import cost
from proofs_check.proofs.paper import setting as s
from proofs_check.proofs.paper.examples import Values, batches, blobs, clustering, on_each_batch
from proofs_check.proofs.paper.minibatch import rarer, relative_error
from proofs_check.proofs.paper.setting import b, c, c0, c_hat, cost_0, epsilon, k_c, phi, size
from proofs_check.proofs.paper.tactics import (
    cauchy_schwarz,
    greatest,
    norm2_nonnegative,
    scale,
    times,
)
from proofs_check.proofs.paper.weighted_error import ALGORITHM_2, error, missed
from reference.data.arrays import Floats

alpha = symbol("alpha", j)
alpha_min, alpha_max = symbol("alpha_min"), symbol("alpha_max")
damped, cost_damped = symbol("damped", omega, j, axis), symbol("L_damped", omega)
_kept = 1 - alpha_min

RANGE = between(0, alpha, 1)
EXTREMES = eq(alpha_min, least(j, alpha)) & eq(alpha_max, greatest(j, alpha))
DAMPED = eq(damped, (1 - alpha) * c0 + alpha * c_hat)
COST = eq(cost_damped, s.cost(damped))
_DAMPING = (s.NEAREST, s.COST_0, RANGE, EXTREMES, DAMPED, COST)


def _every_batch(data: Floats, start: Floats, batch_size: int, damping: Floats) -> Values:
    values = clustering(data, start) | batches(len(data), batch_size)
    results = on_each_batch(values, reference.damped_step, damping)
    return values | {
        c_hat: on_each_batch(values, reference.minibatch_step),
        damped: results,
        cost_damped: [reference.cost(data, centers) for centers in results],
        alpha: damping,
        alpha_min: damping.min(),
        alpha_max: damping.max(),
    }


def _small_batches(rng: np.random.Generator) -> Iterator[Example]:
    yield _every_batch(*blobs(rng, 2, 2), 3, rng.random(2))
    yield _every_batch(*blobs(rng, 1), 1, np.array([0.5]))


def _at_library_size(rng: np.random.Generator) -> Iterator[Example]:
    for sizes, accuracy in (((2,), 1.0), ((1, 1), 2.0)):
        data, start = blobs(rng, *sizes)
        batch_size = reference.damped_batch_size(reference.parameters(data, start), accuracy)
        damping = rng.uniform(0.2, 0.8, len(sizes))
        yield _every_batch(data, start, batch_size, damping) | {epsilon: accuracy}


def _extremes(p: Proof) -> Term:
    low = p.least_is_above(j, p.have(alpha >= 0, RANGE)), p.least_is_below(j, alpha)
    high = p.least_is_above(j, p.have(-alpha >= -1, RANGE)), p.least_is_below(j, -alpha)
    goal = between(0, alpha_min, alpha) & between(alpha, alpha_max, 1)
    return p.have(goal, EXTREMES, *low, *high)


def _smoothness(p: Proof) -> list[Term]:
    """By Lemma B.2 it is enough to bound the shift, which mixes the old one with the error."""
    (smooth,) = p.use(cost.LEMMA_B_2, {cost.centers: damped, cost.new_cost: cost_damped})
    extremes, share = _extremes(p), p.have(size / n >= 0, s.NONEMPTY, p.whole(n))
    start = cost.initial_cost_splits(p)
    convex = _convex_form(p, extremes, share)
    expanded, schwarz, cross = _root_form(p, extremes, share)
    signs = cost.phi_nonnegative(p), cost.shift_nonnegative(p, c0), cost.shift_nonnegative(p, c_hat)
    roots = sqrt(cost_0) * sqrt(phi + error)
    product = p.have(phi + cross <= roots, schwarz, start, *signs)
    mixed = times(p, 2 * _kept * alpha_max, product, extremes)
    overlap = times(p, phi, p.have((_kept + alpha_max) ** 2 >= 1, extremes), signs[0])
    spread = _kept**2 * cost_0 + alpha_max**2 * (phi + error) + 2 * _kept * alpha_max * roots
    opened = p.have(eq(_root**2, spread), start, *signs, hiding=[_kept])
    # As an identity and then a linear step, this costs z3 far less than as one inequality.
    slack = (mixed.args[1] - mixed.args[0]) + (overlap.args[1] - overlap.args[0])
    split = p.have(eq(spread, phi + expanded.args[1] + slack), start, hiding=[roots])
    sides = spread, expanded.args[1], *mixed.args, *overlap.args
    below = p.have(cost_damped <= spread, smooth, expanded, mixed, overlap, split, hiding=sides)
    square = p.have(cost_damped <= _root**2, opened, below, hiding=[_root, spread])
    positive = p.have(_root >= 0, extremes, start, *signs)
    return [smooth, convex, start, _at_most_root(p, square, positive)]


_old, _new, _drift = c - c0, c - c_hat, s.shift(c0)
_mix = (1 - alpha) * _old + alpha * _new


def _shift_at_most(p: Proof, bound: Term, each: Term, share: Term) -> Term:
    """Bound each squared coordinate of the damped error, then weight the bounds and add them."""
    same = p.have(eq(c - damped, _mix), DAMPED)
    moved = p.have((c - damped) ** 2 <= each.args[1], each, same, hiding=[_mix, each.args[1]])
    added = p.add_up(times(p, size / n, moved, share), axis, j)
    return p.rearrange(s.shift(damped) <= bound, added)


def _convex_form(p: Proof, extremes: Term, share: Term) -> Term:
    chord = (1 - alpha) * _old**2 + alpha * _new**2
    convex = p.have(_mix**2 <= chord, RANGE, hiding=[_old, _new])
    wider = p.have(chord <= _kept * _old**2 + alpha_max * _new**2, extremes, hiding=[_old, _new])
    each = p.have(_mix**2 <= wider.args[1], convex, wider, hiding=[_mix, chord, wider.args[1]])
    return _shift_at_most(p, _kept * _drift + alpha_max * error, each, share)


def _root_form(p: Proof, extremes: Term, share: Term) -> tuple[Term, Term, Term]:
    """Expand the square of the damped error, and bound its cross term by Cauchy–Schwarz."""
    x, y = when(_old >= 0, _old, -_old), when(_new >= 0, _new, -_new)
    reach = _kept * x + alpha_max * y
    parts = [
        p.have(between(-top * absolute, weight * z, top * absolute), extremes, hiding=[z])
        for weight, top, z, absolute in ((1 - alpha, _kept, _old, x), (alpha, alpha_max, _new, y))
    ]
    within = p.have(between(-reach, _mix, reach), *parts, hiding=[_old, _new, x, y])
    each = p.have(_mix**2 <= reach**2, within, hiding=[_mix, reach])

    cross = total(j, total(axis, size / n * (x * y)))
    same = [
        scale(p, p.have(eq(absolute**2, z**2), hiding=[z]), size / n, axis, j)
        for absolute, z in ((x, _old), (y, _new))
    ]
    schwarz = cauchy_schwarz(p, (axis, j), x, y, share)
    xx, yy = schwarz.args[1].args
    equal = p.rearrange(eq(xx, _drift) & eq(yy, error), *same)
    mixed = 2 * _kept * alpha_max * cross
    summed = _shift_at_most(p, _kept**2 * xx + alpha_max**2 * yy + mixed, each, share)
    bound = _kept**2 * _drift + alpha_max**2 * error + mixed
    expanded = p.have(s.shift(damped) <= bound, summed, equal)
    return expanded, p.have(cross**2 <= _drift * error, schwarz, equal), cross


def _at_most_root(p: Proof, square: Term, positive: Term) -> Term:
    distances = p.least_is_above(j, norm2_nonnegative(p, s.v - damped))
    added = p.rearrange(total(i, distances.args[1]) >= 0, p.add_up(distances, i))
    sign = p.have(cost_damped >= 0, added, COST, p.whole(n))
    return p.have(sqrt(cost_damped) <= _root, square, positive, sign, hiding=[_root])


_root = _kept * sqrt(cost_0) + alpha_max * sqrt(phi + error)

LEMMA_C_2 = Lemma(
    name="lem-c.2-corrected",
    hypotheses=(*s.CLUSTERS, s.NONEMPTY, *_DAMPING),
    conclusions=(
        sqrt(cost_damped) <= _root,
        cost_damped <= phi + _kept * (cost_0 - phi) + alpha_max * error,
    ),
    script=_smoothness,
    variant=FalseVariant("as printed, with √φ for √L0", sqrt(cost_0), sqrt(phi)),
    examples=_small_batches,
)


def _nearly_monotone(p: Proof) -> list[Term]:
    risk = Fraction(1, 10)
    logs = (
        p.exp_log(20 * k),
        p.exp_log(k / term(risk)),
        p.exp_increases(log(20 * k), log(k / term(risk))),
    )
    bound = relative_error(
        p, risk, _SIZE, p.have(log(k / term(risk)) <= log(20 * k), *logs, p.whole(k))
    )
    root, convex = p.use(LEMMA_C_2, {})
    extremes, good = _extremes(p), error <= epsilon * phi
    start = p.have(
        between(0, phi, cost_0),
        cost.initial_cost_splits(p),
        cost.phi_nonnegative(p),
        cost.shift_nonnegative(p, c0),
    )
    signs = start, cost.shift_nonnegative(p, c_hat), s.EPSILON
    roots = p.have(good.implies(sqrt(phi + error) <= sqrt((1 + epsilon) * phi)), *signs)
    below = p.have(good.implies(sqrt(cost_damped) <= _root_bound), root, roots, extremes)
    by_root = p.have(good.implies(cost_damped <= _root_bound**2), below)
    by_convexity = p.have(good.implies(cost_damped <= _convex_bound), convex, extremes)
    return [
        rarer(p, _COSTLY, bound, by_root, by_convexity),
        p.have(_BELOW_START, extremes, start, s.EPSILON),
    ]


_SIZE = b >= k_c * larger(40 / epsilon, 8 * log(20 * k))
_root_bound = _kept * sqrt(cost_0) + alpha_max * sqrt((1 + epsilon) * phi)
_convex_bound = phi + _kept * (cost_0 - phi) + alpha_max * epsilon * phi
_COSTLY = missed | (cost_damped > _root_bound**2) | (cost_damped > _convex_bound)
_BELOW_START = _convex_bound <= (1 + epsilon) * cost_0

COROLLARY_C_1 = Lemma(
    name="cor-c.1-corrected",
    hypotheses=(*ALGORITHM_2, *_DAMPING, s.EPSILON, _SIZE),
    conclusions=(chance(_COSTLY) <= Fraction(1, 10), _BELOW_START),
    script=_nearly_monotone,
    variant=FalseVariant("as printed, with √φ for √L0", sqrt(cost_0), sqrt(phi)),
    examples=_at_library_size,
)
