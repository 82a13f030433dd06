import numpy as np
import pennylane as qml
import pennylane.estimator as qre
import pytest

import quantum
from quantum import BitSimulator, Shape, fault_tolerant
from quantum.circuits.arctangent import Cordic, arithmetic_turn
from quantum.circuits.subcircuit import split
from tests.quantum.instances import codes, primitives

KNOWN = {"phi": 0.5, "k_c": 4, "diameter": 30}


@pytest.mark.parametrize(
    ("error", "scale", "guess"),
    [(0.1, 1, 0), (1e-3, 30, -7.3), (1e-5, 1e-4, 127.9), (5e-8, 0.01, 0.123), (1e-11, 0.2, -128)],
)
def test_the_arithmetic_phase_on_every_input(error, scale, guess):
    cordic = Cordic.reaching(error, scale, reach=256)
    sizes = 3, 8, 1, cordic.iterations + cordic.work_wires
    grid, value, member, work = split(range(sum(sizes)), *sizes)
    circuit = arithmetic_turn(grid, value, member, work, guess=guess, scale=scale, cordic=cordic)
    compute, *rotations, uncompute = circuit.decomposition()
    simulator = BitSimulator(2**12)
    simulator.write(range(12), np.arange(2**12))
    u, x = (simulator.read(grid) - 3.5) / 8, simulator.read(value, signed=True)
    wanted = 2 * np.arctan(scale * u * (x - guess)) * simulator.read(member)

    simulator.run([compute])
    phase = sum(np.angle(np.diag(r.matrix()))[simulator.read(r.wires)] for r in rotations)
    assert np.abs(phase - wanted).max() <= error
    simulator.run([uncompute])
    assert not simulator.dirty(work)
    assert (simulator.read(range(12)) == np.arange(2**12)).all()


def test_a_tally_prices_as_pennylane_prices_the_whole_circuit():
    encoding = codes(3, 3, 1, 2)
    w = quantum.layout(encoding.shape)
    circuit = quantum.cluster_assignment(w.index, w.label, w.work, encoding=encoding)
    logic = [gate for gate in circuit.gates() if getattr(gate, "name", "") != "QRAM"]
    plain = primitives(op for op in circuit.decomposition() if op.name != "QRAM")
    whole = qre.estimate(lambda ops: [qml.apply(op) for op in ops])(list(plain))
    count_by_kind = fault_tolerant._gates_by_kind(logic, w.index)
    priced = [(fault_tolerant._price(kind, 1e-9), times) for kind, times in count_by_kind.items()]
    for gate in ("Toffoli", "T"):
        assert fault_tolerant._total(priced, gate) == whole.gate_counts.get(gate, 0)
    assert whole.gate_counts["Toffoli"] > 100


@pytest.mark.parametrize("method", ["amplified", "direct"])
def test_only_the_memory_grows_with_n(method):
    shapes = [Shape(n=n, k=4, d=2, bits=16) for n in (2**20, 2**30)]
    small, large = (
        quantum.fault_tolerant_resources(s, 0.01, 0.01, method=method, **KNOWN) for s in shapes
    )
    rounding = 2**0.5 * 15 / (2**16 - 1)
    plain = quantum.step_resources(shapes[0], 0.01, 0.01, method=method, rounding=rounding, **KNOWN)
    assert small.qram_queries == large.qram_queries == plain.qram_queries
    assert plain.gates / 10 < small.toffoli < large.toffoli < 1.01 * small.toffoli
    assert 0 < small.t <= large.t < 1.2 * small.t
    assert small.qubits == large.qubits - 10 > plain.wires
    assert 25 < large.memory_toffoli / small.memory_toffoli < 40  # like √n


def test_too_few_bits_are_refused():
    with pytest.raises(ValueError, match="8 bits round by"):
        quantum.fault_tolerant_resources(Shape(n=99, k=4, d=2, bits=8), 0.01, 0.01, **KNOWN)
