"""Our joint method, which takes many clusters in a shot. docs/quantum-proofs.md has the proof."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import quantum
import reference
from proofs_check.claims.quantum.clipped import law_as_stated
from proofs_check.claims.quantum.schedules import joint_errors
from proofs_check.claims.quantum.whole_step import hostile_step, step_checks
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.measured import (
    Readings,
    blobs,
    measured_check,
    measured_search,
    same,
    true_labels,
)
from proofs_check.evidence.watched import watched_emulators
from proofs_check.model import Claim, Context, Kind, Role
from quantum.backends.emulated import Emulator
from quantum.budget import Budget
from quantum.estimators.clipped import grid_for
from quantum.estimators.oracle import ClippedShot
from quantum.joint_plan import Group, per_center_groups, weighted_group
from reference.data.arrays import Floats


def stacked(codes: quantum.Encoding, clusters: list[int], shot: ClippedShot) -> Floats:
    """x for each row, by its definition."""
    blocks = zip(clusters, shot.guess, shot.gains, strict=True)
    labels = true_labels(codes)[:, None]
    return np.hstack([gain * (labels == j) * (codes.points - g) for j, g, gain in blocks])


def _steps_to_watch(rng: np.random.Generator, runs: int) -> Iterator[tuple[Any, ...]]:
    """Data, centres, ε and options. The last two runs have exact bounds on equal clusters, where
    E‖x‖² comes close to 1. On hostile data the bounds are often too loose to show a wrong scale."""
    for _ in range(runs):
        case, epsilon, options = hostile_step(rng, "joint")
        yield case.data, case.centers, epsilon, options
    data, centers = blobs(rng, 9, 3, 2)
    phi = reference.parameters(data, centers).phi_per_cluster
    for guarantee in ("per_center", "weighted"):
        yield data, centers, 0.01, {"phi": phi, "method": "joint", "guarantee": guarantee}


def shots_are_sound(context: Context) -> Iterator[Readings]:
    """Each shot of a run meets the estimator's hypotheses, on the true law of its variable.

    δ is this check's share of the run's false alarms.
    """
    rng, runs = context.rng(), context.profile.pick(8, 15, 200)
    delta = context.false_alarm / (runs + 2)
    for data, centers, epsilon, options in _steps_to_watch(rng, runs):
        with watched_emulators() as opened:
            step = quantum.quantum_step(
                data, centers, epsilon, delta, rng=rng, backend="marginals", **options
            )
        for (clusters,), oracle in opened[0].calls["joint_oracle"]:
            for (shot, _), _ in oracle.calls["clipped"]:
                x = stacked(step.encoding, clusters, shot)
                yield {
                    "E‖x‖² ≤ 1": ((x**2).sum(axis=1).mean(), 1),
                    "‖Ex‖/R ≤ 1": (math.hypot(*x.mean(axis=0)) / shot.radius, 1),
                    "R ≤ 1": (shot.radius, 1),
                }


def query_bound(draws: Draws) -> Iterator[Readings]:
    """The plan's mean queries against the theorem's closed form, at sizes far past simulation."""
    k, d = (int(size) for size in 2 ** draws.uniform(0, [7, 20]))
    epsilon, delta, skew = 10 ** draws.uniform([-6, -9, -2], [0, -0.1, 1])
    draws.report(k=k, d=d, epsilon=epsilon, delta=delta)
    rng = np.random.default_rng(draws.seed())
    shares, phi = (x / x.sum() for x in np.exp(skew * rng.normal(size=(2, k)).clip(-2, 2)))
    shape = quantum.Shape(n=10**18, k=k, d=d, bits=32)
    budget = Budget(shape=shape, epsilon=epsilon * 16 / 15, delta=delta, diameter=100, rounding=0)
    plan = joint_errors(100, epsilon, delta / (k * d))
    k_c, levels, log = 1 / shares.min(), k.bit_length(), math.log(k * d / delta)
    size, shots = math.sqrt(k * k_c * d), sum(m for _, m in plan)

    def closed_form(a: float, b: float, groups: int) -> float:
        each_shot = 685 * b + 2.2 * (k + 1) * groups
        return float(a / epsilon * (3970 * log + 10800) + each_shot * shots)

    def mean_queries(groups: list[Group]) -> float:
        rounds = (r for group in groups for r in group.rounds)
        return sum((2 * r.steps + 2 * k) * r.shots for r in rounds) / (0.95 * 0.983**2)

    b = np.sort(phi / shares**2)[::-1]
    doubling = sum(
        (200 * math.pi * math.sqrt(len(run) * d * (run[0] / r**2 + k_c)) + 2 + 2 * k) * m
        for run in np.split(b, 2 ** np.arange(1, levels) - 1)
        for r, m in plan
    )
    per_center = mean_queries(per_center_groups(budget, shares, phi))
    yield {
        "the weighted count is within its closed form": (
            mean_queries([weighted_group(budget, shares, 1)]),
            closed_form(size, size, 1),
        ),
        "so is the count for each centre": (
            per_center,
            closed_form(k_c * math.sqrt(2 * levels * d), 3.5 * size, levels),
        ),
        "the groups do no worse than cuts at 1, 2, 4, ...": (
            per_center * 0.95 * 0.983**2,
            doubling,
        ),
    }


def spends_what_is_counted(context: Context) -> Iterator[Readings]:
    """Equal clusters, for which the count allows for restarts and for the widest brackets."""
    rng, runs = context.rng(), context.profile.pick(2, 4, 40)
    for guarantee in ("per_center", "weighted") * (runs // 2):
        (data, centers), epsilon = blobs(rng, 9, 3, 2), 10 ** rng.uniform(-5, -4)
        phi, delta = reference.parameters(data, centers).phi_per_cluster, context.false_alarm / runs
        given: dict[str, Any] = {"phi": phi, "k_c": 3, "method": "joint", "guarantee": guarantee}
        step = quantum.quantum_step(
            data, centers, epsilon, delta, rng=rng, backend="marginals", **given
        )
        codes = step.encoding
        given |= {
            "diameter": codes.unit * codes.diameter,
            "rounding": min(codes.error, epsilon / 8),
        }
        ratio = (
            step.qram_queries
            / quantum.step_resources(codes.shape, epsilon, delta, **given).qram_queries
        )
        yield {"the queries are 0.8 to 1 times their bound": (abs(ratio - 0.9), 0.1)}


def on_default_qubit(context: Context) -> Iterator[Readings]:
    """A short shot at each level of simulation, and the cost of one in the paper's layout."""
    from quantum.backends.compiled import CompiledBackend
    from quantum.backends.gate_level import GateBackend
    from quantum.circuits.clipped import joint_shot

    rng = context.rng()
    pair = quantum.Encoding(np.array([[0], [1]]), np.array([[0], [1]]), bits=1)
    line = quantum.Encoding(np.array([[0], [1], [3]]), np.array([[0], [2], [3]]), bits=2)
    for codes, clusters in ((pair, [1, 0]), (line, [2])) * context.profile.pick(1, 1, 5):
        (n, k), m = (len(codes.points), len(codes.centers)), len(clusters)
        shot = ClippedShot(rng.uniform(-1, 3, (m, 1)), rng.uniform(50, 200, m), 1.0, 2)
        wanted = law_as_stated(stacked(codes, clusters, shot), np.full(n, 1 / n), 1, 2)
        backends = (
            GateBackend(codes, grid_for(m), rng),
            CompiledBackend(codes, rng),
            Emulator(codes, rng),
        )
        laws = [backend.joint_oracle(clusters).clipped_law(shot) for backend in backends]
        w, grid = quantum.layout(codes.shape), range(1000, 1000 + grid_for(m).wires)
        wide = joint_shot(
            w.index, w.label, w.work, grid, encoding=codes, clusters=clusters, **shot._asdict()
        )
        yield {
            "each level has the law that Coq states": (np.abs(laws - wanted).max(), 0),
            "a shot makes 2k + 2N queries": same(quantum.count(wide).qram_queries, 2 * k + 4),
        }


