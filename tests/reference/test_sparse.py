"""Sparse rows give what the same rows give as an array, and are never made dense."""

import numpy as np
import pytest
from scipy import sparse
from threadpoolctl import threadpool_limits

import reference
from reference import assign, certified_step, certify, cost, fit, lloyd_step, plain
from reference.assignment import distances
from reference.data import rows
from tests.reference.sources import direct_distances, direct_drifts, documents

pytestmark = pytest.mark.filterwarnings("error")

TEXT = documents(600, 4, words=1500, length=20)[0]
DENSE = TEXT.toarray()
CENTERS = plain.lloyd_step(DENSE, DENSE[:4])
CALLS = {
    "assign": assign,
    "cost": cost,
    "distances": distances,
    "lloyd": lambda *a: lloyd_step(*a).centers,
    "minibatch": lambda *a: reference.minibatch_step(*a, 200, rng=0).centers,
    "damped": lambda *a: reference.damped_step(*a, 200, 0.5, rng=0).centers,
    "run": lambda *a: reference.damped_run(*a, 0.1, 0.25, 2, rng=0).centers,
    "boosted": lambda *a: reference.boosted_step(*a, 200, repeats=3, rng=0).centers,
    "row norm": lambda *a: reference.row_norm_step(*a, 200, rng=0).centers,
    "certified": lambda *a: certified_step(*a, 1.5, 0.1, radius=2, rng=0).error_bounds,
    "certified centres": lambda *a: certified_step(*a, 1.5, 0.1, radius=2, rng=0).centers,
    "k-means++": lambda data, _: reference.kmeans_plusplus(data, 4, rng=0),
    "sampled certificate": lambda *a: certify(*a, 1, 0.5, rng=0).bounds,
    "exact certificate": lambda *a: certify(*a, 0.01, weights=np.arange(600), rng=0).bounds,
    "fit": lambda data, centers: fit(data, 4, init=centers, rng=0).centers,
}


@pytest.fixture
def never_dense(monkeypatch):
    """Only as many rows as there are centres may be made dense."""
    plain = sparse.csr_array.toarray

    def toarray(matrix, *arguments, **options):
        assert matrix.shape[0] <= len(CENTERS)
        return plain(matrix, *arguments, **options)

    for kind in (sparse.csr_array, sparse.csr_matrix):
        monkeypatch.setattr(kind, "toarray", toarray)


@pytest.mark.usefixtures("never_dense")
@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_agrees_with_the_dense_rows(call):
    assert np.allclose(call(TEXT, CENTERS), call(DENSE, CENTERS), rtol=1e-10, atol=1e-14)


def test_a_small_certificate_is_sampled():
    assert not certify(TEXT, CENTERS, 1, 0.5, rng=0).exact


def test_parameters():
    found, expected = (reference.parameters(x[:99], CENTERS) for x in (TEXT, DENSE))
    assert (found.phi, found.spectral) == pytest.approx((expected.phi, expected.spectral))


def counts(offset):
    """Small integers, so with many ties, and a column far from zero that some rows lack."""
    rng = np.random.default_rng(0)
    data = rng.integers(1, 3, (300, 200)) * (rng.random((300, 200)) < 0.01) * 1.0
    data[:, 7] += offset * (np.arange(300) % 3 > 0)
    return data


@pytest.mark.usefixtures("never_dense")
@pytest.mark.parametrize("offset", [0, 1e9, 1e15])
def test_ties_and_offsets(offset):
    data = counts(offset)
    matrix, centers = sparse.csr_array(data), data[:4]
    squares = direct_distances(data, centers)
    assert np.array_equal(assign(matrix, centers), squares.argmin(axis=1))
    assert cost(matrix, centers) == pytest.approx(squares.min(axis=1).mean(), rel=1e-13)
    assert np.allclose(distances(matrix, centers) ** 2, squares, rtol=1e-10, atol=0)
    assert np.allclose(lloyd_step(matrix, centers).centers, lloyd_step(data, centers).centers)
    assert certify(matrix, centers).bounds == pytest.approx(direct_drifts(data, centers))


@pytest.mark.parametrize("power", [-600, 600])
def test_labels_where_squares_leave_the_range_of_floats(power):
    data = counts(0)
    scaled = np.ldexp(data, power)
    assert np.array_equal(assign(sparse.csr_array(scaled), scaled[:4]), assign(data, data[:4]))


@pytest.mark.parametrize(("scale", "cause"), [(1e200, "overflow"), (1e-200, "underflow")])
def test_fit_refuses_such_scales(scale, cause):
    with pytest.raises(ValueError, match=cause):
        fit(TEXT * scale, 4, rng=0)


