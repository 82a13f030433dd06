"""Naming columns, and picking the columns, sheet or array that the user asked for."""

import difflib
import re
from collections.abc import Sequence

from proofs_check.files.table import ReadOptions

_MOST_LISTED = 8  # A message lists this many names at most, which fill about a line.


def default_name(position: int) -> str:
    return f"x{position + 1}"


def folded(name: str) -> str:
    """A name without its case and spacing, which R writes as dots and others as underscores."""
    return re.sub(r"[\s_]|\.(?!\d)", "", name.casefold())


def listing(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_LISTED
    shown = ", ".join(quoted(name) for name in names[:_MOST_LISTED])
    return f"{shown} and {rest:,} more" if rest > 0 else shown


def quoted(text: str) -> str:
    """Text from a file, made fit for a one-line message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def choose_part(names: Sequence[str], wanted: str | None, kind: str) -> str:
    """The sheet or array called `wanted`, or the only one that there is."""
    if not names:
        raise ValueError(f"it holds no {kind}")
    if wanted is None and len(names) > 1:
        raise ValueError(f"it holds {listing(names)}; pick one with --{kind} NAME")
    if wanted is not None and wanted not in names:
        raise ValueError(f"it has no {kind} {wanted!r}, only {listing(names)}")
    return names[0] if wanted is None else wanted


def candidates(names: Sequence[str], options: ReadOptions) -> list[int]:
    """The positions of the columns that --columns and --exclude leave, in the given order."""
    excluded = {position for item in options.exclude for position in _find(item, names)}
    chosen = [position for item in options.columns for position in _find(item, names)]
    left = [p for p in dict.fromkeys(chosen or range(len(names))) if p not in excluded]
    if not left:
        raise ValueError("--exclude leaves no column")
    return left


def _find(item: str, names: Sequence[str]) -> list[int]:
    """The columns that `item` means: a name, a vector's name, a position, a range or a list."""
    item = item.strip()
    for fold in (str, str.casefold, folded):
        wanted = fold(item)
        matches = [p for p, name in enumerate(names) if fold(name) == wanted]
        if len(matches) > 1:
            positions = " or ".join(str(p + 1) for p in matches[:_MOST_LISTED])
            raise ValueError(f"several columns are called {item!r}; pick by position: {positions}")
        if matches:
            return matches
    entry = re.escape(item) + r"\[\d+\]"
    if entries := [p for p, name in enumerate(names) if re.fullmatch(entry, name)]:
        return entries
    if "," in item:
        return [p for part in item.split(",") if part.strip() for p in _find(part, names)]
    if span := re.fullmatch(r"(\d+)(?:-(\d+))?", item):
        first, last = int(span[1]), int(span[2] or span[1])
        if not 1 <= first <= last <= len(names):
            raise ValueError(f"there is no column {item}: positions run from 1 to {len(names)}")
        return list(range(first - 1, last))
    close = difflib.get_close_matches(item, names, n=1)
    hint = f"did you mean {quoted(close[0])}?" if close else f"it has {listing(names)}"
    raise ValueError(f"there is no column {item!r}; {hint}")
