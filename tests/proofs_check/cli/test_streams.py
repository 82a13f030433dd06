"""Every subcommand works in any encoding of its output, and into a closed pipe."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from proofs_check.cli import app, main

STEP = """
from reference import minibatch_step

def step(data, centers, batch_size, rng):
    return minibatch_step(data, centers, batch_size, rng=rng).centers
"""
# Each with the files that it must leave.
COMMANDS = {
    "verify lem-a.1 lem-c.2 --profile quick --jobs 1 --html r.html": ["r.html"],
    "explain lem-c.2": [],
    "plan δ.csv -k 2 --epsilon 0.5": [],
    "cluster δ.csv -k 2 --out c.csv --labels l.csv": ["c.csv", "l.csv"],
    "assign δ.csv --centers centers.csv --labels l.csv": ["l.csv"],
    "certify δ.csv --centers centers.csv": [],
    "quantum δ.csv -k 2 --epsilon 1 --delta 0.1 --backend emulator": [],
    "audit mine.py:step --check output --effort 0.1 --in-process": [],
    "reproduce figure-1 table-1 --trials 1 --out δ": ["δ/figure-1.png", "δ/table-1.png"],
    "verify --help": [],
}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("δ.csv").write_text("名,рост\na,0\nb,1\nc,8\nd,9\n", encoding="utf-8")
    Path("centers.csv").write_text("0.5\n8.5\n")
    Path("mine.py").write_text(STEP)


def run(command, out, err):
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as stop:  # noqa: PT012
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        main(command.split())
    return stop.value.code


def printed(command, encoding):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2))
    return run(command, out, err), *(s.buffer.getvalue().decode(encoding) for s in (out, err))


def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    return os.fdopen(writing, "w", encoding="ascii", buffering=1)


def test_no_subcommand_is_left_out():
    names = {command.callback.__name__ for command in app.registered_commands}
    assert names == {command.split()[0] for command in COMMANDS}


@pytest.mark.parametrize("command", COMMANDS)
def test_in_ascii_into_a_closed_pipe(command):
    with closed_pipe() as out, closed_pipe() as err:
        assert run(command, out, err) == 0
    assert all(Path(name).stat().st_size for name in COMMANDS[command])


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "utf-16"])
def test_symbols_are_spelled_out_where_the_encoding_lacks_them(encoding):
    status, out, err = printed("plan δ.csv -k 2 --epsilon 0.5", encoding)
    assert status == 0
    assert "\\" not in out
    assert ("epsilon" in out) == (encoding in ("ascii", "cp1252"))
    assert ("'\\u540d'" in err) == (encoding != "utf-16")
    assert json.loads(printed("cluster δ.csv -k 2 --json", encoding)[1])["columns"] == ["рост"]


def test_a_process_keeps_its_own_status_and_says_nothing_of_the_pipe():
    command = [sys.executable, "-m", "proofs_check", "certify", "δ.csv", "--columns", "2"]
    Path("centers.csv").write_text("рост\n0\n1\n", encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}
    with closed_pipe() as out:
        result = subprocess.run(
            [*command, "--centers", "centers.csv"],
            stdout=out,
            stderr=subprocess.PIPE,
            env=environment,
        )
    assert (result.returncode, result.stderr) == (1, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_no_closed_pipe():
    with Path("/dev/full").open("w") as out:
        assert run("plan δ.csv -k 2", out, err := io.StringIO()) == 2
    assert "No space left" in err.getvalue()
