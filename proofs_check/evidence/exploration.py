"""Running Hypothesis for a check: it draws instances, targets the tightest and shrinks a failure.

A Hypothesis test passes or fails, but a check must also say how many distinct instances it met,
and over what ranges. This module keeps those records, and makes the seed alone decide the run.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar
from unittest import mock

import hypothesis
import numpy as np
from hypothesis import Phase, statistics
from hypothesis.internal.conjecture import providers
from hypothesis.strategies import SearchStrategy

T = TypeVar("T")

# Hypothesis counts repeated instances and we do not, so a search may take several of its runs.
# It gives up after this many runs that add nothing, or this many draws for each instance needed.
MOST_FRUITLESS_RUNS = 3
MOST_DRAWS_PER_NEEDED = 20
SPARE_EXAMPLES = 20  # A run begins with its simplest examples, which earlier runs have met.


@dataclass(frozen=True)
class Attempt(Generic[T]):
    """What one draw gave. Draws with equal `key` are one; `count` is the instances that it held.

    `sizes` has the numbers whose ranges the evidence reports.
    """

    result: T
    key: Hashable
    failed: bool
    tightness: float | None
    sizes: Mapping[str, Any]
    count: int = 1


@dataclass
class Exploration(Generic[T]):
    """The distinct attempts of a search, and the simplest failure if it found any.

    `exhausted` says that Hypothesis tried every instance that the strategy can make.
    """

    attempts: dict[Hashable, Attempt[T]] = field(default_factory=dict)
    count: int = 0
    failure: Attempt[T] | None = None
    exhausted: bool = False

    @property
    def results(self) -> list[T]:
        return [attempt.result for attempt in self.attempts.values()]

    @property
    def details(self) -> dict[str, Any]:
        """The keys that a search adds to its evidence."""
        ranges: dict[str, list[Any]] = {}
        for attempt in self.attempts.values():
            for name, size in attempt.sizes.items():
                low, high = ranges.get(name, (size, size))
                ranges[name] = [min(low, size), max(high, size)]
        return {"engine": "hypothesis", "searched": ranges}


def explore(
    strategy: SearchStrategy[Any],
    attempt: Callable[[Any], Attempt[T] | None],
    *,
    needed: int,
    seed: int,
    most_shrinks: int,
) -> Exploration[T]:
    """Attempt `needed` distinct instances, or stop at a failure and try `most_shrinks` simpler.

    `attempt` returns None for an instance that does not meet the hypotheses.
    """
    found: Exploration[T] = Exploration()
    draws_left, tightest = MOST_DRAWS_PER_NEEDED * (needed + SPARE_EXAMPLES), -math.inf

    def test(instance: Any) -> None:
        nonlocal draws_left, tightest
        if draws_left == 0:
            raise _Stop
        draws_left -= 1
        try:
            made = attempt(instance)
        except hypothesis.errors.UnsatisfiedAssumption:
            raise
        except Exception as error:
            raise _Stop(error) from None  # An error is no counterexample, so it is not shrunk.
        if made is None:
            hypothesis.reject()
        if found.failure is None and made.key not in found.attempts:
            found.attempts[made.key] = made
            found.count += made.count
        if made.failed:
            draws_left = draws_left if found.failure else most_shrinks
            found.failure = made
            raise _FailedError
        if found.failure is None and found.count >= needed:
            raise _Stop
        # Told of equal scores too, Hypothesis would spend most of a search wandering among them.
        if made.tightness is not None and made.tightness > tightest:
            tightest = hypothesis.target(made.tightness)

    seeds, fruitless = np.random.default_rng(seed), 0
    while found.count < needed and draws_left and fruitless < MOST_FRUITLESS_RUNS:
        before, tightest = found.count, -math.inf
        found.exhausted = _run(test, strategy, needed + SPARE_EXAMPLES, int(seeds.integers(2**63)))
        if found.failure or found.exhausted:
            break
        fruitless += found.count == before
    return found


class _FailedError(Exception):
    """Tells Hypothesis to shrink the instance."""


class _Stop(BaseException):
    """Ends a run, perhaps with an error to raise. Hypothesis would shrink an `Exception`."""


def _run(
    test: Callable[[Any], None], strategy: SearchStrategy[Any], examples: int, seed: int
) -> bool:
    """One run of Hypothesis. Returns whether it ran out of instances to try."""
    settings = hypothesis.settings(
        backend="hypothesis",
        database=None,
        deadline=None,
        derandomize=False,
        max_examples=examples,
        phases=(Phase.generate, Phase.target, Phase.shrink),
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    seeded = hypothesis.seed(seed)(settings(hypothesis.given(strategy)(test)))
    ending: dict[str, Any] = {}
    collector: Any = statistics.collector  # It is told why the run stopped.
    try:
        with (
            _without_local_constants(),
            collector.with_value(ending.update),
            suppress(_FailedError, hypothesis.errors.Unsatisfiable),
        ):
            seeded()
    except _Stop as stop:
        if stop.args:
            raise stop.args[0] from None
    return ending.get("stopped-because") == "nothing left to do"


@contextmanager
def _without_local_constants() -> Iterator[None]:
    """Stop Hypothesis from drawing the literals of whichever modules happen to be loaded.

    With them, a seed would give other instances once another claim had been imported, and a cache
    would be left in the working directory. Hypothesis has no setting for this, so we replace an
    internal function and its cache while a search runs. A version without them is left as it is.
    """
    if not all(hasattr(providers, name) for name in ("_get_local_constants", "CONSTANTS_CACHE")):
        yield
        return
    no_constants = type(providers.GLOBAL_CONSTANTS)
    with mock.patch.multiple(providers, _get_local_constants=no_constants, CONSTANTS_CACHE={}):
        yield
