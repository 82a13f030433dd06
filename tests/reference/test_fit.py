import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from threadpoolctl import threadpool_limits

from reference import assign, cost, fit, lloyd_step, minibatch_step, plain
from reference.data.sources import as_rows
from reference.fitting.sampler import Sampler
from tests.reference.sources import RecordingSource, blobs, line

pytestmark = pytest.mark.filterwarnings("error")

DATA, TRUTH = blobs(100_000, [1, 2, 3, 4])


class Repeated(RecordingSource):
    """The rows over and over, n in all."""

    def __init__(self, data, n):
        super().__init__(data)
        self.shape = (n, self.shape[1])

    def __getitem__(self, indices):
        return super().__getitem__(indices % len(self._data))


def excess(data, centers, good_centers):
    return cost(data, centers) / cost(data, lloyd_step(data, good_centers).centers) - 1


@pytest.mark.parametrize("init", [None, TRUTH + 1])
def test_the_rows_read_are_counted_and_do_not_grow_with_n(init):
    for n in (10**6, 10**12):
        source = Repeated(DATA, n)
        result = fit(source, 4, init=init, rng=0)
        assert result.converged
        assert result.rows_read == len(source.indices) < 120_000
        assert excess(DATA, result.centers, TRUTH) < 1e-3
        assert sorted(result.shares) == pytest.approx([0.1, 0.2, 0.3, 0.4], abs=0.02)


def test_batches_grow_as_the_centres_settle():
    def rows_read(max_steps):
        return fit(DATA, 4, init=TRUTH + 1, max_steps=max_steps, rng=0).rows_read

    steps = fit(DATA, 4, init=TRUTH + 1, rng=0).steps
    assert rows_read(steps) - rows_read(steps - 1) > 2 * rows_read(1)


def test_small_data_get_lloyds_algorithm():
    data = DATA[:2000]
    result, centers = fit(data, 6, init=data[:6]), data[:6]
    for _ in range(result.steps - 1):
        previous, centers = centers, plain.lloyd_step(data, centers)
    assert result.converged
    assert result.rows_read == 2000 * result.steps
    assert result.centers == pytest.approx(centers, abs=1e-12)
    assert not np.allclose(previous, centers)


def test_slow_drift_is_not_taken_for_noise():
    data = np.random.default_rng(0).random((200_000, 1))
    best = (np.arange(5)[:, None] + 0.5) / 5
    for seed in range(5):
        assert excess(data, fit(data, 5, init=best / 50, rng=seed).centers, best) < 0.01


@pytest.mark.parametrize("n", [1000, 100_000])
def test_running_out_of_steps_is_reported(n):
    result = fit(DATA[:n], 4, init=DATA[:4] / 100, max_steps=2, rng=0)
    assert (result.steps, result.converged) == (2, False)


@pytest.mark.parametrize(
    ("shares", "d", "spread"),
    [([1] * 10, 30, 1.5), ([100] + [1] * 9, 10, 3), ([1] * 10, 10, 0.7), ([1] * 40, 5, 8)],
    ids=["balanced", "one to a hundred", "overlapping", "many"],
)
def test_finds_centres_as_good_as_those_that_made_the_data(shares, d, spread):
    data, truth = blobs(50_000, shares, d=d, spread=spread)
    for seed in range(3):
        assert excess(data, fit(data, len(shares), rng=seed).centers, truth) < 0.005


@pytest.mark.parametrize("rare_rows", [100, 10])
def test_a_rare_far_cluster_at_the_end_of_sorted_rows_is_found(rare_rows):
    data = DATA[np.argsort(DATA[:, 0])]
    data[-rare_rows:] += 300
    for seed in range(5):
        sizes = np.bincount(assign(data, fit(data, 5, rng=seed).centers))
        assert sizes.min() == rare_rows


def test_a_rare_cluster_in_the_start_is_followed_to_its_mean():
    data = np.vstack([DATA, 300 + DATA[:10] / 100])
    result = fit(data, 5, init=np.vstack([TRUTH, np.full(5, 250)]), rng=0)
    assert result.centers[4] == pytest.approx(data[-10:].mean(axis=0), abs=0.1)


def test_heavy_tails_give_their_extremes_centres():
    data = np.random.default_rng(0).standard_cauchy((200_000, 2))
    extremes = data[np.argsort((data**2).sum(axis=1))[-5:]]
    for seed in range(3):
        assert excess(data, fit(data, 6, rng=seed).centers, [[0, 0], *extremes]) < 0.01


