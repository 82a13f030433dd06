"""`ukmeans cluster -k 2-8`."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from proofs_check.cli.cluster import cluster
from proofs_check.cli.cluster.choice import choose, pairwise_distances, silhouette
from proofs_check.cli.cluster.plot import draw
from proofs_check.cli.cluster.result import Labelling
from proofs_check.cli.job import Job

RNG = np.random.default_rng(0)
FOUR = np.tile([[0, 0], [10, 0], [0, 10], [10, 10]], (30, 1)) + RNG.normal(size=(120, 2))
WEIGHTS = RNG.integers(1, 5, size=120)


@pytest.fixture(autouse=True)
def _data(shell):
    np.save("d.npy", FOUR)


def job_of(data, weights=None):
    return Job(data, ("x", "y")[: data.shape[1]], np.ones(len(data), bool), weights=weights)


@pytest.mark.parametrize("stored", [lambda x: x + 1e9, sparse.csr_array])
def test_the_silhouette_is_that_of_scikit_learn_on_repeated_rows(stored):
    score = pytest.importorskip("sklearn.metrics").silhouette_score
    labels = np.array([9, *(FOUR[1:, 0] // 4)], int)  # The first row is alone.
    for weights in np.ones(120, int), WEIGHTS:
        expected = score(FOUR.repeat(weights, axis=0), labels.repeat(weights))
        found = silhouette(pairwise_distances(stored(FOUR)), labels, weights.astype(float))
        assert found == pytest.approx(expected, abs=1e-6)


def test_a_weighted_sample_gives_about_the_silhouette_of_all_rows():
    def score(data, weights):
        return choose(job_of(data, weights), range(2, 3), 0, lambda *_: 0).candidates[0].silhouette

    weights = np.where(FOUR[:, 0] > 5, 100.0, 0.01)
    whole = score(FOUR, weights)
    assert score(np.tile(FOUR, (50, 1)), np.tile(weights, 50)) == pytest.approx(whole, abs=0.02)
    assert whole > score(FOUR, None) + 0.2


def test_the_result_is_that_of_the_chosen_k_alone(answer):
    found = answer("cluster d.npy -k 1-6 --seed 3 --out a.csv --labels a.npy")
    alone = answer("cluster d.npy -k 4 --seed 3 --out b.csv --labels b.npy")
    assert (found["k"], found | alone, "candidates" in alone) == (4, found, False)
    for suffix in "csv", "npy":
        assert Path(f"a.{suffix}").read_bytes() == Path(f"b.{suffix}").read_bytes()
    assert [each["k"] for each in found["candidates"]] == [1, 2, 3, 4, 5, 6]
    assert found["candidates"][0]["silhouette"] is None
    assert found["candidates"][5]["cost"] == answer("cluster d.npy -k 6 --seed 3")["cost"]


@pytest.mark.parametrize(
    ("data", "ks", "words"),
    [
        (FOUR, "2-4", "k = 4, which has the highest silhouette"),
        (FOUR, "2-4", "a larger k may be better"),
        (FOUR, "4-6", "a smaller k may be better"),
        (FOUR, "1-1", "needs rows in two clusters"),
        (RNG.normal(size=(100, 20)), "2-3", "no clear clusters"),
        (RNG.normal(size=(100, 2)), "2-3", "clusters are weak"),
        (np.ones((5, 2)), "2-5", "k = 2, the smallest"),
        (np.eye(3).repeat(2, axis=0), "2-6", "k = 3, which"),
    ],
)
def test_the_choice_is_explained(shell, data, ks, words):
    np.save("d.npy", data)
    assert words in " ".join(shell(f"cluster d.npy -k {ks}").out.split())


@pytest.mark.parametrize(
    ("ks", "cause"),
    [
        ("8-2", "must rise"),
        ("0-3", "at least 1"),
        ("0", "at least 1"),
        ("2-", "is not an integer"),
        ("119-121", "more than the 120 rows"),
        ("2-1000000000000", "at most 100"),
        ("2-3 --init d.npy", "cannot be a range"),
    ],
)
def test_a_bad_range_is_refused(refusal, ks, cause):
    assert cause in refusal(f"cluster d.npy -k {ks}")


def test_the_function_still_takes_a_number(capsys):
    cluster(Path("d.npy"), 4, None, 0, None, None, None, True)
    assert json.loads(capsys.readouterr().out)["sizes"] == [30] * 4


def test_the_plot_has_both_curves_and_sizes_rows_by_weight():
    job = job_of(FOUR, WEIGHTS.astype(float))
    choice = choose(job, range(2, 6), 0, lambda *_: None)
    cost, clusters, score = draw(Labelling.of(job, FOUR[:4], lambda *_: None), choice).axes
    assert cost.lines[0].get_xydata().tolist() == [[c.k, c.cost] for c in choice.candidates]
    assert score.lines[0].get_ydata().tolist() == [c.silhouette for c in choice.candidates]
    assert np.allclose(clusters.collections[0].get_sizes(), 9 * WEIGHTS / WEIGHTS.mean())
