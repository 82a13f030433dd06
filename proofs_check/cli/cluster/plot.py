"""A picture of a clustering, from a sample of its rows."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from proofs_check.cli.cluster.result import Clustering
from proofs_check.cli.cluster.summary import printable
from proofs_check.files.columns import counted
from reference.data.arrays import Floats, Ints
from reference.data.sources import as_rows

SHOWN_ROWS = 5000  # More points than this only cover each other.
SHOWN_ENTRIES = 1 << 23  # Wide rows are sampled more sparingly, to keep the sample to 64 MB.
NUMBERED_CENTERS = 30  # With more centres than this, their numbers would overlap.


def draw(result: Clustering) -> Figure:
    """A histogram of one column, a scatter of two, or else the first two principal components."""
    rows, centers = as_rows(result.table.data), result.fit.centers
    count = min(rows.n, SHOWN_ROWS, max(100, SHOWN_ENTRIES // rows.d))
    shown = np.random.default_rng(0).choice(rows.n, count, replace=False)
    points, labels = rows.take(shown), result.labels[shown].astype(np.intp)
    palette = np.array(colormaps["tab10" if len(centers) <= 10 else "tab20"].colors)  # type: ignore[attr-defined]
    colors = palette[np.arange(len(centers)) % len(palette)]

    figure = Figure(figsize=(7, 5.5), layout="constrained")
    axes = figure.subplots()
    names = tuple(map(printable, result.table.columns[:2]))
    if rows.d == 1:
        _histogram(axes, points[:, 0], labels, colors)
        centers, names = np.column_stack([centers, np.zeros(len(centers))]), (names[0], "rows")
    else:
        if rows.d > 2:
            points, centers, names = _projected(points, centers)
        x, y = points.T
        axes.scatter(x, y, s=9, c=colors[labels], alpha=0.55, linewidths=0, rasterized=True)
    _mark_centers(axes, centers, colors)
    axes.set_xlabel(names[0], parse_math=False)
    axes.set_ylabel(names[1], parse_math=False)
    sampled = f" ({count:,} shown)" if count < rows.n else ""
    axes.set_title(f"{counted(len(centers), 'cluster')} in {counted(rows.n, 'row')}{sampled}")
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def _histogram(axes: Axes, values: Floats, labels: Ints, colors: Floats) -> None:
    groups = [values[labels == j] for j in range(len(colors))]
    axes.hist(
        groups, bins=60, histtype="stepfilled", stacked=True, color=colors.tolist(), alpha=0.7
    )


def _projected(points: Floats, centers: Floats) -> tuple[Floats, Floats, tuple[str, ...]]:
    mean = points.mean(axis=0)
    _, lengths, directions = np.linalg.svd(points - mean, full_matrices=False)
    # One row has a single component.
    plane, shares = np.zeros((2, points.shape[1])), np.zeros(2)
    plane[: len(lengths)] = directions[:2]
    if lengths.any():
        shares[: len(lengths)] = lengths[:2] ** 2 / (lengths**2).sum()
    names = tuple(f"principal component {i + 1} ({shares[i]:.0%} of the variance)" for i in (0, 1))
    return (points - mean) @ plane.T, (centers - mean) @ plane.T, names


def _mark_centers(axes: Axes, centers: Floats, colors: Floats) -> None:
    numbered = len(centers) <= NUMBERED_CENTERS
    size, face, rim = (220, "white", 2) if numbered else (14, "black", 0)
    xs, ys = centers.T
    axes.scatter(
        xs, ys, s=size, c=face, edgecolors=colors.tolist(), lw=rim, clip_on=False, zorder=3
    )
    for number, (x, y) in enumerate(centers if numbered else ()):
        axes.text(x, y, str(number), ha="center", va="center_baseline", fontsize=9, zorder=4)
