"""Recorded runs of clipped shots, for the twin to hold against their theorems."""

from collections.abc import Iterator
from typing import Any
from unittest import mock

import numpy as np

import quantum
import reference
from proofs_check.coq.facts import Case, listed, naturals, rational, row
from proofs_check.evidence.watched import Watched, watched_emulators
from quantum import direct, joint
from quantum.estimators.clipped import axis


def _problem(rng: np.random.Generator, k: int) -> dict[str, Any]:
    """The arguments of a step on k clusters of unequal sizes and spreads, with true bounds."""
    d, scale = int(rng.integers(1, 3)), 10 ** rng.uniform(-3, 3)
    labels, centers = np.arange(k).repeat(rng.integers(1, 5, k)), np.arange(k)[:, None] * np.ones(d)
    offsets = rng.uniform(-1, 2, (len(labels), d)) * 10 ** rng.uniform(-2, -0.7, k)[labels, None]
    data, centers = scale * (centers[labels] + offsets), scale * centers
    p = reference.parameters(data, centers)
    accuracy = {"epsilon": scale * 10 ** rng.uniform(-2, -1), "delta": 10 ** rng.uniform(-3, -2)}
    bounds = {"phi": rng.choice((1.01, 3)) * p.phi_per_cluster, "k_c": p.k_c}
    return {"data": data, "centers": centers, "backend": "marginals", "rng": rng} | accuracy | bounds


def _rounds(oracle: Watched) -> str:
    """M, and the rounds that the oracle was asked for, from the last to the first."""
    asked = [call.arguments for call in reversed(oracle.calls["clipped"])]
    rounds = (
        f"ClippedRound {row(shot.gains)} {rational(shot.radius)} {shot.steps} {shots}"
        for shot, shots in asked
    )
    return f"{len(axis(asked[0][0].guess.size)[0])} {listed(rounds)}"


def amplified_rounds(rng: np.random.Generator) -> Iterator[Case]:
    """Algorithm 3 with the clipped estimator runs the rounds of sharp-vector-estimator."""
    given = _problem(rng, 2)
    with watched_emulators() as opened:
        codes = quantum.quantum_step(**given, estimator="clipped").encoding
    facts, unit = {}, codes.unit
    for (j, *_), oracle in opened[0].calls["oracle"]:
        lengths = given["epsilon"] / unit, given["delta"], codes.diameter, codes.error / unit
        numbers = map(rational, (*lengths, given["phi"][j] / unit**2, 1 / given["k_c"]))
        allotment = f"(Allotment {codes.shape.k} {codes.shape.d} {' '.join(numbers)})"
        facts[f"cluster {j} takes the theorem's rounds"] = (
            f"ClippedRounds {allotment} {_rounds(oracle)}"
        )
    yield Case(facts)


def joint_plans(rng: np.random.Generator) -> Iterator[Case]:
    """A step for each error. A far centre with no points is put first among the centres."""
    for guarantee, k in (("per_center", 4), ("weighted", 2)):
        given = _problem(rng, k)
        given["centers"] = np.vstack([-2 * given["centers"][1], given["centers"]])
        given |= {"phi": np.append(0, given["phi"]), "k_c": None}
        yield joint_plan(given, guarantee)


def joint_plan(given: dict[str, Any], guarantee: str) -> Case:
    """The theorem is applied to the encoded points, with the ε and the bounds that those get."""
    search = Watched(direct)
    with watched_emulators() as opened, mock.patch.object(joint, "measure_share", search.measure_share):
        codes = quantum.quantum_step(**given, method="joint", guarantee=guarantee).encoding
    searches, groups = search.calls["measure_share"], opened[0].calls["joint_oracle"]
    budget, phi = searches[0].arguments[0].budget, given["phi"] / codes.unit**2
    shares = [share.high if share else 0 for _, share in searches]
    bounds = (budget.direct_spread_from(phi[j], p) ** 2 if p else 0 for (_, j), p in searches)
    total = rational(budget.spread_from(phi.sum(), 1) ** 2)
    target = f"TotalBound {total}" if guarantee == "weighted" else f"EachBound {row(bounds)}"
    numbers = map(rational, (budget.accuracy(codes.shape.d), given["delta"], codes.diameter))
    cut = [members for (members,), _ in groups]
    shots = [call.arguments[1] for call in reversed(groups[0].result.calls["clipped"])]
    chosen = f"{row(shares)} {listed(map(naturals, cut))} {naturals(shots)}"
    run = f"D (JointRun {' '.join(numbers)} ({target}) {chosen})"
    facts = {f"shares {shares}, groups {cut} and shots {shots} suit": f"JointHypotheses {run}"}
    for (members,), oracle in groups:
        facts[f"group {members} takes the theorem's rounds"] = (
            f"JointGroup {run} {naturals(members)} {_rounds(oracle)}"
        )
    if guarantee != "weighted":
        facts[f"the cut {cut} is sorted, and cheap enough for the count"] = f"JointCut {run}"
    return Case(facts, codes.points.astype(float), codes.centers.astype(float))
