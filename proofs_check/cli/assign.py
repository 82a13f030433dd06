"""`ukmeans assign`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from proofs_check.cli.inputs import AsJson, File, Labels, Scaling, reader_options
from proofs_check.cli.progress import progress_bar
from proofs_check.files import ReadOptions


@reader_options
def assign(
    file: File,
    centers: Annotated[
        Path, typer.Option(metavar="FILE", help="RESULT.json, or any file with one centre a row.")
    ],
    labels: Labels = None,
    as_json: AsJson = False,
    scale: Scaling = None,
    *,
    reading: ReadOptions,
) -> None:
    """Label each row with the nearest of some saved centres, which do not move."""
    from proofs_check.cli.cluster import outputs, summary
    from proofs_check.cli.cluster.result import Labelling
    from proofs_check.cli.job import load

    outputs.check_paths({"": file, "--centers": centers}, labels=labels)
    job = load(file, reading, centers, scale=scale, labelling=True)
    assert job.centers is not None
    with progress_bar("Labelling the rows") as advance:
        result = Labelling.of(job, job.centers, advance, keep=labels is not None)
    outputs.write(result, {}, labels=labels)
    if as_json:
        print(json.dumps(summary.as_json(result) | {"scale": job.scale.kind}, indent=2))
    else:
        print(summary.as_text(result))
        if labels is None:
            print("--labels FILE writes each row's cluster.")
