"""Turns data into rotation angles, in a way that autograd, JAX and torch can differentiate."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pennylane as qml

from quantum.resources import address_bits
from reference.data.arrays import as_centers, as_floats, as_points, check_positive
from reference.data.names import column_names


def checked(data: Any, centers: Any, temperature: Any) -> list[Any]:
    """The arguments in one framework, at its highest precision."""
    tensors = [x for x in (data, centers, temperature) if is_tensor(x)]
    frameworks = sorted({qml.math.get_interface(x) for x in tensors})
    if len(frameworks) > 1:
        raise ValueError(f"the arguments mix {' and '.join(frameworks)}: use one framework")
    points = as_points(_visible(data), "data")
    start = as_centers(_visible(centers), points.shape[1], column_names(data))
    plain_temperature = as_floats(_visible(temperature), "temperature")
    if plain_temperature.size != 1:
        raise ValueError(f"temperature must be one number, but has shape {plain_temperature.shape}")
    check_positive(plain_temperature.item(), "temperature")

    pairs = (data, points), (centers, start), (temperature, plain_temperature)
    values = [given if is_tensor(given) else plain for given, plain in pairs]
    if frameworks in (["jax"], ["torch"]):
        one = qml.math.convert_like(np.ones(1), tensors[0])
        values = [qml.math.convert_like(x, one) * one for x in values]
        values[2] = qml.math.where(values[2] > 0, values[2], math.nan * one)
    return values


def is_tensor(values: Any) -> bool:
    return qml.math.get_interface(values) in ("autograd", "jax", "torch")


def constant(values: Any) -> Any:
    """The same values, with no gradient."""
    return qml.math.detach(values) if is_tensor(values) else values


def frozen(values: Any) -> Any:
    """The same values with no gradient, and in NumPy unless JAX is tracing."""
    values = constant(values)
    hidden = not is_tensor(values) or qml.math.is_abstract(values)
    return values if hidden else np.asarray(qml.math.to_numpy(values))


def _visible(values: Any) -> Any:
    """What can be checked: the values, or ones of their shape while JAX is tracing."""
    values = frozen(values)
    traced = is_tensor(values) and qml.math.is_abstract(values)
    return np.ones(values.shape, values.dtype) if traced else values


def soft_logits(data: Any, centers: Any, temperature: Any) -> Any:
    return -qml.math.sum((data[:, None] - centers[None]) ** 2, axis=2) / temperature


def label_angles(logits: Any) -> list[Any]:
    """RY angles that give label j the weight softmax_j(logits), as a table for each label wire."""
    height = address_bits(qml.math.shape(logits)[1])
    return [_branch_angles(logits, height, depth) for depth in range(height)]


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
        odds = logsumexp(logits[:, right : right + half]) - logsumexp(logits[:, left:right])
        # 2·arcsin(√sigmoid(odds)), in a form whose gradient survives saturation.
        saturating = qml.math.tanh(qml.math.clip(odds / 4, -100, 100))
        angles.append(math.pi / 2 + 2 * qml.math.arctan(saturating))
    return qml.math.stack(angles, axis=1)


def logsumexp(logits: Any) -> Any:
    largest = qml.math.max(constant(logits), axis=1)
    return largest + qml.math.log(qml.math.sum(qml.math.exp(logits - largest[:, None]), axis=1))


def padded(angles: Any, *wires: int) -> Any:
    """An angle for every basis state of two registers of these sizes: 0 beyond the table."""
    for axis, size in enumerate(wires):
        shape = list(qml.math.shape(angles))
        shape[axis] = 2**size - shape[axis]
        angles = qml.math.concatenate([angles, np.zeros(shape)], axis=axis)
    return qml.math.reshape(angles, (-1,))
