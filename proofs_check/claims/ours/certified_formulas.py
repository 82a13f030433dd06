"""The certified step against the formulas of docs/bounds.md, written apart from the library.

The confidence radius is loose, so runs alone would not show a bound that is too small.
"""

import math

import numpy as np

import reference
from proofs_check.evidence.agreement import Pairs
from proofs_check.evidence.draws import Draws
from reference.certified import confidence_radius

# The step's own constants, as docs/bounds.md gives them: how often the radius is refined, how much
# the sample grows in a round, and how much wider than the given radius its ball is.
REFINEMENTS, GROWTH, SLACK = 8, 1.5, 1 + 1e-6


def radius_formula(m: int, moved: float, mean_square: float, log_odds: float) -> float:
    """For a cluster in the unit ball: steps 1 to 3 of the proof."""
    if m == 0:
        return 1.0
    half = log_odds / (2 * m)
    most_square = min((math.sqrt(half) + math.sqrt(mean_square + half)) ** 2, 1)
    r = 1 + moved
    for _ in range(REFINEMENTS):
        variance = max(most_square - max(moved - r, 0) ** 2, 0)
        a = (1 + min(moved + r, 1)) * log_odds / (3 * m)
        r = min(r, a + math.sqrt(a**2 + 2 * variance * log_odds / m))
    return r


def radii(draws: Draws) -> Pairs:
    m, moved, log_odds = int(10 ** draws.uniform(-0.3, 5)), draws.random(), draws.uniform(0.1, 30)
    mean_square = draws.uniform(moved**2, 1)
    draws.report(m=m)
    found = confidence_radius(np.array([m]), np.array([moved]), np.array([mean_square]), log_odds)
    return {"the radius": (found[0], radius_formula(m, moved, mean_square, log_odds))}


def one_run(draws: Draws) -> Pairs:
    """Each cluster has two distinct points, so its new centre tells how often each was drawn."""
    k, radius, copies = (
        int(draws.integers(1, 5)),
        draws.uniform(1, 9),
        int(draws.choice([9, 5_000, 5_000])),
    )
    epsilon, delta = radius * draws.uniform(0.2, 0.6), 10 ** -draws.uniform(0.1, 4)
    draws.report(k=k, delta=delta)
    centers = 100.0 * np.arange(k)[:, None]
    low, high = radius * draws.uniform(-1, -0.1, k), radius * draws.uniform(0.1, 1, k)
    data = np.repeat(centers + np.column_stack([low, high]), copies).reshape(-1, 1)
    step = reference.certified_step(data, centers, epsilon, delta, radius=radius, rng=draws.seed())

    def log_odds(t: int) -> float:
        return math.log(3 * k * t * (t + 1) / delta)

    rows, goal = 0, float(k * max(2 * log_odds(1) * radius / epsilon, 1))
    for _ in range(step.rounds):
        rows = math.ceil(goal)
        goal = GROWTH * rows
    moves, unit = (step.centers - centers)[:, 0], radius * SLACK
    if step.exact:
        return {
            "whether reading every row was called for": (1, int(copies == 9)),
            "the rows read": (step.rows_read, rows + len(data)),
            "the exact step's moves": (moves / radius + 1, (low + high) / 2 / radius + 1),
            "the exact step's bounds": (step.error_bounds, 0),
        }
    mean_squares = low**2 + (moves - low) * (high + low)
    bounds = [
        unit * radius_formula(m, abs(move) / unit, square / unit**2, log_odds(step.rounds))
        for m, move, square in zip(step.counts, moves, mean_squares, strict=True)
    ]
    at_high = step.counts * (moves - low) / (high - low)
    return {
        "the rows read": (np.array([step.rows_read, step.counts.sum()]), rows),
        "1 + the copies drawn of a point": (1 + at_high, 1 + at_high.round()),
        "the bounds": (step.error_bounds, np.array(bounds)),
        "the larger of ε and the bounds": (max(epsilon, *step.error_bounds), epsilon),
    }
