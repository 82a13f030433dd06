"""Appendix B, cost smoothness: what inaccurate centres do to the cost."""

from typing import Any

import numpy as np

import reference
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.real_steps import minibatch_law
from proofs_check.evidence.scenarios import check_affordable, guarantee_check
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, at_most, equal
from proofs_check.evidence.symbolic import Identities, algebra_check, symbols
from proofs_check.evidence.terms import (
    ACCURACY,
    MISS_IS_FAILURE,
    NO_EMPTY_CLUSTER,
    failure_chance,
    is_rounded_up,
    labels_of,
    library_parameters,
    lloyd_of,
    squares,
    tiny_instances,
    weighted,
    with_clusters,
)
from proofs_check.model import Claim, Dataset

EPSILON, DELTA = 1.0, 0.2  # These keep the batches small, and the failures few enough to count.


@with_clusters
def cost_smoothness(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    bound = p.phi + weighted(p.sizes, case.rivals - lloyd_of(on, case))
    old_partition = squares(case.data - case.rivals[labels_of(on, case)])
    return [
        at_most("L(ĉ) ≤ φ + W", on.cost(case.data, case.rivals), bound),
        equal("(B.5): the old partition costs φ + W", old_partition.sum() / len(case.data), bound),
    ]


def smoothness_algebra(d: int, *sizes: int) -> Identities:
    """(B.5) for clusters of these sizes. The lemma follows, as reassigning lowers the cost."""
    n, phi, weighted_error, old_partition = sum(sizes), 0, 0, 0
    for j, size in enumerate(sizes):
        v, c_hat = symbols(f"v{j}", size, d), symbols(f"c{j}", d)
        c = v.sum(axis=0) / size
        phi += squares(v - c).sum() / n
        weighted_error += size * squares(c - c_hat) / n
        old_partition += squares(v - c_hat).sum() / n
    return {"the old partition costs φ + W": (old_partition, phi + weighted_error)}


def size_formula(on: Arithmetic, p: Any, epsilon: Any, delta: Any) -> Any:
    return p.k_c * max(4 / (epsilon * delta), 8 * on.log(len(p.sizes) / delta))


@with_clusters
def size_and_second_inequality(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    epsilon, delta = case.epsilon, case.delta
    size = reference.cost_batch_size(library_parameters(case), float(epsilon), float(delta))
    return [
        *is_rounded_up(size, size_formula(on, p, epsilon, delta)),
        at_most("φ ≤ L₀", p.phi, p.initial_cost, side_condition=True),
    ]


@with_clusters
def over_all_batches(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    epsilon = on.number(0.93)
    b = reference.cost_batch_size(library_parameters(case), float(epsilon), float(case.delta))

    def fails(batch: Any) -> bool:
        new_cost = on.cost(case.data, on.minibatch(case.data, case.centers, batch))
        return bool(new_cost > (1 + epsilon) * p.phi)

    return [
        *is_rounded_up(b, size_formula(on, p, epsilon, case.delta)),
        at_most("P(L > (1+ε)φ) ≤ δ", failure_chance(on, case, b, fails), case.delta),
    ]


def cost_failures(dataset: Dataset, trials: int, rng: np.random.Generator) -> int:
    data, centers = dataset.data, dataset.centers
    p = reference.parameters(data, centers)
    b = reference.cost_batch_size(p, EPSILON, DELTA)
    check_affordable(dataset, b, trials)
    steps = (reference.minibatch_step(data, centers, b, rng=rng) for _ in range(trials))
    return sum(
        not step.counts.all() or reference.cost(data, step.centers) > (1 + EPSILON) * p.phi
        for step in steps
    )


CLAIMS = (
    Claim(
        id="cor-b.1",
        title="The mini-batch step nearly lowers the cost",
        statement="If b ≥ k_C·max(4/(εδ), 8 log(k/δ)), then with probability at least 1 − δ the "
        "cost after Algorithm 2 is at most (1+ε)φ, and so at most (1+ε) times the initial cost.",
        formula=r"\mathcal{L}(\hat c) \le (1+\varepsilon)\phi \le (1+\varepsilon)\mathcal{L}(c^0)",
        hypotheses=(ACCURACY, NO_EMPTY_CLUSTER, MISS_IS_FAILURE),
        uses=("thm-2.1", "lem-b.2", "lem-a.1"),
        code=("reference.minibatch_step", "reference.cost_batch_size"),
        checks=(
            minibatch_law(),
            property_check("batch-size", size_and_second_inequality),
            exact_check(
                "all-batches",
                over_all_batches,
                lambda context: tiny_instances(context.profile.pick(2, 6, 7)),
            ),
            guarantee_check("trials", cost_failures, chance=DELTA, trials=(250, 400, 2_000)),
        ),
        misprint="At φ = 0 the proof would use Theorem 2.1 with accuracy 0. The corollary is true "
        "there too, since a batch that meets every cluster is then exact.",
    ),
    Claim(
        id="lem-b.2",
        title="Cost smoothness",
        statement="Any centres cost at most φ plus W, the size-weighted mean of their squared "
        "distances from Lloyd's.",
        formula=r"\mathcal{L}(\hat c) \le \phi + \frac1n\sum_j |C_j^0|\,\|c_j - \hat c_j\|^2",
        hypotheses=(NO_EMPTY_CLUSTER,),
        uses=("lem-a.1",),
        code=("reference.cost", "reference.parameters", "reference.plain.phi"),
        checks=(
            property_check("smoothness", cost_smoothness),
            algebra_check(smoothness_algebra, (1, 2), (2, 3, 1), (3, 2, 4, 3)),
        ),
        misprint="(B.2) has ĉ_i for ĉ_j, and (B.4) drops a factor 1/n.",
    ),
)
