"""From claims to evidence: build, pass the gate, report."""

from collections.abc import Callable, Mapping
from pathlib import Path

from proofs_check.coq import toolchain
from proofs_check.coq.build import workspace
from proofs_check.coq.gate import Gate, Theorem, files_for
from proofs_check.coq.sources import THEORIES, Statement, statements_in
from proofs_check.coq.toolchain import Refused
from proofs_check.model import Kind, Outcome, Verdict, Witness
from proofs_check.results import Evidence

TRUSTED = ("Coq's kernel", "Definitions.v and the statement", "the axioms listed")


def check(
    expected: Mapping[str, Verdict],
    *,
    jobs: int = 1,
    seed: int = 0,
    progress: Callable[[int, int], None] = lambda done, total: None,
    root: Path = THEORIES,
) -> Mapping[str, tuple[Evidence, ...]]:
    """Have Coq check those of the claims in `expected` that have a statement.

    A verdict is what Coq proved, whatever was expected; what the gate refuses is inconclusive.
    Up to `jobs` files compile at once. `seed` picks the instances on which the library is compared
    with the twin. `progress` is told the steps done and their number. `root` holds the sources.

    >>> (proof, *_) = check({"thm-2.1": Verdict.HOLDS})["thm-2.1"]  # doctest: +SKIP
    >>> proof.outcome.details["theorem"]  # doctest: +SKIP
    'thm_2_1_holds'
    """
    toolchain.require()
    stated = {name: each for name, each in statements_in(root).items() if name in expected}
    if not stated:
        return {}
    targets = [file for statement in stated.values() for file in files_for(statement)]
    with workspace(root) as build:
        build.compile(targets, jobs, progress)
        with toolchain.session(build.folder) as coq:
            gate = Gate(build, coq)
            theorems = gate.theorems(stated)
            axioms = gate.axioms(
                {
                    name: each.constants
                    for name, each in theorems.items()
                    if isinstance(each, Theorem)
                }
            )
    version = build.version.split()[0]
    return {
        name: (_proof(statement, theorems[name], axioms.get(name, ()), version),)
        for name, statement in stated.items()
    }


def _proof(
    statement: Statement,
    theorem: Theorem | Refused,
    axioms: tuple[str, ...] | Refused,
    version: str,
) -> Evidence:
    details = {
        "checker": "coq",
        "theorem": theorem.name if isinstance(theorem, Theorem) else None,
        "axioms": [] if isinstance(axioms, Refused) else list(axioms),
        "trusted": list(TRUSTED),
        "version": version,
        "unproved": statement.unproved,
    }
    if isinstance(theorem, Refused) or isinstance(axioms, Refused):
        reason = theorem if isinstance(theorem, Refused) else axioms
        note = f"the Coq proof is refused: {reason}"
        outcome = Outcome(Verdict.INCONCLUSIVE, 0, note=note, details=details)
    elif theorem.holds:
        outcome = Outcome(Verdict.HOLDS, 0, details=details)
    else:
        summary = f"Coq's theorem {theorem.name} is the negation of the statement"
        witness = Witness(summary, {"theorem": theorem.name})
        outcome = Outcome(Verdict.REFUTED, 0, witness=witness, details=details)
    return Evidence("Coq proof", Kind.PROOF, outcome)
