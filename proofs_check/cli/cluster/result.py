"""What `ukmeans cluster` finds, prints, writes and draws."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from proofs_check.files import Table
from reference import Fit
from reference.assignment import labels_and_cost
from reference.data.arrays import Ints
from reference.data.rows import split
from reference.data.sources import as_rows

ENTRIES_PER_UPDATE = 1 << 26  # The progress bar moves after this many numbers, about each second.


@dataclass(frozen=True, eq=False)
class Clustering:
    """`labels`, `sizes` and `cost` come from one full pass with the fitted centres."""

    table: Table
    fit: Fit
    labels: NDArray[np.int32]
    sizes: Ints
    cost: float

    @classmethod
    def of(cls, table: Table, fit: Fit, advance: Callable[[int, int], None]) -> "Clustering":
        n, d = table.data.shape
        labels, sizes, totals = np.empty(n, np.int32), np.zeros(len(fit.centers), np.intp), []
        for run in split(range(n), max(1, ENTRIES_PER_UPDATE // max(d, 16))):
            rows = replace(as_rows(table.data[run.start : run.stop]), first_row=run.start)
            found, total = labels_and_cost(rows, fit.centers)
            labels[run.start : run.stop] = found
            sizes += np.bincount(found, minlength=len(sizes))
            totals.append(total)
            advance(run.stop, n)
        if not math.isfinite(sum(totals)):
            raise ValueError("squared distances in data overflow float64: rescale it")
        return cls(table, fit, labels, sizes, sum(totals) / n)

    def labels_by_input_row(self) -> NDArray[np.int32]:
        """A label for each row of the file, with -1 for a row that the reader dropped."""
        if len(self.table.kept_rows) == len(self.labels):
            return self.labels
        labels = np.full(len(self.table.kept_rows), -1, np.int32)
        labels[self.table.kept_rows] = self.labels
        return labels
