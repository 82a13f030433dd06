import copy
import itertools

import numpy as np
import pennylane as qml
import pytest

import quantum
import reference
from quantum import BitSimulator, Schedule
from quantum.backends.device import final_state
from quantum.circuits.amplification import amplify
from quantum.circuits.arithmetic import add, less_than, squared_distance
from quantum.circuits.direct import DirectParts
from quantum.circuits.estimation import window
from quantum.circuits.kernels import diagonal, exchange, reflection
from quantum.circuits.rotations import Assign
from tests.quantum.instances import codes, primitives


def every_pair(width, a, b):
    pairs = np.array(list(itertools.product(range(2**width), repeat=2))).T
    simulator = BitSimulator(4**width)
    simulator.write(a, pairs[0])
    simulator.write(b, pairs[1])
    return simulator, *pairs


@pytest.mark.parametrize("width", [1, 2, 5])
def test_addition_and_comparison_on_every_input(width):
    a, b = range(width), range(width, 2 * width)
    simulator, x, y = every_pair(width, a, b)
    simulator.run([less_than(a, b, ["flag"], ["carry"]), add(a, b, ["carry"])])
    assert (simulator.read(a) == x).all()
    assert (simulator.read(b) == (x + y) % 2**width).all()
    assert (simulator.read(["flag"]) == (x < y)).all()
    assert not simulator.dirty(["carry"])


