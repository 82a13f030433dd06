import copy
import pickle
import re
import time

import numpy as np
import pandas as pd
import pennylane as qml
import pytest
from pennylane import numpy as anp

import quantum
import reference
from quantum import differentiable_step, soft_step, step_qnode
from tests.quantum.instances import blobs

PAIR = np.array([[0.0], [2.5]]), np.array([[0.5], [3.1]])
UNEVEN = np.array([[0.0], [1.3], [5.0]]), np.array([[0.2], [4.0]])


def loss(data, centers, **options):
    return (differentiable_step(data, centers, **{"steps": 1} | options) ** 2).sum()


def gradient(data, centers, **options):
    return np.vstack(qml.grad(loss, argnums=(0, 1))(data, centers, **options))


@pytest.mark.parametrize(
    ("data", "centers"),
    [
        ([[1.0]], [[1.0]]),
        ([[1.0]], [[0.0], [5.0]]),
        ([[1.0, 2], [3, 2], [9, 2]], [[0.0, 2]]),
        ([[0.0], [1], [2], [10]], [[1.0], [10], [100]]),
        blobs(7, 3, 1, shift=1e9),
    ],
    ids=["n=1, k=1", "n=1", "k=1, a constant column", "one point and none", "far away"],
)
def test_the_value_and_the_jacobian_are_lloyds(data, centers):
    data, centers = np.array(data), np.array(centers)
    lloyd = reference.lloyd_step(data, centers).centers
    np.testing.assert_allclose(differentiable_step(data, centers), lloyd, rtol=0, atol=2e-3)
    members = reference.assign(data, centers) == np.arange(len(centers))[:, None]
    sizes = members.sum(axis=1, keepdims=True)
    in_data, in_centers = qml.jacobian(differentiable_step, argnums=(0, 1))(data, centers)
    np.testing.assert_allclose(in_data[:, 0, :, 0], members / np.maximum(sizes, 1), atol=1e-3)
    np.testing.assert_allclose(in_centers[:, 0, :, 0], np.diag(sizes[:, 0] == 0), atol=1e-3)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_the_error_falls_like_the_square_of_the_steps(scale):
    data, centers = (scale * x for x in UNEVEN)
    errors = [differentiable_step(data, centers, steps=n)[0, 0] / scale - 0.65 for n in (4, 8, 16)]
    np.testing.assert_allclose(np.divide(errors[:-1], errors[1:]), 4, rtol=0.1)


def test_both_derivatives_are_those_of_the_function_as_computed():
    def along(t):
        return loss(UNEVEN[0] * (1 + t), UNEVEN[1] - t, temperature=6 + t)

    slope, h = qml.grad(along, argnums=0), 1e-5
    assert slope(0.0) == pytest.approx((along(h) - along(-h)) / (2 * h), rel=1e-7)
    curvature = qml.grad(slope, argnums=0)(0.0)
    assert curvature == pytest.approx((slope(h) - slope(-h)) / (2 * h), rel=1e-7)


@pytest.mark.parametrize(
    "options",
    [
        {"diff_method": "parameter-shift"},
        {"diff_method": "adjoint", "temperature": 6},
        {"device": "lightning.qubit", "temperature": 6},
        {"device": qml.device("lightning.qubit", wires=list("vwxyz"), seed=0)},
        {"device": "default.mixed"},
    ],
    ids=["shift", "adjoint", "lightning", "named wires", "mixed"],
)
def test_every_device_and_method_gives_the_same_gradient(options):
    wanted = gradient(*PAIR, temperature=options.get("temperature"))
    np.testing.assert_allclose(gradient(*PAIR, **options), wanted, atol=1e-10)


def test_the_shift_rule_reaches_soft_labels():
    data, centers = PAIR[0][:1], PAIR[1]
    found = gradient(data, centers, temperature=6, diff_method="parameter-shift")
    np.testing.assert_allclose(found, gradient(data, centers, temperature=6), atol=1e-10)


METHODS = [{"temperature": 6}, {"diff_method": "parameter-shift"}]


