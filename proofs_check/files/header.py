"""Finding, in the first records, the title, the header and the first row of data."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from proofs_check.files import numbers, numeric_header
from proofs_check.files.columns import counted, quoted
from proofs_check.files.dialect import SPACES, Record


@dataclass(frozen=True)
class Layout:
    """`names` has an entry for every column, empty where the file gives none.

    `above` is the line of the last title or header, or 0 if there is none.
    """

    names: list[str]
    body: list[Record]
    notes: list[str]
    above: int


def find_layout(rows: list[Record], delimiter: str, header: bool | None) -> Layout:
    if not rows:
        raise ValueError("it is empty")
    if delimiter == SPACES:
        rows = [_uncommented(row) for row in rows]
    notes: list[str] = []
    if header is None:
        heading, start = _find_header(rows, delimiter, notes)
    else:
        heading, start = (0, 1) if header else (None, 0)
    body = rows[start:]
    if not body:
        raise ValueError("it has no rows of numbers")
    width = _usual_width(body)
    if heading is not None and delimiter == SPACES and len(rows[heading].cells) > width:
        heading = None  # A title, or names with spaces in them, which cannot be told apart.
    if skipped := [row for index, row in enumerate(rows[:start]) if index != heading]:
        first, shown = skipped[0].line, quoted(" ".join(skipped[0].cells))
        where = f"line {first}" if len(skipped) == 1 else f"{len(skipped)} lines from line {first}"
        notes.append(f"skipped {where} above the data ({shown})")
    above = rows[start - 1].line if start else 0
    if heading is None:
        return Layout([""] * width, body, notes, above)
    if width == 1 and (gap := body[0].line - above - 1):
        notes.append(f"skipped {counted(gap, 'empty row')}")  # They may be missing values.
    names = _names(rows[heading])
    if len(names) == width - 1 and _has_row_names(body, width):
        names = ["", *names]
    elif rows[heading].width < width:
        raise ValueError(
            f"line {rows[heading].line} names {counted(len(names), 'column')} but the rows below "
            f"have {width}; if it is a title pass --skip-rows {rows[heading].line}"
        )
    return Layout(names + [""] * (width - len(names)), body, notes, above)


def _names(row: Record) -> list[str]:
    """NumPy writes its header as a comment: "# x y"."""
    cells = [" ".join(cell.split()) for cell in row.cells]
    return [re.sub(r"^# +", "", cells[0]), *cells[1:]]


def _has_row_names(body: list[Record], width: int) -> bool:
    """R leaves the column of row names out of the header."""
    firsts = [row.cells[0] for row in body if len(row.cells) == width]
    counting = firsts == [str(number + 1) for number in range(len(body))]
    return counting or (len(set(firsts)) == len(body) and all(map(numbers.is_text, firsts)))


def _usual_width(rows: list[Record]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width))


def numeric_positions(rows: list[Record]) -> list[int]:
    balance: Counter[int] = Counter()
    for row in rows:
        for position, cell in enumerate(row.cells):
            if not numbers.is_missing(cell):
                balance[position] += 2 if numbers.is_value(cell) else -1
    return [position for position in range(_usual_width(rows)) if balance[position] > 0]


def _find_header(rows: list[Record], delimiter: str, notes: list[str]) -> tuple[int | None, int]:
    """The index of the header, if there is one, and of the first row of data."""
    numeric = [row for row in rows if any(map(numbers.is_value, row.cells))]
    positions = numeric_positions(numeric) if numeric else []
    if not positions:
        return 0, 1
    if delimiter == SPACES and _gives_counts(rows):
        return None, 1
    cells = [[row.cell(p) for p in positions] for row in rows]
    complete = (i for i, row in enumerate(cells) if all(map(numbers.is_value, row)))
    first = next(complete, rows.index(numeric[0]))
    width = _usual_width(numeric)
    headers = [i for i in range(first) if _could_be_header(rows[i], cells[i], width, delimiter)]
    if not headers and first > 0 and _has_row_names(rows[first:], len(rows[first - 1].cells) + 1):
        headers = [first - 1] if len(rows[first - 1].cells) > 1 else []
    if headers:
        if all(re.match(r"[<>~≤≥]? ?[-+.]?\d", cell) for cell in cells[headers[-1]]):
            notes.append(f"took line {rows[headers[-1]].line} for a header (see --no-header)")
        return _one_header(rows, headers, delimiter)
    start = next(i for i in range(first + 1) if i == first or not _is_title(rows[i], width))
    with np.errstate(all="ignore"):  # A cell may be infinite.
        verdict = numeric_header.is_header(rows[start], rows[start + 1 :], positions)
    shown = f"line {rows[start].line} ({quoted(' '.join(rows[start].cells))})"
    if verdict:
        notes.append(f"took {shown} for a header; if it is data pass --no-header")
        return start, start + 1
    if verdict is None:
        notes.append(f"took {shown} for data; if it is a header pass --header")
    return None, start


def _uncommented(row: Record) -> Record:
    if row.cells[0] == "#" and row.cells[1:] and not any(map(numbers.is_value, row.cells)):
        return replace(row, cells=row.cells[1:], width=row.width - 1)
    return row


def _could_be_header(row: Record, over_numbers: list[str], width: int, delimiter: str) -> bool:
    """A header has mostly words over the numbers. If it is short, its cells are single words."""
    if sum(map(numbers.is_text, over_numbers)) <= sum(map(numbers.is_value, over_numbers)):
        return False
    if len(row.cells) >= width:
        return True
    if delimiter == SPACES:
        return False
    return len(row.cells) > 1 and all(re.fullmatch(r"[\w.]*", cell) for cell in row.cells)


def _is_title(row: Record, width: int) -> bool:
    opens_with_words = numbers.is_text(next(cell for cell in row.cells if cell))
    short = sum(map(bool, row.cells)) < width and not any(map(numbers.is_value, row.cells))
    return opens_with_words and (short or row.cells[0].startswith("#"))


def _one_header(rows: list[Record], headers: list[int], delimiter: str) -> tuple[int, int]:
    """Pick the last possible header, unless it holds units. Two alike in a row are an error."""
    last = headers[-1]
    upper, lower = rows[last - 1], rows[last]
    if last - 1 not in headers or lower.line > upper.line + 1:
        return last, last + 1
    if all(re.fullmatch(r"[\[(].*[\])]|[-=+:]*", cell) for cell in lower.cells):
        return last - 1, last + 1  # Units, or a rule under the header.
    prose = any(" " in cell for cell in upper.cells) or delimiter == SPACES
    if prose or upper.cells[0].startswith("#") or len(upper.cells) != len(lower.cells):
        return last, last + 1
    raise ValueError(
        f"lines {upper.line} and {lower.line} both look like a header; pass --skip-rows "
        f"{lower.line - 1} to take the second, or --header to take the first and read on from there"
    )


def _gives_counts(rows: list[Record]) -> bool:
    """word2vec's first line gives the number of words, and of values after each word."""
    first, rest = rows[0].cells, rows[1:]
    if not rest or len(first) != 2 or not first[0].isdecimal() or rows[0].quoted:
        return False
    return first[1] == str(_usual_width(rest) - 1) and 0 not in numeric_positions(rest)
