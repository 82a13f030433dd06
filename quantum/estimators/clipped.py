"""The constants and the count of the clipped vector estimator, which has Theorem 3.4's √d rate.

A shot is heralded, and takes every coordinate at once. docs/quantum-proofs.md has the proof,
and sharp-vector-estimator checks its steps. No circuit is built, since none could be simulated at
a d where it pays.
"""

from __future__ import annotations

import math

from quantum.estimators.median import median_shots

STRENGTH = 1 / 50  # λ
TYPICAL = 1 / 15  # S: on 19 lines in 20, the phase variable has a root mean square below this
ACCEPTANCE = 0.95 * 0.983**2
MISS = 1 / 5


def clip_level(radius: float) -> float:
    """τ. Here and below, lengths are in units of the root mean squared distance from the guess."""
    return 1 / (5 * TYPICAL * radius)


def grid_points(d: int) -> int:
    """M, on each axis."""
    return math.ceil(32 * math.sqrt(d))


def shot_steps(d: int, radius: float) -> int:
    """N."""
    return math.ceil(100 * math.pi * math.sqrt(d) / radius)


def vector_calls(d: int, spread: float, start: float, epsilon: float, delta: float) -> int:
    """A bound on the mean uses of U or U† that take the error from `start` to ε.

    `spread`² bounds tr Σ. Each round halves the radius unless some coordinate's median misses.
    """
    calls, radius, chance = 0, epsilon, delta / d
    while radius < start:
        radius, chance = 2 * radius, chance / 2
        steps = shot_steps(d, radius / math.hypot(spread, radius))
        calls += median_shots(chance, MISS) * (2 + 2 * steps)
    return math.ceil(calls / ACCEPTANCE)
