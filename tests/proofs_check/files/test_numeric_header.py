"""A first row of numbers is a header, or data, or data with a note that names --header."""

import json

import numpy as np
import pytest

from tests.proofs_check.files import saving


def table(first, *, whole=False, named=False, count=6):
    """A file under the line `first`, and the points below that line."""
    width = first.count(",") + 1 - named
    points = np.random.default_rng(0).uniform(0, 9, (count, width)).round(3)
    points = points.astype(int) if whole else points
    rows = ([f"s{i}"] * named + list(map(str, row)) for i, row in enumerate(points))
    return "\n".join([first, *map(",".join, rows)]), points.tolist()


@pytest.mark.parametrize(
    ("first", "about"),
    [
        ("gene,0,7,14", {"named": True}),
        ("gene,0,1,2,4,8", {"named": True}),
        ("gene,0,0,12,12,48,48", {"named": True}),
        ('"","1","2","3"', {"named": True, "whole": True}),
        (",17,4,9", {"named": True}),
        ('"1","2"', {"whole": True}),
        ("1,2,3", {}),
        ("400.5,401.0,401.5", {}),
        ("3999.6,3997.7,3995.8,3993.9", {}),
        ("0.5,1.0,1.5,2.0,2.5", {}),
        (",".join(f"{400 + 1.5**i:.2f}" for i in range(10)), {}),
        ("2000,2010", {}),
        ("country,2000,2005,2010", {"named": True, "whole": True}),
        ("0,1", {"count": 2}),
        ("0", {}),
    ],
)
def test_a_header_of_numbers(read, first, about):
    text, points = table(first, **about)
    found = read(text)
    assert found.data.tolist() == points
    assert found.columns[-1] == first.split(",")[-1].strip('"')
    assert "--no-header" in "".join(found.notes)


@pytest.mark.parametrize(
    ("first", "about", "doubt"),
    [
        ("0,1", {"whole": True}, True),
        ("0,1,2,3,4", {"whole": True}, True),
        ("400,450,500", {"whole": True}, True),
        ("1,2", {}, True),
        ("100,200", {}, True),
        ("5,3,1,8", {}, True),
        ("1,2,5", {}, True),
        ("1,2,3", {"count": 2}, True),
        ("0.1,0.2,0.3", {}, True),
        ("0,0,0", {}, False),
        ("5,3,8", {"whole": True}, False),
        ("1.5,2,3", {}, False),
        ("37.8,4.7,4.5,1.7,1.2", {}, False),
    ],
)
def test_a_first_row_of_data_is_kept(read, first, about, doubt):
    text, points = table(first, **about)
    found = read(text)
    assert found.data.tolist() == [list(map(float, first.split(","))), *points]
    assert ("pass --header" in "".join(found.notes)) == doubt
    assert read(text, header=True).data.tolist() == points


@pytest.mark.parametrize(
    "text", ['"1"\n"2"\n"7"\n', '"1","2"\n"3","4"\n"5","7"\n', "0,1\n1,0.5\n2,0.25\n"]
)
def test_a_row_spelled_like_those_below_is_data(read, text):
    assert len(read(text).data) == 3


def test_a_grid_whose_rows_are_all_evenly_spaced_is_data(read):
    points = (np.arange(1, 8)[:, None] * np.arange(1, 7) / 3).round(5)
    assert np.array_equal(read("\n".join(",".join(map(str, row)) for row in points)).data, points)


def test_numbers_beside_a_named_column_of_row_numbers(read):
    assert read("id,400,450\n1,5,6\n2,7,8\n").columns == ("400", "450")


@pytest.mark.parametrize("save", [saving.sheet, json.dumps])
def test_numbers_stored_as_text_above_typed_numbers(read, save):
    found = read(save([["1", "2"], [5, 6], [7, 8]]))
    assert (found.columns, found.data.tolist()) == (("1", "2"), [[5, 6], [7, 8]])
