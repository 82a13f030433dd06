"""What an input's own type marks as missing is missing, for functions and estimator alike."""

import numpy as np
import pandas as pd
import pytest

import reference
from reference import assign, cost, fit, lloyd_step, minibatch_step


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


def test_a_tensor_that_requires_gradients_is_read():
    torch = pytest.importorskip("torch")
    data = torch.tensor(POINTS[:50], requires_grad=True)
    expected = lloyd_step(POINTS[:50], POINTS[:2]).centers
    assert np.array_equal(lloyd_step(data, data[:2]).centers, expected)
    weights = torch.ones(50, requires_grad=True)
    assert fit(data, 2, init=data[:2], weights=weights, tolerance=0.1).converged
    assert estimator(2).fit(data).predict(data).shape == (50,)
    with pytest.raises(ValueError, match="rectangular array of real numbers"):
        cost(list(data), POINTS[:2])


FRAME = pd.DataFrame({"height": [1, 2, 9, 10], "girth": [100, 101, 200, 201], "age": [3, 4, 5, 6]})
START = FRAME.iloc[[0, 3]]
BY_NAME = {
    "assign": assign,
    "cost": cost,
    "certify": lambda *a: reference.certify(*a).bounds,
    "lloyd": lambda *a: lloyd_step(*a).centers,
    "minibatch": lambda *a: minibatch_step(*a, 9, rng=0).centers,
    "damped": lambda *a: reference.damped_step(*a, 9, 0.5, rng=0).centers,
    "boosted": lambda *a: reference.boosted_step(*a, 9, repeats=3, rng=0).centers,
    "row norm": lambda *a: reference.row_norm_step(*a, 9, rng=0).centers,
    "certified": lambda *a: reference.certified_step(*a, 0.1, 0.1, radius=2).centers,
    "parameters": lambda *a: reference.parameters(*a).initial_cost,
    "fit": lambda data, start: fit(data, 2, init=start, max_steps=1).centers,
    "estimator": lambda data, start: estimator(2, init=start).partial_fit(data).cluster_centers_,
}


@pytest.mark.parametrize("name", BY_NAME)
@pytest.mark.parametrize("spelling", [str, lambda name: f" {name.title()}"])
def test_the_columns_of_two_frames_are_matched_by_name(name, spelling):
    shuffled = START[["girth", "age", "height"]].rename(columns=spelling)
    assert np.array_equal(BY_NAME[name](FRAME, shuffled), BY_NAME[name](FRAME, START.to_numpy()))


def test_the_quantum_step_matches_them_too():
    from quantum import quantum_step

    options = {"method": "direct", "backend": "emulator", "rng": 0}
    step = quantum_step(FRAME, START[["girth", "age", "height"]], 0.5, 0.1, **options)
    assert step.centers == pytest.approx(lloyd_step(FRAME, START.to_numpy()).centers, abs=0.5)


@pytest.mark.parametrize("columns", [None, ["a", "b", "c"]])
def test_frames_with_no_name_in_common_are_matched_by_position(columns):
    assert assign(FRAME, pd.DataFrame(START.to_numpy(), columns=columns)).tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("columns", [["girth", "height", "id"], ["girth", "girth", "height"]])
def test_a_partial_match_of_names_is_refused(columns):
    with pytest.raises(ValueError, match="give them the same names"):
        assign(FRAME, START.set_axis(columns, axis=1))
