"""What every subcommand that reads a file of points shares.

@reader_options
def command(file: File, k: Clusters, init: Init = None, seed: Seed = 0, *, reading: ReadOptions):
    job = load(file, reading, init, k)
    centers = job.starting_centers(k, seed)
"""

from __future__ import annotations

import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from proofs_check.cli.progress import progress_bar
from proofs_check.files import ReadOptions, Table, read_table

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="Points, one a row: CSV, xlsx, JSON, Parquet, .npy, HDF5 and more; - for stdin.",
        show_default=False,
    ),
]
Clusters = Annotated[int, typer.Option("-k", "--clusters", min=1, help="The number of clusters.")]
Init = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Starting centres, one a row. Without it, k-means++."),
]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Labels = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Write each row's cluster (-1 if dropped): CSV or .npy."),
]
Scaling = Annotated[
    Literal["standard", "unit"] | None,
    typer.Option(help="Give each column deviation 1, or each row length 1. RESULT.json keeps it."),
]
Weights = Annotated[
    str | None, typer.Option(metavar="COLUMN", help="A row of weight w counts as w equal rows.")
]


def _option(*flags: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(*flags, help=help, metavar=metavar, rich_help_panel="Reading the file")


_Names = list[str] | None
_READER_OPTIONS = {
    "columns": (_Names, _option(metavar="NAMES", help="Use these columns: x,y or 2-5.")),
    "exclude": (_Names, _option(metavar="NAMES", help="Leave out these columns.")),
    "drop_missing": (bool, _option("--drop-missing", help="Leave out rows with a bad cell.")),
    "decimal": (Literal["point", "comma"] | None, _option(help="The decimal mark.")),
    "delimiter": (str | None, _option(metavar="CHAR", help="A character, tab, space or none.")),
    "encoding": (str | None, _option(metavar="NAME", help="The text's encoding, such as cp1251.")),
    "header": (bool | None, _option(help="Whether the first row names the columns.")),
    "skip_rows": (int, _option(metavar="N", help="Ignore the first N lines.")),
    "sheet": (str | None, _option(metavar="NAME", help="The sheet of an xlsx workbook.")),
    "array": (str | None, _option(metavar="NAME", help="The array, in a file that has several.")),
    "max_megabytes": (float, _option(metavar="MB", help="Refuse to load more than this.")),
}


def reader_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reader's options, which it receives as one keyword, `reading`."""

    @functools.wraps(command)
    def with_reading(*args: Any, **given: Any) -> None:
        chosen = {name: given.pop(name, None) for name in _READER_OPTIONS}
        for name in ("columns", "exclude"):
            chosen[name] = tuple(chosen[name] or ())
        reading = ReadOptions(**{name: v for name, v in chosen.items() if v is not None})
        command(*args, reading=reading, **given)

    own = inspect.signature(command, eval_str=True).parameters
    parameters = [parameter for name, parameter in own.items() if name != "reading"] + [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None if kind is _Names else getattr(ReadOptions, name),
            annotation=Annotated[kind, option],
        )
        for name, (kind, option) in _READER_OPTIONS.items()
    ]
    # Typer reads a command's options from these two.
    with_reading.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_reading.__annotations__ = {p.name: p.annotation for p in parameters}
    return with_reading


def read(path: Path, reading: ReadOptions) -> Table:
    with progress_bar("Reading") as progress:
        return read_table(path, replace(reading, sparse_npz=True), progress=progress)


def note_rounded_integers(path: Path, table: Table) -> None:
    """`certify` refuses to round large integers, but cannot see that the reader has done so."""
    import numpy as np

    values = table.data.data if hasattr(table.data, "tocsr") else table.data
    mapped_as_is = isinstance(values, np.memmap) and values.mode == "r"
    converted = isinstance(values, np.ndarray) and values.dtype == np.float64 and not mapped_as_is
    if converted and max(values.max(initial=0), -values.min(initial=0)) >= 2**53:
        print(
            f"note: {path}: whole numbers past 2⁵³ are rounded in reading, and the certificate is "
            "about the rounded values; subtract a common offset if their last digits matter",
            file=sys.stderr,
        )


def print_notes(*notes: str) -> None:
    for note in dict.fromkeys(notes):
        print(f"note: {note}", file=sys.stderr)
