"""Delimited text. The layout comes from the first records; pandas' C parser reads the rest."""

import codecs
import io
import math
import re
import warnings
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress, islice
from typing import Any

import numpy as np
import pandas as pd

from proofs_check.files import dialect, numbers, scratch
from proofs_check.files.cells import Cells, stored
from proofs_check.files.columns import counted, quoted
from proofs_check.files.decoding import Text, blocks
from proofs_check.files.frames import table_from_grid, with_empty_rows
from proofs_check.files.grid import Grid
from proofs_check.files.header import Layout, find_layout, numeric_positions
from proofs_check.files.table import ReadOptions, Table, noting, raise_if_out_of_memory
from reference.data.arrays import Ints
from reference.data.threads import ordered_map, serial_blas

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
    grid, empty = _read_grid(body, layout, options, notes)
    if any(layout.names) or not layout.above:  # Empty rows under a title are only spacing.
        between = head[: first.offset].split(b"\n")[max(0, layout.above + 1 - first_line) :]
        empty = np.concatenate([np.zeros(sum(map(body.is_empty_row, between)), int), empty])
    return noting(with_empty_rows(table_from_grid(grid, options), empty), *notes, *layout.notes)


@dataclass(frozen=True)
class _Parsed:
    """`gaps` has, for each empty record, the number of rows above it.

    `empty_rows` has the same for those of them that count as rows of the table.
    """

    columns: list[Cells]
    gaps: Ints
    empty_rows: Ints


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

    def texts(self) -> Iterator[bytes]:
        """The body in blocks. A wide table gets longer ones, since each column has an overhead."""
        # A parsed cell takes 8 bytes, so text with shorter cells is cut into smaller blocks.
        share = min(1, self.whole.size / (8 * self.lines * self.width))
        size = math.ceil(scratch.BLOCK * share * min(4, 1 + self.width // 100))
        texts = blocks(self.whole.source, size, self.offset)
        if self.delimiter == dialect.SPACES:
            texts = (text.replace(b"\t", b" ") for text in texts)
        if self.whole.has_odd_quotes:
            texts = dialect.without_stray_quotes(texts, self.delimiter, size)
        return texts

    def records(self) -> Iterator[dialect.Record]:
        return dialect.records(self.texts(), self.delimiter, self.first_line)

    def parsed(self, mark: numbers.Mark | None) -> _Parsed:
        """Parse plain numbers with the decimal `mark`. Without one, every cell stays text."""
        dtype = object if mark is None else None
        try:
            parsed = self._stored(self.width + 1, mark, dtype)
        except (pd.errors.ParserError, pd.errors.ParserWarning):
            parsed = self._stored(self._widest() + 1, mark, dtype)
        else:
            if any(True for _ in parsed.columns[-1].filled_rows()):
                self._widest()
        # pandas types each block by itself. What is text in one block must be text in all.
        if mixed := {p: object for p, cells in enumerate(parsed.columns) if _is_mixed(cells)}:
            width = len(parsed.columns)
            del parsed  # This frees its temporary file.
            return self._stored(width, mark, mixed)
        return parsed

    def _stored(self, width: int, mark: numbers.Mark | None, dtype: Any) -> _Parsed:
        # A small array kept for each block would fragment the heap, by hundreds of megabytes.
        gaps, empty_rows = array("q"), array("q")

        def filled(threads: int) -> Iterator[list[Any]]:
            rows = 0
            for text, frame in self._frames(partial(self._parse, width, mark, dtype), threads):
                if empty := self._empty_records(text, frame):
                    above = [rows + record - earlier for earlier, record in enumerate(empty)]
                    gaps.extend(above)
                    empty_rows.extend(compress(above, map(self.is_empty_row, empty.values())))
                    frame = frame.drop(index=list(empty))
                yield [column for _, column in frame.items()]
                rows += len(frame)

        # Allocate and free a large buffer. That raises glibc's threshold for returning memory to
        # the system, so each block then reuses the pages of the one before.
        bytes(4 * scratch.BLOCK)
        size = max(8 * self.lines * width, self.whole.size)
        with serial_blas as threads:
            columns = stored(filled(threads if size > scratch.BLOCK else 1), self.lines, size)
        return _Parsed(columns, np.array(gaps, int), np.array(empty_rows, int))

    def _frames(self, parse: Callable[[bytes], Any], threads: int) -> Iterator[tuple[bytes, Any]]:
        """Each block with its cells. One that ends inside a quoted cell is joined to the next."""
        unclosed = b""
        for text, frame in ordered_map(lambda text: (text, parse(text)), self.texts(), threads):
            if unclosed:
                text, frame = unclosed + text, parse(unclosed + text)
            if isinstance(frame, pd.DataFrame):
                unclosed = b""
                yield text, frame
            elif "EOF inside string" not in str(frame):
                raise frame
            elif len(unclosed := text) > dialect.LONGEST_RECORD:
                break
        if unclosed:
            line = max(record.line for record in self.records())
            raise ValueError(f"line {line} has a quote that is never closed")

    def _parse(self, width: int, mark: numbers.Mark | None, dtype: Any, text: bytes) -> Any:
        """A frame, or else pandas' error, which may only mean that the block was cut badly."""
        try:
            return pd.read_csv(
                # pandas drops a leading byte-order mark. With ours first, one in a cell is kept.
                io.BytesIO(codecs.BOM_UTF8 + text),
                sep=self.delimiter,
                header=None,
                names=range(width),
                index_col=False,
                low_memory=False,
                decimal="," if mark == "comma" and self.delimiter != "," else ".",
                dtype=dtype,
                na_values=sorted(numbers.MISSING),
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=b" " in self.whole.marks or self.delimiter == dialect.SPACES,
                **_EXACT,
            )
        except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
            raise_if_out_of_memory(error)
            return error

    def _widest(self) -> int:
        """The most cells in a line. Extra cells are a side note, unless the row has shifted."""
        usual, widest = min(row.width for row in self.head), self.width
        ends_in_numbers = self.width - 1 in numeric_positions(self.head)
        for record in self.records():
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
            widest = max(widest, record.width)
        if widest > 2 * self.width + 100:
            raise ValueError(f"a line has {widest:,} cells, most of them empty; remove those")
        return widest

    def _empty_records(self, text: bytes, frame: pd.DataFrame) -> dict[int, bytes]:
        """The text of each record of a block that has nothing in it, unlike one that says NA."""
        suspects = np.flatnonzero(frame[0].isna())
        if len(suspects):
            suspects = suspects[frame.iloc[suspects].isna().all(axis=1).to_numpy()]
        if len(suspects) == 0:
            return {}
        starts = [0, *np.flatnonzero(np.frombuffer(text, np.uint8)[:-1] == ord("\n")) + 1]
        if len(starts) != len(frame):
            starts = [record.offset for record in dialect.records([text], self.delimiter)]
        starts.append(len(text))
        texts = {i: text[starts[i] : starts[i + 1]] for i in suspects.tolist()}
        return {index: text for index, text in texts.items() if self._is_empty(text)}

    def _is_empty(self, text: bytes) -> bool:
        # In a single column, "" is how writers keep an empty cell from being an empty line.
        return not text.strip(self.delimiter.encode() + b" \t\r\n" + b'"' * (self.width > 1))

    def is_empty_row(self, text: bytes) -> bool:
        """Delimiters alone make a row of the table, which gets a label. A blank line does not."""
        delimited = self.delimiter != dialect.SPACES and self.delimiter.encode() in text
        return delimited and self._is_empty(text)


def _is_mixed(cells: Cells) -> bool:
    filled = (block for block in cells.blocks() if pd.notna(block).any())
    return cells.kind == "O" and len(set(map(pd.api.types.infer_dtype, filled))) > 1


def _without_comments(body: _Body, notes: list[str]) -> _Body:
    """Empty the lines that start with # and do not fit the table. Lines keep their numbers."""
    if not body.whole.has_comments or body.whole.has_odd_quotes:  # It may be in a quoted cell.
        return body
    numeric = numeric_positions(body.head)

    def emptied(line: re.Match[bytes]) -> bytes:
        row = next(dialect.records([line[0][1:]], body.delimiter))
        others = [row.cell(position) for position in numeric if position]
        fits = row.width >= body.width and others and not any(map(numbers.is_text, others))
        shifted = 0 in numeric and row.cells[0] == "#" and len(row.cells) > body.width
        if numbers.is_missing(row.cells[0]) or (fits and not shifted):
            return line[0]
        comments.append(line[0].decode().strip())
        return b"\n"

    comments: list[str] = []
    # A column of text may well hold #ff0000, so there a comment needs a space after the sign.
    pattern = rb"\n#.*" if 0 in numeric else rb"\n#+(?!\S).*"
    copy, newline = scratch.Scratch(body.whole.size), b""
    for text in body.texts():
        # Without a final newline, a comment in the last line would leave no empty line to count.
        ended = text.removesuffix(b"\n") + b"\n"
        copy.write(re.sub(pattern, emptied, newline + ended)[len(newline) :])
        newline = b"\n"
    if not comments:
        return body
    notes.append(f"skipped {counted(len(comments), 'comment')}, the first {quoted(comments[0])}")
    whole = replace(body.whole, source=copy)
    return replace(body, whole=whole, offset=0, comments=len(comments))


def _cells(body: _Body, mark: numbers.Mark | None) -> _Parsed:
    """pandas takes 1.234 for a decimal. Where that may be wrong, the cells are kept as text."""
    if mark == "comma" and body.delimiter == ",":
        return body.parsed(None)
    marks = body.whole.marks
    commas_in_cells = b"," in marks and (body.delimiter != "," or b'"' in marks)
    if mark is not None or not (commas_in_cells or body.delimiter == ";"):
        return body.parsed(mark or "point")
    if not any(numbers.is_ambiguous(cell) for row in body.head for cell in row.cells):
        parsed = body.parsed("point")
        floats = (
            block for cells in parsed.columns if cells.kind == "f" for block in cells.blocks()
        )
        if not any((block > np.floor(block)).any() for block in floats):
            return parsed
    return body.parsed(None)


def _read_grid(
    body: _Body, layout: Layout, options: ReadOptions, notes: list[str]
) -> tuple[Grid, Ints]:
    """The cells, and for each empty row of the table the number of other rows above it."""
    numeric = set(numeric_positions(body.head))
    cells = (cell for row in body.head for p, cell in enumerate(row.cells) if p in numeric)
    mark = options.decimal or numbers.shown_mark(cells)
    with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
        parsed = _cells(body, mark)
    rows, gaps = len(parsed.columns[0]), parsed.gaps
    if (skipped := int(np.searchsorted(gaps, rows)) - body.comments) > 0:
        notes.append(f"skipped {counted(skipped, 'empty row')}")
    if joined := body.lines - rows - len(gaps):
        notes.append(f"took {counted(joined, 'line')} for the rest of a quoted cell")

    def line(row: int) -> int:
        record = int(row + np.searchsorted(gaps, row, "right"))
        return (
            next(islice(body.records(), record, None)).line if joined else body.first_line + record
        )

    grid = Grid.of_lines(parsed.columns, layout.names, line)
    return replace(grid, mark=mark, delimiter=body.delimiter), parsed.empty_rows
