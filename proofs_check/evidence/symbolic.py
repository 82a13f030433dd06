"""Identities and limits that SymPy settles for every value of their symbols."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import sympy

from proofs_check.model import Check, Context, Kind, Outcome, Verdict

Identities: TypeAlias = Mapping[str, tuple[Any, Any]]


def identity_check(
    name: str, identities: Callable[[], Identities], *, trusted: tuple[str, ...]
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


def algebra_check(identities: Callable[..., Identities], *sizes: tuple[int, ...]) -> Check:
    """Each pair is equal for all points, at each of the `sizes` that `identities` is called with.

    The sizes are fixed, so this is exact evidence and no proof of the claim.
    """

    def run(_: Context) -> Outcome:
        found = [(text, size, *pair) for size in sizes for text, pair in identities(*size).items()]
        unshown = [
            f"SymPy could not show {text} at the sizes {size}"
            for text, size, left, right in found
            if sympy.expand(left - right) != 0
        ]
        verdict = Verdict.INCONCLUSIVE if unshown else Verdict.HOLDS
        return Outcome(verdict, len(found), note="; ".join(unshown), details={"engine": "sympy"})

    return Check("the algebra on symbolic points", Kind.EXACT, run)


def symbols(name: str, *shape: int) -> Any:
    """An array of distinct real symbols."""
    return sympy.symarray(name, shape, real=True)
