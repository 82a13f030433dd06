"""`ukmeans explain`."""

from typing import Annotated

import typer

from proofs_check.cli.inputs import Seed
from proofs_check.cli.progress import progress_bar
from proofs_check.cli.verify import Coq


def explain(
    name: Annotated[
        list[str],
        typer.Argument(
            metavar="CLAIM",
            help='Such as lem-c.2, "Theorem 2.1", chernoff, "Algorithm 2" or lloyd_step.',
        ),
    ],
    seed: Seed = 0,
    with_coq: Coq = False,
) -> None:
    """Show one claim: its statement, witness, correction, evidence and code.

    For an algorithm or a function, list the claims about it.
    """
    from proofs_check import claims, runner
    from proofs_check.claims import names
    from proofs_check.model import Profile
    from proofs_check.report import terminal

    typed = " ".join(name)
    functions, about = names.functions_named(typed, claims.CLAIMS), claims.select(typed)
    if functions and len(about) > 1:
        terminal.print_claims_about(
            typed, functions, names.about(typed, claims.CLAIMS), terminal.console()
        )
        return
    claim = about[0] if functions else claims.find(typed)
    correction = claims.find(claim.correction) if claim.correction else None
    report = runner.verify([claim], profile=Profile.QUICK, seed=seed)
    if with_coq:
        with progress_bar("Checking in Coq") as progress:
            report = runner.with_theorems(report, progress=progress)
    terminal.print_explanation(report.results[0], correction, report, terminal.console())
    if report.surprises:
        raise typer.Exit(1)
