"""Each rule refuses the misuse that would make it unsound, and linearity keeps values."""

import numpy as np
import pytest

from proofs_check.proofs.engine import smt
from proofs_check.proofs.engine.evaluation import Evaluator
from proofs_check.proofs.engine.implication import Implication
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import (
    axis,
    draw,
    eq,
    exp,
    expectation,
    i,
    j,
    law,
    least,
    n,
    omega,
    r,
    sqrt,
    t,
    tally,
    total,
    u,
    u2,
)
from proofs_check.proofs.engine.linearity import normal_form
from proofs_check.proofs.engine.solvers import Answer, ask_z3
from proofs_check.proofs.engine.sorts import NATURAL, ProofError
from proofs_check.proofs.engine.terms import Term, symbol, term
from proofs_check.proofs.paper.concentration import CHERNOFF, MARKOV, hit, level, variable
from proofs_check.proofs.paper.examples import sequences
from proofs_check.proofs.paper.setting import b

x, f, g, h = symbol("x"), symbol("f", i), symbol("g", i, j), symbol("h", j, axis)
GIVEN = (f >= 0, f < 1, (f > 0).implies(f <= x), f <= g, total(i, g) >= 0, t >= 0)
pair = symbol("D", u, u2)
PAIRS = Implication(name="pairs", hypotheses=(), conclusions=(pair**2 >= 0,))


def start():
    return Proof({fact: fact for fact in GIVEN})


def valid(proof):
    scripts = [smt.script([*step.premises, ~step.goal]) for step in proof.obligations]
    return all(ask_z3(script) is Answer.UNSAT for script in scripts)


MISUSES = {
    "a strict inequality is not summed": lambda p: p.add_up(f < 1, i),
    "a condition that varies over the sum": lambda p: p.add_up((f > 0).implies(f <= x), i),
    "an endless sum": lambda p: p.add_up(t >= 0, t),
    "an outcome below its expectation": lambda p: p.at_most_sum(f >= 0, omega),
    "a term of unknown sign below its sum": lambda p: p.at_most_sum(f <= g, i),
    "a variable of unknown sign vanishing": lambda p: p.vanishes(f < 1),
    "a lower bound that varies": lambda p: p.least_is_above(i, f <= g),
    "a minimum over outcomes": lambda p: p.least_is_below(omega, variable),
    "a cluster for a point": lambda p: p.at(f >= 0, {i: j}),
    "a real number of draws": lambda p: p.at(t >= 0, {t: x}),
    "a negative number of draws": lambda p: p.at(t >= 0, {t: t - 1}),
    "a symbol treated as an index": lambda p: p.at(f >= 0, {f: x}),
    "a captured index": lambda p: p.at(total(i, g) >= 0, {j: symbol("label", i, sort=j.sort)}),
    "a sum renamed to another range": lambda p: p.rename(total(i, f), j),
    "a sum renamed to a free index": lambda p: p.rename(total(u, symbol("D", u, u2)), u2),
    "a real number as whole": lambda p: p.whole(x),
    "a tally of something random": lambda p: p.tally_step(f * variable),
    "a tally over a random time": lambda p: tally(f, symbol("stop", omega, sort=t.sort)),
    "a tally that varies with the copy": lambda p: p.tally_as_sum(symbol("D", i, u)),
    "independence of an arbitrary variable": lambda p: p.next_draw(tally(f, t) * variable),
    "independence of the draw itself": lambda p: p.next_draw(tally(f, t) * f.at({i: draw})),
    "independence of the future": lambda p: p.next_draw(tally(f, t) * tally(f, b)),
    "a tally whose terms change in time": lambda p: p.next_draw(tally(f * r, t).at({r: t})),
    "independence with i free": lambda p: p.next_draw(tally(f, t) * f),
    "a lemma at a symbol it lacks": lambda p: p.use(MARKOV, {x: 1}),
    "a lemma under another law": lambda p: p.use(CHERNOFF, {law: f}),
    "a lemma at a random level": lambda p: p.use(MARKOV, {level: variable}),
    "a lemma at a random function": lambda p: p.use(CHERNOFF, {hit: f * variable}),
    "a lemma at a real batch size": lambda p: p.use(CHERNOFF, {b: x}),
    "a lemma at a formula": lambda p: p.use(MARKOV, {level: x > 0}),
    "a lemma at a point for a number": lambda p: p.use(CHERNOFF, {hit: i}),
    "a lemma at a namesake over clusters": lambda p: p.use(CHERNOFF, {symbol("hit", j): 1}),
    "a lemma at a diagonal": lambda p: p.use(PAIRS, {symbol("D", u, u): 1}),
    "a lemma at two values": lambda p: p.use(PAIRS, {pair: 1, symbol("D", u2, u): 2}),
    "a number as a goal": lambda p: p.have(x),
    "a hidden formula": lambda p: p.have(f >= 0, hiding=[f >= 0]),
    "a hidden bound index": lambda p: p.have(total(i, f) >= 0, hiding=[i]),
    "a rewrite out of range": lambda p: f.replace(i, j),
    "a substitution out of range": lambda p: f.at({i: t}),
    "a copy as a time": lambda p: draw.at({t: u}),
    "arithmetic on points": lambda p: i + 1,
    "arithmetic on formulas": lambda p: (x > 0) + 1,
    "a sum over a symbol": lambda p: Term("sum", symbol("first", sort=i.sort), f),
    "a name that spells a sort": lambda p: symbol("b:natural"),
    "a name that spells an assertion": lambda p: symbol("x\n(assert false) ;"),
    "a named operation": lambda p: Term("exp", x, name="1"),
    "a number spelt as an index": lambda p: Term("number", name="t"),
    "an index of no range": lambda p: Term("index", name="1"),
    "Python's equality": lambda p: eq(x == x, 1),
}


