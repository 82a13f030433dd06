"""`ukmeans explain`."""

from typing import Annotated

import typer

from proofs_check.cli.inputs import Seed
from proofs_check.cli.progress import progress_bar
from proofs_check.cli.verify import Coq


def explain(
    name: Annotated[
        list[str],
        typer.Argument(metavar="CLAIM", help='Such as lem-c.2, "Theorem 2.1" or chernoff.'),
    ],
    seed: Seed = 0,
    with_coq: Coq = False,
) -> None:
    """Show one claim: its statement, witness, correction, evidence and code."""
    from proofs_check import claims, runner
    from proofs_check.model import Profile
    from proofs_check.report import terminal

    claim = claims.find(" ".join(name))
    correction = claims.find(claim.correction) if claim.correction else None
    report = runner.verify([claim], profile=Profile.QUICK, seed=seed)
    if with_coq:
        with progress_bar("Checking in Coq") as progress:
            report = runner.with_theorems(report, progress=progress)
    terminal.print_explanation(report.results[0], correction, report, terminal.console())
    if report.surprises:
        raise typer.Exit(1)
