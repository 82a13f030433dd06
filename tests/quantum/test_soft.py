import numpy as np
import pandas as pd
import pennylane as qml
import pytest
from pennylane import numpy as anp

import reference
from quantum import soft_step
from tests.quantum.instances import blobs


def soft_kmeans(data, centers, temperature):
    weights = anp.exp(-anp.sum((data[:, None] - centers[None]) ** 2, axis=2) / temperature)
    weights = weights / anp.sum(weights, axis=1, keepdims=True)
    return anp.dot(weights.T, data) / anp.sum(weights, axis=0)[:, None]


def gradients(step, *arguments):
    def loss(*values):
        return anp.sum(anp.sin(step(*values)))

    return qml.grad(loss)(*(anp.array(value, requires_grad=True) for value in arguments))


@pytest.mark.parametrize(
    ("size", "method"),
    [
        ((1, 1, 1), "backprop"),
        ((8, 2, 2), "backprop"),
        ((400, 5, 3), "backprop"),
        ((6, 3, 2), "parameter-shift"),
    ],
)
def test_values_and_gradients_are_soft_kmeans(size, method):
    arguments = *blobs(*size), 20.0

    def step(*values):
        return soft_step(*values, diff_method=method)

    assert np.abs(step(*arguments) - soft_kmeans(*arguments)).max() < 1e-10
    for ours, wanted in zip(
        gradients(step, *arguments), gradients(soft_kmeans, *arguments), strict=True
    ):
        assert np.abs(ours - wanted).max() < 1e-10


@pytest.mark.parametrize("method", ["backprop", "parameter-shift"])
def test_cold_limit_is_lloyds_step(method):
    data, centers = blobs(4, 2, 1)
    centers = np.vstack([centers, [[100.0]]])  # an empty cluster
    lloyd = reference.lloyd_step(data, centers).centers
    assert np.abs(soft_step(data, centers, 1e-6, diff_method=method) - lloyd).max() < 1e-8

    def total(points):
        return anp.sum(soft_step(points, centers, 1e-6, diff_method=method))

    assert np.allclose(qml.grad(total)(anp.array(data)), 1 / 2)


@pytest.fixture
def jax():
    jax = pytest.importorskip("jax")
    before = jax.config.jax_enable_x64
    jax.config.update("jax_enable_x64", True)
    yield jax
    jax.config.update("jax_enable_x64", before)


@pytest.fixture
def torch():
    return pytest.importorskip("torch")


def assert_soft_kmeans(arguments, value, slopes):
    wanted = soft_kmeans(*arguments), *gradients(soft_kmeans, *arguments)
    for ours, theirs in zip((value, *slopes), wanted, strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-10)


METHODS = [("backprop", (5, 3, 3)), ("parameter-shift", (2, 2, 1))]


@pytest.mark.parametrize(("method", "size"), METHODS)
def test_torch_values_and_gradients(torch, method, size):
    arguments = *blobs(*size), 20.0
    tensors = [torch.tensor(x, dtype=torch.float64, requires_grad=True) for x in arguments]
    value = soft_step(*tensors, diff_method=method)
    value.sin().sum().backward()
    assert_soft_kmeans(arguments, value.detach(), [x.grad for x in tensors])


@pytest.mark.parametrize("place", range(3))
def test_one_single_precision_tensor_among_arrays(torch, place):
    arguments = [np.float32(x).astype(float) for x in (*blobs(5, 2, 2), 20.0)]
    wanted = gradients(soft_kmeans, *arguments)[place]
    arguments[place] = torch.tensor(arguments[place], dtype=torch.float32, requires_grad=True)
    soft_step(*arguments).sin().sum().backward()
    np.testing.assert_allclose(arguments[place].grad, wanted, rtol=1e-6)


@pytest.mark.parametrize(
    ("method", "size", "compiled"),
    [*((*each, True) for each in METHODS), ("backprop", (2, 2, 1), False)],
)
def test_jax_values_and_gradients(jax, method, size, compiled):
    def loss(*values):
        value = soft_step(*values, diff_method=method)
        return jax.numpy.sin(value).sum(), value

    arguments = *blobs(*size), 20.0
    differentiate = jax.grad(loss, argnums=(0, 1, 2), has_aux=True)
    slopes, value = (jax.jit(differentiate) if compiled else differentiate)(*arguments)
    assert_soft_kmeans(arguments, value, slopes)


@pytest.mark.parametrize("method", ["backprop", "parameter-shift"])
def test_vmap_gives_each_step_and_nan_for_a_bad_temperature(jax, method):
    data, centers = blobs(2, 2, 1)
    starts, temperatures = np.stack([centers, centers + 1, centers]), np.array([20.0, 9.0, -1.0])
    steps = jax.jit(jax.vmap(lambda c, t: soft_step(data, c, t, diff_method=method)))
    *good, bad = steps(starts, temperatures)
    wanted = [soft_kmeans(data, starts[each], temperatures[each]) for each in (0, 1)]
    np.testing.assert_allclose(good, wanted, rtol=0, atol=1e-10)
    assert np.isnan(bad).all()


