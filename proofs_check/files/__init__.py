"""The one reader behind every command that takes a file of points."""

from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from proofs_check.files.table import PROGRESS, ReadOptions, Table, report

__all__ = ["ReadOptions", "Table", "read_table"]


def read_table(
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    progress: Callable[[int, int], None] | None = None,
) -> Table:
    """Read a file of points in any format of docs/files.md, compressed or not.

    The format is told from the contents. What cannot be read, or could be read in two ways,
    raises a ValueError that names the place and the option that settles it.

    Args:
        path: The file, a Zarr directory, or "-" for standard input.
        options: The command line's options for reading; by default, none.
        progress: Called now and then with the work done and the total.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as directory:
    ...     path = Path(directory, "points.jsonl")
    ...     _ = path.write_text('{"id": "a", "v": [1, 2]}\\n{"id": "b", "v": [3, 4]}')
    ...     table = read_table(path)
    >>> table.columns, table.data.tolist()
    (('v[0]', 'v[1]'), [[1.0, 2.0], [3.0, 4.0]])
    """
    from proofs_check.files.formats import read_any  # NumPy is not needed for `--help`.

    previous = PROGRESS.set(progress)
    try:
        table = read_any(Path(path), options or ReadOptions())
        report(1)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    finally:
        PROGRESS.reset(previous)
    return replace(table, notes=tuple(f"{path}: {note}" for note in table.notes))
