"""The iteration as a differentiable circuit.

Bit arithmetic and medians have no useful gradient, so here the labels and the values are rotation
angles. That gives up the 1/queries error: this is a layer to train through, and no speed-up.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pennylane as qml

from quantum.circuits.kernels import Multiplexer
from quantum.circuits.memory import uniform_superposition
from quantum.circuits.subcircuit import Register, split
from quantum.first_order import differentiable_once
from quantum.limits import check_wires
from quantum.resources import address_bits
from reference.data.arrays import as_centers, as_floats, as_points, check_positive

DIFF_METHODS = ("backprop", "parameter-shift")
# The old centre joins its cluster's mean with this weight, so that an empty cluster keeps it, as in
# Lloyd's step. The weight must exceed the rounding error in a probability that should be 0.
_INERTIA = {"float64": 1e-22, "float32": 1e-10}


def soft_step(data: Any, centers: Any, temperature: Any, *, diff_method: str = "backprop") -> Any:
    """The means under weights softmax_j(−‖v_i − c_j‖²/temperature), read from default.qubit.

    Differentiable in `data`, `centers` and `temperature` by autograd, JAX or torch.

    Args:
        data: n points, one a row.
        centers: k centres, one a row.
        temperature: a positive number. As it falls, the result tends to Lloyd's step.
        diff_method: "backprop", or "parameter-shift", which runs two circuits for each angle and
            refuses second derivatives.

    Returns:
        The k new centres, in the arguments' framework: float64, or float32 in JAX without
        `jax_enable_x64`. Under `jax.jit` and `jax.vmap` only shapes can be checked, and a
        temperature that is not positive gives NaN.

    >>> soft_step([[0.0], [2.0], [10.0]], [[0.0], [9.0]], temperature=1.0).round(6)
    array([[ 1.],
           [10.]])
    """
    if diff_method not in DIFF_METHODS:
        raise ValueError(f"diff_method must be one of {DIFF_METHODS}, not {diff_method!r}")
    data, centers, temperature = _checked(data, centers, temperature)
    (n, d), k = qml.math.shape(data), qml.math.shape(centers)[0]
    sizes = address_bits(n), address_bits(k), address_bits(d), 1
    other = "" if diff_method == "backprop" else ", or backprop"
    check_wires(diff_method, sum(sizes), f"use fewer rows, columns or centres{other}")
    # The shift rule needs plain rotations, which SelectPauliRot decomposes into.
    rotate = Multiplexer if diff_method == "backprop" else qml.SelectPauliRot
    index, label, column, value = split(range(sum(sizes)), *sizes)

    # The result depends on neither constant, so holding them fixed leaves its gradient exact.
    origin = qml.math.mean(_constant(data), axis=0)
    data, centers = data - origin, centers - origin
    reach = qml.math.max(qml.math.abs(_constant(data)))
    scale = 2 * reach + (reach == 0)
    logits = -qml.math.sum((data[:, None] - centers[None]) ** 2, axis=2) / temperature

    def circuit(value_angles: Any, *label_angles: Any) -> Any:
        uniform_superposition(index, n=n)
        uniform_superposition(column, n=d)
        for depth, angles in enumerate(label_angles):
            rotate(
                _padded(angles, index, label[:depth]), [*index, *label[:depth]], label[depth], "Y"
            )
        rotate(_padded(value_angles, index, column), [*index, *column], value[0], "Y")
        return qml.probs(wires=[*label, *column, *value])

    # Nothing is sampled, but a device without a seed takes one from NumPy's global stream.
    node = qml.QNode(circuit, qml.device("default.qubit", seed=0), diff_method=diff_method)
    tree = [_branch_angles(logits, len(label), depth) for depth in range(len(label))]
    angles = qml.math.arccos(data / scale), *tree
    law = node(*angles) if diff_method == "backprop" else differentiable_once(node, *angles)
    law = qml.math.reshape(law, (2 ** len(label), 2 ** len(column), 2))[:k, :d]
    weight, moment = law[..., 0] + law[..., 1], scale * (law[..., 0] - law[..., 1])
    inertia = _INERTIA[qml.math.get_dtype_name(_constant(logits))]
    return (moment + inertia * centers) / (weight + inertia) + origin


def _checked(data: Any, centers: Any, temperature: Any) -> list[Any]:
    """The arguments in one framework, at its highest precision."""
    tensors = [x for x in (data, centers, temperature) if _is_tensor(x)]
    frameworks = sorted({qml.math.get_interface(x) for x in tensors})
    if len(frameworks) > 1:
        raise ValueError(f"the arguments mix {' and '.join(frameworks)}: use one framework")
    points = as_points(_visible(data), "data")
    start = as_centers(_visible(centers), points.shape[1])
    plain_temperature = as_floats(_visible(temperature), "temperature")
    if plain_temperature.size != 1:
        raise ValueError(f"temperature must be one number, but has shape {plain_temperature.shape}")
    check_positive(plain_temperature.item(), "temperature")

    pairs = (data, points), (centers, start), (temperature, plain_temperature)
    values = [given if _is_tensor(given) else plain for given, plain in pairs]
    if frameworks in (["jax"], ["torch"]):
        one = qml.math.convert_like(np.ones(1), tensors[0])
        values = [qml.math.convert_like(x, one) * one for x in values]
        values[2] = qml.math.where(values[2] > 0, values[2], math.nan * one)
    return values


def _is_tensor(values: Any) -> bool:
    return qml.math.get_interface(values) in ("autograd", "jax", "torch")


def _constant(values: Any) -> Any:
    """The same values, with no gradient."""
    return qml.math.detach(values) if _is_tensor(values) else values


def _visible(values: Any) -> Any:
    """What can be checked: the values, or ones of their shape while JAX is tracing."""
    if not _is_tensor(values):
        return values
    values = _constant(values)
    if qml.math.is_abstract(values):
        return np.ones(values.shape, values.dtype)
    return qml.math.to_numpy(values)


def _branch_angles(logits: Any, height: int, depth: int) -> Any:
    """For each point, the angle that splits the weight at each node on one level of the label."""
    k = qml.math.shape(logits)[1]
    half = 2 ** (height - depth - 1)
    angles = []
    for left in range(0, 2**height, 2 * half):
        right = left + half
        if right >= k:
            angles.append(0 * logits[:, 0])
            continue
        odds = _logsumexp(logits[:, right : right + half]) - _logsumexp(logits[:, left:right])
        # 2·arcsin(√sigmoid(odds)), in a form whose gradient survives saturation.
        saturating = qml.math.tanh(qml.math.clip(odds / 4, -100, 100))
        angles.append(math.pi / 2 + 2 * qml.math.arctan(saturating))
    return qml.math.stack(angles, axis=1)


def _logsumexp(logits: Any) -> Any:
    largest = qml.math.max(_constant(logits), axis=1)
    return largest + qml.math.log(qml.math.sum(qml.math.exp(logits - largest[:, None]), axis=1))


def _padded(angles: Any, rows: Register, columns: Register) -> Any:
    """An angle for every basis state of the two registers: 0 beyond the table."""
    for axis, register in enumerate((rows, columns)):
        shape = list(qml.math.shape(angles))
        shape[axis] = 2 ** len(register) - shape[axis]
        angles = qml.math.concatenate([angles, np.zeros(shape)], axis=axis)
    return qml.math.reshape(angles, (-1,))
