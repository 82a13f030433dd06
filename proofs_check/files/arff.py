"""Weka's ARFF, dense or sparse.

SciPy's reader accepts neither string attributes nor sparse rows, and silently drops extra cells.
"""

import re
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse

from proofs_check.files.cells import Cells
from proofs_check.files.columns import counted, listing, quoted
from proofs_check.files.frames import table_from_grid
from proofs_check.files.grid import Column, Grid, Role
from proofs_check.files.sparse import from_sparse
from proofs_check.files.table import ReadOptions, Table, noting

_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_ATTRIBUTE = re.compile(rf"(?i:@attribute)\s+({_QUOTED}|[^\s{{]+)\s*(\{{|\w+)")
_BETWEEN_COMMAS = re.compile(rf"{_QUOTED}|[^\s,][^\t,]*")
_BETWEEN_SPACES = re.compile(rf"{_QUOTED}|\S+")
_SPARSE_ENTRY = re.compile(rf"(\d+)\s+({_QUOTED}|[^\s,]+)\s*(?:,\s*|$)")
_WEIGHT = re.compile(r"(?<=[\s,}])\{\s*[-+.\deE]+\s*\}$")
_NUMERIC = ("numeric", "real", "integer")
_ROLES: dict[str, Role] = {"{": "nominal", "string": "string", "date": "date"}


def read_arff(text: bytes, options: ReadOptions) -> Table:
    options.check_cells(text.count(b",") + text.count(b"\n"))
    lines = (line.strip() for line in text.decode().split("\n"))
    filled = ((number, line) for number, line in enumerate(lines, 1) if line[:1] not in "%")
    attributes: list[tuple[str, str]] = []
    for number, line in filled:
        if line.lower().startswith("@data"):
            break
        if (found := _ATTRIBUTE.match(line)) and found[2].lower() in (*_NUMERIC, *_ROLES):
            attributes.append((found[1].strip("'\""), found[2].lower()))
        elif line.lower().startswith("@attribute"):
            raise ValueError(
                f"line {number}: {quoted(line)} is no attribute of a type that can be read"
            )
    rows = dict(filled)
    if not rows:
        raise ValueError("it has no rows")
    weighted = [number for number, row in rows.items() if row[-1] == "}" and _WEIGHT.search(row)]
    rows |= {number: _WEIGHT.sub("", rows[number]).rstrip(", \t") for number in weighted}
    is_sparse = any(row.startswith("{") for row in rows.values())
    table = (_sparse if is_sparse else _dense)(rows, attributes, options)
    note = f"ignored the weights of {counted(len(weighted), 'row')}, so every row counts once"
    return noting(table, note) if weighted else table


def _dense(rows: dict[int, str], attributes: list[tuple[str, str]], options: ReadOptions) -> Table:
    table = [_cells(number, line, len(attributes)) for number, line in rows.items()]
    columns: list[Column] = []
    for (name, kind), cells in zip(attributes, zip(*table, strict=True), strict=True):
        values = pd.Series(_floats_or_text(cells) if kind in _NUMERIC else cells)
        columns.append(Column(name, len(columns), Cells.of(values), _ROLES.get(kind)))
    lines = list(rows)
    grid = Grid(columns, place=lambda row: f"line {lines[row]}", mark="point")
    return table_from_grid(grid, options)


def _cells(number: int, line: str, width: int) -> list[str]:
    cells = _BETWEEN_COMMAS.findall(line)
    if len(cells) == 1 < width:
        cells = _BETWEEN_SPACES.findall(line)
    if len(cells) != width:
        raise ValueError(
            f"line {number} has {counted(len(cells), 'cell')}, for {counted(width, 'attribute')}"
        )
    return [cell.strip("'\" ") for cell in cells]


def _floats_or_text(cells: tuple[str, ...]) -> Any:
    try:
        return np.array([_float(cell) for cell in cells])
    except ValueError:  # The bad cell is named later, with its line.
        return cells


def _float(cell: str) -> float:
    return np.nan if cell == "?" else float(cell)


def _sparse_entries(line: str) -> list[tuple[int, str]]:
    if not line.endswith("}") or _SPARSE_ENTRY.sub("", line[1:-1]).strip():
        raise ValueError
    return [(int(index), cell) for index, cell in _SPARSE_ENTRY.findall(line[1:-1])]


def _sparse(rows: dict[int, str], attributes: list[tuple[str, str]], options: ReadOptions) -> Table:
    """A sparse row is {index value, ...}, counting from 0. Dense rows may stand among them."""
    numeric = [index for index, (_, kind) in enumerate(attributes) if kind in _NUMERIC]
    matrix = scipy.sparse.lil_array((len(rows), len(attributes)))
    for row, (number, line) in enumerate(rows.items()):
        cells = None if line.startswith("{") else _cells(number, line, len(attributes))
        try:
            for index, cell in enumerate(cells) if cells else _sparse_entries(line):
                if attributes[index][1] in _NUMERIC:
                    matrix[row, index] = _float(cell)
        except (IndexError, ValueError):
            kind = "row" if cells else "sparse row"
            raise ValueError(f"line {number} is no {kind} of these attributes") from None
    table = from_sparse(matrix.tocsr()[:, numeric], options, [attributes[i][0] for i in numeric])
    others = [name for name, kind in attributes if kind not in _NUMERIC]
    return (
        noting(table, f"left out {listing(others)}, declared as not numeric") if others else table
    )
