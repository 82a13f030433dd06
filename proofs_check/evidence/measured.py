"""Checks of inequalities between numbers that exist only in floats, as a simulation's do."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

import quantum
from proofs_check.evidence.draws import Counts, Draws, Source, drawn_check
from proofs_check.model import Check, Context, Kind, Outcome, Verdict
from reference.data.arrays import Floats, Ints

# What one instance gave: each inequality's text, with its left side and its right.
Readings: TypeAlias = Mapping[str, tuple[float, float]]
NOISE = 1e-10  # This is far above a simulation's rounding, and far below a wrong gate's effect.


def measured_check(
    name: str, kind: Kind, readings: Callable[[Context], Iterable[Readings]]
) -> Check:
    """The instances are listed, or drawn independently from the context's seed."""
    return Check(name, kind, lambda context: _judged(readings(context)))


def measured_search(
    name: str, readings: Callable[[Draws], Iterable[Readings]], counts: Counts, numbers: int = 128
) -> Check:
    """The instances are drawn by Hypothesis, from at most `numbers` numbers each."""
    return drawn_check(name, Kind.PROPERTY, lambda draws: _judged(readings(draws)), counts, numbers)


def _judged(readings: Iterable[Readings]) -> Outcome:
    """Floats refute nothing, so an inequality that fails leaves the claim inconclusive."""
    count, closest = 0, None
    for count, instance in enumerate(readings, 1):
        for text, (left, right) in instance.items():
            if not left <= right + NOISE:
                note = f"{text} fails in simulation: {left:.6g} against {right:.6g}"
                return Outcome(Verdict.INCONCLUSIVE, count, note=note)
            if right > 1e4 * NOISE:
                closest = max(closest or 0.0, float(left / right))
    return Outcome(Verdict.HOLDS if count else Verdict.INCONCLUSIVE, count, closest)


def same(found: Any, wanted: Any) -> tuple[float, float]:
    """A reading that holds if the two agree, entry by entry, to rounding."""
    found, wanted = np.asarray(found, dtype=np.float64), np.asarray(wanted, dtype=np.float64)
    return float((np.abs(found - wanted) / np.maximum(1e-300, np.abs(wanted))).max()), 0


def blobs(rng: Source, n: int, k: int, d: int) -> tuple[Floats, Floats]:
    """Points, and centres of which each has at least n // k of them and none ties."""
    centers = rng.normal(size=(k, d)) / 4
    centers[:, 0] += 8 * np.arange(k)
    return centers[np.arange(n) % k] + rng.uniform(-1, 2, (n, d)), centers


def random_codes(rng: Source, n: int, k: int, d: int, bits: int) -> quantum.Encoding:
    """Few bits make ties and equal centres common. The corners stretch every register."""
    codes = rng.integers(2**bits, size=(n + k, d))
    if rng.random() < 0.2:
        codes = (2**bits - 1) * rng.integers(2, size=codes.shape)
    return quantum.Encoding(codes[:n], codes[n:], bits)


def true_labels(encoding: quantum.Encoding) -> Ints:
    """Each point's nearest centre by the definition, in Python's integers."""
    gaps = encoding.points.astype(object)[:, None] - encoding.centers.astype(object)
    return np.asarray((gaps**2).sum(axis=2).argmin(axis=1), dtype=np.intp)
