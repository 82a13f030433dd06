"""Recorded runs of the joint method, for the twin to hold against sharp-joint-step."""

from collections.abc import Iterator
from typing import Any
from unittest import mock

import numpy as np

import quantum
from proofs_check.coq.facts import Case, listed, naturals, rational, row
from proofs_check.coq.twin_runs import clipped_rounds
from proofs_check.evidence.amplified_runs import amplified_run
from proofs_check.evidence.watched import Watched, watched_emulators
from quantum import direct, joint
from reference.data.arrays import Floats


def plans(rng: np.random.Generator) -> Iterator[Case]:
    """A step for each error, on the amplified twin's problems with an empty cluster put first."""
    for guarantee in ("per_center", "weighted"):
        run = amplified_run(rng)
        centers, phi = np.vstack([-run.centers[1], run.centers]), np.append(0, run.phi)
        yield plan(run.data, centers, run.epsilon, phi, guarantee=guarantee, rng=rng)


def plan(data: Floats, centers: Floats, epsilon: float, phi: Floats, **options: Any) -> Case:
    """The facts are about the encoded points. δ is small, since a failed bracket is declined."""
    search, delta = Watched(direct), 1e-3
    options |= {"method": "joint", "backend": "marginals", "phi": phi}
    watching = mock.patch.object(joint, "measure_share", search.measure_share)
    with watched_emulators() as opened, watching:
        codes = quantum.quantum_step(data, centers, epsilon, delta, **options).encoding
    searches, groups = search.calls["measure_share"], opened[0].calls["joint_oracle"]
    budget, phi = searches[0].arguments[0].budget, phi / codes.unit**2
    each = options["guarantee"] == "per_center"
    bounds = row(budget.direct_spread_from(phi[j], p) ** 2 if p else 0 for (_, j), p in searches)
    total = rational(budget.spread_from(phi.sum(), 1) ** 2)
    target = f"EachBound {bounds}" if each else f"TotalBound {total}"
    given = " ".join(map(rational, (budget.accuracy(codes.shape.d), delta, codes.diameter)))
    shares, cut = [p.high if p else 0 for _, p in searches], [members for (members,), _ in groups]
    asked = [[call.arguments for call in oracle.calls["clipped"]] for _, oracle in groups]
    shots = [count for _, count in reversed(asked[0])]
    chosen = f"{row(shares)} {listed(map(naturals, cut))} {naturals(shots)}"
    run = f"D (JointRun {given} ({target}) {chosen})"
    facts = {f"shares {shares}, groups {cut} and shots {shots} will do": f"JointHypotheses {run}"}
    for members, rounds in zip(cut, asked, strict=True):
        group = f"JointGroup {run} {naturals(members)} {clipped_rounds(rounds)}"
        facts[f"group {members} takes the theorem's rounds"] = group
    if each:
        facts[f"the cut {cut} is sorted, and cheap enough for the count"] = f"JointCut {run}"
    return Case(facts, codes.points.astype(float), codes.centers.astype(float))
