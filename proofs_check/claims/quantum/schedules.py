"""The shots that each guarantee needs, worked out apart from the library that takes them.

A failure rate far below δ cannot show that a step aimed at the right ε and δ. Its counts can.
"""

import functools
import math
from fractions import Fraction

from reference.data.arrays import Floats


@functools.cache
def majority_tail(shots: int, odds: int) -> float:
    """The chance that most of the shots miss, if each does so one time in `odds`."""
    misses = range(shots // 2 + 1, shots + 1)
    ways = sum(math.comb(shots, i) * (odds - 1) ** (shots - i) for i in misses)
    return float(Fraction(ways, odds**shots))


def least_shots(chance: float, odds: int) -> int:
    shots = 1
    while majority_tail(shots, odds) > chance:
        shots += 2
    return shots


def heralded_rounds(
    spread: float, start: float, epsilon: float, delta: float, low: float = 1, high: float = 1
) -> list[tuple[float, int, int]]:
    """Each round's radius, steps and shots, from the last back, for a share in [low, high]."""
    rounds: list[tuple[float, int, int]] = []
    shrinkage = 3 / 2 - low / high
    while epsilon / shrinkage ** len(rounds) < start:
        t = len(rounds) + 1
        radius = epsilon / shrinkage**t
        steps = math.ceil(40 * math.sqrt(spread**2 + high * radius**2) / (high * radius))
        rounds.append((radius, steps, least_shots(delta / 2**t, 28)))
    return rounds


def heralded_calls(rounds: list[tuple[float, int, int]]) -> int:
    """The calls that these rounds take if no shot is rejected."""
    return sum((2 + 2 * steps) * shots for _, steps, shots in rounds)


def measured_spread(
    squares: Floats, shots: int, diameter: float, rarest: float, delta: float
) -> float:
    """The s of sharp-measured-spread. A shot that has no entry in `squares` counts as 0."""
    log = math.log(2 / delta)
    reach = math.sqrt(squares.max(initial=0)) if shots * rarest >= log else diameter
    a = reach * math.sqrt(log / (2 * shots))
    return min(reach, a + math.sqrt(a**2 + squares.sum() / shots))


def clipped_rounds(
    d: int, spread: float, start: float, epsilon: float, delta: float
) -> list[tuple[float, float, int]]:
    """Each clipped round's s, R and shots, from the last back."""
    radii = [epsilon * 2**t for t in range(1, math.ceil(math.log2(start / epsilon)) + 1)]
    scales = [math.sqrt(spread**2 + r**2) for r in radii]
    shots = [least_shots(delta / (d * 2**t), 5) for t in range(1, len(radii) + 1)]
    return [(s, r / s, m) for s, r, m in zip(scales, radii, shots, strict=True)]


def clipped_calls(d: int, spread: float, start: float, epsilon: float, delta: float) -> float:
    """The mean calls of the clipped vector estimator, its rejected shots included."""
    rounds = clipped_rounds(d, spread, start, epsilon, delta)
    calls = ((2 + 2 * math.ceil(100 * math.pi * d**0.5 / radius)) * m for _, radius, m in rounds)
    return sum(calls) / (0.95 * 0.983**2)


def joint_errors(diameter: float, epsilon: float, chance: float) -> list[tuple[float, int]]:
    """Each joint round's r and shots, from the last back. `chance` is δ/kd."""
    last = math.ceil(math.log(1.04 * diameter / epsilon, 16 / 9))
    return [
        ((16 / 9) ** t * epsilon, least_shots(chance / 2 ** (t + 1), 5)) for t in range(1, last + 1)
    ]


def vector_round_calls(d: int, last: int, delta: float) -> int:
    """Going back from the `last` round, the steps and the share of δ halve, down to 31 steps."""
    calls, steps, chance = 0, last, delta / (4 * d)
    while True:
        shots = least_shots(chance, 5)
        calls += (1 + 2 * steps) * shots
        if steps <= 31:
            return calls + 16 * shots  # the samples for the first guess
        steps, chance = (steps + 1) // 2, chance / 2


def vector_round_steps(d: int, spread: float, epsilon: float) -> int:
    """The least N, from 8 up, at which 5/4 bins of 2πs/N in every coordinate come to ε."""
    return max(8, math.ceil(5 / 4 * 2 * math.pi * spread * math.sqrt(d) / epsilon))
