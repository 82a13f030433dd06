"""Reading the shipped Coq files as text, which needs no Coq."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import MappingProxyType

THEORIES = Path(__file__).with_name("theories")
LIBRARY = "KMeans"

_LABELLED = re.compile(r"\(\*\*\s+\[([a-z]+-[a-z0-9.-]+)\]\s(.*)\*\)", re.DOTALL)
_DEFINITION = re.compile(r"\s*(Definition (\w+) : Prop :=.*?\.)(?=\s|\Z)", re.DOTALL)


@dataclass(frozen=True)
class Statement:
    """A claim as Coq states it.

    `name` is its definition, `source` that definition's text, and `file` its path within the
    development. `meaning` is the comment above it, and `unproved` what that says is not covered.

    >>> statements()["lem-a.3"].source.startswith("Definition lem_a_3")
    True
    """

    name: str
    meaning: str
    unproved: str
    source: str
    file: str


def statements() -> Mapping[str, Statement]:
    """The statement of each claim that has one, by the claim's id.

    >>> statements()["thm-2.1"].name
    'thm_2_1'
    """
    return statements_in(THEORIES)


@cache
def statements_in(root: Path) -> Mapping[str, Statement]:
    found: dict[str, Statement] = {}
    for path in sorted(root.glob("Statements/*.v")):
        for claim_id, statement in _read(path):
            if claim_id in found:
                raise ValueError(f"{claim_id} is stated in {found[claim_id].file} and {path.name}")
            found[claim_id] = statement
    return MappingProxyType(found)


def module_of(file: str) -> str:
    """The full name by which Coq knows a file."""
    return ".".join([LIBRARY, *file.removesuffix(".v").split("/")])


def files_in(root: Path) -> list[str]:
    return sorted(path.relative_to(root).as_posix() for path in root.rglob("*.v"))


def comments(text: str) -> list[slice]:
    """Where the outermost comments are. Coq's comments nest."""
    found, opened = [], []
    for mark in re.finditer(r"\(\*|\*\)", text):
        if mark[0] == "(*":
            opened.append(mark.start())
        elif opened:
            start = opened.pop()
            if not opened:
                found.append(slice(start, mark.end()))
    return found


def without_comments(text: str) -> str:
    """The text with its comments blanked, so that all else keeps its place."""
    letters = list(text)
    for comment in comments(text):
        letters[comment] = " " * (comment.stop - comment.start)
    return "".join(letters)


def _read(path: Path) -> list[tuple[str, Statement]]:
    text = path.read_text(encoding="utf-8")
    code, found = without_comments(text), []
    for comment in comments(text):
        label, definition = _LABELLED.match(text[comment]), _DEFINITION.match(code, comment.stop)
        if label and definition and definition[2] == re.sub(r"[-.]", "_", label[1]):
            meaning, _, unproved = " ".join(label[2].split()).partition("Not covered:")
            source, file = text[slice(*definition.span(1))], f"Statements/{path.name}"
            statement = Statement(definition[2], meaning.strip(), unproved.strip(), source, file)
            found.append((label[1], statement))
    return found
