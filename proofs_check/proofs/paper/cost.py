"""The cost function: equation (3.40) and Lemmas A.1, A.2 and B.2."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

import reference
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import axis, eq, i, j, least, n, norm2, total
from proofs_check.proofs.engine.lemma import Example, FalseVariant, Lemma
from proofs_check.proofs.engine.terms import Term, symbol, term
from proofs_check.proofs.paper import setting as s
from proofs_check.proofs.paper.examples import clustering, problems
from proofs_check.proofs.paper.setting import c, c0, member, phi, size, v
from proofs_check.proofs.paper.tactics import nonnegative, norm2_nonnegative, scale

weight, x = symbol("weight", i), symbol("x", i, axis)
mean, point = symbol("mean", axis), symbol("point", axis)
centers, new_cost = symbol("centers", j, axis), symbol("L")
other, other_means = symbol("other", i, j), symbol("other_means", j, axis)
eta_bar = symbol("eta_bar")


def _weighted_points(rng: np.random.Generator) -> Iterator[Example]:
    weights, points = rng.random(4), rng.normal(size=(4, 3))
    average = np.average(points, axis=0, weights=weights)
    yield {weight: weights, x: points, mean: average, point: average + 1}


def _examples(rng: np.random.Generator) -> Iterator[Example]:
    for data, start in problems(rng):
        moved = start + rng.normal(size=start.shape)
        rivals = data[-len(start) :]
        yield clustering(data, start) | {
            centers: moved,
            new_cost: reference.cost(data, moved),
            other: np.eye(len(start))[reference.assign(data, rivals)],
            other_means: reference.lloyd_step(data, rivals).centers,
            eta_bar: reference.parameters(data, start).eta_bar,
        }


_IS_MEAN = eq(total(i, weight) * mean, total(i, weight * x))
_bias = total(i, weight) * norm2(mean - point)
_SPLITS = eq(total(i, weight * norm2(x - point)), total(i, weight * norm2(x - mean)) + _bias)

BIAS_VARIANCE = Lemma(
    name="weighted-bias-variance",
    hypotheses=(_IS_MEAN,),
    conclusions=(_SPLITS,),
    script=lambda p: [p.rearrange(_SPLITS, scale(p, _IS_MEAN, mean - point, axis))],
    variant=FalseVariant("the bias without its weight", _bias, norm2(mean - point)),
    examples=_weighted_points,
)


def _around(p: Proof, y: Term) -> Term:
    """A cluster's cost around y is φ_j plus its share times ‖c_j − y‖²."""
    values = {weight: member, x: v, mean: c, point: y}
    (splits,) = p.use(BIAS_VARIANCE, values, s.SIZE, s.MEAN)
    goal = eq(s.cluster_cost(y), s.phi_j + size / n * norm2(c - y))
    return p.have(goal, splits, s.SIZE, s.PHI_J)


_drift = size * norm2(c - c0)

EQ_3_40 = Lemma(
    name="eq-3.40",
    hypotheses=(s.BIT, s.SIZE, s.MEAN, s.PHI_J, s.COST_J),
    conclusions=(eq(n * s.cost_j, n * s.phi_j + _drift), n * s.cost_j >= _drift),
    script=lambda p: [_around(p, c0), s.COST_J, phi_j_nonnegative(p), p.whole(n)],
    variant=FalseVariant("|C_j| − 1 for |C_j|", _drift, (size - 1) * norm2(c - c0)),
    examples=_examples,
)


def phi_j_nonnegative(p: Proof) -> Term:
    spread = nonnegative(p, (i,), member * norm2(v - c), s.BIT, norm2_nonnegative(p, v - c))
    return p.have(s.phi_j >= 0, spread, s.PHI_J, p.whole(n))


def phi_nonnegative(p: Proof) -> Term:
    return p.rearrange(phi >= 0, p.add_up(phi_j_nonnegative(p), j), s.PHI)


def shift_nonnegative(p: Proof, y: Term) -> Term:
    sizes = p.have(size >= 0, nonnegative(p, (i,), member, s.BIT), s.SIZE)
    return nonnegative(
        p, (j,), size / n * norm2(c - y), sizes, norm2_nonnegative(p, c - y), p.whole(n)
    )