@pytest.mark.parametrize("options", METHODS, ids=str)
def test_torch(options):
    torch = pytest.importorskip("torch")
    tensors = [torch.tensor(x, requires_grad=True) for x in PAIR]
    slopes = torch.autograd.grad(loss(*tensors, **options), tensors, create_graph=True)
    found = torch.vstack(slopes)
    np.testing.assert_allclose(found.detach(), gradient(*PAIR, **options), atol=1e-10)
    if "diff_method" in options:
        with pytest.raises(ValueError, match="only first derivatives"):
            found.sum().backward()


@pytest.mark.parametrize("options", METHODS, ids=str)
def test_jax_under_jit(options):
    jax = pytest.importorskip("jax")
    slope = jax.grad(lambda data: loss(data, PAIR[1], **options).sum())
    np.testing.assert_allclose(jax.jit(slope)(PAIR[0]), gradient(*PAIR, **options)[:2], atol=1e-3)
    if "diff_method" in options:
        with pytest.raises(ValueError, match="only first derivatives"):
            jax.jit(jax.hessian(lambda data: loss(data, PAIR[1], **options)))(PAIR[0])


def test_the_node_itself_can_be_jitted_under_the_shift_rule():
    jax = pytest.importorskip("jax")
    node = step_qnode(*PAIR, 0, 0, steps=1, diff_method="parameter-shift")
    np.testing.assert_allclose(jax.jit(node)(*PAIR), node(*PAIR), atol=1e-4)


@pytest.mark.parametrize(
    "changed",
    [
        lambda node: node.update(diff_method="parameter-shift"),
        lambda node: qml.set_shots(node, 10),
        lambda node: qml.transforms.decompose(node.update(diff_method="adjoint")),
    ],
)
def test_a_changed_node_still_refuses_second_derivatives(changed):
    node = changed(step_qnode(*PAIR, 0, 0, steps=1))
    with pytest.raises(ValueError, match="only first derivatives"):
        qml.jacobian(qml.grad(lambda data: node(data, PAIR[1])[1]))(anp.array(PAIR[0]))


@pytest.mark.parametrize("name", ["default.qubit", "lightning.qubit", "default.mixed"])
@pytest.mark.parametrize("step", [differentiable_step, soft_step])
def test_shots_follow_the_devices_seed_and_leave_an_empty_cluster_alone(step, name):
    def run(seed, shots=4_000):
        options = {"steps": 1} if step is differentiable_step else {"temperature": 1}
        device = qml.device(name, seed=seed)
        return step(PAIR[0], [[1.0], [90.0]], device=device, shots=shots, **options)

    first = run(0)
    assert first[0] == run(0)[0] != run(1)[0]
    assert first[0] == pytest.approx(1.25, abs=0.25)
    assert first[1] == pytest.approx(90, abs=1e-12)


@pytest.mark.parametrize("device", ["lightning.qubit", "default.mixed"])
def test_soft_step_has_the_same_gradient_on_other_devices(device):
    centers = np.vstack([PAIR[1], [[90.0]]])
    slope = qml.grad(lambda c, **given: soft_step(PAIR[0], c, 6, **given).sum(), argnums=0)
    np.testing.assert_allclose(slope(centers, device=device), slope(centers), atol=1e-10)


def test_each_box_is_the_unitary_of_its_gates():
    data, centers = blobs(3, 3, 1)
    node = step_qnode(data, centers, 1, 0, steps=1, temperature=30)
    tape = qml.workflow.construct_tape(node)(data, centers)
    boxes = [op for op in tape.operations if hasattr(op, "title")]
    assert [op.label() for op in boxes] == ["Algorithm 4", "Algorithm 5", "Algorithm 6", "Reflect"]
    rng = np.random.default_rng(0)
    state = qml.StatePrep(rng.normal(size=(32, 2)) @ [1, 1j], range(5), normalize=True)
    for box in boxes:
        opened = qml.transforms.decompose(qml.tape.QuantumScript([box]))[0][0].operations
        copies = box, copy.deepcopy(box), pickle.loads(pickle.dumps(box))
        tapes = [
            qml.tape.QuantumScript([state, *ops], [qml.state()])
            for ops in (opened, *zip(copies, strict=True))
        ]
        wanted, *found = qml.device("default.qubit", seed=0).execute(tapes)
        np.testing.assert_allclose(found, [wanted] * 3, atol=1e-12)


