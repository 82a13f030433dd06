"""No command overwrites what it reads, and an output stays the kind of file that it was."""

import os
import stat
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

POINTS = "x,y\n0,0.5\n1.5,1\n9,9.5\n10,11\n"
START = "x,y\n0.5,0.5\n9.5,9.5\n"
CLUSTER = "cluster d.csv -k 2 --init c.csv"
LABELS = "cluster\n0\n0\n1\n1\n"
ROOT = Path(__file__).parents[3]


@pytest.fixture
def run(tmp_path, monkeypatch, ukmeans):
    monkeypatch.chdir(tmp_path)
    Path("d.csv").write_text(POINTS)
    Path("c.csv").write_text(START)
    return lambda command: ukmeans(*command.split())


def in_a_shell(command):
    line = f'"{sys.executable}" -m proofs_check {command}'
    return subprocess.run(line, shell=True, env=os.environ | {"PYTHONPATH": str(ROOT)}).returncode


@pytest.mark.parametrize(
    "command",
    [
        "verify thm-2.1 --data d.csv -k 2 --html d.csv",
        "verify thm-2.1 --data d.csv -k 2 --init c.csv --html c.csv",
        "verify thm-2.1 --data link.csv -k 2 --html d.csv",
        f"{CLUSTER} --labels c.csv",
        f"{CLUSTER} --out link.csv",
        f"{CLUSTER} --out hard.csv",
        f"{CLUSTER} --out new.csv --labels dangling.csv",
        "cluster d.csv -k 2 --init d.csv --out d.csv",
        "cluster . -k 2 --out c.csv",
    ],
)
def test_an_output_that_is_an_input_or_another_output_is_refused(run, command):
    Path("link.csv").symlink_to("d.csv")
    Path("dangling.csv").symlink_to("new.csv")
    Path("hard.csv").hardlink_to("d.csv")
    status, _, err = run(command)
    assert (status, "would overwrite" in err) == (2, True)
    assert (Path("d.csv").read_text(), Path("c.csv").read_text()) == (POINTS, START)


def test_reproduce_spares_its_input(run):
    import numpy as np

    with Path("table-1.csv").open("wb") as file:
        np.savez(file, x_train=np.ones((20, 784), np.uint8))
    before = Path("table-1.csv").read_bytes()
    status, _, err = run("reproduce table-1 --mnist table-1.csv --out .")
    assert (status, "would overwrite the file of --mnist" in err) == (2, True)
    assert Path("table-1.csv").read_bytes() == before


def test_a_file_on_standard_input_is_an_input(run):
    assert in_a_shell("cluster - -k 2 --out d.csv < d.csv") == 2
    assert Path("d.csv").read_text() == POINTS


def test_centres_can_be_updated_in_place(run):
    assert run(f"{CLUSTER} --out c.csv").status == 0
    assert Path("c.csv").read_text() == "x,y\n0.75,0.75\n9.5,10.25\n"


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_link_is_written_through_and_the_mode_is_kept(run, link, mode):
    target = Path("target.csv")
    target.write_text("old" * 99)
    target.chmod(mode)
    link(Path("link.csv"), target)
    assert run(f"{CLUSTER} --labels link.csv").status == 0
    assert Path("link.csv").samefile(target)
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == (LABELS, mode)


def test_a_new_file_has_the_usual_mode(run):
    assert run(f"{CLUSTER} --labels l.csv").status == 0
    assert Path("l.csv").stat().st_mode == Path("d.csv").stat().st_mode


def test_a_loop_of_links_is_refused(run):
    Path("loop").symlink_to("loop")
    assert run(f"{CLUSTER} --labels loop")[::2] == (
        2,
        "error: cannot write loop: its links form a loop\n",
    )


def test_a_fifo_is_written_through(run):
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        assert run(f"{CLUSTER} --labels pipe --out {os.devnull}").status == 0
        assert reader.read() == LABELS
    assert Path("pipe").is_fifo()


def test_descriptors_are_appended_to(run):
    for name in ("log", "other"):
        Path(name).write_text("before\n")
    assert in_a_shell(f"{CLUSTER} --labels /dev/stdout --out /dev/fd/3 >> log 3>> other") == 0
    assert Path("log").read_text().startswith(f"before\n{LABELS}2 clusters")
    assert Path("other").read_text().startswith("before\nx,y\n")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_no_file_is_replaced_if_a_stream_fails(run):
    assert run(f"{CLUSTER} --out c.csv --labels /dev/full").status == 2
    assert Path("c.csv").read_text() == START


@pytest.mark.parametrize("header", ["\x1b[31mred\x07,a\x1b[2Jb<&", "a\ufffe,b\x01"])
def test_control_characters_in_names_leave_a_plot_valid(run, header):
    Path("odd.csv").write_text(POINTS.replace("x,y", header) + POINTS[4:] * 99, encoding="utf-8")
    assert run("cluster odd.csv -k 2 --plot p.svg").status == 0
    assert ElementTree.parse("p.svg").getroot().tag.endswith("svg")
