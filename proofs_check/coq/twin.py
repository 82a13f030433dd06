"""Having Coq confirm the library's answers, so that the theorems are about this code."""

import re
import zlib
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from proofs_check.coq import twin_joint, twin_runs, twin_sizes, twin_steps, twin_walk
from proofs_check.coq.facts import Case, Comparison
from proofs_check.coq.gate import Gate
from proofs_check.coq.sources import module_of
from proofs_check.coq.toolchain import Refused

FACTS, CONFIRM = "Twin/Facts.v", "Twin/Confirm.v"
SOUNDNESS = "all_confirmed"


def _paper(result: str) -> dict[str, Comparison]:
    return {"batch sizes": partial(twin_sizes.paper_sizes, result)}


def _sharp(bound: str) -> dict[str, Comparison]:
    return {"batch sizes": partial(twin_sizes.sharp_sizes, bound)}


COMPARISONS: dict[str, dict[str, Comparison]] = {
    "thm-2.1": {"steps": twin_steps.steps, **_paper("Theorem_2_1")},
    "cor-2.2": _paper("Corollary_2_2"),
    "thm-a.6": {"median trick": twin_steps.median_tricks},
    "cor-b.1": {"costs": twin_steps.costs, **_paper("Corollary_B_1")},
    "cor-c.1-corrected": {"steps": twin_steps.damped_steps, **_paper("Corollary_C_1")},
    "table-1": {"parameters": twin_steps.parameters},
    "sharp-second-moment": _sharp("second_moment"),
    "sharp-closed-form": _sharp("closed_form"),
    "sharp-fourth-moment": {"moments": twin_steps.moments, **_sharp("fourth_moment")},
    "sharp-radius": _sharp("radius"),
    "sharp-top-eigenvalue": _sharp("top_eigenvalue"),
    "sharp-combined": _sharp("combined"),
    "sharp-confidence-radius": {"radii": twin_sizes.confidence_radii},
    "sharp-walk": {"amplitudes": twin_walk.amplitudes},
    "sharp-amplified-step": {"budget": twin_runs.budgets},
    "sharp-vector-estimator": {"rounds": twin_runs.clipped_budgets},
    "sharp-joint-step": {"plans": twin_joint.plans},
    "sharp-certify": {"bounds": twin_runs.certificates},
}


def cases(claim_id: str, name: str, seed: int) -> Iterator[Case]:
    """The cases of one comparison. They do not depend on which other claims are being run."""
    rng = np.random.default_rng(zlib.crc32(f"{seed} {claim_id} {name}".encode()))
    return COMPARISONS[claim_id][name](rng)


def confirm(gate: Gate, cases: Iterable[Case]) -> list[str]:
    """For each case, the name of a proof that all its facts are true. The kernel has checked it."""
    gate.load(CONFIRM)
    gate.coq.ask(f"Import {module_of(FACTS)}.")
    return [_confirm(gate, case) for case in cases]


def _confirm(gate: Gate, case: Case) -> str:
    facts, twin = gate.define(case.term()), module_of(CONFIRM)
    computed = "ltac:(vm_cast_no_check (@eq_refl bool true))"
    try:
        return gate.define(
            f"{twin}.{SOUNDNESS} {facts} {computed}", f"Forall {module_of(FACTS)}.means {facts}"
        )
    except Refused:
        answer = gate.coq.ask(f"Eval vm_compute in map {twin}.confirms {facts}.")
        verdicts = zip(case.facts, re.findall("true|false", answer), strict=True)
        declined = next((words for words, verdict in verdicts if verdict == "false"), None)
        if declined is None:
            raise
        raise Refused(f"the twin does not confirm that {declined}") from None
