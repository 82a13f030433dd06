"""Algorithm 3 as a circuit that can be drawn, transformed, differentiated and run on any device.

One circuit estimates one coordinate of one centre. The labels, the angles and a bound on the
cluster's spread are computed classically, in place of the QRAM and its arithmetic. The circuit
amplifies the cluster and averages over it. docs/quantum-proofs.md derives the error.
"""

from __future__ import annotations

import operator
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pennylane as qml

from quantum.angles import checked, frozen, label_angles, logsumexp, padded, soft_logits
from quantum.circuits.rotations import Amplify, Reflect, Turn
from quantum.execution import Node, Size, applies_boxes, check_cost, differentiated, first_wires
from quantum.limits import MAX_NUMBERS, check_wires
from quantum.resources import address_bits
from quantum.schedule import UNAMPLIFIED, Schedule
from reference import assign
from reference.data.arrays import as_count

DIFF_METHODS = ("best", "backprop", "adjoint", "parameter-shift")
_ADVICE = "use fewer steps, rows, columns or centres"


def differentiable_step(
    data: Any,
    centers: Any,
    *,
    steps: int = 8,
    temperature: Any = None,
    device: Any = None,
    shots: int | None = None,
    diff_method: str = "best",
) -> Any:
    """The new centres by Algorithm 3, differentiable by autograd, JAX or torch.

    Without shots or noise, each coordinate is within 1.14·s/steps² of Lloyd's, where s is the
    cluster's root mean square distance from its old centre in that coordinate.

    Args:
        data, centers: n points and k centres, one a row. An empty cluster keeps its centre.
        steps: the length N of the walk that estimates a mean.
        temperature: if given, the labels are `soft_step`'s, and the result tends to its result.
            A cluster with less weight than 1/steps of a point moves only part of the way.
        device: a PennyLane device or its name. The default, default.qubit, is by far the fastest.
        shots: the shots for each expectation value. Seed the device to repeat a run.
        diff_method: "best", "backprop", "adjoint" or "parameter-shift". Only backpropagation gives
            second derivatives, and the others refuse them.

    >>> differentiable_step([[0.0], [2.0], [10.0]], [[0.0], [9.0]]).round(2)
    array([[ 1.],
           [10.]])
    """
    walk, (data, centers, temperature) = _plan(data, centers, temperature, steps, diff_method)

    def circuit(cluster: int, turns: Any, *labels: Any) -> Any:
        return walk.apply(first_wires(node.device, walk.wires), cluster, turns, labels)

    node = Node.on(circuit, device, walk.wires, shots, diff_method)
    check_cost(node, walk.size(node, data, centers, temperature), walk.k * walk.d, _ADVICE)
    logits = walk.logits(data, centers, temperature)
    labels, weights, moves = walk.labels(logits), _weights(logits), []
    for j in range(walk.k):
        offsets = data - centers[j]
        radii = _radii(frozen(offsets), weights[:, j])
        # Shots or noise would otherwise move the centre of an empty cluster.
        occupied = qml.math.sum(weights[:, j]) > 0
        for a in range(walk.d):
            x, y = node(j, walk.turns(offsets[:, a], j, radii[a]), *labels)
            moves.append(_angle(x, y) * (occupied * radii[a] / 2))
    return centers + qml.math.reshape(qml.math.stack(moves), (walk.k, walk.d))


