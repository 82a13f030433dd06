"""`ukmeans plan`."""

import json
from typing import Annotated, Literal

import typer

from proofs_check.cli.inputs import (
    Clusters,
    File,
    Init,
    Seed,
    load,
    reader_options,
    starting_centers,
)
from proofs_check.files import ReadOptions


@reader_options
def plan(
    file: File,
    k: Clusters,
    epsilon: Annotated[float, typer.Option(help="The error allowed, in the data's own units.")],
    delta: Annotated[float, typer.Option(help="The chance allowed of a larger error.")],
    guarantee: Annotated[
        Literal["per_center", "weighted"],
        typer.Option(help="Bound each centre's error, or their size-weighted root mean square."),
    ] = "per_center",
    init: Init = None,
    seed: Seed = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    *,
    reading: ReadOptions,
) -> None:
    """Tell what batch size your data need, and when a full step is cheaper."""
    from proofs_check.cli.plan import summary
    from reference import parameters
    from reference.data.arrays import check_accuracy

    check_accuracy(epsilon, delta)
    table = load(file, reading)
    centers = starting_centers(table, k, init, seed, reading)
    result = summary.Plan(parameters(table.data, centers), epsilon, delta, guarantee)
    if as_json:
        print(json.dumps(summary.as_json(result) | {"centers": centers.tolist()}, indent=2))
    else:
        print(summary.as_text(result))
