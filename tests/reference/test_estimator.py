import pickle
import re
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

pytest.importorskip("sklearn")

from sklearn.cluster import KMeans
from sklearn.datasets import load_iris
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from reference import fit
from reference.estimator import UniformKMeans
from tests.reference.sources import RecordingSource, blobs, direct_distances, line

IRIS = load_iris(as_frame=True).data
DATA = IRIS.to_numpy()
WEIGHTS = np.random.default_rng(0).integers(0, 4, len(DATA))

# The two that MiniBatchKMeans and KMeans fail too.
RANDOM_START = {
    f"check_sample_weight_equivalence_on_{kind}_data": "the random start depends on the row order"
    for kind in ("dense", "sparse")
}


@pytest.mark.filterwarnings("ignore:found only")
@parametrize_with_checks(
    [UniformKMeans(3), UniformKMeans(3, tolerance=0.1)],
    expected_failed_checks=lambda _: RANDOM_START,
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("weights", [None, WEIGHTS, 2.5])
def test_everything_means_what_it_does_in_kmeans(weights):
    start = DATA[[0, 51, 120]]
    ours = UniformKMeans(3, init=start).fit(DATA, sample_weight=weights)
    theirs = KMeans(3, init=start, tol=0).fit(DATA, sample_weight=weights)
    assert ours.cluster_centers_ == pytest.approx(theirs.cluster_centers_)
    assert np.array_equal(ours.labels_, theirs.labels_)
    assert ours.labels_.dtype == ours.predict(DATA).dtype == theirs.labels_.dtype
    assert ours.inertia_ == pytest.approx(theirs.inertia_)
    assert ours.n_iter_ == theirs.n_iter_
    assert ours.transform(DATA) == pytest.approx(theirs.transform(DATA))
    scores = [model.score(DATA, sample_weight=weights) for model in (ours, theirs)]
    assert scores[0] == pytest.approx(scores[1])


def test_from_a_given_start_weights_are_repeats():
    model = UniformKMeans(3, init=DATA[[0, 51, 120]])
    weighted = model.fit(DATA, sample_weight=WEIGHTS).cluster_centers_
    assert model.fit(DATA.repeat(WEIGHTS, axis=0)).cluster_centers_ == pytest.approx(weighted)


def test_weights_of_a_single_cluster():
    model = UniformKMeans(1).fit(line(0, 4), sample_weight=[3, 1])
    assert (model.cluster_centers_.tolist(), model.inertia_) == ([[1]], 12)


def test_labels_and_inertia_match_the_centres_even_when_stopped_early():
    data = line(10, 11, 12)
    model = UniformKMeans(2, init=line(11, 100), max_iter=1).fit(data)
    distances = direct_distances(data, model.cluster_centers_)
    assert np.array_equal(model.labels_, distances.argmin(axis=1))
    assert model.inertia_ == distances.min(axis=1).sum()


def test_distances_do_not_cancel():
    data = 1e10 + line(0, 1, 1e9, 1e9 + 1)
    model = UniformKMeans(2, init=data[[0, 2]]).fit(data)
    assert model.transform(data) == pytest.approx(abs(data - model.cluster_centers_.T), rel=1e-12)


def test_a_seed_gives_what_fit_gives_in_every_container():
    data = blobs(40_000, [1, 1, 1])[0]
    expected = fit(data, 3, rng=4).centers
    for container in (np.asarray, pd.DataFrame, sparse.coo_array, RecordingSource):
        model = UniformKMeans(3, random_state=4).fit(container(data))
        assert np.array_equal(model.cluster_centers_, expected)


@pytest.mark.parametrize("make", [np.random.default_rng, np.random.RandomState])
def test_generators_as_random_state(make):
    fits = [UniformKMeans(9, random_state=make(seed)).fit(DATA).labels_ for seed in (0, 0, 1)]
    assert np.array_equal(fits[0], fits[1])
    assert not np.array_equal(fits[0], fits[2])


def test_without_labels_nothing_scans_the_data():
    endless = np.broadcast_to(np.float32(1), (10**12, 2))
    model = UniformKMeans(1).fit(DATA).set_params(compute_labels=False).fit(endless)
    assert model.cluster_centers_.tolist() == [[1, 1]]
    assert not hasattr(model, "labels_")
    assert model.fit_predict(DATA).tolist() == [0] * len(DATA)


def test_more_starts_keep_the_best():
    def inertia(n_init, seed):
        return UniformKMeans(8, init="random", n_init=n_init, random_state=seed).fit(DATA).inertia_

    gains = [inertia(1, seed) - inertia(5, seed) for seed in range(5)]
    assert min(gains) >= 0
    assert max(gains) > 1


def some_rows(X, n_clusters, random_state):
    rows = X[random_state.permutation(X.shape[0])[:n_clusters]]
    return rows.toarray() if sparse.issparse(rows) else rows


@pytest.mark.parametrize("settings", [{"n_init": "auto"}, {"n_init": 1}])
@pytest.mark.parametrize("init", ["k-means++", "random", some_rows, DATA[:3]])
def test_there_are_as_many_runs_as_in_kmeans(init, settings, capsys):
    KMeans(3, init=init, verbose=1, **settings).fit(DATA)
    runs = capsys.readouterr().out.count("Initialization complete")
    UniformKMeans(3, init=init, verbose=1, **settings).fit(DATA)
    printed = re.findall(r"Run (\d+) of (\d+): converged", capsys.readouterr().out)
    assert printed == [(str(run + 1), str(runs)) for run in range(runs)]


def test_only_verbose_prints(capsys):
    model = UniformKMeans(3, init=DATA[:3], max_iter=1).fit(DATA).partial_fit(DATA)
    assert not capsys.readouterr().out
    model.set_params(verbose=True).fit(DATA).partial_fit(DATA)
    assert capsys.readouterr().out.splitlines() == [
        "Run 1 of 1: stopped at step 1, with 150 rows read",
        "Step 2: 150 rows, 3 centres in use",
    ]


@pytest.mark.parametrize("container", [np.asarray, pd.DataFrame, sparse.csr_array])
def test_a_callable_start_gives_what_it_gives_in_kmeans(container):
    data = container(np.random.default_rng(0).normal(size=(200, 3)))
    settings = {"init": some_rows, "n_init": 3, "random_state": 5}
    theirs = KMeans(6, tol=0, **settings).fit(data).cluster_centers_
    assert UniformKMeans(6, **settings).fit(data).cluster_centers_ == pytest.approx(theirs)


@pytest.mark.parametrize("seed", [None, 0, np.random.default_rng(0), np.random.RandomState(0)])
@pytest.mark.parametrize("method", ["fit", "partial_fit"])
def test_a_callable_start_gets_an_array_even_from_a_row_source(seed, method):
    def start(X, n_clusters, *, random_state):
        assert (type(X), type(random_state)) == (np.ndarray, np.random.RandomState)
        return np.unique(X, axis=0)[:n_clusters]

    model = UniformKMeans(2, init=start, random_state=seed)
    getattr(model, method)(RecordingSource(line(0, 2, 9)))
    assert model.cluster_centers_.tolist() == [[1], [9]]


def test_a_random_start_avoids_rows_without_weight():
    data, weights = line(0, 1, *range(100, 120)), [1, 1] + [0] * 20
    for seed in range(5):
        model = UniformKMeans(2, init="random", n_init=1, max_iter=1, random_state=seed)
        assert model.fit(data, sample_weight=weights).inertia_ == 0


@pytest.mark.parametrize("container", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize(
    ("data", "settings", "expected"),
    [
        (line(0, 1, 1), {}, [ConvergenceWarning]),
        (line(0, 1, 1), {"init": "random"}, [ConvergenceWarning]),
        (line(0, 1, 1), {"init": line(0, 1, 1)}, [ConvergenceWarning]),
        (line(0, 1, 1), {"init": line(0, 1, 7), "max_iter": 1}, [ConvergenceWarning]),
        (line(4, 4, 4, 4), {"n_init": 3}, [ConvergenceWarning]),
        (line(0, 1, 2), {}, []),
        (line(0, 1, 2), {"init": line(0, 50, 99)}, []),
        (DATA, {"init": DATA[:3], "max_iter": 1}, []),
    ],
)
def test_it_warns_where_kmeans_does(container, data, settings, expected):
    for kind in (KMeans, UniformKMeans):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            kind(3, random_state=0, **settings).fit(container(data))
        assert [each.category for each in caught] == expected
    assert all(each.filename == __file__ for each in caught)


def test_it_warns_without_labels_too():
    with pytest.warns(ConvergenceWarning, match="found only 2 distinct clusters"):
        UniformKMeans(3, compute_labels=False).fit(line(0, 1, 1))


def test_the_docs_list_the_arguments_of_kmeans_that_we_lack():
    page = (Path(__file__).parents[2] / "docs" / "own-data.md").read_text(encoding="utf-8")
    table = page.split("| argument of `KMeans` |")[1].split("\n\n")[0]
    lacking = KMeans().get_params().keys() - UniformKMeans().get_params().keys()
    assert set(re.findall(r"^\| `(\w+)`", table, re.MULTILINE)) == lacking


def test_partial_fit_keeps_running_means():
    model = UniformKMeans(2, init=line(0, 100))
    model.partial_fit(line(1))
    model.partial_fit(line(4, 90), sample_weight=[2, 1])
    assert model.cluster_centers_ == pytest.approx(line(3, 90))
    assert (model.labels_.tolist(), model.n_iter_) == ([0, 1], 2)


def test_partial_fit_carries_on_from_fit():
    model = UniformKMeans(1).fit(line(0, 1, 2)).partial_fit(line(5))
    assert model.cluster_centers_.tolist() == [[2]]


def test_a_stream_ends_near_a_whole_fit():
    data = blobs(20_000, [1, 2, 3, 4])[0]
    model = UniformKMeans(4, random_state=0)
    for chunk in np.split(data, 40):
        model.partial_fit(chunk)
    assert -model.score(data) < 1.001 * KMeans(4, n_init=5, random_state=0).fit(data).inertia_


def test_frames_pipelines_searches_and_pickles():
    pipeline = make_pipeline(StandardScaler(), UniformKMeans(random_state=0))
    pipeline.set_output(transform="pandas")
    search = GridSearchCV(pipeline, {"uniformkmeans__n_clusters": [1, 3]}, cv=2).fit(IRIS)
    best = pickle.loads(pickle.dumps(search.best_estimator_))
    assert best.transform(IRIS).columns.tolist() == [f"uniformkmeans{j}" for j in range(3)]
    assert best[-1].feature_names_in_.tolist() == IRIS.columns.tolist()
    assert np.array_equal(best.predict(IRIS), best[-1].labels_)
    with pytest.raises(ValueError, match="feature names"):
        best[-1].predict(IRIS.iloc[:, ::-1])


@pytest.mark.parametrize(
    ("settings", "weights", "cause"),
    [
        ({"n_clusters": 0}, None, "n_clusters must be at least 1"),
        ({"n_clusters": 151}, None, "n_samples=150 is fewer than n_clusters=151"),
        ({"init": "best"}, None, "init must be 'k-means"),
        ({"init": DATA[:2]}, None, "init must be 8 centres of 4 columns"),
        ({"init": lambda X, k, random_state: X[:2]}, None, "init must be 8 centres of 4 columns"),
        ({"init": lambda X, k, random_state: None}, None, "init must be 2-D"),
        ({"n_init": 0}, None, "n_init must be at least 1"),
        ({"max_iter": 0.5}, None, "max_iter must be an integer"),
        ({}, -1, "sample_weight must be finite and not negative"),
    ],
)
def test_bad_input_names_its_cause(settings, weights, cause):
    with pytest.raises(ValueError, match=cause):
        UniformKMeans(**settings).fit(DATA, sample_weight=weights)


def test_without_scikit_learn_the_import_names_the_extra():
    code = "import sys; sys.modules['sklearn'] = None; import reference.estimator"
    failure = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "pip install '.[sklearn]'" in failure.stderr
