"""Reading the shipped Coq files as text, which needs no Coq."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import MappingProxyType

THEORIES = Path(__file__).with_name("theories")
LIBRARY = "KMeans"

# A label is a bracketed word with a hyphen. Without one, brackets quote a Coq name.
_LABELLED = re.compile(r"\(\*+\s*\[([\w.]*-[\w.-]*)\](.*)\*\)", re.DOTALL)
_DEFINITION = re.compile(r"\s*(Definition (\w+) : Prop :=.*?\.)(?=\s|\Z)", re.DOTALL)
_SECTION = re.compile(r"\bSection\s+(\w+)\..*?\bEnd\s+\1\.", re.DOTALL)
_PROPOSITION = re.compile(r"\bDefinition\s+(\w+)\s*:\s*Prop\b")
_VERDICT = re.compile(r"\b(\w+)_(?:holds|refuted)\s*:")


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
    _require_labels(root, {statement.name for statement in found.values()})
    return MappingProxyType(found)


def require_claims(claim_ids: Collection[str]) -> None:
    """Raise ValueError if a label is not one of these ids, since no run would check its proof."""
    for label, statement in statements().items():
        if label not in claim_ids:
            raise ValueError(f"the label [{label}] in {statement.file} names no claim")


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
    """The text with spaces in place of its comments, so that positions do not change."""
    letters = list(text)
    for comment in comments(text):
        letters[comment] = " " * (comment.stop - comment.start)
    return "".join(letters)


def _read(path: Path) -> list[tuple[str, Statement]]:
    text = path.read_text(encoding="utf-8")
    code, found = without_comments(text), []
    for comment in comments(text):
        label, definition = _LABELLED.match(text[comment]), _DEFINITION.match(code, comment.stop)
        if not label:
            continue
        name, file = re.sub(r"[-.]", "_", label[1]), f"Statements/{path.name}"
        if not definition or definition[2] != name:
            raise ValueError(
                f"the label [{label[1]}] in {file} must be followed by `Definition {name} : Prop`"
            )
        meaning, _, unproved = " ".join(label[2].split()).partition("Not covered:")
        source = text[slice(*definition.span(1))]
        found.append((label[1], Statement(name, meaning.strip(), unproved.strip(), source, file)))
    return found


def _require_labels(root: Path, labelled: Collection[str]) -> None:
    """Every closed proposition in Statements/, and all that Theorems/ decides, needs a label."""
    for folder, pattern in (("Statements", _PROPOSITION), ("Theorems", _VERDICT)):
        for path in sorted(root.glob(f"{folder}/*.v")):
            code = _SECTION.sub("", without_comments(path.read_text(encoding="utf-8")))
            for name in pattern.findall(code):
                if name not in labelled:
                    raise ValueError(
                        f"the statement {name} in {folder}/{path.name} has no label: put a "
                        "comment `(** [claim-id] ... *)` above its definition"
                    )
