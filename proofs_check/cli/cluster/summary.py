"""A clustering in words and in JSON."""

import math
import textwrap
from typing import Any

import numpy as np

from proofs_check.cli.certify import summary as certified
from proofs_check.cli.cluster.choice import Choice
from proofs_check.cli.cluster.result import Labelling
from proofs_check.files.columns import counted
from reference import Fit
from reference.data.arrays import Floats

# This many columns, with names of at most this many characters, fit a wide terminal.
SHOWN_COLUMNS = 6
SHOWN_NAME = 16


def as_json(result: Labelling) -> dict[str, Any]:
    sizes = result.sizes.tolist()
    return {"schema": 1, "rows": result.job.data.shape[0], "sizes": sizes, "cost": result.cost}


def fit_as_json(result: Labelling, fit: Fit, choice: Choice | None) -> dict[str, Any]:
    document = {
        **as_json(result),
        **result.job.as_json(fit.centers),
        "rows_read": fit.rows_read,
        "steps": fit.steps,
        "converged": fit.converged,
        "certificate": fit.certificate and certified.as_json(fit.certificate),
    }
    if choice:
        document |= choice._asdict() | {"candidates": [c._asdict() for c in choice.candidates]}
    return document


def as_text(result: Labelling, fit: Fit | None = None, choice: Choice | None = None) -> str:
    (n, d), k = result.job.data.shape, len(result.centers)
    lines = [
        *(_candidates(choice) if choice else ()),
        f"{counted(k, 'cluster')} in {counted(n, 'row')} of {counted(d, 'column')}.",
        f"Cost {result.cost:.6g}: the mean squared distance from a row to its centre.",
        *result.job.remarks(),
    ]
    if fit:
        stopped = "Stopped" if fit.certificate else "Still moving when stopped"
        lines.append(
            f"{'Settled' if fit.converged else stopped} after {counted(fit.steps, 'step')} and "
            f"{counted(fit.rows_read, 'row')} read; one more pass gave the sizes and cost."
        )
    lines += ["", *_table(result)]
    if d > SHOWN_COLUMNS:
        more = "; --out and --json give them all" if fit else ""
        lines.append(f"The first {SHOWN_COLUMNS} of {d:,} columns{more}.")
    if fit and fit.certificate:
        lines += ["", certified.verdict(fit.certificate), "", certified.CAVEAT]
    return "\n".join(lines)


def printable(name: str) -> str:
    """The text without control characters, which a terminal would obey and XML does not allow."""
    return "".join(c if c.isprintable() else "?" for c in name)


def _candidates(choice: Choice) -> list[str]:
    ks, costs, scores = zip(*choice.candidates, strict=True)
    columns = [
        ["k", *map(str, ks)],
        ["cost", *(f"{cost:.6g}" for cost in costs)],
        ["silhouette", *("none" if score is None else f"{score:.3f}" for score in scores)],
    ]
    return [*_aligned(columns), "", textwrap.fill(choice.reason, certified.WIDTH), ""]


def _table(result: Labelling) -> list[str]:
    job = result.job
    heading, style = ("rows", ",") if job.weights is None else ("weight", ",.10g")
    columns = [
        ["cluster", *map(str, range(len(result.sizes)))],
        [heading, *(format(size, style) for size in result.sizes)],
    ]
    centers = job.scale.shown(result.centers)
    for name, values in zip(job.columns[:SHOWN_COLUMNS], centers.T, strict=False):
        columns.append([printable(name[:SHOWN_NAME]), *_formatted(values)])
    return _aligned(columns)


def _aligned(columns: list[list[str]]) -> list[str]:
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    return ["  ".join(row) for row in zip(*aligned, strict=True)]


def _formatted(values: Floats) -> list[str]:
    """The values with enough digits to tell the centres apart, however far from 0 they lie."""
    largest = float(np.abs(values).max())
    spread = 2 * float(np.ptp(values / 2))
    finest = max((min(spread, 1e308) or largest or 1e4) / 1e4, largest / 1e15, 1e-300)
    decimals = -math.floor(math.log10(finest))
    if -10 < decimals < 10:
        return [f"{value:z.{max(decimals, 0)}f}" for value in values]
    return [f"{value:.15g}" for value in values]
