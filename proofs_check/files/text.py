"""Delimited text. The layout comes from the first records; pandas' C parser reads the rest."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from proofs_check.files import dialect, numbers
from proofs_check.files.columns import counted, quoted
from proofs_check.files.decoding import Text
from proofs_check.files.frames import table_from_grid
from proofs_check.files.grid import Grid
from proofs_check.files.header import Layout, find_layout, numeric_positions
from proofs_check.files.table import (
    ReadOptions,
    Table,
    noting,
    raise_if_out_of_memory,
    with_empty_rows,
)

# Before 3.1, pandas' own converter reads 17 digits at most, and counts leading zeros among them.
_OLD_PANDAS = [int(part) for part in pd.__version__.split(".")[:2]] < [3, 1]
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _OLD_PANDAS else {}


def read_text(text: Text, options: ReadOptions) -> Table:
    notes: list[str] = []
    with text.open() as file:
        if not all(file.readline() for _ in range(options.skip_rows)):
            raise ValueError(f"--skip-rows {options.skip_rows} leaves nothing to read")
        start, first_line = file.tell(), options.skip_rows + 1
        head = dialect.head(file)
    if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*\r?\n', head):  # Excel's convention.
        head, start, first_line = head[declared.end() :], start + declared.end(), first_line + 1
        options = replace(options, delimiter=options.delimiter or declared[1].decode())
    if options.delimiter is None:
        delimiter, notes = dialect.find_delimiter(head, first_line, options)
    else:
        delimiter = dialect.named_delimiter(options.delimiter)
    layout = find_layout(dialect.sample(head, delimiter, first_line), delimiter, options.header)
    if text.guessed_encoding and not "".join(layout.names).isascii():
        notes.append("it is not UTF-8; read the names as Windows-1252 (see --encoding)")
    first = layout.body[0]
    body = _Body(text, start + first.offset, delimiter, first.line, len(layout.names), layout.body)
    options.check_cells(body.lines * body.width)
    body = _without_comments(body, notes)
    grid, filled = _read_grid(body, layout, options, notes)
    if any(layout.names) or not layout.above:  # Empty rows under a title are only spacing.
        between = head[: first.offset].split(b"\n")[max(0, layout.above + 1 - first_line) :]
        filled = np.concatenate([np.zeros(sum(map(body.is_empty_row, between)), bool), filled])
    return noting(with_empty_rows(table_from_grid(grid, options), filled), *notes, *layout.notes)


@dataclass(frozen=True)
class _Body:
    """The text from the first row of data on. Records are counted from 0, empty ones too."""

    whole: Text
    offset: int
    delimiter: str
    first_line: int
    width: int
    head: list[dialect.Record]
    comments: int = 0  # The lines that were emptied because they are comments.

    @property
    def lines(self) -> int:
        return self.whole.lines - self.first_line + 1

    @cached_property
    def text(self) -> bytes:
        with self.whole.open() as file:
            file.seek(self.offset)
            text = file.read()
        if self.delimiter == dialect.SPACES:
            text = text.replace(b"\t", b" ")
        if self.whole.has_odd_quotes:
            text = dialect.without_stray_quotes(text, self.delimiter)
        return text

    def _records(self) -> Iterator[dialect.Record]:
        return dialect.records(self.text, self.delimiter, self.first_line)

    def _source(self) -> tuple[Path | IO[bytes], int]:
        """The file itself, if pandas can be trusted to skip to the body; and the lines to skip."""
        if isinstance(self.whole.source, Path) and not self.whole.has_odd_quotes:
            with self.whole.open() as file:
                above = file.read(self.offset - file.tell())
            tabs_for_spaces = self.delimiter == dialect.SPACES and b"\t" in self.whole.marks
            if not tabs_for_spaces and (self.first_line == 2 or b'"' not in above):
                return self.whole.source, self.first_line - 1
        return io.BytesIO(self.text), 0

    def frame(self, mark: numbers.Mark | None) -> pd.DataFrame:
        """Parse plain numbers with the decimal `mark`. Without one, every cell stays text."""
        try:
            frame = self._parse(self.width + 1, mark)
        except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
            raise_if_out_of_memory(error)
            if "EOF inside string" in str(error):
                line = max(record.line for record in self._records())
                raise ValueError(f"line {line} has a quote that is never closed") from error
            frame = self._parse(self._widest() + 1, mark)
        if frame.iloc[:, self.width :].count().any():
            self._widest()
        return frame

    def _parse(self, width: int, mark: numbers.Mark | None) -> pd.DataFrame:
        source, skipped = self._source()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            warnings.simplefilter("error", pd.errors.ParserWarning)
            frame: pd.DataFrame = pd.read_csv(
                source,
                compression=None,
                skiprows=skipped,
                sep=self.delimiter,
                header=None,
                names=range(width),
                index_col=False,
                decimal="," if mark == "comma" and self.delimiter != "," else ".",
                dtype=object if mark is None else None,
                na_values=sorted(numbers.MISSING),
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=b" " in self.whole.marks or self.delimiter == dialect.SPACES,
                **_EXACT,
            )
        return frame

    def _widest(self) -> int:
        """The most cells in a line. Extra cells are a side note, unless the row has shifted."""
        usual = min(row.width for row in self.head)
        ends_in_numbers = self.width - 1 in numeric_positions(self.head)
        for record in self._records():
            last, extra = record.cell(self.width - 1), record.cell(self.width)
            if ends_in_numbers:
                shifted = numbers.is_value(extra)
            else:
                shifted = bool(extra) and (record.width > usual or numbers.is_value(last))
            if shifted:
                doubled = self.delimiter == "\t" and not all(record.cells)
                advice = ", or pass --delimiter space to take a run of tabs for one" * doubled
                raise ValueError(
                    f"line {record.line} has {len(record.cells)} cells, but the table has "
                    f"{counted(self.width, 'column')}; mend or remove the line{advice}"
                )
        widest = max(line.count(self.delimiter.encode()) for line in io.BytesIO(self.text)) + 1
        if widest > 2 * self.width + 100:
            raise ValueError(f"a line has {widest:,} cells, most of them empty; remove those")
        return max(widest, self.width)

    def starts(self, count: int) -> NDArray[np.intp]:
        """The first byte of each of the `count` records, and the end of the last."""
        if count == self.lines:
            ends = np.flatnonzero(np.frombuffer(self.text, np.uint8) == ord("\n")) + 1
            return np.concatenate([[0], ends[: count - 1], [len(self.text)]])
        offsets = [record.offset for record in self._records()]
        return np.array([*offsets, len(self.text)])

    def empty_records(self, frame: pd.DataFrame) -> dict[int, bytes]:
        """The text of each record that has nothing in it, unlike one that says NA."""
        suspects = np.flatnonzero(frame[0].isna())
        suspects = suspects[frame.iloc[suspects].isna().all(axis=1).to_numpy()]
        if len(suspects) == 0:
            return {}
        starts = self.starts(len(frame))
        texts = {i: self.text[starts[i] : starts[i + 1]] for i in suspects.tolist()}
        return {index: text for index, text in texts.items() if self._is_empty(text)}

    def _is_empty(self, text: bytes) -> bool:
        # In a single column, "" is how writers keep an empty cell from being an empty line.
        return not text.strip(self.delimiter.encode() + b" \t\r\n" + b'"' * (self.width > 1))

    def is_empty_row(self, text: bytes) -> bool:
        """Delimiters alone make a row of the table, which gets a label. A blank line does not."""
        delimited = self.delimiter != dialect.SPACES and self.delimiter.encode() in text
        return delimited and self._is_empty(text)


def _without_comments(body: _Body, notes: list[str]) -> _Body:
    """Empty the lines that start with # and do not fit the table. Lines keep their numbers."""
    if not body.whole.has_comments or body.whole.has_odd_quotes:  # It may be in a quoted cell.
        return body
    numeric = numeric_positions(body.head)

    def emptied(line: re.Match[bytes]) -> bytes:
        row = next(dialect.records(line[0][1:], body.delimiter))
        others = [row.cell(position) for position in numeric if position]
        fits = row.width >= body.width and others and not any(map(numbers.is_text, others))
        shifted = 0 in numeric and row.cells[0] == "#" and len(row.cells) > body.width
        if numbers.is_missing(row.cells[0]) or (fits and not shifted):
            return line[0]
        comments.append(line[0].decode().strip())
        return b"\n"

    comments: list[str] = []
    # A column of text may well hold #ff0000, so there a comment needs a space after the sign.
    text = re.sub(rb"\n#.*" if 0 in numeric else rb"\n#+(?!\S).*", emptied, body.text)
    if not comments:
        return body
    notes.append(f"skipped {counted(len(comments), 'comment')}, the first {quoted(comments[0])}")
    whole = replace(body.whole, source=text)
    return replace(body, whole=whole, offset=0, comments=len(comments))


