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
    labels = [first.cell(position) for position in numeric]
    if not labels or not rest or len(set(labels)) == 1 < len(labels):
        return False
    row = _FirstRow(first, rest, numeric)
    if row.is_marked_as_names() or row.is_pandas_header() or row.is_years() or row.is_axis():
        return True
    return None if row.is_doubtful() else False


class _FirstRow:
    """The signs that a first row of numbers differs from the rows below it.

    Each array has a row for the first record, and then one for each of the rest.
    """

    def __init__(self, first: Record, rest: list[Record], numeric: list[int]) -> None:
        self.first, self.rest, self.numeric = first, rest, numeric
        self.labels, *self.below = cells = [list(map(r.cell, numeric)) for r in (first, *rest)]
        self.values = np.array([list(map(numbers.value, row)) for row in cells])
        self.whole = np.array([[bool(_WHOLE.fullmatch(cell)) for cell in row] for row in cells])
        self.steps, self.distinct = np.diff(self.values), len(set(self.labels))
        self.ordered = np.array([(row >= 0).all() or (row <= 0).all() for row in self.steps])

    def is_marked_as_names(self) -> bool:
        """R quotes its column names, or leaves an empty cell above the row names."""
        marked = self._alone_is_quoted() or _heads_row_names(self.first, self.rest)
        return marked and bool(self.whole[0].all() or self.ordered[0])

    def is_pandas_header(self) -> bool:
        """pandas names its columns 0, 1, 2, and never writes a float without its decimal point."""
        indexed = not self.first.cells[0] and all(row.cells[0] for row in self.rest)
        enough = len(self.rest) >= _FEWEST_ROWS or self.first.cell(1) == "1"
        return self._counts_from_0() and (indexed or (enough and not self.whole[1:].any()))

    def is_years(self) -> bool:
        return self._alone_has_years() and bool(self._alone_is_even() or (self.steps[0] == 1).all())

    def is_axis(self) -> bool:
        """Times or wavelengths above measurements. Two numbers show too little, unless years."""
        enough = self.distinct + self._alone_has_years() > 2
        return self._looks_like_an_axis() and self._lies_above_fractions() and enough

    def is_doubtful(self) -> bool:
        return (
            self._counts_from_0()
            or self._alone_is_quoted()
            or self._looks_like_an_axis()
            or self._alone_is_even()
            or self._alone_has_years()
            or bool(self.whole[0].all() and self._lies_above_fractions())
        )

    def _looks_like_an_axis(self) -> bool:
        """The row is in order and shows two signs: whole, evenly spaced, long, or far off."""
        if len(self.rest) < _FEWEST_ROWS or not self.ordered[0]:
            return False
        whole, even = bool(self.whole[0].all()), self._alone_is_even()
        long = self.distinct >= _LONG_RUN and bool(self.ordered[1:].mean() < 0.5)
        regular = whole or even or self.distinct >= 2 * _LONG_RUN
        return regular and sum([whole, even, long, self._is_far_off()]) >= 2

    def _alone_is_quoted(self) -> bool:
        """A number with a comma has to be quoted, so then the quotes say nothing."""
        rows = (self.first, *self.rest)
        first, *others = (row.quoted.issuperset(map(row.cell, self.numeric)) for row in rows)
        return first and not any(others) and "," not in "".join(self.labels)

    def _alone_is_even(self) -> bool:
        """The steps are equal to within 1%, since labels may be rounded."""
        close = np.isclose(self.steps, self.steps[:, :1], rtol=0.01, atol=0)
        even = np.asarray(close.all(axis=1))
        return self.distinct > 2 and bool(even[0] and even[1:].mean() < 0.5)

    def _alone_has_years(self) -> bool:
        below = any(_YEAR.fullmatch(cell) for row in self.below for cell in row)
        return self.distinct > 1 and all(map(_YEAR.fullmatch, self.labels)) and not below

    def _counts_from_0(self) -> bool:
        counting = [str(number) for number in range(len(self.first.cells))]
        return counting == self.first.cells or counting[:-1] == self.first.cells[1:] == self.labels

    def _is_far_off(self) -> bool:
        """Some label lies farther outside its column's range than that range is wide."""
        low, high = np.fmin.reduce(self.values[1:]), np.fmax.reduce(self.values[1:])
        return bool(((self.values[0] < 2 * low - high) | (self.values[0] > 2 * high - low)).any())

    def _lies_above_fractions(self) -> bool:
        return bool(np.mean(self.whole[1:].mean(axis=0) <= _MOST_WHOLE) > 0.5)


def _heads_row_names(first: Record, rest: list[Record]) -> bool:
    """Is the first cell empty above row names, or anything but a number above row numbers?"""
    names = [row.cells[0] for row in rest]
    if all(map(_WHOLE.fullmatch, names)) and not numbers.is_value(first.cells[0]):
        return set(np.diff([float(name) for name in names])) == {1}
    return not first.cells[0] and all(map(numbers.is_text, names))
