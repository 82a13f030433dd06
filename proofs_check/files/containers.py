"""Files of several named arrays: HDF5 (with netCDF 4 and AnnData) and MATLAB's."""

import struct
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from proofs_check.files import arrays, sparse
from proofs_check.files.columns import choose_part
from proofs_check.files.table import ReadOptions, Table, parsing
from reference.extras import require

_MATLAB_NUMBERS = ("double", "single", "int", "uint", "logical", "sparse")
_MATLAB_COMPRESSED = 15
_PACKING = ("_FillValue", "missing_value", "scale_factor", "add_offset")


def read_hdf5(path: Path, options: ReadOptions, *, lazy: bool) -> Table:
    h5py = require("h5py", "files")
    with parsing("HDF5 file"):
        file = h5py.File(path, "r")
    with file:
        with parsing("HDF5 file"):
            found = _arrays_in(file, h5py)
        wanted = options.array and options.array.strip("/")
        node = found[choose_part(list(found), wanted, "array")]
        if "pandas_type" in node.attrs:
            raise ValueError("it is a table of pandas' HDFStore; save it with to_parquet")
        if isinstance(node, h5py.Group):
            return _read_sparse_group(node, options)
        return _read_dataset(path, node, options, lazy=lazy)


def _arrays_in(file: Any, h5py: Any) -> dict[str, Any]:
    """A group that stores one matrix or table stands for its parts, which are no points."""
    nodes: dict[str, Any] = {}
    file.visititems(nodes.__setitem__)  # Groups come before their members. No link is followed.
    found: dict[str, Any] = {}
    for name, node in nodes.items():
        inner = any(parent.as_posix() in found for parent in Path(name).parents)
        if inner or name.startswith("#") or _attribute(node, "MATLAB_class") == "char":
            continue
        if isinstance(node, h5py.Dataset):
            if node.shape and node.dtype.kind in "biufcV":
                found[name] = node
        elif isinstance(node, h5py.Group) and (
            "pandas_type" in node.attrs or "indptr" in node or "MATLAB_sparse" in node.attrs
        ):
            found[name] = node
    return found


def _attribute(node: Any, name: str) -> str:
    value = node.attrs.get(name, "")
    return value.decode() if isinstance(value, bytes) else str(value)


def _read_dataset(path: Path, dataset: Any, options: ReadOptions, *, lazy: bool) -> Table:
    if dataset.is_virtual or dataset.external:
        raise ValueError("the array's values are kept in other files; name one of those")
    packing = {name: dataset.attrs[name] for name in _PACKING if name in dataset.attrs}
    native = dataset.id.get_type() == require("h5py", "files").h5t.py_create(dataset.dtype)
    offset: Any = dataset.id.get_offset() if dataset.id.get_storage_size() else None
    lazy = lazy and native and offset is not None and not packing and not dataset.dtype.names
    if not lazy:
        size = 8 * dataset.size if packing else dataset.nbytes
        options.check_size(size, "the array would take")
    with parsing("HDF5 file"):
        array = np.memmap(path, dataset.dtype, "r", offset, dataset.shape) if lazy else dataset[()]
        array = _unpacked(array, packing) if packing else array
    # MATLAB stores by columns, so HDF5 sees its axes in reverse.
    return arrays.from_array(
        array.T if "MATLAB_class" in dataset.attrs else array, options, lazy=lazy
    )


def _unpacked(array: Any, packing: dict[str, Any]) -> Any:
    """netCDF's conventions for missing values and for numbers stored as scaled integers."""
    values = array.astype(float) * packing.get("scale_factor", 1) + packing.get("add_offset", 0)
    for name in ("_FillValue", "missing_value"):
        values[np.isin(array, packing.get(name, ()))] = np.nan
    return values


def _read_sparse_group(group: Any, options: ReadOptions) -> Table:
    matlab = "MATLAB_sparse" in group.attrs
    layout = "csc_matrix" if matlab else _attribute(group, "encoding-type")
    if layout not in ("csr_matrix", "csc_matrix"):
        raise ValueError(
            "the sparse matrix is not in AnnData's or MATLAB's layout; save it as .npz"
        )
    with parsing("sparse matrix"):
        parts = [
            group[n] for n in (("data", "ir", "jc") if matlab else ("data", "indices", "indptr"))
        ]
        size = sum(part.nbytes for part in parts)
    options.check_size(size, "the array would take")
    with parsing("sparse matrix"):
        shape = (
            (group.attrs["MATLAB_sparse"], len(parts[2]) - 1) if matlab else group.attrs["shape"]
        )
        stored = tuple(part[()] for part in parts)
        matrix = getattr(scipy.sparse, layout)(stored, shape=tuple(map(int, shape)))
    return sparse.from_sparse(matrix, options)


def read_matlab(path: Path, options: ReadOptions) -> Table:
    """Versions 5 to 7. A file of version 7.3 is HDF5."""
    with parsing("MATLAB file"):
        variables = scipy.io.whosmat(str(path), appendmat=False)
    names = [name for name, _, _ in variables]
    numeric = [name for name, _, kind in variables if kind.startswith(_MATLAB_NUMBERS)]
    if names and not numeric:
        raise ValueError("it holds only structs, cells or text; save the matrix as a variable")
    name = choose_part(numeric, options.array, "array")
    with parsing("MATLAB file"):
        size = _matlab_size(path, names.index(name))
    options.check_size(size, "it expands to")
    with parsing("MATLAB file"):
        loaded = scipy.io.loadmat(str(path), appendmat=False, variable_names=[name], spmatrix=False)
    return sparse.from_matrix(loaded[name], options)


def _matlab_size(path: Path, index: int) -> int:
    """A variable's bytes once unpacked, which SciPy does not tell: its tag holds them."""
    with path.open("rb") as file:
        tag = struct.Struct("<2I" if file.read(128).endswith(b"IM") else ">2I")
        for _ in range(index):
            file.seek(tag.unpack(file.read(tag.size))[1], 1)
        kind, size = tag.unpack(file.read(tag.size))
        if kind == _MATLAB_COMPRESSED:
            _, size = tag.unpack(zlib.decompressobj().decompress(file.read(1024), tag.size))
    return int(size)
