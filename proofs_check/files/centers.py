"""Reading a second file, such as starting centres, into the columns of the first."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from proofs_check.files import ReadOptions, Table, read_table
from proofs_check.files.arrays import made_dense
from proofs_check.files.columns import counted, listing


def read_matching(path: Path, columns: tuple[str, ...], reading: ReadOptions) -> Table:
    """By name if the file has the names, and otherwise by position.

    The file need not be saved as the data were (`ukmeans cluster` writes plain CSV), so the
    data's options are tried only if it cannot be read without them.
    """
    plain = ReadOptions(max_megabytes=reading.max_megabytes)
    inherited = replace(
        plain, decimal=reading.decimal, delimiter=reading.delimiter, encoding=reading.encoding
    )
    try:
        return _match(path, columns, plain)
    except ValueError:
        with suppress(ValueError):
            return _match(path, columns, inherited)
        raise


def _match(path: Path, columns: tuple[str, ...], options: ReadOptions) -> Table:
    table = _read_dense(path, options)
    # `ukmeans cluster --out` puts an apostrophe before a name that looks like a formula.
    names = [name if name in columns else name.removeprefix("'") for name in table.columns]
    if sorted(names) == sorted(set(columns)):
        order = [names.index(name) for name in columns]
        return replace(table, data=table.data[:, order], columns=columns)
    if len(table.columns) == len(columns):
        if _named(columns) and _named(table.columns) and set(table.columns) & set(columns):
            raise ValueError(
                f"{path} has the columns {listing(table.columns)}, "
                f"but the data have {listing(columns)}"
            )
        return table
    # It has more columns, or a first coordinate such as 0, 1, 2, 3, 4 was taken for row numbers.
    if _named(columns):
        with suppress(ValueError):
            return _read_dense(path, replace(options, columns=columns))
    if len(table.columns) == len(columns) - 1:
        with suppress(ValueError):
            return _read_dense(path, replace(options, columns=(f"1-{len(columns)}",)))
    raise ValueError(
        f"{path} has {counted(len(table.columns), 'numeric column')}, "
        f"but the data have {len(columns)} ({listing(columns)})"
    )


def _read_dense(path: Path, options: ReadOptions) -> Table:
    return made_dense(read_table(path, options), options)


def _named(columns: tuple[str, ...]) -> bool:
    return not all(re.fullmatch(r"x\d+", name) for name in columns)