def test_equal_rows_give_exactly_that_row():
    matrix = TEXT[np.arange(900) % 3]
    assert np.array_equal(lloyd_step(matrix, DENSE[:3] / 3).centers, DENSE[:3])
    assert not certify(matrix, DENSE[:3], weights=np.linspace(0.1, 1, 900), rng=0).bounds.any()
    with pytest.warns(UserWarning, match="only 3 distinct points"):
        assert cost(matrix, fit(matrix, 5, rng=0).centers) == 0


def test_a_matrix_without_entries():
    with pytest.warns(UserWarning, match="only 1 distinct point"):
        assert not fit(sparse.csr_array((50, 1000)), 2, rng=0).centers.any()


def test_repeated_and_unsorted_entries_are_summed_and_left_as_they_are():
    matrix = sparse.csr_array(([1.0, 2, 3], [50, 9, 50], [0, 3, 3]), shape=(2, 100))
    assert cost(matrix, np.zeros((1, 100))) == (4**2 + 2**2) / 2
    assert fit(matrix, 1).centers[0, [9, 50]].tolist() == [1, 2]
    assert (matrix.data.tolist(), matrix.indices.tolist()) == ([1, 2, 3], [50, 9, 50])


@pytest.mark.parametrize("call", [lambda x: fit(x, 2), lambda x: cost(x, np.zeros((1, 900)))])
def test_nan_is_named(call):
    with pytest.raises(ValueError, match="NaN in row 3, column 800"):
        call(sparse.coo_array(([1, np.nan], ([0, 3], [5, 800])), shape=(5, 900)))


@pytest.mark.usefixtures("never_dense")
@pytest.mark.parametrize("n", [1500, 20_000])
def test_fit_finds_the_topics(n):
    text, topics = documents(n, 4, words=3000, length=40)
    best = np.array([text[topics == j].mean(axis=0) for j in range(4)])
    result = fit(text, 4, tolerance=0.2, rng=0)
    assert result.converged
    assert cost(text, result.centers) < 1.001 * cost(text, best)


def test_empty_columns_change_nothing_but_a_start_that_uses_them():
    parts = TEXT.data, 100 * TEXT.indices, TEXT.indptr
    spread, init = sparse.csr_array(parts, shape=(600, 150_000)), np.zeros((4, 150_000))
    init[:, ::100] = CENTERS
    init[0, 1] = 0.1
    step, result = lloyd_step(spread, init), fit(spread, 4, init=init, max_steps=1)
    assert np.allclose(result.centers, step.centers, rtol=0, atol=1e-14)
    assert not np.array_equal(step.counts, lloyd_step(TEXT, CENTERS).counts)


def test_many_blocks_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(rows, "BLOCK_ENTRIES", 512)
    with threadpool_limits(1):
        alone = fit(TEXT, 4, rng=0).centers
    with threadpool_limits(2):
        assert np.array_equal(fit(TEXT, 4, rng=0).centers, alone)
        assert np.allclose(lloyd_step(TEXT, CENTERS).centers, plain.lloyd_step(DENSE, CENTERS))


@pytest.mark.parametrize("d", [40, 5000])
def test_an_exact_tie_goes_to_the_lowest_index(d):
    """The row is halfway between the centres in one column, and they agree in the others."""
    rng = np.random.default_rng(0)
    for _ in range(50):
        row, centers = np.zeros((1, d)), np.zeros((2, d))
        row[0, 0], centers[:, 1:9] = rng.random(), rng.random(8)
        centers[rng.integers(2), 0] = 2 * row[0, 0]
        assert assign(sparse.csr_array(row), centers).tolist() == [0]


def test_a_tie_between_wide_centres_that_are_permutations_of_each_other():
    rng = np.random.default_rng(0)
    values = rng.random(3000)
    centers = np.array([np.append(rng.permutation(values), 0) for _ in range(20)])
    row = sparse.csr_array(([0.3], ([0], [3000])))
    assert assign(row, centers).tolist() == [0]
    centers[7, 3000] = 1e-9
    assert assign(row, centers).tolist() == [7]


def test_near_ties_among_narrow_rows_fall_as_on_dense_rows():
    rng = np.random.default_rng(0)
    data, centers = (0.1 * rng.binomial(2, p, (n, 60)) for p, n in [(0.02, 2000), (0.1, 12)])
    assert np.array_equal(assign(sparse.csr_array(data), centers), assign(data, centers))
