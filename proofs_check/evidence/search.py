"""Checks that try a statement on many instances: searched for, listed, or a user's own."""

from collections.abc import Callable, Iterable
from functools import partial
from random import Random
from typing import Any

import numpy as np

from proofs_check.evidence.instances import clusterings, instances_from
from proofs_check.evidence.knobs import Knobs, Setting
from proofs_check.evidence.statements import Evaluation, Instance, Statement, conclude, evaluate
from proofs_check.model import Check, Context, Dataset, Kind, Outcome

MOST_TRIED_PER_NEEDED = 20
# A search for a counterexample ends at the first one, so it can afford a long allowance.
PATIENCE = 5_000


def property_check(
    name: str,
    statement: Statement,
    instances: Knobs | None = None,
    *,
    until_refuted: bool = False,
    on_data: bool = False,
) -> Check:
    """Search `instances` for a counterexample, steering toward the tightest.

    The default instances are data with centres; such a check also runs on a user's own data, as
    does one that says `on_data`.
    `until_refuted` keeps the short profiles from giving up on an erratum too early.
    """
    knobs = clusterings() if instances is None else instances

    def run(context: Context) -> Outcome:
        needed = PATIENCE if until_refuted else context.profile.pick(60, 1_000, 2_500)
        return search(statement, knobs, needed, context)

    aimed = partial(_on_data, statement) if on_data or instances is None else None
    return Check(name, Kind.PROPERTY, run, aimed)


def exact_check(
    name: str, statement: Statement, instances: Callable[[Context], Iterable[Instance]]
) -> Check:
    """Decide every listed instance exactly, and require the library to agree."""

    def run(context: Context) -> Outcome:
        seen = _qualifying(statement, instances(context))
        return conclude(statement, seen, seen, needed=1)

    return Check(name, Kind.EXACT, run)


def search(statement: Statement, knobs: Knobs, needed: int, context: Context) -> Outcome:
    """Evaluate `needed` distinct qualifying instances, or stop at a suspect one and shrink it.

    The first half are drawn afresh. After that most are near the tightest so far, until one is
    as tight as can be.
    """
    random, attempt = Random(context.seed), partial(_attempt, statement, knobs)
    seen: dict[bytes, Evaluation] = {}
    tried: set[Setting] = set()
    tightest: Setting = ()
    record = 0.0
    for _ in range(MOST_TRIED_PER_NEEDED * needed):
        climb = 2 * len(seen) >= needed and 0 < record < 1 - 1e-9 and random.random() < 0.8
        setting = knobs.near(tightest, random) if climb else knobs.draw(random)
        evaluation = None if setting in tried else attempt(setting)
        tried.add(setting)
        if evaluation is None:
            continue
        seen[_fingerprint(evaluation)] = evaluation
        if evaluation.suspect:
            simplest = _shrink(attempt, knobs, setting, evaluation)
            return conclude(statement, list(seen.values()), [simplest], needed)
        if len(seen) == needed:
            break
        if (evaluation.tightness or 0.0) >= record:
            tightest, record = setting, evaluation.tightness or 0.0
    found = list(seen.values())
    return conclude(statement, found, _sample(found, context.profile.pick(2, 12, 50)), needed)


def _attempt(statement: Statement, knobs: Knobs, setting: Setting) -> Evaluation | None:
    """None if the setting gives no instance that meets the hypotheses."""
    if (instance := knobs.build(*setting)) is None:
        return None
    evaluation = evaluate(statement, instance)
    return evaluation if evaluation.comparisons else None


def _shrink(
    attempt: Callable[[Setting], Evaluation | None],
    knobs: Knobs,
    setting: Setting,
    suspect: Evaluation,
) -> Evaluation:
    """Lower the knobs for as long as the statement goes on failing."""
    while True:
        for simpler in knobs.simpler(setting):
            if (evaluation := attempt(simpler)) and evaluation.suspect:
                setting, suspect = simpler, evaluation
                break
        else:
            return suspect


def _sample(found: list[Evaluation], count: int) -> list[Evaluation]:
    """The tightest instance, and `count` more spread over the search."""
    tightest = sorted(found, key=lambda evaluation: evaluation.tightness or 0.0)[-1:]
    return tightest + found[:: -max(1, len(found) // count)][:count]


def _fingerprint(evaluation: Evaluation) -> bytes:
    """Instances count as one if they differ only in what the statement never read."""
    return b"|".join(map(_as_bytes, evaluation.read.values()))


def _as_bytes(value: Any) -> bytes:
    if isinstance(value, np.ndarray):
        return repr(value.shape).encode() + value.tobytes()
    return repr(value).encode()


def _qualifying(statement: Statement, instances: Iterable[Instance]) -> list[Evaluation]:
    evaluations = (evaluate(statement, instance) for instance in instances)
    return [evaluation for evaluation in evaluations if evaluation.comparisons]


def _on_data(statement: Statement, context: Context, dataset: Dataset) -> Outcome:
    instances = instances_from(dataset, context.profile.pick(2, 5, 20), context.rng())
    seen = list({_fingerprint(e): e for e in _qualifying(statement, instances)}.values())
    return conclude(statement, seen, [e for e in seen if e.suspect][:1], needed=1)
