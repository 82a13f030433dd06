"""The library's batch sizes, failure bounds and confidence radii, for the twin to confirm."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

import reference
from proofs_check.coq.facts import Case, naturals, rational, row
from reference import Parameters, certified
from reference.bounds import tails
from reference.bounds.counts import chance_below
from reference.bounds.weighted import count_floors
from reference.data.arrays import Floats

GUARANTEES = ("per_center", "weighted")
# Eigenvalues are scaled up by this, so that Coq can confirm them as upper bounds. It is far more
# than their rounding error, and far less than the safety margin in the library's bounds.
_ROOM = 1 + 2.0**-40


def blobs(rng: np.random.Generator, sizes: Sequence[int], d: int = 2) -> tuple[Floats, Floats]:
    """Data and centres, with clusters of these sizes. Those of two or more points have spread."""
    centers = np.outer(20.0 * np.arange(len(sizes)), np.ones(d))
    offsets = rng.integers(-3, 4, (sum(sizes), d))
    offsets[:, 0] = np.resize([-2, 3, 0], sum(sizes))
    return np.repeat(centers, sizes, axis=0) + offsets, centers


def paper_sizes(result: str, rng: np.random.Generator) -> Iterator[Case]:
    """At a small ε the accuracy decides the size, and at a large one the coverage."""
    data, centers = blobs(rng, rng.integers(2, 6, 3).tolist())
    p, delta, facts = reference.parameters(data, centers), rng.uniform(0.01, 0.3), {}
    for epsilon in (rng.uniform(0.01, 0.3), rng.uniform(30, 60)):
        size = _paper_size(result, p, epsilon, delta)
        facts[f"a batch of {size} is enough at ε = {epsilon}, δ = {delta}"] = (
            f"PaperSize D {result} {rational(epsilon)} {rational(delta)} {size}"
        )
    yield Case(facts, data, centers)


def sharp_sizes(bound: str, rng: np.random.Generator) -> Iterator[Case]:
    """ε and δ give batches of about a hundred, since the twin sums over every possible count."""
    data, centers = blobs(rng, (4, 0, 5))
    spread = math.sqrt(reference.parameters(data, centers).phi)
    epsilon, delta = round(spread * rng.uniform(6, 7)) / 8, rng.uniform(0.1, 0.2)
    for guarantee in GUARANTEES:
        yield sharp_size(data, centers, epsilon, delta, guarantee, bound)


def sharp_size(
    data: Floats, centers: Floats, epsilon: float, delta: float, guarantee: str, bound: str
) -> Case:
    """The fact that the theorem's bound at the returned size is at most δ and `failure_bound`."""
    p = reference.parameters(data, centers)
    size = reference.required_batch_size(p, epsilon, delta, guarantee=guarantee, bound=bound)
    given = f"D {_hints(p, epsilon, size)} {_constructor(guarantee)}"
    words = f"a batch of {size} is enough ({guarantee}) at ε = {epsilon}, δ = {delta}"
    if bound == "closed_form":
        term = f"ClosedForm {given} {rational(epsilon)} {rational(delta)} {size}"
        return Case({words: term}, data, centers)
    chance = reference.failure_bound(p, size, epsilon, guarantee=guarantee, bound=bound)
    limit = rational(min(chance, delta))
    term = f"FailsAtMost {given} {_constructor(bound)} {rational(epsilon)} {size} {limit}"
    return Case({f"{words}, and fails with chance at most {chance}": term}, data, centers)


def confidence_radii(rng: np.random.Generator) -> Iterator[Case]:
    counts = np.array([0, 1, *rng.integers((2, 30, 300), (30, 300, 3000))])
    mean_square, log_odds = rng.uniform(0, 1, len(counts)), rng.uniform(2, 12)
    moved = np.sqrt(mean_square) * rng.uniform(0, 1, len(counts))
    radii = certified.confidence_radius(counts, moved, mean_square, log_odds)
    facts = {
        f"the radius from {m} points is {radius}": (
            f"ConfidenceRadius {m} {' '.join(map(rational, (*seen, log_odds, radius)))}"
        )
        for m, *seen, radius in zip(counts, moved, mean_square, radii, strict=True)
    }
    yield Case(facts)


def _paper_size(result: str, p: Parameters, epsilon: float, delta: float) -> int:
    if result == "Corollary_B_1":
        return reference.cost_batch_size(p, epsilon, delta)
    if result == "Corollary_C_1":
        return reference.damped_batch_size(p, epsilon)
    guarantee = "weighted" if result == "Theorem_2_1" else "per_center"
    return reference.required_batch_size(p, epsilon, delta, guarantee=guarantee, bound="paper")


def _hints(p: Parameters, epsilon: float, size: int) -> str:
    """The library's top eigenvalues and its best floors on the counts. Coq trusts neither."""
    kept, shares = p.sizes > 0, p.sizes / p.n
    variance = p.phi_per_cluster / np.where(kept, shares, 1) / epsilon**2
    top = p.shapes.top_share * variance
    choices = count_floors(size, shares[kept])
    short = chance_below(choices, size, shares[kept]).sum(axis=1)
    floors = np.ones((len(choices), p.k))
    floors[:, kept] = choices
    weights = size * (shares / floors) ** 2
    radius = (np.sqrt(shares) * p.shapes.radius / epsilon / floors).max(axis=1)
    by_pinelis = tails.pinelis(weights @ variance, radius)
    by_bousquet = tails.bousquet(weights @ variance, (weights * top).max(axis=1), radius)
    best = (floors[np.argmin(short + tail)].astype(int) for tail in (by_pinelis, by_bousquet))
    return f"(Hints {row(top * _ROOM)} {' '.join(map(naturals, best))})"


def _constructor(name: str) -> str:
    return name.title().replace("_", "")
