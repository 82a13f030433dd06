"""`partial_fit` revives dead centres, harms no live one, and starts quickly on wide rows."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import sparse

pytest.importorskip("sklearn")

from reference import cost
from reference.estimator import UniformKMeans
from tests.reference.sources import documents, line

CORNERS = 20.0 * np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
ONE_DEAD = np.vstack([CORNERS[:3], [[900, 900]]])


def around(centers, labels):
    return centers[labels] + np.random.default_rng(0).normal(size=(len(labels), centers.shape[1]))


def shuffled(centers, n):
    return around(centers, np.random.default_rng(1).integers(len(centers), size=n))


def means(data, labels):
    return np.array([data[labels == j].mean(axis=0) for j in np.unique(labels)])


def streamed(model, data, batch, weights=None):
    model.set_params(compute_labels=False)
    for start in range(0, data.shape[0], batch):
        rows = slice(start, start + batch)
        model.partial_fit(data[rows], sample_weight=None if weights is None else weights[rows])
    return model.cluster_centers_


@pytest.mark.parametrize("batch", [1, 7, 200, 1000])
def test_a_dead_centre_finds_the_cluster_that_had_none(batch):
    """The cost is 2 with a centre in each cluster, and about 50 with one left dead."""
    data, start = shuffled(CORNERS, 1000), ONE_DEAD.copy()
    assert cost(data, streamed(UniformKMeans(4, init=start), data, batch)) < 3
    assert np.array_equal(start, ONE_DEAD)


def test_many_dead_centres_in_many_dimensions():
    """Here a centre that was put on a row would be nearest to no other row."""
    truth = np.random.default_rng(2).normal(size=(8, 200))
    data, start = shuffled(truth, 4000), np.vstack([truth[:2], 100 + truth[2:]])
    assert cost(data, streamed(UniformKMeans(8, init=start), data, 200)) < 1.1 * cost(data, truth)


def test_a_dead_centre_is_used_even_where_there_are_no_clusters():
    data = np.random.default_rng(0).random((1000, 1))
    centers = streamed(UniformKMeans(2, init=line(0.5, 9)), data, 100)
    assert np.sort(centers.ravel()) == pytest.approx([0.25, 0.75], abs=0.05)


def test_sparse_rows_are_treated_as_dense_ones():
    data, start = (np.pad(part, [(0, 0), (0, 98)]) for part in (shuffled(CORNERS, 600), ONE_DEAD))
    found = streamed(UniformKMeans(4, init=start), sparse.csr_array(data), 50)
    assert found == pytest.approx(streamed(UniformKMeans(4, init=start), data, 50))
    assert cost(data, found) < 3


def test_rows_without_weight_neither_attract_a_centre_nor_keep_it_alive():
    data, weights = shuffled(CORNERS, 1000), np.ones(1000)
    data[::10], weights[::10] = 900, 0
    centers = streamed(UniformKMeans(4, init=ONE_DEAD), data, 100, weights)
    assert cost(data[weights > 0], centers) < 2.2


def test_equal_rows_leave_a_spare_centre_alone():
    centers = streamed(UniformKMeans(3, init=line(0, 5, 99)), np.tile(line(0, 5), (200, 1)), 100)
    assert centers.tolist() == [[0], [5], [99]]


def test_centres_that_began_equal_part_when_other_rows_come():
    model = UniformKMeans(4, random_state=0).partial_fit(np.zeros((10, 2)))
    data = CORNERS[np.arange(2000) % 4]
    streamed(model, data, 100)
    assert sorted(model.predict(CORNERS)) == [0, 1, 2, 3]


def test_a_stray_row_does_not_recall_a_centre_that_is_of_more_use_where_it_is():
    model = UniformKMeans(3, init=line(0, 150, -8)).partial_fit(np.tile(line(0, 100, 200), (30, 1)))
    assert np.sort(model.partial_fit(line(-7)).cluster_centers_[1:, 0]).tolist() == [100, 200]


@pytest.mark.parametrize("batch", [3, 70, 300])
def test_a_stream_sorted_by_cluster_ends_at_the_clusters_means(batch):
    """The later clusters' centres look dead, so they are lent, and have to come back."""
    labels = np.arange(4).repeat(300)
    data = around(CORNERS, labels)
    model = UniformKMeans(4, init=CORNERS)
    assert np.abs(streamed(model, data[:300], batch)[1]).max() < 5
    resumed = pickle.loads(pickle.dumps(model))
    assert streamed(resumed, data[300:], batch) == pytest.approx(means(data, labels))


@pytest.mark.parametrize("place", [0, 2500, 4999])
def test_a_cluster_of_one_row_keeps_its_centre_whenever_that_row_comes(place):
    start, labels = np.vstack([CORNERS, [[60, 60]]]), np.arange(5000) % 4
    labels[place] = 4
    data = around(start, labels)
    assert streamed(UniformKMeans(5, init=start), data, 250) == pytest.approx(means(data, labels))


def test_after_fit_a_centre_stays_however_long_it_waits():
    data = around(CORNERS, np.arange(4).repeat([500, 500, 500, 1]))
    model = UniformKMeans(4, init=CORNERS).fit(data)
    before = model.cluster_centers_.copy()
    assert np.array_equal(streamed(model, np.tile(data[:500], (10, 1)), 250)[1:], before[1:])


def test_fit_forgets_the_places_of_lent_centres():
    data = shuffled(CORNERS, 400)
    model = UniformKMeans(4, init=ONE_DEAD).partial_fit(data).set_params(init=CORNERS).fit(data)
    assert model.partial_fit([[900, 900]]).cluster_centers_.max() < 40


@pytest.mark.parametrize("init", ["k-means++", "random"])
def test_the_first_call_on_wide_rows_holds_few_copies_of_the_centres(init):
    data = sparse.random(500, 400_000, 5e-5, format="csr", random_state=np.random.default_rng(0))
    tracemalloc.start()
    centers = UniformKMeans(10, init=init, random_state=0).partial_fit(data).cluster_centers_
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2.5 * centers.nbytes


def test_the_quick_start_on_wide_rows_is_nearly_as_good_as_a_whole_fit():
    data = documents(3000, 6)[0]
    data.resize(3000, 200_000)
    model = UniformKMeans(6, random_state=0)
    quick = model.partial_fit(data).inertia_
    assert quick < 1.003 * model.fit(data).inertia_


def test_the_quick_start_copes_with_too_few_distinct_rows_that_have_weight():
    data = sparse.eye_array(3, 400_000, format="csr")[[0, 0, 1, 1, 2]]
    model = UniformKMeans(4, random_state=0).partial_fit(data, sample_weight=[1, 1, 1, 1, 0])
    assert (model.cluster_centers_.shape, model.inertia_) == ((4, 400_000), 0)
    assert not model.cluster_centers_[:, 2].any()
