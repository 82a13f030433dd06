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
    epsilon: Annotated[
        float | None,
        typer.Option(help="The error allowed, in the data's own units. Without it, a few choices."),
    ] = None,
    delta: Annotated[float, typer.Option(help="The chance allowed of a larger error.")] = 0.01,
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
    from proofs_check.cli.plan import choices, summary
    from reference import parameters
    from reference.data.arrays import check_accuracy

    check_accuracy(1 if epsilon is None else epsilon, delta)
    table = load(file, reading)
    centers = starting_centers(table, k, init, seed, reading)
    measured = parameters(table.data, centers)
    if epsilon is None:
        plans = [summary.Plan(measured, e, delta, guarantee) for e in choices.epsilons(measured)]
        shown = choices.as_json(plans) if as_json else choices.as_text(plans)
    else:
        result = summary.Plan(measured, epsilon, delta, guarantee)
        shown = summary.as_json(result) if as_json else summary.as_text(result)
    if isinstance(shown, dict):
        shown = json.dumps(shown | {"centers": centers.tolist()}, indent=2)
    print(shown)
