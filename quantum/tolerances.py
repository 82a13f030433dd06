"""The tolerances in the proof of Theorem 3.5: (3.23) and (3.24) as printed, and a repair.

`quantum_step` does not use them. They allow for any garbage state, but we know what ours is.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Tolerances:
    """`relative` holds ε_j, the accuracy asked of each mean estimate; `infidelity` is Δ."""

    relative: tuple[float, ...]
    infidelity: float


def relative_accuracy(
    *, k: int, d: int, k_c: float, phi_j: float, epsilon: float, delta: float
) -> float:
    """ε_j of (3.23). Its first branch is infinite at φ_j = 0."""
    cap = math.log(k * d / delta) / math.sqrt(2 * d)
    return min(epsilon / (3 * math.sqrt(k_c * phi_j)), cap) if phi_j > 0 else cap


def paper_tolerances(
    *,
    n: int,
    d: int,
    k_c: float,
    phi: Sequence[float],
    costs: Sequence[float],
    epsilon: float,
    delta: float,
) -> Tolerances:
    """(3.23) and (3.24), given each cluster's φ_j and initial cost L_j.

    Δ is 0 if some φ_j is 0, and no amplification reaches that.
    """
    if min(costs) == 0:
        raise ValueError("(3.23) is 0/0 for a cluster whose points all lie on its centre")
    relative = tuple(
        relative_accuracy(k=len(phi), d=d, k_c=k_c, phi_j=phi_j, epsilon=epsilon, delta=delta)
        for phi_j in phi
    )
    infidelity = min(
        (min(1, epsilon_j) * phi_j / (4 * n * k_c * cost_j)) ** 2
        for epsilon_j, phi_j, cost_j in zip(relative, phi, costs, strict=True)
    )
    return Tolerances(relative, infidelity)


def repaired_tolerances(
    *,
    n: int,
    d: int,
    k_c: float,
    phi: Sequence[float],
    costs: Sequence[float],
    epsilon: float,
    delta: float,
) -> Tolerances:
    """A choice with Δ > 0 on every input. With r_j = ε/(3ε_j) and L = Σ L_j,

        Δ = min{1/2, ε²/(144 n² L), min_j (3 r_j²/(8 n k_C L))²},

    which keeps the bias below ε/3 and the variance below 4 r_j². Capping δ at 1/3 makes
    log(kd/δ) ≥ 1, as the proof's last line needs.
    """
    delta = min(delta, 1 / 3)
    relative = tuple(
        relative_accuracy(k=len(phi), d=d, k_c=k_c, phi_j=phi_j, epsilon=epsilon, delta=delta)
        for phi_j in phi
    )
    cost = sum(costs)
    if cost == 0:
        return Tolerances(relative, 1 / 2)
    radius = epsilon / (3 * max(relative))
    for_bias = epsilon**2 / (144 * n**2 * cost)
    for_variance = (3 * radius**2 / (8 * n * k_c * cost)) ** 2
    return Tolerances(relative, min(1 / 2, for_bias, for_variance))
