"""Workbooks. A sheet has titles and gaps as a CSV has, but its cells keep their types."""

import io
import warnings
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from proofs_check.files.cells import Cells
from proofs_check.files.columns import choose_part, counted
from proofs_check.files.dialect import NO_DELIMITER, Record
from proofs_check.files.frames import table_from_grid, with_empty_rows
from proofs_check.files.grid import Grid
from proofs_check.files.header import find_layout
from proofs_check.files.table import ReadOptions, Table, noting, parsing
from reference.extras import require

_LAYOUT_ROWS = 120  # The first rows, in which the header is sought: as many as in a text file.


def read_xlsx(path: Path, options: ReadOptions) -> Table:
    openpyxl = require("openpyxl", "files")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
        with parsing("workbook"):
            file = io.BytesIO(path.read_bytes())  # Given a path, openpyxl goes by its suffix.
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            for sheet in sheets.values():
                sheet.reset_dimensions()  # Writers often state them wrongly.
            filled = [name for name, sheet in sheets.items() if _has_numbers(sheet)]
        names = filled if filled and options.sheet is None else list(sheets)
        name = choose_part(names, options.sheet, "sheet")
        table = _from_rows(_filled_rows(sheets[name], options), options)
    guessed = len(sheets) > 1 and options.sheet is None
    return noting(table, f"read the sheet {name!r}") if guessed else table


def _has_numbers(sheet: Any) -> bool:
    rows = sheet.iter_rows(max_row=100, values_only=True)
    return sheet.sheet_state == "visible" and any(
        isinstance(cell, int | float) for row in rows for cell in row
    )


def _filled_rows(sheet: Any, options: ReadOptions) -> dict[int, list[Any]]:
    """The rows that are not empty, by number, without the empty cells at their ends."""
    rows, width, filled, cause = {}, 0, 0, ""
    for number, cells in enumerate(_rows(sheet), 1):
        while cells and cells[-1] is None:
            cells.pop()
        if cells and number > options.skip_rows:
            if len(cells) > width:
                cause = f"row {number} has a cell in column {len(cells):,}, far from the others"
            rows[number], width = cells, max(width, len(cells))
            filled += len(cells) - cells.count(None)
            options.check_padding(len(rows) * width - filled, cause)
            options.check_cells(len(rows) * width)
    return rows


def _rows(sheet: Any) -> Iterator[list[Any]]:
    with parsing("workbook"):
        for row in sheet.iter_rows(values_only=True):
            yield [" ".join(c.split()) or None if isinstance(c, str) else c for c in row]


def _from_rows(rows: dict[int, list[Any]], options: ReadOptions) -> Table:
    """The first rows become text only to find the header. The values keep their types."""
    width = max(map(len, rows.values()), default=0)
    spelled = [  # Only a cell that is a string equals its own text, and so counts as quoted.
        Record(["" if c is None else str(c) for c in cells], width, number, 0, frozenset(cells))
        for number, cells in islice(rows.items(), _LAYOUT_ROWS)
    ]
    layout = find_layout(spelled, NO_DELIMITER, options.header)
    lines = [number for number in rows if number >= layout.body[0].line]
    frame = pd.DataFrame([rows[number] for number in lines], dtype=object)
    frame = frame.reindex(columns=range(max(frame.shape[1], len(layout.names))))
    cells = [Cells.of(column) for _, column in frame.items()]
    table = table_from_grid(Grid.of_lines(cells, layout.names, lines.__getitem__), options)
    top = layout.above + 1 if any(layout.names) else lines[0]
    table = with_empty_rows(
        table, np.searchsorted(lines, np.setdiff1d(range(top, lines[-1]), lines))
    )
    gaps = lines[-1] - lines[0] + 1 - len(lines)
    return noting(table, *layout.notes, *[f"skipped {counted(gaps, 'empty row')}"] * (gaps > 0))
