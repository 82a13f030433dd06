"""Binary formats, archives and the size limit."""

import bz2
import contextlib
import gzip
import importlib
import io
import lzma
import os
import pickle
import sqlite3
import struct
import sys
import tarfile
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from proofs_check.files import ReadOptions, read_table
from reference.extras import MissingExtraError
from tests.proofs_check.files import saving
from tests.proofs_check.files.saving import saved, zipped

POINTS = np.array([[1.5, -2.0], [1234.25, 0.5], [-3.0, 4.0]])
FRAME = pd.DataFrame({"name": list("abc"), "x": POINTS[:, 0], "y": POINTS[:, 1]})
CSV = FRAME.to_csv(index=False).encode()
IMAGES = np.arange(24, dtype=np.uint8).reshape(4, 2, 3)
ZEROS = np.zeros(2_000_000)
IDX = b"\0\0\x08\x03" + struct.pack(">3I", *IMAGES.shape) + IMAGES.tobytes()


FORMS = {
    "npy": saved(np.save, POINTS),
    "big-endian npy": saved(np.save, POINTS.astype(">f4")),
    "records": saved(np.save, np.array([("a", *p) for p in POINTS], "U1,f8,f8")),
    "npz": saved(np.savez_compressed, points=POINTS),
    "sparse npz": saved(scipy.sparse.save_npz, scipy.sparse.csr_array(POINTS)),
    "gzip": gzip.compress(CSV),
    "gzipped npy": gzip.compress(saved(np.save, POINTS)),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip": zipped({"a.csv": CSV, "__MACOSX/._a.csv": b"junk"}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_same_points(read, form):
    table = read(FORMS[form])
    assert np.array_equal(table.data, POINTS)
    assert table.kept_rows.tolist() == [True] * 3


@pytest.mark.parametrize("form", FORMS)
def test_a_file_cut_short_is_refused(read, form):
    with pytest.raises(ValueError, match="cut short"):
        read(FORMS[form][:-9])


@pytest.mark.parametrize(
    "content",
    [IDX, gzip.compress(IDX), saved(np.save, IMAGES), saved(np.savez, IMAGES)],
    ids=["idx", "gzipped idx", "npy", "npz"],
)
def test_images_flatten_to_rows(read, content):
    assert np.array_equal(read(content).data, IMAGES.reshape(4, 6))


def test_an_idx_header_is_held_to_the_size_of_the_file(read):
    with pytest.raises(ValueError, match="IDX header promises"):
        read(b"\0\0\x08\x02" + struct.pack(">2I", 2**31, 2**31) + b"abc")


def test_npy_is_mapped_read_only_and_neither_scanned_nor_limited(read):
    content = saved(np.save, np.full((100_000, 3), np.nan))
    for columns in ((), ("2-3",)):
        data = read(content, max_megabytes=0.01, columns=columns).data
        assert isinstance(data, np.memmap)
        assert not data.flags.writeable


def test_missing_values_in_arrays(read):
    values = np.array([0, np.nan, 2])
    with pytest.raises(ValueError, match=r"row 1, column 0.*--drop-missing"):
        read(saved(np.savez, values))
    table = read(saved(np.save, values), drop_missing=True)
    assert table.data.tolist() == [[0], [2]]
    assert table.kept_rows.tolist() == [True, False, True]


def test_an_npz_of_several_arrays_needs_a_name(read):
    content = saved(np.savez, x_train=IMAGES, y_train=np.arange(4))
    with pytest.raises(ValueError, match="'x_train', 'y_train'; pick one with --array"):
        read(content)
    with pytest.raises(ValueError, match="no array 'x'"):
        read(content, array="x")
    assert read(content, array="x_train").data.shape == (4, 6)


@pytest.mark.parametrize("array", [np.array([1j]), np.array(["1"]), np.zeros((0, 2)), np.array(1)])
def test_arrays_that_are_not_points(read, array):
    with pytest.raises(ValueError, match=r"not real numbers|no points"):
        read(saved(np.save, array))


class LeavesATrace:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def test_nothing_is_unpickled(read, tmp_path):
    objects = np.array([LeavesATrace(tmp_path / "trace")])
    pickled = pickle.dumps(objects)
    for content in (pickled, gzip.compress(pickled), saved(np.save, objects)):
        with pytest.raises(ValueError, match="pickle"):
            read(content)
    with pytest.raises(ValueError, match="pickle"):
        read(saved(np.savez, objects))
    assert not (tmp_path / "trace").exists()


@pytest.mark.parametrize(
    "pack",
    [
        bytes,
        lambda text: gzip.compress(text, 1),
        lambda text: zipped({"a.csv": text}),
        lambda text: zipped({"xl/workbook.xml": text}),
        lambda text: saved(scipy.sparse.save_npz, scipy.sparse.coo_array((10**6, 10**6))),
        lambda text: b"%%MatrixMarket matrix array real general\n99999 99999\n1\n",
        lambda text: b"%%MatrixMarket matrix coordinate real general\n999999999 1 0\n",
        lambda text: b"%%MatrixMarket matrix coordinate real general\n9 9 999999999\n",
        lambda text: pytest.importorskip("sklearn.datasets") and b"1 2000000000:1\n",
        lambda text: saving.hdf5({"x": None}, shape=(10**6, 10**6), dtype="f8", chunks=True),
        lambda text: saved(
            scipy.io.savemat, {"a": "", "x": ZEROS + np.arange(len(ZEROS))}, do_compression=True
        ),
        lambda text: saving.arrow(saving.pyarrow().table({"x": ZEROS}), compression="zstd"),
        lambda text: saving.json_lines({str(i): 0} for i in range(2000)).encode(),
        lambda text: saving.json_lines([{"v": [0] * 2000}] + [{}] * 2000).encode(),
        lambda text: saving.sheet([{1: 0, 16_000: 0}, *[[0]] * 200]),
    ],
    ids=[
        *("text", "gzip", "zip", "xlsx", "sparse", "dense mtx", "mtx rows", "mtx entries"),
        *("libsvm", "hdf5", "matlab", "arrow", "json keys", "json vector", "far cell"),
    ],
)
def test_a_file_past_the_limit_is_refused_before_memory_is_taken(tmp_path, pack):
    path = tmp_path / "large"
    path.write_bytes(pack(b"0,0\n" * 5_000_000))
    for module in ("hdf5", "matlab", "sheets", "text"):  # Their imports would count.
        importlib.import_module(f"proofs_check.files.{module}")
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"limit of 10 MB.*\.npy.*Dask"):
            read_table(path, ReadOptions(max_megabytes=10))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8_000_000


