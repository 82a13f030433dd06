import os
import signal

import numpy as np
import pytest

from reference import (
    assign,
    cost,
    fit,
    kmeans_plusplus,
    lloyd_step,
    minibatch_step,
    parameters,
    plain,
)
from reference.data.sources import as_rows
from tests.reference.sources import blobs, direct_distances, line

dask = pytest.importorskip("dask")
da = pytest.importorskip("dask.array")
distributed = pytest.importorskip("distributed")
zarr = pytest.importorskip("zarr")

DATA = np.random.default_rng(0).normal(size=(6000, 50))
CENTERS = DATA[:4].copy()


def stored(path, data=DATA, chunks=(500, 50)):
    array = zarr.create_array(path, shape=data.shape, chunks=chunks, dtype=data.dtype)
    array[:] = data
    return zarr.open_array(path, mode="r")


def watched(on_read, rows=500, data=DATA):
    """A Dask array that calls `on_read(number)` wherever a chunk is computed."""

    def read(chunk, block_id=None):
        on_read(block_id[0])
        return chunk

    return da.from_array(data, chunks=(rows, -1)).map_blocks(read, meta=np.empty((0, 0)))


def check_against_direct_differences(data):
    distances = direct_distances(DATA, CENTERS)
    assert np.array_equal(assign(data, CENTERS), distances.argmin(axis=1))
    assert cost(data, CENTERS) == pytest.approx(distances.min(axis=1).mean(), rel=1e-13)
    assert lloyd_step(data, CENTERS).centers == pytest.approx(plain.lloyd_step(DATA, CENTERS))
    assert parameters(data, CENTERS).phi == pytest.approx(parameters(DATA, CENTERS).phi)
    for draw in (
        lambda data: minibatch_step(data, CENTERS, 7001, rng=1).centers,
        lambda data: kmeans_plusplus(data, 2, rng=1),
    ):
        assert np.array_equal(draw(data), draw(DATA))


@pytest.mark.parametrize("chunks", [(500, 50), (1700, 20), (6000, 50)])
def test_dask_and_zarr_arrays_on_this_machine(chunks, tmp_path):
    check_against_direct_differences(da.from_array(DATA, chunks=chunks))
    check_against_direct_differences(stored(tmp_path, chunks=chunks))


@pytest.mark.parametrize("columns", [(1,), (1, 1)])
@pytest.mark.parametrize("rows", [(0, 2, 2), (2, 0, 0, 2, 0)])
def test_empty_chunks(rows, columns):
    data = da.from_array(np.tile(line(0, 2, 8, 10), len(columns)), chunks=(rows, columns))
    centers = np.tile(line(0, 10), len(columns))
    assert lloyd_step(data, centers).centers[:, 0].tolist() == [1, 9]
    assert assign(data, centers).tolist() == [0, 0, 1, 1]
    assert minibatch_step(data, centers, 50, rng=0).counts.all()


