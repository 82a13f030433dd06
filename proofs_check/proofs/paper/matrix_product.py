"""Lemma A.3, with the term that the printed second moment lacks."""

from collections.abc import Iterator

import numpy as np

import reference
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import (
    axis,
    draw,
    eq,
    expectation,
    i,
    law,
    norm2,
    omega,
    t,
    tally,
    total,
)
from proofs_check.proofs.engine.lemma import Example, FalseVariant, Lemma
from proofs_check.proofs.engine.terms import Term, symbol
from proofs_check.proofs.paper.examples import Values, blobs, clustering, on_each_batch, sequences
from proofs_check.proofs.paper.setting import b

column, entry = symbol("A", i, axis), symbol("x", i)
y_hat = symbol("y_hat", omega, axis)
_sampled = column * entry / law
_product = total(i, column * entry)
_second = total(i, norm2(column) * entry**2 / law)
_cross_terms = (1 - 1 / b) * norm2(_product)
_ESTIMATOR = eq(y_hat, tally(_sampled, b) / b)


def _products(rng: np.random.Generator) -> Iterator[Example]:
    """Examples of the lemma's estimator: Algorithm 2 on one cluster, and row-norm sampling."""
    data, start = blobs(rng, 3)
    mean: Values = {column: data, entry: np.full(3, 1 / 3), b: 3}
    uniform = clustering(data, start) | sequences(np.full(3, 1 / 3), 3) | mean
    yield uniform | {y_hat: np.array(on_each_batch(uniform, reference.minibatch_step))[:, 0]}
    for power in (1, 2):
        by_norm = sequences(reference.row_norm_probabilities(data, power), 3)
        terms = data / (3 * by_norm[law][:, None])
        yield by_norm | mean | {y_hat: terms[by_norm[draw]].mean(axis=1)}


def _matrix_product(p: Proof) -> list[Term]:
    z, positive = tally(_sampled, t), law > 0
    one, two = total(i, law * _sampled), total(i, law * _sampled**2)
    first = p.induction(eq(expectation(z), t * one), p.next_draw(z), p.law())
    claim = eq(expectation(z**2), t * two + t * (t - 1) * one**2)
    second = p.induction(claim, p.next_draw(z**2), first, p.law())
    unbiased = p.termwise([i], eq(law * _sampled, column * entry), positive)
    squares = p.termwise([i], eq(law * _sampled**2, column**2 * entry**2 / law), positive)

    z = z.at({t: b})
    moments = [
        p.rearrange(
            eq(expectation(y), expectation(x) * f), p.termwise([omega], eq(y, x * f), _ESTIMATOR)
        )
        for y, x, f in ((y_hat, z, 1 / b), (y_hat**2, z**2, (1 / b) ** 2))
    ]
    mean = p.have(
        eq(expectation(y_hat), _product), moments[0], p.at(first, {t: b}), unbiased, b >= 1
    )
    each = eq(expectation(y_hat**2), squares.args[1] / b + (1 - 1 / b) * _product**2)
    added = p.termwise([axis], each, moments[1], p.at(second, {t: b}), unbiased, squares, b >= 1)
    return [mean, p.rearrange(_SECOND_MOMENT, added)]


_SECOND_MOMENT = eq(expectation(norm2(y_hat)), _second / b + _cross_terms)

LEMMA_A_3 = Lemma(
    name="lem-a.3-corrected",
    hypotheses=(law > 0, b >= 1, _ESTIMATOR),
    conclusions=(eq(expectation(y_hat), _product), _SECOND_MOMENT),
    script=_matrix_product,
    variant=FalseVariant("as printed, without the cross terms", _cross_terms, 0),
    examples=_products,
)
