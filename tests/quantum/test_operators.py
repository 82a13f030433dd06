"""Subcircuits as PennyLane operators: counted, hashed, copied, and refused when wrong."""

import copy
import itertools
import pickle

import numpy as np
import pennylane as qml
import pytest
from pennylane.operation import Operator

import quantum
from quantum import BitSimulator, Encoding, Schedule, Shape, count, qram
from quantum.circuits.estimation import turn
from quantum.circuits.subcircuit import Subcircuit

CODES = Encoding(np.array([[0], [1], [1]]), np.array([[1], [0]]), bits=1)
W, SHAPE = quantum.layout(CODES.shape), CODES.shape


def assignment(encoding=CODES):
    return quantum.cluster_assignment(W.index, W.label, W.work, encoding=encoding)


def amplified(**changes):
    settings = {"encoding": CODES, "cluster": 0, "schedule": Schedule(3, 0.1)} | changes
    return quantum.cluster_superposition(W.index, W.label, W.work, **settings)


def oracle(table=((1,), (0,), (3,))):
    return quantum.uniform_superposition([0, 1], n=3), qram([0, 1], [2, 3], table=table)


def mean(table=((1,), (0,), (3,)), grid=(4, 5, 6), **changes):
    settings = {"guess": [0.0], "scale": 0.3, "steps": 2} | changes
    return quantum.mean_estimation(*oracle(table), [2, 3], grid, **settings)


def shot(**changes):
    settings = {"guess": 0.0, "radius": 2.0, "steps": 2} | changes
    return quantum.heralded_shot(*oracle(), [2, 3], [4, 5, 6], **settings)


def direct(member=W.label, **changes):
    settings = {"cluster": 0, "column": 0, "guess": 0, "radius": 1, "steps": 2} | changes
    return quantum.direct_shot(W.index, member, W.work, W.grid, encoding=CODES, **settings)


@pytest.mark.parametrize(
    ("wrap", "times"),
    [
        (qml.adjoint, 1),
        (lambda u: qml.ctrl(u, "c"), 1),
        (lambda u: qml.ctrl(u, ["c", "d"], [0, 1]), 1),
        (lambda u: qml.pow(u, 3), 3),
        (lambda u: qml.pow(u, -2), 2),
        (lambda u: qml.pow(u, 0), 0),
        (lambda u: qml.prod(u, u), 2),
        (lambda u: qml.ctrl(qml.adjoint(qml.pow(u @ u, 2)), "c"), 4),
        (lambda u: qml.change_op_basis(u, u), 3),
        (lambda u: qml.ControlledSequence(u, ["c", "d"]), 3),
    ],
)
def test_count_sees_through_composites(wrap, times):
    found, alone = count(wrap(assignment())), times * SHAPE.cluster_assignment()
    assert (found.gates, found.qram_queries) == (alone.gates, alone.qram_queries)


def test_count_opens_a_template():
    prepare = qml.prod(assignment(), qml.H(0))
    assert count(qml.Reflection(prepare)).qram_queries == 2 * count(prepare).qram_queries == 12


@pytest.mark.parametrize("wrap", [lambda u: qml.pow(u, 0.5), lambda u: u + u, lambda u: "U"])
def test_count_refuses_what_is_no_circuit(wrap):
    with pytest.raises(ValueError, match="count"):
        count(wrap(assignment()))


def test_the_bit_simulator_sees_through_composites():
    load = qram([0], [1], table=[[0], [1]])
    simulator = BitSimulator(4)
    simulator.write([3, 0], range(4))
    simulator.run([qml.ctrl(qml.pow(qml.prod(qml.CNOT([1, 2]), load), -3), 3, [0])])
    assert simulator.read([1, 2]).tolist() == [0, 3, 0, 0]


def different_circuits():
    long = np.zeros((2048, 1), dtype=int)  # its text would be abridged
    changed = long + (np.arange(2048) == 1000)[:, None]
    return [
        *(
            mean(),
            mean().adjoint(),
            mean(((1,), (1,), (1,))),
            mean(scale=0.3 + 1e-12),
            mean(steps=3),
        ),
        *(mean(guess=[-1.0]), mean(guess=[-2.0])),  # Python hashes these two alike
        *(shot(), shot(radius=3.0), direct(), direct(cluster=1), direct(column=None)),
        *(assignment(), assignment(Encoding(CODES.points, CODES.centers[::-1], 1))),
        *(amplified(), amplified(cluster=1), amplified(schedule=Schedule(3, 0.2))),
        amplified(assignment=quantum.narrow_assignment),
        *(qram(range(11), [11], table=table) for table in (long, changed)),
        *(turn([0, 1, 2], [3], guess=(0,), scale=s).decomposition()[0] for s in (1, 2)),
    ]


@pytest.mark.parametrize("wrap", [lambda u: u, lambda u: qml.ctrl(u, "c"), qml.Reflection])
def test_different_circuits_have_different_hashes(wrap):
    operations = list(map(wrap, different_circuits()))
    assert len({hash(operation) for operation in operations}) == len(operations)


def test_different_circuits_are_unequal():
    assert not any(qml.equal(a, b) for a, b in itertools.combinations(different_circuits(), 2))


def test_a_function_is_hashed_by_the_gates_that_it_gives():
    """A lambda's address is soon reused."""
    builders = quantum.cluster_assignment, quantum.narrow_assignment
    hashes = {hash(amplified(assignment=lambda *a, b=b, **k: b(*a, **k))) for b in builders * 2}
    assert len(hashes) == 2


