import numpy as np
import pennylane as qml
import pytest

import quantum
import reference
from quantum import Schedule, count
from quantum.circuits.subcircuit import Subcircuit
from tests.quantum.instances import blobs, codes

SIZES = [(1, 1, 1, 1), (4, 2, 1, 2), (6, 3, 2, 3), (21, 5, 3, 2), (256, 8, 4, 8)]


def circuits(encoding):
    w, given = quantum.layout(encoding.shape), {"encoding": encoding, "cluster": 0}
    prepare = quantum.cluster_superposition(
        w.index, w.label, w.work, schedule=Schedule(5, 0.1), **given
    )
    variable = quantum.displacement(w.index, w.label, w.value, w.work, **given)
    guess, first, grid = [0.0] * encoding.shape.d, w.value[: encoding.bits + 1], w.grid[:3]
    shot = {"guess": 0, "radius": 1, "steps": 3}
    return (
        quantum.uniform_superposition(w.index, n=encoding.shape.n),
        quantum.cluster_assignment(w.index, w.label, w.work, encoding=encoding),
        quantum.random_variable(w.index, w.value, (*w.label, *w.work), **given),
        prepare,
        variable,
        quantum.heralded_shot(prepare, variable, first, grid, **shot),
        quantum.direct_shot(w.index, w.label[:1], w.work, grid, column=0, **given, **shot),
        quantum.mean_estimation(prepare, variable, w.value, w.grid, guess=guess, scale=1, steps=3),
    )


@pytest.mark.parametrize("size", SIZES)
def test_formulas_match_the_tapes(size):
    encoding = codes(*size)
    s = encoding.shape
    assert [count(circuit) for circuit in circuits(encoding)] == [
        s.uniform_superposition(),
        s.cluster_assignment(),
        s.random_variable(),
        s.cluster_superposition(5),
        s.displacement(),
        s.heralded_shot(5, 3),
        s.direct_shot(3),
        s.mean_estimation(5, 3),
    ]


def test_count_matches_pennylanes_own_expansion():
    tape = qml.tape.QuantumScript(circuits(codes(3, 2, 1, 1))[-1:])
    (flat,), _ = qml.transforms.decompose(
        tape,
        gate_set={"QRAM"},
        stopping_condition=lambda op: not isinstance(op, Subcircuit) or op.name == "QRAM",
    )
    queries = sum(op.name == "QRAM" for op in flat.operations)
    assert count(tape) == quantum.Resources(
        len(tape.wires), len(flat.operations) - queries, queries
    )


@pytest.mark.parametrize("backend", ["circuit", "emulator"])
def test_vector_rounds_spend_what_the_formula_says(backend):
    data, centers = blobs(21, 3, 2)
    p = reference.parameters(data, centers)
    bounds = {"phi": p.phi_per_cluster, "k_c": p.k_c, "block": 2}
    step = quantum.quantum_step(data, centers, 0.3, 0.1, rng=0, backend=backend, **bounds)
    e = step.encoding
    assert step.resources == quantum.step_resources(
        e.shape, 0.3, 0.1, diameter=e.unit * e.diameter, rounding=e.error, **bounds
    )
    assert step.qram_queries > 2 * (3 + 1) * step.oracle_calls


@pytest.mark.parametrize("method", ["amplified", "direct"])
def test_heralded_shots_spend_a_little_under_the_bound(method):
    data, centers = blobs(21, 3, 2)
    p = reference.parameters(data, centers)
    given = {"phi": p.phi_per_cluster, "k_c": p.k_c, "method": method}
    step = quantum.quantum_step(data, centers, 0.01, 0.1, rng=0, backend="emulator", **given)
    e = step.encoding
    bound = quantum.step_resources(
        e.shape, 0.01, 0.1, diameter=e.unit * e.diameter, rounding=e.error, **given
    )
    assert step.resources.wires == bound.wires
    assert 0.7 < step.qram_queries / bound.qram_queries < 1
    assert 0.7 < step.resources.gates / bound.gates < 1


def test_each_count_grows_with_d_as_it_says():
    def counts(d):
        given = quantum.Shape(n=10**9, k=4, d=d, bits=40), 1e-6, 0.01
        known = {"phi": 0.5, "k_c": 4, "diameter": 30}
        steps = (quantum.step_resources(*given, **known, method=m) for m in ("amplified", "direct"))
        return [*(step.qram_queries for step in steps), quantum.vector_queries(*given, **known)]

    powers = np.log10(np.array(counts(10**6), float) / np.array(counts(100), float)) / 4
    assert powers == pytest.approx([1.55, 1.55, 0.55], abs=0.05)  # with a logarithm


def test_the_direct_method_on_four_blobs_is_within_five_million_queries():
    shape, known = quantum.Shape(n=10**9, k=4, d=2, bits=24), {"phi": 0.5, "k_c": 4, "diameter": 30}
    assert quantum.step_resources(shape, 0.01, 0.01, method="direct", **known).qram_queries < 5e6


def test_queries_do_not_grow_with_n():
    small, huge = (
        quantum.step_resources(
            quantum.Shape(n=n, k=4, d=2, bits=20), 0.01, 0.01, phi=0.5, k_c=4, diameter=30
        )
        for n in (2**10, 10**9)
    )
    assert huge.qram_queries == small.qram_queries
    assert huge.wires == small.wires + 20


def test_crossover():
    found = quantum.crossover(lambda e: 300 / e, lambda e: e**-2, start=1)
    assert found == pytest.approx(1 / 300, rel=1e-3)
    assert quantum.crossover(lambda e: 2 / e, lambda e: 1 / e, start=1) is None


@pytest.mark.parametrize("infidelity", [0.9, 0.1, 1e-12])
@pytest.mark.parametrize("fraction", [1e-4, 0.3, 1])
def test_a_schedule_is_the_shortest_that_works(infidelity, fraction):
    schedule = Schedule.reaching(infidelity, fraction)
    assert schedule.garbage(fraction) <= infidelity * (1 + 1e-6)
    if schedule.rounds > 1:
        assert Schedule(schedule.rounds - 2, infidelity).garbage(fraction) > infidelity


def test_even_rounds_are_refused():
    with pytest.raises(ValueError, match="odd"):
        Schedule(8, 0.1)