def test_squared_distance_on_every_input():
    v, c, total, scratch = range(6), range(6, 12), range(12, 19), range(19, 32)
    simulator, x, y = every_pair(6, v, c)
    simulator.run([squared_distance(v, c, total, scratch, dimension=2)])
    assert (simulator.read(total) == (x // 8 - y // 8) ** 2 + (x % 8 - y % 8) ** 2).all()
    assert not simulator.dirty(scratch)


def test_the_papers_layout_on_every_index_of_a_real_tape():
    encoding = codes(256, 8, 4, 8)
    w = quantum.layout(encoding.shape)
    circuit = quantum.random_variable(
        w.index, w.value, (*w.label, *w.work), encoding=encoding, cluster=5
    )
    assignment, displacement, inverse = (
        qml.tape.QuantumScript(primitives([part])) for part in circuit.decomposition()
    )
    assert len(assignment.wires) > 400
    simulator = BitSimulator(256)
    simulator.write(w.index, np.arange(256))
    simulator.run(assignment)
    labels = reference.assign(encoding.points, encoding.centers)
    assert (simulator.read(w.label) == labels).all()
    assert not simulator.dirty(w.work)
    simulator.run(displacement)
    simulator.run(inverse)
    values = [simulator.read(w.value[9 * a : 9 * a + 9], signed=True) for a in range(4)]
    assert (
        np.transpose(values) == (encoding.points - encoding.centers[5]) * (labels == 5)[:, None]
    ).all()
    assert not simulator.dirty([*w.label, *w.work])


@pytest.mark.parametrize("size", [(9, 1, 1, 2), (40, 2, 2, 3), (40, 3, 3, 2), (64, 6, 2, 2)])
def test_the_narrow_operations_give_the_same_maps(size):
    encoding = codes(*size)
    n, k, d, _ = size
    w = quantum.layout(encoding.shape, narrow=True)
    simulator = BitSimulator(n)
    simulator.write(w.index, np.arange(n))
    registers = w.index, w.label, w.value, w.work
    simulator.run(
        [
            quantum.narrow_assignment(w.index, w.label, w.work, encoding=encoding),
            quantum.narrow_displacement(*registers, encoding=encoding, cluster=k - 1),
        ]
    )
    labels = reference.assign(encoding.points, encoding.centers)
    values = [simulator.read(x.tolist(), signed=True) for x in np.reshape(w.value, (d, -1))]
    assert (simulator.read(w.label) == labels).all()
    assert (values == (encoding.points - encoding.centers[-1]).T * (labels == k - 1)).all()
    assert not simulator.dirty(w.work)


def test_the_papers_layout_on_default_qubit():
    encoding = quantum.Encoding(np.array([[0], [1]]), np.array([[1], [0]]), bits=1)
    w = quantum.layout(encoding.shape)
    circuit = quantum.cluster_assignment(w.index, w.label, w.work, encoding=encoding)
    state = final_state([qml.Hadamard(0), circuit]).reshape(4, -1)
    assert np.allclose(state[:, 0], np.array([0, 1, 1, 0]) / np.sqrt(2))


@pytest.mark.parametrize("n", [1, 2, 3, 5, 6, 7, 8, 12, 21, 100, 1025])
def test_uniform_superposition(n):
    wires = quantum.Shape(n=n, k=1, d=1, bits=1).index_wires
    state = final_state([quantum.uniform_superposition(range(wires), n=n)])
    assert np.allclose(state, (np.arange(2**wires) < n) / np.sqrt(n))


def test_window():
    state = final_state([window(range(3))])
    wanted = np.cos(np.pi * ((np.arange(8) + 0.5) / 8 - 0.5)) / 2
    assert abs(state @ wanted) == pytest.approx(1)


def test_amplification_matches_pennylanes_own():
    start, schedule = qml.RY(0.5, 0), Schedule(7, 0.1)
    ours = final_state(list(amplify([start], [], [0], [1], [1], schedule)))
    library = qml.AmplitudeAmplification(
        start, qml.Z(0), iters=7, fixed_point=True, work_wire=1, p_min=0.9
    )
    assert np.allclose(np.abs(ours), np.abs(final_state([start, library])))
    assert abs(ours[0]) ** 2 == pytest.approx(schedule.garbage(np.sin(0.25) ** 2))


def public_operations():
    e = quantum.Encoding(np.array([[0], [1], [1]]), np.array([[1], [0]]), bits=1)
    w, wide = quantum.layout(e.shape, narrow=True), quantum.layout(e.shape)
    prepare = quantum.cluster_superposition(
        w.index,
        w.label,
        w.work,
        encoding=e,
        cluster=0,
        schedule=Schedule(3, 0.3),
        assignment=quantum.narrow_assignment,
    )
    variable = quantum.narrow_displacement(w.index, w.label, w.value, w.work, encoding=e, cluster=0)
    return [
        quantum.qram([0, 1], [2, 3], table=np.array([[1], [3], [2]])),
        quantum.uniform_superposition([0, 1, 2], n=5),
        quantum.narrow_assignment(w.index, w.label, w.work, encoding=e),
        prepare,
        variable,
        quantum.displacement(
            wide.index, wide.label, wide.value, wide.work[:6], encoding=e, cluster=1
        ),
        quantum.mean_estimation(prepare, variable, w.value, w.grid, guess=[0.2], scale=1, steps=1),
        quantum.heralded_shot(prepare, variable, w.value, w.grid, guess=0.2, radius=1, steps=1),
    ]


@pytest.mark.parametrize("operation", public_operations(), ids=lambda operation: operation.name)
def test_an_operation_draws_inverts_and_takes_any_wire_labels(operation):
    operation = copy.deepcopy(operation).map_wires({wire: f"w{wire}" for wire in operation.wires})
    start = np.random.default_rng(0).normal(size=(2 ** len(operation.wires), 2)) @ [1, 1j]
    start /= np.linalg.norm(start)

    @qml.qnode(qml.device("default.qubit", wires=operation.wires))
    def circuit(undone):
        qml.StatePrep(start, operation.wires)
        qml.apply(operation)
        if undone:
            qml.adjoint(operation)
        return qml.state()

    assert np.allclose(circuit(True), start)
    assert not np.allclose(circuit(False), start)
    assert f"{operation.name}†" in qml.draw(circuit, show_matrices=False)(True)
    assert qml.equal(operation, qml.pytrees.unflatten(*qml.pytrees.flatten(operation)))


@pytest.mark.parametrize("device", ["default.qubit", "lightning.qubit"])
def test_mean_estimation_on_a_users_own_oracle(device):
    """Two bins' worth of mean: the values 0, 1, 2 and 3, from a guess 2π/(scale·steps) too low."""

    @qml.qnode(qml.device(device, wires=8))
    def circuit():
        quantum.mean_estimation(
            quantum.uniform_superposition([0, 1], n=4),
            quantum.qram([0, 1], [2, 3, 4], table=[[0], [1], [2], [3]]),
            [2, 3, 4],
            [5, 6, 7],
            guess=[1.5 - 2 * np.pi / (0.4 * 16)],
            scale=0.4,
            steps=16,
        )
        return qml.probs([5, 6, 7]), qml.probs([2, 3, 4])

    grid, value = circuit()
    assert grid[2] > 0.7
    assert value[0] == pytest.approx(1)
    assert qml.draw(circuit)().count("Mean") == 8  # its parts are not applied a second time


def test_kernels_act_as_their_matrices():
    rng = np.random.default_rng(0)
    state = rng.normal(size=8) + 1j * rng.normal(size=8)
    prepare = qml.StatePrep(state, range(3), normalize=True)
    axis, angles = np.array([0.6, 0, 0.8j, 0]), np.array([0.3, 2.0])
    for kernel, matrix in [
        (diagonal("D", np.array([1, 1j, -1, 1]), [2, 0]), np.diag([1, 1j, -1, 1])),
        (exchange("P", np.array([0, 1, 3, 2]), [2, 0]), qml.CNOT.compute_matrix()),
        (reflection("R", axis, [2, 0]), np.eye(4) - 2 * np.outer(axis, axis.conj())),
        (Assign(angles, wires=[2, 0]), qml.matrix(qml.SelectPauliRot(angles, [2], 0, "Y"))),
    ]:
        assert np.allclose(kernel.matrix(), matrix)
        wanted = final_state([prepare, qml.QubitUnitary(matrix, [2, 0])])
        assert np.allclose(final_state([prepare, kernel]), wanted)


def test_the_bit_simulator_refuses_a_superposition():
    with pytest.raises(ValueError, match="not a NOT gate"):
        BitSimulator(1).run([quantum.uniform_superposition([0], n=2)])


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize("size", [(9, 1, 1, 2), (20, 2, 2, 3), (40, 5, 2, 2)])
def test_the_direct_method_loads_each_row_and_knows_its_cluster(size, narrow):
    encoding = codes(*size)
    w = quantum.layout(encoding.shape, narrow=narrow)
    labels = reference.assign(encoding.points, encoding.centers)
    for cluster in range(size[1]):
        parts = DirectParts.of(w.index, w.label[:1], w.work, encoding, cluster, narrow)
        simulator = BitSimulator(size[0])
        simulator.write(w.index, np.arange(size[0]))
        simulator.run([*parts.load, parts.variable])
        assert (simulator.read(w.label[:1]) == (labels == cluster)).all()
        assert ([simulator.read(x) for x in parts.coordinates] == encoding.points.T).all()
        assert not simulator.dirty(parts.zero)
