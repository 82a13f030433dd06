"""The repaired proof of Theorem 2.1: Markov's inequality on W, and the chance of a miss.

A batch that misses a cluster counts as a failure, whatever centre is then returned.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import reference
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import (
    axis,
    chance,
    eq,
    exp,
    expectation,
    how_many,
    i,
    indicator,
    j,
    k,
    law,
    log,
    n,
    norm2,
    omega,
    some,
    t,
    tally,
    total,
    when,
)
from proofs_check.proofs.engine.lemma import Example, Examples, FalseVariant, Lemma
from proofs_check.proofs.engine.terms import Term, symbol
from proofs_check.proofs.paper import concentration, cost, sampling
from proofs_check.proofs.paper import setting as s
from proofs_check.proofs.paper.examples import Values, batches, blobs, clustering, on_each_batch
from proofs_check.proofs.paper.setting import b, c, c_hat, delta, epsilon, k_c, member, phi, size, v
from proofs_check.proofs.paper.tactics import log_positive, nonnegative, scale, share_bounds, times
from reference.data.arrays import Floats

count = tally(member, b)
missed = some(j, eq(count, 0))
error = s.shift(c_hat)
tolerance, cost_hat = symbol("tolerance"), symbol("L_hat", omega)

UNIFORM = eq(law, 1 / n)
BATCH_MEAN = (count >= 1).implies(eq(count * c_hat, tally(member * v, b)))
ALGORITHM_2 = (*s.CLUSTERS, s.NONEMPTY, s.K_C, UNIFORM, BATCH_MEAN)
_share = total(i, law * member)
ell = log(k / delta)


def every_batch(
    data: Floats, start: Floats, batch_size: int, accuracy: float, risk: float
) -> Values:
    values = clustering(data, start) | batches(len(data), batch_size)
    results = on_each_batch(values, reference.minibatch_step)
    return values | {
        c_hat: results,
        cost_hat: [reference.cost(data, centers) for centers in results],
        epsilon: accuracy,
        delta: risk,
        tolerance: accuracy**2,
    }


def at_library_size(
    size_for: Callable[..., int], accuracy_for: Callable[[float], float], rng: np.random.Generator
) -> Iterator[Example]:
    """Examples at two accuracies, so that each term of the batch size is the larger in one."""
    for sizes, looser, risk in (((2,), 1, 0.25), ((2, 1), 1, 0.9), ((2, 1), 10, 0.9)):
        data, start = blobs(rng, *sizes)
        parameters = reference.parameters(data, start)
        accuracy = looser * accuracy_for(parameters.phi)
        yield every_batch(data, start, size_for(parameters, accuracy, risk), accuracy, risk)


def at_paper_size(guarantee: str, ratio: float) -> Examples:
    def size_for(*args: Any) -> int:
        return reference.required_batch_size(*args, guarantee=guarantee, bound="paper")

    return partial(at_library_size, size_for, lambda phi: ratio * phi**0.5)


def _one_draw(rng: np.random.Generator) -> Iterator[Example]:
    """Two clusters of one point. With log(1/δ), a batch of one would do, yet it must miss."""
    yield every_batch(*blobs(rng, 1, 1), batch_size=1, accuracy=100, risk=0.95)


WITHOUT_K = FalseVariant("log(1/δ) for log(k/δ)", ell, log(1 / delta), _one_draw)


def _shares(p: Proof) -> Term:
    """A draw falls in cluster j with chance |C_j⁰|/n."""
    return p.rearrange(eq(_share, size / n), scale(p, UNIFORM, member, i), s.SIZE)


def _log_positive(p: Proof) -> Term:
    return log_positive(p, k / delta, p.whole(k), s.DELTA)


def _rarely_missed(p: Proof, bounds: Term, drawn: Term) -> Term:
    """A miss has chance at most δ/2: δ²/k if k ≥ 2, and 0 if k = 1."""
    exponential, linear = p.use(sampling.MISSED, {concentration.hit: member})
    share, one = _shares(p), chance(eq(count, 0))
    exponent = p.have(_share * b >= 2 * ell, share, bounds, ENOUGH, _log_positive(p))
    inverse = p.exp_sum(ell, -ell), p.exp_zero(), p.exp_log(k / delta)
    root = p.have(eq(exp(-ell), delta / k), *inverse, p.whole(k), s.DELTA)
    decay = p.exp_increases(-_share * b, -ell + -ell), p.exp_sum(-ell, -ell)
    many = p.termwise([j], one <= (delta / k) ** 2, exponential, exponent, root, *decay)
    single = p.termwise([j], one <= 1 - size / n, linear, share, drawn)
    sizes = p.rearrange(eq(total(j, size), n), p.add_up(s.SIZE, j), p.add_up(s.ONE_CLUSTER, i))
    misses = how_many(j, eq(count, 0))
    union = p.termwise([omega], indicator(missed) <= misses, nonnegative(p, (j,), misses.args[1]))
    goal = (chance(missed) <= k * (delta / k) ** 2) & (chance(missed) <= k - n / n)
    both = p.rearrange(goal, union, many, single, sizes)
    return p.have(chance(missed) <= delta / 2, both, p.whole(k), p.whole(n), s.DELTA)


def _mean_error(p: Proof, bounds: Term) -> Term:
    """b·E[W; no cluster missed] ≤ 2 k_C φ."""
    share = _shares(p)
    sums = scale(p, UNIFORM, member * v, i)
    centred = p.rearrange(eq(_share * c, total(i, law * member * v)), share, s.MEAN, sums)
    values = {
        concentration.hit: member,
        sampling.value: v,
        sampling.center: c,
        sampling.estimate: c_hat,
    }
    (bound,) = p.use(sampling.CLUSTER_ERROR, values, centred)
    square = indicator(count >= 1) * (c - c_hat) ** 2
    spread = total(i, law * member * (v - c) ** 2)
    each = b * size / n * expectation(square) <= 2 * k_c * spread
    signs = nonnegative(p, (omega,), square), p.whole(b)
    added = p.termwise([axis, j], each, bound, share, bounds, *signs)
    spreads = scale(p, UNIFORM, member * norm2(v - c), i, j)

    misses = indicator(eq(count, 0))
    each_is_met = p.at_most_sum(p.have(misses >= 0), j)
    whole = p.at(sampling.count_is_whole(p, member, s.BIT), {t: b})
    kept = indicator(~missed) * size / n * (c - c_hat) ** 2 <= size / n * square
    dropped = p.termwise([axis, j, omega], kept, each_is_met, whole, bounds)
    by_cluster = total(j, size / n * total(axis, expectation(square)))
    mean = expectation(indicator(~missed) * error)
    phis = p.add_up(s.PHI_J, j), s.PHI
    fewer = times(p, b, p.rearrange(mean <= by_cluster, dropped), p.whole(b))
    summed = p.rearrange(b * by_cluster <= 2 * k_c * phi, added, spreads, *phis)
    return p.have(b * mean <= 2 * k_c * phi, fewer, summed)


def _weighted_error(p: Proof) -> list[Term]:
    bounds = share_bounds(p)
    drawn = p.have(b >= 1, ENOUGH, _log_positive(p), bounds, p.whole(b))
    x = indicator(~missed) * error
    positive = p.have(x >= 0, cost.shift_nonnegative(p, c_hat))
    small = p.have(
        expectation(x) <= tolerance * delta / 2, _mean_error(p, bounds), _ACCURATE, drawn
    )

    # Markov's inequality needs a positive level. At level 0, x has mean 0 and so vanishes.
    level = when(tolerance > 0, tolerance, 1)
    (markov,) = p.use(concentration.MARKOV, {concentration.variable: x, concentration.level: level})
    unions = []
    for case, large in ((tolerance > 0, x > level), (eq(tolerance, 0), x > 0)):
        each = indicator(_FAILS) <= indicator(missed) + indicator(large)
        union = chance(_FAILS) <= chance(missed) + chance(large)
        unions.append(p.rearrange(case.implies(union), p.termwise([omega], case.implies(each))))
    zero = p.vanishes(positive), nonnegative(p, (omega,), x, positive)
    return [
        *unions,
        markov,
        small,
        *zero,
        _rarely_missed(p, bounds, drawn),
        tolerance >= 0,
        s.DELTA,
    ]


ENOUGH = b >= k_c * 8 * ell
_ACCURATE = 4 * k_c * phi <= b * tolerance * delta
_FAILS = missed | (error > tolerance)

# Theorem 2.1 with any tolerance for ε², even 0: Corollary B.1 needs that when φ = 0.
WEIGHTED_ERROR = Lemma(
    name="weighted-error",
    hypotheses=(*ALGORITHM_2, s.DELTA, tolerance >= 0, ENOUGH, _ACCURATE),
    conclusions=(chance(_FAILS) <= delta,),
    script=_weighted_error,
    variant=WITHOUT_K,
    examples=at_paper_size("weighted", 0.8),
)
