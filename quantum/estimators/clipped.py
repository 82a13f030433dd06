"""The constants and the count of the clipped vector estimator, which has Theorem 3.4's √d rate.

A shot is heralded, and takes every coordinate at once. docs/quantum-proofs.md has the proof,
and sharp-vector-estimator checks its steps. No circuit is built, since none could be simulated at
a d where it pays.
"""

from __future__ import annotations

import math

from quantum.estimators.median import median_shots

# The proof fixes these four values. A line is the set of grid points that differ on one axis only.
STRENGTH = 1 / 50  # λ, the factor from ⟨u, x⟩ to the phase variable
TYPICAL = 1 / 15  # S. On 19 lines in 20, the phase variable's root mean square is below this.
ACCEPTANCE = 0.95 * 0.983**2  # the least chance that a shot is accepted
MISS = 1 / 5  # the greatest chance that one coordinate of an accepted shot misses


def clip_level(radius: float) -> float:
    """τ, where the phase variable is clipped. `radius` is in units of √E‖X − guess‖²."""
    return 1 / (5 * TYPICAL * radius)


def grid_points(d: int) -> int:
    """M, the number of grid points on each axis."""
    return math.ceil(32 * math.sqrt(d))


def shot_steps(d: int, radius: float) -> int:
    """N, the number of steps in a shot. `radius` is in units of √E‖X − guess‖²."""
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
