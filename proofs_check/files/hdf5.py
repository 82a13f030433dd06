"""HDF5, in which netCDF 4, AnnData and MATLAB 7.3 also store their arrays."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

from proofs_check.files import arrays, matlab, netcdf, sparse
from proofs_check.files.table import ReadOptions, Table, noting, parsing
from reference.extras import require


def read_hdf5(path: Path, options: ReadOptions, *, lazy: bool) -> Table:
    h5py = require("h5py", "files")
    with ExitStack() as opened:
        with parsing("HDF5 file"):
            # HDF5 itself cannot open an unpacked copy, which has no name.
            source = path if lazy else opened.enter_context(path.open("rb"))
            file = opened.enter_context(h5py.File(source, "r"))
            found, others = _contents(file, h5py)
        name, notes = matlab.choose(list(found), others, options.array and options.array.strip("/"))
        node = found[name]
        if "pandas_type" in node.attrs:
            raise ValueError("it is a table of pandas' HDFStore; save it with to_parquet")
        if isinstance(node, h5py.Group):
            return noting(_read_sparse_group(node, options), *notes)
        return noting(_read_dataset(path, node, options, lazy=lazy), *notes)


def _contents(file: Any, h5py: Any) -> tuple[dict[str, Any], dict[str, str]]:
    """The arrays by name, and the classes of the MATLAB variables that are no arrays of numbers.

    A group that stores one matrix, table or object is listed in place of its members.
    """
    nodes: dict[str, Any] = {}
    file.visititems(nodes.__setitem__)  # Groups come before their members. No link is followed.
    found: dict[str, Any] = {}
    others: dict[str, str] = {}
    for name, node in nodes.items():
        parents = (parent.as_posix() for parent in Path(name).parents)
        if name.startswith("#") or any(p in found or p in others for p in parents):
            continue
        kind = _attribute(node, "MATLAB_class")
        if node.attrs.get("MATLAB_empty"):  # What it stores is its shape.
            others[name] = "empty array"
        elif kind and kind != "struct" and kind not in matlab.NUMERIC:
            others[name] = kind
        elif isinstance(node, h5py.Dataset):
            is_dimension = "not a netCDF variable" in _attribute(node, "NAME")
            if node.shape and node.dtype.kind in "biufcV" and not is_dimension:
                found[name] = node
        elif isinstance(node, h5py.Group) and (
            "pandas_type" in node.attrs or "indptr" in node or "MATLAB_sparse" in node.attrs
        ):
            found[name] = node
    return found, others


def _attribute(node: Any, name: str) -> str:
    value = node.attrs.get(name, "")
    return value.decode() if isinstance(value, bytes) else str(value)


def _read_dataset(path: Path, dataset: Any, options: ReadOptions, *, lazy: bool) -> Table:
    if dataset.is_virtual or dataset.external:
        raise ValueError("the array's values are kept in other files; name one of those")
    native = dataset.id.get_type() == require("h5py", "files").h5t.py_create(dataset.dtype)
    offset: Any = dataset.id.get_offset() if dataset.id.get_storage_size() else None
    lazy = lazy and native and offset is not None and not dataset.dtype.names
    if not lazy:
        options.check_size(dataset.nbytes, "the array would take")
    with parsing("HDF5 file"):
        stored = np.memmap(path, dataset.dtype, "r", offset, dataset.shape) if lazy else dataset[()]
    if "MATLAB_class" in dataset.attrs:  # MATLAB stores by columns, so its axes are in reverse.
        return arrays.from_array(stored.T, options, lazy=lazy)
    array = netcdf.decoded(dataset, stored, options)
    return arrays.from_array(array, options, lazy=lazy and array is stored)


def _read_sparse_group(group: Any, options: ReadOptions) -> Table:
    is_matlab = "MATLAB_sparse" in group.attrs
    layout = "csc_matrix" if is_matlab else _attribute(group, "encoding-type")
    if layout not in ("csr_matrix", "csc_matrix"):
        raise ValueError(
            "the sparse matrix is not in AnnData's or MATLAB's layout; save it as .npz"
        )
    with parsing("sparse matrix"):
        parts = [
            group[n] for n in (("data", "ir", "jc") if is_matlab else ("data", "indices", "indptr"))
        ]
        size = sum(part.nbytes for part in parts)
    options.check_size(size, "the array would take")
    with parsing("sparse matrix"):
        shape = (
            (group.attrs["MATLAB_sparse"], len(parts[2]) - 1) if is_matlab else group.attrs["shape"]
        )
        stored = tuple(part[()] for part in parts)
        matrix = getattr(scipy.sparse, layout)(stored, shape=tuple(map(int, shape)))
    return sparse.from_sparse(matrix, options)
