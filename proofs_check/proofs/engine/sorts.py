"""What each operation takes and gives. A term that breaks these rules cannot be built."""

import re
from fractions import Fraction

FORMULA, REAL, NATURAL = "formula", "", "natural"
POINT, CLUSTER, COORDINATE, COPY, OUTCOME = "point", "cluster", "coordinate", "copy", "outcome"

NUMBERS = (REAL, NATURAL)
FINITE_RANGES = (POINT, CLUSTER, COORDINATE, COPY)
RANGES = (*FINITE_RANGES, OUTCOME, NATURAL)
VALUES = (*RANGES, REAL)

# There are no other indices, so an index's name determines its range.
INDEX_RANGES = {
    "omega": OUTCOME,
    "i": POINT,
    "j": CLUSTER,
    "axis": COORDINATE,
    "u": COPY,
    "u2": COPY,
    "t": NATURAL,
    "r": NATURAL,
}

# The sorts allowed for each argument, and the sort of the result.
_SIGNATURES: dict[str, tuple[tuple[tuple[str, ...], ...], str]] = {
    **dict.fromkeys(("inverse", "sqrt", "exp", "log"), ((NUMBERS,), REAL)),
    **dict.fromkeys(("<=", "<", "="), ((NUMBERS, NUMBERS), FORMULA)),
    **dict.fromkeys(("and", "or", "=>"), (((FORMULA,), (FORMULA,)), FORMULA)),
    "not": (((FORMULA,),), FORMULA),
    "ite": (((FORMULA,), NUMBERS, NUMBERS), REAL),
    "position": (((COPY,),), NATURAL),
    "sum": (((*FINITE_RANGES, OUTCOME), NUMBERS), REAL),
    "least": ((FINITE_RANGES, NUMBERS), REAL),
    "tally": (((POINT,), NUMBERS, (NATURAL,), (OUTCOME,)), REAL),
}

# A name has no bracket, colon, space or line break, so it cannot pass for a term or for SMT-LIB.
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_NUMERAL = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")


class ProofError(ValueError):
    """A term is ill sorted, or a rule was applied where its side conditions fail."""


def fits(sort: str, wanted: str) -> bool:
    """Whether a value of this sort may stand where another is wanted."""
    return sort == wanted or (sort, wanted) == (NATURAL, REAL)


def sort_of(op: str, name: str, declared: str, args: tuple[str, ...]) -> str:
    """The sort of `op` applied to arguments of these sorts. Only a symbol declares its own."""
    if op == "symbol":
        if _NAME.fullmatch(name) and declared in VALUES and all(arg in RANGES for arg in args):
            return declared
    elif op == "index":
        if name in INDEX_RANGES and not args:
            return INDEX_RANGES[name]
    elif op == "number":
        if _NUMERAL.fullmatch(name) and name == str(Fraction(name)) and not args:
            return NATURAL if name.isdigit() else REAL
    elif not name and (sort := _result(op, args)) is not None:
        return sort
    given = ", ".join(arg or "real" for arg in args)
    raise ProofError(f"{op}{name and f' {name!r}'} of ({given}) is not a well-sorted term")


def _result(op: str, args: tuple[str, ...]) -> str | None:
    if op in ("+", "*") and len(args) >= 2 and all(arg in NUMBERS for arg in args):
        return REAL if REAL in args else NATURAL
    if op == "hidden" and len(args) == 1 and args[0] in VALUES:
        return args[0]
    if op in _SIGNATURES:
        allowed, result = _SIGNATURES[op]
        if len(args) == len(allowed) and all(map(tuple.__contains__, allowed, args)):
            return result
    return None
