"""What a claim is, and what running one of its checks returns."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

if TYPE_CHECKING:
    from reference.data.arrays import Floats

T = TypeVar("T")


class Verdict(StrEnum):
    HOLDS = "holds"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"
    ASSUMED = "assumed"


class Kind(StrEnum):
    """The kinds of evidence, strongest first."""

    PROOF = "proof"
    EXACT = "exact"
    PROPERTY = "property"
    STATISTICAL = "statistical"
    CIRCUIT = "circuit"


class Role(StrEnum):
    """Whose statement a claim is. A refuted proof step leaves its theorem standing."""

    STATEMENT = "statement"
    PROOF_STEP = "proof step"
    IMPORTED = "imported"
    CORRECTION = "correction"
    OWN = "our result"
    USER = "your statement"


class Severity(StrEnum):
    """How much a fault matters, most first."""

    RESULT = "result"  # a stated result is false
    PROOF = "proof"  # a gap in the proof of a true result
    SLIP = "slip"  # a typo or corner case with one evident repair


@dataclass(frozen=True, kw_only=True)
class Fault:
    """One cause, and the ids of the claims that it makes false."""

    id: str
    severity: Severity
    title: str
    summary: str
    claims: tuple[str, ...]


class Profile(StrEnum):
    """How much work a run does."""

    QUICK = "quick"
    DEFAULT = "default"
    DEEP = "deep"

    def pick(self, quick: T, default: T, deep: T) -> T:
        return {Profile.QUICK: quick, Profile.DEFAULT: default, Profile.DEEP: deep}[self]


@dataclass(frozen=True, eq=False)
class Dataset:
    """A user's own points, and the centres that the step starts from."""

    data: Floats
    centers: Floats


@dataclass(frozen=True)
class Context:
    """All that a check may depend on, so that it replays on any worker.

    `seed` belongs to this run of this check alone. `false_alarm` is its share of the whole
    run's chance of rejecting a true statement.
    """

    profile: Profile
    seed: int
    false_alarm: float

    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)


@dataclass(frozen=True)
class Witness:
    """A counterexample confirmed in exact arithmetic. `values` is JSON, rationals as "p/q"."""

    summary: str
    values: Mapping[str, Any]

    @property
    def instance(self) -> dict[str, Any]:
        """`values`, less the two sides that the summary gives already."""
        return {name: value for name, value in self.values.items() if name not in ("left", "right")}

    def lines(self) -> list[str]:
        """The instance, an entry a line, under the names that the statement read."""
        texts = ((name, json.dumps(x, ensure_ascii=False)) for name, x in self.instance.items())
        return ["{} = {}".format(name, text.replace('"', "")) for name, text in texts]


@dataclass(frozen=True)
class Outcome:
    """What a check found.

    Attributes:
        verdict: "holds", "refuted" or "inconclusive".
        instances: how many distinct ones met the hypotheses.
        tightness: the largest ratio found of an inequality's left side to its right.
        witness: if refuted, the counterexample's `summary` and `values`, with rationals as "p/q".
        note: why a verdict is inconclusive, or where exactness was lost.
        details: JSON for the reports, such as the `engine` and the ranges that it `searched`.

    >>> outcome = search(lambda on, case: [at_most("1 ≤ n", 1, len(case.data))], examples=20)
    >>> print(outcome.verdict, outcome.instances, outcome.details["engine"])
    holds 20 hypothesis
    """

    verdict: Verdict
    instances: int
    tightness: float | None = None
    witness: Witness | None = None
    note: str = ""
    details: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if (self.verdict is Verdict.REFUTED) != (self.witness is not None):
            raise ValueError("an outcome is refuted exactly when it has a witness")


@dataclass(frozen=True)
class Check:
    """One way of testing a claim. `on_data`, if given, aims it at a user's own points."""

    name: str
    kind: Kind
    run: Callable[[Context], Outcome]
    on_data: Callable[[Context, Dataset], Outcome] | None = None


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement and its checks. `expected` is the verdict on record; runs compute their own.

    `formula` is LaTeX, without dollar signs. `code` holds dotted names of what the claim
    concerns. An erratum says in `erratum` what is wrong, in plain words, and names the claim
    that repairs it in `correction`; the registry gives it its `fault`.
    A proof step names its theorem in `step_of`.
    `misprint` notes a slip that has only one sensible reading.
    `unproved` says what its z3 or SymPy proof leaves out; a Coq statement says that of itself.
    A claim without checks is assumed.
    """

    id: str
    title: str
    statement: str
    formula: str
    hypotheses: tuple[str, ...] = ()
    role: Role = Role.STATEMENT
    step_of: str | None = None
    uses: tuple[str, ...] = ()
    code: tuple[str, ...] = ()
    checks: tuple[Check, ...] = ()
    expected: Verdict = Verdict.HOLDS
    erratum: str = ""
    correction: str | None = None
    misprint: str = ""
    unproved: str = ""
    fault: Fault | None = None
