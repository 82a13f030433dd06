"""The library's steps and parameters on small grids, for the twin to confirm."""

from collections.abc import Iterator, Mapping

import numpy as np

import reference
from proofs_check.coq.facts import Case, naturals, rational, row, table
from reference.data.arrays import Floats

# With three occupied clusters, a batch of two is sure to miss one.
_BATCH_SIZES = (2, 12)


def grids(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    """Data and centres with a tie: first with no empty cluster, then with one."""
    for k in (3, 4):
        d = int(rng.integers(1, 4))
        tied, axis = rng.integers(-2, 3, d).astype(float), np.eye(d)[rng.integers(d)]
        centers = np.array([tied - axis, tied + axis, tied + 3, tied - 40])[:k]
        data = np.vstack([tied, centers[:3], rng.integers(-8, 9, (6, d)) / 2])
        yield rng.permutation(data), rng.permutation(centers)


def steps(rng: np.random.Generator) -> Iterator[Case]:
    """The labels, and Algorithms 1 and 2."""
    for data, centers in grids(rng):
        found = {f"Label {i}": label for i, label in enumerate(reference.assign(data, centers))}
        found |= _coordinates("Lloyd", reference.lloyd_step(data, centers).centers)
        for size in _BATCH_SIZES:
            seed, draws = _draws(rng, len(data), size)
            step = reference.minibatch_step(data, centers, size, rng=seed)
            found |= _coordinates(f"Minibatch {draws}", step.centers)
        yield _case(found, data, centers)


def damped_steps(rng: np.random.Generator) -> Iterator[Case]:
    """Algorithm 8, with a damping for each centre."""
    for (data, centers), size in zip(grids(rng), _BATCH_SIZES, strict=True):
        (seed, draws), alpha = _draws(rng, len(data), size), rng.integers(9, size=len(centers)) / 8
        step = reference.damped_step(data, centers, size, alpha, rng=seed)
        yield _case(_coordinates(f"Damped {row(alpha)} {draws}", step.centers), data, centers)


def costs(rng: np.random.Generator) -> Iterator[Case]:
    for data, centers in grids(rng):
        choices = centers, centers + rng.integers(-4, 5, centers.shape) / 4
        yield _case({f"Cost {table(c)}": reference.cost(data, c) for c in choices}, data, centers)


def parameters(rng: np.random.Generator) -> Iterator[Case]:
    """φ, φ_j, η, η̄ and, where it is finite, k_C."""
    for data, centers in grids(rng):
        p = reference.parameters(data, centers)
        found = {"Phi": p.phi, "Eta": p.eta, "EtaBar": p.eta_bar}
        found |= {f"PhiOf {j}": phi for j, phi in enumerate(p.phi_per_cluster)}
        yield _case(found | ({"KC": p.k_c} if p.sizes.all() else {}), data, centers)


def moments(rng: np.random.Generator) -> Iterator[Case]:
    """The moments and radius of each cluster, which the sharper bounds use."""
    for data, centers in grids(rng):
        p, found = reference.parameters(data, centers), {}
        for j in np.flatnonzero(p.sizes):
            variance = p.phi_per_cluster[j] * p.n / p.sizes[j]
            found[f"Variance {j}"] = variance
            found[f"SquareVariance {j}"] = (p.shapes.kurtosis[j] - 1) * variance**2
            found[f"Frobenius2 {j}"] = (p.shapes.frobenius_share[j] * variance) ** 2
            found[f"Radius2 {j}"] = p.shapes.radius[j] ** 2
        yield _case(found, data, centers)


def median_tricks(rng: np.random.Generator) -> Iterator[Case]:
    """Algorithm 7 where distances are integers: on a line, and on a 3 by 4 rectangle's corners."""
    for count in (2, 5, 6):
        on_a_line = rng.choice(12, (count, 1), replace=False) * np.array([3.0, 4.0])
        at_corners = rng.integers(2, size=(count, 2)) * np.array([3.0, 4.0])
        for copies in (on_a_line, at_corners):
            facts = {
                f"coordinate {t} of the median trick on {copies.tolist()} is {x}": (
                    f"MedianTrick 2 {table(copies)} {t} {rational(x)}"
                )
                for t, x in enumerate(reference.median_trick(copies))
            }
            yield Case(facts)


def _draws(rng: np.random.Generator, n: int, size: int) -> tuple[int, str]:
    """A seed, and the rows that the library draws from it."""
    seed = int(rng.integers(2**32))
    return seed, naturals(np.random.default_rng(seed).integers(n, size=size))


def _coordinates(step: str, centers: Floats) -> dict[str, float]:
    return {f"{step} {j} {t}": x for (j, t), x in np.ndenumerate(centers)}


def _case(found: Mapping[str, float], data: Floats, centers: Floats) -> Case:
    facts = {f"{q} is {x}": f"Equals D ({q}) {rational(float(x))}" for q, x in found.items()}
    return Case(facts, data, centers)
