"""Sparse matrices, which stay sparse: SciPy's .npz, Matrix Market and libsvm."""

import io
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from proofs_check.files import arrays
from proofs_check.files.table import ReadOptions, Table, noting, parsing
from reference.extras import require


def read_npz(path: Path, options: ReadOptions) -> Table:
    try:
        matrix = scipy.sparse.load_npz(path)
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"it is not a sparse matrix ({error}); pick with --array NAME") from error
    table = from_sparse(matrix, options)
    return table if options.sparse_npz else arrays.made_dense(table, options)


def read_matrix_market(text: bytes, options: ReadOptions) -> Table:
    with parsing("Matrix Market file"):
        _, _, entries, _, field, _ = scipy.io.mminfo(io.BytesIO(text.lstrip()))
    options.check_cells(2 * entries)
    # SciPy reads a number as far as it can and drops the rest: 1,5 and 1.5D3 would go unnoticed.
    plain = b"0123456789+- \t\r\n" + (b"" if "integer" in field else b".eEnaifNAIF")
    body = re.sub(rb"%.*", b"", text)
    if foreign := body.translate(None, plain)[:1]:
        line = body.count(b"\n", 0, body.index(foreign)) + 1
        raise ValueError(f"line {line} holds more than plain {field} numbers")
    with parsing("Matrix Market file"):
        matrix = scipy.io.mmread(io.BytesIO(text.lstrip() + b"\n"), spmatrix=False)
    return from_matrix(matrix, options)


def read_libsvm(text: bytes, options: ReadOptions) -> Table:
    datasets = require("sklearn.datasets", "sklearn")
    options.check_cells(2 * text.count(b":") + text.count(b"\n"))
    with parsing("libsvm file"):
        matrix, _ = datasets.load_svmlight_file(io.BytesIO(text), multilabel=True, zero_based=True)
    first = int(matrix.nnz > 0 and matrix.indices.min() > 0)
    note = "read it as libsvm, and left out the labels; for delimited text give its --delimiter"
    return noting(replace(from_sparse(matrix[:, first:], options), first_index=first), note)


def from_matrix(matrix: Any, options: ReadOptions) -> Table:
    if scipy.sparse.issparse(matrix):
        return from_sparse(matrix, options)
    return arrays.from_array(matrix, options, lazy=False)


def from_sparse(matrix: Any, options: ReadOptions, names: list[str] | None = None) -> Table:
    arrays.check_numbers(matrix)
    if matrix.ndim != 2:
        raise ValueError(f"its sparse array has shape {matrix.shape}, and is not a table")
    options.check_names(matrix.shape[1])
    options.check_cells(matrix.shape[0] + 2 * matrix.nnz)
    with parsing("sparse matrix"):
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        matrix = scipy.sparse.csr_array(matrix)
    matrix.sum_duplicates()
    table = arrays.with_columns(matrix, options, names)
    bad = np.flatnonzero(~np.isfinite(table.data.data))
    kept = np.ones(matrix.shape[0], bool)
    kept[np.searchsorted(table.data.indptr, bad, side="right") - 1] = False
    return arrays.keep_finite_rows(table, kept, options)
