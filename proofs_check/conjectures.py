"""Testing a statement of your own, by the search that checks the paper's.

A statement is a function of an arithmetic `on` and a `case`, which returns a list of comparisons,
or an empty list where its hypotheses fail. Hypothesis searches in floats, and a counterexample is
confirmed in exact arithmetic. docs/conjectures.md describes `on` and `case`.
"""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from hypothesis.strategies import SearchStrategy

from proofs_check.evidence import search as searching
from proofs_check.evidence.arithmetic import EXACT
from proofs_check.evidence.instances import clusterings
from proofs_check.evidence.statements import StatementFunction, at_most, below, equal
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role, Verdict
from reference.data.arrays import as_count

__all__ = ["Outcome", "at_most", "below", "clusterings", "equal", "holds", "search"]


def search(
    statement: StatementFunction,
    instances: SearchStrategy[Any] | None = None,
    *,
    examples: int = 1000,
    seed: int = 0,
) -> Outcome:
    """Look for a counterexample, and return the verdict with the witness if there is one.

    Args:
        statement: a function of `on` and `case` that returns comparisons.
        instances: any Hypothesis strategy; `clusterings()` by default.
        examples: how many distinct instances must meet the hypotheses.
        seed: the same seed gives the same search.

    >>> def phi_is_the_initial_cost(on, case):
    ...     p = on.parameters(case.data, case.centers)
    ...     return [equal("φ = L₀", p.phi, p.initial_cost)]
    >>> print(search(phi_is_the_initial_cost).witness.summary)
    φ = L₀ fails: the left side is 0, the right side 1
    """
    _check_arguments(statement, instances)
    strategy = clusterings() if instances is None else instances
    run = partial(searching.search, statement, strategy, as_count(examples, "examples"), seed)
    try:
        with np.errstate(all="ignore"):  # An overflow makes a suspect, which is decided exactly.
            outcome = run()
        if not outcome.details.get("floats_mislead"):
            return outcome
    except (ArithmeticError, ValueError):
        pass  # Rounding can cause these. If the statement itself does, it raises them again below.
    outcome = run(EXACT)
    note = "floats could not follow this statement, so the search was made in exact arithmetic"
    return replace(outcome, note=outcome.note or note)


def holds(
    statement: StatementFunction | None = None,
    *,
    instances: SearchStrategy[Any] | None = None,
    examples: int = 1000,
    seed: int = 0,
) -> Callable[..., Any]:
    """Make `statement` a pytest test, which fails with the exact witness or the reason for doubt.

    Write `@holds`, or pass `instances`, `examples` and `seed` as to `search`.

    >>> @holds(examples=50)
    ... def test_phi_is_at_most_the_initial_cost(on, case):
    ...     p = on.parameters(case.data, case.centers)
    ...     return [at_most("φ ≤ L₀", p.phi, p.initial_cost)]
    >>> test_phi_is_at_most_the_initial_cost()
    """
    if statement is None:
        return partial(holds, instances=instances, examples=examples, seed=seed)
    _check_arguments(statement, instances)

    def test() -> None:
        __tracebackhide__ = True  # pytest then shows the message, and none of this function.
        outcome = search(statement, instances, examples=examples, seed=seed)
        if outcome.verdict is not Verdict.HOLDS:
            raise AssertionError(_explanation(outcome))

    # `functools.wraps` would show pytest the arguments `on` and `case`, which are no fixtures.
    for name in ("__module__", "__name__", "__qualname__", "__doc__"):
        setattr(test, name, getattr(statement, name, getattr(test, name)))
    vars(test).update(getattr(statement, "__dict__", {}), __test__=True)
    vars(test).pop("__wrapped__", None)
    vars(test)["conjecture"] = statement, instances
    return test


def as_claim(name: str, target: Any) -> Claim:
    """A statement, or a test made by `holds`, as a claim that `ukmeans verify` can report."""
    statement, instances = getattr(target, "conjecture", (target, None))
    _check_arguments(statement, instances)

    def run(context: Context) -> Outcome:
        examples = searching.examples_for(context.profile)
        return search(statement, instances, examples=examples, seed=context.seed)

    on_data = partial(searching.on_own_data, statement) if instances is None else None
    text = inspect.getdoc(target) if inspect.isfunction(target) else None
    title = text.partition("\n")[0] if text else name.rpartition(":")[2]
    check = Check("search", Kind.PROPERTY, run, on_data)
    return Claim(
        id=name, title=title, statement=text or title, formula="", role=Role.USER, checks=(check,)
    )


def _check_arguments(statement: Any, instances: Any) -> None:
    try:
        inspect.signature(statement).bind("on", "case")
    except TypeError:
        raise TypeError(
            f"a statement is a function of two arguments, `on` and `case`, but got {statement!r}; "
            "a strategy goes in `instances`"
        ) from None
    if not isinstance(instances, SearchStrategy | None):
        raise TypeError(f"instances must be a Hypothesis strategy, not {instances!r}")


def _explanation(outcome: Outcome) -> str:
    if outcome.witness is None:
        return f"inconclusive: {outcome.note}"
    lines = outcome.witness.lines()
    return "\n  ".join([f"refuted in exact arithmetic: {outcome.witness.summary}", *lines])
