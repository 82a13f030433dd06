"""Values that have a type keep it, and what a file says of its columns is honoured."""

import datetime
import json
import re
import struct
import zlib
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import scipy.io

from tests.proofs_check.files import saving

ARFF = "@relation r\n@attribute u real\n@attribute v integer\n@attribute kind {1,2}\n@data\n"
VALUES = [4.125, 5.375, 6.625]
TYPED = {
    "xlsx": lambda columns: saving.sheet([list(columns), *zip(*columns.values(), strict=True)]),
    "parquet": lambda columns: saving.parquet(saving.pyarrow().table(columns)),
    "arrow": lambda columns: saving.arrow(saving.pyarrow().table(columns)),
    "json": lambda columns: saving.json_lines(pd.DataFrame(columns).to_dict("records")),
}
each_arrow_format = pytest.mark.parametrize("save", [saving.parquet, saving.arrow])


@pytest.mark.parametrize("form", TYPED)
@pytest.mark.parametrize("decimal", [None, "comma"])
def test_a_decimal_comma_in_a_text_leaves_typed_numbers_alone(read, form, decimal):
    columns = {"u": VALUES, "size": ["2,5", "large", "small"], "v": ["0,5", "1", "2"]}
    table = read(TYPED[form](columns), decimal=decimal)
    assert table.data.T.tolist() == [VALUES, [0.5, 1, 2]]


def test_a_sheet_with_text_among_its_numbers_and_notes_beside_them(read):
    day = datetime.date(2024, 1, 2)
    rows = [
        ["u", "day", "done"],
        [4.125, day, True],
        ["2,5", day, False, None, 7],
        [],
        [6, day, True],
    ]
    table = read(saving.sheet(rows))
    assert table.data.tolist() == [[4.125], [2.5], [6]]
    for note in ("1 empty row", "1 cell beside the table, the first in line 3", "date column"):
        assert note in "\n".join(table.notes)
    assert read(saving.sheet(rows), skip_rows=4).data.tolist() == [[6]]


@each_arrow_format
def test_pandas_index_and_categories_are_left_out_unless_picked(read, save):
    frame = pd.DataFrame({"u": VALUES, "kind": pd.Categorical([7, 8, 7]), "a": 1, "b": [9, 4, 6]})
    content = save(saving.pyarrow().Table.from_pandas(frame.set_index(["a", "b"])))
    table = read(content)
    assert table.columns == ("u",)
    assert "nominal column 'kind'" in table.notes[0]
    assert "index columns 'a', 'b'" in table.notes[1]
    assert read(content, columns=("b,kind",)).data.tolist() == [[9, 7], [4, 8], [6, 7]]


@each_arrow_format
def test_arrow_types(read, save):
    images = np.arange(12).reshape(3, 2, 2)
    arrays = [VALUES, [Decimal("0.1")] * 3, images.tolist(), [{"p": 3}] * 3, [[1], [], [1, 2]]]
    content = save(saving.pyarrow().table(arrays, names=["u", "u", "image", "meta", "tags"]))
    table = read(content)
    assert table.columns == ("u", "u", "image[0]", "image[1]", "image[2]", "image[3]")
    assert table.data[1].tolist() == [5.375, 0.1, 4, 5, 6, 7]
    assert "nested columns 'meta', 'meta.p'" in table.notes[0]
    assert "uneven list column 'tags'" in table.notes[1]
    assert read(content, columns=("meta.p,image",)).data[0].tolist() == [3, 0, 1, 2, 3]
    assert read(content, columns=("2-3",)).data[0].tolist() == [0.1, 0]


@pytest.mark.parametrize("form", ["parquet", "arrow", "json", "xlsx"])
@pytest.mark.parametrize("bad", [None, [1, None], [1], []])
def test_a_bad_vector_is_a_missing_row(read, form, bad):
    vectors = [[1, 2], bad, [3, 4]]
    content = TYPED[form]({"v": list(map(json.dumps, vectors)) if form == "xlsx" else vectors})
    with pytest.raises(ValueError, match=r"(row 2|line 3), column 'v\[\d\]': the value is missing"):
        read(content)
    table = read(content, drop_missing=True)
    assert (table.data.tolist(), table.kept_rows.tolist()) == ([[1, 2], [3, 4]], [1, 0, 1])


def test_the_entry_of_a_vector_is_never_taken_for_row_numbers(read):
    vectors = [[i, 0.5] for i in range(6)]
    assert read(saving.parquet(saving.pyarrow().table({"id": vectors}))).data.tolist() == vectors


def test_arff_declares_its_classes(read):
    table = read(ARFF + "0.5,2.5,1\n1.5,3,2\n")
    assert (table.columns, table.data.tolist()) == (("u", "v"), [[0.5, 2.5], [1.5, 3]])
    assert "nominal column 'kind'" in table.notes[0]
    assert read(ARFF + "0.5,2,2\n", columns=("kind",)).data.tolist() == [[2]]


