"""Binary arrays: .npy, IDX, .fvecs and Zarr."""

import math
import struct
from dataclasses import replace
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proofs_check.files.columns import candidates, choose_part, counted, default_name
from proofs_check.files.table import ReadOptions, Table, noting
from reference.data.chunked import zarr_as_dask
from reference.extras import require

VECS_TYPES = {".fvecs": "<f4", ".ivecs": "<i4", ".bvecs": "u1"}
_CHECKED_ROWS = 1000  # Rows of .fvecs whose length is checked: few, so that opening reads little.
_IDX_TYPES = {0x08: "u1", 0x09: "i1", 0x0B: ">i2", 0x0C: ">i4", 0x0D: ">f4", 0x0E: ">f8"}


def read_npy(path: Path, options: ReadOptions, *, lazy: bool) -> Table:
    """Mapping the file checks its header against its size, and never unpickles."""
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, EOFError, OverflowError, SyntaxError, TokenError) as error:
        if "Python objects" in str(error):
            raise ValueError(
                "it holds pickled Python objects, which are never loaded; "
                "save it again after .astype(float)"
            ) from error
        raise ValueError(f"the array is damaged or cut short: {error}") from error
    return from_array(array if lazy else np.array(array), options, lazy=lazy)


def read_idx(path: Path, options: ReadOptions) -> Table:
    """MNIST's format: two zero bytes, a type code, the rank, then big-endian sizes and values."""
    raw = path.read_bytes()
    dtype, rank = np.dtype(_IDX_TYPES[raw[2]]), raw[3]
    offset = 4 + 4 * rank
    if len(raw) < offset:
        raise ValueError("the IDX header is cut short")
    shape = struct.unpack(f">{rank}I", raw[4:offset])
    promised = math.prod(shape) * dtype.itemsize
    if len(raw) - offset != promised:
        raise ValueError(
            f"the IDX header promises {promised:,} bytes of shape {shape}, "
            f"but {len(raw) - offset:,} follow"
        )
    array = np.frombuffer(raw, dtype, offset=offset).reshape(shape)
    return from_array(array.astype(dtype.newbyteorder("=")), options, lazy=False)


def read_vecs(path: Path, number_type: str, options: ReadOptions, *, lazy: bool) -> Table:
    """Each row is its length as an int32, then its values. Only the suffix tells their type."""
    with path.open("rb") as file:
        width = int.from_bytes(file.read(4), "little", signed=True)
    row_bytes, size = 4 + width * np.dtype(number_type).itemsize, path.stat().st_size
    if width < 1 or size % row_bytes:
        raise ValueError(f"it is damaged or cut short: {size:,} bytes make no rows of {width:,}")
    rows = np.memmap(path, [("width", "<i4"), ("values", number_type, (width,))], "r")
    # One row of another length shifts all that follow, so a sample of rows reveals it.
    if np.any(rows["width"][:: -(1 + len(rows) // _CHECKED_ROWS)] != width):
        raise ValueError(f"its rows are not all of the first one's length, {width:,}")
    return from_array(rows["values"] if lazy else np.array(rows["values"]), options, lazy=lazy)


def read_zarr(path: Path, options: ReadOptions) -> Table:
    if not any((path / marker).is_file() for marker in ("zarr.json", ".zarray", ".zgroup")):
        raise ValueError("it is a directory, and not a Zarr store; name a file inside it")
    zarr = require("zarr", "dask")
    try:
        node = zarr.open(path, mode="r")
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"the Zarr store is damaged: {error}") from error
    if isinstance(node, zarr.Group):
        members = node.members(max_depth=None)
        found = {name: member for name, member in members if isinstance(member, zarr.Array)}
        node = found[choose_part(sorted(found), options.array, "array")]
    check_numbers(node)
    return from_array(zarr_as_dask(node, node.chunks), options, lazy=True)


def check_numbers(array: Any) -> None:
    if array.dtype.kind not in "biuf":
        raise ValueError(f"it holds values of type {array.dtype}, not real numbers")
    if array.ndim == 0 or 0 in array.shape:
        raise ValueError(f"it holds no points: its shape is {array.shape}")


def from_array(array: Any, options: ReadOptions, *, lazy: bool) -> Table:
    """One point for each index of the first axis. A lazy array is read only if options force it."""
    if array.dtype.names and array.ndim == 1:
        from proofs_check.files.records import read_records

        return read_records(array, options)
    check_numbers(array)
    count, width = array.shape[0], math.prod(array.shape[1:])
    options.check_names(width)
    notes = []
    if array.ndim > 2:
        notes.append(f"flattened shape {array.shape} to rows of {width:,} values")
        if isinstance(array, np.memmap) and not array.flags.c_contiguous:
            options.check_size(array.nbytes, "flattening it from Fortran order would take")
    table = with_columns(array if array.ndim == 2 else array.reshape(count, width), options)
    table = noting(table, *notes)
    if table.data.dtype.kind != "f" or (lazy and not options.drop_missing):
        return table
    if lazy:
        options.check_size(table.data.nbytes, "--drop-missing would have to load")
    data = np.asarray(table.data)
    return keep_finite_rows(replace(table, data=data), np.isfinite(data).all(axis=1), options)


def with_columns(data: Any, options: ReadOptions, names: list[str] | None = None) -> Table:
    """Every row, in the columns that the options pick."""
    named = names is not None
    names = names or [default_name(position) for position in range(data.shape[1])]
    if options.columns or options.exclude:
        chosen = candidates(names, options)
        data, names = _take_columns(data, chosen, options), [names[p] for p in chosen]
    return Table(data, tuple(names), np.broadcast_to(True, data.shape[0]), named=named)


def made_dense(table: Table, options: ReadOptions) -> Table:
    if not hasattr(table.data, "toarray"):
        return table
    options.check_cells(math.prod(table.data.shape))
    return replace(table, data=table.data.toarray())


def _take_columns(data: Any, chosen: list[int], options: ReadOptions) -> Any:
    if chosen == list(range(chosen[0], chosen[-1] + 1)):
        return data[:, chosen[0] : chosen[-1] + 1]  # A view: a memmap stays one.
    if isinstance(data, np.memmap):
        size = len(data) * len(chosen) * data.itemsize
        options.check_size(size, "copying columns that are not adjacent would take")
    return data[:, chosen]


def keep_finite_rows(table: Table, kept: NDArray[np.bool_], options: ReadOptions) -> Table:
    """Keep the finite rows, flagged in `kept`. Without --drop-missing, any other is an error."""
    if kept.all():
        return table
    row = int(np.argmin(kept))
    if not options.drop_missing:
        values = table.data[[row]]
        values = (values.toarray() if hasattr(values, "toarray") else values)[0]
        column = int(np.argmin(np.isfinite(values)))
        raise ValueError(
            f"row {row}, column {column} (counting from 0) is {values[column]}; "
            "--drop-missing leaves such rows out"
        )
    if not kept.any():
        raise ValueError("every row has a missing value")
    note = (
        f"dropped {counted(int((~kept).sum()), 'row')} with missing values, the first at row {row}"
    )
    return replace(table, data=table.data[kept], kept_rows=kept, notes=(*table.notes, note))
