"""The files of a clustering. None replaces an old one unless all could be written."""

import csv
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from proofs_check.atomic import check_writable, replacing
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
LABELS_AT_ONCE = 1 << 16


def check_paths(source: Path, *, out: Path | None, labels: Path | None, plot: Path | None) -> None:
    """Refuse what cannot or should not be written, before the work is done."""
    taken = {source.resolve(): "the input"}
    for option, path in {"--out": out, "--labels": labels, "--plot": plot}.items():
        if path is None:
            continue
        check_writable(path)
        if path.resolve() in taken:
            raise ValueError(f"{option} {path} would overwrite {taken[path.resolve()]}")
        taken[path.resolve()] = f"the file of {option}"
        if option == "--plot" and path.suffix.lower() not in PLOT_SUFFIXES:
            raise ValueError(f"--plot {path} must end in one of {', '.join(PLOT_SUFFIXES)}")
        if path.suffix.lower() in OTHER_FORMATS:
            raise ValueError(f"{option} writes CSV, .tsv or .npy, not {path.suffix}")


def write(result: Clustering, *, out: Path | None, labels: Path | None, plot: Path | None) -> None:
    with ExitStack() as stack:
        for path, writer in ((out, _write_centers), (labels, _write_labels), (plot, _write_plot)):
            if path is not None:
                writer(result, stack.enter_context(replacing(path)))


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
