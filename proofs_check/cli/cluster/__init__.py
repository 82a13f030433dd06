"""`ukmeans cluster`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from proofs_check.cli.certify import Delta
from proofs_check.cli.inputs import (
    Clusters,
    File,
    Init,
    Seed,
    load,
    note_rounded_integers,
    read_centers,
    reader_options,
)
from proofs_check.cli.progress import progress_bar
from proofs_check.files import ReadOptions


@reader_options
def cluster(
    file: File,
    k: Clusters,
    init: Init = None,
    seed: Seed = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the centres: CSV, .tsv or .npy.")
    ] = None,
    labels: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write each row's cluster (-1 if dropped): CSV or .npy."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the clusters: .png, .svg or .pdf.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    tolerance: Annotated[
        float | None,
        typer.Option(
            help="Go on until no centre can move by over this part of its cluster's radius."
        ),
    ] = None,
    delta: Delta = 0.01,
    *,
    reading: ReadOptions,
) -> None:
    """Cluster a file by uniform sampling, with nothing to tune."""
    from proofs_check.cli.cluster import outputs, summary
    from proofs_check.cli.cluster.result import Clustering
    from reference import fit
    from reference.fitting.certificate import check_tolerance

    check_tolerance(1 if tolerance is None else tolerance, delta)
    outputs.check_paths(file, init, out=out, labels=labels, plot=plot)
    table = load(file, reading)
    if tolerance is not None:
        note_rounded_integers(file, table)
    start = None if init is None else read_centers(init, table, k, reading)
    with progress_bar("Finding the centres"):
        fitted = fit(table.data, k, init=start, tolerance=tolerance, delta=delta, rng=seed)
    with progress_bar("Labelling the rows") as advance:
        result = Clustering.of(table, fitted, advance)
    outputs.write(result, out=out, labels=labels, plot=plot)
    if as_json:
        print(json.dumps(summary.as_json(result) | {"seed": seed}, indent=2))
    else:
        print(summary.as_text(result))
