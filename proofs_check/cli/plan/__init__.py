"""`ukmeans plan`."""

import json
from typing import Annotated, Literal

import typer

from proofs_check.cli.inputs import AsJson, Clusters, File, Init, Seed, reader_options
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
    as_json: AsJson = False,
    *,
    reading: ReadOptions,
) -> None:
    """Tell what batch size your data need, and when a full step is cheaper."""
    from proofs_check.cli.job import load
    from proofs_check.cli.plan import choices, summary
    from reference import parameters
    from reference.data.arrays import check_accuracy

    check_accuracy(1 if epsilon is None else epsilon, delta)
    job = load(file, reading, init, k)
    centers = job.starting_centers(k, seed)
    measured = parameters(job.data, centers)
    if epsilon is None:
        plans = [summary.Plan(measured, e, delta, guarantee) for e in choices.epsilons(measured)]
        shown = choices.as_json(plans) if as_json else choices.as_text(plans, job.units)
    else:
        result = summary.Plan(measured, epsilon, delta, guarantee)
        shown = summary.as_json(result) if as_json else summary.as_text(result)
    if isinstance(shown, dict):
        print(json.dumps(shown | job.as_json(centers), indent=2))
    else:
        print(shown, *job.remarks(), sep="\n")
