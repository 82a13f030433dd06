"""Matching the columns of centres to those of the data, where both have names."""

from collections.abc import Hashable
from typing import Any, TypeAlias

Names: TypeAlias = tuple[Hashable, ...] | None


def column_names(table: Any) -> Names:
    """Those of a DataFrame, and None for an array."""
    return tuple(table.columns) if hasattr(table, "columns") else None


def column_order(given: Names, wanted: Names, what: str) -> list[int] | slice:
    """Where each wanted column lies among those given. Without names in common, by position."""
    if given is None or wanted is None or given == wanted:
        return slice(None)
    for have, need in (given, wanted), (_loosely(given), _loosely(wanted)):
        places = {name: place for place, name in enumerate(have)}
        if len(places) == len(have) and places.keys() == set(need):
            return [places[name] for name in need]
    # pandas numbers the columns that it was given no names for.
    if tuple(range(len(given))) in (given, wanted) or have == need or set(have).isdisjoint(need):
        return slice(None)
    raise ValueError(
        f"the columns of {what} are {list(given)}, but those of data are {list(wanted)}: "
        "give them the same names, or pass an array to match them by position"
    )


def _loosely(names: tuple[Hashable, ...]) -> tuple[Hashable, ...]:
    return tuple("".join(str(name).casefold().split()) for name in names)
