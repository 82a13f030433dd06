"""`ukmeans quantum`: one quantum iteration, beside Lloyd's."""

from __future__ import annotations

import dataclasses
import json
import math
from typing import Annotated, Any, Literal

import typer

from proofs_check.cli.inputs import AsJson, Clusters, File, Init, Seed, reader_options
from proofs_check.cli.progress import progress_bar
from proofs_check.files import ReadOptions

MOST_SHOWN = 6  # This many coordinates fit a line; --json has them all.
BACKENDS = {
    "gates": "every gate on default.qubit",
    "circuit": "default.qubit, with the arithmetic compiled",
    "emulator": "the circuits' output law in NumPy; no gate runs",
    "marginals": "each coordinate's law in NumPy, without their correlations; no gate runs",
}
METHODS = {
    "amplified": "Algorithm 3",
    "direct": "our variant, with no amplification",
    "joint": "our variant, with many clusters in each shot",
}
ESTIMATORS = {
    "heralded": "δ proved; its queries grow like d to d^1.5, where the paper's grow like √d",
    "clipped": "δ proved; its queries grow like √d, as the paper's do, but with large constants",
    "vector rounds": "δ only tested; its queries grow like d to d^1.5 past one block",
}


@reader_options
def quantum(
    file: File,
    k: Clusters,
    epsilon: Annotated[
        float | None,
        typer.Option(
            help="The error allowed in each centre. Without it, a tenth of the root mean "
            "squared distance to the starting centres."
        ),
    ] = None,
    delta: Annotated[float, typer.Option(help="The chance allowed of a larger error.")] = 0.01,
    init: Init = None,
    method: Annotated[
        Literal["amplified", "direct", "joint"],
        typer.Option(
            help="Algorithm 3, or one of our variants: direct needs far fewer queries, and joint "
            "grows most slowly with k and d."
        ),
    ] = "amplified",
    backend: Annotated[
        Literal["auto", "gates", "circuit", "emulator", "marginals"],
        typer.Option(
            help="default.qubit gate by gate, default.qubit compiled, NumPy, or NumPy without "
            "the correlations between coordinates. auto takes the first of these that is quick."
        ),
    ] = "auto",
    block: Annotated[
        int | None,
        typer.Option(min=1, help="Use vector rounds, whose δ is unproved, on so many coordinates."),
    ] = None,
    seed: Seed = 0,
    draw: Annotated[bool, typer.Option("--draw", help="Draw the circuits too.")] = False,
    as_json: AsJson = False,
    *,
    estimator: Annotated[
        Literal["heralded", "clipped"] | None,
        typer.Option(
            help="For the amplified method: one coordinate at a time (the default), or all at "
            "once, at the paper's √d rate."
        ),
    ] = None,
    reading: ReadOptions,
) -> None:
    """Simulate one quantum iteration, and print its centres beside Lloyd's."""
    import numpy as np

    from proofs_check.cli.job import load
    from quantum import quantum_step
    from quantum.backends.choice import check_shape
    from quantum.variant import Variant
    from reference import cost, lloyd_step

    job = load(file, reading, init, k)
    data = job.data
    variant = Variant.of(data.shape[1], method, estimator, block)
    check_shape(backend, *data.shape)  # before seeding reads the rows
    centers = job.starting_centers(k, seed)
    if epsilon is None:
        epsilon = float(f"{math.sqrt(cost(data, centers)) / 10:.2g}") or 1.0
    with progress_bar("Estimating") as progress:
        step = quantum_step(
            data,
            centers,
            epsilon,
            delta,
            rng=seed,
            backend=backend,
            block=block,
            method=method,
            estimator=estimator,
            progress=progress,
        )
    lloyd = lloyd_step(data, centers).centers
    result = {
        "schema": 1,
        "backend": step.backend,
        "method": step.method,
        "estimator": step.estimator,
        "seed": seed,
        "epsilon": epsilon,
        "delta": delta,
        "rows": data.shape[0],
        **job.as_json(step.centers),
        "lloyd_centers": job.scale.shown(lloyd).tolist(),
        "errors": np.hypot.reduce(np.abs(step.centers - lloyd), axis=1).tolist(),
        "empty": step.empty.tolist(),
        "bits": step.encoding.bits,
        "rounding_error": step.rounding_error,
        "oracle_calls": step.oracle_calls,
        **dataclasses.asdict(step.resources),
    }
    if draw:
        from quantum.drawing import draw_shot

        result["drawing"] = draw_shot(step.encoding, variant)
    print(
        json.dumps(result, indent=2) if as_json else "\n".join([_as_text(result), *job.remarks()])
    )


def _as_text(result: dict[str, Any]) -> str:
    epsilon, worst = result["epsilon"], max(result["errors"])
    decimals = max(0, 2 - math.floor(math.log10(epsilon)))

    found, exact = (_points(result[key], decimals) for key in ("centers", "lloyd_centers"))
    rows = [("centre", "quantum", "Lloyd", "error")] + [
        (str(j), found[j], exact[j], "empty, kept" if result["empty"][j] else f"{error:.2g}")
        for j, error in enumerate(result["errors"])
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["   ".join(map(str.rjust, row, widths)) for row in rows]
    lines += [
        "",
        f"largest error  {worst:.2g}, {'within' if worst <= epsilon else 'above'} ε = {epsilon:g}",
        f"backend        {result['backend']}: {BACKENDS[result['backend']]}",
        f"method         {result['method']}: {METHODS[result['method']]}",
        f"estimator      {result['estimator']}: {ESTIMATORS[result['estimator']]}",
        f"encoding       {result['bits']} bits, rounding error {result['rounding_error']:.2g}",
        f"oracle calls   {result['oracle_calls']:,}",
        f"QRAM queries   {result['qram_queries']:,} (Lloyd's step reads {result['rows']:,} rows)",
        f"gates          {result['gates']:,}",
        f"wires          {result['wires']:,} before any is compiled away",
    ]
    return "\n".join(lines + (["", result["drawing"]] if "drawing" in result else []))


def _points(centers: list[list[float]], decimals: int) -> list[str]:
    cells = [[f"{x:z.{decimals}f}" for x in center[:MOST_SHOWN]] for center in centers]
    width = max(len(cell) for row in cells for cell in row)
    more = " …" if len(centers[0]) > MOST_SHOWN else ""
    return [" ".join(cell.rjust(width) for cell in row) + more for row in cells]