def _cells(body: _Body, mark: numbers.Mark | None) -> pd.DataFrame:
    """pandas takes 1.234 for a decimal. Where that may be wrong, the cells are kept as text."""
    if mark == "comma" and body.delimiter == ",":
        return body.frame(None)
    marks = body.whole.marks
    commas_in_cells = b"," in marks and (body.delimiter != "," or b'"' in marks)
    if mark is not None or not (commas_in_cells or body.delimiter == ";"):
        return body.frame(mark or "point")
    if not any(numbers.is_ambiguous(cell) for row in body.head for cell in row.cells):
        frame = body.frame("point")
        if not (frame.select_dtypes("float") % 1 > 0).any(axis=None):
            return frame
    return body.frame(None)


def _read_grid(
    body: _Body, layout: Layout, options: ReadOptions, notes: list[str]
) -> tuple[Grid, NDArray[np.bool_]]:
    """The cells, and a flag for each row of the table that is False where the row is empty."""
    numeric = set(numeric_positions(body.head))
    cells = (cell for row in body.head for p, cell in enumerate(row.cells) if p in numeric)
    mark = options.decimal or numbers.shown_mark(cells)
    frame = _cells(body, mark)
    count = len(frame)
    filled = np.ones(count, bool)
    if empty := body.empty_records(frame):
        frame = frame.drop(index=list(empty))
        inside = [index for index in empty if index < frame.index[-1]]
        if len(inside) > body.comments:
            notes.append(f"skipped {counted(len(inside) - body.comments, 'empty row')}")
        filled[inside] = False
        blank = [index for index in inside if not body.is_empty_row(empty[index])]
        filled = np.delete(filled[: frame.index[-1] + 1], blank)

    def line(index: int) -> int:
        one_line_each = count == body.lines
        above = index if one_line_each else body.text.count(b"\n", 0, body.starts(count)[index])
        return body.first_line + above

    if count < body.lines:
        notes.append(f"took {counted(body.lines - count, 'line')} for the rest of a quoted cell")
    grid = Grid.of_lines(frame, layout.names, line)
    return replace(grid, mark=mark, delimiter=body.delimiter), filled
