"""Reading a second file, such as starting centres, into the columns of the first."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from proofs_check.files import ReadOptions, Table, numbers, read_table
from proofs_check.files.arrays import made_dense
from proofs_check.files.columns import counted, default_name, folded, listing
from proofs_check.files.coordinates import ROW_NAME


def read_matching(path: Path, columns: tuple[str, ...], reading: ReadOptions) -> Table:
    """Match by name if the file has the names, and by position, with a note, if it has none."""
    return _with_either_options(partial(_match, path, columns), reading)


def read_alone(path: Path, reading: ReadOptions) -> Table:
    """The centres in their own columns, before the data's are known."""
    return _with_either_options(lambda o: _with_first_column(path, _read(path, o), o), reading)


def matched(path: Path, table: Table, columns: tuple[str, ...]) -> Table:
    """`read_matching`, for centres that have been read already."""
    return _by_name(table, columns) or _by_position(path, table, columns)


def columns_for(
    centers: Table, data: Table, files: tuple[object, object], every: bool, spare: object
) -> list[int]:
    """The positions of the data's columns that go with the centres.

    With `every`, each column of the centres is needed, in their order. `files` names the centres
    and the data, and `spare` is a column known not to be a coordinate.
    """
    (source, path), d, width = files, len(centers.columns), len(data.columns)
    if centers.named and (order := positions(centers.columns, data)):
        # Without names, more columns than x1 to xd are more likely points of another kind.
        if data.named or max(order) >= d or data.columns[d:] in ((), (spare,)):
            return order if every else sorted(order)
    elif every and centers.named and data.named:
        have = set(map(folded, data.columns))
        missing = [name for name in centers.columns if folded(name) not in have]
        numbered = _are_positions(centers.columns) or _are_positions(data.columns)
        if missing and not (numbered and len(missing) == d):
            raise ValueError(
                f"{path} has no numeric column {listing(missing)}, which {source} needs; "
                f"it has {listing(data.columns)}"
            )
    if every and d != width:
        raise ValueError(
            f"{source} has {counted(d, 'numeric column')}, but the data have {width} "
            f"({listing(data.columns)}){'; --columns picks some' * (width > d)}"
        )
    return list(range(width))


def positions(wanted: tuple[str, ...], table: Table) -> list[int] | None:
    """Where each wanted column lies in the table, if it has them all and leaves no doubt."""
    for fold in (str, _unescaped, lambda name: folded(_unescaped(name))):
        have, needed = list(map(fold, table.columns)), list(map(fold, wanted))
        if have == needed and (fold in (str, _unescaped) or len(set(have)) == len(have)):
            return list(range(len(have)))
        position = {name: p for p, name in enumerate(have)}
        if len(position) == len(have) and len(position.keys() & needed) == len(needed):
            return [position[name] for name in needed]
    return None


def _unescaped(name: str) -> str:
    """`ukmeans cluster --out` puts an apostrophe before a name that looks like a formula."""
    return name.removeprefix("'")


def _with_either_options(read: Callable[[ReadOptions], Table], reading: ReadOptions) -> Table:
    """The file need not be saved as the data were (`ukmeans cluster` writes plain CSV), so the
    data's options are tried only if it cannot be read without them."""
    plain = ReadOptions(max_megabytes=reading.max_megabytes)
    inherited = replace(
        plain, decimal=reading.decimal, delimiter=reading.delimiter, encoding=reading.encoding
    )
    try:
        return read(plain)
    except ValueError:
        with suppress(ValueError):
            return read(inherited)
        raise


def _match(path: Path, columns: tuple[str, ...], options: ReadOptions) -> Table:
    if any(map(numbers.is_number, columns)):  # Such names could be taken for a centre.
        with suppress(ValueError):
            if found := _by_name(_read(path, replace(options, header=True)), columns):
                note = f"{path}: took the first row for a header, as it has the data's names"
                return replace(found, notes=(*found.notes, note))
    table = _read(path, options)
    if found := _by_name(table, columns):
        return found
    # A coordinate such as 0, 1, 2, 3, 4 may have been taken for row numbers. One that the file
    # calls x1 never is, so an x1 that was left out is an index without a name.
    if table.named and (default_name(0) in table.columns or default_name(0) not in columns):
        with suppress(ValueError):
            if found := _by_name(_read(path, replace(options, columns=columns)), columns):
                return found
    if len(table.columns) == len(columns) - 1:
        table = _with_first_column(path, table, options)
    return _by_position(path, table, columns)


def _with_first_column(path: Path, table: Table, options: ReadOptions) -> Table:
    """Put back a first coordinate that was taken for row numbers."""
    if not table.notes:
        return table
    with suppress(ValueError):
        wider = _read(path, replace(options, columns=(f"1-{len(table.columns) + 1}",)))
        first = wider.columns[0]
        is_index = table.named and (first == default_name(0) or ROW_NAME.fullmatch(first))
        return wider if wider.columns[1:] == table.columns and not is_index else table
    return table


def _by_position(path: Path, table: Table, columns: tuple[str, ...]) -> Table:
    shared = set(map(folded, table.columns)) & set(map(folded, columns))
    if shared and not _are_positions(table.columns):
        raise ValueError(
            f"{path} has the columns {listing(table.columns)}, but the data have {listing(columns)}"
        )
    if len(table.columns) != len(columns):
        raise ValueError(
            f"{path} has {counted(len(table.columns), 'numeric column')}, "
            f"but the data have {len(columns)} ({listing(columns)})"
        )
    own = f" {listing(table.columns)}" if table.named else ""
    note = f"{path}: matched its columns{own} by position to the data's {listing(columns)}"
    return table if table.columns == columns else replace(table, notes=(*table.notes, note))


def _by_name(table: Table, columns: tuple[str, ...]) -> Table | None:
    if table.named and (order := positions(columns, table)):
        return replace(table, data=table.data[:, order], columns=columns)
    return None


def _read(path: Path, options: ReadOptions) -> Table:
    table = made_dense(read_table(path, options), options)
    advice = r", give the file the data's column names, since \1 applies only to the data"
    notes = (re.sub(r" pass (--(no-)?header)$", advice, note) for note in table.notes)
    return replace(table, notes=tuple(notes))


def _are_positions(names: tuple[str, ...]) -> bool:
    """Do the names only count the columns, as our x1, x2 and pandas' 0, 1 do?"""
    counting = names == tuple(map(str, range(len(names))))
    return counting or all(re.fullmatch(r"x\d+", name) for name in names)
