"""One cluster in a batch: the chance of missing it, and the error of its sampled mean."""

from collections.abc import Iterator

import numpy as np

import reference
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import (
    chance,
    draw,
    eq,
    exp,
    expectation,
    i,
    indicator,
    law,
    omega,
    r,
    t,
    tally,
    total,
)
from proofs_check.proofs.engine.lemma import Example, FalseVariant, Lemma
from proofs_check.proofs.engine.terms import Term, symbol
from proofs_check.proofs.paper import setting as s
from proofs_check.proofs.paper.concentration import (
    HIT,
    coin_tosses,
    hit,
    hit_chance,
    hit_chance_bounds,
)
from proofs_check.proofs.paper.examples import Values, blobs, clustering, on_each_batch, sequences
from proofs_check.proofs.paper.setting import b
from proofs_check.proofs.paper.tactics import hit_or_miss, nonnegative, times

# One cluster, one coordinate: `hit` marks the cluster's points, and m counts those drawn.
m, q = tally(hit, t), 1 - hit_chance


def count_is_whole(p: Proof, marks: Term, bit: Term) -> Term:
    count = tally(marks, t)
    return p.induction(eq(count, 0) | (count >= 1), p.tally_step(marks), p.at(bit, {i: draw}))


def _missed(p: Proof) -> list[Term]:
    none = indicator(eq(m, 0))
    never = p.termwise([omega], eq(indicator(eq(m + 1, 0)), 0), count_is_whole(p, hit, HIT))
    now, later = expectation(none), expectation(none).at({t: t + 1})
    step = p.rearrange(eq(later, q * now), *hit_or_miss(p, none, hit, HIT), never)
    at_most_one = p.rearrange(
        (now >= 0) & (now <= 1), *(p.termwise([omega], f) for f in (none >= 0, none <= 1))
    )
    claim = (now <= exp(-hit_chance * t)) & (t >= 1).implies(now <= q)
    decay = (
        p.exp_sum(-hit_chance * t, -hit_chance),
        p.have(exp(-hit_chance) >= q, p.exp_taylor(-hit_chance)),
    )
    onward = p.have(
        claim.implies(claim.at({t: t + 1})), step, at_most_one, hit_chance_bounds(p), *decay
    )
    return [p.at(p.induction(claim, onward, p.exp_zero()), {t: b})]


_none = chance(eq(tally(hit, b), 0))

MISSED = Lemma(
    name="cluster-missed",
    hypotheses=(HIT,),
    conclusions=(_none <= exp(-hit_chance * b), (b >= 1).implies(_none <= q)),
    script=_missed,
    variant=FalseVariant(
        "one more draw in the exponent", exp(-hit_chance * b), exp(-hit_chance * (b + 1))
    ),
    examples=coin_tosses,
)


def _recurrence(p: Proof, x: Term, gain: Term, *premises: Term) -> Term:
    """After one more draw, E x is p times its value at r + 1, q times its own, and `gain`."""
    mean = expectation(x)
    goal = eq(mean.at({t: t + 1}), hit_chance * mean.at({r: r + 1}) + q * mean + gain)
    return p.rearrange(goal, *hit_or_miss(p, x, hit, HIT), *premises)


def _by_recurrence(p: Proof, claim: Term, *recurrences: Term) -> Term:
    """The claim after b draws, at r = 0. The shift r is there only to close the induction."""
    gap = claim.args[0] - claim.args[1]
    later, shifted = gap.at({t: t + 1}), gap.at({r: r + 1})
    follows = p.have(eq(later, hit_chance * shifted + q * gap), *recurrences)
    step = (eq(gap, 0) & eq(shifted, 0)).implies(eq(later, 0))
    closed = p.induction(eq(gap, 0), p.have(step, follows, hiding=[gap, later, shifted]))
    return p.at(p.have(claim, closed), {t: b, r: 0})


