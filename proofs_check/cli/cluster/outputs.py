"""The files of a clustering. None replaces an old one unless all could be written."""

import csv
from functools import partial
from pathlib import Path

import numpy as np

from proofs_check.atomic import check_outputs, write_together
from proofs_check.cli.cluster.result import Clustering

PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
# A file of text under one of these names would mislead whatever opens it next.
OTHER_FORMATS = {
    ".npz",
    ".parquet",
    ".xlsx",
    ".xls",
    ".json",
    ".zarr",
    ".gz",
    ".bz2",
    ".xz",
    ".zip",
}
LABELS_AT_ONCE = 1 << 16  # Labels are turned into text in pieces, which take under a megabyte.


def check_paths(
    source: Path, init: Path | None, *, out: Path | None, labels: Path | None, plot: Path | None
) -> None:
    """Refuse what cannot or should not be written, before the work is done."""
    paths = {"--out": out, "--labels": labels, "--plot": plot}
    check_outputs(paths, {"": source, "--init": init}, updates=("--out", "--init"))
    if plot is not None and plot.suffix.lower() not in PLOT_SUFFIXES:
        raise ValueError(f"--plot {plot} must end in one of {', '.join(PLOT_SUFFIXES)}")
    for option, path in paths.items():
        if path is not None and path.suffix.lower() in OTHER_FORMATS:
            raise ValueError(f"{option} writes CSV, .tsv or .npy, not {path.suffix}")


def write(result: Clustering, *, out: Path | None, labels: Path | None, plot: Path | None) -> None:
    writers = (out, _write_centers), (labels, _write_labels), (plot, _write_plot)
    write_together([(path, partial(writer, result)) for path, writer in writers if path])


def _write_centers(result: Clustering, path: Path) -> None:
    if path.suffix.lower() == ".npy":
        _write_array(result.fit.centers, path)
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
        writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        writer.writerow(map(_as_plain_text, result.table.columns))
        writer.writerows(result.fit.centers.tolist())


def _write_labels(result: Clustering, path: Path) -> None:
    labels = result.labels_by_input_row()
    if path.suffix.lower() == ".npy":
        _write_array(labels, path)
        return
    with path.open("w", encoding="utf-8") as file:
        file.write("cluster\n")
        for start in range(0, len(labels), LABELS_AT_ONCE):
            file.write("\n".join(map(str, labels[start : start + LABELS_AT_ONCE].tolist())) + "\n")


def _write_plot(result: Clustering, path: Path) -> None:
    from proofs_check.cli.cluster.plot import draw

    draw(result).savefig(path, dpi=150)


def _write_array(values: np.typing.ArrayLike, path: Path) -> None:
    with path.open("wb") as file:
        np.save(file, values)


def _as_plain_text(name: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@", "\t", "\r")) else name
