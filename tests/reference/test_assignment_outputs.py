"""The distances, and the labels with their cost, that the estimator is built on."""

import numpy as np
import pytest

from reference.assignment import assign, distances, labels_and_cost
from reference.data import rows
from reference.kernels.screen import rough_median
from tests.reference.sources import direct_distances


@pytest.mark.parametrize("k", [3, 300])
def test_labels_and_cost_across_blocks(monkeypatch, k):
    monkeypatch.setattr(rows, "BLOCK_ENTRIES", 1)
    rng = np.random.default_rng(0)
    data, centers = rng.normal(size=(70, 2)), rng.normal(size=(k, 2))
    labels, total = labels_and_cost(data, centers)
    squares = direct_distances(data, centers)
    assert labels.dtype == np.int32
    assert np.array_equal(labels, squares.argmin(axis=1))
    assert total == pytest.approx(squares.min(axis=1).sum())


@pytest.mark.parametrize("shift", [0, 1e9])
@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_distances_keep_ten_digits_even_next_to_a_centre(shift, scale):
    rng = np.random.default_rng(0)
    centers = scale * (shift + rng.normal(size=(4, 3)))
    gaps = scale * np.geomspace(1e-8, 10, 40)[:, None] * rng.normal(size=(40, 3))
    data = np.vstack([centers, centers[np.arange(40) % 4] + gaps])
    expected = np.sqrt(direct_distances(data, centers))
    np.testing.assert_allclose(distances(data, centers), expected, rtol=1e-10)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("exponent", [-600, -537, 510, 600])
def test_many_rows_whose_squares_leave_the_range_of_floats(exponent):
    rng = np.random.default_rng(0)
    data, centers = rng.normal(size=(400, 3)), rng.normal(size=(5, 3))
    labels = assign(np.ldexp(data, exponent), np.ldexp(centers, exponent))
    assert labels.dtype == np.intp
    assert np.array_equal(labels, direct_distances(data, centers).argmin(axis=1))


def test_the_origin_for_recentring_is_each_columns_median():
    assert rough_median(np.array([[1e9, 2], [1, 3], [0, 7], [4, -1e9], [2, 5]])).tolist() == [2, 3]


def test_more_doubtful_rows_than_are_settled_at_once():
    # Beside 2⁶⁰, the gap between the first two centres is lost to the matrix product.
    centers = np.zeros((5, 40))
    centers[:, 0] = 2.0**40 + np.array([0, 1, -(2.0**60), -(2.0**61), -(2.0**62)])
    wanted = np.arange(3000) % 2
    assert np.array_equal(assign(centers[wanted], centers), wanted)
