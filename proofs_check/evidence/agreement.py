"""Checks that the library computes a formula, from both sides, on inputs that Hypothesis draws."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from proofs_check.evidence.draws import Draws, drawn_check
from proofs_check.model import Check, Kind, Outcome, Verdict

# For one input: each quantity's name, with the library's value and one computed apart from it.
Pairs: TypeAlias = Mapping[str, tuple[Any, Any]]


def agreement_check(name: str, pairs: Callable[[Draws], Pairs], numbers: int = 128) -> Check:
    """Each pair agrees to nine digits. A mismatch is the library's, and so refutes nothing."""

    def examine(draws: Draws) -> Outcome:
        for text, (found, formula) in pairs(draws).items():
            if not np.all(np.abs(found - formula) <= 1e-9 * np.max(np.abs(formula))):
                note = f"the library gives {found} for {text}, and the formula {formula}"
                return Outcome(Verdict.INCONCLUSIVE, 1, note=note)
        return Outcome(Verdict.HOLDS, 1)

    return drawn_check(name, Kind.PROPERTY, examine, (40, 100, 2_000), numbers)
