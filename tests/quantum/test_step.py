import pickle
import subprocess
import sys

import numpy as np
import pytest

import quantum
import reference
from quantum import Schedule, quantum_step
from quantum.backends import compiled
from quantum.backends.compiled import CompiledBackend
from quantum.backends.emulated import Emulator
from tests.quantum.instances import blobs, codes, largest_error

BOTH = pytest.mark.parametrize("backend", ["circuit", "emulator"])
WAYS = pytest.mark.parametrize(
    "way", [{}, {"method": "direct"}, {"block": 3}], ids=["amplified", "direct", "vector rounds"]
)

CLIPPED = {
    "clipped": {"estimator": "clipped"},
    "joint": {"method": "joint"},
    "joint, weighted": {"method": "joint", "guarantee": "weighted"},
}
CLIPPED_WAYS = pytest.mark.parametrize("way", CLIPPED.values(), ids=CLIPPED)


def column(*values):
    return np.array(values, dtype=float)[:, None]


HARD = {
    "plain": blobs(16, 2, 2),
    "three clusters of 21 points": blobs(21, 3, 2),
    "shifted": blobs(16, 2, 2, shift=-1e9),
    "three columns": blobs(10, 2, 3),
    "one point": (column(3.3), column(1)),
    "all the same": (column(2, 2, 2), column(2, 2)),
    "no spread": (column(0.1, 0.1, 7.3, 7.3, 7.3), column(1, 6)),
    "empty cluster": (column(0, 1, 2, 9), column(0.5, 100.1, 8)),
    "a cluster of one": (column(*np.linspace(0, 1, 499), 9), column(0, 8)),
    "rare far point": (column(*[0] * 127, 100), column(0)),
    "far apart": (column(0, 1, 1e6, 1e6 + 2), column(0, 1e6)),
    "decimal ties": (column(0.1, 0.2, 0.3, 5.2, 10.1, -4), column(0.1, 0.3, 10.1)),
    "beside a boundary": (column(0, 5 + 1e-12, 10), column(0, 10)),
}


@WAYS
@pytest.mark.parametrize(
    ("name", "backend"),
    [(name, "emulator") for name in HARD]
    + [(name, "circuit") for name in ("plain", "one point", "no spread", "empty cluster")],
)
def test_within_epsilon(name, backend, way):
    data, centers = HARD[name]
    step = quantum_step(data, centers, 0.2, 0.01, rng=0, backend=backend, **way)
    assert largest_error(step, data, centers) <= 0.2
    assert step.rounding_error <= 0.2 / 8
    empty = reference.lloyd_step(data, centers).counts == 0
    assert (step.empty == empty).all()
    assert (step.centers[empty] == centers[empty]).all()


@CLIPPED_WAYS
@pytest.mark.parametrize("name", HARD)
def test_clipped_shots_are_within_epsilon(name, way):
    data, centers = HARD[name]
    step = quantum_step(data, centers, 0.2, 0.01, rng=0, backend="marginals", **way)
    exact = reference.lloyd_step(data, centers)
    squares = ((step.centers - exact.centers) ** 2).sum(axis=1)
    assert (squares @ exact.counts / len(data) if "guarantee" in way else squares.max()) <= 0.2**2
    assert (step.empty == (exact.counts == 0)).all()
    assert (step.centers[step.empty] == centers[step.empty]).all()
    assert (step.backend, step.estimator) == ("marginals", "clipped")


@pytest.mark.parametrize(
    ("way", "options"),
    [
        ("clipped", {"backend": "circuit"}),
        ("joint", {"backend": "circuit"}),
        ("joint", {"backend": "emulator"}),
        ("joint", {"backend": "gates"}),
        ("clipped", {"device": "default.qubit"}),
    ],
    ids=str,
)
def test_clipped_shots_run_on_every_backend(way, options):
    data, centers = column(0, 1, 1, 1), column(0)
    step = quantum_step(data, centers, 0.7, 0.1, rng=0, **CLIPPED[way], **options)
    assert largest_error(step, data, centers) <= 0.3  # Not moving at all would be off by 0.75.


