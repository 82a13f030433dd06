"""The claims about a public function vary each of its arguments, even in the quick profile.

An argument is varied if two calls give it different values. The `data` of a function that reads
rows must also come as an array, as sparse rows and as chunked rows.
"""

import inspect
import pickle
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import pytest

import quantum
import reference
from proofs_check.claims import CLAIMS, find
from proofs_check.model import Kind, Profile
from proofs_check.runner import run_check
from reference import plain
from reference.data.rows import ArrayRows, SparseRows
from reference.data.sources import as_rows
from tests.proofs_check.faults.harness import PlantedFault, broken, function_named

PUBLIC = [
    f"{module.__name__}.{name}"
    for module in (reference, plain, quantum)
    for name in module.__all__
    if inspect.isfunction(inspect.unwrap(getattr(module, name)))
]
STORAGE = {"data as an array", "data as sparse rows", "data as chunked rows"}

WIRES = "It only names wires."
DEVICE = "A device may be noisy, and the claims are about exact gates. Unit tests vary it."
EXECUTION = {
    "device": DEVICE,
    "shots": "The claim assumes exact expectation values.",
    "diff_method": "It chooses how PennyLane finds the same derivative. Unit tests vary it.",
}
# The arguments that no claim has to vary, each with the reason.
EXEMPT = {
    "quantum.cluster_superposition": {
        "label": WIRES,
        "work": WIRES,
        "assignment": "The other choice has too many wires to simulate. thm-3.7 checks it on bits.",
    },
    "quantum.direct_shot": {"index": WIRES, "member": WIRES},
    "quantum.mean_estimation": {"value": WIRES, "grid": WIRES},
    "quantum.narrow_assignment": {"index": WIRES},
    "quantum.quantum_step": {
        "device": DEVICE,
        "progress": "It is only told how far the step has come.",
    },
    "quantum.differentiable_step": EXECUTION,
    "quantum.soft_step": EXECUTION,
    "quantum.step_qnode": EXECUTION,
}
INSIDE = "It is a part of the circuits that the claims simulate, and states no bound of its own."
# The functions that no claim checks, each with the reason.
UNCLAIMED = {
    "reference.batch_sizes": "It lists the results of required_batch_size, which has claims.",
    "reference.kmeans_plusplus": "It only chooses a start, and no claim assumes a good one.",
    "quantum.count": "The claims measure with it. A unit test holds it to PennyLane's count.",
    "quantum.fault_tolerant_resources": "It is an estimate, and no guarantee.",
    "quantum.layout": WIRES,
    "quantum.qram": "It stands in for Assumption 3.1, which is assumed.",
    "quantum.displacement": INSIDE,
    "quantum.narrow_displacement": INSIDE,
    "quantum.uniform_superposition": INSIDE,
}


class AllVaried(BaseException):
    """Ends a trace early. The runner would take an Exception for a broken check."""


def claims_about(name):
    return [claim for claim in CLAIMS if name in claim.code and claim.checks]


def to_vary(name):
    arguments = set(inspect.signature(function_named(name)).parameters)
    reads_rows = "data" in arguments and name.rpartition(".")[0] == "reference"
    return arguments | STORAGE if reads_rows else arguments


def storage(data):
    rows = as_rows(data)
    if isinstance(rows, ArrayRows):
        return "data as sparse rows" if isinstance(rows, SparseRows) else "data as an array"
    return "data as chunked rows" if rows.read_ahead(1) else "data as a row source"


def fingerprint(value):
    """Equal for equal values, even if they are different objects."""
    return value.__code__ if inspect.isfunction(value) else pickle.dumps(value)


def is_narrow(check):
    """The broad checks vary the most, so a trace ends soonest if it takes them first."""
    return not any(words in check.name for words in ("hostile", "plain and fast"))


def never_varied(name, claims, wanted):
    signature, waiting, seen = (
        inspect.signature(function_named(name)),
        set(wanted),
        defaultdict(set),
    )

    def traced(function):
        def call(*arguments, **options):
            (bound := signature.bind(*arguments, **options)).apply_defaults()
            for argument in waiting - STORAGE:
                seen[argument].add(fingerprint(bound.arguments[argument]))
            waiting.difference_update(argument for argument in seen if len(seen[argument]) > 1)
            if waiting & STORAGE:
                waiting.discard(storage(bound.arguments["data"]))
            if not waiting:
                raise AllVaried
            return function(*arguments, **options)

        return call

    checks = [(c, check) for c in claims for check in c.checks if check.kind is not Kind.PROOF]
    with broken(PlantedFault("a trace", name, traced, "")), suppress(AllVaried):
        for claim, check in sorted(checks, key=lambda pair: is_narrow(pair[1])):
            assert "the check raised" not in run_check(claim, check, Profile.QUICK, 0).outcome.note
    return waiting


@pytest.mark.parametrize("name", [name for name in PUBLIC if name not in UNCLAIMED])
def test_the_claims_about_a_function_vary_all_its_arguments(name):
    left = never_varied(name, claims_about(name), to_vary(name) - EXEMPT.get(name, {}).keys())
    assert not left, f"no claim about {name} varies {sorted(left)}"


def test_each_exemption_names_what_exists():
    assert {*EXEMPT, *UNCLAIMED} <= {*PUBLIC}
    assert [name for name in UNCLAIMED if claims_about(name)] == []
    assert [name for name, reasons in EXEMPT.items() if reasons.keys() - to_vary(name)] == []


def test_the_trace_finds_the_arguments_that_a_check_leaves_alone():
    claim = find("sharp-certify")
    (check,) = (check for check in claim.checks if check.name == "every run")
    name, claims = "reference.certify", [replace(claim, checks=(check,))]
    assert never_varied(name, claims, to_vary(name)) == {"delta", "weights", "rng", *STORAGE}
