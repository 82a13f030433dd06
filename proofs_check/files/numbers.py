"""Numbers as people and spreadsheets spell them."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, TypeAlias

Mark: TypeAlias = Literal["point", "comma"]

_MISSING_WORDS = (
    *("NA", "N/A", "n.a.", "NaN", "-nan", "<NA>", "NULL", "None", "nil", "missing", "NaT"),
    *("#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!", "#NV"),
    *("", "?", "-", "--", "–", "—", ".", "..", "\\N"),
)
MISSING = frozenset(case(word) for word in _MISSING_WORDS for case in (str, str.lower, str.upper))

_PLAIN_SIGNS = str.maketrans(
    "−–－＋\u00a0\u202f\u2009’．，", "---+   '.,", "\u200b\u200e\u200f\ufeff"
)
_CURRENCY = re.compile(r"^([-+(]?)(?:US|R)?[$€£¥₹] *| *[$€£¥₹](?=\)?$)")


def _pattern(fraction: str, grouped: str) -> re.Pattern[str]:
    digits = rf"(?:{grouped}|\d+)(?:{fraction})?|{fraction}(?<=\d)"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+|[dD][-+]\d+)?")


_PATTERNS = {
    # Groups of three, or India's 12,34,567.
    "point": _pattern(r"\.\d*", r"[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}"),
    "comma": _pattern(r",\d+", r"[1-9]\d{0,2}(?:[. ']\d{3})+"),
}
_TO_PYTHON = {
    "point": str.maketrans("dD", "ee", ", '"),
    "comma": str.maketrans(",dD", ".ee", ". '"),
}


def is_missing(cell: str) -> bool:
    return cell.strip() in MISSING


@lru_cache(maxsize=1 << 12)  # The sampled cells are parsed again for each delimiter tried.
def parse(cell: str, mark: Mark) -> float | None:
    """The number that `cell` spells with this decimal mark, if it spells one."""
    if _PATTERNS[mark].fullmatch(cell):
        return float(cell.translate(_TO_PYTHON[mark]))
    # Spreadsheets keep a number as text by writing ="12" or '12.
    text = cell.translate(_PLAIN_SIGNS).strip().removeprefix("=").strip("\"' ")
    if text.lstrip("+-").lower() in ("inf", "infinity"):
        return math.inf
    text = _CURRENCY.sub(lambda match: match[1] or "", text)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    if text.endswith("%"):
        text = text[:-1].rstrip() + "e-2"
    return float(text.translate(_TO_PYTHON[mark])) if _PATTERNS[mark].fullmatch(text) else None


def is_number(cell: str) -> bool:
    return not math.isnan(value(cell))


def value(cell: str) -> float:
    """The number that `cell` spells with either decimal mark, or else NaN."""
    return next(x for x in (parse(cell, "point"), parse(cell, "comma"), math.nan) if x is not None)


def parse_vector(cell: str) -> list[float] | None:
    """The entries of a list in brackets, as Python, NumPy, JSON and SQL write it."""
    text = cell.strip()
    if text[:1] + text[-1:] not in ("[]", "()", "{}") or is_number(text):
        return None
    parts = text[1:-1].split("," if "," in text else None)
    try:
        entries = [math.nan if is_missing(part) else float(part) for part in parts]
    except ValueError:
        return None
    return entries if len(entries) > 1 else None


def is_value(cell: str) -> bool:
    return is_number(cell) or parse_vector(cell) is not None


def is_text(cell: str) -> bool:
    return not is_missing(cell) and not is_value(cell)


def is_ambiguous(cell: str) -> bool:
    """Is the cell, like 1,234, a different number under each decimal mark?"""
    point, comma = parse(cell, "point"), parse(cell, "comma")
    return point is not None and comma is not None and point != comma


def shown_mark(cells: Iterable[str]) -> Mark | None:
    """The decimal mark of the cells that can be read in one way only, by majority."""
    votes: Counter[Mark] = Counter()
    for cell in cells:
        if "." in cell or "," in cell:
            point, comma = parse(cell, "point"), parse(cell, "comma")
            if (point is None) != (comma is None):
                votes["comma" if point is None else "point"] += 1
    return votes.most_common(1)[0][0] if votes else None
