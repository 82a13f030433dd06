"""`ukmeans assign`, and the RESULT.json that it reads."""

import gzip
import io
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.reference.sources import blobs, direct_distances

FRAME = pd.DataFrame(blobs(60, [1, 1, 2], d=3, spread=3)[0] * [1, 3, 9], columns=["a", "b", "c"])


@pytest.fixture(autouse=True)
def _data(shell):
    FRAME.to_csv("d.csv", index=False)


@pytest.fixture
def labels(answer):
    def run(line):
        answer(f"{line} --labels l.npy")
        return np.load("l.npy").tolist()

    return run


@pytest.mark.parametrize(
    ("name", "scale"),
    [
        *((name, "") for name in ("c.csv", "c.tsv", "c.npy", "c.json")),
        ("c.csv", "--scale standard"),
        ("c.npy", "--scale unit"),
        ("c.json", "--scale standard"),
    ],
)
def test_the_labels_are_those_of_cluster(labels, name, scale):
    expected = labels(f"cluster d.csv -k 5 {scale} --out {name}")
    assert labels(f"assign d.csv --centers {name} {scale}") == expected


def test_the_centres_do_not_move(answer, labels):
    Path("c.csv").write_text("c,a,b\n9,0,0\n-9,1,2\n1e6,0,0\n")
    gaps = direct_distances(FRAME.to_numpy(), [[0, 0, 9], [1, 2, -9], [0, 0, 1e6]])
    assert labels("assign d.csv --centers c.csv") == gaps.argmin(axis=1).tolist()
    assert answer("assign d.csv --centers c.csv") == {
        "schema": 1,
        "rows": 60,
        "sizes": np.bincount(gaps.argmin(axis=1), minlength=3).tolist(),
        "cost": pytest.approx(gaps.min(axis=1).mean()),
        "scale": None,
    }


@pytest.mark.parametrize("saving", ["c.csv", "c.json --scale standard", "c.json --scale unit"])
@pytest.mark.parametrize("rows", [[7], [3, 1, 40, 41, 59]])
def test_new_rows_are_matched_by_name_and_keep_the_saved_scale(labels, saving, rows):
    expected = np.array(labels(f"cluster d.csv -k 5 --out {saving}"))[rows].tolist()
    new = FRAME.iloc[rows, ::-1].rename(columns=str.upper).assign(id=rows, kind="oak", w=2.5)
    new.assign(gaps=[np.nan, *rows[1:]]).to_csv("new.csv", index=False)
    assert labels(f"assign new.csv --centers {saving.split()[0]}") == expected


@pytest.mark.parametrize(("header", "first"), [("step,y", 0), ("=a,y", 0), ("4,5", 7), ("u,u", 7)])
def test_a_coordinate_may_look_like_row_numbers_or_have_an_odd_name(labels, header, first):
    Path("d.csv").write_text(header + "".join(f"\n{first + i},{i % 2}.5" for i in range(5)))
    Path("c.csv").write_text(Path("d.csv").read_text())
    assert labels("assign d.csv --header --centers c.csv") == [0, 1, 2, 3, 4]


def test_a_column_of_vectors_is_found_beside_a_column_with_gaps(labels):
    frame = pd.DataFrame({"v": FRAME.to_numpy().tolist(), "score": [None] + [1.5] * 59})
    frame.to_json("e.jsonl", orient="records", lines=True)
    expected = labels("cluster e.jsonl -k 3 --columns v --scale unit --out c.json")
    assert labels("assign e.jsonl --centers c.json") == expected


def test_standard_input_takes_the_options_of_the_reader_and_keeps_dropped_rows(labels, monkeypatch):
    Path("c.csv").write_text("x,y\n0,0\n9,9\n")
    text = b"y;x;other\n8,5;9;\n;1;2\n0,5;1;3\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text)))
    assert labels("assign - --centers c.csv --decimal comma --drop-missing") == [1, -1, 0]


def test_certify_and_init_leave_out_the_columns_that_a_result_lacks(answer):
    saved = answer("cluster d.csv -k 2 --out c.json")
    FRAME.assign(other=[np.nan] + [0.5] * 59).to_csv("more.csv", index=False)
    assert answer("certify more.csv --centers c.json --tolerance 1e-9")["rows"] == 60
    assert answer("plan more.csv -k 2 --init c.json")["centers"] == saved["centers"]


def test_a_gap_is_reported_in_a_column_that_matters(answer, refusal):
    answer("cluster d.csv -k 2 --out c.json")
    Path("new.csv").write_text("other,a,b,c\n,1,2,3\n4.5,1,,3\n")
    assert "line 3, column 'b'" in refusal("assign new.csv --centers c.json")


@pytest.mark.parametrize("name", ["c.csv", "c.json"])
def test_a_missing_column_is_refused(answer, refusal, name):
    answer(f"cluster d.csv -k 2 --out {name}")
    for new in FRAME[["a", "c"]], FRAME.rename(columns={"b": "z"}), FRAME.add_prefix("my "):
        new.to_csv("new.csv", index=False)
        assert "new.csv has no numeric column" in refusal(f"assign new.csv --centers {name}")


