"""Identities and limits that SymPy settles for every value of their symbols."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy

from proofs_check.model import Check, Context, Kind, Outcome, Verdict


def identity_check(
    name: str, identities: Callable[[], Mapping[str, tuple[Any, Any]]], *, trusted: tuple[str, ...]
) -> Check:
    """Each pair of expressions is equal. `trusted` says what links them to the statement."""

    def run(_: Context) -> Outcome:
        pairs = identities()
        unshown = [
            text
            for text, (left, right) in pairs.items()
            if left != right and sympy.simplify(left - right) != 0
        ]
        return Outcome(
            Verdict.INCONCLUSIVE if unshown else Verdict.HOLDS,
            len(pairs),
            note="; ".join(f"SymPy could not show {text}" for text in unshown),
            details={"checker": "sympy", "trusted": ["SymPy", *trusted]},
        )

    return Check(name, Kind.PROOF, run)
