"""Reading a second file, such as starting centres, into the columns of the first."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from proofs_check.files import ReadOptions, Table, numbers, read_table
from proofs_check.files.arrays import made_dense
from proofs_check.files.columns import counted, default_name, folded, listing
from proofs_check.files.coordinates import ROW_NAME


def read_matching(path: Path, columns: tuple[str, ...], reading: ReadOptions) -> Table:
    """Match by name if the file has the names, and by position, with a note, if it has none.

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
    if any(map(numbers.is_number, columns)):  # Such names could be taken for a centre.
        with suppress(ValueError):
            if matched := _by_name(_read(path, replace(options, header=True)), columns):
                note = f"{path}: took the first row for a header, as it has the data's names"
                return replace(matched, notes=(*matched.notes, note))
    table = _read(path, options)
    if matched := _by_name(table, columns):
        return matched
    # A coordinate such as 0, 1, 2, 3, 4 may have been taken for row numbers. One that the file
    # calls x1 never is, so an x1 that was left out is an index without a name.
    if table.named and (default_name(0) in table.columns or default_name(0) not in columns):
        with suppress(ValueError):
            if matched := _by_name(_read(path, replace(options, columns=columns)), columns):
                return matched
    shared = set(map(folded, table.columns)) & set(map(folded, columns))
    if shared and not _are_positions(table.columns):
        raise ValueError(
            f"{path} has the columns {listing(table.columns)}, but the data have {listing(columns)}"
        )
    if len(table.columns) == len(columns) - 1:
        with suppress(ValueError):
            wider = _read(path, replace(options, columns=(f"1-{len(columns)}",)))
            first = wider.columns[0]
            is_index = table.named and (first == default_name(0) or ROW_NAME.fullmatch(first))
            table = wider if wider.columns[1:] == table.columns and not is_index else table
    if len(table.columns) != len(columns):
        raise ValueError(
            f"{path} has {counted(len(table.columns), 'numeric column')}, "
            f"but the data have {len(columns)} ({listing(columns)})"
        )
    own = f" {listing(table.columns)}" if table.named else ""
    note = f"{path}: matched its columns{own} by position to the data's {listing(columns)}"
    return table if table.columns == columns else replace(table, notes=(*table.notes, note))


def _by_name(table: Table, columns: tuple[str, ...]) -> Table | None:
    """The table in the order of `columns`, if it has them all and leaves no doubt."""
    # `ukmeans cluster --out` puts an apostrophe before a name that looks like a formula.
    names = [name if name in columns else name.removeprefix("'") for name in table.columns]
    for fold in (str, folded) if table.named else ():
        have, wanted = list(map(fold, names)), list(map(fold, columns))
        if have == wanted and (fold is str or len(set(have)) == len(have)):
            return replace(table, columns=columns)
        position = {name: p for p, name in enumerate(have)}
        if len(position) == len(have) and len(position.keys() & wanted) == len(wanted):
            order = [position[name] for name in wanted]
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
