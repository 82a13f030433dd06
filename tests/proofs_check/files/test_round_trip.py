"""Random tables come back to the last bit from every format, packed or not."""

import bz2
import gzip
import json
import lzma
import struct
import zlib

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from proofs_check.files import read_table
from tests.proofs_check.files import saving
from tests.proofs_check.files.saving import framed, saved

TABLES = 6


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def delimited(points, rng):
    text = framed(points).to_csv(
        sep=pick(rng, *",;\t "),
        decimal=pick(rng, *".,"),
        header=pick(rng, True, False),
        quoting=pick(rng, 0, 1),
        index=False,
    )
    return pick(rng, "", "Points of last spring\n", "Points\n\n") + text


def vector_cells(points, rng):
    def by_numpy(row):
        return np.array2string(row, floatmode="unique", max_line_width=40)

    spell = pick(rng, by_numpy, lambda row: row.tolist(), lambda row: tuple(row.tolist()))
    frame = pd.DataFrame({"text": "a, b", "v": [str(spell(row)) for row in points]})
    return frame.to_csv(sep=pick(rng, *",;\t"), header=pick(rng, True, False), index=False)


def arff(points, rng):
    names = "".join(f"@ATTRIBUTE 'größe {j}' REAL\n" for j in range(points.shape[1]))
    rows = "".join(
        pick(rng, "", " ") + ",".join(map(repr, [*p, 1])) + "\n" for p in points.tolist()
    )
    return f"% A comment\n\n@relation r\n{names}@attribute kind {{1, 2}}\n@data\n%\n{rows}"


def libsvm(points, rng):
    pytest.importorskip("sklearn")
    base, label = pick(rng, 0, 1), pick(rng, "+1", "0.5", "1,3", "2 qid:7")
    return "".join(
        label + "".join(f" {j}:{x!r}" for j, x in enumerate(row, base) if x) + "\n"
        for row in points.tolist()
    )


def matrix_market(points, rng):
    matrix = pick(rng, points, scipy.sparse.coo_array(points))
    return saved(scipy.io.mmwrite, matrix, precision=17).decode()


def as_json(points, rng):
    rows, frame = points.tolist(), framed(points)
    by_column = {name: dict(enumerate(column)) for name, column in frame.items()}
    forms = (rows, frame.to_dict("records"), frame.to_dict("split"), {"n": 1, "a": {"b": rows}})
    return json.dumps(pick(rng, *forms, by_column), indent=pick(rng, None, 2))


def json_lines(points, rng):
    wrap = pick(rng, lambda row: row, lambda row: {"id": "a", "inner": {"v": row}})
    return saving.json_lines(map(wrap, points.tolist()))


def arrow_table(points, rng):
    pa = saving.pyarrow()
    tensors = pa.FixedShapeTensorArray.from_numpy_ndarray(points[:, None].copy())
    indexed = pa.Table.from_pandas(framed(points).set_axis(pd.Index(points[:, 0], name="t")))
    return pick(rng, indexed, pa.table({"v": list(points)}), pa.table({"v": tensors}))


def anndata(points, rng):
    matrix = pick(rng, scipy.sparse.csr_array, scipy.sparse.csc_array)(points)
    parts = {f"X/{name}": getattr(matrix, name) for name in ("data", "indices", "indptr")}
    about = {"encoding-type": f"{matrix.format}_matrix", "shape": points.shape}
    return saving.hdf5(parts, {"X": about})


def matlab(points, rng):
    variables = {"title": "text", "X": pick(rng, points, scipy.sparse.csc_array(points))}
    return saved(scipy.io.savemat, variables, do_compression=pick(rng, True, False))


def matlab_73(points, rng):
    if pick(rng, True, False):
        return saving.hdf5({"X": points.T}, {"X": {"MATLAB_class": np.bytes_("double")}}, 512)
    matrix = scipy.sparse.csc_array(points)
    parts = {"X/data": matrix.data, "X/ir": matrix.indices.astype("u8"), "X/jc": matrix.indptr}
    return saving.hdf5(parts, {"X": {"MATLAB_sparse": np.uint64(len(points))}}, 512)