def step_qnode(
    data: Any,
    centers: Any,
    cluster: int,
    column: int,
    *,
    steps: int = 8,
    temperature: Any = None,
    device: Any = None,
    shots: int | None = None,
    diff_method: str = "best",
) -> Any:
    """The QNode that `differentiable_step` runs for one coordinate of one centre.

    `node(data, centers)` returns ⟨X⟩ and ⟨Y⟩ of the last wire, and the coordinate moves by
    `node.radius / 2 * arctan2(⟨Y⟩, ⟨X⟩)`. The wires are the row's, the label's, and that one.

    Args:
        data, centers: they fix the shapes and `node.radius`. The node takes other values too, and
            warns if the cluster's spread outgrows the radius.
        cluster, column: which coordinate of which centre, counted from 0.
        steps, temperature, device, shots, diff_method: as for `differentiable_step`.

    >>> data, centers = [[0.0], [2.0], [10.0]], [[0.0], [9.0]]
    >>> node = step_qnode(data, centers, cluster=0, column=0)
    >>> x, y = node(data, centers)
    >>> print(f"{node.radius / 2 * np.arctan2(y, x):.2f}")
    1.00
    """
    walk, built_for = _plan(data, centers, temperature, steps, diff_method)
    j, a = _index(cluster, walk.k, "cluster"), _index(column, walk.d, "column")

    def circuit(data: Any, centers: Any, temperature: Any = temperature) -> Any:
        data, centers, temperature = walk.checked(data, centers, temperature)
        logits, offsets = walk.logits(data, centers, temperature), data - centers[j]
        spread = _spreads(frozen(offsets), _weights(logits)[:, j])[a]
        if not qml.math.is_abstract(spread - node.radius) and spread > node.radius:
            message = "the cluster has outgrown node.radius: call step_qnode again with these data"
            warnings.warn(message, stacklevel=1)
        turns = walk.turns(offsets[:, a], j, node.radius)
        return walk.apply(first_wires(node.device, walk.wires), j, turns, walk.labels(logits))

    node = _StepNode.on(circuit, device, walk.wires, shots, diff_method)
    data, centers, fixed = map(frozen, built_for)
    check_cost(node, walk.size(node), 1, _ADVICE)
    weights = _weights(walk.logits(data, centers, fixed))
    node.walk, node.radius = walk, _radii(data - centers[j], weights[:, j])[a]
    node.temperature = temperature
    return node


class _StepNode(Node):
    """Only a call shows whether a gradient is wanted, so each call checks its own cost."""

    def __call__(self, data: Any, centers: Any) -> Any:
        check_cost(self, self.walk.size(self, data, centers, self.temperature), 1, _ADVICE)
        return super().__call__(data, centers)


@dataclass(frozen=True, kw_only=True)
class Walk:
    """The circuit's structure. It depends on no value in the data, so JAX can compile it."""

    n: int
    k: int
    d: int
    steps: int
    soft: bool

    @property
    def wires(self) -> int:
        return address_bits(self.n) + address_bits(self.k) + 1

    @property
    def schedule(self) -> Schedule:
        """Enough rounds for one point, or for a soft 1/N of one. The garbage falls like 1/N²."""
        share = 1 / (self.n * self.steps if self.soft else self.n)
        return Schedule.reaching((0.01 / self.steps) ** 2, share) if self.k > 1 else UNAMPLIFIED

    def apply(self, wires: list[Any], cluster: int, turns: Any, labels: Any) -> Any:
        """Queue the circuit. The spare wire's two branches walk with y and with −y."""
        *register, spare = wires
        settings = {"n": self.n, "cluster": cluster, "schedule": self.schedule}
        with qml.QueuingManager.stop_recording():
            amplify = Amplify(*labels, wires=register, **settings)
            prepare = [*amplify.start(), amplify, qml.Hadamard(spare)]
            step = [Turn(turns, wires=wires), Reflect(*labels, wires=register, **settings)]
        for operation in prepare + step * self.steps:
            qml.apply(operation)
        return qml.expval(qml.X(spare)), qml.expval(qml.Y(spare))

    def logits(self, data: Any, centers: Any, temperature: Any) -> Any:
        """The logarithms of each row's weights, up to a constant. exp(−1000) is 0 in float64."""
        if self.soft:
            return soft_logits(data, centers, temperature)
        data, centers = frozen(data), frozen(centers)
        if qml.math.is_abstract(data) or qml.math.is_abstract(centers):
            nearest = qml.math.argmax(soft_logits(data, centers, 1), axis=1)
        else:
            nearest = assign(data, centers)
        return -1000.0 * (nearest[:, None] != np.arange(self.k))

    def labels(self, logits: Any) -> list[Any]:
        tree = enumerate(label_angles(logits))
        return [padded(angles, address_bits(self.n), depth) for depth, angles in tree]

    def turns(self, offsets: Any, cluster: int, radius: Any) -> Any:
        """4·arctan y for each row and label, where y = 1[ℓ = j]·(v − c_j)/(2NR)."""
        angles = 4 * qml.math.arctan(offsets / (2 * self.steps * radius))
        table = [angles if label == cluster else 0 * angles for label in range(self.k)]
        return padded(qml.math.stack(table, axis=1), address_bits(self.n), address_bits(self.k))

    def checked(self, data: Any, centers: Any, temperature: Any) -> list[Any]:
        values = checked(data, centers, 1.0 if temperature is None else temperature)
        shapes, wanted = [tuple(x.shape) for x in values[:2]], [(self.n, self.d), (self.k, self.d)]
        if shapes != wanted:
            raise ValueError(f"the node takes data and centers of shapes {wanted}, not {shapes}")
        return values

    def size(self, node: Node, *arguments: Any) -> Size:
        """About how many operations the device gets, for a call on these arguments."""
        gradient, rounds = differentiated(*arguments), self.schedule.rounds
        table, preparations = 2 ** (self.wires - 1), (2 * self.steps + 1) * rounds
        labels = table - 2 ** address_bits(self.n)
        angles = gradient * (self.steps * table + self.soft * preparations * labels)
        gates = preparations * (2 * labels + self.wires) + 2 * self.steps * table
        if not applies_boxes(node.device):
            gates += preparations * table  # the gates of each Phase
            return Size(self.wires, gates, angles, kept=gates)
        walk, amplification = 2 * self.steps + 4 * self.wires, 2 * rounds
        if node.method == "backprop" or not gradient:
            return Size(self.wires, walk + amplification, angles, walk + self.soft * amplification)
        # The other methods open each box that may be trainable, and JAX's tracers all may be.
        if not self.soft and not any(qml.math.is_abstract(frozen(x)) for x in arguments):
            gates = self.steps * (2 * table + rounds) + amplification
        return Size(self.wires, gates, angles, kept=0)


