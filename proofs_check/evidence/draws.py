"""Searches that are not written as statements: each takes what it drew, and judges it itself."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

import numpy as np
from hypothesis import strategies as st
from scipy import special

from proofs_check.evidence.exploration import Attempt, explore
from proofs_check.model import Check, Context, Kind, Outcome, Verdict

T = TypeVar("T")
Size: TypeAlias = int | Sequence[int] | None
Counts: TypeAlias = tuple[int, int, int]  # for the quick, default and deep profiles

_GOLDEN = (math.sqrt(5) - 1) / 2
_STEPS = 2**16  # Hypothesis chooses each number as two bytes.


class Draws:
    """The methods of NumPy's `Generator` that checks use, with each number chosen by Hypothesis.

    So code that builds an instance serves both a search and a statistical check. The numbers are
    read from the end of `choices`, since that is where Hypothesis climbs.
    """

    def __init__(self, choices: bytes) -> None:
        self._chosen, self._used = np.frombuffer(choices, ">u2")[::-1], 0
        self.sizes: dict[str, Any] = {}

    @property
    def key(self) -> bytes:
        return self._chosen[: self._used].tobytes()

    def report(self, **sizes: Any) -> None:
        """Name the numbers whose ranges the evidence gives."""
        self.sizes |= {name: np.asarray(size).item() for name, size in sizes.items()}

    def random(self, size: Size = None) -> Any:
        """Numbers strictly between 0 and 1.

        Hypothesis likes equal and zero bytes. So that these still give points in general position,
        the i-th number of an instance is moved round the unit circle by i golden ratios.
        """
        places = self._used + np.arange(1 if size is None else np.prod(size, dtype=int))
        self._used += len(places)
        turned = (self._chosen[places] + (places * _GOLDEN * _STEPS).astype(np.int64)) % _STEPS
        numbers = (turned + 0.5) / _STEPS
        return float(numbers[0]) if size is None else numbers.reshape(size)

    def uniform(self, low: Any, high: Any, size: Size = None) -> Any:
        size = size if size is not None else np.broadcast(low, high).shape or None
        return low + np.subtract(high, low) * self.random(size)

    def integers(self, low: Any, high: Any = None, size: Size = None) -> Any:
        low, high = (0, low) if high is None else (low, high)
        return np.floor(self.uniform(low, high, size)).astype(np.intp)

    def normal(self, loc: Any = 0.0, scale: float = 1.0, size: Size = None) -> Any:
        return loc + scale * special.ndtri(self.random(size))

    def standard_t(self, df: float, size: Size = None) -> Any:
        return special.stdtrit(df, self.random(size))

    def choice(self, options: Sequence[T]) -> T:
        return one_of(self, options)

    def shares(self, count: int) -> Any:
        """Positive numbers that sum to 1."""
        weights = -np.log(self.random(count))
        return weights / weights.sum()

    def seed(self) -> int:
        """For the sampling that the function under test does itself."""
        return int(self.integers(_STEPS))


Source: TypeAlias = np.random.Generator | Draws


def one_of(source: Source, options: Sequence[T]) -> T:
    """The option itself, where `Generator.choice` would first make an array of the options."""
    return options[int(source.integers(len(options)))]


def drawn_check(
    name: str, kind: Kind, examine: Callable[[Draws], Outcome], counts: Counts, numbers: int = 128
) -> Check:
    """Search for draws that `examine` objects to. It may take up to `numbers` of them at a time."""

    def attempt(choices: bytes) -> Attempt[Outcome]:
        draws = Draws(choices)
        return outcome_attempt(examine(draws), draws.key, draws.sizes)

    def run(context: Context) -> Outcome:
        strategy = st.binary(min_size=2 * numbers, max_size=2 * numbers)
        # These instances can take long, and most give no witness, so they are shrunk only a little.
        return search_outcomes(strategy, attempt, context.profile.pick(*counts), context.seed, 30)

    return Check(name, kind, run)


def outcome_attempt(found: Outcome, key: Any, sizes: dict[str, Any]) -> Attempt[Outcome]:
    """An outcome may stand for several instances, or for none."""
    failed = found.verdict is not Verdict.HOLDS
    return Attempt(found, key, failed, found.tightness, sizes, found.instances)


def search_outcomes(
    strategy: st.SearchStrategy[T],
    attempt: Callable[[T], Attempt[Outcome]],
    needed: int,
    seed: int,
    most_shrinks: int,
) -> Outcome:
    """The simplest failure among the outcomes, or else their total."""

    def qualifying(instance: T) -> Attempt[Outcome] | None:
        made = attempt(instance)
        return made if made.failed or made.count else None

    found = explore(strategy, qualifying, needed=needed, seed=seed, most_shrinks=most_shrinks)
    if found.failure:
        return replace(found.failure.result, instances=found.count, details=found.details)
    if found.count < needed:
        note = f"only {found.count} instances met the hypotheses, of the {needed} needed"
        return Outcome(Verdict.INCONCLUSIVE, found.count, note=note, details=found.details)
    ratios = [result.tightness for result in found.results if result.tightness is not None]
    return Outcome(Verdict.HOLDS, found.count, max(ratios, default=None), details=found.details)
