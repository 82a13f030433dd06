"""`ukmeans verify`."""

from collections.abc import Iterator
from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated

import typer

from proofs_check.atomic import check_outputs, write_text
from proofs_check.cli import own_statements
from proofs_check.cli.inputs import AsJson, Init, Seed, reader_options
from proofs_check.cli.progress import progress_bar
from proofs_check.cores import usable_cores
from proofs_check.files import ReadOptions
from proofs_check.model import Claim, Dataset, Profile, Role

MOST_DATA_ENTRIES = 20_000_000  # The limit on n·max(d, k). The checks hold several such tables.

Ids = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[CLAIM]...",
        help='Such as lem-c.2, "Theorem 2.1", chernoff, "Algorithm 2" or reference.cost; all by '
        "default. FILE.py:NAME is a statement of your own.",
    ),
]
Coq = Annotated[bool, typer.Option("--coq", help="Also have Coq check the claims' theorems.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Processes; one a core by default, up to 8.")]
Html = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the report as a page.")]
Data = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Check the claims on these points.")
]
K = Annotated[int | None, typer.Option("-k", "--clusters", min=1, help="Clusters, with --data.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]


@reader_options
def verify(
    ids: Ids = None,
    profile: Annotated[Profile, typer.Option(help="How much work to do.")] = Profile.DEFAULT,
    seed: Seed = 0,
    jobs: Jobs = None,
    with_coq: Coq = False,
    as_json: AsJson = False,
    html: Html = None,
    data: Data = None,
    k: K = None,
    init: Init = None,
    scheduler: Scheduler = None,
    list_only: Annotated[bool, typer.Option("--list", help="List the claims and stop.")] = False,
    *,
    reading: ReadOptions,
) -> None:
    """Compute a verdict for each of the paper's statements."""
    if (data is None) != (k is None):
        raise ValueError("--data and -k go together")
    if data is None and (init is not None or reading != ReadOptions()):
        raise ValueError("--init and the options for reading a file need --data")
    own_files = {
        name: own_statements.file_of(name) for name in ids or [] if own_statements.is_own(name)
    }
    check_outputs({"--html": html}, {"--data": data, "--init": init, **own_files})
    claims = _select(ids or [], with_data=data is not None)
    if list_only:
        print(*(f"{claim.id:33} {claim.title}" for claim in claims), sep="\n")
        return

    from proofs_check import coq, runner
    from proofs_check.report import json_document, page, terminal

    if with_coq:
        coq.require()
    runner.tune_collector()
    jobs = jobs or min(8, usable_cores())
    dataset = _dataset(data, k, init, seed, reading) if data and k else None
    with progress_bar("Checking") as progress:
        report = runner.verify(
            [claim for claim in claims if claim.role is not Role.USER],
            profile=profile,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            dataset=dataset,
            progress=progress,
        )
    if with_coq:
        with progress_bar("Checking in Coq") as progress:
            report = runner.with_theorems(report, jobs=jobs, progress=progress)
    own = (own_statements.check(c, profile, seed, dataset) for c in claims if c.role is Role.USER)
    report = replace(report, results=(*report.results, *own))
    if data is not None:
        words = ("--data", str(data), "-k", str(k), *_given(init, reading))
        report = replace(report, data_arguments=words)
    if html is not None:
        write_text(html, page.render(report))
    if as_json:
        print(json_document.render(report))
    else:
        terminal.print_report(report, terminal.console())
    if report.surprises:
        raise typer.Exit(1)


def _select(ids: list[str], *, with_data: bool) -> list[Claim]:
    from proofs_check import claims

    own = dict.fromkeys(filter(own_statements.is_own, ids))
    chosen = claims.select(*(name for name in ids if name not in own))
    chosen += map(own_statements.load_claim, own)
    usable = [
        claim
        for claim in chosen or claims.CLAIMS
        if not with_data or any(check.on_data for check in claim.checks)
    ]
    if unusable := [claim.id for claim in chosen if claim not in usable]:
        raise ValueError(f"{', '.join(unusable)} cannot be checked on your data: leave out --data")
    return usable


def _dataset(path: Path, k: int, init: Path | None, seed: int, reading: ReadOptions) -> Dataset:
    from proofs_check.cli.job import load
    from reference import lloyd_step
    from reference.data.arrays import as_points

    job = load(path, reading, init, k)
    n, d = job.data.shape
    if n * max(d, k) > MOST_DATA_ENTRIES:
        raise ValueError(
            f"{path} is too large to check: n·max(d, k) is {n * max(d, k):,}, and the limit is "
            f"{MOST_DATA_ENTRIES:,}; give a sample of its rows"
        )
    data, centers = as_points(job.data, str(path)), job.starting_centers(k, seed)
    if not lloyd_step(data, centers).counts.all():
        raise ValueError("a starting cluster is empty, which the paper excludes; try a smaller -k")
    return Dataset(data, centers)


def _given(init: Path | None, reading: ReadOptions) -> Iterator[str]:
    """The options that a replay needs in order to read the same data."""
    if init is not None:
        yield f"--init={init}"
    for option in fields(reading):
        value, flag = getattr(reading, option.name), option.name.replace("_", "-")
        if value == option.default:
            continue
        if isinstance(value, bool):
            yield f"--{flag}" if value else f"--no-{flag}"
        else:
            yield from (f"--{flag}={v}" for v in (value if isinstance(value, tuple) else [value]))
