"""The choice of a backend, and refusals whose advice works."""

import re

import numpy as np
import pytest

from quantum import Schedule, Shape, quantum_step
from quantum.backends import choice
from quantum.backends.forecast import Forecast, Survey
from quantum.budget import Budget
from quantum.variant import Variant
from tests.quantum.instances import blobs


class Accepted(Exception):
    """Ends a step once it has a backend."""


@pytest.fixture
def backend_for(monkeypatch):
    def stop(name, *_):
        raise Accepted(name)

    def chosen(*arguments, **options):
        with pytest.raises(Accepted) as accepted:
            quantum_step(*arguments, delta=0.01, **options)
        return str(accepted.value)

    monkeypatch.setattr("quantum.step.open_backend", stop)
    return chosen


@pytest.mark.parametrize(
    ("problem", "epsilon", "wanted"),
    [
        (([[0], [1]], [[0]]), 0.2, "gates"),
        (blobs(20, 2, 2), 0.3, "circuit"),
        (blobs(20, 2, 2), 1e-5, "emulator"),
        (blobs(2000, 10, 64), 1, "emulator"),
        (blobs(20_000, 2, 1), 1, "emulator"),
    ],
)
def test_auto_takes_the_most_faithful_backend_that_is_quick(backend_for, problem, epsilon, wanted):
    assert backend_for(*problem, epsilon, backend="auto") == wanted


@pytest.mark.parametrize("backend", choice.BACKENDS)
@pytest.mark.parametrize(
    "options",
    [
        {"epsilon": 1e-9},
        {"epsilon": 1e-9, "method": "direct"},
        {"epsilon": 1e-300},
        {"epsilon": 1, "block": 12},
        {"epsilon": 1e-9, "block": 2},
        {"epsilon": 1e-4, "phi": 1e9},
    ],
    ids=str,
)
def test_the_advice_of_a_refusal_works(backend_for, backend, options):
    problem, options = blobs(3000, 3, 12), options | {"backend": backend}
    with pytest.raises(ValueError, match=r": (use|leave|raise)") as refusal:
        quantum_step(*problem, delta=0.01, **options)
    advice = str(refusal.value).rpartition(": ")[2]
    if "emulator" in advice:
        options["backend"] = "emulator"
    if "leave out block" in advice:
        del options["block"]
    if coarser := re.search(r"raise epsilon to (\S+)", advice):
        options["epsilon"] = float(coarser[1])
    assert backend_for(*problem, **options) in ("circuit", "emulator")


@pytest.mark.parametrize(
    ("problem", "way", "wanted"),
    [
        (blobs(8, 1, 1), {"estimator": "clipped"}, "circuit"),
        (blobs(20, 2, 2), {"estimator": "clipped"}, "circuit"),
        (blobs(20, 2, 4), {"estimator": "clipped"}, "marginals"),
        (blobs(20, 2, 2), {"method": "joint"}, "marginals"),
    ],
)
def test_auto_loses_the_correlations_only_when_it_must(backend_for, problem, way, wanted):
    assert backend_for(*problem, 0.3, backend="auto", **way) == wanted


@pytest.mark.parametrize("backend", choice.BACKENDS)
@pytest.mark.parametrize("way", [{"estimator": "clipped"}, {"method": "joint"}], ids=str)
@pytest.mark.parametrize(("size", "epsilon"), [((4000, 4, 400), 1), ((40, 2, 4), 1e-300)])
def test_the_advice_on_clipped_shots_works(backend_for, backend, way, size, epsilon):
    problem, options = blobs(*size), way | {"backend": backend, "epsilon": epsilon}
    with pytest.raises(ValueError, match=r": (use|raise)") as refusal:
        quantum_step(*problem, delta=0.01, **options)
    for change in str(refusal.value).rpartition(": ")[2].split(" and "):
        value, name = change.split()[-2:]
        options |= {"epsilon": float(name)} if value == "to" else {name: value}
    assert backend_for(*problem, **options) in choice.BACKENDS


def test_few_distinct_values_are_cheap_at_any_accuracy():
    data = np.arange(3000.0)[:, None] % 3
    step = quantum_step(data, [[0]], 1e-9, 0.01, backend="emulator", rng=0)
    assert abs(step.centers[0, 0] - 1) <= 1e-9


@pytest.mark.parametrize(
    ("method", "stricter"),
    [
        ("accuracy", lambda *_: 1e-7),
        ("chance", lambda *_: 1e-300),
        ("schedule", lambda *_: Schedule(10_001, 0.1)),
    ],
)
def test_the_forecast_follows_a_change_to_the_budget(monkeypatch, method, stricter):
    def work():
        given = {"variant": Variant(), "phi": None, "min_share": None}
        forecast = Forecast(survey=Survey.of(*blobs(40, 2, 2)), epsilon=0.01, delta=0.01, **given)
        return forecast.gates_work(Shape(n=40, k=2, d=2, bits=8))

    before = work()
    monkeypatch.setattr(Budget, method, stricter)
    assert work() > before