def test_arff_with_strings_and_sparse_rows(read):
    header = ARFF.replace("{1,2}", "STRING")
    rows = "0.5, 0, 'it\\'s 1, 2'\n0\t3\t\"a, 1 4\"\n1 1 b\n"
    assert read(header + rows).data.tolist() == [[0.5, 0], [0, 3], [1, 1]]
    table = read(header + "{0 0.5, 2 'a, 1 4'}\n{ 1 3 }\n{}\n")
    assert table.data.toarray().tolist() == [[0.5, 0], [0, 3], [0, 0]]
    assert (table.columns, "'kind'" in table.notes[0]) == (("u", "v"), True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ARFF + "1,2,1\n% c\n?,2,1\n", "line 8, column 'u': the value is missing"),
        (ARFF + "1,2,1\n0,5,2,1\n", "line 7 has 4 cells, for 3 attributes"),
        (ARFF + "{0 1}\n{0 1, 3 2}\n", "line 7 is no sparse row"),
        (ARFF + "{0 1,5, 1 2}\n", "line 6 is no sparse row"),
        (ARFF + "{0 1, 1 2", "line 6 is no sparse row"),
        (ARFF.replace("real", "relational"), "line 2: '@attribute u relational' is no"),
        (ARFF + "1,2,1\n1,two,1\n", "line 7, column 'v': 'two' is not a number"),
        ('{"u": 1}\n{"u": 2\n', "not valid from line 3"),
        ("{'u': 1, 'v': 2, 'w': 3}\n", "looks like JSON"),
        ('{"u": 1, "v": 2}\n{"u": 3}\n', "row 2, column 'v': the value is missing"),
        ('[{"u": 1}, null]', "row 2, column 'u': the value is missing"),
        ("[[1, 2], [3, NaN]]", "row 2, column 2: the value is missing"),
        ("[1, 1" + "0" * 5000 + "]", "row 2, column 1: the value is infinite"),
        ("[" * 5000 + "1", "nested too deeply"),
        ("[]", "no rows"),
        ("{}", "no rows"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_fault_is_named(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize("orient", ["columns", "index", "records", "split", "table", "values"])
def test_json_as_pandas_writes_it(read, orient):
    frame = pd.DataFrame({"u": VALUES, "name": "a", "v": [1, 5, 2]})
    assert read(frame.to_json(orient=orient)).data.T.tolist() == [VALUES, [1, 5, 2]]


def test_json_rows_may_have_a_header(read):
    table = read('[["u", "v"], [1, 2], [3, 4]]')
    assert (table.columns, table.data.tolist()) == (("u", "v"), [[1, 2], [3, 4]])


def test_hdf5_is_mapped_where_it_is_stored_plainly(read):
    points = np.arange(60_000, dtype=">f4").reshape(-1, 3)
    data = read(saving.hdf5({"x": points}, userblock_size=512), max_megabytes=0.01).data
    assert isinstance(data, np.memmap)
    assert np.array_equal(data, points)


def test_netcdf_fill_values_and_scales_are_honoured(read):
    packing = {"_FillValue": [-999], "scale_factor": [0.5], "add_offset": [10.0]}
    content = saving.hdf5({"t": np.array([2, -999, 4], "i2")}, {"t": packing})
    with pytest.raises(ValueError, match="row 1, column 0"):
        read(content)
    assert read(content, drop_missing=True).data.tolist() == [[11], [12]]


def netcdf(values, kind, **attributes):
    about = {"/": {"_NCProperties": "version=2"}, "t": attributes}
    return saving.hdf5({"t": np.array(values, kind)}, about)


@pytest.mark.parametrize(
    ("kind", "bad", "attributes"),
    [
        ("f4", 9.969209968386869e36, {}),
        (">f8", 9.969209968386869e36, {}),
        ("i2", -32767, {}),
        ("i4", -2147483647, {}),
        ("i8", -9223372036854775806, {}),
        ("u2", 65535, {}),
        ("u8", 18446744073709551614, {}),
        ("i2", -9999, {"valid_range": [2, 4]}),
        ("i2", 5, {"valid_range": [2, 4]}),
        ("f4", 1, {"valid_min": 2}),
        ("f4", 5, {"valid_max": 4}),
        ("f4", 1e20, {"missing_value": 1e20}),
        ("i1", -1, {"_Unsigned": "true", "_FillValue": np.int8(-1)}),
        ("i1", -1, {"_Unsigned": "true", "valid_range": np.int8([0, -2])}),
    ],
)
def test_what_netcdf_masks_is_missing(read, kind, bad, attributes):
    table = read(netcdf([2, bad, 4], kind, **attributes), drop_missing=True)
    assert (table.data.tolist(), table.kept_rows.tolist()) == ([[2], [4]], [1, 0, 1])


def test_netcdf_leaves_other_values_alone(read):
    assert read(netcdf([-56, 1], "i1", _Unsigned=np.bytes_("true"))).data.tolist() == [[200], [1]]
    assert read(netcdf([255, 1], "u1")).data.tolist() == [[255], [1]]
    assert read(netcdf([-32767], "i2", _FillValue=0)).data.tolist() == [[-32767]]
    assert read(netcdf([900], "i2", scale_factor=0.5, valid_max=500.0)).data.tolist() == [[450]]
    assert read(saving.hdf5({"t": np.uint16([65535])})).data.tolist() == [[65535]]
    assert isinstance(read(netcdf([2, 4], "f4")).data, np.memmap)
    dimension = {"n": {"NAME": "This is a netCDF dimension but not a netCDF variable."}}
    assert read(saving.hdf5({"n": [0.0], "t": [7]}, dimension)).data.tolist() == [[7]]


def matlab_7(variables, compressed):
    """Matrices, then an object of MATLAB's own classes and the nameless storage behind it."""

    def element(kind, content):
        return struct.pack("<2I", kind, len(content)) + content + bytes(-len(content) % 8)

    def matrix(code, *parts):
        return element(14, element(6, struct.pack("<2I", code, 0)) + b"".join(parts))

    shape, no_name = element(5, struct.pack("<2i", 6, 1)), element(1, b"")
    handle = matrix(13, shape, no_name, element(6, bytes(24)))
    table = matrix(17, element(1, b"T"), element(1, b"MCOS"), element(1, b"table"), handle)
    parts = [table, matrix(9, shape, no_name, element(2, bytes(6)))]
    if compressed:
        parts = [struct.pack("<2I", 15, len(part)) + part for part in map(zlib.compress, parts)]
    saved = saving.saved(scipy.io.savemat, variables, do_compression=compressed)
    return saved[:128] + parts[0] + saved[128:] + parts[1]


def matlab_73(variables):
    about = {"T": {"MATLAB_class": np.bytes_("table"), "MATLAB_object_decode": 3}}
    about |= {name: {"MATLAB_class": np.bytes_("double")} for name in variables}
    arrays = {name: np.transpose(matrix) for name, matrix in variables.items()}
    return saving.hdf5({"T": np.uint32([[0xDD000000, 2, 1, 1, 1, 1]]), **arrays}, about, 512)


@pytest.mark.parametrize(
    "save", [lambda v: matlab_7(v, False), lambda v: matlab_7(v, True), matlab_73]
)
def test_a_matlab_object_is_never_data(read, save):
    both = save({"X": [[1.5, 2], [3, 4]]})
    assert read(both).data.tolist() == [[1.5, 2], [3, 4]]
    assert "not the MATLAB table 'T'" in read(both).notes[0]
    for content, array in ((both, "T"), (save({}), None)):
        with pytest.raises(ValueError, match="the MATLAB table 'T' is no matrix"):
            read(content, array=array)
    with pytest.raises(ValueError, match="__function_workspace__"):
        read(both, array="__function_workspace__")


def test_the_shape_that_matlab_stores_for_an_empty_array_is_not_data(read):
    about = {"E": {"MATLAB_class": np.bytes_("double"), "MATLAB_empty": 1}}
    with pytest.raises(ValueError, match="empty array 'E'"):
        read(saving.hdf5({"E": np.uint64([0, 3])}, about, 512))


@pytest.mark.parametrize(
    "rows",
    [
        "0.5,0,1,{5}\n0,3,2\n",
        "0.5, 0, 1, { 0.25 }\n{1 3}\n",
        "{0 0.5}, {5}\n0,3,2\n",
        "{0 0.5},{5}\n{1 3}\n",
    ],
)
def test_arff_weights_are_noted_and_rows_may_be_dense_or_sparse(read, rows):
    table = read(ARFF + rows)
    assert saving.dense(table.data).tolist() == [[0.5, 0], [0, 3]]
    assert "ignored the weights of 1 row" in table.notes[0]


def test_an_empty_row_of_a_sheet_keeps_its_place(read):
    table = read(saving.sheet([["Title"], [], ["u", "v"], [], [1.5, 2], [], [3, 4]]))
    assert table.kept_rows.tolist() == [False, True, False, True]


def test_advice_names_the_sparse_columns_of_geojson(read):
    features = [
        {
            "properties": {
                "mag": None if i == 7 else i / 2,
                "felt": 3 if i % 10 == 0 else None,
                "gap": None if i % 4 == 1 else 2.5,
            },
            "geometry": {"type": "Point", "coordinates": [i, 0.5]},
        }
        for i in range(40)
    ]
    content = json.dumps({"type": "FeatureCollection", "features": features})
    sparse = "properties.felt,properties.gap"
    advice = f"--exclude {sparse} --drop-missing leaves out .* keeps 39 rows"
    with pytest.raises(ValueError, match=advice):
        read(content)
    assert re.search(advice, read(content, drop_missing=True).notes[-1])
    assert read(content, exclude=(sparse,), drop_missing=True).data.shape == (39, 3)


def test_an_hdf5_table_has_named_columns_and_pandas_store_is_refused(read):
    records = np.array([(7, 0.5, b"a"), (9, 1.5, b"b")], [("id", "i4"), ("u", "f8"), ("s", "S1")])
    assert read(saving.hdf5({"t": records})).data.tolist() == [[0.5], [1.5]]
    store = saving.hdf5(
        {"df/axis1": [0, 1], "df/block0": [[1.0]]}, {"df": {"pandas_type": "frame"}}
    )
    with pytest.raises(ValueError, match="HDFStore"):
        read(store)
