"""The twin confirms the library's answers, and declines those of a library with a planted fault."""

from dataclasses import replace

import numpy as np
import pytest

import reference
from proofs_check.coq import twin, twin_sizes, twin_steps
from proofs_check.coq.toolchain import Refused
from reference import certified
from reference.bounds import BOUNDS

pytestmark = pytest.mark.coq

COMPARISONS = [(claim, name) for claim, names in twin.COMPARISONS.items() for name in names]
SIZES = [claim for claim, name in COMPARISONS if name == "batch sizes"]
SHARP = [bound for bound in BOUNDS if bound != "paper"]


def declines(gate, case):
    with pytest.raises(Refused, match="the twin does not confirm that"):
        twin.confirm(gate, [case])


@pytest.mark.parametrize(("claim", "name"), COMPARISONS)
def test_the_library_agrees_with_the_twin(gate, claim, name):
    seeds = range(1, 3 if name in ("batch sizes", "budget", "bounds", "rounds", "plans") else 7)
    cases = [case for seed in seeds for case in twin.cases(claim, name, seed)]
    assert all(case.facts for case in cases)
    assert len(twin.confirm(gate, cases)) >= len(seeds)


@pytest.mark.parametrize("guarantee", twin_sizes.GUARANTEES)
@pytest.mark.parametrize("bound", SHARP)
@pytest.mark.parametrize(
    ("sizes", "d", "epsilon"),
    [((7,), 3, 2.0), ((1, 3), 1, 1.5), ((3, 3), 2, 9.0)],
    ids=["one cluster", "a cluster without spread", "every radius below epsilon"],
)
def test_sizes_in_corner_cases(gate, sizes, d, epsilon, bound, guarantee):
    data, centers = twin_sizes.blobs(np.random.default_rng(0), sizes, d)
    assert twin.confirm(
        gate, [twin_sizes.sharp_size(data, centers, epsilon, 0.1, guarantee, bound)]
    )


@pytest.mark.parametrize("guarantee", twin_sizes.GUARANTEES)
def test_a_size_at_which_the_library_rounds_the_counts(gate, guarantee):
    data, centers = twin_sizes.blobs(np.random.default_rng(0), (4, 5))
    case = twin_sizes.sharp_size(data, centers, 0.7, 0.03, guarantee, "second_moment")
    assert int(next(iter(case.facts)).split()[3]) > 2 * 256  # so the knots are two or more apart
    assert twin.confirm(gate, [case])


def test_the_grids_have_ties_and_empty_clusters():
    for seed in range(20):
        for (data, centers), empty in zip(
            twin_steps.grids(np.random.default_rng(seed)), (0, 1), strict=True
        ):
            distances = np.sort(((data[:, None] - centers) ** 2).sum(axis=2))
            assert (distances[:, 0] == distances[:, 1]).any()
            assert (reference.lloyd_step(data, centers).counts == 0).sum() == empty


@pytest.mark.parametrize(
    ("function", "claim", "name"),
    [
        ("assign", "thm-2.1", "steps"),
        ("lloyd_step", "thm-2.1", "steps"),
        ("parameters", "table-1", "parameters"),
    ],
)
def test_a_reversed_tie_rule_is_caught(gate, monkeypatch, function, claim, name):
    right = getattr(reference, function)

    def ties_go_last(data, centers):
        found = right(data, centers[::-1])
        if function == "assign":
            return len(centers) - 1 - found
        field = "centers" if function == "lloyd_step" else "phi_per_cluster"
        return replace(found, **{field: getattr(found, field)[::-1]})

    monkeypatch.setattr(reference, function, ties_go_last)
    for case in twin.cases(claim, name, 0):
        declines(gate, case)


def test_a_reversed_tie_rule_in_the_median_trick_is_caught(gate, monkeypatch):
    right = reference.median_trick
    monkeypatch.setattr(reference, "median_trick", lambda copies: right(copies[::-1]))
    declines(gate, next(twin.cases("thm-a.6", "median trick", 0)))


def scale(monkeypatch, module, name, change):
    right = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given, **named: change(right(*given, **named)))


@pytest.mark.parametrize("claim", SIZES)
def test_a_size_a_fifth_too_small_is_caught(gate, monkeypatch, claim):
    for name in ("required_batch_size", "cost_batch_size", "damped_batch_size"):
        scale(monkeypatch, reference, name, lambda size: size * 4 // 5)
    for case in twin.cases(claim, "batch sizes", 0):
        for words, fact in case.facts.items():
            declines(gate, replace(case, facts={words: fact}))


def test_a_failure_bound_slightly_too_low_is_caught(gate, monkeypatch):
    scale(monkeypatch, reference, "failure_bound", lambda chance: chance * 0.999)
    for case in twin.cases("sharp-radius", "batch sizes", 0):
        declines(gate, case)


def test_a_top_eigenvalue_slightly_too_low_is_caught(gate, monkeypatch):
    def lowered(p):
        return replace(p, shapes=replace(p.shapes, top_share=p.shapes.top_share * (1 - 1e-9)))

    scale(monkeypatch, reference, "parameters", lowered)
    declines(gate, next(twin.cases("sharp-top-eigenvalue", "batch sizes", 0)))


@pytest.mark.parametrize("factor", [1 - 1e-9, 1 + 1e-9])
def test_a_confidence_radius_slightly_off_is_caught(gate, monkeypatch, factor):
    scale(monkeypatch, certified, "confidence_radius", lambda r: np.where(r == 1, 1, r * factor))
    declines(gate, next(twin.cases("sharp-confidence-radius", "radii", 0)))
