"""Algorithm 3 as a differentiable circuit: its centres, its gates and its derivatives."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import quantum
from proofs_check.evidence.measured import Readings, measured_check
from proofs_check.model import Claim, Context, Kind, Role
from reference.data.arrays import Floats


def instance(rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
    """Skewed points in the plane. Of the three centres, the last often has one point or none."""
    return rng.exponential(size=(n, 2)), rng.uniform(0, 1, (3, 2)) * [[1], [2], [4]]


def weights(data: Any, centers: Any, temperature: float | None) -> Any:
    """Each row's weight in each cluster. Complex arguments give derivatives by the complex step."""
    distances = ((data[:, None] - centers) ** 2).sum(axis=2)
    if temperature is None:
        return np.eye(len(centers))[distances.real.argmin(axis=1)]
    unscaled = np.exp(-distances / temperature)
    return unscaled / unscaled.sum(axis=1, keepdims=True)


def moment(data: Any, centers: Any, temperature: float | None, power: int) -> Any:
    """The mean of (v − c_j)^power over each cluster, or 0 if it is empty."""
    w = weights(data, centers, temperature)
    sizes = w.sum(axis=0)[:, None]
    return (w[:, :, None] * (data[:, None] - centers) ** power).sum(axis=0) / (sizes + (sizes == 0))


def centres_are_close(context: Context) -> Iterator[Readings]:
    rng = context.rng()
    for temperature in (None, 3.0, None, 2.0) * context.profile.pick(1, 2, 50):
        data, centers = instance(rng, int(rng.integers(1, 13)))
        wanted = centers + moment(data, centers, temperature, 1)
        spread = np.sqrt(moment(data, centers, temperature, 2))
        sizes = weights(data, centers, temperature).sum(axis=0)
        if temperature:
            gap = np.abs(quantum.soft_step(data, centers, temperature) - wanted).max()
            yield {"soft_step gives the weighted means": (gap, 0)}
        for steps in (1, 4, 32):
            found = quantum.differentiable_step(data, centers, steps=steps, temperature=temperature)
            covered = (sizes >= 1 / steps) | (sizes == 0)
            errors, bounds = np.abs(found - wanted)[covered], 1.14 * spread[covered] / steps**2
            for sides in zip(errors.ravel(), bounds.ravel(), strict=True):
                yield {"the error ≤ 1.14·s/N²": sides}


def gates_are_the_walk(context: Context) -> Iterator[Readings]:
    """The exact law beneath the bound, from the boxes and from their one- and two-wire gates."""
    import pennylane as qml

    rng = context.rng()
    cases = (3, 0, 1, 2, None), (2, 2, 0, 1, 3.0)
    for n, j, a, steps, temperature in cases * context.profile.pick(1, 2, 30):
        data, centers = instance(rng, n)
        # The first point goes to cluster j, which is then not empty.
        centers = np.roll(centers, j - weights(data, centers, None)[0].argmax(), axis=0)
        node = quantum.step_qnode(data, centers, j, a, steps=steps, temperature=temperature)
        w, least = weights(data, centers, temperature)[:, j], 1 / steps if temperature else 1
        schedule = quantum.Schedule.reaching(1e-4 / steps**2, least / n)
        garbage = schedule.garbage(w.mean())
        law = np.append((1 - garbage) * w / w.sum(), garbage)
        y = np.append(data[:, a] - centers[j, a], 0) / (2 * steps * node.radius)
        f, turn = np.ones(n + 1, dtype=complex), (1 + 1j * y) / (1 - 1j * y)
        for _ in range(steps):
            f = 2 * (turn * f) @ law - turn * f
        yield {"2s ≤ R": (2 * math.sqrt(moment(data, centers, temperature, 2)[j, a]), node.radius)}
        for circuit in (node, qml.transforms.decompose(node)):
            yield {
                "⟨X⟩ + i⟨Y⟩ = E[(Gᴺ1)²]": (abs(complex(*circuit(data, centers)) - f**2 @ law), 0)
            }


def jacobians_are_close(context: Context) -> Iterator[Readings]:
    """One row of the Jacobian in the data and the centres. The constant 1 is not derived."""
    import pennylane as qml

    rng, n = context.rng(), 5
    for temperature in (None, 3.0) * context.profile.pick(1, 2, 50):
        both = np.vstack(instance(rng, n))
        j = int(weights(both[:n], both[n:], temperature).sum(axis=0).argmax())
        moved = both + 1e-30j * np.eye(both.size).reshape(-1, *both.shape)
        wanted = [(x[n:] + moment(x[:n], x[n:], temperature, 1))[j, 0].imag * 1e30 for x in moved]

        def coordinate(x: Any, j: int, **options: Any) -> Any:
            return quantum.differentiable_step(x[:n], x[n:], **options)[j, 0]

        for steps in (2, 16):
            found = qml.grad(coordinate, argnums=0)(both, j, steps=steps, temperature=temperature)
            error = np.abs(found.ravel() - wanted).max()
            yield {"the Jacobian's error ≤ 1/N²": (error, 1 / steps**2)}


CLAIMS = (
    Claim(
        id="sharp-differentiable-step",
        title="Algorithm 3 as a differentiable circuit",
        statement="After N steps of the walk, each coordinate of `differentiable_step` is within "
        "1.14·s/N² of Lloyd's, where s² is the cluster's mean of (v − c⁰)² in that coordinate. The "
        "Jacobian tends to that of Lloyd's step. With a temperature, the means are weighted and "
        "both tend to `soft_step`'s.",
        formula=r"|\hat c_{ja} - c_{ja}| \le \frac{1.14\, s_{ja}}{N^2}",
        hypotheses=(
            "Expectation values are exact: there are no shots and no noise.",
            "The labels, the angles and a radius R ≥ 2s are computed classically.",
            "With a temperature, the cluster's weights sum to at least 1/N.",
            "For the Jacobian of Lloyd's step, no point lies on a boundary between clusters.",
        ),
        role=Role.OWN,
        uses=("sharp-walk", "thm-3.3"),
        code=("quantum.differentiable_step", "quantum.step_qnode", "quantum.soft_step"),
        checks=(
            measured_check("the gates", Kind.CIRCUIT, gates_are_the_walk),
            measured_check("the centres", Kind.CIRCUIT, centres_are_close),
            measured_check("the Jacobian", Kind.CIRCUIT, jacobians_are_close),
        ),
    ),
)
