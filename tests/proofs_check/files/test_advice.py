"""An error's or a note's advice, copied from it to the command line, gives the right points."""

import json
import re
import shlex

import numpy as np
import pytest
import scipy.io

from tests.proofs_check.files import saving

POINTS = [[1.5, 2], [3, 4]]
TWO = {"train": POINTS, "test": [[0, 0]]}
KEYED = '{"u": [1.5, 3], "v": [2, 4]}'
GAP = "u,v,a b\n1.5,2,\n3,4,7\n"

# The file, the advice as a pattern, and the points that it leads to. NAME stands for 'train'.
CASES = [
    (GAP, r"--drop-missing", [[3, 4, 7]]),
    (GAP, r"--exclude '.*'", POINTS),
    ("u,v,w\n1.5,2,\n3,4,7x\n5,6,inf\n", r"--exclude \w+", [*POINTS, [5, 6]]),
    ('u,v,w\n1.5,2,"[1, 2]"\n3,4,\n', r"--exclude \w+", POINTS),
    ("u;v\n1,500;2\n3;4\n", r"--decimal comma", POINTS),
    ("a,b\nu,v\n1.5,2\n3,4\n", r"--skip-rows \d+", POINTS),
    ("u,v,a,b c\n1.5,2,,7\n3,4,7,\n", r"--exclude '.*'", POINTS),
    ('u,v,a,"b,c"\n1.5,2,,7\n3,4,7,\n', r"--exclude a --exclude \S+", POINTS),
    ("0,1\n1,2\n3,4\n", r"--header", [[1, 2], [3, 4]]),
    ("0,1\n1.5,2.5\n3.5,4.5\n", r"--no-header", [[0, 1], [1.5, 2.5], [3.5, 4.5]]),
    (KEYED, r"--header", POINTS),
    (KEYED, r"--no-header", [[1.5, 3], [2, 4]]),
    (json.dumps(TWO), r"--array NAME", POINTS),
    (lambda: saving.hdf5(TWO), r"--array NAME", POINTS),
    (lambda: saving.zipped({"a.h5": saving.hdf5(TWO)}), r"--array NAME", POINTS),
    (saving.saved(scipy.io.savemat, TWO), r"--array NAME", POINTS),
    (saving.saved(np.savez, **TWO), r"--array NAME", POINTS),
]


@pytest.fixture
def attempt(ukmeans, write):
    """What the command says and, if it succeeds, the points: with one cluster for each."""

    def run(content, count, *options):
        result = ukmeans("cluster", write(content), "-k", count, "--json", *options)
        return result.err, result.status == 0 and sorted(json.loads(result.out)["centers"])

    return run


@pytest.mark.parametrize(("content", "advice", "points"), CASES, ids=range(len(CASES)))
def test_following_the_advice(attempt, content, advice, points):
    said, before = attempt(content, len(points))
    assert before != points
    option = re.search(advice, said)[0].replace("NAME", "train")
    assert "--array" not in option or "'train'" in said
    assert attempt(content, len(points), *shlex.split(option))[1] == points


@pytest.mark.parametrize(
    ("content", "advice", "given"),
    [
        ("[2024]\nu,v\n1.5,2\n3,4\n", "give its --delimiter", "--delimiter comma"),
        ("// Points\n[1.5, 2]\n[3, 4]\n", "--skip-rows leaves out lines", "--skip-rows 1"),
        ("u~v\n1.5~2\n3~4\n", "give the --delimiter", "--delimiter ~"),
        ("u,id\n1.5,2\n3,4\n", "--columns picks by name", "--columns u,id"),
        ('u,v,w\n1.500,2,"0,5"\n3,4,1\n', "point and --exclude", "--decimal point --exclude w"),
    ],
)
def test_advice_that_leaves_a_value_to_the_user(attempt, content, advice, given):
    assert advice in attempt(content, 2)[0]
    assert attempt(content, 2, *given.split())[1] == POINTS


def test_the_json_of_a_clustering_serves_as_its_start(ukmeans, write, points_csv):
    first = ukmeans("cluster", points_csv, "-k", 4, "--json").out
    again = ukmeans("plan", points_csv, "-k", 4, "--json", "--init", write(first), "--columns=y,x")
    assert np.fliplr(json.loads(again.out)["centers"]).tolist() == json.loads(first)["centers"]


@pytest.mark.parametrize(
    "save", [lambda p: saving.framed(p).to_csv(index=False), lambda p: saving.saved(np.save, p)]
)
def test_a_column_with_nearly_all_the_variance_draws_a_warning(ukmeans, write, save):
    points = np.random.default_rng(0).normal(size=(30, 3))
    assert ukmeans("plan", write(save(points)), "-k", 2).err == ""
    assert ukmeans("plan", write(save(points[:, :1])), "-k", 2).err == ""
    path = write(save(points * [1, 1000, 1]))
    warned = re.search(
        r"warning: .*column '(\w+)' carries 100.0%", ukmeans("plan", path, "-k", 2).err
    )
    assert warned[1] in ("größe1", "x2")
    assert ukmeans("plan", path, "-k", 2, "--exclude", warned[1]).err == ""


def test_a_sparse_column_too(ukmeans, write):
    pytest.importorskip("sklearn")
    assert "column 'x2' carries" in ukmeans("plan", write("0 1:1\n0 2:900\n0 3:1\n"), "-k", 2).err
