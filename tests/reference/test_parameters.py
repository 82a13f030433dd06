import math
import tracemalloc

import numpy as np
import pytest

from reference import parameters, shapes
from reference.data import rows
from tests.reference.sources import RecordingSource, direct_distances, line


def skewed(n, d, seed=0):
    rng = np.random.default_rng(seed)
    data = rng.exponential(size=(n, d)) @ rng.normal(size=(d, d))
    return data, data[:3] + 0.25


def direct_shapes(data, centers):
    labels = direct_distances(data, centers).argmin(axis=1)
    for j in range(len(centers)):
        x = data[labels == j] - data[labels == j].mean(axis=0)
        squares, covariance = (x**2).sum(axis=1), x.T @ x / len(x)
        s = squares.mean()
        yield (
            math.sqrt(squares.max()),
            (squares**2).mean() / s**2,
            np.linalg.norm(covariance) / s,
            np.linalg.norm(covariance, 2) / s,
        )


def as_table(found):
    return np.column_stack([found.radius, found.kurtosis, found.frobenius_share, found.top_share])


def test_an_instance_worked_by_hand():
    p = parameters(line(-1, 1, 3, 10), line(0, 12))
    assert (p.n, p.k, p.dimension, p.k_c, p.sizes.tolist()) == (4, 2, 1, 4, [3, 1])
    assert p.phi_per_cluster.tolist() == [2, 0]
    assert p.initial_cost_per_cluster.tolist() == [11 / 4, 1]
    assert (p.phi, p.initial_cost) == (2, 15 / 4)
    assert (p.eta, p.eta_bar, p.eta_hat) == (100, 111 / 4, (15 / 4) ** 2 + 111 / 4)
    assert as_table(p.shapes) == pytest.approx(np.array([[2, 3 / 2, 1, 1], [0, 0, 0, 0]]))


@pytest.mark.parametrize("block_entries", [rows.BLOCK_ENTRIES, 64])
@pytest.mark.parametrize("scale", [1, 1e-3])
def test_everything_matches_its_definition(monkeypatch, block_entries, scale):
    monkeypatch.setattr(rows, "BLOCK_ENTRIES", block_entries)
    data, centers = (scale * table for table in skewed(300, 4))
    p, lengths = parameters(RecordingSource(data), centers), np.linalg.norm(data, axis=1)
    distances = direct_distances(data, centers)
    parts = [data[distances.argmin(axis=1) == j] for j in range(3)]
    assert p.phi_per_cluster == pytest.approx([len(x) * x.var(axis=0).sum() / 300 for x in parts])
    assert p.initial_cost == pytest.approx(distances.min(axis=1).mean())
    assert [p.eta, p.eta_bar, p.mean_norm, p.spectral] == pytest.approx(
        [
            lengths.max() ** 2,
            (lengths**2).mean(),
            lengths.mean(),
            np.linalg.norm(data, 2) ** 2 / 300,
        ]
    )
    assert as_table(p.shapes) == pytest.approx(np.array(list(direct_shapes(data, centers))))


def test_an_empty_cluster_makes_k_c_infinite():
    p = parameters(line(10, 11, 12), line(11, 100))
    assert (p.sizes.tolist(), p.k_c, p.phi_per_cluster[1]) == ([3, 0], math.inf, 0)
    assert not as_table(p.shapes)[1].any()


@pytest.mark.parametrize("scale", [1e-120, 1e120])
def test_fourth_moments_survive_extreme_scales(scale):
    data, centers = skewed(50, 2)
    plain, scaled = parameters(data, centers), parameters(scale * data, scale * centers)
    assert as_table(scaled.shapes) / [scale, 1, 1, 1] == pytest.approx(as_table(plain.shapes))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("data", "centers"),
    [(line(1e200, -1e200), line(0)), (line(1e200), line(1e200)), (line(0), line(1e200))],
)
def test_overflow_is_refused(data, centers):
    with pytest.raises(
        ValueError, match=r"^squared distances in data overflow float64: rescale it$"
    ):
        parameters(data, centers)


@pytest.mark.parametrize(("entries", "width"), [(1, 1), (30, 2), (45, 3), (74, 3), (75, 5)])
def test_covariances_too_large_to_hold_are_bounded_by_their_blocks(monkeypatch, entries, width):
    monkeypatch.setattr(shapes, "SCATTER_ENTRIES", entries)
    data, centers = skewed(200, 5)
    found = parameters(data, centers).shapes
    assert (as_table(found) >= np.array(list(direct_shapes(data, centers))) * (1 - 1e-12)).all()
    covariance = np.cov(data[direct_distances(data, centers).argmin(axis=1) == 0].T)
    blocks = [covariance[i : i + width, i : i + width] for i in range(0, 5, width)]
    for norm, share in (("fro", found.frobenius_share), (2, found.top_share)):
        total = sum(np.linalg.norm(block, norm) for block in blocks)
        assert share[0] == pytest.approx(total / covariance.trace())


def test_the_spectral_norm_of_wide_data_is_accurate_and_repeatable(monkeypatch):
    monkeypatch.setattr(rows, "BLOCK_ENTRIES", 100_000)
    data = np.random.default_rng(0).normal(size=(150, 1025))
    first, second = (parameters(data, data[:40]).spectral for _ in range(2))
    assert first == second == pytest.approx(np.linalg.norm(data, 2) ** 2 / 150, rel=1e-12)


def test_wide_data_need_no_square_matrix():
    data = np.random.default_rng(0).normal(size=(12, 20_000))
    parameters(data[:, :1100], data[:2, :1100])  # so that imports are not counted
    tracemalloc.start()
    p = parameters(data, data[:2])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6
    assert p.spectral == pytest.approx(np.linalg.norm(data, 2) ** 2 / 12, rel=1e-9)
    assert parameters(np.zeros((2, 1100)), np.zeros((1, 1100))).spectral == 0
