"""Putting a fault into the library, and asking a claim whether it notices.

A catalogue is a test file beside this one:

    FAULTS = [PlantedFault("2 for 4", "reference.cost_batch_size", edit("4 /", "2 /"), "cor-b.1")]

    @pytest.mark.parametrize(("fault", "claim_id"), cases(FAULTS))
    def test_the_claim_catches_the_fault(fault, claim_id):
        assert_caught(fault, claim_id)
"""

import __future__

import ast
import inspect
import pkgutil
import sys
import textwrap
from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from types import FunctionType

import pytest

from proofs_check.claims import find
from proofs_check.model import Kind, Profile, Verdict
from proofs_check.runner import run_check


@dataclass(frozen=True)
class PlantedFault:
    """`breaking` turns the function named `target` into a wrong one.

    `caught_by` holds claim ids, between spaces. Each claim must list the target in its `code`,
    or else `inside`: the function through which users reach the target.
    """

    name: str
    target: str
    breaking: Callable
    caught_by: str
    inside: str = ""


def edit(old, new):
    """A `breaking` that rewrites one piece of the function's source."""
    caller = sys._getframe(1)
    planted_at = f"{caller.f_code.co_filename}:{caller.f_lineno}"

    def breaking(function):
        source = textwrap.dedent(inspect.getsource(function))
        if source.count(old) != 1:
            pytest.fail(_moved(function, source, old, planted_at), pytrace=False)
        tree, defined = ast.parse(source.replace(old, new)), {}
        tree.body[0].decorator_list = []
        code = compile(tree, "<fault>", "exec", __future__.annotations.compiler_flag)
        exec(code, function.__globals__, defined)
        return defined[function.__name__]

    return breaking


def _moved(function, source, old, planted_at):
    """What to update when the text that a fault replaces has changed."""
    lines = [line.strip() for line in source.splitlines()]
    nearest = [line for line in lines if old in line] or get_close_matches(old, lines, 3, 0)
    return (
        f"The fault planted at {planted_at} replaces {old!r}, which must occur once in "
        f"{function.__name__} ({inspect.getsourcefile(function)}) and now occurs "
        f"{source.count(old)} times. Update the two texts in that call of `edit` to make "
        "the same mistake in today's code. If the code has moved to another function, update the "
        f"fault's target too. Do not delete the fault. The nearest lines are {nearest}."
    )


def scaled(factor):
    """A `breaking` that multiplies the result, and keeps its type."""

    def breaking(function):
        def wrong(*arguments, **options):
            result = function(*arguments, **options)
            return int(factor * result) if isinstance(result, int) else factor * result

        return wrong

    return breaking


def cases(faults):
    return [
        pytest.param(fault, claim_id, id=f"{claim_id}: {fault.name}")
        for fault in faults
        for claim_id in fault.caught_by.split()
    ]


def assert_caught(fault, claim_id, by=None):
    """Some check of the quick profile, or the one named `by`, must object without crashing."""
    claim = find(claim_id)
    named = [function_named(name) for name in claim.code]
    assert function_named(fault.inside or fault.target) in named, f"{claim_id} lists {claim.code}"
    with broken(fault):
        for check in claim.checks:
            if check.kind is not Kind.PROOF and by in (None, check.name):
                outcome = run_check(claim, check, Profile.QUICK, 0).outcome
                assert "the check raised" not in outcome.note
                if outcome.verdict is not Verdict.HOLDS:
                    return
    pytest.fail(f"{claim_id} still holds with the fault: {fault.name}")


@contextmanager
def broken(fault):
    """The function's code is replaced in place, so every name and table that holds it is hit."""
    function = function_named(fault.target)
    saved = function.__code__, function.__defaults__, function.__kwdefaults__
    original = FunctionType(saved[0], function.__globals__, None, saved[1])
    original.__kwdefaults__ = saved[2]
    wrong = fault.breaking(original)
    function.__code__, function.__defaults__ = _forward.__code__, None
    function.__kwdefaults__ = {"_wrong": wrong}
    forget_results()
    try:
        yield
    finally:
        function.__code__, function.__defaults__, function.__kwdefaults__ = saved
        forget_results()


def function_named(dotted_name):
    """The plain function behind a method, a property or a decorator."""
    owner, _, name = dotted_name.rpartition(".")
    try:
        found = getattr(pkgutil.resolve_name(owner), name)
    except (ImportError, AttributeError):
        pytest.fail(
            f"There is no {dotted_name}. If it was moved or renamed, update that name in the "
            "planted faults of tests/proofs_check/faults, and in the `code` of each claim.",
            pytrace=False,
        )
    for wrapped in ("__func__", "fget", "func"):
        found = getattr(found, wrapped, found)
    return inspect.unwrap(found)


def forget_results():
    """Empty the project's caches, which would hide a call or outlive a fault."""
    for name, module in list(sys.modules.items()):
        if name.startswith(("proofs_check.claims", "proofs_check.evidence", "quantum")):
            for value in list(vars(module).values()):
                if hasattr(type(value), "cache_clear") and value.__module__ == name:
                    value.cache_clear()


def _forward(*arguments, _wrong, **options):
    return _wrong(*arguments, **options)
