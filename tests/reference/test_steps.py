import dataclasses
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from reference import assign, cost, damped_step, lloyd_step, minibatch_step, plain
from tests.reference.sources import RecordingSource, line

DATA = np.random.default_rng(0).normal(size=(500, 3))
CENTERS = DATA[:4].copy()


def test_integer_data_is_neither_truncated_nor_wrapped():
    step = lloyd_step(line(0, 1, dtype=np.uint8), line(1, dtype=np.uint8))
    assert step.centers.tolist() == [[0.5]]
    assert step.centers.dtype == np.float64


def test_an_empty_cluster_keeps_its_centre():
    data = line(10, 11, 12)
    step = lloyd_step(data, line(11, 100))
    assert (step.centers.tolist(), step.counts.tolist()) == ([[11], [100]], [3, 0])
    assert (assign(data, step.centers).tolist(), cost(data, step.centers)) == ([0, 0, 0], 2 / 3)


def test_a_far_old_centre_costs_the_mean_no_precision():
    assert lloyd_step(line(0.1, 0.3), line(1e15)).centers[0, 0] == pytest.approx(0.2, rel=1e-15)


def test_equal_points_give_exactly_that_point():
    assert lloyd_step(np.full((300_001, 1), 0.1), line(7)).centers[0, 0] == 0.1


@pytest.mark.parametrize("position", [0.1, 1e10 + 0.1, 1e308])
def test_a_constant_column_among_others_gives_exactly_that_constant(position):
    data = np.random.default_rng(2).normal(size=(20_000, 3))
    data[:, 1] = position
    assert lloyd_step(data, data[:3]).centers[:, 1].tolist() == [position] * 3


def test_the_mean_of_a_large_block_far_from_the_origin_is_right_to_the_last_digit():
    data = 1e9 + np.random.default_rng(2).random((100_000, 2))
    exact = 1e9 + (data - 1e9).mean(axis=0)
    assert np.abs(lloyd_step(data, data[:1]).centers - exact).max() <= np.spacing(1e9)


def test_lone_and_empty_clusters_in_a_large_block():
    data = np.random.default_rng(2).normal(size=(20_000, 1))
    data[77] = 50.1
    step = lloyd_step(data, line(0, 60, 1000.1))
    assert step.centers[1:, 0].tolist() == [50.1, 1000.1]
    assert step.centers[0, 0] == pytest.approx(np.delete(data, 77).mean())


def test_clusters_that_appear_in_only_some_blocks():
    data = np.sort(np.random.default_rng(1).normal(size=(200_000, 1)), axis=0)
    centers = line(-2, 0, 2, 1e9)
    step = lloyd_step(data, centers)
    assert step.centers == pytest.approx(plain.lloyd_step(data, centers), abs=1e-12)
    assert step.counts.sum() == step.rows_read == 200_000


def test_a_read_only_memmap(tmp_path):
    path = tmp_path / "data.npy"
    np.save(path, line(0, 2, 8, 10))
    before = path.read_bytes()
    assert lloyd_step(np.load(path, mmap_mode="r"), line(0, 10)).centers.tolist() == [[1], [9]]
    assert path.read_bytes() == before


def sparse_with_wide_indices(points):
    matrix = sparse.csr_array(np.array(points, dtype=float))
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


@pytest.mark.parametrize(
    "container", [list, pd.DataFrame, sparse.coo_matrix, sparse_with_wide_indices, RecordingSource]
)
def test_containers(container):
    data, centers = container([[0, 0], [0, 2], [8, 0], [8, 2]]), [[0, 0], [8, 0]]
    assert lloyd_step(data, centers).centers.tolist() == [[0, 1], [8, 1]]
    assert minibatch_step(data, centers, 9, rng=0).counts.sum() == 9


@pytest.mark.parametrize("batch_size", [1, 100, 100_000])
def test_a_sampled_step_is_lloyd_on_exactly_its_batch(batch_size):
    source = RecordingSource(DATA)
    step = minibatch_step(source, CENTERS, batch_size, rng=3)
    assert len(source.indices) == step.rows_read == step.counts.sum() == batch_size
    assert step.centers == pytest.approx(plain.lloyd_step(DATA[source.indices], CENTERS), abs=1e-12)


