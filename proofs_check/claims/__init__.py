"""Every claim, in the order of the paper.

`CLAIMS` lists them, `PARTS` groups them by section, and `FAULTS` gathers the refuted ones by cause.

>>> CLAIMS[0].id, next(iter(PARTS)), FAULTS[0].id
('ex-1.1', 'Section 1: introduction', 'damping-cost')
"""

from dataclasses import replace
from types import ModuleType

from proofs_check.claims import appendix, experiments, introduction, minibatch, ours, quantum
from proofs_check.claims.algorithms import covering_plain
from proofs_check.claims.faults import FAULTS
from proofs_check.claims.names import about, is_algorithm, matching, rejoined
from proofs_check.model import Claim
from proofs_check.proofs import PROOFS, proof_of

__all__ = ["CLAIMS", "FAULTS", "PARTS", "find", "select"]


def _claims(part: ModuleType) -> tuple[Claim, ...]:
    return tuple(map(_completed, part.CLAIMS))


def _completed(claim: Claim) -> Claim:
    """Add the claim's z3 proof and its fault, which are kept elsewhere and name it by id."""
    proof = [proof_of(claim.id)] if claim.id in PROOFS else []
    fault = next((fault for fault in FAULTS if claim.id in fault.claims), None)
    return covering_plain(replace(claim, checks=(*proof, *claim.checks), fault=fault))


PARTS = {
    "Section 1: introduction": _claims(introduction),
    "Section 2: the mini-batch step": _claims(minibatch),
    "Section 2.3: experiments": _claims(experiments),
    "Section 3: the quantum step": _claims(quantum),
    "Appendices": _claims(appendix),
    "Our results": _claims(ours),
}
CLAIMS = tuple(claim for part in PARTS.values() for claim in part)


def select(*names: str) -> list[Claim]:
    """Every claim that one of `names` fits, once each.

    A name is what `find` takes, or an algorithm's number, or the name of a function.

    >>> [claim.id for claim in select("thm-2.1", "Corollary 2.2")]
    ['thm-2.1', 'cor-2.2']
    >>> [claim.id for claim in select("reference.median_trick")]
    ['thm-a.6', 'thm-a.6-strict']
    """
    found: list[Claim] = []
    for name in rejoined(names):
        found += (about(name, CLAIMS) if is_algorithm(name) else []) or matching(name, CLAIMS)
    return list({claim.id: claim for claim in found}.values())


def find(claim_id: str) -> Claim:
    """The one claim that `claim_id` names: an id, a citation, or words of a title.

    >>> find("Theorem A.6").id
    'thm-a.6'
    """
    first, *others = matching(claim_id, CLAIMS)
    if others:
        ids = ", ".join(claim.id for claim in (first, *others))
        raise ValueError(f"{claim_id!r} names several claims; choose one of {ids}")
    return first
