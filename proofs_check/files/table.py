"""What the reader is told, and what it returns."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MEGABYTE = 10**6
PARSED = 0.8  # The share of the work that is done once the cells are parsed.
PROGRESS: ContextVar[Callable[[int, int], None] | None] = ContextVar("progress", default=None)
_OUT_OF_MEMORY = re.compile(r"out of memory|allocate memory|alloc\w* failed|bad_alloc", re.I)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The command line's options of the same names.

    Attributes:
        columns, exclude: the columns to keep, and those to leave out.
        drop_missing: leave out a row with a missing value, where it would be refused.
        decimal, delimiter, encoding, header: how text is written. None means: work it out.
        skip_rows: the lines to pass over first.
        sheet, array: which of a workbook's sheets, or of a file's arrays.
        max_megabytes: the most that may be read into memory or a temporary file.
        sparse_npz: keep a sparse matrix in an .npz sparse, as the commands all do.

    >>> ReadOptions(exclude=("id",), decimal="comma").max_megabytes
    1000
    """

    columns: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    drop_missing: bool = False
    decimal: Literal["point", "comma"] | None = None
    delimiter: str | None = None
    encoding: str | None = None
    header: bool | None = None
    skip_rows: int = 0
    sheet: str | None = None
    array: str | None = None
    max_megabytes: float = 1000
    sparse_npz: bool = False

    def check_size(self, size: int, what: str) -> None:
        """Refuse `size` bytes if they pass the limit. `what` completes "... more than 1 MB"."""
        if size > self.max_megabytes * MEGABYTE:
            raise ValueError(
                f"{what} more than the limit of {self.max_megabytes:,g} MB; raise --max-megabytes "
                "(a large CSV or Parquet file then needs room on disk, and other formats need "
                "memory), or save the data as .npy (memory-mapped) or Zarr (read through Dask)"
            )

    def check_cells(self, count: int) -> None:
        self.check_size(8 * count, f"its {count:,} cells would take")

    def check_padding(self, count: int, cause: str) -> None:
        """An empty cell takes no room in the file, but is copied about four times in reading."""
        self.check_size(4 * 8 * count, f"{cause}, so its {count:,} empty cells would take")

    def check_names(self, count: int) -> None:
        self.check_size(64 * count, f"the names of its {count:,} columns would take")


@dataclass(frozen=True, eq=False)
class Table:
    """The points of a file, one a row.

    `data` is a NumPy array, a SciPy CSR array (sparse formats), a read-only memmap (.npy, .fvecs,
    HDF5) or a Dask array (Zarr); the last two have not been scanned for NaN. Over 100 MB of points
    from named columns or text are a writable memmap of a temporary file, freed with the array.
    `columns` names its columns; those without a name are called x1, x2, ... by position.
    `kept_rows` has one flag for each data row of the file, False where the row was dropped.
    `notes` tell the user what was left out or assumed.
    `named` says whether the file itself names any column.
    `first_index` is the index, 0 or 1, that a libsvm file's first column was taken to have.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as directory:
    ...     path = Path(directory, "points.csv")
    ...     _ = path.write_text("x,y\\n1,2\\n3,\\n5,6\\n")
    ...     table = read_table(path, ReadOptions(drop_missing=True))
    >>> table.data.tolist(), table.kept_rows.tolist()
    ([[1.0, 2.0], [5.0, 6.0]], [True, False, True])
    """

    data: Any
    columns: tuple[str, ...]
    kept_rows: NDArray[np.bool_]
    notes: tuple[str, ...] = ()
    named: bool = False
    first_index: int | None = None


def report(share: float) -> None:
    """Tell the caller of `read_table` what share of the work is done."""
    if progress := PROGRESS.get():
        progress(round(1000 * share), 1000)


def noting(table: Table, *notes: str) -> Table:
    """The table with `notes` before its own."""
    return replace(table, notes=(*notes, *table.notes))


def raise_if_out_of_memory(error: Exception) -> None:
    """Libraries written in C report a failed allocation as an error of their own."""
    if isinstance(error, MemoryError):
        raise error
    if _OUT_OF_MEMORY.search(str(error)):
        raise MemoryError(str(error)) from error


@contextmanager
def parsing(what: str) -> Iterator[None]:
    """Report whatever a library's parser raises as damage, except a lack of memory."""
    try:
        yield
    except Exception as error:
        raise_if_out_of_memory(error)
        reason = " ".join(str(error).split()) or type(error).__name__
        raise ValueError(f"the {what} is damaged or cut short: {reason[:200]}") from error
