"""A file of centres is matched to the data's columns by name, or by position with a note."""

import json

import numpy as np
import pytest

from proofs_check.files import ReadOptions
from proofs_check.files.centers import read_matching

NAMES = ("height", "trunk girth")
CENTERS = [[1.5, 100.5], [9.5, 200.5]]


@pytest.fixture
def match(write):
    return lambda text, names=NAMES: read_matching(write(text), names, ReadOptions())


@pytest.mark.parametrize(
    "header",
    ["Trunk Girth,HEIGHT", "trunk_girth, height", "Trunk.Girth,Height", "TrunkGirth,height"],
)
def test_case_and_spacing_do_not_matter(match, header):
    table = match(f"{header}\n100.5,1.5\n200.5,9.5\n")
    assert (table.data.tolist(), table.notes) == (CENTERS, ())


def test_names_that_differ_only_in_case_are_told_apart(match):
    assert match("T,t\n100.5,1.5\n200.5,9.5\n", ("t", "T")).data.tolist() == CENTERS


@pytest.mark.parametrize("header", ["", "a,b\n", "0,1\n", "x1,x2\n"])
@pytest.mark.parametrize("names", [NAMES, ("x3", "x2")])
def test_a_match_by_position_has_a_note(match, header, names):
    table = match(header + "1.5,100.5\n9.5,200.5\n", names)
    assert table.data.tolist() == CENTERS
    assert "by position" in table.notes[-1]


@pytest.mark.parametrize("header", [",trunk girth", "Height,width", ",0", "id,width"])
def test_a_partial_match_or_an_index_for_a_column_is_refused(match, header):
    with pytest.raises(ValueError, match="but the data have"):
        match(f"{header}\n0,100.5\n1,200.5\n")


@pytest.mark.parametrize("header", [",x2", "x2,width"])
def test_and_so_it_is_when_the_data_have_the_default_names(match, header):
    with pytest.raises(ValueError, match="but the data have"):
        match(f"{header}\n0,100.5\n1,200.5\n", ("x1", "x2"))


def test_a_first_row_that_spells_the_names_of_the_data_is_a_header_with_a_note(match):
    table = match("450,400\n5,6\n", ("400", "450"))
    assert table.data.tolist() == [[6, 5]]
    assert "for a header" in table.notes[-1]


def test_names_that_are_numbers_are_not_taken_for_positions(match):
    with pytest.raises(ValueError, match="3 numeric columns"):
        match("a,b,c\n1.5,2.5,3.5\n", ("1", "2"))


def test_init_prints_its_notes(ukmeans, write, points_csv):
    said = ukmeans("plan", points_csv, "-k", 2, "--init", write("0,1\n5,6\n")).err
    assert "for data; if it is a header, give the file the data's column names" in said
    assert "by position to the data's 'x', 'y'" in said


@pytest.mark.parametrize("header", ["400,450", "0,1", "-1,1", "u,u", "x2,x1", "=a,A", "a b,ab"])
@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".npy"])
def test_the_centres_that_cluster_writes_are_read_back(ukmeans, write, tmp_path, header, suffix):
    data, out = write(f"{header}\n1,100\n2,101\n9,200\n10,201\n"), tmp_path / f"centres{suffix}"
    common = (data, "-k", 2, "--header", "--json")
    written = json.loads(ukmeans("cluster", *common, "--out", out).out)["centers"]
    assert np.allclose(sorted(written), CENTERS)
    assert json.loads(ukmeans("plan", *common, "--init", out).out)["centers"] == written
