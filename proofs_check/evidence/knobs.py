"""Families of instances, each built from a few whole numbers that a search can turn."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from random import Random
from typing import TypeAlias

from proofs_check.evidence.statements import Instance

Setting: TypeAlias = tuple[int, ...]

# A knob with this range seeds a generator, so near values do not give near instances.
SEED = (0, 2**32)
_SEEDS_TRIED = 8


class Knobs:
    """The instances `build(*setting)`, with each entry of the setting in its closed range.

    The low end of a range should give the simplest instance. `build` may decline with None.
    """

    def __init__(self, build: Callable[..., Instance | None], *ranges: tuple[int, int]) -> None:
        self.build, self._ranges = build, ranges

    def map(self, change: Callable[[Instance], Instance | None]) -> Knobs:
        def build(*setting: int) -> Instance | None:
            instance = self.build(*setting)
            return None if instance is None else change(instance)

        return Knobs(build, *self._ranges)

    def draw(self, random: Random) -> Setting:
        return tuple(_draw(span, random) for span in self._ranges)

    def near(self, setting: Setting, random: Random) -> Setting:
        """One or two knobs turned, by steps of any order of magnitude."""
        turned = list(setting)
        for i in random.choices(range(len(turned)), k=random.randint(1, 2)):
            low, high = self._ranges[i]
            step = random.choice((-1, 1)) * round((high - low + 1) ** random.random() ** 2)
            turned[i] = min(max(turned[i] + step, low), high)
        return tuple(turned)

    def simpler(self, setting: Setting) -> Iterator[Setting]:
        """Settings with one knob lower, the boldest first; then the same under other seeds."""
        seeds = [i for i, span in enumerate(self._ranges) if span == SEED]
        lowered = [
            _with(setting, i, value - ((value - low) >> halvings))
            for i, (value, (low, _)) in enumerate(zip(setting, self._ranges, strict=True))
            if i not in seeds
            for halvings in range((value - low).bit_length())
        ]
        yield from lowered
        for i in seeds:
            yield from (_with(each, i, seed) for each in lowered for seed in range(_SEEDS_TRIED))


def _draw(span: tuple[int, int], random: Random) -> int:
    """Uniform, but with extra weight on the two ends, where statements tend to break."""
    low, high = span
    if span != SEED and random.random() < 0.1:
        return random.choice(span)
    return low + int(random.random() * (high - low + 1))


def _with(setting: Setting, i: int, value: int) -> Setting:
    return (*setting[:i], value, *setting[i + 1 :])
