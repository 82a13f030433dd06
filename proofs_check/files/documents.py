"""JSON and JSON Lines. A row is an object, a list or a number."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any

import pandas as pd

from proofs_check.files import numbers
from proofs_check.files.cells import Cells
from proofs_check.files.columns import candidates, choose_part, default_name, listing
from proofs_check.files.frames import table_from_grid
from proofs_check.files.grid import Column, Grid, is_real
from proofs_check.files.table import ReadOptions, Table

_SPACE = re.compile(r"\s*")


def read_json(text: bytes, options: ReadOptions) -> Table:
    options.check_cells(text.count(b",") + text.count(b"\n"))
    notes: list[str] = []
    try:
        rows = list(_documents(text.decode()))
        names: list[str] = []
        if len(rows) == 1 and isinstance(rows[0], dict):
            rows, names = _rows_of_object(rows[0], options, notes)
        elif len(rows) == 1:
            rows = rows[0]
        columns = _columns(rows, names, options)
    except RecursionError:
        raise ValueError("its lists or objects are nested too deeply") from None
    except json.JSONDecodeError as error:
        raise ValueError(
            f"it looks like JSON, but is not valid from line {error.lineno}, character "
            f"{error.colno} ({error.msg}); --skip-rows leaves out lines above it, and if it is "
            "delimited text give its --delimiter"
        ) from None
    return table_from_grid(Grid(columns, tuple(notes)), options)


def _documents(text: str) -> Iterator[Any]:
    decoder, end = json.JSONDecoder(parse_int=float), 0
    while (start := _SPACE.match(text, end).end()) < len(text):  # type: ignore[union-attr]
        document, end = decoder.raw_decode(text, start)
        yield document


def _flat(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _holds_numbers(value: Any) -> bool:
    if isinstance(value, list | dict):
        return any(map(_holds_numbers, value.values() if isinstance(value, dict) else value))
    return is_real(value) or (isinstance(value, str) and numbers.is_number(value))


def _rows_of_object(
    document: dict[str, Any], options: ReadOptions, notes: list[str]
) -> tuple[list[Any], list[str]]:
    """The list of rows within an object, and names for their cells; or the object as a table."""
    if options.array is None and {"schema", "scaled_centers"} <= document.keys():
        raise ValueError(
            "it is a clustering saved with a scale. As centres it must be a plain JSON file, not "
            "compressed; as points, pass --array centers or --array scaled_centers"
        )
    lists = {key: value for key, value in _flat(document) if isinstance(value, list) and value}
    tables = [k for k, v in lists.items() if isinstance(v[0], list | dict) and _holds_numbers(v)]
    if options.array is None and not tables:
        if document and all(isinstance(member, dict) for member in document.values()):
            return _rows_of_members(document, options), []
        if not lists:
            return [document], []
        if len(lists) > 1 and len(set(map(len, lists.values()))) == 1:
            return _rows_of_members(lists, options), []
    key = choose_part(tables if tables and not options.array else [*lists], options.array, "array")
    if options.array is None and len(document) > 1:
        notes.append(f"read the array {key!r}, of {listing(list(document))}")
    # pandas and `ukmeans cluster --json` write the names beside the rows.
    rows, names = lists[key], lists.get("columns", [])
    fit = isinstance(rows[0], list) and len(rows[0]) == len(names)
    return rows, [name if isinstance(name, str) else "" for name in names if fit]


def _rows_of_members(members: dict[str, Any], options: ReadOptions) -> list[Any]:
    """The rows of an object whose members are columns or points. pandas' row numbers tell."""
    by_column, first = options.header, next(iter(members.values()))
    if by_column is None and isinstance(first, dict):
        outer, inner = (all(map(str.isdecimal, keys)) for keys in (members, first))
        by_column = None if outer == inner else inner
    if by_column is None:
        raise ValueError(
            f"do the keys {listing(list(members))} name columns or points? "
            "For columns pass --header; for points, --no-header"
        )
    if not by_column:
        return list(members.values())
    rows: dict[Any, dict[str, Any]] = {}
    for name, cells in members.items():
        for row, cell in cells.items() if isinstance(cells, dict) else enumerate(cells):
            rows.setdefault(row, {})[name] = cell
    return list(rows.values())


def _columns(rows: list[Any], names: list[str], options: ReadOptions) -> list[Column]:
    if any(isinstance(row, dict) for row in rows):
        return _columns_of_objects(rows, options)
    rows = [row if isinstance(row, list) else [row] for row in rows]
    if len(rows) > 1 and not names and _is_header(rows[0], rows[1], options.header):
        names, rows = [f"{n:g}" if is_real(n) else str(n) for n in rows[0]], rows[1:]
    cells = len(rows) * max(map(len, rows), default=0)
    options.check_cells(cells)
    options.check_padding(cells - sum(map(len, rows)), "its rows differ in length")
    frame = pd.DataFrame(rows)
    names = names + [""] * frame.shape[1]
    return [Column(names[p], p, Cells.of(cells)) for p, (_, cells) in enumerate(frame.items())]


def _columns_of_objects(rows: list[Any], options: ReadOptions) -> list[Column]:
    """Only the columns that the options pick are filled in, as each row may have its own keys."""
    rows = [dict(_flat(row)) if isinstance(row, dict) else {} for row in rows]
    counts = Counter(chain.from_iterable(rows))
    names = list(counts)
    labels = [name or default_name(position) for position, name in enumerate(names)]
    picked = [names[position] for position in candidates(labels, options)] if names else []
    options.check_padding(
        sum(len(rows) - counts[name] for name in picked),
        f"most rows lack most of the {len(names):,} keys (--columns picks some; the commonest "
        f"are {listing([name for name, _ in counts.most_common(3)])})",
    )
    options.check_cells(len(rows) * len(picked))
    filled = dict(pd.DataFrame(rows, columns=picked).items())
    unread = pd.Series(index=range(len(rows)), dtype=float)
    return [Column(name, p, Cells.of(filled.get(name, unread))) for p, name in enumerate(names)]


def _is_header(row: list[Any], below: list[Any], header: bool | None) -> bool:
    """Names are strings. They may be digits if the row below writes numbers without quotes."""
    if header is not None:
        return header
    typed = not any(isinstance(cell, str) and numbers.is_number(cell) for cell in below)
    return all(
        isinstance(cell, str) and (numbers.is_text(cell) or (typed and cell.isdecimal()))
        for cell in row
    )
