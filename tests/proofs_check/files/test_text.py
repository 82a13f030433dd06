"""A table gives the same points however it was saved, or a message that names the cause."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest

from proofs_check.files import ReadOptions, read_table
from reference.extras import MissingExtraError
from tests.proofs_check.files.saving import dense

POINTS = [[1.5, -2.0], [1234.25, 0.5], [-3.0, 4.0]]
PLAIN = "x,y\n1.5,-2\n1234.25,0.5\n-3,4\n"


def read(text, **options):
    with TemporaryDirectory() as directory:
        path = Path(directory) / "points.csv"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return read_table(path, ReadOptions(**options))


SAVED = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-be"),
    "UTF-32": PLAIN.encode("utf-32"),
    "code page": "Größen\nx,y\n1.5,-2\n1234.25,0.5\n-3,4".encode("cp1252"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CRLF, title and empty rows": "A title\r\n\r\nx,y\r\n1.5,-2\r\n\r\n1234.25,0.5\r\n-3,4\r\n",
    "a stray quote in the title": 'Pipes of 5" bore\n\n' + PLAIN,
    "CR": PLAIN.replace("\n", "\r"),
    "doubled CR": PLAIN.replace("\n", "\r\r\n"),
    "DOS end mark": PLAIN + "\x1a",
    "semicolons": PLAIN.replace(",", ";"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", "|"),
    "aligned": "      x     y\n    1.5    -2 \n1234.25 \t 0.5\n     -3     4\n",
    "spaces after commas": PLAIN.replace(",", " , "),
    "spaces before quotes": 'x, "y"\n1.5, "-2"\n "1,234.25", 0.5\n-3, 4\n',
    "trailing delimiter": PLAIN.replace("\n", ",\n"),
    "many trailing delimiters": PLAIN.replace("\n", ",,,,\n"),
    "decimal commas": "x;y\n1,5;-2\n1234,25;0,5\n-3;4\n",
    "decimal commas and spaces": "x y\n1,5 -2\n1234,25 0,5\n-3 4\n",
    "quoted decimal commas": 'x,y\n"1,5",-2\n"1.234,25","0,5"\n-3,4\n',
    "quoted": '"x","y"\n"1.5","-2"\n"1,234.25","0.5"\n"-3","4"\n',
    "thousands spaces": "x;y\n1,5;-2\n1\u00a0234,25;0,5\n-3;4\n",
    "signs": "x,y\n+1.5,\u22122\n$1234.25,50%\n(3),4.0D+00\n",
    "title": "Survey, spring 2024\n\n" + PLAIN,
    "padded title": "Survey 2024,\n,\n" + PLAIN,
    "metadata": "Site:,North\nYear:,\n\n" + PLAIN,
    "declared delimiter": "sep=;\n" + PLAIN.replace(",", ";"),
    "empty rows": "\n\nx,y\n\n1.5,-2\n,\n  \n1234.25,0.5\n-3,4\n\n,\n",
    "units": "x,y\n[m],[kg]\n1.5,-2\n1234.25,0.5\n-3,4\n",
    "numpy.savetxt": "# x y\n1.5e+00 -2e+00\n1.23425e+03 5e-01\n-3e+00 4e+00\n",
    "pandas index": ",x,y\n0,1.5,-2\n1,1234.25,0.5\n2,-3,4\n",
    "R row names": '"x" "y"\n"1" 1.5 -2\n"2" 1234.25 0.5\n"3" -3 4\n',
    "labels": 'id,name,date,x,y\n7,"a,\nb",20240101,1.5,-2\n8,Room 1,20240102,1234.25,0.5\n'
    "9,c;d,20240103,-3,4\n",
    "text with numbers in it": "name\tx\ty\nRoom 1\t1.5\t-2\nRoom 2\t1234.25\t0.5\nRoom 3\t-3\t4",
    "a stray quote": 'name\tx\ty\n"So\t1.5\t-2\nb\t1234.25\t0.5\na 5"\t-3\t4\n',
    "a stray quote, never closed": 'x,y,name\n1.5,-2,"So\n1234.25,0.5,"b, c"\n-3,4,d\n',
    "ditto marks": 'name;x;y\na;1.5;-2\n";1234.25;0.5\n";-3;4\n',
    "a quote for a word": 'word x y\n" 1.5 -2\nb 1234.25 0.5\nc -3 4\n',
    "an address": 'x,y,to\n1.5,-2,"Rue 1\nParis, 75001, F"\n1234.25,0.5,"b\n"\n-3,4,c\n',
    "a side note": "x,y,,\n1.5,-2,,\n1234.25,0.5,see,7\n-3,4,,\n",
    "a side note after a gap": "x,y\n1.5,-2\n1234.25,0.5,,check this\n-3,4\n",
    "a side note next to the numbers": "x,y\n1.5,-2\n1234.25,0.5,check this\n-3,4\n",
    "comments": "# one\nx,y\n1.5,-2\n# part 2, of 3\n1234.25,0.5\n#\n-3,4\n#end",
    "comments and spaces": "x y\r\n1.5 -2\r\n# 7 8\r\n1234.25 0.5\r\n## part 2\r\n-3 4\r\n",
    "names like comments": "c,x,y\nred,1.5,-2\n#ff0000,1234.25,0.5\n# b\n# c,-3,4\n",
    "a sign in a quoted cell": 'x,t,y\n1.5,"a\n# b",-2\n1234.25,c,0.5\n-3,d,4\n',
    "doubled tabs": "x\t\ty\n1.5\t\t-2\n1234.25\t0.5\n-3\t\t\t4\n",
    "totals": "name,x,y\na,1.5,-2\nb,1234.25,0.5\nc,-3,4\nTotal,1232.75,2.5\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_table(form):
    table = read(SAVED[form])
    assert table.data.tolist() == POINTS
    assert table.columns == ("x", "y")


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("1.5,2\n3,4\n", [[1.5, 2], [3, 4]]),
        ("My title\n1.5,2\n3,4\n", [[1.5, 2], [3, 4]]),
        ("My title\n\n1,2\n3,4\n", [[1, 2], [3, 4]]),
        ("A longer title\n1.5 2\n3 4\n", [[1.5, 2], [3, 4]]),
        ("1,2\n3,4\n", [[1, 2], [3, 4]]),
        ("0,1\n2,3\n4,5\n", [[0, 1], [2, 3], [4, 5]]),
        ("100 200\n300 400\n", [[100, 200], [300, 400]]),
        ("7", [[7]]),
        ("\ufeff1.5,2\n3,4\n", [[1.5, 2], [3, 4]]),
        ("x\n0\n1\n10\n", [[0], [1], [10]]),
        ("id\n1\n2\n3\n4\n5\n", [[1], [2], [3], [4], [5]]),
        ("x,\n1.5,\n2,\n", [[1.5], [2]]),
        ("x\n1,05\n2,5\n", [[1.05], [2.5]]),
        ("x\n1,5\n2\n", [[1.5], [2]]),
        ("x;y\n1,234;0,5\n", [[1.234, 0.5]]),
        ("x;y\n1,234;0.5\n", [[1234, 0.5]]),
        (",0,1\n0,5,6\n1,7,8\n", [[5, 6], [7, 8]]),
        ("0,1\n" + "0.5,1.5\n" * 4, [[0.5, 1.5]] * 4),
        ("country,2019,2020\nA,1,2\nB,3,4\n", [[1, 2], [3, 4]]),
        ("name,x\na,1\nb,2\nTotal,7\n", [[1], [2], [7]]),
        ('x,size\n1.234,"1,5"\n2.125,S\n3.375,M\n', [[1.234], [2.125], [3.375]]),
        (
            "x\n0.000000000000000012345\n0.1234567890123456789\n",
            [[1.2345e-17], [0.1234567890123456789]],
        ),
        ("x,w\n1,12 kg\n2,13 kg\n", [[1], [2]]),
        ("[12:00:01] 1.5 2\n[12:00:02] 3 4\n", [[1.5, 2], [3, 4]]),
        ("[0.5, 1]\ta\n[2, 3]\tb\n", [[0.5, 1], [2, 3]]),
        ("kind,pixels\n0,70 80 82\n2,15 14 13\n", [[0], [2]]),
        ('n,v\n3,"{1,2}"\n4,"{5,6}"\n', [[3, 1, 2], [4, 5, 6]]),
        ('v,x\n"[1, 2]",5\n"[1, 2, 3]",6\n', [[5], [6]]),
        ("x,flag\n1,True\n2,False\n", [[1], [2]]),
        ("x,y\n" + "".join(f"{i},1\n" for i in range(6)), [[i, 1] for i in range(6)]),
        ("case,y\n" + "".join(f"{i},1\n" for i in range(6)), [[1]] * 6),
    ],
)
def test_layouts(text, points):
    assert read(text).data.tolist() == points


@pytest.mark.parametrize(
    ("text", "message", "options", "points"),
    [
        ("x;y\n1,234;5\n", "line 2, column 'x'.*--decimal", {"decimal": "point"}, [[1234, 5]]),
        ("x;y\n1,234;5\n", "--decimal comma", {"decimal": "comma"}, [[1.234, 5]]),
        ('x,y\n"1,234",5\n', "--decimal", {"decimal": "comma"}, [[1.234, 5]]),
        ("x;y\n1.234;5\n987;6", "--decimal", {"decimal": "comma"}, [[1234, 5], [987, 6]]),
        ("x\n1,234\n2,345\n", "--decimal point", {"decimal": "point"}, [[1234], [2345]]),
        ("x\n1,5\n2,5\n", "--decimal comma", {"decimal": "comma"}, [[1.5], [2.5]]),
        ("Title\n1,5\n2,5\n", "--delimiter comma", {"delimiter": "comma"}, [[1, 5], [2, 5]]),
        ("a,b\nx,y\n1,2\n", "--skip-rows 1", {"skip_rows": 1}, [[1, 2]]),
        ("x,y\na,b\n1,2\n", "--header", {"header": True, "drop_missing": True}, [[1, 2]]),
        ("x,y\n1,5,2,5\n", "names 2 columns.*--skip-rows 1", {"skip_rows": 1}, [[1, 5, 2, 5]]),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(text, message, options, points):
    with pytest.raises(ValueError, match=message):
        read(text)
    assert read(text, **options).data.tolist() == points


def test_a_decimal_mark_shown_only_late_applies_to_the_whole_file():
    text = "x;y\n" + "7;7\n" * 500 + "1.234;7\n7;0,5\n"
    assert read(text).data[-2:].tolist() == [[1234, 7], [7, 0.5]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1,2\n\n3,\n", "line 4, column 'y': the value is missing"),
        ("x,y\n1,2\n3\n4,5\n", "line 3, column 'y': the value is missing"),
        ("x,y\n1,2\nNA,NA\n", "line 3, column 'x': the value is missing"),
        ('x\n1\n""\n2\n', "line 3, column 'x': the value is missing"),
        ("#DIV/0!,1.5\n2,3\n", "line 1, column 1: the value is missing"),
        ("x,y\n1,2\n3,inf\n", "line 3, column 'y': the value is infinite"),
        ("x,y\n1,2\n3,1" + "0" * 400, "line 3, column 'y': the value is infinite"),
        ("Title\nx,y\n1,2\n3,4o\n5,6", "line 4, column 'y': '4o' is not a number"),
        ('t,x\n"a\nb",1\nc,2\nd,?!\n', r"line 5, column 'x': '\?!' is not a number"),
        ("x;y\n1,5;2\n2,5;3\n3.5;4\n", "line 4, column 'x': '3.5' has another decimal mark"),
        ("x,y\n1,2\n3,4\n5,6,7\n", "line 4 has 3 cells"),
        ("x,y\n1,2\n3,4\n5,6,7,8,9\n", "line 4 has 5 cells"),
        ('x,y\n1,2\n3,4\n"5,6\n7,8\n', "line 4 has a quote that is never closed"),
        ("(1.5, 2, 3)\n(4, 5, 6)\n", r"line 1, column 1: '\(1.5' is a piece of a list"),
        ("a,[1.5,2,3]\nb,[4,5,6]\n", "line 1, column 2: .* is a piece of a list"),
        ("w\n12kg\n13kg\n", "numbers among other characters, such as '12kg'"),
        ("x,y,name\n1,2,a\n3,4,b\n5,6,7,c\n", "line 4 has 4 cells"),
        ("x,y\n1,2\n3,4\nSource: me\n", "line 4.*the 1 row like this$"),
        ("insert (1.5, 2, 3);\ninsert (4, 5, 6);\n", "a piece of a list"),
        ("a,b,\n1.5,2,\n1.5,2,\n1,234.5,2\n", "line 4 has 3 cells"),
        ("a,b,,\n1.5,2,,\n1.5,2,,\n1,234.5,2,\n", "line 4 has 3 cells"),
        ("a,b,name,\n1.5,2,p,\n1.5,2,q,\n1,234.5,2,r\n", "line 4 has 4 cells"),
        ("x,y\n1,2\n# note\n3,\n", "line 4, column 'y': the value is missing"),
        ("x,y\n1,2\n#N/A,3\n4,5\n", "line 3, column 'x': the value is missing"),
        ("x,y\n1,2\n####,3\n4,5\n", "line 3, column 'x': '####' is not a number"),
        ("1\t2\t3\n4\t\t6\n7\t8\t9\n", "line 2, column 2: the value is missing"),
        ("", "empty"),
        ("x,y\n", "no rows"),
        ("a,b\nc,d\n", "none of its columns"),
        (bytes(range(256)) * 4, "not text"),
        ("x,y\n" + "1,2\n" * 100 + "3\0\n4,5", "line 102 holds a NUL"),
        ("x,y\n1,2\n".encode("utf-16")[:-1], "--encoding"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_fault_is_located(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_bad_cell_far_down_is_located_or_dropped():
    text = "x,y\n" + "1.5,2\n" * 300_000 + "3,oops\n4,5\n"
    with pytest.raises(ValueError, match="line 300002, column 'y'"):
        read(text)
    table = read(text, drop_missing=True)
    assert np.flatnonzero(~table.kept_rows).tolist() == [300_000]
    assert table.data[[0, -1]].tolist() == [[1.5, 2], [4, 5]]


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_file_that_pandas_reads_in_parallel_keeps_its_line_numbers(ending):
    rows = ["0.123456789,1234567.25"] * 500_000
    rows[100_000], rows[400_000] = "", "1,"
    with pytest.raises(ValueError, match="line 400004, column 'y'"):
        read(ending.join(["\ufeffA title", "", "x,y", *rows]))


def test_kept_rows_line_up_with_the_rows_of_the_input():
    table = read("x,y,note\n1,2,\n\n3,,a\nNA,NA,b\n5,6,c\n", drop_missing=True)
    assert table.kept_rows.tolist() == [True, False, False, True]
    assert table.data.tolist() == [[1, 2], [5, 6]]
    assert any("dropped 2 rows, the first at line 4" in note for note in table.notes)


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("a,b\n1.5,2\n,\n3,4\n", [1, 0, 1]),
        ("a,b\n,\n1.5,2\n\n,\n# note\n3,4\n,\n,\n", [0, 1, 0, 1]),
        ("a\tb\r\n1.5\t2\r\n\t\r\n3\t4\r\n", [1, 0, 1]),
        (",\n1.5,2\n3,4\n", [0, 1, 1]),
        ("Survey,\n,\n1.5,2\n3,4\n", [1, 1]),
        (",\na,b\n1.5,2\n3,4\n", [1, 1]),
    ],
)
@pytest.mark.parametrize("drop_missing", [False, True])
def test_a_row_of_empty_cells_keeps_its_place_if_data_follow(text, kept, drop_missing):
    table = read(text, drop_missing=drop_missing)
    assert (table.data.tolist(), table.kept_rows.tolist()) == ([[1.5, 2], [3, 4]], kept)


def test_a_row_of_empty_cells_is_labelled(ukmeans, write, tmp_path):
    path, labels = write("a,b\n1.5,1.5\n,\n2.5,2.5\n"), tmp_path / "labels.csv"
    ukmeans("cluster", path, "-k", 1, "--drop-missing", "--labels", labels)
    assert labels.read_text().split() == ["cluster", "0", "-1", "0"]


def test_a_comment_far_down_is_skipped_with_a_note():
    table = read("1.5 2 a\n" * 200 + "## group 1 was drawn around a centre\n3 4 b\n")
    assert table.data.tolist() == [[1.5, 2]] * 200 + [[3, 4]]
    assert table.kept_rows.all()
    assert "skipped 1 comment, the first '## group 1" in table.notes[0]


def test_a_doubled_tab_far_down_gets_advice_that_works():
    text = "1.5\t2\n" * 200 + "3\t\t4\n"
    with pytest.raises(ValueError, match=r"line 201 .* --delimiter space"):
        read(text)
    assert read(text, delimiter="space").data[-1].tolist() == [3, 4]


@pytest.mark.parametrize("width", [1, 2, 3, 50])
def test_the_counts_above_word_vectors_are_skipped(width):
    points = np.random.default_rng(0).normal(size=(6, width)).round(4)
    words = ["</s>", "the", "#", "cat", ",", "dog"]
    rows = (f"{w} {' '.join(map(str, p))} \n" for w, p in zip(words, points, strict=True))
    assert np.array_equal(read(f"6 {width}\n" + "".join(rows)).data, points)


def test_what_is_left_out_is_noted():
    notes = "\n".join(read(SAVED["labels"]).notes)
    for note in ("row-number column 'id'", "date column 'date'", "text column 'name'"):
        assert note in notes
    assert read(PLAIN).notes == ()
    assert "skipped 1 empty row" in read("x\n\n1\n2\n").notes[0]


@pytest.mark.parametrize(
    ("options", "columns"),
    [
        ({"columns": ("y,id",)}, ("y", "id")),
        ({"columns": ("Y", "a, b")}, ("y", "a, b")),
        ({"columns": ("2-3",)}, ("a, b", "y")),
        ({"exclude": ("y",)}, ("a, b",)),
    ],
)
def test_columns_are_picked_by_name_or_position(options, columns):
    table = read('id,"a, b",y\n1,2,3\n', **options)
    assert table.columns == columns
    assert table.data.tolist() == [[{"id": 1, "a, b": 2, "y": 3}[name] for name in columns]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": ("hieght",)}, "did you mean 'height'"),
        ({"columns": ("9",)}, "from 1 to 4"),
        ({"columns": ("w",)}, "by position: 3 or 4"),
        ({"columns": ("name",)}, "'a' is not a number"),
        ({"exclude": ("1-4",)}, "leaves no column"),
        ({"encoding": "klingon"}, "no encoding"),
        ({"delimiter": "ab"}, "one character"),
        ({"skip_rows": 9}, "leaves nothing"),
        ({"skip_rows": -1}, "negative"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        read("name,height,w,w\na,1,2,3\n", **options)


def test_a_code_page_changes_only_the_names():
    raw = "рост,вес\n1.5,2\n".encode("cp1251")
    assert read(raw).data.tolist() == [[1.5, 2]]
    assert "--encoding" in read(raw).notes[0]
    assert read(raw, encoding="cp1251").columns == ("рост", "вес")


def test_a_very_wide_table():
    points = np.random.default_rng(0).normal(size=(3, 7000))
    text = "\n".join(",".join(map(repr, row)) for row in points.tolist())
    assert np.array_equal(read(text).data, points)


def test_rubbish_gives_finite_points_or_a_value_error_of_ours():
    rng = np.random.default_rng(0)
    for trial in range(400):
        text = "".join(rng.choice(list('0012,,;.\t \r\n\n\n"-#xNA[]:'), rng.integers(31)))
        try:
            table, refusal = read(text, drop_missing=trial % 2 == 0), None
        except ValueError as error:
            refusal = error.__cause__
        except MissingExtraError:  # It looks like libsvm, and scikit-learn is not installed.
            continue
        if refusal is None:
            assert np.isfinite(dense(table.data)).all(), text
            assert table.data.shape == (table.kept_rows.sum(), len(table.columns)), text
        else:
            assert type(refusal) is ValueError, text


def test_stray_quotes_far_down_lose_no_row():
    rows = [f"item\t{i}.5\t2" for i in range(30_000)]
    rows[200], rows[29_000] = f'"{rows[200]}', rows[29_000].replace("item", '15"')
    assert read("\n".join(rows)).data[:, 0].tolist() == [i + 0.5 for i in range(30_000)]


def test_long_vectors_as_numpy_prints_them():
    points = np.random.default_rng(0).normal(size=(3, 900)).round(6)
    text = "name,v\n" + "".join(f'a,"{row}"\n' for row in points)
    assert np.array_equal(read(text).data, points)
    assert np.array_equal(read(text, columns=("2",)).data, points)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (SAVED["an address"], "took 2 lines for the rest of a quoted cell"),
        (SAVED["a side note"], "2 cells beside the table, the first in line 3 ('see')"),
        ("x,w\n1,12 kg\n2,<3\n", "numbers among other characters, such as '12 kg'"),
        ('x,v\n1,"[1 2 ... 9]"\n', "numbers among other characters"),
        ("<0.1,<0.2\n1.5,2\n3,4\n", "took line 1 for a header"),
        ("x;y\n1.234;0,5\n", "took '1.234' in column 'x' for 1234"),
    ],
)
def test_no_number_goes_or_grows_in_silence(text, note):
    assert note in "\n".join(read(text).notes)


@pytest.mark.parametrize(
    "name",
    ["userid", "ORDERID", "Account Number", "invoiceNo", "cust_nr", "Ticket #", "zip", "PostCode"],
)
@pytest.mark.parametrize("values", [(17, 4, 9), (81_234, 40_017, 81_234)])
def test_an_identifier_is_left_out(name, values):
    table = read(f"u,{name}\n" + "".join(f"0.5,{value}\n" for value in values))
    assert table.columns == ("u",)
    assert f"identifier column '{name}'" in table.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "u,uric acid,AmountPaid,grid,wavenumber,casino\n1.5,3,1200,4,2000,3\n2,4,3100,5,4000,4",
        "u,education-num,orchid\n1.5,9,0.5\n2,9,1\n3,13,2\n",
    ],
)
def test_a_measure_named_like_an_identifier_is_kept(text):
    assert read(text).notes == ()


def test_messages_and_notes_name_the_file(tmp_path):
    path = tmp_path / "points.csv"
    with pytest.raises(ValueError, match=r"points\.csv: there is no such file"):
        read_table(path)
    path.write_text(SAVED["title"])
    assert read_table(path).notes[0].startswith(f"{path}: skipped line 1")
