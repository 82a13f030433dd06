"""The `ukmeans` command. Subcommands import their machinery late, so `--help` answers at once."""

import sys
import traceback
import warnings
from typing import Annotated, NoReturn

import typer

from proofs_check.cli.assign import assign
from proofs_check.cli.audit import audit
from proofs_check.cli.certify import certify
from proofs_check.cli.cluster import cluster
from proofs_check.cli.explain import explain
from proofs_check.cli.plan import plan
from proofs_check.cli.quantum import quantum
from proofs_check.cli.reproduce import reproduce
from proofs_check.cli.signals import interrupted_by_signals
from proofs_check.cli.streams import forgiving_streams
from proofs_check.cli.verify import verify
from reference.extras import MissingExtraError

__all__ = ["main"]

NO_ANSWER = 2

app = typer.Typer(
    help="Check, run and audit k-means by uniform sampling (arXiv 2504.20982).",
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(verify)
app.command()(explain)
app.command()(plan)
app.command()(cluster)
app.command()(assign)
app.command()(certify)
app.command()(audit)
app.command()(reproduce)
app.command()(quantum)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ukmeans {version('uniform-kmeans')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run a subcommand, from `arguments` or else the command line, and exit.

    `ukmeans` and `python -m proofs_check` call this. Results go to stdout, and progress to stderr
    on a terminal. The exit status is 0 as expected, 1 for a verdict off the record or a fault
    found, and 2 when there is no answer: bad usage or input, too little memory, or an unexpected
    error. The last line on stderr then gives the cause. A signal gives 128 plus its number.

    >>> try:
    ...     main(["verify", "no such claim"])
    ... except SystemExit as stop:
    ...     print(stop.code)
    2
    """
    arguments = sys.argv[1:] if arguments is None else arguments
    with interrupted_by_signals(), forgiving_streams(), warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: print(f"note: {message}", file=sys.stderr)
        try:
            status = app(arguments or ["--help"], prog_name="ukmeans", standalone_mode=False)
            print(end="", flush=True)
        except typer.TyperException as error:
            _refuse(f"{error.format_message()} See `ukmeans --help`.")
        except (ValueError, OSError, MissingExtraError) as error:
            _refuse(str(error))
        except MemoryError as error:
            _refuse(f"out of memory: {error}" if str(error) else "out of memory")
        except Exception as error:  # Python's own status would be 1, which here is a verdict.
            traceback.print_exc()
            _refuse(f"stopped by an unexpected {error!r}")
    sys.exit(status or 0)


def _refuse(reason: str) -> NoReturn:
    print(f"error: {reason}", file=sys.stderr)
    sys.exit(NO_ANSWER)
