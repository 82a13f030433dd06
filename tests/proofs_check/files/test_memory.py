"""Small files that could expand to gigabytes, and what is said when memory runs out."""

import errno
import os

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from tests.proofs_check.files import saving


def test_rows_with_keys_of_their_own_are_refused_unless_columns_are_picked(read):
    content = saving.json_lines({"x": i, "y": 0.5, f"k{i}": 1} for i in range(11_000))
    with pytest.raises(ValueError, match=r"most rows lack most of the 11,002 keys \(--columns"):
        read(content)
    assert read(content, columns=("x,y",)).data.tolist() == [[i, 0.5] for i in range(11_000)]


def test_stray_cells_in_the_last_column_of_a_sheet_are_named(read):
    with pytest.raises(ValueError, match="row 1 has a cell in column 16,384, far from the others"):
        read(saving.sheet([{1: 0.5, 16_384: "x"}] * 50), max_megabytes=10)


@pytest.mark.parametrize(
    "save",
    [
        saving.arrow,
        saving.parquet,
        lambda table: saving.parquet(table, store_schema=False, row_group_size=4000),
    ],
)
def test_a_long_dictionary_entry_is_not_repeated(read, save):
    pa, count = saving.pyarrow(), 10_000
    text = pa.DictionaryArray.from_arrays([None, *[0] * (count - 1)], ["a" * 10_000])  # 100 MB
    columns = {
        "x": np.arange(count) / 2,
        "text": text,
        "struct": pa.StructArray.from_arrays([text], ["text"]),
        "list": pa.ListArray.from_arrays(np.arange(count + 1, dtype="i4"), text),
    }
    content, usual = save(pa.table(columns)), pa.default_memory_pool()
    if not hasattr(usual, "total_bytes_allocated"):
        pytest.skip("this pyarrow does not count its allocations")
    before = usual.total_bytes_allocated()
    assert read(content).data[:, 0].tolist() == columns["x"].tolist()
    assert usual.total_bytes_allocated() - before < 20_000_000


@pytest.mark.parametrize(
    ("module", "name", "content", "error"),
    [
        (scipy.io, "loadmat", saving.saved(scipy.io.savemat, {"x": [1]}), MemoryError()),
        (
            scipy.sparse,
            "load_npz",
            saving.saved(scipy.sparse.save_npz, scipy.sparse.eye_array(2)),
            MemoryError(),
        ),
        (pd, "read_csv", "1.5,2\n", pd.errors.ParserError("C error: out of memory")),
        (np, "memmap", lambda: saving.hdf5({"x": [1]}), OSError(os.strerror(errno.ENOMEM))),
    ],
    ids=["matlab", "npz", "csv", "hdf5"],
)
def test_running_out_of_memory_is_not_called_damage(
    read, monkeypatch, module, name, content, error
):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(module, name, fail)
    with pytest.raises(MemoryError):
        read(content)