def test_openqasm_holds_the_same_circuit_in_standard_gates():
    gates = {
        "rz": qml.RZ,
        "ry": qml.RY,
        "cx": qml.CNOT,
        "h": qml.H,
        "x": qml.X,
        "z": qml.Z,
        "s": qml.S,
    }
    node = step_qnode(*UNEVEN, 0, 0, steps=1)
    tapes, _ = qml.transforms.split_non_commuting(qml.workflow.construct_tape(node)(*UNEVEN))
    for tape, wanted in zip(tapes, node(*UNEVEN), strict=True):
        operations = []
        for line in qml.to_openqasm(tape, measure_all=False).splitlines()[4:-1]:
            name, *angle = re.split(r"[()]", line.split()[0])[:2]
            wires = [int(wire) for wire in re.findall(r"q\[(\d+)\]", line)]
            operations.append(gates[name](*map(float, angle), wires=wires))
        program = qml.tape.QuantumScript(operations, [qml.expval(qml.Z(3))])
        assert qml.device("default.qubit", seed=0).execute(program) == pytest.approx(wanted)


def noisy(circuit):
    return qml.noise.insert(circuit, qml.DepolarizingChannel, 1e-3)


def test_noise_reaches_the_gates_after_a_decomposition_or_on_the_device():
    node = step_qnode(*PAIR, 0, 0, steps=1, device="default.mixed")
    on_gates = noisy(qml.transforms.decompose(node))(*PAIR)
    on_device = step_qnode(*PAIR, 0, 0, steps=1, device=noisy(qml.device("default.mixed", seed=0)))
    assert on_device(*PAIR) == pytest.approx(on_gates)
    assert 1 - np.hypot(*on_gates) > 5 * (1 - np.hypot(*noisy(node)(*PAIR)))


def test_noise_reaches_the_gates_of_algorithm_5_after_a_decomposition():
    codes = quantum.encode([[0], [1]], [[0], [1]])
    w, schedule = quantum.layout(codes.shape, narrow=True), quantum.Schedule.reaching(0.01, 1 / 2)
    given = {"encoding": codes, "schedule": schedule, "assignment": quantum.narrow_assignment}

    @qml.qnode(qml.device("default.mixed", seed=0))
    def node():
        quantum.cluster_superposition(w.index, w.label, w.work, cluster=0, **given)
        return qml.probs(w.label)

    assert noisy(node)()[0] > 0.98 > noisy(qml.transforms.decompose(node))()[0]


def test_the_node_takes_other_values_but_not_other_shapes():
    data, centers = UNEVEN
    node = step_qnode(data, centers, 0, 0)
    x, y = node(data=data + 0.1, centers=centers)
    assert centers[0, 0] + node.radius / 2 * np.arctan2(y, x) == pytest.approx(0.75, abs=1e-3)
    with pytest.warns(UserWarning, match="outgrown"):
        node(data * 10, centers * 10)
    with pytest.raises(ValueError, match="shapes"):
        node(data[:2], centers)
    for place, name in (((2, 0), "cluster"), ((0, -1), "column"), ((0.5, 0), "cluster")):
        with pytest.raises(ValueError, match=f"{name} must be an integer from 0"):
            step_qnode(data, centers, *place)


