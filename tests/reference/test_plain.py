"""Each fast function is held to its plain version, and each plain version to the exact oracle."""

import ast
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import find, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import reference
from proofs_check.evidence import oracle
from reference import plain

seeds, batch_sizes = st.integers(0, 2**32), st.integers(1, 30)


def grid_points(rows, d):
    """So few values that ties, equal centres and empty clusters are common."""
    return arrays(np.float64, (rows, d), elements=st.integers(-3, 3), fill=st.nothing())


@st.composite
def problems(draw):
    n, k, d = draw(st.integers(1, 12)), draw(st.integers(1, 6)), draw(st.integers(1, 4))
    return draw(grid_points(n, d)), draw(grid_points(k, d))


def assert_close(fast, printed):
    np.testing.assert_allclose(fast, printed, rtol=1e-12, atol=1e-12, strict=True)


def test_the_problems_have_ties_and_empty_clusters():
    def has_both(problem):
        data, centers = problem
        distances = ((data[:, None] - centers) ** 2).sum(axis=2)
        nearest = distances == distances.min(axis=1, keepdims=True)
        return nearest.sum(axis=1).max() > 1 and not nearest.any(axis=0).all()

    assert find(problems(), has_both)


@given(problems())
def test_assign_cost_and_parameters(problem):
    measured = reference.parameters(*problem)
    assert reference.assign(*problem).tolist() == plain.assign(*problem).tolist()
    assert_close(reference.cost(*problem), plain.cost(*problem))
    assert_close(measured.phi, plain.phi(*problem))
    assert measured.k_c == plain.k_c(*problem)


@given(problems())
def test_algorithm_1(problem):
    assert_close(reference.lloyd_step(*problem).centers, plain.lloyd_step(*problem))


@given(problems(), batch_sizes, seeds)
def test_algorithm_2(problem, b, seed):
    fast = reference.minibatch_step(*problem, b, rng=seed)
    assert_close(fast.centers, plain.minibatch_step(*problem, b, rng=seed))


def test_algorithm_2_on_a_batch_of_several_blocks():
    data = np.random.default_rng(0).normal(size=(1_000, 64))
    fast = reference.minibatch_step(data, data[:2], 40_001, rng=3)
    assert_close(fast.centers, plain.minibatch_step(data, data[:2], 40_001, rng=3))


@given(problems())
def test_algorithm_7(problem):
    estimates, _ = problem
    assert reference.median_trick(estimates).tolist() == plain.median_trick(estimates).tolist()


@given(problems(), batch_sizes, seeds, st.data())
def test_algorithm_8(problem, b, seed, more):
    alphas = st.floats(0, 1)
    damping = more.draw(alphas | arrays(np.float64, len(problem[1]), elements=alphas))
    fast = reference.damped_step(*problem, b, damping, rng=seed)
    assert_close(fast.centers, plain.damped_step(*problem, b, damping, rng=seed))


@given(problems().filter(lambda p: p[0].any()), batch_sizes, st.sampled_from([1, 2]), seeds)
def test_algorithm_9(problem, b, power, seed):
    fast = reference.row_norm_step(*problem, b, power=power, rng=seed)
    assert_close(fast.centers, plain.row_norm_step(*problem, b, power=power, rng=seed))


@given(problems().filter(lambda p: p[0].any()), batch_sizes, seeds)
def test_fractions_give_the_oracles_exact_results(problem, b, seed):
    data, centers = (oracle.rationals(table) / 3 for table in problem)
    rng, weights = np.random.default_rng(seed), (data**2).sum(axis=1)
    uniform = rng.integers(len(data), size=b)
    by_norm = rng.choice(len(data), b, p=(weights / weights.sum()).astype(float))
    alpha, exact = np.full(len(centers), Fraction(1, 3)), oracle.Parameters(data, centers)
    pairs = [
        (plain.cost(data, centers), oracle.cost(data, centers)),
        (plain.phi(data, centers), exact.phi),
        (plain.lloyd_step(data, centers), oracle.lloyd(data, centers)),
        (
            plain.minibatch_step(data, centers, b, rng=seed),
            oracle.minibatch(data, centers, uniform),
        ),
        (
            plain.damped_step(data, centers, b, alpha, rng=seed),
            oracle.damped(data, centers, uniform, alpha),
        ),
        (
            plain.row_norm_step(data, centers, b, rng=seed),
            oracle.row_norm(data, centers, uniform, by_norm, weights),
        ),
        *([(plain.k_c(data, centers), exact.k_c)] if exact.sizes.all() else []),
    ]
    for found, wanted in pairs:
        assert set(map(type, np.ravel(found))) == {Fraction}
        assert np.array_equal(found, wanted)


@pytest.mark.parametrize("dtype", [int, np.float32])
def test_the_means_of_other_types_are_not_truncated(dtype):
    data, centers = np.array([[0], [1]], dtype), np.array([[1], [50]], dtype)
    assert plain.lloyd_step(data, centers).tolist() == [[0.5], [50]]


def test_it_imports_only_numpy():
    nodes = list(ast.walk(ast.parse(Path(plain.__file__).read_text(encoding="utf-8"))))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    assert {module.partition(".")[0] for module in modules} == {"numpy"}