@CLIPPED_WAYS
@pytest.mark.parametrize(("scale", "relative"), [(1e-200, 0.1), (1e200, 0.1), (1, 1e-11), (1, 1e9)])
def test_clipped_shots_at_extreme_scales_and_accuracies(scale, relative, way):
    data, centers = blobs(6, 2, 1)
    step = quantum_step(
        scale * data, scale * centers, scale * relative, 0.1, backend="marginals", rng=0, **way
    )
    errors = step.centers / scale - reference.lloyd_step(data, centers).centers
    assert np.linalg.norm(errors, axis=1).max() <= relative


@CLIPPED_WAYS
def test_progress_moves_between_clipped_rounds(way):
    told = []
    quantum_step(
        *blobs(8, 2, 6), 0.1, 0.1, backend="marginals", progress=lambda *x: told.append(x), **way
    )
    assert told == sorted(told)
    assert len(set(told)) > 8
    assert told[-1] == (12, 12)


def test_the_marginals_backend_is_the_emulator_for_other_estimators():
    assert quantum_step(*blobs(8, 2, 2), 1, 0.1, backend="marginals").backend == "emulator"


@WAYS
def test_a_whole_iteration_gate_by_gate(way):
    data, centers = column(0, 1), column(0)
    step = quantum_step(data, centers, 0.2, 0.1, rng=0, backend="gates", **way)
    assert largest_error(step, data, centers) <= 0.2  # not moving at all would be off by 0.5
    assert step.qram_queries > 0


def test_two_clusters_gate_by_gate():
    data, centers = column(0, 1, 2, 3), column(0, 3)
    bounds = {"phi": 0.125, "k_c": 2, "block": 1}
    step = quantum_step(data, centers, 0.45, 0.1, rng=0, backend="gates", **bounds)
    assert largest_error(step, data, centers) <= 0.45
    assert step.resources.wires == 13


@WAYS
@pytest.mark.parametrize(("scale", "relative"), [(1e-200, 0.1), (1e200, 0.1), (1, 1e-11), (1, 1e9)])
def test_extreme_scales_and_accuracies(scale, relative, way):
    data, centers = blobs(12, 2, 2)
    step = quantum_step(
        scale * data, scale * centers, scale * relative, 0.01, backend="emulator", rng=0, **way
    )
    errors = step.centers / scale - reference.lloyd_step(data, centers).centers
    assert np.linalg.norm(errors, axis=1).max() <= relative


@BOTH
def test_groups_of_columns_reach_more_columns(backend):
    data, centers = blobs(12, 2, 9)
    step = quantum_step(data, centers, 0.5, 0.01, rng=0, backend=backend, block=2)
    assert largest_error(step, data, centers) <= 0.5


@BOTH
def test_a_seed_replays_and_inputs_are_kept(backend):
    data, centers = blobs(16, 2, 2)
    data.flags.writeable = centers.flags.writeable = False
    a, b, c = (quantum_step(data, centers, 1.5, 0.1, rng=s, backend=backend) for s in (1, 1, 2))
    assert (a.centers == b.centers).all()
    assert (a.centers != c.centers).any()


@WAYS
def test_calls_grow_like_one_over_epsilon(way):
    data, centers = blobs(16, 2, 2)
    coarse, fine = (
        quantum_step(data, centers, epsilon, 0.1, rng=0, backend="emulator", **way).oracle_calls
        for epsilon in (1e-3, 1e-5)
    )
    assert 70 < fine / coarse < 130


def test_the_centres_come_from_the_measured_bits(monkeypatch):
    data, centers = blobs(16, 2, 2)
    monkeypatch.setattr(compiled.CompiledOracle, "herald_law", lambda *_: np.eye(8)[3])
    assert largest_error(quantum_step(data, centers, 0.1, 0.1, rng=0), data, centers) > 1


def test_the_labels_come_from_the_gates(monkeypatch):
    data, centers = blobs(16, 2, 2)
    monkeypatch.setattr("quantum.circuits.assignment.write_winner", lambda *_: ())
    assert quantum_step(data, centers, 1, 0.1, rng=0).empty.tolist() == [False, True]