@pytest.mark.parametrize("misuse", MISUSES.values(), ids=MISUSES)
def test_misuse_is_refused(misuse):
    with pytest.raises(ProofError):
        misuse(start())


FALLACIES = {
    "no base case": lambda p: p.induction(t >= 1),
    "no step": lambda p: p.induction(t <= 5),
    "a sum of products": lambda p: p.rearrange(eq(total(i, f * g), total(i, f) * total(i, g))),
    "a sum of ones": lambda p: p.rearrange(eq(total(i, 1), 1)),
    "a sum of one term": lambda p: p.rearrange(eq(total(i, f), n * f)),
    "a mean of squares": lambda p: p.rearrange(
        eq(expectation(variable**2), expectation(variable) ** 2)
    ),
    "a sum through a minimum": lambda p: p.rearrange(
        eq(total(i, least(j, g)), least(j, total(i, g)))
    ),
    "dividing by zero": lambda p: p.have(eq(x / x, 1)),
    "the root of a negative": lambda p: p.have(eq(sqrt(x) ** 2, x)),
    "a namesake as whole": lambda p: p.have(x >= 0, p.whole(symbol("x", sort=NATURAL))),
    "exp without its rule": lambda p: p.have(exp(x) > 0),
    "two hidden terms as one": lambda p: p.have(eq(x + 1, x + 2), hiding=[x + 1, x + 2]),
}


@pytest.mark.parametrize("fallacy", FALLACIES.values(), ids=FALLACIES)
def test_a_fallacy_leaves_an_invalid_obligation(fallacy):
    proof = start()
    fallacy(proof)
    assert not valid(proof)


def test_induction_and_exchange_of_sums_are_accepted():
    proof = start()
    proof.induction(t**2 >= t, t >= 0)
    proof.rearrange(eq(total(i, f * total(j, g + 1)), total(j, total(i, g * f) + total(i, f))))
    assert valid(proof)


def test_a_chained_comparison_is_an_error():
    with pytest.raises(TypeError, match="no truth value"):
        _ = 0 <= x <= 1


def random_term(rng, depth):
    if depth == 0:
        leaves = [x, f, g, h, variable, term(-2), tally(f * g + x, b), tally(f, 0)]
        return leaves[rng.integers(len(leaves))]
    left, right = (random_term(rng, rng.integers(depth // 2, depth)) for _ in range(2))
    index = (i, j, axis, omega)[rng.integers(4)]
    forms = [left + right, total(index, left * right), total(index, left), least(j, left) * right]
    return forms[rng.choice(4, p=[0.25, 0.45, 0.2, 0.1])]


def test_the_normal_form_has_the_same_value():
    rng = np.random.default_rng(0)
    shapes = {x: (), f: 3, g: (3, 2), h: (2, 4), variable: 9}
    numbers = {key: rng.normal(size=shape) for key, shape in shapes.items()}
    example = Evaluator(sequences(np.array([0.2, 0.3, 0.5]), 2) | numbers | {b: 2})
    for _ in range(1000):
        original = random_term(rng, 4)
        values = np.broadcast_arrays(example.value(original), example.value(normal_form(original)))
        np.testing.assert_allclose(*values, rtol=1e-8, atol=1e-8, err_msg=str(original))
