"""A clustering in words and in JSON."""

import math
from typing import Any

import numpy as np

from proofs_check.cli.certify import summary as certified
from proofs_check.cli.cluster.result import Clustering
from proofs_check.files.columns import counted
from reference.data.arrays import Floats

# This many columns, with names of at most this many characters, fit a wide terminal.
SHOWN_COLUMNS = 6
SHOWN_NAME = 16


def as_json(result: Clustering) -> dict[str, Any]:
    return {
        "schema": 1,
        "rows": len(result.labels),
        "columns": list(result.table.columns),
        "centers": result.fit.centers.tolist(),
        "sizes": result.sizes.tolist(),
        "cost": result.cost,
        "rows_read": result.fit.rows_read,
        "steps": result.fit.steps,
        "converged": result.fit.converged,
        "certificate": result.fit.certificate and certified.as_json(result.fit.certificate),
    }


def as_text(result: Clustering) -> str:
    fit, (n, d) = result.fit, result.table.data.shape
    stopped = "Stopped" if fit.certificate else "Still moving when stopped"
    ending = "Settled" if fit.converged else stopped
    lines = [
        f"{counted(len(fit.centers), 'cluster')} in {counted(n, 'row')} of {counted(d, 'column')}.",
        f"Cost {result.cost:.6g}: the mean squared distance from a row to its centre.",
        f"{ending} after {counted(fit.steps, 'step')} and {counted(fit.rows_read, 'row')} read; "
        "one more pass gave the sizes and cost.",
        "",
        *_table(result),
    ]
    if d > SHOWN_COLUMNS:
        lines.append(f"The first {SHOWN_COLUMNS} of {d:,} columns; --out and --json give them all.")
    if fit.certificate:
        lines += ["", certified.verdict(fit.certificate), "", certified.CAVEAT]
    return "\n".join(lines)


def printable(name: str) -> str:
    """The text without control characters, which a terminal would obey and XML does not allow."""
    return "".join(c if c.isprintable() else "?" for c in name)


def _table(result: Clustering) -> list[str]:
    columns = [
        ["cluster", *map(str, range(len(result.sizes)))],
        ["rows", *(f"{size:,}" for size in result.sizes)],
    ]
    for name, values in zip(
        result.table.columns[:SHOWN_COLUMNS], result.fit.centers.T, strict=False
    ):
        columns.append([printable(name[:SHOWN_NAME]), *_formatted(values)])
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    return ["  ".join(row) for row in zip(*aligned, strict=True)]


def _formatted(values: Floats) -> list[str]:
    """The values with enough digits to tell the centres apart, however far from 0 they lie."""
    largest = float(np.abs(values).max())
    finest = max((float(np.ptp(values)) or largest or 1e4) / 1e4, largest / 1e15, 1e-300)
    decimals = -math.floor(math.log10(finest))
    if -10 < decimals < 10:
        return [f"{value:z.{max(decimals, 0)}f}" for value in values]
    return [f"{value:.15g}" for value in values]
