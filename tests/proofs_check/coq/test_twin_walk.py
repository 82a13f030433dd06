"""The twin's walk declines a circuit with a wrong reflection or phase."""

import pennylane as qml
import pytest

from proofs_check.coq import twin
from proofs_check.coq.toolchain import Refused
from quantum.circuits import estimation
from quantum.circuits.subcircuit import subcircuit

pytestmark = pytest.mark.coq

REFLECT, TURNS = estimation.reflect_about_zero, estimation.turns


@subcircuit("Reflect")
def ignores_a_wire(register):
    yield qml.PauliZ(register[-1])


@subcircuit("Reflect")
def about_the_wrong_state(register):
    yield from (qml.PauliX(register[0]), REFLECT(register), qml.PauliX(register[0]))


FAULTS = {
    "a reflection that ignores a wire": ("reflect_about_zero", ignores_a_wire),
    "a reflection about the wrong state": ("reflect_about_zero", about_the_wrong_state),
    "a phase of the wrong sign": ("turns", lambda *given: TURNS(*given).conj()),
    "a phase a millionth too large": ("turns", lambda *given: TURNS(*given) ** (1 + 1e-6)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_wrong_circuit_is_caught(gate, monkeypatch, fault):
    monkeypatch.setattr(estimation, *FAULTS[fault])
    for case in twin.cases("sharp-walk", "amplitudes", 0):
        with pytest.raises(Refused, match="the twin does not confirm that"):
            twin.confirm(gate, [case])
