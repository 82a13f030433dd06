"""The kernels give the same results when default.qubit's internal hook is missing."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pennylane as qml
from pennylane import numpy as anp

import quantum
from quantum.backends.compiled import CompiledBackend
from quantum.backends.gate_level import GateBackend
from quantum.circuits import kernels
from quantum.estimators.grid import Grid

WITHOUT_THE_HOOK = """
import json, numpy, pennylane, pytest

del pennylane.devices.qubit.apply_operation
from tests.quantum.test_kernel_fallbacks import kernels, results

assert not kernels._HOOKED
with pytest.raises(ValueError, match="4,096 rows: use the emulator"):
    kernels.reflection("R", numpy.ones(2**13), range(13))
print(json.dumps(results()))
"""


def results():
    """Between them, these run every kind of kernel, and one too wide for a dense matrix."""
    codes, rng = quantum.encode([[0], [1], [1]], [[1], [0]]), np.random.default_rng(0)
    found = {
        type(backend).__name__: backend.oracle(0, quantum.Schedule(3, 0.3), range(1)).herald_law(
            0.3, 2, 2
        )
        for backend in (CompiledBackend(codes, rng), GateBackend(codes, Grid(), rng))
    }

    @qml.qnode(qml.device("default.qubit"))
    def wide():
        for wire in range(17):
            qml.H(wire)
        kernels.diagonal("D", np.exp(1j * np.arange(2**17) / 9), range(16, -1, -1))
        qml.H(16), qml.H(3)
        return qml.probs([3, 16])

    def loss(centers):
        return anp.sum(quantum.soft_step([[0.0], [1.0], [2.5]], centers, 2.0) ** 2)

    found |= {"wide": wide(), "gradient": qml.grad(loss)(anp.array([[0.5], [3.0]]))}
    return {name: np.ravel(values).tolist() for name, values in found.items()}


def test_the_installed_pennylane_has_the_hook():
    """If this fails after an upgrade, the simulations are still right, but much slower."""
    assert kernels._HOOKED


def test_the_results_are_the_same_without_the_hook():
    command, root = [sys.executable, "-c", WITHOUT_THE_HOOK], Path(__file__).parents[2]
    slow = json.loads(subprocess.check_output(command, cwd=root))
    for name, values in results().items():
        np.testing.assert_allclose(slow[name], values, rtol=0, atol=1e-12, err_msg=name)
