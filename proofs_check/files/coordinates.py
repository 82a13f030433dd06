"""Which columns are coordinates, and what to say of the others."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, pairwise

import numpy as np

from proofs_check.files import numbers, scratch
from proofs_check.files.columns import listing, quoted
from proofs_check.files.grid import Column, Grid, is_real
from reference.data.arrays import Floats

_SHORTEST_COUNT = 5  # Fewer rows than this may count 1, 2, 3 by chance, and are kept as data.
_SMALLEST_CODE = 1000  # Codes that repeat, such as postcodes, have four digits or more.
_DATE = re.compile(r"\d{1,4}([-/.:])\w{1,3}\1\d")
_DATE_NAME = re.compile(r"(?i:(.*[ _.-])?(date|datum|datetime|timestamp))")
ROW_NAME = re.compile(
    r"(?i:#|no\.?|nr\.?|index|idx|row ?(no\.?|number|names?)?|unnamed: 0|(.*[ _.-])?id)"
    r"|.*[a-z](Id|ID)"
)
# These name identifiers and also measures, so the values must look like identifiers too.
_CODE_NAME = re.compile(
    r"(?i:.*(id|number|code|#))|(.*[\W_]|.*[a-z](?=[A-Z]))?"
    r"(?i:no|nr|num|key|ref|zip|phone|sku|isbn|serial|identifier)\.?"
)
_MEASURE_NAME = re.compile(
    r"(?i:.*(\b(aid|bid|mid)|acid|fluid|grid|humid|lipid|liquid|paid|solid|valid"
    r"|(centr|ster|thyr)oid|(atomic|mass|reynolds|wave).?number))"
)
_PIECE_OF_A_LIST = re.compile(r"[^\])}]*[\[({] *[-+.\deE]+,?|[-+.\deE]+ *[\]}]+[,)]*")


def why_not_numeric(column: Column) -> str | None:
    """The reason to leave a column out, or None if at least half its filled cells are numbers."""
    kind = column.cells.kind
    if column.role:
        return column.role
    if kind in "iuf":
        return None if column.vector or any(True for _ in column.cells.filled_rows()) else "empty"
    if kind in "mM":
        return "date"
    words = _words(column)
    if 2 * len(words) <= len(column.sample):
        return None if column.sample else "empty"
    return "date" if _DATE.match(words[0]) else "text"


def _words(column: Column) -> list[str]:
    spelled = (str(cell) for cell in column.sample if not is_real(cell))
    return [cell for cell in spelled if not (numbers.is_missing(cell) or numbers.is_number(cell))]


def why_an_identifier(
    column: Column, values: Callable[[], Iterator[Floats]], *, first: bool, headed: bool
) -> str | None:
    """The reason to leave out a column of row numbers, identifiers or dates, or else None.

    Each call of `values` goes through the column's blocks.
    """
    name = column.name
    if _DATE_NAME.fullmatch(name):
        return "date"
    named = ROW_NAME.fullmatch(name)
    coded = _CODE_NAME.fullmatch(name) and not _MEASURE_NAME.fullmatch(name)
    if column.vector or not (named or coded or first):
        return None
    count, least, counting = 0, np.inf, first
    for block in values():
        present = block[np.isfinite(block)]
        if (present != np.round(present)).any():
            return None
        least = present.min(initial=least)
        counting &= np.array_equal(present, least + count + np.arange(len(present)))
        count += len(present)
    if count == 0:
        return None
    counting &= least in (0, 1) and count >= _SHORTEST_COUNT
    if named or (counting and name.lower() not in ("x", "x1")):
        return "row-number"
    if coded and (least >= _SMALLEST_CODE or _all_differ(values)):
        return "identifier"
    return "row-number" if headed and not name and _all_differ(values) else None


def _all_differ(values: Callable[[], Iterator[Floats]]) -> bool:
    """Compare the finite values one range at a time. A range has about 4 million of them."""
    sample = np.sort(
        np.concatenate([block[np.isfinite(block)][::1024].copy() for block in values()])
    )
    step = max(1, scratch.BLOCK // 1024)
    ranges = (
        np.concatenate([block[(low < block) & (block <= high)] for block in values()])
        for low, high in pairwise([-np.inf, *sample[step::step], np.finfo(float).max])
    )
    return all(np.diff(np.sort(part)).all() for part in chain([sample], ranges))


def refuse_cut_lists(grid: Grid, left_out: dict[Column, str]) -> None:
    """Cut at its commas, [1,2,3] would lose its first and last entries as text."""
    for column in (column for column, why in left_out.items() if why == "text"):
        pieces = [word for word in _words(column) if _PIECE_OF_A_LIST.fullmatch(word.strip())]
        if 2 * len(pieces) > len(column.sample) and re.search(r"\d", pieces[0]):
            raise ValueError(
                f"{grid.cell(column.row_of(pieces[0]), column)}: {quoted(pieces[0])} is a piece "
                "of a list; put each list in double quotes, or remove its brackets"
            )


def left_out_notes(left_out: dict[Column, str]) -> Iterator[str]:
    for reason in dict.fromkeys(left_out.values()):
        columns = [column for column, why in left_out.items() if why == reason]
        if names := [column.label for column in columns if column.name or reason != "empty"]:
            note = f"left out the {reason} column{'s' * (len(names) > 1)} {listing(names)}"
            if reason == "text":
                note += _numbers_within(columns)
            elif reason not in ("empty", "uneven list"):
                note += " (--columns picks by name)"
            yield note


def _numbers_within(columns: list[Column]) -> str:
    texts = {column.label: dict.fromkeys(map(str, column.sample)) for column in columns}
    with_digits = {
        label: found
        for label, cells in texts.items()
        if (found := next((cell for cell in cells if re.search(r"\d", cell)), None))
    }
    if not with_digits:
        return ""
    where = f" in {listing(list(with_digits))}" if len(columns) > 1 else ""
    example = quoted(next(iter(with_digits.values())))
    return f", though there are numbers among other characters{where}, such as {example}"