FORMATS = {
    "delimited": delimited,
    "vector cells": vector_cells,
    "arff": arff,
    "libsvm": libsvm,
    "matrix market": matrix_market,
    "json": as_json,
    "json lines": json_lines,
    "xlsx": lambda p, rng: saving.sheet([["Title"], [], *[["a", *row] for row in p.tolist()]]),
    "parquet": lambda p, rng: saving.parquet(arrow_table(p, rng)),
    "arrow": lambda p, rng: saving.arrow(arrow_table(p, rng), compression=pick(rng, None, "lz4")),
    "arrow stream": lambda p, rng: saving.arrow(arrow_table(p, rng), stream=True),
    "npy": lambda p, rng: saved(
        np.save, np.array(p, pick(rng, "<f8", ">f8"), order=pick(rng, *"CF"))
    ),
    "records": lambda p, rng: saved(np.save, np.rec.fromarrays(p.T)),
    "npz": lambda p, rng: saved(pick(rng, np.savez, np.savez_compressed), p),
    "sparse npz": lambda p, rng: saved(scipy.sparse.save_npz, scipy.sparse.coo_array(p)),
    "idx": lambda p, rng: (
        b"\0\0\x0e\x02" + struct.pack(">2I", *p.shape) + p.astype(">f8").tobytes()
    ),
    "hdf5": lambda p, rng: saving.hdf5({"a/b": p}, compression=pick(rng, None, "gzip")),
    "anndata": anndata,
    "matlab": matlab,
    "matlab 7.3": matlab_73,
    "fvecs": lambda p, rng: saving.vecs(p.astype("<f4")),
}


def random_points(rng, form):
    """Of many sizes, with zeros below the first row, and as many digits as the writer keeps."""
    shape = rng.integers(3, 9), rng.integers(3, 7)
    points = rng.normal(size=shape) * 10.0 ** rng.integers(-20, 9, size=shape[1])
    points[1:][rng.random(points[1:].shape) < 0.2] = 0
    if form == "xlsx":
        return np.vectorize(lambda x: float(f"{x:.15g}"))(points)
    return points.astype("f4").astype(float) if form == "fvecs" else points


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_points_back(read, form):
    rng = np.random.default_rng(zlib.crc32(form.encode()))
    suffix = ".fvecs" if form == "fvecs" else ""
    for _ in range(TABLES * (8 if form in ("delimited", "vector cells", "json") else 1)):
        points = random_points(rng, form)
        content = FORMATS[form](points, rng)
        if isinstance(content, str):
            content = content.replace("\n", pick(rng, "\n", "\r\n", "\r"))
            content = content.encode(pick(rng, "utf-8", "utf-8-sig", "utf-16", "cp1252"))
        pack = pick(rng, None, None, gzip.compress, bz2.compress, lzma.compress, saving.zipped)
        if pack is saving.zipped:
            table = read(pack({f"points{suffix}": content}))
        else:
            table = read(pack(content), f"{suffix}.z") if pack else read(content, suffix)
        assert saving.dense(table.data).tolist() == points.tolist(), content
        assert table.kept_rows.tolist() == [True] * len(points)


def test_and_so_does_zarr_in_both_of_its_versions(tmp_path):
    zarr = pytest.importorskip("zarr")
    pytest.importorskip("dask.array")
    points = random_points(np.random.default_rng(0), "zarr")
    for version in (2, 3):
        group = zarr.open_group(tmp_path / str(version), mode="w", zarr_format=version)
        group.create_array("x", shape=points.shape, chunks=(2, 2), dtype="f8")[:] = points
        assert np.array_equal(read_table(tmp_path / str(version)).data.compute(), points)


@pytest.mark.parametrize("form", FORMATS)
def test_a_file_cut_anywhere_gives_finite_points_or_our_error(read, form):
    rng = np.random.default_rng(0)
    content = FORMATS[form](random_points(rng, form), rng)
    is_text = isinstance(content, str)
    for end in rng.integers(1, len(content) - 1, size=5):
        try:
            table, refusal = read(content[:end], ".fvecs" * (form == "fvecs")), None
        except ValueError as error:
            refusal = error.__cause__
        if refusal is None:  # Only these have no count of their rows.
            assert is_text or form in ("fvecs", "arrow stream")
            assert np.isfinite(saving.dense(table.data)).all()
        else:
            assert type(refusal) is ValueError