@pytest.mark.parametrize("name", ["c.csv", "c.json", "c.npy"])
@pytest.mark.parametrize("width", [2, 4])
def test_an_array_of_another_width_is_refused(answer, refusal, name, width):
    np.save("d.npy", FRAME)
    np.save("new.npy", np.ones((5, width)))
    answer(f"cluster d.npy -k 2 --out {name}")
    assert f"but the data have {width}" in refusal(f"assign new.npy --centers {name}")


@pytest.mark.parametrize("name", ["d.csv", "c.csv"])
def test_no_input_is_overwritten(answer, refusal, name):
    answer("cluster d.csv -k 2 --out c.csv")
    before = Path(name).read_bytes()
    assert "would overwrite" in refusal(f"assign d.csv --centers c.csv --labels ./{name}")
    assert Path(name).read_bytes() == before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_what_cluster_prints_is_what_it_saves(answer, encoding):
    printed = answer("cluster d.csv -k 2-4 --scale standard --out c.json")
    assert json.loads(Path("c.json").read_text()) == printed
    Path("printed").write_text(json.dumps(printed), encoding)
    assert answer("assign d.csv --centers printed")["cost"] == printed["cost"]


def test_a_compressed_result_is_not_read_without_its_scale(answer, refusal):
    answer("cluster d.csv -k 2 --scale unit --out c.json")
    Path("c.gz").write_bytes(gzip.compress(Path("c.json").read_bytes()))
    assert "not compressed" in refusal("assign d.csv --centers c.gz")


def test_centres_that_were_edited_count_as_edited(answer, labels):
    saved = answer("cluster d.csv -k 2 --scale standard")
    before = labels("cluster d.csv -k 2 --scale standard")
    Path("c.json").write_text(json.dumps(saved | {"centers": saved["centers"][::-1]}))
    assert labels("assign d.csv --centers c.json") == [1 - label for label in before]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"schema": 2}, "has schema 2"),
        ({"scale": "robust"}, "its scale is 'robust'"),
        ({"scale": None}, "its scale is None"),
        ({"columns": ["a", "b"]}, "must be 3 names"),
        ({"centers": [[1, 2, 3], [4]]}, "rectangular"),
        ({"centers": [[1, 2, None]]}, "NaN"),
        ({"deviations": [1, -1, 1]}, "none of those negative"),
        ({"offsets": [0]}, "3 offsets"),
        *(({key: ...}, key) for key in ("schema", "scale", "centers", "columns", "deviations")),
    ],
)
def test_a_damaged_result_is_refused(answer, refusal, change, cause):
    saved = answer("cluster d.csv -k 2 --scale standard") | change
    Path("c.json").write_text(json.dumps({k: v for k, v in saved.items() if v is not ...}))
    assert cause in refusal("assign d.csv --centers c.json")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"schema": 1, "centers": [[1, 2', "not valid"),
        ('{"schema": 1, "rows": 3, "sizes": [1, 2], "cost": 1}', "not a saved clustering"),
        ('{"name": "app", "version": 3}', "no numeric column"),
    ],
)
def test_other_json_is_refused(refusal, text, cause):
    Path("c.json").write_text(text)
    assert cause in refusal("assign d.csv --centers c.json")


@pytest.mark.parametrize(
    "text",
    [
        FRAME[:2].to_json(orient="table", index=False),
        FRAME[:2].to_json(orient="records"),
        FRAME[:2].to_json(orient="values"),
        json.dumps({"schema": 1, "centers": FRAME[:2].to_numpy().tolist(), "seed": 0}),
    ],
)
def test_json_of_plain_centres_still_serves(answer, labels, text):
    Path("c.json").write_text(text)
    assert np.allclose(answer("plan d.csv -k 2 --init c.json")["centers"], FRAME[:2])
    assert labels("assign d.csv --centers c.json")[:2] == [0, 1]


@pytest.mark.parametrize("first", [0, 1])
def test_new_libsvm_rows_need_not_reach_the_first_or_the_last_column(first, answer, labels):
    pytest.importorskip("sklearn")
    lines = [f"0 {first + column}:{5 + row}\n" for column in range(4) for row in range(2)]
    Path("old.svm").write_text("".join(lines))
    old = labels("cluster old.svm -k 4 --out c.json")
    assert len(set(old)) == 4
    Path("middle.svm").write_text("".join(lines[2:6]))
    assert labels("assign middle.svm --centers c.json") == old[2:6]
    Path("wider.svm").write_text(lines[2].strip() + " 9:1\n")
    assert labels("assign wider.svm --centers c.json") == old[2:3]


def test_libsvm_rows_that_count_from_0_do_not_go_with_centres_that_count_from_1(answer, shell):
    pytest.importorskip("sklearn")
    Path("old.svm").write_text("0 1:5\n0 2:5\n")
    Path("new.svm").write_text("0 0:5\n0 1:5\n")
    answer("cluster old.svm -k 2 --out c.json")
    result = shell("assign new.svm --centers c.json")
    assert result.status == 2
    assert "has an index 0" in result.err
