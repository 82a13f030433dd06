"""`--scale` and `--weights`, against rows that were scaled or repeated beforehand."""

import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from proofs_check.cli.job import load
from proofs_check.cli.job.views import Lazy
from proofs_check.files import ReadOptions
from reference.data import rows
from tests.reference.sources import blobs, direct_distances

DATA = blobs(90, [1, 1, 2], d=3, spread=4)[0] * [1, 1000, 0.01] + [5, 0, -3]
WEIGHTS = np.random.default_rng(0).integers(4, size=90)
SCALED = {
    "standard": lambda x: (x - x.mean(axis=0)) / x.std(axis=0),
    "unit": lambda x: x / np.linalg.norm(x, axis=1, keepdims=True),
}


def save(name, values, columns="abc"):
    if name.endswith("csv"):
        pd.DataFrame(values, columns=list(columns)).to_csv(name, index=False)
    elif name.endswith("npy"):
        np.save(name, values)
    elif name.endswith("npz"):
        sparse.save_npz(name, sparse.csr_array(values))
    else:
        pytest.importorskip("dask")
        pytest.importorskip("zarr").create_array(name, data=values, chunks=(50, 2))
    return name


def scaled_rows(name, scale, **options):
    data = load(Path(name), ReadOptions(), scale=scale, **options).data
    return data.toarray() if sparse.issparse(data) else np.asarray(data)


def test_standard_units_find_the_cultivars_of_wine(answer):
    wine = pytest.importorskip("sklearn.datasets").load_wine(as_frame=True)
    rand_index = pytest.importorskip("sklearn.metrics").adjusted_rand_score
    wine.data.to_csv("wine.csv", index=False)
    found = []
    for scale in "", "--scale standard":
        answer(f"cluster wine.csv -k 3 {scale} --labels l.npy")
        found.append(round(rand_index(wine.target, np.load("l.npy")), 2))
    assert found == [0.37, 0.90]


@pytest.mark.parametrize("scale", SCALED)
@pytest.mark.parametrize("name", ["d.csv", "d.npy", "d.npz", "d.zarr"])
def test_the_cost_is_of_scaled_rows_and_the_centres_are_means(answer, name, scale):
    found = answer(f"cluster {save(name, DATA)} -k 3 --scale {scale} --labels l.npy --out c.json")
    labels, points = np.load("l.npy"), SCALED[scale](DATA)
    gaps = direct_distances(points, [points[labels == j].mean(axis=0) for j in range(3)])
    shown = DATA if scale == "standard" else points
    assert (found["scale"], labels.tolist()) == (scale, gaps.argmin(axis=1).tolist())
    assert found["cost"] == pytest.approx(gaps.min(axis=1).mean())
    assert np.allclose(found["centers"], [shown[labels == j].mean(axis=0) for j in range(3)])
    for other in save("e.npz", DATA), save("e.npy", DATA):
        assert answer(f"assign {other} --centers c.json")["cost"] == pytest.approx(found["cost"])


@pytest.mark.parametrize("scale", SCALED)
def test_sparse_rows_stay_sparse(shell, scale):
    values = sparse.random_array((200, 60), density=0.05, rng=0).toarray()
    values[:, 0], values[:, 1] = 1e9 + np.arange(200), 0
    weights = np.random.default_rng(0).random(200)
    name = save("d.npz", np.column_stack([values, weights]))
    data = load(Path(name), ReadOptions(), scale=scale, weights="61").data
    deviations = np.sqrt(np.cov(values.T, aweights=weights, ddof=0).diagonal())
    standard = values / np.where(deviations > 0, deviations, 1)
    assert data.nnz == np.count_nonzero(values)
    assert np.allclose(data.toarray(), SCALED[scale](values) if scale == "unit" else standard)


@pytest.mark.parametrize("scale", SCALED)
@pytest.mark.parametrize("factor", [1e-305, 1.7e308 / np.abs(DATA).max()])
def test_the_magnitude_does_not_matter(shell, scale, factor):
    assert np.allclose(scaled_rows(save("d.npy", DATA * factor), scale), SCALED[scale](DATA))
    assert shell(f"cluster d.npy -k 3 --scale {scale}")[::2] == (0, "")