def _plan(
    data: Any, centers: Any, temperature: Any, steps: int, diff_method: str
) -> tuple[Walk, list[Any]]:
    if diff_method not in DIFF_METHODS:
        raise ValueError(f"diff_method must be one of {DIFF_METHODS}, not {diff_method!r}")
    shape: Any = getattr(data, "shape", ())
    if len(shape) == 2:  # Refuse a large table before reading it.
        check_wires("backprop", address_bits(shape[0]) + 2, "use fewer rows")
        if shape[0] * shape[1] > MAX_NUMBERS:
            raise ValueError(f"the data hold over {MAX_NUMBERS:,} numbers: use fewer columns")
    values = checked(data, centers, 1.0 if temperature is None else temperature)
    (n, d), k = values[0].shape, len(values[1])
    return Walk(n=n, k=k, d=d, steps=as_count(steps, "steps"), soft=temperature is not None), values


def _index(value: Any, count: int, name: str) -> int:
    if not isinstance(value, int | np.integer) or not 0 <= value < count:
        raise ValueError(f"{name} must be an integer from 0 to {count - 1}, not {value!r}")
    return operator.index(value)


def _weights(logits: Any) -> Any:
    logits = frozen(logits)
    return qml.math.exp(logits - logsumexp(logits)[:, None])


def _spreads(offsets: Any, weights: Any) -> Any:
    """Each column's root mean square under these weights, or 0 if they are all 0."""
    reach, total = qml.math.max(abs(offsets), axis=0), qml.math.sum(weights)
    squares = (offsets / (reach + (reach == 0))) ** 2  # Dividing first prevents overflow.
    return reach * qml.math.sqrt((weights / (total + (total == 0))) @ squares)


def _radii(offsets: Any, weights: Any) -> Any:
    """R for each column: at least twice the spread, and positive even if that is 0.

    R is rounded up to a power of two, so that it is locally constant and the circuit's gradient is
    the whole gradient. The exponents are shifted so that round numbers do not lie on a jump.
    """
    reach = qml.math.max(abs(offsets), axis=0)
    least = (reach + (reach == 0)) / 2**20
    needed = 2 * qml.math.maximum(_spreads(offsets, weights), least)
    return 2 ** (qml.math.ceil(qml.math.log2(needed) + 0.3) - 0.3)


def _angle(x: Any, y: Any) -> Any:
    """Shots can give x = y = 0, where the angle has no derivative. It then counts as 0."""
    return qml.math.arctan2(y, x + ((frozen(x) == 0) & (frozen(y) == 0)) * 1.0)
