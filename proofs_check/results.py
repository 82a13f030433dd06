"""The result of a run, from which every report is rendered."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace

from proofs_check.model import Claim, Fault, Kind, Outcome, Profile, Verdict, Witness

# The chance that some confidence interval of a whole run misses its true value.
FALSE_ALARM_BUDGET = 1e-6
_PRECEDENCE = (Verdict.REFUTED, Verdict.INCONCLUSIVE, Verdict.HOLDS)


@dataclass(frozen=True)
class Evidence:
    check: str
    kind: Kind
    outcome: Outcome


@dataclass(frozen=True)
class ClaimResult:
    claim: Claim
    evidence: tuple[Evidence, ...]

    @property
    def verdict(self) -> Verdict:
        found = {item.outcome.verdict for item in self.evidence}
        return next((verdict for verdict in _PRECEDENCE if verdict in found), Verdict.ASSUMED)

    @property
    def as_expected(self) -> bool:
        """A witness settles the verdict, but a proof that disagrees or fails must still show."""
        proved = {item.outcome.verdict for item in self.evidence if item.kind is Kind.PROOF}
        return proved | {self.verdict} == {self.claim.expected}

    @property
    def proofs(self) -> list[Outcome]:
        """The machine proofs of the verdict, whether of the statement or of its negation."""
        found = (item.outcome for item in self.evidence if item.kind is Kind.PROOF)
        decided = self.verdict is not Verdict.INCONCLUSIVE
        return [outcome for outcome in found if decided and outcome.verdict is self.verdict]

    @property
    def has_proof(self) -> bool:
        return self.verdict is Verdict.HOLDS and bool(self.proofs)

    @property
    def proved(self) -> bool:
        return self.has_proof and not self.unproved

    @property
    def unproved(self) -> str:
        """What even the fullest of the proofs leaves out."""
        gaps: list[str] = [p.details.get("unproved", self.claim.unproved) for p in self.proofs]
        if not gaps:
            return self.claim.unproved
        return gaps[-1] if all(gaps) else ""

    @property
    def fault(self) -> Fault | None:
        return self.claim.fault if self.verdict is Verdict.REFUTED else None

    @property
    def instances(self) -> int:
        return sum(item.outcome.instances for item in self.evidence)

    @property
    def tightness(self) -> float | None:
        return None if self.witness else _tightest([item.outcome for item in self.evidence])

    @property
    def witness(self) -> Witness | None:
        return next((item.outcome.witness for item in self.evidence if item.outcome.witness), None)


@dataclass(frozen=True)
class Report:
    """`data_arguments` are the command-line words that loaded a user's data, if any.

    `coq` says that Coq was asked to check the claims' theorems.
    """

    seed: int
    profile: Profile
    results: tuple[ClaimResult, ...]
    data_arguments: tuple[str, ...] = ()
    coq: bool = False

    @property
    def surprises(self) -> list[ClaimResult]:
        return [result for result in self.results if not result.as_expected]

    def replay(self, claim: Claim) -> str:
        options = ["--profile", self.profile.value, "--seed", str(self.seed), *["--coq"] * self.coq]
        return shlex.join(["ukmeans", "verify", claim.id, *options, *self.data_arguments])


def merge(outcomes: Sequence[Outcome]) -> Outcome:
    """Independent runs of one check, as one: the worst verdict, and the instances of them all."""
    worst = min(outcomes, key=lambda outcome: _PRECEDENCE.index(outcome.verdict))
    if len(outcomes) == 1:
        return worst
    return replace(
        worst,
        instances=sum(outcome.instances for outcome in outcomes),
        tightness=_tightest(outcomes),
        details={**worst.details, "runs": len(outcomes)},
    )


def _tightest(outcomes: Sequence[Outcome]) -> float | None:
    return max((o.tightness for o in outcomes if o.tightness is not None), default=None)
