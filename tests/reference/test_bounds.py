"""The paper's sizes and ours. The `sharp-*` claims show that ours are safe; these, that they are
the stated formulas and no larger."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import binom

from proofs_check.claims.ours.populations import Cluster, Population, error_laws
from proofs_check.claims.ours.tail_formulas import Formulas
from proofs_check.evidence import intervals
from reference import (
    batch_sizes,
    cost_batch_size,
    damped_batch_size,
    failure_bound,
    parameters,
    required_batch_size,
)
from reference.bounds import BOUNDS, sharp, tails
from reference.bounds.clusters import Clusters
from reference.bounds.counts import Counts, chance_below
from reference.bounds.weighted import count_floors
from tests.reference.sources import line

GUARANTEES = ("per_center", "weighted")
NUMERICAL = BOUNDS[2:]
# k = 2, k_C = 4, φ = 2; the clusters have variances 8/3 and 0.
SMALL = parameters(line(-1, 1, 3, 10), line(0, 12))
MIXED = Population(
    (
        Cluster(((0, 0), (3, 1), (-2, 5), (1, -4)), (6, 3, 2, 1)),
        Cluster(((1, 1), (-4, 2), (0, -3)), (4, 1, 3)),
    )
)
MIXED_PARAMETERS = parameters(MIXED, MIXED.centers)


def blobs(shares, n=2000, d=2):
    centers = 20.0 * np.outer(np.arange(len(shares)), np.ones(d))
    sites = np.repeat(centers, [round(n * share) for share in shares], axis=0)
    return sites + np.random.default_rng(0).normal(size=sites.shape), centers


def test_the_papers_sizes():
    def paper(epsilon, delta, **options):
        return required_batch_size(SMALL, epsilon, delta, bound="paper", **options)

    assert paper(0.5, 0.25, guarantee="weighted") == 4 * 4 * 2 * 4 * 4
    assert paper(0.5, 0.25) == 4 * 4**2 * 2 * 4 * 4
    assert cost_batch_size(SMALL, 0.125, 0.25) == 4 * 4 * 8 * 4
    assert damped_batch_size(SMALL, 0.5) == 4 * 80
    meets_every_cluster = math.ceil(4 * 8 * math.log(2 / 0.25))
    assert paper(100, 0.25) == paper(100, 0.25, guarantee="weighted") == meets_every_cluster
    assert cost_batch_size(SMALL, 100, 0.25) == meets_every_cluster
    assert damped_batch_size(SMALL, 100) == math.ceil(4 * 8 * math.log(40))


@pytest.mark.parametrize(("guarantee", "total"), [("weighted", 8 / 3), ("per_center", 32 / 9)])
def test_the_closed_form(guarantee, total):
    size = required_batch_size(SMALL, 0.5, 0.01, guarantee=guarantee, bound="closed_form")
    assert size == math.ceil(total / 0.25 / 0.01 + 4 * (3 + math.log(200)))


@pytest.mark.parametrize("bound", NUMERICAL)
@pytest.mark.parametrize(("size", "epsilon"), [(12, 4.0), (30, 2.5), (60, 1.5)])
def test_per_center_bounds_are_their_formulas_rounded_up(bound, size, epsilon):
    formula = float(Formulas(MIXED, size, epsilon).per_center(bound).b)
    found = failure_bound(MIXED_PARAMETERS, size, epsilon, bound=bound)
    assert min(formula, 1) <= found <= formula * 1.01


@pytest.mark.parametrize("bound", NUMERICAL)
@pytest.mark.parametrize(("size", "epsilon"), [(12, 9.0), (60, 2.5), (100, 1.0), (100, 2.0)])
def test_weighted_bounds_are_their_formulas_rounded_up(bound, size, epsilon):
    floors = count_floors(size, np.array([0.6, 0.4])).astype(int).tolist()
    formula = float(Formulas(MIXED, size, epsilon).weighted(bound, floors).b)
    found = failure_bound(MIXED_PARAMETERS, size, epsilon, guarantee="weighted", bound=bound)
    # The library bounds the variance that the counts cause, where the formula has its exact value.
    slack = 1.3 if bound in ("fourth_moment", "combined") else 1.001
    assert min(formula, 1) <= found <= formula * slack


def test_the_weighted_fourth_moment_bound_in_full():
    b, x, m = 20, Clusters.of(MIXED_PARAMETERS, 2.0), np.arange(21)[:, None]
    p, chances, seen = x.shares, binom.pmf(m, 20, x.shares), np.maximum(m, 1)
    excess = np.maximum(1 / seen - 1 / (b * p), 0) ** 2 + (1 - p) / (b * p) ** 3
    variance = (chances * p**2 * (x.error_variance(seen) + x.variance**2 * excess)).sum()
    mean = (chances * p * x.variance / seen).sum()
    found = failure_bound(MIXED_PARAMETERS, b, 2.0, guarantee="weighted", bound="fourth_moment")
    assert found == pytest.approx(chances[0].sum() + variance / (variance + (1 - mean) ** 2))


@pytest.mark.parametrize("m", [2, 3, 7])
def test_the_variance_of_a_squared_error_is_exact(m):
    one = Population(MIXED.clusters[:1])
    law = error_laws(one, m)["per_center"]
    chances, levels = (law._ways / law._ways.sum()).astype(float), np.array(law._levels)
    x = Clusters.of(parameters(one, one.centers), 1.0)
    assert x.variance / m == pytest.approx(chances @ levels)
    assert x.error_variance(m) == pytest.approx(chances @ levels**2 - (chances @ levels) ** 2)
    assert x.error_variance(1) == pytest.approx(8 * x.error_variance(2))


def test_statistics_are_rounded_up():
    x = Clusters.of(parameters(line(-1, 1), line(0)), 1.0)
    assert 1 < x.radius[0] < x.variance[0] < 1 + 1e-7
    assert 0 < x.square_variance[0] < 1e-7


def test_tails_stay_between_zero_and_one():
    zero, large = np.zeros(1), np.full(1, 9.0)
    assert tails.markov(large) == tails.cantelli(large, zero) == 1
    assert tails.pinelis(large, large) == tails.bousquet(large, large, large) == 1
    with np.errstate(over="ignore"):
        assert tails.pinelis(zero, zero) == tails.bousquet(zero, zero, zero) == 0


@pytest.mark.parametrize(
    ("b", "p"),
    [(50, "1/3"), (10**5, "999/1000"), (10**13, "1/1000000000"), (10**6, "1/2"), (10**8, "1/100")],
)
@pytest.mark.parametrize("depth", [0.5, 3])
def test_binomial_tails_against_intervals(b, p, depth):
    p = Fraction(p)
    threshold = math.floor(b * p - depth * math.sqrt(b * p))
    found = chance_below(np.array([float(threshold)]), b, np.array([float(p)]))[0]
    true = intervals.lower_tail(threshold - 1, b, p)
    if b * p <= 10**5:
        assert float(true.a) * (1 - 1e-10) <= found <= float(true.b) * 1.001 + 1e-300
    else:
        assert float(true.b) < found == pytest.approx(math.exp(-(depth**2) / 2), rel=0.01)


def test_a_lone_cluster_gets_every_draw():
    assert chance_below(np.array([1.0, 5.0]), 5, np.ones(1)).tolist() == [0, 0]
    assert (count_floors(1000, np.ones(1)) == 1000).all()


@pytest.mark.parametrize(("k", "per_deviation"), [(1, 8), (64, 8), (128, 4), (1000, 1)])
@pytest.mark.parametrize("mean", [3, 100, 10_000, 200_000])
def test_the_grid_of_counts_loses_little(k, per_deviation, mean):
    counts, m = Counts.of(1000 * mean, np.full(k, 0.001)), np.arange(2 * mean + 50)
    true = binom.pmf(m, 1000 * mean, 0.001) @ (1 / np.maximum(m, 1))
    # Rounding down costs about half a stride, and Chernoff's bound a deviation and a bit.
    loss = (0.6 / per_deviation + 1.5 * (mean > 10**5)) / math.sqrt(mean)
    assert true <= counts.mean(1 / counts.knots)[0] <= true * (1 + loss)


def test_the_grid_reaches_far_into_the_lower_tail():
    counts = Counts.of(20_000, np.array([0.5]))
    assert (np.diff(counts.knots[:, 0]) >= 0).all()
    assert counts.mean((counts.knots < 9_000) * 1.0)[0] < binom.cdf(9_100, 20_000, 0.5)
    assert counts.mean((counts.knots < 2) * 1.0)[0] < 1e-300


@pytest.mark.parametrize("least", [1, 2, 3, 100, 8191, 8193, 10**9 + 7, 2**53])
def test_the_search_keeps_thirteen_bits(least):
    unit = 2 ** max((least - 1).bit_length() - 13, 0)
    assert sharp.least_size(lambda b: b >= least) == -(-least // unit) * unit


def test_the_search_gives_up_past_exact_counts():
    assert sharp.least_size(lambda b: b > 2**53) == math.inf


@pytest.mark.parametrize("guarantee", GUARANTEES)
@pytest.mark.parametrize(("epsilon", "delta"), [(0.5, 0.1), (1.0, 1e-4), (4.0, 0.9)])
def test_each_size_meets_its_bound_and_best_is_the_least(guarantee, epsilon, delta):
    p, options = MIXED_PARAMETERS, {"guarantee": guarantee}
    sizes = batch_sizes(p, epsilon, delta, **options)
    assert tuple(sizes) == BOUNDS
    assert required_batch_size(p, epsilon, delta, **options) == min(sizes.values())
    assert sizes["closed_form"] <= sizes["paper"]
    for name in NUMERICAL:
        size = required_batch_size(p, epsilon, delta, bound=name, **options)
        assert size == sizes[name]
        assert type(size) is int
        assert failure_bound(p, size, epsilon, bound=name, **options) <= delta
        assert failure_bound(p, int(size * 0.999), epsilon, bound=name, **options) > delta


@pytest.mark.parametrize(
    ("d", "epsilon", "delta", "winner"),
    [(1, 0.1, 1e-9, "radius"), (8, 0.3, 1e-9, "top_eigenvalue"), (8, 0.3, 0.1, "fourth_moment")],
)
def test_the_weighted_combination_takes_whichever_bound_wins(d, epsilon, delta, winner):
    points = np.vstack([np.eye(d), -np.eye(d)])
    centers = 9.0 * np.outer(range(3), np.ones(d))
    scales = (1, 0, 0) if winner == "radius" else (1, 1, 1)
    data = np.vstack([s * points + center for s, center in zip(scales, centers, strict=True)])
    p = parameters(data, centers)
    sizes = batch_sizes(p, epsilon, delta, guarantee="weighted")
    assert sizes.pop("combined") <= sizes[winner] == min(sizes.values())


def test_the_floors_run_from_one_to_forty_deviations_down():
    floors = count_floors(40_000, np.array([0.5, 0.01]))
    assert floors[[0, -1]].tolist() == [[19_900, 380], [16_000, 1]]
    assert (np.diff(floors[:, 0]) > -450).all()
    assert count_floors(2 * 10**6, np.array([0.5]))[0] == 10**6 - 1000


def test_the_closed_form_rounds_up():
    delta = math.exp(-2) * (1 - 1e-12)
    assert required_batch_size(parameters(line(0), line(0)), 1, delta, bound="closed_form") == 6


def test_the_defaults_are_per_center_and_combined():
    sizes = batch_sizes(MIXED_PARAMETERS, 0.5, 0.1)
    assert sizes == batch_sizes(MIXED_PARAMETERS, 0.5, 0.1, guarantee="per_center")
    assert required_batch_size(MIXED_PARAMETERS, 0.5, 0.1) == sizes["combined"]
    assert failure_bound(MIXED_PARAMETERS, sizes["combined"], 0.5) == pytest.approx(0.1, rel=0.01)


@pytest.mark.parametrize("guarantee", GUARANTEES)
def test_a_small_cluster_must_be_met(guarantee):
    p = parameters(line(*[0] * 999, 50), line(0, 50))
    assert failure_bound(p, 1024, 1, guarantee=guarantee) == pytest.approx(0.359, abs=5e-4)
    assert min(batch_sizes(p, 1, 0.01, guarantee=guarantee).values()) == 4603


@pytest.mark.parametrize("guarantee", GUARANTEES)
def test_advice_does_not_depend_on_position_repeats_or_units(guarantee):
    def advice(data, centers, unit=1):
        return batch_sizes(parameters(data, centers), 0.3 * unit, 0.05, guarantee=guarantee)

    data, centers = blobs([0.7, 0.2, 0.1])
    plain = advice(data, centers)
    assert advice(data + 1e6, centers + 1e6) == plain
    assert advice(np.repeat(data, 10, axis=0), centers) == plain
    assert advice(data * 1e-100, centers * 1e-100, 1e-100) == plain
    assert advice(data * 1e100, centers * 1e100, 1e100) == plain


@pytest.mark.parametrize("guarantee", GUARANTEES)
@pytest.mark.parametrize("shares", [[1], [0.9995, 0.0005], [0.5, 0.5]])
def test_huge_batches_approach_their_limits(guarantee, shares):
    p = parameters(*blobs(shares))
    coarse, fine = (batch_sizes(p, e, 1e-4, guarantee=guarantee) for e in (1e-2, 1e-4))
    for name in ("second_moment", "fourth_moment", "radius", "top_eigenvalue"):
        assert 0.5e4 < fine[name] / coarse[name] < 1.01e4


def test_points_within_epsilon_of_their_mean_cannot_fail():
    p = parameters(line(-1, 1), line(0))
    assert required_batch_size(p, 1.01, 1e-9) == 1
    assert failure_bound(p, 1, 0.99) == 1
    assert required_batch_size(p, 1.01, 1e-9, guarantee="weighted") == 1


def test_only_the_paper_refuses_an_empty_cluster():
    with_empty = parameters(line(-1, 1, 3, 10), line(0, 500, 12))
    sizes = batch_sizes(SMALL, 0.5, 0.1)
    del sizes["paper"]
    assert batch_sizes(with_empty, 0.5, 0.1) == sizes
    with pytest.raises(ValueError, match="cluster 1 is empty"):
        required_batch_size(with_empty, 0.5, 0.1, bound="paper")


@pytest.mark.filterwarnings("error")
def test_sizes_past_the_numerical_bounds_come_from_the_closed_form():
    sizes = batch_sizes(SMALL, 1e-100, 0.1)
    assert tuple(sizes) == ("paper", "closed_form")
    assert required_batch_size(SMALL, 1e-100, 0.1) == sizes["closed_form"]
    assert failure_bound(SMALL, 2**53, 1e-100) == 1
    assert failure_bound(SMALL, 10**6, 100) > 0


def test_the_paper_wins_for_one_cluster_and_a_delta_near_one():
    p = parameters(line(0, 0), line(0))
    assert batch_sizes(p, 1, 0.9)["paper"] == required_batch_size(p, 1, 0.9) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: required_batch_size(SMALL, 0, 0.1), "^epsilon must be positive"),
        (lambda: required_batch_size(SMALL, 1, 1), "^delta must lie"),
        (lambda: required_batch_size(SMALL, 1, 0, bound="paper"), "^delta must lie"),
        (lambda: required_batch_size(SMALL, 1, 0.1, bound="x"), "^bound .* best, paper, .*'x'"),
        (lambda: required_batch_size(SMALL, 1, 0.1, guarantee="x"), "^guarantee must be one of"),
        (lambda: required_batch_size(SMALL, 1, 0.1, guarantee="", bound="paper"), "^guarantee "),
        (lambda: required_batch_size(SMALL, 1e-200, 0.1), "^epsilon is too small"),
        (lambda: required_batch_size(SMALL, 1e-140, 1e-100), "overflows"),
        (lambda: required_batch_size(SMALL, 1e-200, 0.1, bound="paper"), "overflows"),
        (lambda: failure_bound(SMALL, 0, 1), "^batch_size must be at least 1"),
        (lambda: failure_bound(SMALL, 2**53 + 1, 1), "^batch_size must be at most"),
        (lambda: failure_bound(SMALL, 1, math.nan), "^epsilon must be positive"),
        (lambda: failure_bound(SMALL, 1, 1, bound="paper"), "^bound must be one of second_moment"),
        (lambda: failure_bound(SMALL, 1, 1, guarantee="x"), "^guarantee must be one of"),
        (lambda: cost_batch_size(SMALL, 1, 2), "^delta must lie"),
        (lambda: damped_batch_size(SMALL, -1), "^epsilon must be positive"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
