"""Every claim, in the order of the paper."""

from dataclasses import replace
from difflib import get_close_matches
from types import ModuleType

from proofs_check.claims import appendix, experiments, introduction, minibatch, ours, quantum
from proofs_check.model import Claim
from proofs_check.proofs import PROOFS, proof_of

__all__ = ["CLAIMS", "PARTS", "find"]


def _claims(part: ModuleType) -> tuple[Claim, ...]:
    return tuple(_with_proof(claim) for claim in part.CLAIMS)


def _with_proof(claim: Claim) -> Claim:
    if claim.id not in PROOFS:
        return claim
    return replace(claim, checks=(proof_of(claim.id), *claim.checks))


PARTS = {
    "Introduction": _claims(introduction),
    "The mini-batch step": _claims(minibatch),
    "Experiments": _claims(experiments),
    "The quantum step": _claims(quantum),
    "Appendices": _claims(appendix),
    "Our results": _claims(ours),
}
CLAIMS = tuple(claim for part in PARTS.values() for claim in part)


def find(claim_id: str) -> Claim:
    """The claim with this id. The error for an unknown id suggests near ones."""
    wanted = claim_id.lower()
    for claim in CLAIMS:
        if claim.id == wanted:
            return claim
    named = [claim.id for claim in CLAIMS if wanted in f"{claim.id} {claim.title}".lower()]
    near = list(dict.fromkeys(named + get_close_matches(wanted, [c.id for c in CLAIMS])))[:4]
    hint = f"did you mean {', '.join(near)}?" if near else "`ukmeans verify --list` shows them all"
    raise ValueError(f"there is no claim {claim_id!r}; {hint}")
