"""The iteration as a differentiable circuit.

Bit arithmetic and medians have no useful gradient, so here the labels and the values are rotation
angles. That gives up the 1/queries error: this is a layer to train through, and no speed-up.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pennylane as qml

from quantum.circuits.block import Register, split
from quantum.circuits.kernels import Multiplexer
from quantum.circuits.memory import uniform_superposition
from quantum.limits import check_wires
from quantum.resources import address_bits
from reference.data.arrays import as_centers, as_points, check_positive

DIFF_METHODS = ("backprop", "parameter-shift")
# The old centre votes with this weight, so that an empty cluster keeps it, as in Lloyd's step.
_INERTIA = 1e-22


def soft_step(data: Any, centers: Any, temperature: Any, *, diff_method: str = "backprop") -> Any:
    """The means under weights softmax_j(−‖v_i − c_j‖²/temperature), read from default.qubit.

    Differentiable in `data`, `centers` and `temperature`.
    """
    if diff_method not in DIFF_METHODS:
        raise ValueError(f"diff_method must be one of {DIFF_METHODS}, not {diff_method!r}")
    points = as_points(_detached(data), "data")
    n, d = points.shape
    start = as_centers(_detached(centers), d)
    k = len(start)
    check_positive(float(_detached(temperature)), "temperature")
    sizes = address_bits(n), address_bits(k), address_bits(d), 1
    other = "" if diff_method == "backprop" else ", or backprop"
    check_wires(diff_method, sum(sizes), f"use fewer rows, columns or centres{other}")
    # The shift rule needs plain rotations, which SelectPauliRot decomposes into.
    rotate = Multiplexer if diff_method == "backprop" else qml.SelectPauliRot
    index, label, column, value = split(range(sum(sizes)), *sizes)

    # The result depends on neither constant, so holding them fixed leaves its gradient exact.
    origin = points.mean(axis=0)
    scale = 2 * float(np.abs(points - origin).max()) or 1.0
    data = (data if _is_tensor(data) else points) - origin
    centers = (centers if _is_tensor(centers) else start) - origin
    logits = -qml.math.sum((data[:, None] - centers[None]) ** 2, axis=2) / temperature

    def circuit(label_angles: list[Any], value_angles: Any) -> Any:
        uniform_superposition(index, n=n)
        uniform_superposition(column, n=d)
        for depth, angles in enumerate(label_angles):
            rotate(
                _padded(angles, index, label[:depth]), [*index, *label[:depth]], label[depth], "Y"
            )
        rotate(_padded(value_angles, index, column), [*index, *column], value[0], "Y")
        return qml.probs(wires=[*label, *column, *value])

    node = qml.QNode(circuit, qml.device("default.qubit"), diff_method=diff_method)
    tree = [_branch_angles(logits, len(label), depth) for depth in range(len(label))]
    law = node(tree, qml.math.arccos(data / scale))
    law = qml.math.reshape(law, (2 ** len(label), 2 ** len(column), 2))[:k, :d]
    weight, moment = law[..., 0] + law[..., 1], scale * (law[..., 0] - law[..., 1])
    return (moment + _INERTIA * centers) / (weight + _INERTIA) + origin


def _is_tensor(values: Any) -> bool:
    return qml.math.get_interface(values) in ("autograd", "jax", "torch")


def _detached(values: Any) -> Any:
    return qml.math.to_numpy(values) if _is_tensor(values) else values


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
    largest = np.max(_detached(logits), axis=1)
    return largest + qml.math.log(qml.math.sum(qml.math.exp(logits - largest[:, None]), axis=1))


def _padded(angles: Any, rows: Register, columns: Register) -> Any:
    """An angle for every basis state of the two registers: 0 beyond the table."""
    for axis, register in enumerate((rows, columns)):
        shape = list(qml.math.shape(angles))
        shape[axis] = 2 ** len(register) - shape[axis]
        angles = qml.math.concatenate([angles, np.zeros(shape)], axis=axis)
    return qml.math.reshape(angles, (-1,))
