"""The product as users get it: installed without extras, and run far from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
STEP = """
from reference import minibatch_step

def step(data, centers, batch_size, rng):
    return minibatch_step(data, centers, batch_size, rng=rng).centers
"""
COMMANDS = [
    "verify --profile quick --html report.html",
    "explain lem-c.2",
    "plan points.csv -k 4 --epsilon 0.5 --delta 0.1",
    "cluster points.csv -k 4 --out centers.csv --labels labels.csv --plot plot.png",
    "certify points.csv --centers centers.csv",
    "--version",
    "quantum small.csv -k 2 --epsilon 1 --delta 0.1",
    "audit mine.py:step",
    "reproduce figure-1 table-1 --out figures",
]
OUTPUTS = {"report.html", "centers.csv", "labels.csv", "plot.png", "figures"}


def run(*command, cwd=ROOT, status=0, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment |= variables
    result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert result.returncode == status, f"{command}\n{result.stdout}\n{result.stderr}"
    return result


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """The scripts directory of a new environment that holds the built wheel."""
    home = tmp_path_factory.mktemp("installed")
    run(sys.executable, "-m", "build", "--outdir", home)
    run(sys.executable, "-m", "venv", home / "venv")
    scripts = home / "venv" / "bin"
    run(scripts / "pip", "install", "-c", "constraints.txt", *home.glob("*.whl"))
    return scripts


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_every_subcommand_works_and_leaves_nothing_stray(source, scripts, points_csv):
    if source == "git":
        run(scripts / "pip", "install", "--no-deps", "--force-reinstall", f"git+{ROOT.as_uri()}")
    here = points_csv.parent
    (here / "mine.py").write_text(STEP)
    (here / "small.csv").write_text("x\n0\n1\n2\n1\n8\n9\n10\n9\n")
    before = {path.name for path in here.iterdir()}
    for command in COMMANDS:
        assert run(scripts / "ukmeans", *command.split(), cwd=here).stdout
    assert {path.name for path in here.iterdir()} == before | OUTPUTS


def test_a_missing_extra_names_its_install_command(scripts, tmp_path):
    result = run(scripts / "python", "-c", "import reference.estimator", cwd=tmp_path, status=1)
    assert "pip install '.[sklearn]'" in result.stderr


def test_the_wheel_ships_the_coq_sources_and_no_build_product(scripts):
    (wheel,) = scripts.parents[1].glob("*.whl")
    theories = "proofs_check/coq/theories"
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if name.startswith(theories)}
    assert f"{theories}/Definitions.v" in shipped
    assert shipped == {path.relative_to(ROOT).as_posix() for path in (ROOT / theories).rglob("*.v")}


def test_without_coq_the_install_command_is_named(scripts, tmp_path):
    result = run(scripts / "ukmeans", "verify", "--coq", cwd=tmp_path, status=2, PATH=str(scripts))
    assert "apt-get install" in result.stderr
