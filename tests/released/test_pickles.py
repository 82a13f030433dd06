"""What release 0.2.0 pickled opens whole, and works. store.py says how each pickle was made."""

import dataclasses
import importlib
import inspect
import json
import pickle
from pathlib import Path

import numpy as np
import pennylane as qml
import pytest

import quantum
import reference
from proofs_check.model import Kind, Profile, Severity, Verdict
from proofs_check.report import api

PICKLES = Path(__file__).parent / "pickles"
DATA = np.array([[0.0, 0], [2, 0], [1, 3], [9, 0], [11, 0]])
START, MEANS = DATA[[0, 3]], [[1, 1], [10, 0]]
NEED_OTHER_TESTS = ("UniformKMeans", "BitSimulator", "circuits")
pytestmark = pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")


def stored(name):
    return pickle.loads((PICKLES / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("module_name", api.PUBLIC)
def test_every_public_class_has_a_pickle(module_name):
    if module_name == "reference.estimator":
        pytest.importorskip("sklearn")
    module = importlib.import_module(module_name)
    for name in module.__all__:
        if inspect.isclass(public := getattr(module, name)):
            assert (PICKLES / f"{name}.pickle").exists(), f"add a {name} to store.py, and run it"
            assert type(stored(name)) is public


@pytest.mark.parametrize(
    "name", sorted(path.stem for path in PICKLES.iterdir() if path.stem not in NEED_OTHER_TESTS)
)
def test_a_dataclass_has_every_field_and_can_be_stored_again(name):
    """A field that was added since needs a default that is true of the old objects."""
    old = stored(name)
    fields = {field.name for field in dataclasses.fields(old)}
    assert set(vars(old)) <= fields
    again = pickle.loads(pickle.dumps(dataclasses.replace(old)))
    np.testing.assert_equal(dataclasses.asdict(again), dataclasses.asdict(old))


def test_steps():
    step, certified, run = stored("Step"), stored("CertifiedStep"), stored("DampedRun")
    for each in (step, certified):
        assert (each.centers.tolist(), each.counts.tolist(), each.rows_read) == (MEANS, [3, 2], 5)
    assert (certified.error_bounds.tolist(), certified.rounds, certified.exact) == ([0, 0], 0, True)
    assert run.path.ravel() == pytest.approx([0, 8 / 3, 32 / 9])
    assert (run.centers.item(), run.rows_read) == (pytest.approx(32 / 9), 4)


def test_a_certificate_and_a_fit():
    certificate, fit = stored("Certificate"), stored("Fit")
    assert certificate.moves == pytest.approx([2**0.5, 1])
    assert certificate.bounds == pytest.approx([(3 / 7) ** 0.5, 0.5**0.5])
    assert (certificate.certified, certificate.exact, certificate.rows_read) == (False, True, 5)
    assert (fit.centers.tolist(), fit.shares.tolist()) == (MEANS, [0.6, 0.4])
    assert (fit.steps, fit.rows_read, fit.converged) == (2, 15, True)
    assert fit.certificate.certified


def test_parameters_and_costs():
    old, new = stored("Parameters"), reference.parameters(DATA, START)
    assert (old.n, old.k, old.k_c, old.eta) == (5, 2, 2.5, 121)
    assert (old.phi, old.initial_cost, old.radius) == pytest.approx((2, 3.6, 10**0.5))
    assert old.eta_hat == pytest.approx(new.eta_hat)
    assert reference.batch_sizes(old, 1, 0.1) == reference.batch_sizes(new, 1, 0.1)
    assert (stored("MethodCost").classical, stored("MethodCost").quantum) == (400, 60)


def test_the_estimator():
    clone = pytest.importorskip("sklearn.base").clone
    model = stored("UniformKMeans")
    assert (model.cluster_centers_.tolist(), model.labels_.tolist()) == (MEANS, [0, 0, 0, 1, 1])
    assert (model.inertia_, model.score(DATA)) == pytest.approx((10, -10))
    assert model.certificate_.certified
    assert (model.get_params()["verbose"], "verbose" in repr(model)) == (0, False)
    assert model.predict([[8, 8]]).tolist() == [1]
    assert model.transform([[10, 1]])[0] == pytest.approx([9, 1])
    assert clone(model).fit(DATA).cluster_centers_.tolist() == MEANS
    assert model.partial_fit([[5, 1]]).cluster_centers_.tolist() == [[2, 1], [10, 0]]


def test_quantum_results():
    step, estimate = stored("QuantumStep"), stored("MeanEstimate")
    assert step.centers.round(3).tolist() == [[1.022, 0.979], [10.03, -0.01]]
    assert (step.oracle_calls, step.qram_queries, step.rounding_error) == (38_851, 2_874_082, 0)
    assert (step.backend, step.method, step.estimator) == ("emulator", "amplified", "heralded")
    assert step.empty.tolist() == [False, False]
    assert step.encoding.decode(step.encoding.points).tolist() == DATA.tolist()
    assert (estimate.mean.round(4).tolist(), estimate.oracle_calls) == ([0.6338], 441)
    cost = stored("FaultTolerantResources")
    assert (cost.toffoli, cost.qubits, cost.qram_queries) == (571_721_508, 530, 859_640)


def test_quantum_settings():
    assert stored("Encoding") == quantum.encode([[1.0], [2.5]], [[1.5]])
    assert stored("Encoding").decode([3]).tolist() == [2.5]
    assert 2 * stored("Resources") == quantum.Resources(5, 20, 4)
    assert stored("Schedule") == quantum.Schedule.reaching(0.01, 0.25)
    assert 0 < stored("Schedule").garbage(0.25) <= 0.01
    assert stored("Shape") == quantum.Shape(n=1000, k=2, d=1, bits=12)
    assert stored("Shape").cluster_assignment().qram_queries == 6
    assert stored("Layout") == quantum.layout(quantum.Shape(n=4, k=2, d=1, bits=2), narrow=True)


def test_a_bit_simulator_goes_on_from_its_state():
    simulator = stored("BitSimulator")
    assert simulator.read([0, 1, 2]).tolist() == [1, 7]
    simulator.run([qml.CNOT([0, 3])])
    assert simulator.read([3]).tolist() == [0, 1]


def test_circuits_build_their_gates_again():
    circuits = stored("circuits")
    assert {name: dataclasses.astuple(quantum.count(op)) for name, op in circuits.items()} == {
        "uniform_superposition": (1, 1, 0),
        "qram": (3, 0, 1),
        "cluster_assignment": (28, 543, 6),
        "narrow_assignment": (28, 39, 2),
        "displacement": (31, 43, 4),
        "narrow_displacement": (31, 7, 2),
        "random_variable": (31, 1129, 16),
        "cluster_superposition": (28, 2757, 30),
        "mean_estimation": (6, 52, 8),
        "heralded_shot": (6, 53, 8),
        "direct_shot": (31, 2267, 12),
    }
    oracle = quantum.uniform_superposition([0], n=2), quantum.qram([0], [1, 2], table=[[0], [1]])
    new = quantum.heralded_shot(*oracle, [1, 2], [3, 4, 5], guess=0, radius=0.6, steps=4)
    qml.assert_equal(circuits["heralded_shot"], new)
    assert np.allclose(qml.matrix(circuits["heralded_shot"]), qml.matrix(new))


def test_a_table_and_its_options(tmp_path):
    from proofs_check.files import read_table

    table, options = stored("Table"), stored("ReadOptions")
    assert (table.data.tolist(), table.columns) == (DATA.tolist(), ("x", "y"))
    assert (table.kept_rows.tolist(), table.notes) == ([True] * 5 + [False], ("1 row was dropped",))
    (tmp_path / "points.csv").write_text("id;x\n7;1,5\n3;2,5\n")
    assert read_table(tmp_path / "points.csv", options).data.tolist() == [[1.5], [2.5]]
    with pytest.raises(ValueError, match="limit of 1 MB"):
        options.check_cells(10**6)


def test_an_audit():
    audit, finding = stored("Audit"), stored("CheckResult")
    assert (audit.step, audit.calls, audit.passed, audit.warnings) == ("stays_put", 30, False, ())
    assert (finding.check, finding.status) == ("bias", "failed")
    assert finding.instance.data.shape == (64, 2)
    assert json.loads(json.dumps(audit.to_json()))["findings"] == [finding.to_json()]
    assert str(finding) in str(audit)
    assert "The step is biased" in str(finding)


def test_a_coq_statement():
    statement = stored("Statement")
    assert (statement.name, statement.unproved) == ("lem_a_3", "")
    assert statement.file == "Statements/Introduction.v"
    assert statement.source.startswith("Definition lem_a_3 : Prop")
    assert statement.meaning.startswith("The sampled product has second moment")


def test_a_report_and_its_parts():
    report, result, claim = stored("Report"), stored("ClaimResult"), stored("Claim")
    assert report.surprises == [result]
    assert report.replay(claim) == "ukmeans verify asm-3.1 --profile quick --seed 7"
    assert (result.claim, result.evidence) == (claim, (stored("Evidence"),))
    assert (result.verdict, result.instances, result.proved) == (Verdict.REFUTED, 3, False)
    assert (stored("Evidence").kind, stored("Evidence").outcome) == (Kind.EXACT, stored("Outcome"))
    assert result.witness == stored("Witness")
    assert (result.witness.summary, result.witness.values) == ("1/2 > 1/3", {"x": "1/2"})
    assert (claim.expected, claim.code) == (Verdict.ASSUMED, ("quantum.qram",))
    assert (stored("Fault").id, stored("Fault").severity) == ("strict-inequality", Severity.SLIP)


def test_what_a_check_is_given():
    context, dataset = stored("Context"), stored("Dataset")
    assert (context.profile, context.false_alarm) == (Profile.DEEP, 1e-9)
    assert context.rng().random() == np.random.default_rng(7).random()
    assert (dataset.data.tolist(), dataset.centers.tolist()) == (DATA.tolist(), START.tolist())
