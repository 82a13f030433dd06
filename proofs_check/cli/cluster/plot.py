"""A picture of a clustering, from a sample of its rows."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from proofs_check.cli.cluster.choice import Choice
from proofs_check.cli.cluster.result import Labelling
from proofs_check.cli.cluster.summary import printable
from proofs_check.files.columns import counted
from reference import assign
from reference.data.arrays import Floats, Ints
from reference.data.sources import as_rows

SHOWN_ROWS = 5000  # More points than this only cover each other.
NUMBERED_CENTERS = 30  # With more centres than this, their numbers would overlap.


def draw(result: Labelling, choice: Choice | None = None) -> Figure:
    """The clusters, and beside them the cost and silhouette of each k if there was a choice."""
    figure = Figure(figsize=(11 if choice else 7, 5.5), layout="constrained")
    if choice is None:
        _clusters(figure.subplots(), result)
    else:
        panels = figure.subplot_mosaic("AC;BC", width_ratios=(4, 7))
        _curves(panels["A"], panels["B"], choice)
        _clusters(panels["C"], result)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    return figure


def _curves(above: Axes, below: Axes, choice: Choice) -> None:
    ks, costs, scores = np.array(choice.candidates, float).T
    below.sharex(above)
    for axes, values, name in (above, costs, "cost"), (below, scores, "silhouette"):
        axes.plot(ks, values, "o-", color="black", markersize=4)
        axes.axvline(choice.k, color="gray", linestyle=":")
        axes.set(xlabel="k", ylabel=name)
    above.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    above.set_title(f"Chosen: k = {choice.k}")


def _clusters(axes: Axes, result: Labelling) -> None:
    """A histogram of one column, a scatter of two, or else the first two principal components."""
    job, rows, centers = result.job, as_rows(result.job.data), result.centers
    shown, weights = job.sample(SHOWN_ROWS, rows.d, seed=0)
    points, labels = rows.take(shown), assign(rows.pick(shown), centers)
    if rows.d <= 2:
        points, centers = job.scale.shown(points), job.scale.shown(centers)
        if job.scale.kind and np.abs(points).max() > 1e300:
            raise ValueError("--plot cannot draw an axis for values past 1e300")
    palette = np.array(colormaps["tab10" if len(centers) <= 10 else "tab20"].colors)  # type: ignore[attr-defined]
    colors = palette[np.arange(len(centers)) % len(palette)]

    names = tuple(map(printable, job.columns[:2]))
    if rows.d == 1:
        _histogram(axes, points[:, 0], weights, labels, colors)
        height = "weight" if (weights != 1).any() else "rows"
        centers, names = np.column_stack([centers, np.zeros(len(centers))]), (names[0], height)
    else:
        if rows.d > 2:
            points, centers, names = _projected(points, weights / weights.max(), centers)
        (x, y), areas = points.T, np.clip(9 * (weights / weights.mean()), 1, 400)
        axes.scatter(x, y, s=areas, c=colors[labels], alpha=0.55, linewidths=0, rasterized=True)
    _mark_centers(axes, centers, colors)
    axes.set_xlabel(names[0], parse_math=False)
    axes.set_ylabel(names[1], parse_math=False)
    title = f"{counted(len(centers), 'cluster')} in {counted(rows.n, 'row')}"
    title += f" ({len(shown):,} shown)" if len(shown) < rows.n else ""
    title += ", weighted" if job.weight_column else ""
    axes.set_title(title + (f", --scale {job.scale.kind}" if job.scale.kind else ""))


def _histogram(axes: Axes, values: Floats, weights: Floats, labels: Ints, colors: Floats) -> None:
    groups, masses = ([x[labels == j] for j in range(len(colors))] for x in (values, weights))
    shades = colors.tolist()
    axes.hist(
        groups, 60, weights=masses, histtype="stepfilled", stacked=True, color=shades, alpha=0.7
    )


def _projected(
    points: Floats, weights: Floats, centers: Floats
) -> tuple[Floats, Floats, tuple[str, ...]]:
    mean = np.average(points, axis=0, weights=weights)
    spread = (points - mean) * np.sqrt(weights)[:, None]
    _, lengths, directions = np.linalg.svd(spread, full_matrices=False)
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