def decomposition(p: Proof, y: Term) -> Term:
    """The old partition's cost at centres y is φ plus their shift from the means."""
    return p.rearrange(eq(s.partition_cost(y), phi + s.shift(y)), p.add_up(_around(p, y), j), s.PHI)


def _least_in_each_part(p: Proof, y: Term, part: Term) -> Term:
    """Spread each point's least distance over the parts: it lies in exactly one."""
    return scale(p, s.is_partition(part)[1], least(j, norm2(v - y)) / n, i)


def any_partition_costs_more(p: Proof, y: Term, part: Term) -> Term:
    distance = norm2(v - y)
    each = part * least(j, distance) / n <= part * distance / n
    added = p.termwise(
        [i, j], each, s.is_partition(part)[0], p.least_is_below(j, distance), p.whole(n)
    )
    return p.rearrange(
        s.cost(y) <= s.partition_cost(y, part), added, _least_in_each_part(p, y, part)
    )


def nearest_partition_is_the_cost(p: Proof) -> Term:
    distance = norm2(v - c0)
    each = eq(member * least(j, distance) / n, member * distance / n)
    added = p.termwise([i, j], each, s.BIT, s.NEAREST)
    goal = eq(s.cost_0, s.partition_cost(c0))
    return p.rearrange(goal, added, _least_in_each_part(p, c0, member), s.COST_0)


def _local_optimality(p: Proof) -> list[Term]:
    sets = nearest_partition_is_the_cost(p), any_partition_costs_more(p, c0, other), s.COST_0
    values = {weight: other, x: v, mean: other_means, point: centers}
    (splits,) = p.use(BIAS_VARIANCE, values)
    signs = nonnegative(p, (i,), other, _OTHER[0]), norm2_nonnegative(p, other_means - centers)
    each = s.cluster_cost(other_means, other) <= s.cluster_cost(centers, other)
    return [*sets, p.termwise([j], each, splits, *signs, p.whole(n))]


_OTHER = (*s.is_partition(other), eq(total(i, other) * other_means, total(i, other * v)))
_rival = s.partition_cost(c0, other)

# `other` is any partition: the rival in part (i), and the given one in part (ii).
LEMMA_A_1 = Lemma(
    name="lem-a.1",
    hypotheses=(s.BIT, s.ONE_CLUSTER, s.NEAREST, s.COST_0, *_OTHER),
    conclusions=(
        s.partition_cost(c0) <= _rival,
        s.partition_cost(other_means, other) <= s.partition_cost(centers, other),
    ),
    script=_local_optimality,
    variant=FalseVariant("the nearest centres win by 1%", _rival, Fraction(99, 100) * _rival),
    examples=_examples,
)


def _phi_and_eta_bar(p: Proof) -> list[Term]:
    once_each = scale(p, s.ONE_CLUSTER, norm2(v) / n, i)
    return [p.rearrange(_PHI_FROM_ETA, decomposition(p, term(0)), once_each, _ETA_BAR)]


_ETA_BAR = eq(eta_bar, total(i, norm2(v)) / n)
_PHI_FROM_ETA = eq(phi, eta_bar - total(j, size * norm2(c)) / n)

LEMMA_A_2 = Lemma(
    name="lem-a.2",
    hypotheses=(*s.CLUSTERS, _ETA_BAR),
    conclusions=(_PHI_FROM_ETA,),
    script=_phi_and_eta_bar,
    variant=FalseVariant("the old centres for the means", norm2(c), norm2(c0)),
    examples=_examples,
)

_NEW_COST = eq(new_cost, s.cost(centers))

LEMMA_B_2 = Lemma(
    name="lem-b.2",
    hypotheses=(*s.CLUSTERS, _NEW_COST),
    conclusions=(new_cost <= phi + s.shift(centers),),
    script=lambda p: [
        any_partition_costs_more(p, centers, member),
        decomposition(p, centers),
        _NEW_COST,
    ],
    variant=FalseVariant(
        "99% of the shift", s.shift(centers), Fraction(99, 100) * s.shift(centers)
    ),
    examples=_examples,
)


def initial_cost_splits(p: Proof) -> Term:
    """L0 = φ + the shift of the old centres."""
    facts = nearest_partition_is_the_cost(p), decomposition(p, c0)
    return p.have(eq(s.cost_0, phi + s.shift(c0)), *facts)
