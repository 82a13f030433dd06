"""Algorithm 7 and Theorem A.6, for any law of the copies and any convention for the median."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

import reference
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import (
    axis,
    chance,
    copies,
    draw,
    eq,
    exp,
    how_many,
    i,
    indicator,
    log,
    norm,
    norm2,
    omega,
    position,
    t,
    tally,
    total,
    u,
    u2,
)
from proofs_check.proofs.engine.lemma import Example, FalseVariant, Lemma
from proofs_check.proofs.engine.terms import Term, symbol, term
from proofs_check.proofs.paper.concentration import (
    HIT,
    LOWER_TAIL,
    hit,
    hit_chance,
    level,
    rate,
    tilt,
)
from proofs_check.proofs.paper.examples import Values, batches, sequences
from proofs_check.proofs.paper.setting import DELTA, b, delta, epsilon
from proofs_check.proofs.paper.tactics import cauchy_schwarz, norm2_nonnegative
from reference.data.arrays import Floats

x, y = symbol("x", axis), symbol("y", axis)


def _triangle(p: Proof) -> list[Term]:
    inner = total(axis, x * y)
    signs = [norm2_nonnegative(p, z) for z in (x, y, x + y)]
    schwarz = p.rearrange(inner**2 <= norm2(x) * norm2(y), cauchy_schwarz(p, (axis,), x, y))
    expanded = p.rearrange(eq(norm2(x + y), norm2(x) + 2 * inner + norm2(y)))
    return [p.have(inner <= norm(x) * norm(y), schwarz, *signs[:2]), expanded, *signs]


TRIANGLE = Lemma(
    name="triangle-inequality",
    hypotheses=(),
    conclusions=(norm(x + y) <= norm(x) + norm(y),),
    script=_triangle,
    variant=FalseVariant("99% of one side", norm(y), Fraction(99, 100) * norm(y)),
    examples=lambda rng: [{x: (side := rng.normal(size=3)), y: ratio * side} for ratio in (2, -1)],
)


def triangle(p: Proof, start: Term, via: Term, end: Term) -> Term:
    (sides,) = p.use(TRIANGLE, {x: start - via, y: via - end})
    return p.rearrange(norm(start - end) <= norm(start - via) + norm(end - via), sides)


copy, mu = symbol("X", omega, u, axis), symbol("mu", axis)
median, winner = symbol("median", omega, u), symbol("winner", omega, sort=u.sort)
_other = copy.at({u: u2})
_distance = norm(copy - _other)
_good, _other_good = norm(mu - copy) <= epsilon, norm(mu - _other) <= epsilon
_error = norm(mu - copy.at({u: winner}))

# Half the distances lie on each side: true of the lower, the upper and the averaged median.
_HALF_BELOW = how_many(u2, _distance <= median) >= copies / 2
_HALF_ABOVE = how_many(u2, _distance >= median) >= copies / 2
_WINNER = median.at({u: winner}) <= median
ALGORITHM_7 = (_HALF_BELOW, _HALF_ABOVE, _WINNER)
_majority = how_many(u, _good) > copies / 2


def _algorithm_7(outcomes: Floats) -> Values:
    """`outcomes` holds the copies of each outcome. The target is the origin, and ε is 1."""
    distances = np.sqrt(((outcomes[:, :, None] - outcomes[:, None]) ** 2).sum(axis=-1))
    chosen = np.array([reference.median_trick(rows) for rows in outcomes])
    return {
        copy: outcomes,
        median: np.median(distances, axis=-1),
        winner: (outcomes == chosen[:, None]).all(axis=-1).argmax(axis=-1),
        mu: np.zeros(outcomes.shape[-1]),
        epsilon: 1,
    }


def _fixed_copies(rng: np.random.Generator) -> Iterator[Example]:
    yield _algorithm_7(np.array([[[3.0], [1.0], [-1.0]]]))
    for count in (4, 7):
        yield _algorithm_7(rng.normal(scale=0.6, size=(1, count, 2)))


def _disjoint_from_good(p: Proof, case: Term, others: Term, *premises: Term) -> Term:
    """In this case no good copy is among the others, so the two counts fit within t."""
    added = p.termwise(
        [u2], case.implies(indicator(_other_good) + indicator(others) <= 1), *premises
    )
    return p.rearrange(
        case.implies(how_many(u2, _other_good) + how_many(u2, others) <= copies), added
    )


def _geometry(p: Proof) -> list[Term]:
    same = p.rename(how_many(u, _good), u2)
    via_mu = triangle(p, copy, mu, _other)
    via_mu = p.rearrange(_distance <= norm(mu - copy) + norm(mu - _other), via_mu)
    wide = _disjoint_from_good(p, _good & (median > 2 * epsilon), _distance >= median, via_mu)
    narrow = p.have((_majority & _good).implies(median <= 2 * epsilon), wide, same, _HALF_ABOVE)

    case = _majority & (median.at({u: winner}) > 2 * epsilon)
    none_good = p.termwise([u], case.implies(indicator(_good) <= 0), narrow, _WINNER)
    best = p.rearrange(~case, none_good, p.whole(copies))

    case = (median <= 2 * epsilon) & (norm(mu - copy) > 3 * epsilon)
    stray = _disjoint_from_good(p, case, _distance <= median, triangle(p, mu, _other, copy))
    close = p.have(~(_majority & case), stray, same, _HALF_BELOW)
    return [best, p.at(close, {u: winner})]


GEOMETRY = Lemma(
    name="median-of-a-good-majority",
    hypotheses=ALGORITHM_7,
    conclusions=(_majority.implies(_error <= 3 * epsilon),),
    script=_geometry,
    variant=FalseVariant(
        "< 3ε, as the printed proof has it", _error <= 3 * epsilon, _error < 3 * epsilon
    ),
    examples=_fixed_copies,
)

# Independent copies are good or bad independently. Nothing else is assumed of their law.
_INDEPENDENT = eq(indicator(_good), hit.at({i: draw.at({t: position(u)})}))
_LIKELY = hit_chance > Fraction(2, 3)
_ENOUGH = copies >= 17 * log(1 / delta)


def _random_copies(rng: np.random.Generator) -> Iterator[Example]:
    points = np.array([rng.uniform(-0.7, 0.7, 2), rng.uniform(3, 4, 2)])
    for risk in (0.8, 0.76):
        values = sequences(np.array([0.67, 0.33]), reference.median_trick_repeats(risk))
        yield values | _algorithm_7(points[values[draw]]) | {hit: [1, 0], delta: risk}


def _fair_coin(_: np.random.Generator) -> Iterator[Example]:
    values = batches(2, 21)
    outcomes = np.array([[0.0], [4.0]])[np.array(values[draw])]
    yield values | _algorithm_7(outcomes) | {hit: [1, 0], delta: 0.3}


def _boosted(p: Proof) -> list[Term]:
    """At λ = log 2, half the copies are bad with chance at most (8/9)^(t/2); log(9/8) > 2/17."""
    two, three_halves, ell = log(2), log(Fraction(3, 2)), log(1 / delta)
    logs = p.exp_log(term(2)), p.exp_log(term(Fraction(3, 2))), p.exp_log(1 / delta)
    inverses = [
        p.have(eq(exp(-z) * z.args[0], 1), p.exp_sum(z, -z), p.exp_zero(), known, DELTA)
        for z, known in zip((two, three_halves, ell), logs, strict=True)
    ]
    positive = p.have(two >= 0, logs[0], p.exp_increases(two, 0), p.exp_zero())
    values = {tilt: two, rate: three_halves, level: copies / 2, b: copies}
    (tail,) = p.use(LOWER_TAIL, values, positive, *inverses[:2], _LIKELY)

    gap, limit = two + (-three_halves + -three_halves), term(Fraction(-2, 17))
    sums = p.exp_sum(two, gap.args[1]), p.exp_sum(-three_halves, -three_halves)
    eight_ninths = p.have(eq(exp(gap), Fraction(8, 9)), *sums, logs[0], inverses[1])
    steep = p.have(gap < limit, eight_ninths, p.exp_taylor(limit), p.exp_increases(gap, limit))
    exponent = tail.args[1].args[0]
    below = p.have(exponent < -ell, steep, _ENOUGH, p.whole(copies))
    small = p.have(
        exp(exponent) < delta, below, p.exp_increases(exponent, -ell), inverses[2], DELTA
    )

    counted = p.add_up(_INDEPENDENT, u), p.tally_as_sum(hit)
    each = indicator(_error > 3 * epsilon) <= indicator(tally(hit, copies) <= copies / 2)
    return [p.termwise([omega], each, *p.use(GEOMETRY, {}), *counted), tail, small]


THEOREM_A_6 = Lemma(
    name="thm-a.6",
    hypotheses=(*ALGORITHM_7, HIT, _INDEPENDENT, _LIKELY, DELTA, _ENOUGH),
    conclusions=(chance(_error > 3 * epsilon) < delta,),
    script=_boosted,
    variant=FalseVariant("good with chance 1/2", _LIKELY, hit_chance >= Fraction(1, 2), _fair_coin),
    examples=_random_copies,
)
