"""The checks behind the `sharp-*` claims catch bounds and steps that are a little wrong."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

import reference
from proofs_check.claims.ours import batch_checks, tail_formulas
from proofs_check.claims.ours.batch_checks import enumeration_check, interval_check
from proofs_check.claims.ours.batch_sizes import trials_check
from proofs_check.claims.ours.certified_step import (
    ADVERSARIES,
    DELTA,
    EPSILON,
    RADIUS,
    coverage_check,
    radius_check,
)
from proofs_check.claims.ours.populations import Cluster, Population, error_laws
from proofs_check.evidence import oracle
from proofs_check.evidence.enumeration import all_batches
from proofs_check.model import Context, Dataset, Profile, Verdict

CONTEXT = Context(Profile.DEFAULT, seed=0, false_alarm=1e-6)


@pytest.mark.parametrize("epsilon", [0.25, 0.5, 1.0, 2.0])
def test_the_law_agrees_with_running_every_batch(epsilon):
    population = Population((Cluster(((0, 1), (3, -1)), (2, 1)), Cluster(((1, 0), (0, 0)), (1, 1))))
    points = oracle.rationals(population[np.arange(5)])
    centers = oracle.rationals(population.centers)
    expected = {"per_center": Fraction(0), "weighted": Fraction(0)}
    for batch, chance in all_batches(5, 4):
        errors = oracle.minibatch(points, centers, batch) - oracle.lloyd(points, centers)
        squares, missed = (errors**2).sum(axis=1), batch.min() > 2 or batch.max() < 3
        expected["per_center"] += chance * bool(missed or max(squares) > epsilon**2)
        expected["weighted"] += chance * bool(missed or squares @ [3, 2] / 5 > epsilon**2)
    laws = error_laws(population, 4)
    assert {name: law.failure(epsilon) for name, law in laws.items()} == expected


def slightly_low(*arguments, **options):
    return 0.99 * reference.failure_bound(*arguments, **options)


def always_weighted(*arguments, guarantee):
    return reference.failure_bound(*arguments, guarantee="weighted")


def gaussian_kurtosis(parameters, *arguments, **options):
    shapes = replace(parameters.shapes, kurtosis=np.minimum(parameters.shapes.kurtosis, 3))
    return reference.failure_bound(replace(parameters, shapes=shapes), *arguments, **options)


def no_term_for_misses(parameters, epsilon, delta, guarantee):
    return math.ceil(parameters.k_c**2 * parameters.phi / epsilon**2 / delta) + 1


def no_radius(tail):
    return lambda x, m, epsilon: tail(replace(x, radius=x.radius / 10**6), m, epsilon)


@pytest.mark.parametrize(
    "check",
    [
        enumeration_check(batch_checks.against_bound(slightly_low)),
        enumeration_check(batch_checks.against_bound(always_weighted)),
        enumeration_check(batch_checks.against_bound(gaussian_kurtosis)),
        enumeration_check(batch_checks.against_size(no_term_for_misses)),
        *(
            enumeration_check(batch_checks.against_tail(no_radius(tail)), batch_checks.ONE_CLUSTER)
            for tail in (tail_formulas.pinelis, tail_formulas.bousquet)
        ),
        radius_check(lambda m, moved, square, odds: np.sqrt(2 * abs(square - moved**2) * odds / m)),
    ],
    ids=[
        "1% low",
        "wrong guarantee",
        "kurtosis",
        "misses",
        "pinelis",
        "bousquet",
        "plug-in radius",
    ],
)
def test_enumeration_refutes_a_wrong_bound(check):
    outcome = check.run(CONTEXT)
    assert outcome.verdict is Verdict.REFUTED
    assert 0 < Fraction(outcome.witness.values["chance"]) <= 1


def test_a_bound_that_says_nothing_is_inconclusive():
    check = enumeration_check(batch_checks.against_bound(lambda *_, **__: 1.0))
    assert check.run(replace(CONTEXT, profile=Profile.QUICK)).verdict is Verdict.INCONCLUSIVE


def scaled_size(factor, *arguments, **options):
    return max(math.floor(factor * reference.required_batch_size(*arguments, **options)), 1)


def test_intervals_catch_a_size_rounded_down():
    outcome = interval_check("combined", partial(scaled_size, 0.98)).run(CONTEXT)
    assert outcome.verdict is Verdict.INCONCLUSIVE
    assert "exceeds δ" in outcome.note


def test_trials_catch_half_the_size():
    check = trials_check(partial(scaled_size, 0.4))
    assert "exceeds" in check.run(CONTEXT).note


def test_trials_run_on_a_users_data_with_lone_points_and_empty_clusters():
    data = np.append(np.random.default_rng(0).normal(size=200), 50).reshape(-1, 1)
    dataset = Dataset(data, np.array([[0.0], [50], [900]]))
    assert trials_check().on_data(CONTEXT, dataset).verdict is Verdict.HOLDS
    assert "exceeds" in trials_check(partial(scaled_size, 0.1)).on_data(CONTEXT, dataset).note


def test_coverage_catches_a_step_that_trusts_its_sample_variance():
    def plug_in(data, centers, epsilon, delta, *, radius, rng):
        batch = data[rng.integers(len(data), size=100)]
        step = reference.lloyd_step(batch, centers)
        error = np.full(len(centers), min(3 * batch.std() / 10, epsilon))
        return reference.CertifiedStep(step.centers, step.counts, 100, error, 1, exact=False)

    outcome = coverage_check(plug_in).run(replace(CONTEXT, profile=Profile.QUICK))
    assert "rare outlier" in outcome.note
    assert "exceeds" in outcome.note


@pytest.mark.parametrize("population", ADVERSARIES.values(), ids=ADVERSARIES)
def test_the_adversaries_are_too_large_for_the_exact_step(population):
    problem = population.array, population.centers, EPSILON, DELTA
    assert not reference.certified_step(*problem, radius=RADIUS, rng=0).exact


def test_the_top_eigenvalue_is_enclosed():
    cross = Cluster(((3, 3), (-3, -3), (1, -1), (-1, 1)), (1, 1, 1, 1))
    enclosure = tail_formulas.Moments.of(cross).top_eigenvalue
    assert 9 in enclosure
    assert enclosure.delta < 1e-10
