"""What `ukmeans cluster` and `ukmeans assign` print, write and draw."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proofs_check.cli.job import Job
from proofs_check.files import scratch
from reference.assignment import labels_and_cost
from reference.data.arrays import Floats
from reference.data.blocks import Block
from reference.data.rows import split
from reference.data.sources import as_rows
from reference.kernels.nearest import nearest
from reference.kernels.offsets import offsets

ENTRIES_PER_UPDATE = 1 << 26  # The progress bar moves after this many numbers, about each second.


@dataclass(frozen=True, eq=False)
class Labelling:
    """`labels`, `sizes` and `cost` come from a full pass. A size is a count, or a total weight.

    `labels` is empty unless the pass was asked to keep them, since they may take gigabytes.
    """

    job: Job
    centers: Floats
    labels: NDArray[np.int32]
    sizes: NDArray[Any]
    cost: float

    @classmethod
    def of(
        cls, job: Job, centers: Floats, advance: Callable[[int, int], None], *, keep: bool = False
    ) -> "Labelling":
        (n, d), k = job.data.shape, len(centers)
        labels, sizes, totals = scratch.Scratch(4 * n * keep), np.zeros(k, np.intp), []
        labels.check_mappable()
        mass = n if job.weights is None else job.weights.sum()
        for run in split(range(n), max(1, ENTRIES_PER_UPDATE // max(d, 16))):
            rows = replace(as_rows(job.data[run.start : run.stop]), first_row=run.start)
            weights = None if job.weights is None else job.weights[run.start : run.stop]
            if weights is None:
                found, total = labels_and_cost(rows, centers)
            else:
                both = rows.map(partial(_labels_and_squares, centers=centers), k, (float, (2,)))
                found, total = both[:, 0].astype(np.int32), float(weights / mass @ both[:, 1])
            if keep:
                labels.write(found.astype(np.int32))
            sizes = sizes + np.bincount(found, weights, k)
            totals.append(total)
            advance(run.stop, n)
        if not math.isfinite(sum(totals)):
            raise ValueError("squared distances in data overflow float64: rescale it")
        cost = sum(totals) / (n if job.weights is None else 1)
        return cls(job, centers, labels.array(np.int32), sizes, cost)

    def labels_by_input_row(self) -> NDArray[np.int32]:
        """A label for each row of the file, with -1 for a row that the reader dropped."""
        if len(self.job.kept_rows) == len(self.labels):
            return self.labels
        labels, done = scratch.Scratch(4 * len(self.job.kept_rows)), 0
        for run in split(range(len(self.job.kept_rows)), scratch.BLOCK):
            kept, part = self.job.kept_rows[run.start : run.stop], np.full(len(run), -1, np.int32)
            part[kept] = self.labels[done : (done := done + int(kept.sum()))]
            labels.write(part)
        return labels.array(np.int32)


def _labels_and_squares(block: Block, centers: Floats) -> Floats:
    labels = nearest(block, centers)
    return np.column_stack([labels, offsets(block, centers, labels).squares()])