@pytest.mark.parametrize("value", [0.0, 0.3, -1e18, 1e300, np.float32(0.1)])
def test_a_column_that_is_constant_up_to_rounding_counts_for_nothing(shell, answer, value):
    column = np.resize([value, np.nextafter(value, value + value), value], 90)
    values = np.column_stack([DATA, column]).astype(column.dtype)
    save("d.npy", values[:, :3]), save("e.npy", values)
    plain, found = (answer(f"cluster {name}.npy -k 3 --scale standard") for name in "de")
    assert (found["cost"], found["deviations"][3]) == (pytest.approx(plain["cost"]), 0)
    assert np.array(found["centers"])[:, 3] == pytest.approx(value)
    assert "constant: 'x4'" in shell("cluster e.npy -k 3 --scale standard").err


def test_a_huge_offset_loses_no_digit(answer):
    values = np.array([[0.0], [1], [1], [7], [8], [8]])
    assert np.allclose(
        scaled_rows(save("d.npy", values + 1e15), "standard"), SCALED["standard"](values), atol=0.02
    )
    found = answer("cluster d.npy -k 2 --scale standard --tolerance 0.001 --out c.json")
    assert found["cost"] == pytest.approx(2 / 9 / values.var())
    assert answer("certify d.npy --centers c.json --tolerance 0.001")["certified"]


@pytest.mark.parametrize("name", ["d.csv", "d.npz"])
def test_a_row_of_zeros_stays_at_the_origin(shell, name):
    found = scaled_rows(save(name, [[0, 0, 0], [3, 0, -4]]), "unit")
    assert found.tolist() == [[0, 0, 0], [0.6, 0, -0.8]]


@pytest.mark.parametrize("scale", SCALED)
def test_a_bad_row_of_a_mapped_array_is_named(refusal, scale):
    save("d.npy", np.vstack([DATA, [1, np.inf, 2]]))
    assert "infinity in row 90, column 1" in refusal(f"cluster d.npy -k 2 --scale {scale}")


@pytest.mark.parametrize("command", ["cluster", "plan", "quantum --backend emulator"])
def test_init_keeps_the_saved_scale_on_other_rows(answer, command):
    saved = answer(f"cluster {save('d.csv', DATA)} -k 2 --scale standard --out c.json")
    mean, deviation = DATA.mean(axis=0), DATA.std(axis=0)
    save("by-hand.npy", (DATA[:30] - mean) / deviation)
    save("start.npy", (saved["centers"] - mean) / deviation)
    expected = answer(f"{command} by-hand.npy -k 2 --init start.npy")
    found = answer(f"{command} {save('new.npy', DATA[:30])} -k 2 --init c.json")
    assert np.allclose(found["centers"], expected["centers"] * deviation + mean)
    assert found["deviations"] == saved["deviations"]


def test_certify_takes_the_scale_from_the_file_or_the_flag(shell, answer):
    answer(f"cluster {save('d.csv', DATA)} -k 3 --scale standard --out c.json")
    written = shell("cluster d.csv -k 3 --scale standard --out c.csv")
    assert "c.csv cannot hold the scale" in written.err
    assert "are in standard deviations" in written.out
    assert "standard deviations" in shell("certify d.csv --centers c.json").out
    for centers, status in ("c.json", 0), ("c.csv --scale standard", 0), ("c.csv", 1):
        assert shell(f"certify d.csv --tolerance 1e-9 --centers {centers}").status == status


def test_one_row_cannot_give_the_scale_of_plain_centres(answer, refusal):
    answer(f"cluster {save('d.csv', DATA)} -k 3 --scale standard --out c.csv")
    line = f"assign {save('one.csv', DATA[:1])} --centers c.csv --scale standard"
    assert "cannot give the scale" in refusal(line)


@pytest.mark.parametrize("saved", ["", "--scale unit"])
@pytest.mark.parametrize("use", ["assign --centers", "certify --centers", "cluster -k 2 --init"])
def test_another_scale_than_the_saved_one_is_refused(answer, refusal, saved, use):
    answer(f"cluster {save('d.csv', DATA)} -k 2 {saved} --out c.json")
    assert "c.json was fitted with" in refusal(f"{use} c.json d.csv --scale standard")


def test_the_warning_of_a_dominant_column_names_the_flag_where_there_is_one(shell):
    warned = shell(f"cluster {save('d.csv', DATA)} -k 2 --out c.csv").err
    assert "pass --scale standard" in warned
    assert shell("certify d.csv --centers c.csv").err == warned
    assert "or rescale the columns" in shell("plan d.csv -k 2").err
    assert shell("cluster d.csv -k 2 --scale standard --out c.json").err == ""
    assert shell("plan d.csv -k 2 --init c.json").err == ""


