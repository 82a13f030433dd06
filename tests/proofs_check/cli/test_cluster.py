import json

import numpy as np
import pandas as pd
import pytest

from proofs_check.cli.cluster import result as clustering
from proofs_check.cli.cluster.plot import draw
from proofs_check.cli.job import Job
from reference import fit
from tests.reference.sources import blobs, direct_distances

DATA = blobs(400, [1, 1, 2], d=2, spread=10)[0]


@pytest.fixture
def run(tmp_path, monkeypatch, ukmeans):
    """Run `ukmeans cluster` beside points.csv; give its exit status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(DATA, columns=["x", "y"]).to_csv("points.csv", index=False)

    def run(arguments):
        return ukmeans("cluster", *arguments.split())

    return run


def test_the_json_and_the_files_agree_with_direct_differences(run, tmp_path):
    status, out, err = run("points.csv -k 3 --out c.csv --labels l.csv --plot p.png --json")
    document = json.loads(out)
    distances = direct_distances(DATA, document["centers"])
    assert (status, err, document["schema"], document["converged"]) == (0, "", 1, True)
    assert document["cost"] == pytest.approx(distances.min(axis=1).mean())
    assert document["rows_read"] == fit(DATA, 3, rng=0).rows_read
    assert document["sizes"] == np.bincount(distances.argmin(axis=1)).tolist()
    assert pd.read_csv("l.csv")["cluster"].tolist() == distances.argmin(axis=1).tolist()
    assert (tmp_path / "c.csv").read_text().startswith("x,y\n")
    assert np.loadtxt("c.csv", delimiter=",", skiprows=1).tolist() == document["centers"]
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert {path.name for path in tmp_path.iterdir()} == {"points.csv", "c.csv", "l.csv", "p.png"}


@pytest.mark.parametrize("name", ["c.csv", "c.tsv", "c.npy"])
def test_written_centres_serve_as_a_start(run, name):
    first = json.loads(run(f"points.csv -k 3 --out {name} --json")[1])
    again = json.loads(run(f"points.csv -k 3 --init {name} --json")[1])
    assert again["steps"] == 1
    assert np.allclose(again["centers"], first["centers"])


def test_the_text_tells_far_centres_apart(run, tmp_path):
    (tmp_path / "far.csv").write_text("t\n1000000000\n1000000010\n1000000001\n1000000011\n")
    status, out, _ = run("far.csv -k 2")
    assert status == 0
    for expected in ("2 clusters in 4 rows", "Cost 0.25", "1000000000.5", "1000000010.5"):
        assert expected in out


@pytest.mark.parametrize("name", ["l.csv", "l.npy"])
def test_a_dropped_row_keeps_its_place_among_the_labels(run, tmp_path, name):
    (tmp_path / "gaps.csv").write_text("x,y\n5,0\n9,\n0,1\n90,80\n")
    (tmp_path / "start.csv").write_text("y,x\n80,90\n0,0\n")
    assert run(f"gaps.csv -k 2 --init start.csv --drop-missing --labels {name}")[0] == 0
    labels = np.load(name) if name.endswith("npy") else pd.read_csv(name)["cluster"]
    assert labels.tolist() == [1, -1, 1, 0]


@pytest.mark.parametrize("name", ["big.npy", "big.zarr"])
def test_large_arrays_are_labelled_in_parts_and_a_bad_row_is_named(run, monkeypatch, name):
    def save(values):
        if name.endswith("npy"):
            np.save(name, values)
        else:
            zarr = pytest.importorskip("zarr")
            zarr.create_array(name, data=values, chunks=(70_000, 2), overwrite=True)

    monkeypatch.setattr(clustering, "ENTRIES_PER_UPDATE", 16 * 100_000)
    data = blobs(300_000, [1, 1], d=2)[0]
    save(data)
    document = json.loads(run(f"{name} -k 2 --labels l.npy --json")[1])
    assert document["rows_read"] < len(data) or name.endswith("zarr")
    assert np.array_equal(np.load("l.npy"), direct_distances(data, document["centers"]).argmin(1))
    data[254_321, 1] = np.nan
    save(data)
    status, _, err = run(f"{name} -k 2")
    assert status == 2
    assert "NaN in row 254321" in err


def test_column_names_stay_text(run, tmp_path):
    (tmp_path / "odd.csv").write_text("=cmd(),$\\nonsense{$\n5,0\n0,1\n90,80\n")
    assert run("odd.csv -k 2 --out c.csv --plot p.svg")[0] == 0
    assert (tmp_path / "c.csv").read_text().startswith("'=cmd(),")
    assert run("odd.csv -k 2 --init c.csv").status == 0


def test_too_few_distinct_points_is_a_note(run, tmp_path):
    (tmp_path / "twins.csv").write_text("x\n1\n1\n1\n5\n5\n")
    status, out, err = run("twins.csv -k 3 --json --plot p.pdf")
    assert (status, json.loads(out)["cost"]) == (0, 0)
    assert "note: found only 2 distinct points" in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-k 401", "more than the 400 rows"),
        ("-k 2 --labels points.csv", "would overwrite the input"),
        ("-k 2 --out a.csv --labels ./a.csv", "would overwrite the file of --out"),
        ("-k 2 --out a.csv --plot a.txt", "must end in one of .png"),
        ("-k 2 --out a.xlsx", "writes CSV"),
        ("-k 2 --out a.csv --labels nowhere/l.csv", "no directory"),
        ("-k 2 --init points.csv", "holds 400 centres"),
    ],
)
def test_bad_usage_is_one_line_and_writes_nothing(run, tmp_path, arguments, cause):
    status, out, err = run(f"points.csv {arguments}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert [path.name for path in tmp_path.iterdir()] == ["points.csv"]


@pytest.mark.parametrize(("n", "d", "k"), [(1, 3, 1), (50, 1, 2), (6000, 2, 40), (50, 7, 3)])
def test_the_plot_marks_every_centre(n, d, k):
    data = blobs(n, [1] * k, d=d)[0]
    job = Job(data, tuple("abcdefg"[:d]), np.ones(n, bool))
    result = clustering.Labelling.of(job, fit(data, k, rng=0).centers, lambda *_: None)
    marks = np.array(draw(result).axes[0].collections[-1].get_offsets())
    # Three centres lie in a plane, which the leading components of three blobs nearly share.
    assert direct_distances(marks, marks) == pytest.approx(
        direct_distances(result.centers, result.centers), rel=0.05
    )
