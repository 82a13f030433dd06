"""Write the pickles that test_pickles.py opens.

Run it as a script, with a checkout of the release first on PYTHONPATH. It writes only the files
that are missing, since a stored pickle must stay as its release wrote it. So far every one is
from release 0.2.0. The estimator's pickles from 0.1.0 are in tests/reference/released.
"""

import pickle
from pathlib import Path

import numpy as np
import pennylane as qml

import quantum
import reference
from proofs_check import coq
from proofs_check.audit import audit
from proofs_check.claims import FAULTS, find
from proofs_check.files import ReadOptions, Table
from proofs_check.model import Context, Dataset, Kind, Outcome, Profile, Verdict, Witness
from proofs_check.results import ClaimResult, Evidence, Report
from reference.complexity import MethodCost
from reference.estimator import UniformKMeans

DATA = np.array([[0.0, 0], [2, 0], [1, 3], [9, 0], [11, 0]])
START = DATA[[0, 3]]


def classical():
    yield reference.lloyd_step(DATA, START)
    yield reference.certified_step(DATA, START, 0.1, 0.01, radius=4, rng=0)
    yield reference.certify(DATA, START, rng=0)
    yield reference.damped_run([[4.0]], [[0.0]], epsilon=1, share=1, steps=2, rng=0)
    yield reference.fit(DATA, 2, init=START, tolerance=0.1, rng=0)
    yield reference.parameters(DATA, START)
    yield MethodCost(classical=400.0, quantum=60.0)
    yield UniformKMeans(2, init=START, tolerance=0.1, random_state=0).fit(DATA)


def quantum_results():
    shape, simulator = quantum.Shape(n=1000, k=2, d=1, bits=12), quantum.BitSimulator(2)
    simulator.write([0], [0, 1])
    simulator.run([qml.CNOT([0, 1]), qml.X(2)])
    yield from (shape, simulator, quantum.Resources(5, 10, 2), quantum.Schedule(7, 0.01))
    yield quantum.encode([[1.0], [2.5]], [[1.5]])
    yield quantum.emulate_mean([[0.0], [1.0]], rounds=1, spread=0.5, rng=0)
    yield quantum.quantum_step(DATA, START, 0.1, 0.01, backend="emulator", rng=0)
    yield quantum.fault_tolerant_resources(shape, 0.1, 0.1, phi=1, k_c=2, diameter=9)
    yield quantum.layout(quantum.Shape(n=4, k=2, d=1, bits=2), narrow=True)


def circuits():
    """One operation from each public function that builds one, by the function's name."""
    codes = quantum.encode([[0], [1], [3]], [[0], [3]])
    w, of_cluster = quantum.layout(codes.shape), {"encoding": codes, "cluster": 1}
    uniform = quantum.uniform_superposition([0], n=2)
    qram = quantum.qram([0], [1, 2], table=[[0], [1]])
    shot, walk = {"guess": 0, "radius": 0.6, "steps": 4}, (uniform, qram, [1, 2], [3, 4, 5])
    assigning, displacing = (w.index, w.label, w.work), (w.index, w.label, w.value, w.work)
    return {
        "uniform_superposition": uniform,
        "qram": qram,
        "cluster_assignment": quantum.cluster_assignment(*assigning, encoding=codes),
        "narrow_assignment": quantum.narrow_assignment(*assigning, encoding=codes),
        "displacement": quantum.displacement(*displacing, **of_cluster),
        "narrow_displacement": quantum.narrow_displacement(*displacing, **of_cluster),
        "random_variable": quantum.random_variable(
            w.index, w.value, w.label + w.work, **of_cluster
        ),
        "cluster_superposition": quantum.cluster_superposition(
            *assigning, **of_cluster, schedule=quantum.Schedule(5, 0.1)
        ),
        "mean_estimation": quantum.mean_estimation(*walk, guess=[0], scale=1, steps=4),
        "heralded_shot": quantum.heralded_shot(*walk, **shot),
        "direct_shot": quantum.direct_shot(
            w.index, w.label, w.work, w.grid, **of_cluster, column=0, **shot
        ),
    }


def stays_put(data, centers, batch_size, rng):
    return centers


def tools():
    yield ReadOptions(exclude=("id",), decimal="comma", max_megabytes=1)
    yield Table(DATA, ("x", "y"), np.array([True] * 5 + [False]), ("1 row was dropped",))
    result = audit(stays_put, checks=["output", "bias"], effort=0.1, in_process=True)
    yield from (result, result.findings[0], coq.statements()["lem-a.3"])


def claim_results():
    """The claim has no checks, since a check is a function that a pickle cannot keep."""
    outcome = Outcome(Verdict.REFUTED, 3, witness=Witness("1/2 > 1/3", {"x": "1/2"}))
    evidence = Evidence("search", Kind.EXACT, outcome)
    result = ClaimResult(find("asm-3.1"), (evidence,))
    yield from (outcome.witness, outcome, evidence, result.claim, result, FAULTS[-1])
    yield Report(7, Profile.QUICK, (result,))
    yield from (Context(Profile.DEEP, 7, 1e-9), Dataset(DATA, START))


if __name__ == "__main__":
    instances = [*classical(), *quantum_results(), *tools(), *claim_results()]
    for name, value in (
        {type(x).__name__: x for x in instances} | {"circuits": circuits()}
    ).items():
        path = Path(__file__).parent / "pickles" / f"{name}.pickle"
        if not path.exists():
            path.write_bytes(pickle.dumps(value))
