"""The statements that `ukmeans verify FILE.py:NAME` loads from a user's file, and their results."""

import contextlib
import re
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path

from proofs_check.model import Claim, Context, Dataset, Profile
from proofs_check.results import ClaimResult, Evidence


def is_own(name: str) -> bool:
    return bool(re.search(r"\.py(:|$)", name))


def file_of(name: str) -> Path:
    return Path(name.rpartition(":")[0])


def load_claim(name: str) -> Claim:
    from proofs_check.audit.worker import load
    from proofs_check.conjectures import as_claim

    file, _, function = name.rpartition(":")
    if not file.endswith(".py") or not function:
        raise ValueError(f"name your statement as FILE.py:NAME, not {name!r}")
    if not Path(file).is_file():
        raise ValueError(f"there is no file {file}")
    with _running(name):
        return as_claim(name, load(name))


def check(claim: Claim, profile: Profile, seed: int, dataset: Dataset | None) -> ClaimResult:
    """The search runs in this process, from the seed as given, as `conjectures.search` does."""
    (search,), context = claim.checks, Context(profile, seed, false_alarm=0)
    with _running(claim.id):
        if dataset and search.on_data:
            name, outcome = f"{search.name}-on-data", search.on_data(context, dataset)
        else:
            name, outcome = search.name, search.run(context)
    return ClaimResult(claim, (Evidence(name, search.kind, outcome),))


@contextlib.contextmanager
def _running(name: str) -> Iterator[None]:
    """An error in the user's code is bad input, and what it prints must not enter a JSON report."""
    file = file_of(name).resolve()
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if Path(frame.filename) == file]
        where = f" at line {lines[-1]}" if lines else ""
        raise ValueError(f"{name} raised {type(error).__name__}{where}: {error}") from error
