"""Proofs for every n, d, k and b, checked by z3. See docs/z3.md for what they trust.

`PROOFS` holds each proof's script, by its claim's id.

>>> "thm-2.1" in PROOFS
True
"""

from functools import partial

from proofs_check.model import Check, Context, Kind, Outcome
from proofs_check.proofs.engine.checking import check
from proofs_check.proofs.paper import PROOFS

__all__ = ["PROOFS", "proof_of"]


def proof_of(claim_id: str) -> Check:
    """The z3 proof of the claim `claim_id`, as a check.

    Its details name the rules and the lemmas that it rests on.

    >>> proof_of("thm-2.1").kind.value
    'proof'
    """
    if claim_id not in PROOFS:
        raise ValueError(f"there is no proof of {claim_id!r}; there are of {', '.join(PROOFS)}")
    return Check("proof for all sizes", Kind.PROOF, partial(_run, claim_id))


def _run(claim_id: str, context: Context) -> Outcome:
    return check(PROOFS[claim_id], context.rng())
