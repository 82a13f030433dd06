"""No script proves a falsehood: two that once did, and a random search that finds their like."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from proofs_check.model import Verdict
from proofs_check.proofs.engine import kernel, linearity, sorts, terms
from proofs_check.proofs.engine.checking import check
from proofs_check.proofs.engine.language import draw, eq, i, law, omega, t, tally, total
from proofs_check.proofs.engine.lemma import FalseVariant, Lemma
from proofs_check.proofs.engine.sorts import NATURAL, OUTCOME, ProofError
from proofs_check.proofs.engine.terms import Term, symbol, term
from tests.proofs_check.proofs.random_proofs import RULES, findings

SEEDS = range(800)


@pytest.fixture
def unsorted_arguments(monkeypatch):
    """A symbol takes any argument, and only `Proof.at` looks at what is put for an index."""
    in_range, at = terms.in_range, kernel.Proof.at

    def sort_of(op, name, declared, args):
        return sorts.sort_of(op, name, declared, () if op == "symbol" else args)

    def checked_at(proof, fact, values):
        return at(proof, fact, {index: in_range(index, new) for index, new in values.items()})

    monkeypatch.setattr(terms, "_sort_of", sort_of)
    monkeypatch.setattr(terms, "in_range", lambda index, value: term(value))
    monkeypatch.setattr(Term, "head", property(lambda x: (x.op, x.name, x.sort, len(x.args))))
    monkeypatch.setattr(kernel.Proof, "at", checked_at)
    yield
    linearity.normal_form.cache_clear()
    linearity._expand.cache_clear()


@pytest.fixture
def any_outcome(monkeypatch):
    """Independence does not ask whose draws a tally counts."""
    is_running = kernel._is_running_tally

    def whatever_the_outcome(x):
        return x.op == "tally" and is_running(x.with_args(*x.args[:3], omega))

    monkeypatch.setattr(kernel, "_is_running_tally", whatever_the_outcome)


def every_real_is_zero():
    """m(1/2) is whole for any m into the whole numbers; the identity then makes 1/2 whole."""
    at_half, at_t = (symbol("m", x, sort=NATURAL) for x in (term(Fraction(1, 2)), t))
    not_between = eq(at_half, 0) | (at_half >= 1)
    whole = Lemma(
        name="whole",
        hypotheses=(),
        conclusions=(not_between,),
        script=lambda p: [p.whole(at_half)],
        variant=FalseVariant("never 0", not_between, at_half >= 1),
        examples=lambda _: [{at_t: [0]}],
    )
    y = symbol("y")
    return Lemma(
        name="zero",
        hypotheses=(),
        conclusions=(eq(y, 0),),
        script=lambda p: [p.have(eq(y, 0), *p.use(whole, {at_t: t}))],
        variant=FalseVariant("one", eq(y, 0), eq(y, 1)),
        examples=lambda _: [{y: 0}],
    )


def no_law_has_variance():
    """If one fixed outcome's next draw were random, its value would be the mean of any function."""
    f, fixed = symbol("f", i), {omega: symbol("w", sort=OUTCOME)}

    def is_the_mean(p, g):
        grows, averages = p.at(p.tally_step(g), fixed), p.next_draw(tally(g, t).at(fixed))
        return p.rearrange(
            eq(g.at({i: draw.at(fixed)}), total(i, law * g)), grows, averages, p.law()
        )

    second_moment = total(i, law * f**2)
    return Lemma(
        name="constant",
        hypotheses=(),
        conclusions=(eq(second_moment, total(i, law * f) ** 2),),
        script=lambda p: [is_the_mean(p, f), is_the_mean(p, f**2)],
        variant=FalseVariant("one more", second_moment, second_moment + 1),
        examples=lambda _: [{law: [0.5, 0.5], f: [1, 1]}],
    )


def outcome_of(lemma):
    return check(lemma(), np.random.default_rng(0))


def test_not_every_real_is_zero():
    with pytest.raises(ProofError, match=r"symbol 'm' of \(real\) is not a well-sorted term"):
        every_real_is_zero()


def test_some_law_has_variance():
    outcome = outcome_of(no_law_has_variance)
    assert outcome.verdict is Verdict.INCONCLUSIVE
    assert "not a plain function of tallies" in outcome.note


def test_random_scripts_prove_only_truths():
    confirmed = Counter()
    assert list(findings(SEEDS, confirmed)) == []
    assert [rule for rule in RULES if confirmed[rule] < 10] == []


@pytest.mark.parametrize(
    ("hole", "lemma", "rule"),
    [
        ("unsorted_arguments", every_real_is_zero, "use"),
        ("any_outcome", no_law_has_variance, "next_draw"),
    ],
)
def test_the_search_finds_a_hole_that_is_reopened(request, hole, lemma, rule):
    request.getfixturevalue(hole)
    assert outcome_of(lemma).verdict is Verdict.HOLDS
    culprits = (found for kind, found, *_ in findings(SEEDS, Counter()) if kind == "false")
    assert next(culprits, None) == rule
