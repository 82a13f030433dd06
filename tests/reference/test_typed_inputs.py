"""What an input's own type marks as missing is missing, for functions and estimator alike."""

import threading

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from reference import cost, fit, lloyd_step, minibatch_step
from reference.data.threads import serial_blas


def estimator(*arguments, **options):
    pytest.importorskip("sklearn")
    from reference.estimator import UniformKMeans

    return UniformKMeans(*arguments, **options)


GAP = [1, 2, None, 50, 51]
MASKED = np.ma.masked_equal([[1], [2], [-999], [50], [51]], -999)
WITH_A_GAP = {
    "durations": pd.DataFrame({"t": pd.to_timedelta(GAP, unit="s")}),
    "dates": np.array(GAP, "datetime64[D]")[:, None],
    "nullable": pd.DataFrame({"a": pd.array(GAP, "Int64"), "b": 1.5}),
    "nullable flags": pd.DataFrame({"a": pd.array([1, 0, None, 1, 0], "boolean"), "b": 1.5}),
    "categories": pd.DataFrame({"a": pd.Categorical(GAP), "b": 1}),
    "objects": pd.DataFrame({"a": [1, 2, pd.NA, 50, 51]}),
    "lists": [[1], [2], [pd.NaT], [50], [51]],
    "masked": MASKED,
    "masked rows": list(MASKED),
}
ARROW_WITH_A_GAP = {
    "backed by Arrow": lambda pa: pd.DataFrame({"a": pd.array(GAP, "int64[pyarrow]"), "b": 1.5}),
    "Arrow": lambda pa: pa.table({"a": GAP}),
    "Arrow batch": lambda pa: pa.record_batch({"a": pa.array(GAP, pa.duration("s"))}),
}
POINTS = np.random.default_rng(0).normal(size=(30_000, 2)).astype("f4")


@pytest.mark.parametrize("kind", WITH_A_GAP | ARROW_WITH_A_GAP)
@pytest.mark.parametrize("run", [lambda x: fit(x, 2, rng=0), lambda x: estimator(2).fit(x)])
def test_a_missing_value_is_named_by_its_row(kind, run):
    make = ARROW_WITH_A_GAP.get(kind)
    data = make(pytest.importorskip("pyarrow")) if make else WITH_A_GAP[kind]
    with pytest.raises(ValueError, match="NaN in row 2, column 0"):
        run(data)


def test_a_missing_value_among_the_centres():
    with pytest.raises(ValueError, match="centers has NaN in row 2"):
        cost([[0.0]], WITH_A_GAP["durations"])


def test_typed_columns_without_gaps_are_numbers():
    frame = pd.DataFrame({"a": pd.array([1, 3], "Int64"), "b": pd.Categorical([5, 7]), "c": 0.5})
    for data in (frame, np.ma.array([[1, 5, 0.5], [3, 7, 0.5]])):
        assert estimator(1).fit(data).cluster_centers_.tolist() == [[2, 6, 0.5]]


def test_an_arrow_table_is_read_without_its_index():
    frame = pd.DataFrame({"key": [9, 700, 4, 800], "a": [0.0, 1, 9, 10]}).set_index("key")
    table = pytest.importorskip("pyarrow").Table.from_pandas(frame)
    assert sorted(fit(table, 2, rng=0).centers.tolist()) == [[0.5], [9.5]]
    assert estimator(2).fit(table).feature_names_in_.tolist() == ["a"]


@pytest.mark.parametrize("chunks", [None, (1000, 1)])
def test_an_hdf5_dataset_gives_what_its_array_gives(tmp_path, chunks):
    def results(data):
        steps = lloyd_step(data, POINTS[:3]), minibatch_step(data, POINTS[:3], 500, rng=0)
        model = estimator(2, max_iter=2, random_state=0).fit(data)
        return np.concatenate([*(step.centers for step in steps), model.cluster_centers_])

    with pytest.importorskip("h5py").File(tmp_path / "points.h5", "w") as file:
        stored = file.create_dataset("x", data=POINTS, chunks=chunks)
        assert np.array_equal(results(stored), results(POINTS))


@pytest.mark.parametrize("compressors", ["auto", None])
def test_a_truncated_zarr_chunk_is_one_line(tmp_path, ukmeans, compressors):
    layout = {"shape": (200, 2), "chunks": (100, 2), "dtype": "f4", "compressors": compressors}
    array = pytest.importorskip("zarr").create_array(tmp_path, **layout)
    array[:] = POINTS[:200]
    chunk = tmp_path / "c" / "1" / "0"
    chunk.write_bytes(chunk.read_bytes()[:-20])
    for run in (lambda: fit(array, 2), lambda: minibatch_step(array, POINTS[:2], 50, rng=0)):
        with pytest.raises(ValueError, match="damaged or cut short"):
            run()
    result = ukmeans("cluster", tmp_path, "-k", 2)
    assert (result.status, result.err.count("\n")) == (2, 1)
    assert "damaged or cut short" in result.err


def blas_threads():
    return {info["num_threads"] for info in threadpool_info() if info["user_api"] == "blas"}


@pytest.mark.parametrize("limit", [1, 2])
def test_another_threads_limit_that_outlasts_a_step_restores_the_threads(limit):
    limiters = []
    other = threading.Thread(target=lambda: limiters.append(threadpool_limits(limit)))
    with threadpool_limits(3):
        with serial_blas:
            other.start()
            other.join()
        limiters[0].restore_original_limits()
        assert blas_threads() == {3}


def test_a_limit_that_ends_during_a_step_stays_ended():
    with threadpool_limits(3):
        limiter = threadpool_limits(2)
        with serial_blas:
            limiter.restore_original_limits()
        assert blas_threads() == {3}
