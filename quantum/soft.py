"""Soft k-means as one differentiable circuit, in which labels and values are rotation angles.

It has no amplification and no mean estimation. Algorithm 3 is in quantum/differentiable.py.
"""

from __future__ import annotations

from typing import Any

import pennylane as qml

from quantum.angles import checked, constant, label_angles, padded, soft_logits
from quantum.circuits.memory import uniform_superposition
from quantum.circuits.rotations import Assign
from quantum.circuits.subcircuit import split
from quantum.execution import Node, Size, applies_boxes, check_cost, differentiated, first_wires
from quantum.limits import check_wires, is_mixed
from quantum.resources import address_bits

DIFF_METHODS = ("best", "backprop", "parameter-shift")
# The old centre joins its cluster's mean with this weight, so that an empty cluster keeps it, as in
# Lloyd's step. The weight must exceed the rounding error in a probability that should be 0.
_INERTIA = {"float64": 1e-22, "float32": 1e-10}


def soft_step(
    data: Any,
    centers: Any,
    temperature: Any,
    *,
    diff_method: str = "best",
    device: Any = None,
    shots: int | None = None,
) -> Any:
    """The means under weights softmax_j(−‖v_i − c_j‖²/temperature), read from one circuit.

    Differentiable in `data`, `centers` and `temperature` by autograd, JAX or torch.

    Args:
        data: n points, one a row.
        centers: k centres, one a row.
        temperature: a positive number. As it falls, the result tends to Lloyd's step.
        diff_method: "backprop", or "parameter-shift", which runs two circuits for each angle and
            refuses second derivatives. "best" is backpropagation wherever the device allows it.
        device: a PennyLane device or its name. The default is default.qubit.
        shots: the number of shots, or None for exact probabilities. A coordinate that no shot
            reaches keeps its value.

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
    data, centers, temperature = checked(data, centers, temperature)
    (n, d), k = qml.math.shape(data), qml.math.shape(centers)[0]
    sizes = address_bits(n), address_bits(k), address_bits(d), 1
    wires, advice = sum(sizes), "use fewer rows, columns or centres"
    shifted = diff_method == "parameter-shift"
    check_wires(diff_method if shifted else "backprop", wires, advice + shifted * ", or backprop")

    def circuit(value_angles: Any, *tree: Any) -> Any:
        index, label, column, value = split(first_wires(node.device, wires), *sizes)
        uniform_superposition(index, n=n)
        uniform_superposition(column, n=d)
        levels = (padded(angles, len(index), depth) for depth, angles in enumerate(tree))
        Assign(*levels, wires=[*index, *label])
        # The value wire takes the same kind of rotation, chosen by the row and the column.
        Assign(padded(value_angles, len(index), len(column)), wires=[*index, *column, *value])
        # default.mixed takes roots of its probabilities, and so has no gradient where one is 0.
        return (qml.density_matrix if diagonal else qml.probs)(wires=[*label, *column, *value])

    node = Node.on(circuit, device, wires, shots, diff_method)
    if node.method == "adjoint":  # That method cannot differentiate probabilities.
        node = node.update(diff_method="parameter-shift")
    diagonal = is_mixed(node.device) and node.method == "backprop"
    gradient = differentiated(data, centers, temperature)
    whole = applies_boxes(node.device) and (node.method == "backprop" or not gradient)
    if not whole and (device is not None or shots):  # Otherwise the limit on wires is enough.
        angles = 2 ** sizes[0] * (2 ** sizes[1] + 2 ** sizes[2])
        check_cost(node, Size(wires, 2 * angles, gradient * angles, 2 * angles), 1, advice)

    # The result depends on neither constant, so holding them fixed leaves its gradient exact.
    origin = qml.math.mean(constant(data), axis=0)
    data, centers = data - origin, centers - origin
    reach = qml.math.max(qml.math.abs(constant(data)))
    scale = 2 * reach + (reach == 0)
    logits = soft_logits(data, centers, temperature)
    law = node(qml.math.arccos(data / scale), *label_angles(logits))
    if diagonal:
        law = qml.math.real(qml.math.reshape(law, (-1,))[:: len(law) + 1])
    law = qml.math.reshape(law, (2 ** sizes[1], 2 ** sizes[2], 2))[:k, :d]
    weight, moment = law[..., 0] + law[..., 1], scale * (law[..., 0] - law[..., 1])
    inertia = _INERTIA[qml.math.get_dtype_name(constant(logits))]
    if node.shots or is_mixed(node.device):
        # Shots can miss a cluster, and a density matrix rounds a probability of 0 to about 10⁻¹⁶.
        seen = constant(weight) > inertia**0.5
        weight, moment = weight * seen, moment * seen
    return (moment + inertia * centers) / (weight + inertia) + origin
