"""`ukmeans reproduce`."""

from enum import StrEnum
from functools import cache
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

from proofs_check.atomic import check_outputs
from proofs_check.cli.inputs import Seed
from proofs_check.cli.progress import progress_bar


class Name(StrEnum):
    FIGURE_1 = "figure-1"
    FIGURE_2 = "figure-2"
    FIGURE_3 = "figure-3"
    TABLE_1 = "table-1"
    BATCH_SIZES = "batch-sizes"
    QUANTUM_ERROR = "quantum-error"
    QUANTUM_QUERIES = "quantum-queries"
    QUANTUM_NOISE = "quantum-noise"
    DRIFT = "drift"


Names = Annotated[list[Name] | None, typer.Argument(help="What to make; all by default.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Where the pictures and CSV files go.")]
Mnist = Annotated[
    Path | None,
    typer.Option(metavar="PATH", help="MNIST: an .npz, an IDX file, or a directory of IDX files."),
]
Fetch = Annotated[bool, typer.Option("--fetch-mnist", help="Download MNIST (11 MB) and cache it.")]


def reproduce(
    names: Names = None,
    *,
    out: Out,
    mnist: Mnist = None,
    fetch: Fetch = False,
    seed: Seed = 0,
    trials: Annotated[int, typer.Option(min=1, max=10_000, help="Trials for each point.")] = 100,
) -> None:
    """Redraw the paper's figures and table, and five of ours, each with its numbers as CSV."""
    import numpy as np

    from proofs_check.experiments import drift, images, noise, ours, paper, queries
    from proofs_check.experiments.exhibit import Setup

    if mnist is not None and fetch:
        raise ValueError("give --mnist or --fetch-mnist, not both")
    source = images.fetch_mnist() if fetch else mnist

    @cache
    def load_images() -> images.Images:
        rng = np.random.default_rng(seed)
        return images.stand_in(rng) if source is None else images.mnist(source, rng)

    if source is not None:
        load_images()  # a bad file is reported before minutes of other work
    makers = {
        Name.FIGURE_1: paper.figure_1,
        Name.FIGURE_2: paper.figure_2,
        Name.FIGURE_3: paper.figure_3,
        Name.TABLE_1: paper.table_1,
        Name.BATCH_SIZES: ours.batch_sizes,
        Name.QUANTUM_ERROR: ours.quantum_error,
        Name.QUANTUM_QUERIES: queries.query_rates,
        Name.QUANTUM_NOISE: noise.error_against_noise,
        Name.DRIFT: drift.drift_along_a_run,
    }
    out.mkdir(parents=True, exist_ok=True)
    chosen = dict.fromkeys(names or Name)
    # Of a directory only the IDX files are read, so the outputs may lie in it.
    inputs = {"--mnist": None if source is None or source.is_dir() else source}
    for name, suffix in product(chosen, ("png", "csv")):
        check_outputs({"--out": out / f"{name}.{suffix}"}, inputs)
    for name in chosen:
        with progress_bar(name) as progress:
            exhibit = makers[name](Setup(seed, trials, load_images, progress))
        print(*exhibit.save(out / name), sep="\n", flush=True)
