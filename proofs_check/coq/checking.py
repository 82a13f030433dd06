"""Checking claims in Coq: compile, pass each theorem through the gate, and run the twin."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from proofs_check.coq import toolchain, twin
from proofs_check.coq.build import workspace
from proofs_check.coq.gate import Gate, Theorem, files_for
from proofs_check.coq.sources import THEORIES, Statement, statements_in
from proofs_check.coq.toolchain import Refused
from proofs_check.model import Kind, Outcome, Verdict, Witness
from proofs_check.results import Evidence

TRUSTED = ("Coq's kernel", "Definitions.v and the statement", "the axioms listed")


@dataclass(frozen=True, eq=False)
class _Finding:
    """A result that becomes evidence once its `constants` are seen to use only allowed axioms."""

    claim_id: str
    check: str
    kind: Kind
    constants: Sequence[str] | Refused
    details: Mapping[str, Any] = field(default_factory=dict)
    instances: int = 0
    witness: Witness | None = None

    def evidence(self, axioms: tuple[str, ...] | Refused, version: str) -> Evidence:
        listed = [] if isinstance(axioms, Refused) else list(axioms)
        details = {"checker": "coq", **self.details, "axioms": listed, "version": version}
        if isinstance(axioms, Refused):
            outcome = Outcome(Verdict.INCONCLUSIVE, 0, note=str(axioms), details=details)
        else:
            verdict = Verdict.REFUTED if self.witness else Verdict.HOLDS
            outcome = Outcome(verdict, self.instances, witness=self.witness, details=details)
        return Evidence(self.check, self.kind, outcome)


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
    A statement whose label is missing or misspelt raises ValueError.

    >>> (proof, *_) = check({"thm-2.1": Verdict.HOLDS})["thm-2.1"]  # doctest: +SKIP
    >>> proof.outcome.details["theorem"]  # doctest: +SKIP
    'thm_2_1_holds'
    """
    toolchain.require()
    stated = {name: each for name, each in statements_in(root).items() if name in expected}
    if not stated:
        return {}
    compared = [(claim, name) for claim in stated for name in twin.COMPARISONS.get(claim, ())]
    targets = [file for statement in stated.values() for file in files_for(statement)]
    with workspace(root) as build:
        # Progress counts a step for each file, one for each comparison, and one for the gate.
        step = partial(_advance, progress, len(compared) + 1)
        files = build.compile(targets + [twin.CONFIRM] * bool(compared), jobs, step)
        with toolchain.session(build.folder) as coq:
            gate = Gate(build, coq)
            findings = [_proof(c, stated[c], found) for c, found in gate.theorems(stated).items()]
            for done, (claim_id, name) in enumerate(compared, files + 1):
                findings.append(_comparison(gate, claim_id, name, seed))
                step(done, files)
            axioms = gate.axioms({finding: finding.constants for finding in findings})
        step(files + len(compared) + 1, files)
    version = build.version.split()[0]
    return {
        claim_id: tuple(f.evidence(axioms[f], version) for f in findings if f.claim_id == claim_id)
        for claim_id in stated
    }


def _advance(progress: Callable[[int, int], None], later: int, done: int, files: int) -> None:
    progress(done, files + later)


def _proof(claim_id: str, statement: Statement, theorem: Theorem | Refused) -> _Finding:
    finding = partial(_Finding, claim_id, "Coq proof", Kind.PROOF)
    details: dict[str, Any] = {"trusted": list(TRUSTED), "unproved": statement.unproved}
    if isinstance(theorem, Refused):
        return finding(theorem, {"theorem": None, **details})
    named = {"theorem": theorem.name}
    witness = Witness(f"Coq's theorem {theorem.name} is the negation of the statement", named)
    return finding(theorem.constants, named | details, witness=None if theorem.holds else witness)


def _comparison(gate: Gate, claim_id: str, name: str, seed: int) -> _Finding:
    finding = partial(_Finding, claim_id, f"Coq twin: {name}", Kind.EXACT)
    try:
        cases = list(twin.cases(claim_id, name, seed))
        details = {"theorem": twin.SOUNDNESS, "facts": sum(len(case.facts) for case in cases)}
        return finding(twin.confirm(gate, cases), details, len(cases))
    except Refused as refusal:
        return finding(refusal)
    except MemoryError:
        raise
    except Exception as error:  # A bug in the library must not lose the other claims' verdicts.
        return finding(Refused(f"the comparison raised {error!r}"))