@pytest.mark.parametrize("size", [(11, 3, 2, 4), (5, 1, 1, 3), (6, 2, 3, 2)])
def test_the_emulator_has_the_circuits_laws(size):
    encoding, rng = codes(*size), np.random.default_rng(0)
    _, k, d, _ = size
    circuit, emulator = CompiledBackend(encoding, rng), Emulator(encoding, rng)
    schedule = Schedule(3, 0.3)
    for j in range(k):
        laws = [
            backend.oracle(j, schedule, range(d)).phase_law(np.full(d, 0.7), 0.1, 9)
            for backend in (circuit, emulator)
        ]
        assert np.abs(laws[0] - laws[1]).max() < 1e-12
        laws = [
            [
                backend.oracle(j, schedule, range(d - 1, d)).herald_law(0.7, 3, 9),
                backend.direct_oracle(j, None).herald_law(0.3, 0.5, 9),
                backend.direct_oracle(j, d - 1).herald_law(0.7, 3, 9),
            ]
            for backend in (circuit, emulator)
        ]
        assert np.abs(np.subtract(*laws)).max() < 1e-12
        seen = np.bincount(circuit.labels(j, schedule, 10_000), minlength=k) / 10_000
        assert np.abs(seen - emulator.label_law(j, schedule)).max() < 0.03


@WAYS
def test_progress_counts_coordinates(way):
    data, centers = blobs(16, 2, 2)
    told = []
    quantum_step(
        data,
        [*centers, [99, 99]],
        1,
        0.1,
        backend="emulator",
        progress=lambda *x: told.append(x),
        **way,
    )
    assert told == sorted(told)
    assert {(0, 6), (2, 6), (4, 6), (6, 6)} <= set(told)


def test_a_pickle_without_the_newer_fields_opens():
    step = quantum_step(column(0, 1), column(0), 0.1, 0.1, backend="emulator", block=1)
    for name in ("backend", "method", "estimator"):
        del vars(step)[name]
    opened = pickle.loads(pickle.dumps(step))
    assert (opened.backend, opened.method, opened.estimator) == (None, "amplified", "vector rounds")


def test_emulate_mean_halves_its_error_each_round():
    values = np.random.default_rng(0).normal(size=(20, 2))
    estimate = quantum.emulate_mean(values, 10, spread=2, rng=0)
    assert np.linalg.norm(estimate.mean - values.mean(axis=0)) < 1.25 * 2**0.5 * 4 * np.pi / 8192
    assert 4 * 8192 < estimate.oracle_calls < 100 * 8192


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"epsilon": 0}, "epsilon must be positive"),
        ({"epsilon": 1e-16}, "too fine for float64"),
        ({"epsilon": 1e-7}, "amplitude updates.*emulator"),
        ({"delta": 1}, "delta must lie"),
        ({"backend": "qpu"}, "backend must be one of"),
        (
            {"backend": "gates", "epsilon": 9, "data": np.eye(2**11, 2)},
            r"needs \d+ wires.*emulator",
        ),
        ({"method": "magic"}, "method must be one of"),
        ({"method": "direct", "block": 1}, "leave out block"),
        ({"method": "joint", "block": 1}, "leave out block"),
        ({"estimator": "clipped", "block": 1}, "leave out block"),
        ({"method": "direct", "estimator": "clipped"}, "direct method's estimator must be"),
        ({"method": "joint", "estimator": "heralded"}, "joint method's estimator must be"),
        ({"guarantee": "mean"}, "guarantee must be one of"),
        ({"method": "joint"}, "needs 28 wires.*use the marginals backend"),
        ({"phi": [1, 2, 3]}, "phi must be"),
        ({"phi": -1}, "phi must be"),
        ({"k_c": 1.5}, "at least k = 2"),
        ({"block": 0}, "block must be at least 1"),
        ({"data": [[np.nan, 0]]}, "NaN"),
        ({"data": np.zeros((0, 2))}, "empty"),
        ({"centers": [[0.0]]}, "columns"),
        ({"data": np.broadcast_to(0.0, (10**6, 20))}, "20,000,000 numbers.*step_resources"),
        ({"data": np.zeros((20_000, 2))}, "20,000 rows.*emulator"),
        ({"data": np.broadcast_to(np.int8(0), (10**12, 2))}, "needs 43 wires"),
    ],
)
def test_refusals_name_the_cause(change, cause):
    data, centers = blobs(16, 2, 2)
    with pytest.raises(ValueError, match=cause):
        quantum_step(**{"data": data, "centers": centers, "epsilon": 0.1, "delta": 0.1} | change)


def test_the_emulator_and_the_claims_load_no_pennylane():
    script = (
        "import sys, quantum, proofs_check.claims.quantum;"
        "quantum.quantum_step([[0.0]], [[1.0]], 1, 0.5, backend='emulator');"
        "sys.exit('pennylane' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
