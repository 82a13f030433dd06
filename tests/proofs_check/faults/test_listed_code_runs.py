"""A claim's `code` lists only what its checks run, even in the quick profile."""

import inspect
import sys
from contextlib import suppress

import pytest

from proofs_check.claims import CLAIMS
from proofs_check.model import Kind, Profile, Verdict
from proofs_check.runner import run_check
from tests.proofs_check.faults.harness import forget_results, function_named


class AllSeen(BaseException):
    """Ends a trace early. The runner would take an Exception for a broken check."""


def bodies(name):
    """A function's code; for a class, that of all its methods, of which any one counts."""
    target = function_named(name)
    if not inspect.isclass(target):
        return {target.__code__}
    members = (function_named(f"{name}.{member}") for member in vars(target))
    return {member.__code__ for member in members if inspect.isfunction(member)}


def never_run(claim, names):
    waiting = {body: name for name in names for body in bodies(name)}
    unseen = set(names)

    def on_call(frame, _event, _argument):
        unseen.discard(waiting.get(frame.f_code))
        if not unseen:
            raise AllSeen

    forget_results()
    previous = sys.gettrace()
    sys.settrace(on_call)
    try:
        with suppress(AllSeen):
            for check in sorted(claim.checks, key=lambda check: check.kind is Kind.PROOF):
                run_check(claim, check, Profile.QUICK, 0)
    finally:
        sys.settrace(previous)
    return unseen


@pytest.mark.parametrize(
    "claim", [c for c in CLAIMS if c.checks and c.code], ids=lambda claim: claim.id
)
def test_the_checks_run_all_that_the_claim_lists(claim):
    assert not never_run(claim, claim.code)


@pytest.mark.parametrize("claim", [c for c in CLAIMS if not c.checks], ids=lambda claim: claim.id)
def test_an_assumed_claim_only_points_at_code(claim):
    """It has no checks and vouches for nothing, so what it lists need only exist."""
    assert claim.expected is Verdict.ASSUMED
    assert all(bodies(name) for name in claim.code)


def test_the_trace_tells_what_runs_from_what_does_not():
    (claim,) = (claim for claim in CLAIMS if claim.id == "lem-a.2")
    names = ("reference.parameters", "reference.Parameters", "reference.fit")
    assert never_run(claim, names) == {"reference.fit"}