def test_frames_are_matched_by_their_column_names():
    data, centers = blobs(4, 2, 2)
    frames = pd.DataFrame(data, columns=["a", "b"]), pd.DataFrame(centers, columns=["a", "b"])
    for step in (differentiable_step, soft_step):
        found = step(frames[0], frames[1][["b", "a"]], temperature=9)
        np.testing.assert_allclose(found, step(data, centers, temperature=9))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"steps": 0}, "steps must be at least 1"),
        ({"shots": 1.5}, "shots must be an integer"),
        ({"shots": 10**9}, "shots must be at most"),
        ({"temperature": 0}, "temperature must be positive"),
        ({"diff_method": "guess"}, "diff_method must be"),
        ({"diff_method": "backprop", "shots": 9}, "does not work with shots"),
        ({"diff_method": "backprop", "device": "lightning.qubit"}, "not work on lightning"),
        ({"device": "absent"}, "cannot be opened"),
        ({"device": 3}, "must be a PennyLane device"),
        ({"device": qml.device("default.qubit", wires=2, seed=0)}, "3 wires, but the device has 2"),
        ({"data": [[np.nan]]}, "data has NaN"),
        ({"data": np.broadcast_to(0.0, (10**10, 1))}, "36 wires.*fewer rows"),
        ({"data": np.broadcast_to(0.0, (2, 10**10))}, "fewer columns"),
        ({"steps": 10**7}, "amplitude updates.*fewer steps"),
        ({"data": np.zeros((500, 1)), "device": "default.mixed"}, "11 wires.*default.qubit"),
        ({"data": np.zeros((500, 1)), "device": "lightning.qubit"}, "updates.*default.qubit"),
    ],
)
def test_refusals_are_quick_and_name_the_cause(change, cause):
    start = time.process_time()
    with pytest.raises(ValueError, match=cause):
        differentiable_step(**{"data": PAIR[0], "centers": PAIR[1]} | change)
    assert time.process_time() - start < 3


def test_a_gradient_that_costs_too_much_is_refused():
    data, centers = blobs(64, 2, 1)
    node = step_qnode(data, centers, 0, 0, temperature=9, shots=10)
    with pytest.raises(ValueError, match=r"amplitude updates.*backprop"):
        qml.grad(lambda x: node(x, centers)[0])(anp.array(data))
    with pytest.raises(ValueError, match="backpropagation would keep"):
        gradient(*blobs(2_000, 4, 4), temperature=9, steps=8)


TINY = [[0.0], [1.0]], [[0.0]], 0.3, 0.1


@pytest.mark.parametrize("options", [{}, {"method": "direct"}, {"block": 1}], ids=str)
def test_quantum_step_takes_every_shot_on_the_given_device(options):
    device = qml.device("lightning.qubit", wires=list("abcdefghij"), seed=0)
    with qml.Tracker(device) as tracker:
        step = quantum.quantum_step(*TINY, rng=0, device=device, **options)
    assert step.backend == "gates"
    assert step.centers[0, 0] == pytest.approx(0.5, abs=0.3)
    assert len(tracker.history["shots"]) == tracker.totals["simulations"] > 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"device": "default.qubit", "backend": "emulator"}, 'only backend="gates"'),
        ({"device": qml.device("default.qubit", wires=3, seed=0)}, "9 wires"),
        (
            {"device": qml.noise.insert(qml.device("lightning.qubit", seed=0), qml.X, (), "end")},
            "too noisy",
        ),
    ],
)
def test_quantum_step_refuses_a_device_that_cannot_run_it(options, cause):
    with pytest.raises(ValueError, match=cause):
        quantum.quantum_step(*TINY, rng=0, **options)


def test_quantum_step_counts_a_density_matrix_twice():
    with pytest.raises(ValueError, match=r"density matrix.*leave out device"):
        quantum.quantum_step(*blobs(8, 2, 1), 0.3, 0.1, device="default.mixed")


def test_nothing_leaks_into_an_active_queue():
    shape, known = quantum.Shape(n=4, k=2, d=1, bits=8), {"phi": 1, "k_c": 2, "diameter": 3}
    with qml.queuing.AnnotatedQueue() as queue:
        for backend in ("circuit", "gates"):
            quantum.quantum_step(*TINY, rng=0, backend=backend)
        quantum.fault_tolerant_resources(shape, 0.1, 0.1, **known)
        differentiable_step(*PAIR, steps=1, device="lightning.qubit")
    assert not queue


def test_a_gradient_of_quantum_step_points_to_the_differentiable_one():
    with pytest.raises(ValueError, match=r"use quantum\.differentiable_step"):
        qml.grad(lambda x: quantum.quantum_step(x, *TINY[1:]).centers.sum())(anp.array(TINY[0]))