def test_rare_values_among_duplicates_are_found():
    data = np.zeros((300_000, 1))
    data[[7, 150_000]] = [[1], [2]]
    assert sorted(fit(data, 3, rng=0).centers[:, 0]) == [0, 1, 2]


@pytest.mark.parametrize("seed", range(10))
def test_as_many_clusters_as_points(seed):
    data = line(0, 10, 20, 30, 40, 50)
    assert sorted(fit(data, 6, rng=seed).centers[:, 0]) == data[:, 0].tolist()


@pytest.mark.parametrize("repeats", [1, 20_000])
@pytest.mark.parametrize(("values", "k"), [((1, 1, 1, 5, 5), 3), ((0.1, 0.1, 0.1, 0.1), 2)])
def test_fewer_distinct_points_than_clusters(values, k, repeats):
    data = np.tile(line(*values), (repeats, 1))
    with pytest.warns(UserWarning, match=f"only {k - 1} distinct point"):
        result = fit(data, k, rng=0)
    assert (result.centers.shape, result.shares.shape) == ((k, 1), (k,))
    assert (cost(data, result.centers), result.steps, result.converged) == (0, 1, True)
    with pytest.warns(UserWarning, match=f"only {k - 1} distinct point"):
        assert cost(data, fit(data, k, init=line(*range(k)), rng=0).centers) == 0


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(
    arrays(float, (8, 2), elements=st.sampled_from([0, 0.1, 1, 1e10, 1e10 + 1])),
    st.integers(1, 8),
    st.booleans(),
)
def test_the_warning_comes_exactly_when_distinct_points_are_too_few(data, k, given_start):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        result = fit(data, k, init=np.full((k, 2), -7) if given_start else None, rng=0)
    distinct = len(np.unique(data, axis=0))
    assert result.converged
    assert len(heard) == (distinct < k)
    assert (cost(data, result.centers) == 0) == (distinct <= k)


def test_an_exact_step_gives_an_idle_centre_work():
    assert cost(line(10, 11, 12), fit(line(10, 11, 12), 2, init=line(11, 100)).centers) == 0.5 / 3


def test_a_centre_that_no_sampled_row_is_near_stays_and_is_reported():
    class Alternating:
        shape = (10**9, 1)

        def __getitem__(self, indices):
            return indices[:, None] % 2

    with pytest.warns(UserWarning, match=r"nearest to the centres \[1\]"):
        result = fit(Alternating(), 2, init=line(0, 50), rng=0)
    assert result.centers[:, 0].tolist() == [pytest.approx(0.5, abs=0.01), 50]


def test_weights_of_a_single_cluster():
    assert fit(line(0, 4), 1, weights=[3, 1]).centers.tolist() == [[1]]


