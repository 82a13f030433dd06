"""Finding claims by what a reader calls them: "Lemma C.2", "Chernoff", "Algorithm 2" or code."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import get_close_matches

from proofs_check.claims.algorithms import ALGORITHMS
from proofs_check.model import Claim

KINDS = {
    "theorem": "thm",
    "lemma": "lem",
    "corollary": "cor",
    "remark": "rem",
    "example": "ex",
    "assumption": "asm",
    "equation": "eq",
    "section": "sec",
    "figure": "fig",
    "table": "table",
}
_KIND = "|".join([*KINDS, *KINDS.values()])
_ALGORITHM = "(?:algorithm|alg)"
_NUMBER = r"\(?([a-d]\.\d+|\d+(?:\.\d+)?)\)?"


def matching(name: str, claims: Sequence[Claim]) -> list[Claim]:
    """The claims that `name` selects, by the strictest way of reading it that selects any."""
    typed = name.strip().lower()
    cited, words = _cited_id(typed), _words(typed)
    readings: list[Callable[[Claim], bool]] = [
        lambda claim: claim.id == cited,
        lambda claim: claim.id.startswith(f"{cited}-"),
        lambda claim: cited.startswith("eq-") and f"({cited[3:]})" in claim.title.lower(),
        lambda claim: set(words) <= set(_words(_heading(claim))),
        lambda claim: " ".join(words) in _phrases(claim.statement, len(words)),
        lambda claim: bool(about(name, [claim])),
    ]
    for reading in readings if words else ():
        if found := list(filter(reading, claims)):
            return found
    near = get_close_matches(cited, [claim.id for claim in claims])
    hint = f"did you mean {', '.join(near)}?" if near else "`ukmeans verify --list` shows them all"
    raise ValueError(f"there is no claim {name!r}, nor one about a function so named; {hint}")


def is_algorithm(name: str) -> re.Match[str] | None:
    return re.fullmatch(rf"{_ALGORITHM}\.?[ -]?(\d+)", name.strip().lower())


def functions_named(name: str, claims: Sequence[Claim]) -> list[str]:
    """The dotted names, of those that claims list, that `name` means, such as "Algorithm 2"."""
    name = name.strip().removesuffix("()")
    if cited := is_algorithm(name):
        return list(ALGORITHMS.get(int(cited[1]), ()))
    listed = dict.fromkeys(function for claim in claims for function in claim.code)
    return [function for function in listed if f".{function}".endswith(f".{name}")]


def about(name: str, claims: Sequence[Claim]) -> list[Claim]:
    """The claims that list a function or an algorithm among their code."""
    functions = set(functions_named(name, claims))
    return [claim for claim in claims if functions & set(claim.code)]


def rejoined(arguments: Iterable[str]) -> Iterator[str]:
    """Join a citation such as Lemma B.2, which arrives as two arguments if it has no quotes."""
    names = list(arguments)
    while names:
        name = names.pop(0)
        if names and re.fullmatch(
            rf"({_KIND}|{_ALGORITHM})\.? {_NUMBER}", f"{name} {names[0]}".lower()
        ):
            name += f" {names.pop(0)}"
        yield name


def _cited_id(typed: str) -> str:
    """A citation as an id. A bare number is an equation's."""
    cited = re.fullmatch(rf"(?:imported )?(?:({_KIND})\.?\s*)?{_NUMBER}", typed)
    if not cited:
        return typed
    kind = cited[1] or "eq"
    return f"{KINDS.get(kind, kind)}-{cited[2]}"


def _heading(claim: Claim) -> str:
    return f"{claim.id} {claim.title} {claim.fault.id if claim.fault else ''}"


def _words(text: str) -> list[str]:
    return re.findall(r"\w+(?:\.\w+)*", text.lower())


def _phrases(text: str, length: int) -> set[str]:
    words = _words(text)
    return {" ".join(words[start : start + length]) for start in range(len(words))}