def test_short_lines_under_a_wide_header_count_as_full_rows(read):
    with pytest.raises(ValueError, match="cells would take"):
        read(b",".join([b"1.5"] * 1000) + b"\n" * 100_000, max_megabytes=1)


def test_archives_do_not_nest_for_ever(read):
    content = CSV
    for _ in range(5):
        content = gzip.compress(content)
    with pytest.raises(ValueError, match="archive of archives"):
        read(content)


def test_parquet(read):
    pytest.importorskip("pyarrow")
    dated = FRAME.assign(when=pd.Timestamp("2024-01-01")).set_axis([5, 3, 9])
    table = read(saved(dated.to_parquet))
    assert (table.columns, table.data.tolist()) == (("x", "y"), POINTS.tolist())
    embeddings = pd.DataFrame({"vector": list(POINTS), "tags": [["a"], [], ["b"]]})
    assert np.array_equal(read(saved(embeddings.to_parquet)).data, POINTS)
    with pytest.raises(ValueError, match="row 2, column 'x': the value is missing"):
        read(saved(pd.DataFrame({"x": pd.array([1, None])}).to_parquet))
    with pytest.raises(ValueError, match="damaged"):
        read(saved(FRAME.to_parquet)[:-9])
    with pytest.raises(ValueError, match="limit"):
        read(saved(pd.DataFrame({"x": np.zeros(10**6)}).to_parquet), max_megabytes=1)


def workbook(**sheets):
    pytest.importorskip("openpyxl")
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="openpyxl") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, startrow=2, startcol=1)
    return buffer.getvalue()


def test_xlsx(read):
    table = read(workbook(cover=pd.DataFrame(), points=FRAME.set_axis(list("pqr"))))
    assert (table.columns, table.data.tolist()) == (("x", "y"), POINTS.tolist())
    two = workbook(first=FRAME, second=FRAME.assign(y=[1, None, 3]))
    with pytest.raises(ValueError, match="--sheet"):
        read(two)
    assert np.array_equal(read(two, sheet="first", decimal="comma").data, POINTS)
    with pytest.raises(ValueError, match="line 5, column 'y'"):
        read(two, sheet="second")
    with pytest.raises(ValueError, match="damaged"):
        read(zipped({"xl/workbook.xml": b"<"}))