def test_a_sampled_step_computes_only_the_chunks_that_it_needs_and_each_once():
    read = []
    minibatch_step(watched(read.append, rows=100), CENTERS, 10, rng=2)
    assert sorted(read) == sorted(set(np.random.default_rng(2).integers(6000, size=10) // 100))
    read.clear()
    minibatch_step(watched(read.append), CENTERS, 20_000, rng=2)
    assert sorted(read) == list(range(12))


def test_a_sampled_step_opens_only_the_zarr_chunks_that_it_needs(tmp_path):
    data = stored(tmp_path)
    for number in set(range(12)) - set(np.random.default_rng(2).integers(6000, size=3) // 500):
        (tmp_path / "c" / str(number) / "0").write_bytes(b"cannot be decoded")
    step = minibatch_step(data, CENTERS, 3, rng=2)
    assert np.array_equal(step.centers, minibatch_step(DATA, CENTERS, 3, rng=2).centers)
    with pytest.raises(ValueError, match="decompression"):
        cost(data, CENTERS)


def test_fit_shares_each_read_of_a_chunk_between_its_steps():
    data, read = blobs(200_000, [1, 1, 1])[0], []
    result = fit(watched(read.append, rows=20_000, data=data), 3, rng=0)
    assert np.array_equal(result.centers, fit(data, 3, rng=0).centers)
    assert result.steps > 3
    assert sorted(read) == list(range(10))


def test_a_bad_row_is_named_by_its_place_in_the_whole_array(tmp_path):
    values = np.zeros((40, 1))
    values[27] = np.nan
    for data in (da.from_array(values, chunks=10), stored(tmp_path, values, (10, 1))):
        with pytest.raises(ValueError, match="NaN in row 27"):
            lloyd_step(data, line(0))
        with pytest.raises(ValueError, match="NaN in row 27"):
            minibatch_step(data, line(0), 500, rng=0)


def test_unknown_chunk_sizes_are_refused_with_the_remedy():
    data = da.from_array(DATA, chunks=(500, -1))
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        cost(data[data[:, 0] > 0], CENTERS)


class TestOnACluster:
    @pytest.fixture(scope="class")
    @staticmethod
    def client():
        with (
            distributed.LocalCluster(
                n_workers=2,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            ) as cluster,
            distributed.Client(cluster) as client,
        ):
            yield client

    def test_results_are_those_of_one_machine(self, client):
        data = da.from_array(DATA, chunks=(500, -1))
        check_against_direct_differences(data.persist())
        on_cluster = lloyd_step(data, CENTERS).centers
        with dask.config.set(scheduler="synchronous"):
            assert np.array_equal(on_cluster, lloyd_step(data, CENTERS).centers)

    @pytest.mark.parametrize("kind", ["dask", "zarr"])
    def test_a_full_pass_runs_on_the_workers(self, client, kind, tmp_path):
        data = stored(tmp_path) if kind == "zarr" else da.from_array(DATA, chunks=(500, -1))
        processes = as_rows(data).reduce(lambda _: {os.getpid()}, set.union, 1)
        assert processes <= set(client.run(os.getpid).values())
        assert lloyd_step(data, CENTERS).centers == pytest.approx(plain.lloyd_step(DATA, CENTERS))
        assert np.array_equal(assign(data, CENTERS), assign(DATA, CENTERS))

    @pytest.mark.parametrize("kind", ["dask", "zarr"])
    def test_the_estimator(self, client, kind, tmp_path):
        pytest.importorskip("sklearn")
        model = pytest.importorskip("reference.estimator").UniformKMeans(3, random_state=0)
        values = blobs(40_000, [1, 2, 3])[0]
        centers, labels = model.fit(values).cluster_centers_, model.labels_
        distances, inertia = model.transform(values), model.inertia_
        chunks = (9000, 5)
        data = stored(tmp_path, values, chunks) if kind == "zarr" else da.from_array(values, chunks)
        model.fit(data)
        assert np.array_equal(model.cluster_centers_, centers)
        assert np.array_equal(model.labels_, labels)
        assert model.inertia_ == pytest.approx(inertia)
        assert np.allclose(model.transform(data), distances)

    def test_a_worker_killed_during_a_pass_changes_nothing(self, client, tmp_path):
        victim, this_process = tmp_path / "victim", os.getpid()

        def die_once(number):
            if number == 7 and os.getpid() != this_process and not victim.exists():
                victim.write_text(str(os.getpid()))
                os.kill(os.getpid(), signal.SIGKILL)

        workers = set(client.run(os.getpid).values())
        step = lloyd_step(watched(die_once), CENTERS)
        assert int(victim.read_text()) in workers
        undisturbed = lloyd_step(watched(lambda _: None), CENTERS)
        assert np.array_equal(step.centers, undisturbed.centers)
        assert step.counts.tolist() == np.bincount(assign(DATA, CENTERS)).tolist()
