"""Handing a file to the reader of its format, and unpacking it within the size limit.

Readers are imported late: pandas and SciPy take longer to import than an array takes to open.
"""

import bz2
import gzip
import lzma
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from typing import IO, Any

from proofs_check.files import arrays, signatures
from proofs_check.files.columns import choose_part
from proofs_check.files.decoding import load_text
from proofs_check.files.scratch import copy_stream
from proofs_check.files.table import ReadOptions, Table

_SNIFFED_TEXT = 1 << 16  # The first bytes, which tell the format: enough to pass long comments.
_DEEPEST_NESTING = 3  # Enough for a gzip in a zip on standard input, and ends an endless archive.
_DECOMPRESSORS: dict[str, Callable[[Path], Any]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
}


def read_any(path: Path, options: ReadOptions) -> Table:
    if not options.max_megabytes > 0:
        raise ValueError(f"--max-megabytes must be positive, not {options.max_megabytes}")
    if options.skip_rows < 0:
        raise ValueError(f"--skip-rows cannot be negative, as {options.skip_rows} is")
    if str(path) == "-":
        return _read_stream(sys.stdin.buffer, "", options, depth=0)
    if not path.exists():
        raise ValueError("there is no such file")
    if path.is_dir():
        return arrays.read_zarr(path, options)
    if not path.is_file():  # A pipe has no size and can be read only once.
        with path.open("rb") as pipe:
            return _read_stream(pipe, path.name, options, depth=0)
    return _read_file(path, path, options, depth=0)


def _read_file(path: Path, name: PurePath, options: ReadOptions, depth: int) -> Table:
    """`name` is the user's name for it, if `path` is an unpacked copy."""
    lazy = depth == 0  # A copy is soon deleted, and so cannot stay mapped.
    if number_type := arrays.VECS_TYPES.get(name.suffix.lower()):
        return arrays.read_vecs(path, number_type, options, lazy=lazy)
    with path.open("rb") as file:
        kind = signatures.binary_format(file.read(signatures.SNIFFED))
    if kind == "npy":
        return arrays.read_npy(path, options, lazy=lazy)
    if kind == "zip":
        return _read_zip(path, options, depth)
    if kind == "hdf5":
        from proofs_check.files.hdf5 import read_hdf5

        return read_hdf5(path, options, lazy=lazy)
    if kind == "matlab":
        from proofs_check.files.matlab import read_matlab

        return read_matlab(path, options)
    options.check_size(path.stat().st_size, "the file holds")
    if kind in _DECOMPRESSORS:
        with _unpacking(), _DECOMPRESSORS[kind](path) as stream:
            return _read_stream(stream, name.stem, options, depth)
    if kind == "idx":
        return arrays.read_idx(path, options)
    if kind is None:
        return _read_text(path, options)
    from proofs_check.files import arrow

    if kind == "parquet":
        return arrow.read_parquet(path, options)
    return arrow.read_arrow(path, options, stream=kind == "arrow stream")


def _read_text(path: Path, options: ReadOptions) -> Table:
    from proofs_check.files import documents, text

    decoded = load_text(path, options.encoding)
    with decoded.open() as file:
        skipped = sum(1 for _ in islice(file, options.skip_rows))
        start = file.read(_SNIFFED_TEXT) + file.readline()
        kind = signatures.text_format(start, delimited=options.delimiter is not None)
        if kind is None:
            return text.read_text(decoded, options)
        content = b"\n" * skipped + start + file.read()  # Lines keep their numbers.
    if kind == "json":
        return documents.read_json(content, options)
    from proofs_check.files import arff, sparse

    if kind == "arff":
        return arff.read_arff(content, options)
    if kind == "libsvm":
        return sparse.read_libsvm(content, options)
    return sparse.read_matrix_market(content, options)


def _read_stream(stream: IO[bytes], name: str, options: ReadOptions, depth: int) -> Table:
    """Unpack to disk, so that what expands past the limit is refused before it takes memory."""
    if depth >= _DEEPEST_NESTING:
        raise ValueError("it is an archive of archives; unpack it first")
    temporary = TemporaryDirectory(ignore_cleanup_errors=True)
    with temporary as directory, (unpacked := Path(directory, "unpacked")).open("wb", 0) as file:
        if (alias := Path(f"/proc/self/fd/{file.fileno()}")).exists():
            temporary.cleanup()  # Linux can open it without a name, so not even a kill leaves it.
            unpacked = alias
        copy_stream(stream, file, options, "it expands to")
        return _read_file(unpacked, PurePath(name), options, depth + 1)


def _read_zip(path: Path, options: ReadOptions, depth: int) -> Table:
    """An .xlsx, an .npz or a zipped table. `zipfile` enforces the declared sizes."""
    with _unpacking(), zipfile.ZipFile(path) as archive:
        members = {
            member.filename.removesuffix(".npy"): member
            for member in archive.infolist()
            if not member.is_dir() and not member.filename.startswith("__MACOSX/")
        }
        total = sum(member.file_size for member in members.values())
        if "xl/workbook.xml" in members:
            from proofs_check.files.sheets import read_xlsx

            options.check_size(total, "it expands to")
            return read_xlsx(path, options)
        if {"format", "shape", "data"} <= members.keys() and options.array is None:
            from proofs_check.files.sparse import read_npz

            options.check_size(total, "it expands to")
            return read_npz(path, options)
        if {"mimetype", "[Content_Types].xml"} & members.keys():
            raise ValueError(f"it is an office document other than .xlsx; {signatures.CONVERT}")
        if any(name.endswith("/data.pkl") for name in members):
            raise ValueError(f"it is PyTorch's pickle, which is never loaded; {signatures.CONVERT}")
        member, options = _choose_member(members, options)
        options.check_size(member.file_size, "it expands to")
        if member.flag_bits & 1:
            raise ValueError("it is protected by a password; unpack it first")
        with archive.open(member) as stream:
            return _read_stream(stream, member.filename, options, depth)


def _choose_member(
    members: dict[str, zipfile.ZipInfo], options: ReadOptions
) -> tuple[zipfile.ZipInfo, ReadOptions]:
    """Pick the member that --array names. An only member that is not .npy is passed the option."""
    if len(members) == 1 and options.array not in members:
        ((name, member),) = members.items()
        if name == member.filename:
            return member, options
    return members[choose_part(list(members), options.array, "array")], replace(options, array=None)


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except (
        EOFError,
        NotImplementedError,
        gzip.BadGzipFile,
        lzma.LZMAError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise ValueError(f"the archive is damaged or cut short: {error}") from error