def test_a_sampled_step_never_scans_its_data():
    endless = np.broadcast_to(np.float32(1), (10**12, 1))
    assert minibatch_step(endless, line(0), 100, rng=0).centers.tolist() == [[1]]


def test_every_row_can_be_drawn():
    source = RecordingSource(line(0, 1, 2))
    minibatch_step(source, line(0), 200, rng=0)
    assert set(source.indices) == {0, 1, 2}


def test_a_seed_and_its_generator_agree():
    by_seed = minibatch_step(DATA, CENTERS, 50, rng=5).centers
    by_generator = minibatch_step(DATA, CENTERS, 50, rng=np.random.default_rng(5)).centers
    assert np.array_equal(by_seed, by_generator)
    assert not np.array_equal(by_seed, minibatch_step(DATA, CENTERS, 50, rng=6).centers)


@pytest.mark.parametrize("damping", [0, 0.25, 1, [0, 0.5, 0.75, 1]])
def test_damping_interpolates(damping):
    target = minibatch_step(DATA, CENTERS, 50, rng=1).centers
    expected = CENTERS + np.reshape(damping, (-1, 1)) * (target - CENTERS)
    assert damped_step(DATA, CENTERS, 50, damping, rng=1).centers == pytest.approx(expected)


def test_damping_leaves_a_missed_centre_exactly_alone():
    assert damped_step(line(0), line(1, 100.1), 1, 0.3, rng=0).centers[:, 0].tolist() == [
        0.7,
        100.1,
    ]


def test_results_are_frozen_and_share_nothing_with_the_input():
    centers = line(11, 100)
    step = lloyd_step(line(10), centers)
    assert not np.shares_memory(step.centers, centers)
    assert centers.tolist() == [[11], [100]]
    with pytest.raises(dataclasses.FrozenInstanceError):
        step.rows_read = 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lloyd_step([1, 2], line(0)), "data must be 2-D.*reshape"),
        (lambda: lloyd_step(np.empty((0, 1)), line(0)), "data is empty"),
        (lambda: lloyd_step(line(0), np.empty((0, 1))), "centers is empty"),
        (lambda: lloyd_step([[1], [1, 2]], line(0)), "data must be a rectangular"),
        (lambda: lloyd_step(np.array([["a"]]), line(0)), "data must be .* real numbers"),
        (lambda: lloyd_step(np.array([[1j]]), line(0)), "complex"),
        (lambda: lloyd_step(line(0), [[0, 0]]), "centers have 2 columns but data has 1"),
        (lambda: lloyd_step(line(0, np.nan, 2), line(0)), "data has NaN in row 1"),
        (lambda: lloyd_step(np.ma.masked_equal(line(0, 2), 2), line(0)), "NaN in row 1"),
        (lambda: lloyd_step(line(0), line(0, np.inf)), "centers has infinity in row 1"),
        (lambda: minibatch_step(line(0, 1, np.nan), line(0), 50, rng=0), "NaN in row 2"),
        (lambda: minibatch_step(line(0), line(0), 0), "batch_size must be at least 1"),
        (lambda: minibatch_step(line(0), line(0), 2.5), "batch_size must be an integer"),
        (lambda: damped_step(line(0), line(0), 1, 1.5), r"damping must lie in \[0, 1\]"),
        (lambda: damped_step(line(0), line(0), 1, -0.1), "damping must lie"),
        (lambda: damped_step(line(0), line(0), 1, np.nan), "damping must lie"),
        (lambda: damped_step(line(0), line(0), 1, [1, 1]), "damping must be one number or 1"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_importing_the_library_is_light():
    heavy = {"pennylane", "sympy", "hypothesis", "matplotlib", "sklearn", "pandas", "dask"}
    code = "import sys, reference; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert "reference" in loaded.stdout.split()
    assert not heavy & set(loaded.stdout.split())