def test_single_precision_jax_keeps_an_empty_clusters_centre(jax):
    jax.config.update("jax_enable_x64", False)
    data, centers = blobs(4, 2, 1)
    centers = np.vstack([centers, [[100.0]]])
    lloyd = reference.lloyd_step(data, centers).centers
    np.testing.assert_allclose(jax.jit(soft_step)(data, centers, 1e-3), lloyd, rtol=1e-3)


def test_tensors_are_checked_too(jax, torch):
    data, centers = blobs(4, 2, 2)
    with pytest.raises(ValueError, match="mix jax and torch"):
        soft_step(jax.numpy.array(data), torch.tensor(centers), 1)
    with pytest.raises(ValueError, match="temperature must be positive"):
        jax.grad(lambda t: soft_step(data, centers, t).sum())(-1.0)
    with pytest.raises(ValueError, match="dimensions must match"):
        jax.jit(soft_step)(data, centers[:, :1], 1.0)
    with pytest.raises(ValueError, match="data has NaN"):
        soft_step(torch.tensor(data * np.nan, requires_grad=True), centers, 1)


@pytest.fixture(params=["autograd", "jax", "jitted jax", "torch"])
def second_derivative(request):
    """Differentiates a function of (data, centers, weight) in two of its arguments, in turn."""
    if request.param == "autograd":
        return by_autograd
    if request.param == "torch":
        torch = request.getfixturevalue("torch")

        def by_torch(loss, first, second):
            tensors = [torch.tensor(x, requires_grad=True) for x in SMALL]
            (slope,) = torch.autograd.grad(loss(*tensors), tensors[first], create_graph=True)
            return torch.autograd.grad((slope**2).sum(), tensors[second])[0]

        return by_torch
    jax = request.getfixturevalue("jax")

    def by_jax(loss, first, second):
        twice = jax.grad(lambda *x: (jax.grad(loss, first)(*x) ** 2).sum(), second)
        return (twice if request.param == "jax" else jax.jit(twice))(*SMALL)

    return by_jax


SMALL = np.array([[0.0], [2.5]]), np.array([[0.5], [3.0]]), np.array(1.5)


def by_autograd(loss, first, second):
    twice = qml.grad(lambda *x: anp.sum(qml.grad(loss, argnums=first)(*x) ** 2), argnums=second)
    return twice(*(anp.array(x, requires_grad=i in (first, second)) for i, x in enumerate(SMALL)))


def weighted_loss(step, **options):
    def loss(data, centers, weight):
        return ((weight * step(data, centers, 2.0, **options) - centers) ** 2).sum()

    return loss


NOT_EAGER_JAX = ["autograd", "jitted jax", "torch"]  # which takes ten seconds to backpropagate


@pytest.mark.parametrize("second_derivative", NOT_EAGER_JAX, indirect=True)
@pytest.mark.parametrize("order", [(1, 1), (1, 0)])
def test_backpropagation_gives_second_derivatives(second_derivative, order):
    found = second_derivative(weighted_loss(soft_step), *order)
    np.testing.assert_allclose(found, by_autograd(weighted_loss(soft_kmeans), *order), atol=1e-10)


@pytest.mark.parametrize("order", [(1, 1), (1, 0), (0, 1)])
def test_the_shift_rule_refuses_second_derivatives(second_derivative, order):
    with pytest.raises(ValueError, match=r"only first derivatives.*backprop"):
        second_derivative(weighted_loss(soft_step, diff_method="parameter-shift"), *order)


@pytest.mark.parametrize("second_derivative", NOT_EAGER_JAX, indirect=True)
@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
def test_a_mixed_derivative_through_one_shift_rule_is_right_or_refused(second_derivative, order):
    """The weight acts after the circuit, so these need only the circuit's first derivative."""
    try:
        found = second_derivative(weighted_loss(soft_step, diff_method="parameter-shift"), *order)
    except ValueError as error:
        assert "only first derivatives" in str(error)  # noqa: PT017
    else:
        wanted = by_autograd(weighted_loss(soft_kmeans), *order)
        np.testing.assert_allclose(found, wanted, atol=1e-10)


@pytest.mark.parametrize("method", ["backprop", "parameter-shift"])
def test_the_global_random_stream_is_left_alone(method):
    before = np.random.get_state()  # noqa: NPY002
    gradients(lambda *values: soft_step(*values, diff_method=method), *blobs(2, 2, 1), 20.0)
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002


def test_a_shift_moves_the_result_with_it():
    data, centers = blobs(9, 2, 2)
    moved = soft_step(pd.DataFrame(data + 1e6), (centers + 1e6).tolist(), 5) - 1e6
    assert np.abs(moved - soft_step(data, centers, 5)).max() < 1e-8


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"temperature": 0}, "temperature must be positive"),
        ({"temperature": [1, 2]}, "temperature must be one number"),
        ({"diff_method": "adjoint"}, "diff_method must be"),
        ({"data": np.zeros((2000, 2)), "diff_method": "parameter-shift"}, "14 wires.*backprop"),
        ({"centers": [[np.inf, 0]]}, "infinity"),
    ],
)
def test_refusals_name_the_cause(change, cause):
    data, centers = blobs(4, 2, 2)
    with pytest.raises(ValueError, match=cause):
        soft_step(**{"data": data, "centers": centers, "temperature": 1} | change)