@pytest.mark.parametrize("scale", [1, 1e-300, 1e300])
@pytest.mark.parametrize("n", [1000, 10_000, 100_000])
def test_weights_act_as_repeats_and_zero_as_absence(n, scale):
    data = np.vstack([DATA[:n], np.full((n // 10, 5), 1000)])
    repeats = np.where(data[:, 0] == 1000, 0, 1 + 4 * (data[:, 1] > data[:, 2]))
    result = fit(data, 4, weights=scale * repeats, rng=0)
    assert excess(data.repeat(repeats, axis=0), result.centers, TRUTH) < 2e-3


def test_moving_or_scaling_the_data_moves_the_result_with_it():
    plain = fit(DATA, 4, rng=0)
    for scale, shift in [(1, 1e9), (2.0**-200, 0), (2.0**200, 0)]:
        moved = fit(scale * DATA + shift, 4, rng=0)
        assert moved.rows_read == plain.rows_read
        assert (moved.centers - shift) / scale == pytest.approx(plain.centers, abs=1e-4)


def test_a_seed_fixes_the_result_whatever_the_threads():
    def centers(seed, threads):
        with threadpool_limits(threads):
            return fit(DATA, 4, rng=seed).centers

    assert np.array_equal(centers(0, 1), centers(0, 2))
    assert not np.array_equal(centers(0, 1), centers(1, 1))


@pytest.mark.parametrize(("dtype", "offset"), [(np.float32, 0), (np.float32, 1e4), (float, 1e9)])
def test_wide_rows_with_a_rare_cluster_on_any_number_of_threads(dtype, offset):
    data, truth = blobs(20_000, [1, 2, 3, 4], d=130, spread=0.5)
    data[-10:, 77] += 100
    data, truth = (data + offset).astype(dtype), np.vstack([truth, data[-1]]) + offset
    with threadpool_limits(2):
        result = fit(data, 5, rng=0)
    assert excess(data, result.centers, truth) < 1e-3
    with threadpool_limits(1):
        assert np.array_equal(fit(data, 5, rng=0).centers, result.centers)


def test_small_float32_data_end_at_a_fixed_point_in_float64():
    data = blobs(3000, [1, 2, 3], d=130, spread=0.5)[0].astype(np.float32)
    centers = fit(data, 3, rng=0).centers
    assert centers == pytest.approx(lloyd_step(data, centers).centers, rel=0, abs=1e-12)


def test_wide_rows_that_a_projection_cannot_tell_apart_get_their_own_centres():
    distinct = np.random.default_rng(0).integers(2, size=(3, 200)) * 1e15
    distinct[:, 0] = 0
    distinct = np.vstack([distinct, distinct + np.eye(200)[0] / 1e6])
    data = np.tile(distinct, (7, 1))
    assert cost(data, fit(data, 6, rng=0).centers) == 0


def test_hundreds_of_separate_clusters_are_all_found():
    """With this seed. About 4 seeds in 10 merge a close pair, which the next test allows for."""
    data, truth = blobs(9000, [1] * 300, d=8, spread=6)
    assert excess(data, fit(data, 300, rng=0).centers, truth) < 1e-3


@pytest.mark.parametrize("seed", range(5))
def test_of_hundreds_of_clusters_99_percent_get_a_centre_of_their_own(seed):
    data, truth = blobs(9000, [1] * 300, d=8, spread=6)
    assert len(set(assign(fit(data, 300, rng=seed).centers, truth))) >= 297


def test_exact_steps_on_large_data_outrun_lloyds_and_never_raise_the_cost():
    data = np.random.default_rng(0).random((17_000, 2))
    start = plain = data[:45] / 2
    costs = [cost(data, fit(data, 45, init=start, max_steps=t).centers) for t in range(1, 21)]
    for _ in costs:
        plain = lloyd_step(data, plain).centers
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < 0.97 * cost(data, plain)


def test_the_noise_of_a_step_is_its_mean_squared_error():
    exact, rng = lloyd_step(DATA, TRUTH + 1), np.random.default_rng(0)
    errors = [
        minibatch_step(DATA, TRUTH + 1, 1000, rng=rng).centers - exact.centers for _ in range(400)
    ]
    mean_error = np.mean(np.square(errors).sum(axis=2) @ exact.counts) / len(DATA)
    noise = Sampler(as_rows(DATA), None, 4).step(TRUTH + 1, 1000).noise
    assert noise == pytest.approx(mean_error, rel=0.15)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fit(line(0, 1), 3), "k=3 is more than the 2 rows"),
        (lambda: fit(line(0, 1), 0), "k must be at least 1"),
        (lambda: fit(line(0, 1), 1, max_steps=0), "max_steps must be at least 1"),
        (lambda: fit(line(0, np.nan, 2), 1), "NaN in row 1"),
        (lambda: fit(line(0, 1), 2, init=line(0)), "init must be 2 centres of 1 columns"),
        (lambda: fit(line(0, 1), 1, init=line(np.inf)), "init has infinity"),
        (lambda: fit(line(0, 1), 1, weights=[1]), "weights must be 2 numbers"),
        (lambda: fit(line(0, 1), 1, weights=[1, -1]), "row 1 has -1"),
        (lambda: fit(line(0, 1), 1, weights=[np.nan, 1]), "row 0 has nan"),
        (lambda: fit(line(0, 1), 1, weights=[0, 0]), "must not be zero"),
        (lambda: fit(line(0, 1e200), 2), "overflow"),
        (lambda: fit(line(0, 1e-200), 2), "underflow"),
        (lambda: fit(line(0, 1e-200), 2, init=line(0, 2e-200)), "underflow"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_search_for_a_start_ends_when_the_cost_is_subnormal():
    result = fit(line(0, 1e-161, 1), 2, rng=0)
    assert np.sort(result.centers.ravel()) == pytest.approx([5e-162, 1], rel=1e-9, abs=0)