@pytest.mark.parametrize(
    ("module", "extra", "content"),
    [
        ("openpyxl", "files", zipped({"xl/workbook.xml": b""})),
        ("h5py", "files", b"\x89HDF\r\n\x1a\n"),
        ("pyarrow", "files", b"ARROW1\0\0"),
        ("sklearn.datasets", "sklearn", "1 1:0.5"),
    ],
    ids=["xlsx", "hdf5", "arrow", "libsvm"],
)
def test_a_missing_extra_is_named(read, monkeypatch, module, extra, content):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(MissingExtraError, match=rf"pip install '.\[{extra}\]'"):
        read(content)


def database():
    with contextlib.closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("create table t (x)")
        return connection.serialize()


def netcdf():
    file = scipy.io.netcdf_file(buffer := io.BytesIO(), "w")
    file.flush()
    return buffer.getvalue()


OTHERS = {
    "SQLite": database,
    "netCDF 3": netcdf,
    "Stata": lambda: saved(FRAME.to_stata),
    "ORC": lambda: saving.pyarrow() and saved(FRAME.to_orc),
    "tar archive": lambda: gzip.compress(tarfile.TarInfo("a.csv").tobuf() + CSV),
    "Zstandard": lambda: saving.pyarrow().compress(CSV, "zstd", asbytes=True),
    "PyTorch": lambda: zipped({"a/data.pkl": b"", "a/data/0": b"1"}),
    "HTML": FRAME.to_html,
    "XML": lambda: FRAME.to_xml(parser="etree").encode("utf-16"),
    "YAML": lambda: "points:\n  - [1, 2, 3]\n  - [4, 5, 6]\n",
    "PLY": lambda: "ply\nformat ascii 1.0\nend_header\n1 2 3\n3 0 1 2\n",
    "Git LFS": lambda: "version https://git-lfs.github.com/spec/v1\nsize 12\n",
    "structs": lambda: saved(scipy.io.savemat, {"s": {"x": POINTS}}),
}


@pytest.mark.parametrize("name", OTHERS)
def test_another_format_is_refused_by_name(read, name):
    with pytest.raises(ValueError, match=name):
        read(OTHERS[name]())


@pytest.mark.parametrize("name", ["ORC", "CDF", "PAR1", "ARROW1", "[m]", "{u}", "<OPEN>", "- u"])
def test_a_header_that_starts_like_another_format_is_still_a_header(read, name):
    assert read(f"{name},v\n1.5,2\n").columns == (name, "v")


@pytest.mark.parametrize(("suffix", "kind"), [(".fvecs", "f4"), (".ivecs", "i4"), (".bvecs", "u1")])
def test_vecs_are_mapped_and_their_rows_must_be_equally_long(read, suffix, kind):
    points = np.arange(1280).reshape(2, 640).astype(kind)  # 640 is spelled as a pickle starts.
    data = read(saving.vecs(points), suffix, max_megabytes=0.05).data
    assert isinstance(data, np.memmap)
    assert np.array_equal(data, points)
    uneven = b"".join(saving.vecs(points[:1, :width]) for width in (8, 4, 12))
    with pytest.raises(ValueError, match="not all of the first one's length, 8"):
        read(uneven, suffix)


def test_zarr_opens_lazily(tmp_path):
    zarr, dask_array = pytest.importorskip("zarr"), pytest.importorskip("dask.array")
    group = zarr.open_group(tmp_path / "store", mode="w")
    group.create_array("images", shape=IMAGES.shape, chunks=(2, 2, 3), dtype="u1")[:] = IMAGES
    group.create_array("huge", shape=(10**9, 30), chunks=(10**6, 30), dtype="f8")
    huge = read_table(tmp_path / "store" / "huge").data
    assert isinstance(huge, dask_array.Array)
    assert huge.shape == (10**9, 30)
    images = read_table(tmp_path / "store", ReadOptions(array="images")).data
    assert np.array_equal(images.compute(), IMAGES.reshape(4, 6))
    with pytest.raises(ValueError, match="not a Zarr store"):
        read_table(tmp_path)