def test_hashes_need_no_attribute_called_hash(monkeypatch):
    """PennyLane is to keep only `__hash__`."""
    monkeypatch.setattr(Operator, "__hash__", lambda op: hash((op.name, op.wires, str(op.data))))
    for owner in (Operator, Subcircuit):
        monkeypatch.delattr(owner, "hash", raising=False)
    settings = {"guess": 0, "radius": 1, "steps": 1}
    shots = [
        quantum.heralded_shot(qml.RY(angle, 0), qml.CNOT([0, 1]), [1], [2, 3, 4], **settings)
        for angle in (0.1, 0.2, 0.1)
    ]
    assert hash(shots[0]) == hash(shots[2]) != hash(shots[1])


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda u: pickle.loads(pickle.dumps(u))]
)
def test_an_operation_survives_copying_after_use(clone):
    for operation, again in zip(different_circuits(), different_circuits(), strict=True):
        cost, copied = count(operation), clone(operation)
        assert copied == operation == again
        assert hash(copied) == hash(operation) == hash(again)
        assert count(copied) == cost


def probabilities(circuit, **options):
    @qml.qnode(qml.device("default.qubit", wires=7), **options)
    def node(*arguments):
        circuit(*arguments)
        return qml.probs([4, 5, 6])

    return node


def test_simplify_keeps_different_circuits_apart():
    other = ((1,), (1,), (1,))
    simplified = probabilities(lambda: qml.simplify(qml.prod(mean(), mean(other))))
    assert np.allclose(simplified(), probabilities(lambda: (mean(other), mean()))())


def test_a_cache_returns_each_circuits_own_result():
    store = {}
    cached, plain = (probabilities(lambda s: mean(scale=s), cache=c) for c in (store, False))
    for scale in (0.1, 0.5, 0.9, 0.1):
        assert np.allclose(cached(scale), plain(scale))
    assert len(store) == 3


def narrow_value(value):
    return quantum.narrow_displacement(W.index, W.label, value, W.work, encoding=CODES, cluster=0)


BAD = {
    "rounds must be at least 1": lambda: SHAPE.cluster_superposition(0),
    "rounds must be odd": lambda: SHAPE.heralded_shot(2, 5),
    "rounds must be an integer": lambda: Schedule(3.0, 0.1),
    "steps must be at least 1": lambda: SHAPE.mean_estimation(1, -1),
    "steps must be an integer": lambda: mean(steps=2.5),
    "fraction must lie": lambda: Schedule(3, 0.1).garbage(1.5),
    "address must be a list of wires": lambda: qram("adr", "out", table=[[1]]),
    "target must be a list of wires": lambda: qram([0], 1, table=[[1]]),
    "index must be a list of wires": lambda: quantum.uniform_superposition({0, 1}, n=3),
    "3 rows does not fit 1 address": lambda: qram([0], [1], table=[[0], [1], [0]]),
    "2 does not fit in 1": lambda: qram([0], [1], table=[[2]]),
    "-1 does not fit": lambda: qram([0], [1], table=[[-1]]),
    "table must hold integers": lambda: qram([0], [1], table=[[0.5]]),
    "all of the same length": lambda: qram([0], [1, 2], table=[[0], [0, 1]]),
    "one or more rows": lambda: qram([0], [1], table=[0, 1]),
    "do not divide": lambda: qram([0], [1, 2, 3], table=[[0, 0]]),
    "must not share a wire": lambda: qram([0], [0, 1], table=[[1]]),
    "n must be at least 1": lambda: quantum.uniform_superposition([0], n=0),
    "2 does not fit in 1 wires": lambda: quantum.uniform_superposition([0], n=3),
    "a register needs": lambda: quantum.cluster_assignment([0, 1], [2], [3], encoding=CODES),
    "label needs 1": lambda: quantum.cluster_assignment(W.index, [], W.work, encoding=CODES),
    "value needs 2": lambda: narrow_value(W.value[:1]),
    "encoding must be of type Encoding": lambda: assignment(CODES.points),
    "schedule must be of type Schedule": lambda: amplified(schedule=3),
    "prepare must be of type Operator": lambda: quantum.heralded_shot(
        [0], qml.X(1), [1], [2, 3, 4], guess=0, radius=1, steps=1
    ),
    "cluster must be an integer": lambda: amplified(cluster=0.5),
    "column must be an integer": lambda: direct(column=-1),
    "member needs 1": lambda: direct(member=[]),
    "grid needs 3": lambda: mean(grid=[4, 5]),
    "grid must not share": lambda: mean(grid=[0, 5, 6]),
    "a finite number": lambda: mean(scale=np.nan),
    "for each coordinate": lambda: mean(guess=0.0),
    "guess must be one number": lambda: shot(guess=[0.0]),
    "radius must be positive": lambda: shot(radius=0),
    "same number of columns": lambda: Encoding(np.array([[0, 1]]), np.array([[0]]), 1),
    "bits must be an integer": lambda: Encoding(CODES.points, CODES.centers, 1.0),
    "must be 2-D": lambda: Encoding(np.array([0, 1]), np.array([0]), 1),
    "must be a quantum.Shape": lambda: quantum.layout(CODES),
    "count must be at least 1": lambda: BitSimulator(0),
    "values must be one integer": lambda: BitSimulator(2).write([0], [0.5, 1]),
    "register must be a list": lambda: BitSimulator(2).read("out"),
    "at most 7 coordinates": lambda: quantum.step_resources(
        Shape(n=9, k=1, d=8, bits=9), 1, 0.1, phi=1, k_c=1, diameter=9, block=8
    ),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_argument_is_refused_at_once_and_queues_nothing(cause):
    with qml.queuing.AnnotatedQueue() as queue, pytest.raises(ValueError, match=cause):
        BAD[cause]()
    assert not {op.name for op in queue.queue} & {"U", "Ũ_j", "X_j", "Mean", "Shot", "Direct"}
