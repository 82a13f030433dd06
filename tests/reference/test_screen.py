"""float32 only screens: labels are those of direct differences, whatever the scale."""

import tracemalloc

import numpy as np
import pytest
from scipy import sparse

from reference import assign
from reference.kernels.nearest import nearest, nearest_with_gaps
from reference.kernels.screen import screen
from tests.reference.sources import direct_distances

pytestmark = pytest.mark.filterwarnings("error")

SHAPES = [
    (1200, 2, 300),
    (900, 5, 90),
    (1000, 200, 10),
    (9001, 30, 5),
    (300, 130, 260),
    (9001, 30, 16),
]


def near_ties(m, d, k):
    """Rows halfway between two centres and then nudged by as little as 1e-12, or on a centre."""
    rng = np.random.default_rng(0)
    centers = rng.normal(size=(k, d))
    gaps = direct_distances(centers, centers) + np.diag([np.inf] * k)
    first = rng.integers(k, size=m)
    shares = 0.5 + rng.choice([-1, 1], (m, 1)) * 10 ** rng.uniform(-12, -0.5, (m, 1))
    data = shares * centers[first] + (1 - shares) * centers[gaps.argmin(axis=1)[first]]
    data[:k] = centers
    return data, centers


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("offset", [0, 3, 1e3, 1e9])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_near_ties_are_decided_again(shape, offset, dtype):
    data, centers = (offset + part for part in near_ties(*shape))
    data = data.astype(dtype)
    distances = direct_distances(data, centers)
    labels, gaps = nearest_with_gaps(data, centers)
    assert np.array_equal(labels, distances.argmin(axis=1))
    assert np.array_equal(nearest(data, centers), labels)
    assert gaps == pytest.approx(distances.min(axis=1), rel=0.02, abs=0)


@pytest.mark.parametrize("shape", SHAPES)
def test_float32_alone_errs_only_where_it_says_that_it_may(shape):
    data, centers = near_ties(*shape)
    distances, found = direct_distances(data, centers), screen(data, centers, np.float32)
    wrong = found.labels != distances.argmin(axis=1)
    assert wrong.any()
    assert found.unsure[wrong].all()
    assert (
        abs(found.gaps - distances[np.arange(len(data)), found.labels]) <= found.allowances
    ).all()


@pytest.mark.parametrize("shape", SHAPES[1::2])
@pytest.mark.parametrize("power", [-600, -140, -70, -62, 60, 63, 130, 600])
def test_scales_beyond_the_range_of_float32(shape, power):
    data, centers = near_ties(*shape)
    expected = direct_distances(data, centers).argmin(axis=1)
    assert np.array_equal(assign(np.ldexp(data, power), np.ldexp(centers, power)), expected)


@pytest.mark.parametrize(("m", "d", "k"), SHAPES)
def test_ties_go_to_the_lowest_index(m, d, k):
    rng = np.random.default_rng(0)
    data, centers = (1e9 + rng.integers(3, size=(count, d)) for count in (m, k))
    assert np.array_equal(assign(data, centers), direct_distances(data, centers).argmin(axis=1))


def test_sparse_rows_among_many_centres():
    rng = np.random.default_rng(0)
    data = rng.normal(size=(600, 100)) * (rng.random((600, 100)) < 0.04)
    expected = direct_distances(data, data[:300]).argmin(axis=1)
    assert np.array_equal(assign(sparse.csr_array(data), data[:300]), expected)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array], ids=["dense", "sparse"])
def test_scores_are_held_a_piece_at_a_time(form):
    """`fit` relies on it: its blocks do not shrink with k."""
    data = np.random.default_rng(0).normal(size=(4096, 8))
    block, all_scores = form(data), 4096 * 2000 * 8
    tracemalloc.start()
    screen(block, data[:2000], np.float64)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < all_scores / 4


def test_an_offset_and_a_far_centre_leave_few_rows_in_doubt():
    rng = np.random.default_rng(0)
    data, centers = (1e9 + rng.normal(size=(count, 20)) for count in (2000, 60))
    centers[0] = 1e15
    assert screen(data, centers, np.float32).unsure.mean() < 0.01
