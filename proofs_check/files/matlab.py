"""MATLAB's files of versions 5 to 7, and the choice of a variable in those of any version."""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

import scipy.io

from proofs_check.files import sparse
from proofs_check.files.columns import choose_part, quoted
from proofs_check.files.table import ReadOptions, Table, noting, parsing

NUMERIC = {"double", "single", "logical"} | {f"{u}int{8 << n}" for u in ("", "u") for n in range(4)}
# Codes of the MAT-file format. The classes from 5 to 15 hold numbers.
_CLASSES = {1: "cell", 2: "struct", 3: "object", 4: "char", 16: "function_handle"}
_COMPRESSED, _OPAQUE = 15, 17
_HEADER_BYTES = 1024  # Enough for a variable's shape and its name, of at most 63 characters.


def choose(arrays: list[str], others: dict[str, str], wanted: str | None) -> tuple[str, list[str]]:
    """The array to read, and notes. `others` gives the class of each variable that is no array."""
    described = {name: f"the MATLAB {kind} {quoted(name)}" for name, kind in others.items()}
    if wanted in others or (others and not arrays):
        refused = described[wanted if wanted in others else next(iter(others))]
        raise ValueError(
            f"{refused} is no matrix of numbers; structs, cells, tables and other objects are "
            "never read, so save the matrix as a variable (see table2array)"
        )
    name = choose_part(arrays, wanted, "array")
    passed = [] if wanted else [described[n] for n, kind in others.items() if kind != "char"]
    return name, [f"read the array {quoted(name)}, and not {passed[0]}"] if passed else []


def read_matlab(path: Path, options: ReadOptions) -> Table:
    with parsing("MATLAB file"):
        variables = list(_variables(path))
    sizes = {name: size for name, kind, size in variables if kind is None}
    others = {name: kind for name, kind, _ in variables if kind}
    name, notes = choose(list(sizes), others, options.array)
    options.check_size(sizes[name], "it expands to")
    with parsing("MATLAB file"):
        loaded = scipy.io.loadmat(str(path), appendmat=False, variable_names=[name], spmatrix=False)
    return noting(sparse.from_matrix(loaded[name], options), *notes)


def _variables(path: Path) -> Iterator[tuple[str, str | None, int]]:
    """Each variable's name, its class unless it holds numbers, and its bytes once unpacked.

    SciPy's `whosmat` does not give the bytes, and fails on a table, a string or another object.
    """
    with path.open("rb") as file:
        order = "<" if file.read(128).endswith(b"IM") else ">"
        while tag := file.read(8):
            kind, size = struct.unpack(f"{order}2I", tag)
            end, start = file.tell() + size, file.read(min(size, _HEADER_BYTES))
            if kind == _COMPRESSED:
                start = zlib.decompressobj().decompress(start, _HEADER_BYTES)
                size, start = struct.unpack_from(f"{order}2I", start)[1], start[8:]
            elements = _elements(start, order)
            code = struct.unpack_from(f"{order}I", next(elements))[0] & 0xFF
            first, second = next(elements).decode("latin1"), next(elements).decode("latin1")
            if code == _OPAQUE:  # Its name, its type system and its class.
                yield first, next(elements).decode("latin1"), size
            else:  # Its shape and its name. The storage behind the objects has no name.
                name = second or "__function_workspace__"
                yield name, _CLASSES.get(code) if second else "object storage", size
            file.seek(end)


def _elements(raw: bytes, order: str) -> Iterator[bytes]:
    """An element has a tag of 8 bytes, or of 4 if it is that short. It is padded to 8 bytes."""
    at = 0
    while True:
        kind, size = struct.unpack_from(f"{order}2I", raw, at)
        at, size = (at + 4, kind >> 16) if kind >> 16 else (at + 8, size)
        yield raw[at : at + size]
        at = -(-(at + size) // 8) * 8
