"""Splitting text into records, and finding the delimiter that does it best."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice, tee

from proofs_check.files import numbers
from proofs_check.files.columns import quoted
from proofs_check.files.table import ReadOptions

SPACES = " "
NO_DELIMITER = "\x1f"
_NAMED = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "space": SPACES,
    "none": NO_DELIMITER,
}
# The layout is worked out in Python from a sample, which must outlast a title but stay quick.
_SAMPLE_LINES = 120
_SAMPLE_BYTES = 10_000  # Long lines end the sample here, once it has _FEWEST_LINES of them.
_FEWEST_LINES = 12
_LONGEST_CELL = 100_000  # A quote still open after this many bytes is taken for a stray one.
LONGEST_RECORD = 1 << 25  # Past this many bytes, the search for a closing quote ends.


@dataclass(frozen=True)
class Record:
    """`cells` are stripped, and lack the empty ones at the end, which `width` counts.

    `quoted` holds the cells that the file marks as text.
    """

    cells: list[str]
    width: int
    line: int
    offset: int
    quoted: frozenset[str] = frozenset()

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


def records(blocks: Iterable[bytes], delimiter: str, first_line: int = 1) -> Iterator[Record]:
    """The records of a text that comes in blocks of whole lines."""
    spaced = (text.replace(b"\t", b" ") if delimiter == SPACES else text for text in blocks)
    unread, taken = tee(_lines(spaced))
    reader = csv.reader(map(bytes.decode, unread), delimiter=delimiter, skipinitialspace=True)
    line, offset = first_line, 0
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            text = b"".join(islice(taken, first_line + reader.line_num - line))
            in_quotes = map(bytes.decode, text.split(b'"')[1::2])
            yield Record(cells, len(row), line, offset, frozenset(in_quotes))
            line, offset = first_line + reader.line_num, offset + len(text)
    except csv.Error as error:
        raise ValueError(f"line {line} has a quote that is never closed, or a huge cell") from error


def _lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    return chain.from_iterable(map(io.BytesIO, blocks))


def sample(text: bytes, delimiter: str, first_line: int) -> list[Record]:
    """The records that are not empty."""
    blocks = without_stray_quotes([text], delimiter, len(text))
    return [record for record in records(blocks, delimiter, first_line) if record.cells]


def without_stray_quotes(blocks: Iterable[bytes], delimiter: str, size: int) -> Iterator[bytes]:
    """A quote that would join one whole row to the next is only text, and becomes an apostrophe.

    The text is cut anew, between records, into blocks of about `size` bytes.
    """
    mark, within = re.escape(delimiter), '(?:[^"]|"")*+'
    cells = f'(?:(?: *"{within}"|(?! *"))[^{mark}]*+{mark})*+'
    left_open = re.compile(f'({cells} *)"({within})')
    (rest,), block, previous, inside = tee(_lines(blocks), 1), bytearray(), b"", False
    for line in rest:
        if b'"' in line:
            opened = left_open.fullmatch('"' * inside + line.decode())
            if opened and not inside and not numbers.is_number(opened[2].split(delimiter)[0]):
                near = map(bytes.decode, [*islice(tee(rest)[1], 8), previous, b"-"])
                literal = "'".join(opened.groups())
                if _are_rows(literal, next(filter(str.strip, near)), delimiter):
                    line, opened = literal.encode(), None
            inside = opened is not None
        block += line
        previous = line
        if len(block) >= size and (not inside or len(block) > LONGEST_RECORD):
            yield bytes(block)
            block.clear()
    if block:
        yield bytes(block)


def _are_rows(line: str, neighbour: str, delimiter: str) -> bool:
    """Do the lines have equally many cells, with no text in `neighbour` beside a number?"""
    neighbour = neighbour.replace('"', "'") if neighbour.count('"') % 2 else neighbour
    own, other = (next(records([text.encode()], delimiter)) for text in (line, neighbour))
    facing = [b for a, b in zip(own.cells, other.cells, strict=False) if numbers.is_value(a)]
    return own.width == other.width and bool(facing) and not any(map(numbers.is_text, facing))


def named_delimiter(name: str) -> str:
    delimiter = _NAMED.get(name.lower(), name)
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\n\r\0':
        raise ValueError(
            f"--delimiter is one character, or comma, semicolon, tab, space or none; not {name!r}"
        )
    return delimiter


def find_delimiter(text: bytes, first_line: int, options: ReadOptions) -> tuple[str, list[str]]:
    """The delimiter that puts the most characters into numbers, and notes on the choice."""
    samples = {d: _trial(text, d, first_line) for d in ("\t", ";", "|", ",", SPACES)}
    scores = {d: _score(rows) for d, rows in samples.items()}
    if not _spaces_may_delimit(samples, scores):
        del scores[SPACES]
    best = max(scores, key=lambda delimiter: scores[delimiter])
    if scores[best] == 0:
        return _for_one_column(samples, _trial(text, NO_DELIMITER, first_line)), []
    if best in (",", SPACES):
        return _split_or_whole(best, samples[best], _trial(text, NO_DELIMITER, first_line), options)
    if best == "\t" and SPACES in scores and _one_width(samples[SPACES]):
        rows = samples[best]  # Empty cells make some rows longer, as a missing value would not.
        if len({row.width for row in rows}) > 1 and not all(all(row.cells) for row in rows):
            return SPACES, ["took each run of tabs for one; for empty cells pass --delimiter tab"]
    return best, []


def head(file: Iterable[bytes]) -> bytes:
    """The first whole lines, from which the delimiter and the header are worked out."""
    lines: list[bytes] = []
    size = filled = quotes = 0
    for line in file:
        lines.append(line)
        if line.strip(b"\r\n\t ,;"):
            size, quotes = size + len(line), quotes + line.count(b'"')
            filled += quotes % 2 == 0 or size > _LONGEST_CELL
        if filled == _SAMPLE_LINES or (size > _SAMPLE_BYTES and filled >= _FEWEST_LINES):
            break
    return b"".join(lines)


def _trial(text: bytes, delimiter: str, first_line: int) -> list[Record]:
    try:
        return sample(text, delimiter, first_line)
    except ValueError:  # Under the wrong delimiter a wide row is one huge cell.
        return []


def _with_numbers(rows: list[Record]) -> list[Record]:
    return [row for row in rows if any(map(numbers.is_value, row.cells))]


def _score(rows: list[Record]) -> int:
    """Count the characters in numbers, or give 0 if fewer than half the rows are split."""
    numeric = _with_numbers(rows)
    if 2 * sum(len(row.cells) > 1 for row in numeric) < len(numeric):
        return 0
    return sum(len(cell) + 1 for row in numeric for cell in row.cells if numbers.is_value(cell))


def _spaces_may_delimit(samples: dict[str, list[Record]], scores: dict[str, int]) -> bool:
    """Spaces also occur inside text, so they delimit only if no other delimiter fits the rows."""
    rivals = [delimiter for delimiter, score in scores.items() if score and delimiter != SPACES]
    numeric = _with_numbers(samples[SPACES])
    words = [[cell for cell in row.cells if numbers.is_text(cell)] for row in numeric]
    if not _is_headed(samples[SPACES]) and (_is_headed(samples[","]) or _is_headed(samples[";"])):
        return False
    if "\t" in rivals:
        return 2 * sum(map(bool, words)) < len(words) and _one_width(numeric)
    with_rival = sum(any(mark in word for word in row for mark in rivals) for row in words)
    return 2 * with_rival < len(words)


def _is_headed(rows: list[Record]) -> bool:
    """Is the first line all words, with equally wide rows starting on the next line?"""
    even = len(rows) > 1 and rows[1].line == rows[0].line + 1 and len({r.width for r in rows}) == 1
    return even and len(rows[0].cells) > 1 and all(map(numbers.is_text, rows[0].cells))


def _one_width(rows: list[Record]) -> bool:
    return len({len(row.cells) for row in rows}) == 1


def _for_one_column(samples: dict[str, list[Record]], whole: list[Record]) -> str:
    """The delimiter when none splits the numbers: no delimiter, or one that ends the lines."""
    if _with_numbers(whole):
        return NO_DELIMITER
    splitting = (d for d, rows in samples.items() if d != SPACES and rows and rows[-1].width > 1)
    return next(splitting, NO_DELIMITER)


def _split_or_whole(
    delimiter: str, split: list[Record], whole: list[Record], options: ReadOptions
) -> tuple[str, list[str]]:
    """Is the line 1,5 two numbers or one? The header, or the way that they are written, tells."""
    lines = {row.line: row.cells[0] for row in whole}
    body = _with_numbers(split)
    pairs = [lines.get(row.line, "") for row in body if len(row.cells) > 1]
    above = [row for row in split if row.line < body[0].line]
    named = bool(above) and len(above[-1].cells) == max(len(row.cells) for row in body)
    if named or not all(map(numbers.is_number, pairs)):
        return delimiter, []
    headed = bool(above) and above[-1].line == body[0].line - 1
    padded = any(len(cell) > 1 and cell[0] == "0" for row in body for cell in row.cells[1:])
    if padded or (delimiter == "," and options.decimal == "comma"):
        return NO_DELIMITER, []
    if not headed and _one_width(body):
        note = f"read {quoted(pairs[0])} as separate columns; for one number pass --delimiter none"
        return delimiter, [note] if delimiter == "," else []
    if options.decimal or (headed and not _one_width(body)):
        return NO_DELIMITER, []
    raise ValueError(
        f"line {body[0].line}: is {quoted(pairs[0])} one number or several? For one, pass "
        "--decimal comma or --decimal point; for several, "
        f"--delimiter {'comma' if delimiter == ',' else 'space'}"
    )
