"""Runs of the amplified quantum step, given φ_j and k_C, with a record of what it measured."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import quantum
import reference
from proofs_check.evidence.draws import Source
from proofs_check.evidence.watched import watched_emulators
from quantum.backends.emulated import EmulatedOracle
from reference.data.arrays import Floats


@dataclass(frozen=True, eq=False)
class Coordinate:
    """One coordinate of one X_j. `rounds` holds the guess, radius, steps and shots of each."""

    cluster: int
    column: int
    infidelity: float
    law: EmulatedOracle
    rounds: list[tuple[float, float, int, int]]


@dataclass(frozen=True, eq=False)
class AmplifiedRun:
    """The arguments of `quantum_step`, then what it did. `coordinates` are in its codes."""

    data: Floats
    centers: Floats
    epsilon: float
    delta: float
    phi: Floats
    k_c: float
    encoding: quantum.Encoding
    coordinates: list[Coordinate]


def amplified_run(source: Source, estimator: str = "heralded") -> AmplifiedRun:
    """On clusters of unequal sizes and spreads, at any scale, with exact or loose bounds."""
    k, d = source.integers((2, 1), (4, 4)).tolist()
    scale, slack = 10 ** source.uniform(-3, 3), source.choice((1, 1, 3))
    labels = np.arange(k).repeat(source.integers(1, 9, k))
    centers = np.outer(8 * np.arange(k), np.eye(d)[0]) + source.uniform(-1, 1, (k, d)) / 4
    offsets = source.uniform(-1, 2, (len(labels), d)) * 10 ** source.uniform(-2, 0, k)[labels, None]
    data, centers = scale * (centers[labels] + offsets), scale * centers
    p = reference.parameters(data, centers)
    epsilon, delta = scale * 10 ** source.uniform(-2, 0.5), 10 ** source.uniform(-6, -0.5)
    phi, k_c, seed = slack * p.phi_per_cluster, slack * p.k_c, int(source.integers(2**16))
    options: dict[str, Any] = {"backend": "marginals", "estimator": estimator}
    with watched_emulators() as opened:
        step = quantum.quantum_step(
            data, centers, epsilon, delta, phi=phi, k_c=k_c, rng=seed, **options
        )
    coordinates = []
    for (j, schedule, columns), oracle in opened[0].calls["oracle"]:
        rounds = [call.arguments for call in oracle.calls[estimator]]
        coordinates.append(Coordinate(j, columns.start, schedule.infidelity, oracle.target, rounds))
    return AmplifiedRun(data, centers, epsilon, delta, phi, k_c, step.encoding, coordinates)
