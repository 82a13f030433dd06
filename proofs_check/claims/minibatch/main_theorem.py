"""Theorem 2.1 and Corollary 2.2: how large a uniform batch must be."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

import reference
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.real_steps import minibatch_law
from proofs_check.evidence.scenarios import check_affordable, guarantee_check
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, at_most
from proofs_check.evidence.terms import (
    ACCURACY,
    MISS_IS_FAILURE,
    NO_EMPTY_CLUSTER,
    failure_chance,
    is_rounded_up,
    library_parameters,
    lloyd_of,
    squares,
    tiny_instances,
    weighted,
    with_clusters,
)
from proofs_check.evidence.trials import TrialEngine
from proofs_check.model import Check, Claim, Dataset

DELTA = 0.2  # This is so large that the trials can tell a rate of failure from it.


@dataclass(frozen=True)
class Guarantee:
    """Theorem 2.1 or, `per_center`, its corollary: the two differ by one factor of k_C."""

    per_center: bool

    def batch_size(self, p: reference.Parameters, epsilon: Any, delta: Any) -> int:
        name = "per_center" if self.per_center else "weighted"
        return reference.required_batch_size(
            p, float(epsilon), float(delta), guarantee=name, bound="paper"
        )

    def accuracy_term(self, p: Any, delta: Any) -> Any:
        """The first entry of the maximum in the batch size, times ε²."""
        return 4 * p.phi * (p.k_c if self.per_center else 1) / delta

    def hardest_epsilon(self, p: reference.Parameters, delta: Any) -> float:
        """The least ε that the smallest admissible batch must deliver."""
        return math.sqrt(self.accuracy_term(p, delta) / (8 * math.log(p.k / delta))) or 1e-6

    def formula(self, on: Arithmetic, p: Any, epsilon: Any, delta: Any) -> Any:
        accuracy = self.accuracy_term(p, delta) / epsilon**2
        return p.k_c * max(accuracy, 8 * on.log(len(p.sizes) / delta))

    def printed_size(self, on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
        size = self.batch_size(library_parameters(case), case.epsilon, case.delta)
        return is_rounded_up(size, self.formula(on, p, case.epsilon, case.delta))

    def over_all_batches(self, on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
        measured = library_parameters(case)
        epsilon = on.number(self.hardest_epsilon(measured, case.delta))
        b, truth = self.batch_size(measured, epsilon, case.delta), lloyd_of(on, case)

        def fails(batch: Any) -> bool:
            errors = on.minibatch(case.data, case.centers, batch) - truth
            error = squares(errors).max() if self.per_center else weighted(p.sizes, errors)
            return bool(error > epsilon**2)

        return [
            *is_rounded_up(b, self.formula(on, p, epsilon, case.delta)),
            at_most("P(failure) ≤ δ", failure_chance(on, case, b, fails), case.delta),
        ]

    def failures(self, dataset: Dataset, trials: int, rng: np.random.Generator) -> int:
        p = reference.parameters(dataset.data, dataset.centers)
        epsilon = self.hardest_epsilon(p, DELTA)
        b = self.batch_size(p, epsilon, DELTA)
        check_affordable(dataset, b, trials)
        runs = TrialEngine(dataset.data, dataset.centers).run(b, trials, rng)
        errors = runs.largest_error if self.per_center else runs.weighted_error
        return int((errors > epsilon).sum())

    def checks(self) -> tuple[Check, ...]:
        return (
            minibatch_law(on_data=True),
            property_check("batch-size", with_clusters(self.printed_size)),
            exact_check(
                "all-batches",
                with_clusters(self.over_all_batches),
                lambda context: tiny_instances(context.profile.pick(3, 7, 7)),
            ),
            guarantee_check("trials", self.failures, chance=DELTA, trials=(1_500, 4_000, 20_000)),
        )


CLAIMS = (
    Claim(
        id="thm-2.1",
        title="The mini-batch step is accurate on average over clusters",
        statement="If b ≥ k_C·max(4φ/(ε²δ), 8 log(k/δ)), then with probability at least 1 − δ the "
        "size-weighted mean W of the squared errors of Algorithm 2 is at most ε². Two steps of "
        "the paper's proof need mending; the theorem stands, constants included.",
        formula=r"b \ge k_C \max\left\{\frac{4\phi}{\varepsilon^2\delta}, 8\log\frac{k}{\delta}"
        r"\right\} \implies \Pr\left(\frac1n\sum_j |C_j^0|\,\|c_j - \hat c_j\|^2 \le \varepsilon^2"
        r"\right) \ge 1-\delta",
        hypotheses=(ACCURACY, NO_EMPTY_CLUSTER, MISS_IS_FAILURE),
        uses=("thm-2.1-union-corrected", "thm-a.4"),
        code=("reference.minibatch_step", "reference.required_batch_size"),
        checks=Guarantee(per_center=False).checks(),
        misprint='The conclusion lacks its verb, "satisfies".',
    ),
    Claim(
        id="cor-2.2",
        title="The mini-batch step is accurate at every centre",
        statement="If b ≥ k_C·max(4φk_C/(ε²δ), 8 log(k/δ)), then with probability at least 1 − δ "
        "every centre of Algorithm 2 is within ε of Lloyd's.",
        formula=r"b \ge k_C \max\left\{\frac{4\phi k_C}{\varepsilon^2\delta}, 8\log\frac{k}{\delta}"
        r"\right\} \implies \Pr\left(\max_j \|c_j - \hat c_j\| \le \varepsilon\right) \ge 1-\delta",
        hypotheses=(ACCURACY, NO_EMPTY_CLUSTER, MISS_IS_FAILURE),
        uses=("thm-2.1", "eq-2.15"),
        code=("reference.minibatch_step", "reference.required_batch_size"),
        checks=Guarantee(per_center=True).checks(),
    ),
)
