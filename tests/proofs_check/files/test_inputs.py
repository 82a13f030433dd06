"""The options and helpers that subcommands share, on a command made for the purpose."""

import json
import subprocess
import sys

import pytest
import typer
from typer.testing import CliRunner

from proofs_check.cli.inputs import Clusters, File, Init, Seed, reader_options
from proofs_check.cli.job import load
from proofs_check.files import ReadOptions

app = typer.Typer()
DATA = "name;x;y\na;0,5;1\nb;;2\nc;8;3\nd;9;4\n"


@app.command()
@reader_options
def start(file: File, k: Clusters, init: Init = None, seed: Seed = 0, *, reading: ReadOptions):
    print(json.dumps(load(file, reading, init, k).starting_centers(k, seed).tolist()))


def run(*arguments):
    arguments = ["-", "--drop-missing", *map(str, arguments)]
    return CliRunner().invoke(app, arguments, input=DATA, catch_exceptions=False)


def test_notes_go_to_stderr_and_the_start_is_seeded():
    result = run("-k", 3, "--columns", "y", "--columns", "x", "--seed", 4)
    assert sorted(json.loads(result.stdout)) == [[1, 0.5], [3, 8], [4, 9]]
    assert "note: -: dropped 1 row" in result.stderr
    assert run("-k", 3, "--columns", "y,x", "--seed", 4).stdout == result.stdout


@pytest.mark.parametrize(
    "init",
    ["1.5,2\n3,4\n", "y,x\n2,1.5\n4,3\n", "size,x,y\n70,1.5,2\n30,3,4\n", "a;b\n1,500;2\n3;4\n"],
)
def test_init_is_matched_to_the_columns_of_the_data(tmp_path, init):
    (tmp_path / "init.csv").write_text(init)
    result = run("-k", 2, "--init", tmp_path / "init.csv", "--decimal", "comma")
    assert json.loads(result.stdout) == [[1.5, 2], [3, 4]]


def test_a_coordinate_of_init_is_not_mistaken_for_row_numbers(tmp_path):
    (tmp_path / "init.csv").write_text("".join(f"{i},7.5\n" for i in range(5)))
    result = run("-k", 5, "--init", tmp_path / "init.csv")
    assert json.loads(result.stdout) == [[i, 7.5] for i in range(5)]


@pytest.mark.parametrize(
    ("init", "message"),
    [
        ("1.5,2\n", "holds 1 centre, but -k is 2"),
        ("1.5\n2\n", "1 numeric column, but the data have 2"),
        ("y,z\n1,2\n3,4\n", "has the columns 'y', 'z'"),
        ("x,y\n1,2\n3,\n", "line 3, column 'y'"),
    ],
)
def test_an_init_that_does_not_fit_is_refused(tmp_path, init, message):
    (tmp_path / "init.csv").write_text(init)
    with pytest.raises(ValueError, match=message):
        run("-k", 2, "--init", tmp_path / "init.csv")


def test_the_options_import_no_parser():
    code = "import sys, proofs_check.cli.inputs; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
