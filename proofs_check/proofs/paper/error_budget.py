"""From bounds on bias and variance to the accuracy of Algorithm 3, for any tolerances.

What Theorem 3.4 promises of the mean estimator is a hypothesis here.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from proofs_check.proofs.engine.evaluation import probability
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import (
    chance,
    d,
    how_many,
    indicator,
    j,
    k,
    log,
    norm,
    norm2,
    omega,
    some,
    sqrt,
)
from proofs_check.proofs.engine.lemma import Example, FalseVariant, Lemma
from proofs_check.proofs.engine.terms import Term, symbol
from proofs_check.proofs.paper import setting as s
from proofs_check.proofs.paper.examples import blobs, clustering
from proofs_check.proofs.paper.median import triangle
from proofs_check.proofs.paper.perturbation import (
    AMPLIFIED,
    PERTURBATION,
    amplified,
    bias_bound,
    mu_tilde,
    trace,
    variance_bound,
)
from proofs_check.proofs.paper.setting import c, c0, c_hat, cost_j, delta, epsilon, k_c, phi_j
from proofs_check.proofs.paper.tactics import (
    log_positive,
    nonnegative,
    norm2_nonnegative,
)
from quantum import tolerances
from reference.data.arrays import Floats

epsilon_j = symbol("epsilon_j", j)
risk = symbol("risk")  # the δ that the estimator is given
ell = log(k * d / risk)
ceiling = ell / sqrt(2 * d)
_off = norm2(mu_tilde - (c_hat - c0)) > epsilon_j**2 * trace
_far = norm(c - c_hat) > epsilon

# Theorem 3.4 at δ/k, with its precondition, which the proof must therefore meet.
_IN_RANGE = (epsilon_j > 0) & (epsilon_j < ell / sqrt(d))
ESTIMATOR = _IN_RANGE.implies(chance(_off) <= risk / k)
RISK = (risk > 0) & (risk < 1)


def _worst_estimator(
    problem: tuple[Floats, Floats],
    choose: Callable[..., tolerances.Tolerances],
    accuracy: float,
    allowed: float,
    rng: np.random.Generator,
) -> Example:
    """Each estimate errs and fails as much as it may, and no two fail together."""
    values, (points, dimension), clusters = clustering(*problem), problem[0].shape, len(problem[1])
    chosen = choose(
        n=points,
        d=dimension,
        k_c=values[k_c],
        phi=values[phi_j],
        costs=values[cost_j],
        epsilon=accuracy,
        delta=0.5,
    )
    values = amplified(values, chosen.infidelity, rng)
    errors = 0.999 * np.array(chosen.relative) * np.sqrt(values[trace])
    lengths = errors * (errors > 1e-9) + 100 * accuracy * np.eye(clusters + 1, clusters)
    return values | {
        c_hat: values[c0] + values[mu_tilde] + lengths[:, :, None] / np.sqrt(dimension),
        probability: [allowed / clusters] * clusters + [1 - allowed],
        epsilon_j: chosen.relative,
        epsilon: accuracy,
        delta: 0.5,
        risk: allowed,
    }


def printed_examples(rng: np.random.Generator) -> Iterator[Example]:
    for accuracy in (0.2, 50):
        yield _worst_estimator(blobs(rng, 2, 3), tolerances.paper_tolerances, accuracy, 0.5, rng)


def repaired_examples(rng: np.random.Generator) -> Iterator[Example]:
    for sizes, accuracy in (((2, 3), 0.2), ((1, 3), 0.5), ((2, 2), 50)):
        problem = blobs(rng, *sizes)
        yield _worst_estimator(problem, tolerances.repaired_tolerances, accuracy, 1 / 3, rng)


def _accuracy(p: Proof) -> list[Term]:
    """(3.22), (3.42) and (3.43), then the union bound."""
    bias, variance = p.use(PERTURBATION, {})
    first, second = mu_tilde - (c - c0), mu_tilde - (c_hat - c0)
    third = p.have(norm(first) <= epsilon / 3, bias, BIAS, norm2_nonnegative(p, first), s.EPSILON)
    noise = p.have(9 * epsilon_j**2 * trace <= 4 * epsilon**2, variance, VARIANCE)
    rest = p.have(
        _off | (norm(second) <= 2 * epsilon / 3), noise, norm2_nonnegative(p, second), s.EPSILON
    )
    sides = p.rearrange(
        norm(c - c_hat) <= norm(first) + norm(second), triangle(p, c, mu_tilde + c0, c_hat)
    )
    counts = p.termwise([j], indicator(_far) <= indicator(_off), third, rest, sides)
    signs = nonnegative(p, (j,), indicator(_off))
    union = p.termwise([omega], indicator(some(j, _far)) <= how_many(j, _off), counts, signs)

    positive = log_positive(p, k * d / risk, RISK, p.whole(k), p.whole(d))
    in_range = p.have(_IN_RANGE, CAPPED, positive, p.whole(d))
    each = p.termwise([j], chance(_off) <= risk / k, ESTIMATOR, in_range)
    return [p.rearrange(chance(some(j, _far)) <= k * risk / k, union, each), p.whole(k)]


CAPPED = (epsilon_j > 0) & (epsilon_j <= ceiling)
BIAS = 9 * bias_bound <= epsilon**2
VARIANCE = 9 * epsilon_j**2 * variance_bound <= 4 * epsilon**2
ACCURATE = chance(some(j, _far)) <= risk
LESS_RISK = FalseVariant("99% of δ", ACCURATE, chance(some(j, _far)) <= Fraction(99, 100) * risk)

ACCURACY = Lemma(
    name="error-budget",
    hypotheses=(*AMPLIFIED, ESTIMATOR, s.EPSILON, RISK, CAPPED, BIAS, VARIANCE),
    conclusions=(ACCURATE,),
    script=_accuracy,
    variant=LESS_RISK,
    examples=printed_examples,
)
