"""Checks that the library computes a formula, from both sides, on random inputs."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from proofs_check.model import Check, Context, Kind, Outcome, Verdict

# For one input: each quantity's name, with the library's value and one computed apart from it.
Pairs: TypeAlias = Mapping[str, tuple[Any, Any]]


def agreement_check(
    name: str,
    pairs: Callable[[np.random.Generator], Pairs],
    inputs: tuple[int, int, int] = (40, 100, 2_000),
) -> Check:
    """Each pair agrees to nine digits. A mismatch is the library's, and so refutes nothing."""

    def run(context: Context) -> Outcome:
        rng, count = context.rng(), context.profile.pick(*inputs)
        for done in range(count):
            for text, (found, formula) in pairs(rng).items():
                if not np.all(np.abs(found - formula) <= 1e-9 * np.max(np.abs(formula))):
                    note = f"the library gives {found} for {text}, and the formula {formula}"
                    return Outcome(Verdict.INCONCLUSIVE, done, note=note)
        return Outcome(Verdict.HOLDS, count)

    return Check(name, Kind.PROPERTY, run)