CLAIMS = (
    Claim(
        id="sharp-joint-step",
        title="A quantum step that is linear in k",
        statement="Clipped shots over all rows, on a vector with a block for each cluster, shrink "
        "the error by 9/16 a round. With probability 1 − δ, every centre ends within ε of Lloyd's "
        "in about k_C·√(dφ)/ε queries, or the weighted error is at most ε in about "
        "√(k·k_C·dφ)/ε. Both counts leave out logarithms, and terms that do not grow like 1/ε. "
        "Coq proves the accuracy, with tiny and empty clusters, and the count of the rounds. "
        "Measured bounds on φ_j, rounding and the circuit are tested. This departs from "
        "Algorithm 3.",
        formula=r"\tilde O\left(\frac{k_C\sqrt{d\phi}}{\varepsilon}\right), \qquad"
        r" \tilde O\left(\frac{\sqrt{k k_C d\phi}}{\varepsilon}\right)",
        hypotheses=(
            "For the count, a bound on each φ_j is given, and φ is their sum. The weighted error "
            "needs only the sum. Otherwise they are measured as in sharp-measured-spread.",
            "A bound on the distances between points and centres is known.",
            "k_C is over the clusters that are not empty. Finding one empty takes O(√n) steps.",
        ),
        role=Role.OWN,
        uses=("sharp-vector-estimator", "sharp-direct-step", "sharp-marginals"),
        code=("quantum.quantum_step", "quantum.step_resources", "quantum.joint.joint_means"),
        checks=(
            *step_checks("joint", (1, 2, 40)),
            measured_check("each shot's hypotheses", Kind.STATISTICAL, shots_are_sound),
            measured_search("queries", query_bound, (30, 200, 3_000), numbers=8),
            measured_check("shots taken", Kind.STATISTICAL, spends_what_is_counted),
            measured_check("the circuit", Kind.CIRCUIT, on_default_qubit),
        ),
    ),
)
