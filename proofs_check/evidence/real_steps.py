"""The sampled steps as a user calls them: on a plain array, drawing their own rows.

Other checks script the batch or stand in for the step, and the paper's bounds are loose enough to
hide a biased sampler. These hold the steps to their exact laws.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

import reference
from proofs_check.evidence import oracle
from proofs_check.evidence.enumeration import all_batches
from proofs_check.evidence.monte_carlo import Tally, chance_equals
from proofs_check.model import Check, Context, Dataset, Kind, Outcome, Verdict
from reference.data.arrays import Floats

CENTERS = np.array([[0.0, 1.0], [9.0, 1.0]])
THREE_POINTS = np.array([[-1.0, 0.0], [2.0, 4.0], [10.0, 3.0]])
DAMPING = np.array([0.25, 0.75])
TAGS = 7  # A large batch is counted in this many parts, few enough for precise counts.
LARGE_BATCH = 130_000  # This is more rows than the library reads at once.


def law_tallies(
    label: str, law: Iterable[tuple[Any, Fraction]], outputs: Iterable[Any]
) -> list[Tally]:
    """How often each output came, beside its chance under `law`, which lists (output, chance)."""
    chances: dict[tuple[float, ...], Fraction] = defaultdict(Fraction)
    for output, chance in law:
        chances[_key(output)] += chance
    seen = Counter(map(_key, outputs))
    trials, strays = seen.total(), sum(seen[key] for key in seen.keys() - chances.keys())
    return [
        Tally(f"{label}, an impossible output", strays, trials, 0.0),
        *(Tally(f"{label}, output {x}", seen[x], trials, float(p)) for x, p in chances.items()),
    ]


def minibatch_law(*, on_data: bool = False) -> Check:
    """Hold Algorithm 2 to its exact law. With `on_data`, also its counts on a user's points."""
    check = _step_law(reference.minibatch_step, np.ones(2))
    return replace(check, on_data=_counts_on_data) if on_data else check


def damped_law() -> Check:
    """Hold Algorithm 8 to its exact law."""
    return _step_law(partial(reference.damped_step, damping=DAMPING), DAMPING)


def _step_law(step: Callable[..., reference.Step], alpha: Floats) -> Check:
    def run(context: Context) -> Outcome:
        trials, drawing = context.profile.pick(400, 500, 5_000), partial(step, rng=context.rng())
        tallies = _small_batches(drawing, alpha, trials)
        for n, b in ((TAGS, 20_000), (70_001, LARGE_BATCH)):
            if (copies := _large_batch(drawing, alpha, n, b)) is None:
                note = f"the centres are not those of any batch of {b} rows"
                return Outcome(Verdict.INCONCLUSIVE, trials, note=note)
            tallies += copies
        return replace(chance_equals(tallies, context.false_alarm), instances=trials + 2)

    return Check("the real step's law", Kind.STATISTICAL, run)


def _small_batches(step: Callable[..., reference.Step], alpha: Floats, trials: int) -> list[Tally]:
    """The joint law of centres and counts at b = 3, which shows whether draws are independent."""
    points, centers, damping = map(oracle.rationals, (THREE_POINTS, CENTERS, alpha))
    labels = oracle.assign(points, centers)
    law = []
    for batch, chance in all_batches(len(points), 3):
        counts = np.bincount(labels[batch], minlength=len(centers))
        law.append(([*oracle.damped(points, centers, batch, damping).flat, *counts], chance))
    steps = (step(THREE_POINTS, CENTERS, 3) for _ in range(trials))
    return law_tallies("b = 3", law, ([*s.centers.flat, *s.counts] for s in steps))


def _large_batch(
    step: Callable[..., reference.Step], alpha: Floats, n: int, b: int
) -> list[Tally] | None:
    """How often each seventh of the rows was drawn.

    Each seventh has a 1 in a column of its own, so the counts can be read from the new centres.
    """
    tags = np.arange(n) * TAGS // n
    marked = np.hstack([CENTERS[np.arange(TAGS) % 2], np.eye(TAGS)])
    result = step(marked[tags], np.pad(CENTERS, ((0, 0), (0, TAGS))), b)
    copies = (result.counts / alpha) @ result.centers[:, -TAGS:]
    if np.abs(copies - copies.round()).max() > 1e-6 or copies.round().sum() != b:
        return None
    return [
        Tally(f"part {part} of {n} rows", round(copies[part]), b, size / n)
        for part, size in enumerate(np.bincount(tags))
    ]


def _counts_on_data(context: Context, dataset: Dataset) -> Outcome:
    data, centers, b = dataset.data, dataset.centers, 20_000
    counts = reference.minibatch_step(data, centers, b, rng=context.rng()).counts
    shares = np.bincount(reference.assign(data, centers), minlength=len(centers)) / len(data)
    tallies = [Tally(f"cluster {j}", int(counts[j]), b, share) for j, share in enumerate(shares)]
    return replace(chance_equals(tallies, context.false_alarm), instances=1)


def _key(output: Any) -> tuple[float, ...]:
    return tuple(round(float(value), 8) for value in output)
