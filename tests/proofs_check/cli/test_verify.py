import json
import shlex
import subprocess
import sys
from dataclasses import replace
from importlib.metadata import version

import numpy as np
import pytest

from proofs_check import claims
from proofs_check.model import Verdict
from proofs_check.report import terminal

QUICK = ("--profile", "quick", "--jobs", 1)


def test_what_stands_then_the_faults_by_severity_then_the_table(ukmeans):
    result = ukmeans("verify", "eq-2.6", "Theorem", "2.1", "lem-c.2", "eq-c.11", *QUICK)
    text = " ".join(result.out.split())
    assert (result.status, result.err) == (0, "")
    assert f"thm-2.1 {claims.find('thm-2.1').title} holds, proved z3" in text
    order = ["What stands", "False results", "Gaps in proofs", "tightness", "SECTION 2", "APPEND"]
    assert sorted(order, key=text.index) == order
    assert "refuted: 3 (from 1 false result, 1 gap in a proof)" in text
    assert "Coq would check 3 more claims" in text


def test_a_narrow_terminal_keeps_the_titles(ukmeans, monkeypatch):
    monkeypatch.setattr(terminal, "PIPED_WIDTH", 80)
    out = ukmeans("verify", "chernoff", *QUICK).out
    assert "Chernoff's bound" in out
    assert max(map(len, out.splitlines())) <= 80


def test_version(ukmeans):
    assert ukmeans("--version") == (0, f"ukmeans {version('uniform-kmeans')}\n", "")


def test_without_coq_the_flag_names_the_install_command(ukmeans, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    result = ukmeans("verify", "--coq")
    assert (result.status, result.out) == (2, "")
    assert "apt-get install" in result.err


@pytest.mark.coq
def test_coq_adds_its_theorems(ukmeans):
    result = ukmeans("verify", "lem-c.2", "eq-2.7", "fig-2-slope", "--coq", "--json", *QUICK)
    refuted, true, experiment = json.loads(result.out)["claims"]
    theorems = [
        [item["theorem"] for item in claim["evidence"] if item.get("checker") == "coq"]
        for claim in (refuted, true, experiment)
    ]
    assert theorems == [["lem_c_2_refuted"], ["eq_2_7_holds"], []]
    assert (result.status, true["proved"], experiment["proved"]) == (0, True, False)
    assert "--coq" in true["replay"]
    assert "In this run Coq checked eq_2_7_holds" in " ".join(
        ukmeans("explain", "(2.7)", "--coq").out.split()
    )


def test_json(ukmeans):
    document = json.loads(
        ukmeans("verify", "lem-a.3", "THM-A.4", "--seed", 7, "--json", *QUICK).out
    )
    assert (document["schema"], document["seed"]) == (1, 7)
    refuted, true = document["claims"]
    assert {"id", "title", "verdict", "expected", "evidence"} <= set(true)
    assert (refuted["verdict"], true["verdict"]) == ("refuted", "holds")
    assert refuted["counterexample"]["left"] != refuted["counterexample"]["right"]
    assert (refuted["fault"], refuted["severity"]) == ("cross-terms", "result")
    assert not {"counterexample", "fault", "severity"} & set(true)
    assert [item["kind"] for item in true["evidence"]] == ["proof", "property"]
    assert all(item["instances"] > 0 for item in true["evidence"])


def test_a_verdict_off_the_record_exits_1_with_a_command_that_replays_it(ukmeans, monkeypatch):
    trusted = replace(claims.find("lem-c.2"), expected=Verdict.HOLDS, correction=None)
    monkeypatch.setattr(claims, "CLAIMS", (trusted,))
    first = ukmeans("verify", "--seed", 5, *QUICK)
    command = first.out.split("replay: ukmeans ")[1].splitlines()[0]
    assert first.status == 1
    assert ukmeans(*shlex.split(command)) == first


def test_explain(ukmeans):
    result = ukmeans("explain", "lem-c.2")
    assert result.status == 0
    for part in ("Statement", "Witness", "α_j = ", "Correction", "√L₀"):
        assert part in result.out
    assert "reference.cost (reference/assignment.py)" in result.out
    assert "Definition lem_c_2 : Prop" in result.out
    assert "Not checked in this run." in " ".join(result.out.split())
    assert ukmeans("explain", "Lemma C.2") == ukmeans("explain", "Lemma", "C.2") == result


def test_digits(ukmeans, digits_csv):
    result = ukmeans("verify", "--data", digits_csv, "-k", 10, "--json", *QUICK)
    found = {claim["id"]: claim for claim in json.loads(result.out)["claims"]}
    assert result.status == 0
    assert found["thm-2.1"]["verdict"] == found["lem-b.2"]["verdict"] == "holds"
    assert all(item["check"].endswith("-on-data") for item in found["thm-2.1"]["evidence"])
    assert found["eq-c.11"]["evidence"][0]["verdict"] == "refuted"
    assert "thm-a.5" not in found


def test_the_replay_command_reads_the_data_the_same_way(ukmeans, points_csv):
    arguments = ("--data", points_csv, "-k", 2, "--columns", "y", "--header", "--json", *QUICK)
    first = json.loads(ukmeans("verify", "lem-b.2", *arguments).out)
    again = ukmeans(*shlex.split(first["claims"][0]["replay"])[1:], "--json")
    assert json.loads(again.out) == first


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("verify lem-c2", "did you mean lem-c.2"),
        ("explain nothing-like-it", "no claim"),
        ("verify --profile fast", "'fast' is not one of"),
        ("verify --seed -1", "--seed"),
        ("verify --data points.csv", "go together"),
        ("verify --columns x", "need --data"),
        ("verify --data absent.csv -k 2", "absent.csv"),
        ("verify thm-a.5 --data points.csv -k 2", "cannot be checked on your data"),
        ("verify --data points.csv -k 401", "more than the 400 rows"),
        ("verify --data huge.npy -k 2", "too large to check"),
        ("verify --html absent/report.html", "no directory absent"),
        ("frobnicate", "No such command"),
    ],
)
def test_bad_usage_is_one_line_and_status_2(arguments, cause, ukmeans, points_csv, monkeypatch):
    monkeypatch.chdir(points_csv.parent)
    np.lib.format.open_memmap("huge.npy", "w+", np.uint8, (10**7, 3))
    result = ukmeans(*arguments.split())
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err


def test_a_missing_extra_names_its_install_command(ukmeans, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = ukmeans("verify", "thm-a.4", "--scheduler", "tcp://127.0.0.1:1")
    assert result.status == 2
    assert "pip install '.[dask]'" in result.err


def test_help_loads_nothing_heavy(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "proofs_check", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path)
    loaded = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "verify" in result.stdout
    assert not loaded & {"pennylane", "sympy", "hypothesis", "matplotlib", "pandas", "z3", "scipy"}