@pytest.mark.parametrize(
    ("source", "scale"),
    [
        ("d.csv --weights w", ""),
        ("d.csv --weights 2", "--scale standard"),
        ("d.csv --weights W --columns a,b,c", ""),
        ("d.csv --weights w --columns 1-4", ""),
        ("d.csv --weights w --exclude w", ""),
        ("d.npy --weights 2", "--scale standard"),
        ("d.npz --weights x2", "--scale standard"),
        ("d.zarr --weights 2", "--scale standard"),
    ],
)
def test_integer_weights_are_repeated_rows(answer, source, scale):
    save(source.split()[0], np.insert(DATA, 1, WEIGHTS, axis=1), "awbc")
    save("repeated.npy", DATA.repeat(WEIGHTS, axis=0)), save("c.npy", DATA[:3])
    fitting = f"-k 3 --init c.npy --tolerance 0.01 {scale}"
    found, expected = (answer(f"cluster {rows} {fitting}") for rows in (source, "repeated.npy"))
    assert (found["rows"], found["sizes"]) == (90, expected["sizes"])
    assert found["cost"] == pytest.approx(expected["cost"])
    assert np.allclose(found["centers"], expected["centers"])
    judging = f"--centers c.npy --tolerance 1 {scale}"
    found, expected = (answer(f"certify {rows} {judging}") for rows in (source, "repeated.npy"))
    assert found["bounds"] == pytest.approx(expected["bounds"])


@pytest.mark.parametrize("position", [0, 1, 3])
def test_a_weighted_array_is_labelled_without_its_weights(shell, answer, position):
    save("d.npy", np.insert(DATA, position, WEIGHTS, axis=1))
    answer(f"cluster d.npy -k 3 --weights {position + 1} --out c.json --labels l.npy")
    answer("assign d.npy --centers c.json --labels again.npy")
    assert np.array_equal(np.load("l.npy"), np.load("again.npy"))
    assert "was fitted with --weights" in shell("certify d.npy --centers c.json").err


@pytest.mark.parametrize("options", ["", "--columns x"])
def test_a_row_with_no_weight_or_no_point_can_be_dropped(answer, options):
    Path("d.csv").write_text("x,w\n0.5,1\n,2\n7,\n2.5,3\n")
    found = answer(f"cluster d.csv -k 1 --weights w --drop-missing --labels l.npy {options}")
    assert (found["centers"], np.load("l.npy").tolist()) == ([[2]], [0, -1, -1, 0])


@pytest.mark.parametrize(
    ("cells", "options", "cause"),
    [
        ("1 -2 3", "w", "not negative"),
        ("0 0 0", "w", "not be zero"),
        ("1 NA 3", "w", "line 3, column 'w': the value is missing"),
        ("a b c", "w", "'a' is not a number"),
        ("1e308 1e308 1", "w", "overflows"),
        ("1 2 3", "mass", "there is no column 'mass'"),
        ("1 2 3", "1-2", "must be one column"),
        ("1 2 3", "w --columns w", "leaves no column"),
    ],
)
def test_bad_weights_are_refused(refusal, cells, options, cause):
    Path("d.csv").write_text("x,w\n" + "".join(f"0.5,{cell}\n" for cell in cells.split()))
    assert cause in refusal(f"cluster d.csv -k 1 --weights {options}")


@pytest.mark.parametrize("scale", SCALED)
def test_a_mapped_table_is_not_copied(answer, monkeypatch, scale):
    monkeypatch.setattr(rows, "BLOCK_ENTRIES", 1 << 14)
    values = np.random.default_rng(0).random((30_000, 50))
    answer(f"cluster {save('d.npy', values[:99])} -k 1 --scale {scale} --weights 7 --out c.json")
    save("d.npy", values)
    tracemalloc.start()
    try:
        job = load(Path("d.npy"), ReadOptions(), scale=scale, weights="7")
        answer("assign d.npy --centers c.json")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert isinstance(job.data, Lazy)
    assert peak < values.nbytes / 4
    assert np.array_equal(job.data[100:200][np.array([5])], job.data[np.array([105])])
