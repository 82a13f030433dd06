"""The checks that every way of running `quantum_step` must pass.

The "marginals" backend is the emulator itself, unless the estimator is clipped.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import quantum
import reference
from proofs_check.claims.quantum.replay import replayed
from proofs_check.evidence import oracle
from proofs_check.evidence.draws import Counts, Draws, Source, one_of
from proofs_check.evidence.hostile import Hostile, hostile
from proofs_check.evidence.instances import Design, Family, random_clustering
from proofs_check.evidence.measured import Readings, measured_check, measured_search, same
from proofs_check.model import Check, Context, Kind
from reference.data.arrays import Floats

WAYS: dict[str, dict[str, Any]] = {
    "amplified": {"method": "amplified"},
    "clipped": {"method": "amplified", "estimator": "clipped"},
    "direct": {"method": "direct"},
    "joint": {"method": "joint"},
}


def error_of(data: Floats, centers: Floats, found: Floats, guarantee: str = "per_center") -> float:
    """The largest distance from Lloyd's centres, or their weighted root mean square."""
    points, start = oracle.rationals(data), oracle.rationals(centers)
    squares = ((oracle.rationals(found) - oracle.lloyd(points, start)) ** 2).sum(axis=1)
    if guarantee == "weighted":
        return math.sqrt(squares @ oracle.Parameters(points, start).sizes / len(data))
    return math.sqrt(squares.max())


def on_every_family(way: str, counts: Counts, context: Context) -> Iterator[Readings]:
    """Ties, no spread, heavy tails, empty clusters or a far offset, and nothing is known.

    δ is this check's share of the run's false alarms.
    """
    rng, families = context.rng(), list(Family) * context.profile.pick(*counts)
    for family in families:
        k, d, extra, spread, start_error = rng.integers([1, 1, 0, 0, 0], [4, 3, 9, 9, 9]).tolist()
        n = k + (3 * extra + 4 if family is Family.UNBALANCED else extra)
        instance = random_clustering(Design(family, n, k, d, spread, start_error, 0), rng)
        data, centers, epsilon = instance["data"], instance["centers"], instance["epsilon"]
        centers = np.vstack([centers, centers[: rng.integers(2)]])  # A copy loses every tie.
        delta = context.false_alarm / len(families)
        step = quantum.quantum_step(
            data, centers, epsilon, delta, rng=rng, backend="marginals", **WAYS[way]
        )
        empty = reference.lloyd_step(data, centers).counts == 0
        yield {
            "max‖ĉ_j − c_j‖ ≤ ε": (error_of(data, centers, step.centers), epsilon),
            "the empty clusters are found": same(step.empty, empty),
        }


def hostile_step(source: Source, way: str) -> tuple[Hostile, float, dict[str, Any]]:
    """Data, ε, and the step's options. A bound that is given may be exact or loose."""
    case = hostile(source, one_of(source, (12, 200, 200)))
    exact = oracle.Parameters(oracle.rationals(case.data), oracle.rationals(case.centers))
    phi = np.array(exact.phi_per_cluster, float) * (1 + 1e-9)
    fewest = int(min(exact.sizes))
    k_c = len(case.data) / fewest * one_of(source, (1, 3)) if fewest else None
    epsilon = case.scale * one_of(source, (1e-7, 0.01, 0.01, 0.1, 1, 1e4)) * source.uniform(1, 10)
    options = {
        "phi": one_of(source, (None, None, phi, phi, phi.sum())),
        "k_c": one_of(source, (None, None, k_c)),
        "block": one_of(source, (None, None, None, 1, 2)) if way == "amplified" else None,
        "guarantee": one_of(source, ("per_center", "weighted")) if way == "joint" else "per_center",
        **WAYS[way],
    }
    return case, epsilon, options


def on_hostile_data(way: str, counts: Counts, context: Context) -> Iterator[Readings]:
    """δ is this check's share of the run's false alarms."""
    rng, runs = context.rng(), context.profile.pick(*counts)
    for _ in range(runs):
        (case, epsilon, options), delta = hostile_step(rng, way), context.false_alarm / runs
        step = quantum.quantum_step(
            case.data, case.centers, epsilon, delta, rng=rng, backend="marginals", **options
        )
        error = error_of(case.data, case.centers, step.centers, options["guarantee"])
        yield {"error/ε ≤ 1": (error / epsilon, 1)}


def measures_what_it_must(way: str, draws: Draws) -> Iterator[Readings]:
    (case, epsilon, options), delta = hostile_step(draws, way), 10 ** -draws.uniform(0.1, 6)
    draws.report(n=len(case.data), k=len(case.centers), scale=case.scale, delta=delta)
    yield replayed(case.data, case.centers, epsilon, delta, rng=draws.seed(), **options)


def at_the_thresholds(way: str, context: Context) -> Iterator[Readings]:
    """Cases that lie between two branches of the step, where drawn ones seldom fall."""
    line, given = (np.arange(8.0)[:, None], np.zeros((1, 1))), {"rng": context.seed, **WAYS[way]}
    # The middle of the range is not quite within the error allowed.
    yield replayed(*line, 3.7, 0.15, **given)
    if way == "amplified":  # With this much garbage, a point may go unseen.
        yield replayed(*line, 56, 0.15, block=1, **given)
    for guarantee in ("per_center", "weighted") if way == "joint" else ():
        # The clusters differ so much that they are not all in one group.
        data, centers = np.array([[-4.0, 0, 4, 20, 20.1, 40]]).T, np.array([[1.0], [21], [41]])
        yield replayed(data, centers, 0.01, 0.15, phi=[6, 1e-3, 0], guarantee=guarantee, **given)


def step_checks(way: str, families: Counts) -> tuple[Check, ...]:
    """A clipped shot takes longer to simulate, so those ways get fewer runs."""
    slow, named = way in ("clipped", "joint"), "clipped: " * (way == "clipped")
    runs, replays = ((8, 15, 200), (12, 24, 300)) if slow else ((20, 30, 300), (40, 60, 400))
    on_families = partial(on_every_family, way, families)
    on_hostile, measurements = (
        partial(on_hostile_data, way, runs),
        partial(measures_what_it_must, way),
    )
    return (
        measured_check(f"{named}every family, emulated", Kind.STATISTICAL, on_families),
        measured_check(f"{named}hostile data", Kind.STATISTICAL, on_hostile),
        measured_search(f"{named}each measurement, on hostile data", measurements, replays, 32),
        measured_check(f"{named}at the thresholds", Kind.PROPERTY, partial(at_the_thresholds, way)),
    )
