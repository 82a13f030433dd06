"""`ukmeans cluster`."""

import json
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from proofs_check.cli.certify import Delta
from proofs_check.cli.inputs import (
    AsJson,
    File,
    Init,
    Labels,
    Scaling,
    Seed,
    Weights,
    reader_options,
)
from proofs_check.cli.progress import progress_bar
from proofs_check.files import ReadOptions

MOST_CANDIDATES = 100  # Each is a whole fit, so a longer range is more likely a slip.


def _number_or_range(text: str) -> int | range:
    ends = re.fullmatch(r"\s*(\d{1,18})\s*[-–]\s*(\d{1,18})\s*", text)
    try:
        first, last = map(int, ends.groups() if ends else [text.removesuffix(".0")] * 2)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not an integer, or a range such as 2-8.") from None
    if first < 1:
        raise typer.BadParameter(f"k must be at least 1, not {first}.")
    if not 0 <= last - first < MOST_CANDIDATES:
        raise typer.BadParameter(
            f"the range {text} must rise, as 2-8 does, and hold at most {MOST_CANDIDATES} values."
        )
    return range(first, last + 1) if ends else first


@reader_options
def cluster(
    file: File,
    k: Annotated[
        Any,
        typer.Option(
            "-k",
            "--clusters",
            parser=_number_or_range,
            metavar="K",
            help="The number of clusters, or a range such as 2-8 to choose from.",
        ),
    ],
    init: Init = None,
    seed: Seed = 0,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write the centres: CSV, .tsv, .npy, or .json with their scale."
        ),
    ] = None,
    labels: Labels = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the clusters: .png, .svg or .pdf.")
    ] = None,
    as_json: AsJson = False,
    tolerance: Annotated[
        float | None,
        typer.Option(
            help="Go on until no centre can move by over this part of its cluster's radius."
        ),
    ] = None,
    delta: Delta = 0.01,
    scale: Scaling = None,
    weights: Weights = None,
    *,
    reading: ReadOptions,
) -> None:
    """Cluster a file by uniform sampling, with nothing to tune."""
    from proofs_check.cli.cluster import outputs, summary
    from proofs_check.cli.cluster.choice import choose
    from proofs_check.cli.cluster.result import Labelling
    from proofs_check.cli.job import load
    from reference import fit
    from reference.fitting.certificate import check_tolerance

    check_tolerance(1 if tolerance is None else tolerance, delta)
    if isinstance(k, range) and init is not None:
        raise ValueError("--init fixes the number of clusters, so -k cannot be a range")
    outputs.check_paths({"": file, "--init": init}, out=out, labels=labels, plot=plot)
    proving = tolerance is not None
    job = load(
        file, reading, init, k, scale=scale, weights=weights, can_scale=True, certifying=proving
    )
    choice = None
    if isinstance(k, range):
        with progress_bar("Trying each k") as advance:
            choice = choose(job, k, seed, advance)
        k = choice.k
    with progress_bar("Finding the centres"):
        start, masses = job.centers, job.weights
        fitted = fit(
            job.data, k, init=start, weights=masses, tolerance=tolerance, delta=delta, rng=seed
        )
    with progress_bar("Labelling the rows") as advance:
        result = Labelling.of(job, fitted.centers, advance, keep=labels is not None)
    document = summary.fit_as_json(result, fitted, choice) | {"seed": seed}
    outputs.write(result, document, choice, out=out, labels=labels, plot=plot)
    print(json.dumps(document, indent=2) if as_json else summary.as_text(result, fitted, choice))
