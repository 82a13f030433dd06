"""Checks that try a statement on many instances: searched for, listed, or a user's own."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from hypothesis.strategies import SearchStrategy

from proofs_check.evidence.arithmetic import EXACT, LIBRARY, Arithmetic
from proofs_check.evidence.deciding import Evaluation, conclude, evaluate
from proofs_check.evidence.exploration import Attempt, explore
from proofs_check.evidence.instances import clusterings, instances_from
from proofs_check.evidence.statements import Instance, StatementFunction, named_entries
from proofs_check.model import Check, Context, Dataset, Kind, Outcome, Profile

# A search for a known erratum ends at the first counterexample, so it can afford a long allowance.
PATIENCE = 5_000
MOST_SHRINKS = 1_500  # Hypothesis has nearly always finished by then, in a few seconds.


def examples_for(profile: Profile) -> int:
    return profile.pick(60, 1_000, 2_500)


def property_check(
    name: str,
    statement: StatementFunction,
    instances: SearchStrategy[Instance] | None = None,
    *,
    until_refuted: bool = False,
    on_data: bool = False,
    exactly: bool = False,
) -> Check:
    """Have Hypothesis search `instances` for a counterexample, climbing toward the tightest.

    The default instances are data with centres; such a check also runs on a user's own data, as
    does one that says `on_data`. `until_refuted` keeps the short profiles from giving up on an
    erratum too early. With `exactly`, every instance is evaluated in exact arithmetic.
    """
    strategy = clusterings() if instances is None else instances

    def run(context: Context) -> Outcome:
        needed = PATIENCE if until_refuted else examples_for(context.profile)
        return search(statement, strategy, needed, context.seed, EXACT if exactly else LIBRARY)

    aimed = partial(on_own_data, statement) if on_data or instances is None else None
    return Check(name, Kind.EXACT if exactly else Kind.PROPERTY, run, aimed)


def exact_check(
    name: str, statement: StatementFunction, instances: Callable[[Context], Iterable[Instance]]
) -> Check:
    """Decide every listed instance exactly, and require the library to agree."""

    def run(context: Context) -> Outcome:
        seen = _qualifying(statement, instances(context))
        return conclude(statement, seen, seen, needed=1)

    return Check(name, Kind.EXACT, run)


def on_own_data(statement: StatementFunction, context: Context, dataset: Dataset) -> Outcome:
    instances = instances_from(dataset, context.profile.pick(2, 5, 20), context.rng())
    seen = list({_key(e.instance, e.read): e for e in _qualifying(statement, instances)}.values())
    return conclude(statement, seen, [e for e in seen if e.failing][:1], needed=1)


def search(
    statement: StatementFunction,
    instances: SearchStrategy[Any],
    needed: int,
    seed: int,
    on: Arithmetic = LIBRARY,
) -> Outcome:
    """Evaluate `needed` distinct qualifying instances, or stop at a suspect one and shrink it.

    The suspect, or else the tightest instance and a sample of the others, is then decided exactly.
    """
    attempts: dict[Hashable, Attempt[Evaluation] | None] = {}
    read: Iterable[str] | None = None

    def attempt(instance: Any) -> Attempt[Evaluation] | None:
        nonlocal read
        # A statement gives the same comparisons again if all that it read is the same.
        if read is not None and (key := _key(instance, read)) in attempts:
            return attempts[key]
        if not _is_finite(instance):
            return None
        found = evaluate(statement, instance, on)
        read, key = found.read, _key(instance, found.read)
        made = Attempt(found, key, bool(found.failing), found.tightness, dict(_sizes(found)))
        attempts[key] = made if found.comparisons else None
        return attempts[key]

    found = explore(instances, attempt, needed=needed, seed=seed, most_shrinks=MOST_SHRINKS)
    seen = found.results
    decided = [found.failure.result] if found.failure else _sample(seen, max(2, needed // 80))
    # A strategy with few instances has been searched in full, if any of them qualified.
    outcome = conclude(statement, seen, decided, 1 if found.exhausted else needed)
    details = {**outcome.details, **found.details}
    if on is EXACT and not outcome.note and not outcome.witness:
        details["repeated_exactly"] = len(seen)
    return replace(outcome, details=details | ({"exhaustive": True} if found.exhausted else {}))


def _sample(found: list[Evaluation], count: int) -> list[Evaluation]:
    """The tightest instance, and `count` more spread over the search."""
    tightest = sorted(found, key=lambda evaluation: evaluation.tightness or 0.0)[-1:]
    return tightest + found[:: -max(1, len(found) // count)][:count]


def _qualifying(statement: StatementFunction, instances: Iterable[Instance]) -> list[Evaluation]:
    evaluations = (evaluate(statement, instance) for instance in instances)
    return [evaluation for evaluation in evaluations if evaluation.comparisons]


def _key(instance: Any, read: Iterable[str]) -> Hashable:
    """Instances count as one if they differ only in entries that the statement did not read."""
    entries = named_entries(instance)
    if entries is None:
        return _frozen(instance)
    return tuple((name, _frozen(entries.get(name))) for name in read)


def _frozen(value: Any) -> Hashable:
    if isinstance(value, np.ndarray):
        contents = tuple(value.flat) if value.dtype == object else value.tobytes()
        return value.shape, value.dtype.kind, contents
    if isinstance(value, dict):
        return _frozen(list(value.items()))
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else repr(value)


def _is_finite(value: Any) -> bool:
    """Strategies of floats also make NaN and infinities, which are no real numbers."""
    if isinstance(value, np.ndarray):
        return value.dtype.kind != "f" or bool(np.isfinite(value).all())
    if isinstance(value, float | np.floating | Decimal):
        return math.isfinite(value)
    if isinstance(value, list | tuple):
        return all(map(_is_finite, value))
    entries = named_entries(value)
    return entries is None or all(map(_is_finite, entries.values()))


def _sizes(evaluation: Evaluation) -> Iterator[tuple[str, float]]:
    """n, k and d for data with centres. Of other entries, each number and each array's length."""
    entries: Mapping[str, Any] = named_entries(evaluation.instance) or {"case": evaluation.instance}
    data, centers = entries.get("data"), entries.get("centers")
    if isinstance(data, np.ndarray) and data.ndim == 2 and isinstance(centers, np.ndarray):
        yield from {"n": len(data), "k": len(centers), "d": data.shape[1]}.items()
        return
    for name in evaluation.read:
        value = entries[name]
        if isinstance(value, int | float | Fraction):
            yield name, value if isinstance(value, int) else float(value)
        elif isinstance(value, list | tuple) or np.ndim(value):
            yield f"length of {name}", len(value)
