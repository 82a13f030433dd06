"""The marginals backend's draws, the joint method's groups, and the clipped circuits' counts."""

import itertools
import math

import numpy as np
import pytest

import quantum
from quantum.backends.emulated import EmulatedOracle
from quantum.backends.marginals import MarginalOracle, line_laws
from quantum.backends.walk import mean_after
from quantum.budget import Budget
from quantum.circuits.clipped import joint_shot
from quantum.estimators.clipped import axis, grid_for, shot_steps
from quantum.estimators.oracle import ClippedShot
from quantum.joint_plan import per_center_groups, per_center_rounds
from quantum.resources import heralded_resources
from tests.quantum.instances import codes


@pytest.mark.parametrize("d", [1, 2, 4, 5, 16, 17, 1000])
def test_an_axis_is_the_least_power_of_two_that_the_proof_allows(d):
    assert 32 * math.sqrt(d) <= 2 ** grid_for(d).bits < 64 * math.sqrt(d)


def test_the_draws_of_each_coordinate_follow_the_whole_law():
    """The values are so large that the other axis matters, and that many attempts are rejected."""
    values, weights = np.array([[30.0, 150.0], [-10.0, -100.0]]), np.array([0.4, 0.6])
    shot, rng = ClippedShot(np.zeros((1, 2)), np.ones(1), 1.0, 11), np.random.default_rng(0)
    law = EmulatedOracle(values, weights, rng).clipped_law(shot).reshape(64, 64)
    bins, attempts = MarginalOracle(values, weights, rng).clipped(shot, 1500)
    assert law.sum() < 0.9
    assert 1500 / attempts == pytest.approx(law.sum(), abs=0.04)
    for a in range(2):
        seen = np.bincount(bins[:, a] % 64, minlength=64) / 1500
        assert np.abs(seen - law.sum(axis=1 - a) / law.sum()).max() < 0.04


@pytest.mark.parametrize("radius", [0.9, 1e-3])
def test_the_shortcut_agrees_with_the_whole_walk_in_many_dimensions(radius):
    rng, d = np.random.default_rng(0), 64
    x, weights = rng.normal(size=(8, d)), np.full(8, 1 / 8)
    x = 0.4 * (x - x.mean(axis=0) + radius * rng.normal(size=d)) / math.sqrt(d)
    (u, window), steps = axis(d), shot_steps(d, radius)
    lines = rng.choice(u, (3, d), p=window**2)
    found = line_laws(
        x, weights, ClippedShot(np.zeros((1, d)), np.ones(1), radius, steps), 0, lines
    )
    for line, law in zip(lines, found, strict=True):
        y = (np.outer(u, x[:, 0]) + x[:, 1:] @ line[1:]) / 50
        wanted = np.abs(np.fft.fft(window * mean_after(y, weights, steps), norm="ortho")) ** 2
        assert np.abs(law - wanted).sum() < 1e-4


def test_shots_that_are_all_rejected_end_in_an_error(monkeypatch):
    monkeypatch.setattr("quantum.backends.marginals.line_laws", lambda *_: np.zeros((21, 32)))
    oracle = MarginalOracle(np.zeros((1, 1)), np.ones(1), np.random.default_rng(0))
    with pytest.raises(ValueError, match=r"0 of 504 attempts.*phi or k_c is too small"):
        oracle.clipped(ClippedShot(np.zeros((1, 1)), np.ones(1), 1.0, 315), 21)


@pytest.mark.parametrize("seed", range(3))
def test_no_other_cut_is_cheaper(seed):
    rng, k = np.random.default_rng(seed), 6
    shape = quantum.Shape(n=10**6, k=k, d=3, bits=30)
    budget = Budget(shape=shape, epsilon=1e-4, delta=0.01, diameter=10, rounding=0)
    shares, phi = np.full(k, 1 / k), np.sort(10 ** rng.uniform(-5, 0, k))[::-1]

    def queries(plans):
        return sum((2 * r.steps + 2 * k) * r.shots for rounds in plans for r in rounds)

    def cut(places):
        groups = np.split(np.arange(k), places)
        return [per_center_rounds(budget, shares[g], phi[g] / shares[g] ** 2) for g in groups]

    every = (places for size in range(k) for places in itertools.combinations(range(1, k), size))
    groups = per_center_groups(budget, shares, phi)
    assert 1 < len(groups) < k
    assert queries(g.rounds for g in groups) <= 1.001 * min(map(queries, map(cut, every)))


@pytest.mark.parametrize("size", [(5, 3, 2, 3), (4, 1, 5, 2)])
def test_the_formulas_count_the_circuits(size):
    encoding, (_, k, d, _) = codes(*size), size
    shape, w = encoding.shape, quantum.layout(encoding.shape)
    grid = [f"grid {i}" for i in range(grid_for(k * d).wires)]
    given = {"clusters": range(k), "guess": encoding.centers, "gains": [1] * k, "radius": 1}
    shot = joint_shot(w.index, w.label, w.work, grid, encoding=encoding, steps=7, **given)
    parts = shape.direct_parts(joint=True)
    assert quantum.count(shot) == heralded_resources(parts, 1, 7, grid_for(k * d))

    given = {"encoding": encoding, "cluster": 0}
    schedule = quantum.Schedule(3, 0.1)
    prepare = quantum.cluster_superposition(w.index, w.label, w.work, schedule=schedule, **given)
    variable = quantum.displacement(w.index, w.label, w.value, w.work, **given)
    registers = prepare, variable, w.value, grid[: grid_for(d).wires]
    shot = quantum.clipped_shot(*registers, guess=[0] * d, scale=1, radius=1, steps=7)
    assert quantum.count(shot) == heralded_resources(shape.amplified_parts(3), 1, 7, grid_for(d))


def test_a_joint_step_is_charged_for_the_grid_of_its_whole_group():
    given = {"phi": 1, "k_c": 2, "method": "joint", "guarantee": "weighted"}
    data, centers = [[0, 0], [1, 0], [8, 8], [9, 8]], [[0, 0], [9, 9]]
    step = quantum.quantum_step(data, centers, 0.1, 0.1, backend="marginals", rng=0, **given)
    counted = quantum.step_resources(step.encoding.shape, 0.1, 0.1, diameter=13, **given)
    assert step.resources.wires == counted.wires


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"guess": [0, 0]}, "grid needs 12 wires"),
        ({"scale": 0}, "scale must be positive"),
        ({"radius": -1}, "radius must be positive"),
        ({"steps": 0}, "steps must be at least 1"),
    ],
)
def test_a_clipped_shot_refuses_bad_arguments(change, cause):
    oracle = quantum.uniform_superposition([0], n=2), quantum.qram([0], [1, 2], table=[[0], [1]])
    given = {"guess": [0], "scale": 1, "radius": 1, "steps": 3} | change
    with pytest.raises(ValueError, match=cause):
        quantum.clipped_shot(*oracle, [1, 2], range(3, 8), **given)


def test_the_joint_method_has_no_price_in_gates():
    shape, known = quantum.Shape(n=1000, k=2, d=1, bits=12), {"phi": 1, "k_c": 2, "diameter": 9}
    with pytest.raises(ValueError, match="step_resources counts its queries"):
        quantum.fault_tolerant_resources(shape, 0.1, 0.1, method="joint", **known)