def _reciprocal(p: Proof) -> list[Term]:
    """q E[m h(m)] = p E[(t − m) h(m + 1)], with h(m) = 1/(m + r)."""
    left, right, gain = m / (m + r), (t - m) / (m + r + 1), expectation(1 / (m + r + 1))
    steps = _recurrence(p, left, hit_chance * gain), _recurrence(p, right, q * gain)
    identity = _by_recurrence(p, eq(q * expectation(left), hit_chance * expectation(right)), *steps)
    left, right = (x.at({t: b, r: 0}) for x in (left, right))
    whole = p.at(count_is_whole(p, hit, HIT), {t: b})
    below = p.rearrange(expectation(left) <= 1, p.termwise([omega], left <= 1, whole))
    rest = p.termwise([omega], eq(right, (b + 1) / (tally(hit, b) + 1) - 1), whole)
    linked = p.rearrange(eq(expectation(right), (b + 1) * _mean_reciprocal - 1), rest)
    return [identity, below, linked, hit_chance_bounds(p)]


_mean_reciprocal = expectation(1 / (tally(hit, b) + 1))

RECIPROCAL = Lemma(
    name="binomial-reciprocal",
    hypotheses=(HIT,),
    conclusions=((b + 1) * hit_chance * _mean_reciprocal <= 1,),
    script=_reciprocal,
    variant=FalseVariant("b + 2 for b + 1", b + 1, b + 2),
    examples=coin_tosses,
)

value, center, estimate = symbol("value", i), symbol("center"), symbol("estimate", omega)
_count = tally(hit, b)
_deviation = hit * (value - center)
_spread = total(i, law * hit * (value - center) ** 2)
_error = expectation(indicator(_count >= 1) * (center - estimate) ** 2)
_CENTRED = eq(hit_chance * center, total(i, law * hit * value))
_SAMPLE_MEAN = (_count >= 1).implies(eq(_count * estimate, tally(hit * value, b)))


def _one_cluster(rng: np.random.Generator) -> Iterator[Example]:
    data, start = blobs(rng, 2, 1, d=1)
    values: Values = {**clustering(data, start), **sequences(np.full(3, 1 / 3), 4), b: 4}
    yield values | {
        hit: values[s.member][:, 0],
        value: data[:, 0],
        center: values[s.c][0, 0],
        estimate: np.array(on_each_batch(values, reference.minibatch_step))[:, 0, 0],
    }


def _cluster_error(p: Proof) -> list[Term]:
    """Given m, the sum Z of deviations has variance m·s. As a mean: p E[g(m) Z²] = ps E[g(m) m]."""
    z, g = tally(_deviation, t), (1 / (m + r)) ** 2
    gain = expectation(g.at({r: r + 1}))
    drift = p.rearrange(eq(total(i, law * _deviation), 0), _CENTRED)
    no_cross_term = times(p, expectation(g.at({r: r + 1}) * z), drift)
    squares = _recurrence(p, g * z**2, _spread * gain, no_cross_term)
    claim = eq(hit_chance * expectation(g * z**2), _spread * expectation(g * m))
    identity = _by_recurrence(p, claim, squares, _recurrence(p, g * m, hit_chance * gain))

    z, g = z.at({t: b}), g.at({t: b, r: 0})
    whole = p.at(count_is_whole(p, hit, HIT), {t: b})
    linear = p.rearrange(eq(z, tally(hit * value, b) - center * _count))
    error = p.termwise([omega], _error.args[1] <= g * z**2, linear, _SAMPLE_MEAN)
    halves = p.termwise([omega], g * _count <= 2 * (1 / (_count + 1)), whole)
    weight = p.rearrange(expectation(g * _count) <= 2 * _mean_reciprocal, halves)
    signs = hit_chance_bounds(p), nonnegative(p, (i,), _spread.args[1], HIT, p.law())
    bound = p.have(
        hit_chance * _error <= 2 * _spread * _mean_reciprocal, identity, error, weight, *signs
    )
    return [bound, *p.use(RECIPROCAL, {}), *signs, p.whole(b)]


CLUSTER_ERROR = Lemma(
    name="cluster-error",
    hypotheses=(HIT, _CENTRED, _SAMPLE_MEAN),
    conclusions=((b + 1) * hit_chance**2 * _error <= 2 * _spread,),
    script=_cluster_error,
    variant=FalseVariant("without the factor 2", 2 * _spread, _spread),
    examples=_one_cluster,
)
