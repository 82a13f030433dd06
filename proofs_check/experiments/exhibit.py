"""What an experiment is given, and the picture with numbers that it returns."""

import csv
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from proofs_check.atomic import replacing
from proofs_check.experiments.images import Images
from reference.data.arrays import Floats

T = TypeVar("T")
Row = dict[str, Any]

# Methods differ in line style as well as colour, so that a grey print can be read.
STYLES = (("#0b57a4", "-"), ("#d55e00", "-."), ("#009e73", "--"))


@dataclass(frozen=True)
class Setup:
    seed: int
    trials: int
    images: Callable[[], Images]
    progress: Callable[[int, int], None]

    def rng(self, stream: int = 0) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])

    def tracked(self, items: Sequence[T]) -> Iterator[T]:
        for done, item in enumerate(items):
            self.progress(done, len(items))
            yield item


@dataclass(frozen=True)
class Exhibit:
    figure: Figure
    rows: list[Row]

    def save(self, stem: Path) -> list[Path]:
        picture, numbers = stem.with_suffix(".png"), stem.with_suffix(".csv")
        with replacing(picture) as scratch:
            self.figure.savefig(scratch, dpi=110)
        with replacing(numbers) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(self.rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows({key: _rounded(x) for key, x in row.items()} for row in self.rows)
        return [picture, numbers]


def panels(count: int, title: str, **sharing: bool) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(max(7.0, 3.7 * count), 4.2), layout="constrained")
    figure.suptitle(title, fontsize=11)
    axes = list(figure.subplots(1, count, squeeze=False, **sharing)[0])  # type: ignore[call-overload]
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def band(errors: Floats) -> Row:
    low, median, high = np.quantile(errors, [0.05, 0.5, 0.95])
    return {"median": median, "p05": low, "p95": high}


def draw_bands(axes: Axes, rows: Sequence[Row], x: str) -> None:
    """For each method, its median against column `x`, inside its 5–95% band."""
    methods = dict.fromkeys(row["method"] for row in rows)
    for method, (colour, dashes) in zip(methods, STYLES, strict=False):
        own = [row for row in rows if row["method"] == method]
        at, median, low, high = (column(own, name) for name in (x, "median", "p05", "p95"))
        axes.plot(at, median, color=colour, linestyle=dashes, label=method)
        axes.fill_between(at, low, high, color=colour, alpha=0.15, linewidth=0)


def column(rows: Sequence[Row], name: str) -> list[Any]:
    return [row[name] for row in rows]


def _rounded(value: Any) -> Any:
    return f"{value:.6g}" if isinstance(value, float) else value
