"""Deciding whether a first row of numbers names the columns, as times, wavelengths or years do."""

import re

import numpy as np

from proofs_check.files import numbers
from proofs_check.files.dialect import Record

_WHOLE = re.compile(r"[-+]?\d+")
_YEAR = re.compile(r"(18|19|20|21)\d\d")
_FEWEST_ROWS = 4  # Fewer rows than this do not show what a column usually holds.
_LONG_RUN = 5  # This many random numbers are in order, rising or falling, in one row of 60.
_MOST_WHOLE = 0.2  # Rounded to one decimal, a tenth of a column is whole. This allows twice that.


def is_header(first: Record, rest: list[Record], numeric: list[int]) -> bool | None:
    """True, False, or None if in doubt. `numeric` has the positions of the numeric columns."""
    numeric = [position for position in numeric if numbers.is_number(first.cell(position))]
    labels, *below = rows = [list(map(row.cell, numeric)) for row in (first, *rest)]
    if not labels or not rest or len(set(labels)) == 1 < len(labels):
        return False
    values = np.array([list(map(numbers.value, row)) for row in rows])
    whole = np.array([[bool(_WHOLE.fullmatch(cell)) for cell in row] for row in rows])
    steps, distinct, enough = np.diff(values), len(set(labels)), len(rest) >= _FEWEST_ROWS
    ordered = np.array([(row >= 0).all() or (row <= 0).all() for row in steps])

    quoted = [row.quoted.issuperset(map(row.cell, numeric)) for row in (first, *rest)]
    only_quoted = quoted[0] and not any(quoted[1:]) and "," not in "".join(labels)
    if (only_quoted or _heads_row_names(first, rest)) and (whole[0].all() or ordered[0]):
        return True
    # pandas names its columns 0, 1, 2, and never writes a float without its decimal point.
    counting = [str(number) for number in range(len(first.cells))]
    default = counting == first.cells or counting[:-1] == first.cells[1:] == labels
    indexed = not first.cells[0] and all(row.cells[0] for row in rest)
    if default and (indexed or (not whole[1:].any() and (enough or first.cell(1) == "1"))):
        return True

    # Otherwise it takes two signs that the row is an axis, and that the rows below are not.
    spaced = np.isclose(steps, steps[:, :1], rtol=0.01, atol=0)  # Labels may be rounded.
    even = distinct > 2 and spaced[0].all() and spaced[1:].all(axis=1).mean() < 0.5
    long = distinct >= _LONG_RUN and ordered[0] and ordered[1:].mean() < 0.5
    low, high = np.fmin.reduce(values[1:]), np.fmax.reduce(values[1:])
    far = ((values[0] < low - (high - low)) | (values[0] > high + (high - low))).any()
    fractions = np.mean(whole[1:].mean(axis=0) <= _MOST_WHOLE) > 0.5
    years = distinct > 1 and all(map(_YEAR.fullmatch, labels))
    years = years and not any(_YEAR.fullmatch(cell) for row in below for cell in row)
    regular = whole[0].all() or even or distinct >= 2 * _LONG_RUN
    axis = enough and ordered[0] and regular and sum([whole[0].all(), even, long, far]) >= 2
    if (years and (even or (steps[0] == 1).all())) or (axis and fractions and distinct + years > 2):
        return True
    doubt = default or only_quoted or axis or even or years or (whole[0].all() and fractions)
    return None if doubt else False


def _heads_row_names(first: Record, rest: list[Record]) -> bool:
    """Is the first cell empty above row names, or anything but a number above row numbers?"""
    names = [row.cells[0] for row in rest]
    if all(map(_WHOLE.fullmatch, names)) and not numbers.is_value(first.cells[0]):
        return set(np.diff([float(name) for name in names])) == {1}
    return not first.cells[0] and all(map(numbers.is_text, names))
