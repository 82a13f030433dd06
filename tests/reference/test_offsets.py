"""Offsets from the centres, for dense and sparse rows, against exact arithmetic."""

import numpy as np
import pytest
from scipy import sparse

from proofs_check.evidence.oracle import rationals
from reference.kernels.offsets import cluster_sums, offsets

pytestmark = pytest.mark.filterwarnings("error")

each_form = pytest.mark.parametrize("form", [np.asarray, sparse.csr_array], ids=["dense", "sparse"])


def small_integers(m=30, d=8, k=3):
    """Rows, centres and labels, with many coordinates zero or equal to the centre's."""
    rng = np.random.default_rng(0)
    return rng.integers(3, size=(m, d)) * 1.0, rng.integers(3, size=(k, d)) * 1.0, np.arange(m) % k


@each_form
def test_coordinates_off_the_centre_are_counted(form):
    rows, centers, labels = small_integers()
    expected = (rows != centers[labels]).sum(axis=1)
    assert np.array_equal(offsets(form(rows), centers, labels).nonzero(), expected)


@each_form
@pytest.mark.parametrize("unit", [1, 2, 0.25])
def test_squares_and_sums_are_in_the_unit(form, unit):
    rows, centers, labels = small_integers()
    x, found = (rows - centers[labels]) / unit, offsets(form(rows), centers, labels, unit)
    assert np.array_equal(found.squares(), (x**2).sum(axis=1))
    assert np.array_equal(found.sums(), [x[labels == j].sum(axis=0) for j in range(3)])


@each_form
@pytest.mark.parametrize("m", [30, 30_000])
def test_weighted_sums(form, m):
    rows, _, labels = small_integers(m)
    weights = np.arange(m) % 7 / 2
    expected = [weights[labels == j] @ rows[labels == j] for j in range(3)]
    assert np.array_equal(cluster_sums(form(rows), labels, 3, weights), expected)


@pytest.mark.parametrize(("scale", "unit"), [(1e-140, 1), (1, 1), (1, 4), (1e100, 1)])
def test_a_sparse_row_that_lacks_only_its_centres_smallest_coordinates(scale, unit):
    """‖c‖² less the stored part would cancel to nothing."""
    rng = np.random.default_rng(0)
    centers = scale * rng.uniform(1, 2, (2, 40)) * np.geomspace(1e30, 1e-3, 40) * [[1], [1e9]]
    labels = np.arange(40) % 2
    rows = np.tril(centers[labels], -1)
    expected = ((rationals(rows) - rationals(centers[labels])) ** 2).sum(axis=1).astype(float)
    found = offsets(sparse.csr_array(rows), centers, labels, unit).squares()
    assert found == pytest.approx(expected / unit**2, rel=1e-14, abs=0)


def test_a_square_that_overflows_spoils_only_the_rows_that_lack_it():
    rows, centers = sparse.csr_array([[1e200, 0], [0, 3]]), np.array([[1e200, 3]])
    assert offsets(rows, centers, np.zeros(2, np.intp)).squares().tolist() == [9, np.inf]
