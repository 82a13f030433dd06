"""Markov's inequality (Theorem A.4) and the Chernoff bound (Theorem A.5)."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from proofs_check.proofs.engine.evaluation import probability
from proofs_check.proofs.engine.kernel import Proof, after_drawing
from proofs_check.proofs.engine.language import (
    chance,
    eq,
    exp,
    expectation,
    i,
    indicator,
    is_bit,
    law,
    omega,
    t,
    tally,
    total,
)
from proofs_check.proofs.engine.lemma import Example, FalseVariant, Lemma
from proofs_check.proofs.engine.terms import Term, symbol
from proofs_check.proofs.paper.examples import sequences
from proofs_check.proofs.paper.setting import DELTA, b, delta
from proofs_check.proofs.paper.tactics import nonnegative, scale

variable, level = symbol("X", omega), symbol("level")


def _variables(rng: np.random.Generator) -> Iterator[Example]:
    yield {variable: [0, 1], probability: [0.75, 0.25], level: 0.999}
    yield {variable: rng.exponential(size=6), probability: rng.dirichlet(np.ones(6)), level: 1.5}


def _markov(p: Proof) -> list[Term]:
    added = p.termwise([omega], level * indicator(variable > level) <= variable, variable >= 0)
    return [
        p.rearrange(level * chance(variable > level) <= expectation(variable), added),
        level > 0,
    ]


MARKOV = Lemma(
    name="thm-a.4",
    hypotheses=(variable >= 0, level > 0),
    conclusions=(chance(variable > level) <= expectation(variable) / level,),
    script=_markov,
    variant=FalseVariant(
        "99% of the bound", expectation(variable), Fraction(99, 100) * expectation(variable)
    ),
    examples=_variables,
)

# Independent Bernoulli variables are a bit of each draw. Two points give any success probability.
hit = symbol("hit", i)
HIT = is_bit(hit)
hit_chance = total(i, law * hit)
tilt, rate = symbol("tilt"), symbol("rate")


def coin_tosses(rng: np.random.Generator) -> Iterator[Example]:
    for success, tosses in ((0.1, 1), (0.9, 3), (rng.random(), 6)):
        yield sequences(np.array([1 - success, success]), tosses) | {
            hit: [0, 1],
            b: tosses,
            delta: 0.1,
            tilt: 1,
            rate: -np.log(1 - success + success / np.e),
            level: 0,
        }


def hit_chance_bounds(p: Proof) -> Term:
    low = nonnegative(p, (i,), law * hit, HIT, p.law())
    high = p.termwise([i], law * hit <= law, HIT, p.law())
    return p.have((hit_chance >= 0) & (hit_chance <= 1), low, high, p.law())


_factor = 1 - hit_chance + hit_chance * exp(-tilt)
_RATE = _factor <= exp(-rate)
_tail_bound = exp(tilt * level - rate * b)


def _moment_bound(p: Proof) -> Term:
    """E exp(−λX) ≤ exp(−ρt): each draw multiplies it by one factor."""
    count = tally(hit, t)
    x = exp(-tilt * count)
    each = eq(after_drawing(x, lambda added: added), x * (1 - hit + hit * exp(-tilt)))
    split = p.have(each, HIT, p.exp_sum(-tilt * count, -tilt))
    step = eq(expectation(x.at({t: t + 1})), expectation(x) * _factor)
    p.rearrange(step, p.next_draw(x), scale(p, split, law, i, omega), p.law())
    claim = expectation(x) <= exp(-rate * t)
    signs = nonnegative(p, (omega,), x, p.exp_positive(-tilt * count)), p.exp_positive(-rate)
    growth = p.exp_sum(-rate * t, -rate)
    hidden = _factor, exp(-rate), exp(-rate * t), exp(-rate * t + -rate)
    onward = claim.implies(step.args[0] <= hidden[-1])
    return p.induction(claim, p.have(onward, step, _RATE, *signs, growth, hiding=hidden))


def _lower_tail(p: Proof) -> list[Term]:
    count = tally(hit, b)
    tilted = exp(tilt * level) * exp(-tilt * count)
    gap = tilt * level + -tilt * count
    facts = p.exp_sum(tilt * level, -tilt * count), p.exp_positive(gap)
    above = p.have(indicator(count <= level) <= tilted, tilt >= 0, *facts, _above_tangent(p, gap))
    moment = expectation(exp(-tilt * count))
    return [
        p.rearrange(chance(count <= level) <= exp(tilt * level) * moment, p.add_up(above, omega)),
        p.at(_moment_bound(p), {t: b}),
        p.exp_positive(tilt * level),
        p.exp_sum(tilt * level, -rate * b),
    ]


def _above_tangent(p: Proof, x: Term) -> Term:
    return p.have(exp(x) >= 1 + x, p.exp_taylor(x))


LOWER_TAIL = Lemma(
    name="binomial-lower-tail",
    hypotheses=(HIT, tilt >= 0, _RATE),
    conclusions=(chance(tally(hit, b) <= level) <= _tail_bound,),
    script=_lower_tail,
    variant=FalseVariant("90% of the bound", _tail_bound, Fraction(9, 10) * _tail_bound),
    examples=coin_tosses,
)

_exponent = delta**2 * b * hit_chance / 2


def _chernoff(p: Proof) -> list[Term]:
    """Take λ = δ in the moment bound, and use exp(−δ) ≤ 1 − δ + δ²/2."""
    loss = delta - delta**2 / 2
    inverse = p.exp_sum(delta, -delta), p.exp_zero()
    quadratic = p.have(exp(-delta) <= 1 - loss, *inverse, p.exp_taylor(delta), DELTA)
    values = {tilt: delta, rate: hit_chance * loss, level: (1 - delta) * b * hit_chance}
    facts = quadratic, _above_tangent(p, -values[rate]), hit_chance_bounds(p), DELTA
    (tail,) = p.use(LOWER_TAIL, values, *facts)
    return [p.rearrange(tail.args[0] <= exp(-_exponent), tail)]


def _large_deviation(_: np.random.Generator) -> Iterator[Example]:
    yield sequences(np.array([0.9, 0.1]), 5) | {hit: [0, 1], b: 5, delta: 0.99}


CHERNOFF = Lemma(
    name="thm-a.5",
    hypotheses=(HIT, DELTA),
    conclusions=(chance(tally(hit, b) <= (1 - delta) * b * hit_chance) <= exp(-_exponent),),
    script=_chernoff,
    variant=FalseVariant(
        "4/3 for 1/2 in the exponent", _exponent, Fraction(8, 3) * _exponent, _large_deviation
    ),
    examples=coin_tosses,
)
