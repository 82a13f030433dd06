"""The files of a clustering. None replaces an old one unless all could be written."""

import csv
import json
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from proofs_check.atomic import check_outputs, write_together
from proofs_check.cli.cluster.choice import Choice
from proofs_check.cli.cluster.result import Labelling
from proofs_check.cli.inputs import print_notes

PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
# A file of text under one of these names would mislead whatever opens it next.
OTHER_FORMATS = {".npz", ".parquet", ".xlsx", ".xls", ".zarr", ".gz", ".bz2", ".xz", ".zip"}
LABELS_AT_ONCE = 1 << 16  # Labels are turned into text in pieces, which take under a megabyte.


def check_paths(
    inputs: dict[str, Path | None],
    *,
    out: Path | None = None,
    labels: Path | None,
    plot: Path | None = None,
) -> None:
    """Refuse what cannot or should not be written, before the work is done."""
    paths = {"--out": out, "--labels": labels, "--plot": plot}
    check_outputs(paths, inputs, updates=("--out", "--init"))
    if plot is not None and plot.suffix.lower() not in PLOT_SUFFIXES:
        raise ValueError(f"--plot {plot} must end in one of {', '.join(PLOT_SUFFIXES)}")
    if out is not None and out.suffix.lower() in OTHER_FORMATS:
        raise ValueError(f"--out writes CSV, .tsv, .npy or .json, not {out.suffix}")
    if labels is not None and labels.suffix.lower() in {".json", *OTHER_FORMATS}:
        raise ValueError(f"--labels writes CSV, .tsv or .npy, not {labels.suffix}")


def write(
    result: Labelling,
    document: dict[str, Any],
    choice: Choice | None = None,
    *,
    out: Path | None = None,
    labels: Path | None,
    plot: Path | None = None,
) -> None:
    writers = (
        (out, partial(_write_centers, document)),
        (labels, partial(_write_labels, result)),
        (plot, partial(_write_plot, result, choice)),
    )
    write_together([(path, writer) for path, writer in writers if path])
    if (kind := result.job.scale.kind) and out and out.suffix.lower() != ".json":
        use = f"use it with --scale {kind}" + " on these same rows" * (kind == "standard")
        print_notes(f"{out} cannot hold the scale: {use}, or save --out RESULT.json instead")


def _write_centers(document: dict[str, Any], path: Path) -> None:
    if path.suffix.lower() == ".json":
        path.write_text(json.dumps(document, indent=2) + "\n", encoding="utf-8")
        return
    if path.suffix.lower() == ".npy":
        _write_array(document["centers"], path)
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
        writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        writer.writerow(map(_as_plain_text, document["columns"]))
        writer.writerows(document["centers"])


def _write_labels(result: Labelling, path: Path) -> None:
    labels = result.labels_by_input_row()
    if path.suffix.lower() == ".npy":
        _write_array(labels, path)
        return
    with path.open("w", encoding="utf-8") as file:
        file.write("cluster\n")
        for start in range(0, len(labels), LABELS_AT_ONCE):
            file.write("\n".join(map(str, labels[start : start + LABELS_AT_ONCE].tolist())) + "\n")


def _write_plot(result: Labelling, choice: Choice | None, path: Path) -> None:
    from proofs_check.cli.cluster.plot import draw

    draw(result, choice).savefig(path, dpi=150)


def _write_array(values: np.typing.ArrayLike, path: Path) -> None:
    with path.open("wb") as file:
        np.save(file, values)


def _as_plain_text(name: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@", "\t", "\r")) else name
