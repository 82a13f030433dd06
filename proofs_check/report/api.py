"""docs/api.md, from the docstrings of the public names."""

import importlib
import inspect
import re
from collections.abc import Iterable, Iterator
from types import ModuleType
from typing import Any

from proofs_check.claims import CLAIMS
from proofs_check.claims.names import about
from proofs_check.report import wording

PUBLIC = (
    "reference.plain",
    "reference",
    "reference.estimator",
    "reference.complexity",
    "reference.bounds",
    "quantum",
    "proofs_check.conjectures",
    "proofs_check.files",
    "proofs_check.audit",
    "proofs_check.audit.adapters",
    "proofs_check.claims",
    "proofs_check.proofs",
    "proofs_check.coq",
    "proofs_check.cli",
)

INTRODUCTION = """\
# API reference

<!-- Generated from the docstrings by `make docs`. -->

These names, the command's flags and its JSON keep working in later releases. The tests run each
example after `import numpy as np`, `import pennylane as qml` and `from MODULE import *`. A name
that a claim is about links to its claims, and `ukmeans verify NAME` checks them."""

_HEADING = re.compile(r"(\w+):\n|(\w+)\n-+\n")


def public_names(modules: Iterable[str] = PUBLIC) -> Iterator[tuple[ModuleType, dict[str, Any]]]:
    """Each module with its functions and classes. One that two modules export is listed once."""
    seen: set[Any] = set()
    for module in map(importlib.import_module, modules):
        exported = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
        own = {name: x for name, x in exported.items() if callable(x) and x not in seen}
        seen.update(own.values())
        yield module, own


def page() -> str:
    modules = list(public_names())
    contents = (f"- [`{m.__name__}`](#{m.__name__.replace('.', '')})" for m, _ in modules)
    sections = [INTRODUCTION, "\n".join(contents)]
    for module, names in modules:
        sections += [f"## {module.__name__}", *_paragraphs(module)]
        for name, public in names.items():
            sections += _entry(f"{module.__name__}.{name}", public)
    return "\n\n".join(sections) + "\n"


def _entry(dotted_name: str, public: Any) -> Iterator[str]:
    name, source = dotted_name.rpartition(".")[2], wording.source_file(dotted_name)
    yield f"### {name}"
    yield f"[`{name}{_signature(public)}`](../{source})"
    yield from _paragraphs(public)
    if inspect.isclass(public) and (members := list(_members(public))):
        yield "\n".join(members)
    if claims := about(dotted_name, CLAIMS):
        yield f"Claims: {', '.join(wording.claim_link(c.id, 'claims.md') for c in claims)}."


def _signature(function: Any) -> str:
    """The signature without annotations or `self`, and with only the short defaults."""
    parameters = [
        p.replace(annotation=p.empty, default=p.default if _is_plain(p.default) else ...)
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "…")


def _is_plain(default: Any) -> bool:
    return default in (inspect.Parameter.empty, None, ()) or isinstance(default, str | int | float)


def _members(owner: type) -> Iterator[str]:
    for name, raw in vars(owner).items():
        member = getattr(owner, name, None)
        is_code = inspect.isfunction(raw) or isinstance(raw, property | classmethod)
        if is_code and not name.startswith("_") and member.__doc__:
            call = "" if isinstance(raw, property) else _signature(member)
            summary = inspect.cleandoc(member.__doc__).partition("\n\n")[0]
            yield f"- `.{name}{call}`: {_prose(summary)}"


def _paragraphs(documented: Any) -> Iterator[str]:
    for paragraph in inspect.cleandoc(documented.__doc__).split("\n\n"):
        heading = _HEADING.match(paragraph)
        body = paragraph[heading.end() :] if heading else paragraph
        if body.startswith(">>>"):
            yield f"```pycon\n{re.sub(r' +# doctest:.*', '', body)}\n```"
        elif heading and heading[1] != "Returns":
            yield f"{heading[1] or heading[2]}:"
            yield "\n".join(_items(inspect.cleandoc(f"\n{body}")))
        else:
            yield _prose(f"Returns: {body}" if heading else body)


def _items(section: str) -> Iterator[str]:
    """The items of a section, written as "name: text", or in NumPy's style as "name : type"."""
    for item in re.split(r"\n(?=\S)", section):
        names, colon, text = re.split("( ?:)", item, maxsplit=1)
        text = text.replace("\n", ".\n", 1) if colon == " :" else text
        yield f"- `{'`, `'.join(names.split(', '))}`: {_prose(text)}"


def _prose(text: str) -> str:
    """The text on one line, with Markdown's marks escaped outside code."""
    pieces = " ".join(text.split()).split("`")
    pieces[::2] = [re.sub(r"([|*<\[\]])", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)
