"""`ukmeans certify`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from proofs_check.cli.inputs import AsJson, File, Scaling, Seed, Weights, reader_options
from proofs_check.cli.progress import progress_bar
from proofs_check.files import ReadOptions

NOT_CERTIFIED = 1

Delta = Annotated[float, typer.Option(help="The chance allowed that a certified bound is false.")]


@reader_options
def certify(
    file: File,
    centers: Annotated[
        Path, typer.Option(metavar="FILE", help="The centres to judge, one a row, from anywhere.")
    ],
    tolerance: Annotated[
        float, typer.Option(help="How far a centre may still move, over its cluster's radius.")
    ] = 0.1,
    delta: Delta = 0.01,
    seed: Seed = 0,
    as_json: AsJson = False,
    scale: Scaling = None,
    weights: Weights = None,
    *,
    reading: ReadOptions,
) -> None:
    """Tell from a sample whether centres have converged. Exit status 1 if not certified."""
    import reference
    from proofs_check.cli.certify import summary
    from proofs_check.cli.job import load
    from reference.fitting.certificate import check_tolerance

    check_tolerance(tolerance, delta)
    job = load(
        file, reading, centers, scale=scale, weights=weights, can_scale=True, certifying=True
    )
    assert job.centers is not None
    with progress_bar("Certifying"):
        result = reference.certify(
            job.data, job.centers, tolerance, delta, weights=job.weights, rng=seed
        )
    n = job.data.shape[0]
    if as_json:
        document = {"schema": 1, **summary.as_json(result), "rows": n, "seed": seed}
        print(json.dumps(document | {"scale": job.scale.kind}, indent=2))
    else:
        print(summary.as_text(result, n, job.units))
    if not result.certified:
        raise typer.Exit(NOT_CERTIFIED)
