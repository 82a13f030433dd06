"""Small instances, with each of the paper's symbols set to what the library computes."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np

import reference
from proofs_check.evidence.arithmetic import ScriptedRows
from proofs_check.evidence.enumeration import all_batches
from proofs_check.proofs.engine.evaluation import probability
from proofs_check.proofs.engine.language import draw, law
from proofs_check.proofs.engine.terms import Term
from proofs_check.proofs.paper import setting as s
from reference.data.arrays import Floats

Values = dict[Term, Any]


def clustering(data: Floats, centers: Floats) -> Values:
    parameters = reference.parameters(data, centers)
    return {
        s.v: data,
        s.c0: centers,
        s.c: reference.lloyd_step(data, centers).centers,
        s.member: np.eye(len(centers))[reference.assign(data, centers)],
        s.size: parameters.sizes,
        s.phi_j: parameters.phi_per_cluster,
        s.phi: parameters.phi,
        s.k_c: parameters.k_c,
        s.cost_j: parameters.initial_cost_per_cluster,
        s.cost_0: reference.cost(data, centers),
    }


def blobs(rng: np.random.Generator, *sizes: int, d: int = 2) -> tuple[Floats, Floats]:
    """Clusters of exactly these sizes, and a starting centre near each."""
    places = 10.0 * np.arange(len(sizes))[:, None] + rng.uniform(-1, 1, d)
    data = np.repeat(places, sizes, axis=0) + rng.uniform(-1, 1, (sum(sizes), d))
    return data, places + rng.uniform(-1, 1, places.shape)


def problems(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    """One cluster, unequal clusters, and overlapping ones, whose points change sides."""
    yield blobs(rng, 3, d=1)
    yield blobs(rng, 2, 5, 3, d=3)
    for k in (2, 3, 4):
        data = rng.normal(size=(12, 2))
        yield data, data[:k]


def sequences(chances: Floats, length: int) -> Values:
    """Every sequence of draws."""
    drawn = np.array(list(product(range(len(chances)), repeat=length)))
    return {law: chances, draw: drawn, probability: chances[drawn].prod(axis=1)}


def batches(n: int, batch_size: int) -> Values:
    """Every uniform batch up to order, which is enough for a function of the whole batch."""
    drawn, chances = zip(*all_batches(n, batch_size), strict=True)
    return {law: np.full(n, 1 / n), draw: drawn, probability: chances, s.b: batch_size}


def on_each_batch(values: Values, step: Callable[..., reference.Step], *args: Any) -> list[Floats]:
    """The centres that a sampled step returns when it draws each of the batches."""
    rest = values[s.c0], values[s.b], *args
    return [step(ScriptedRows(values[s.v], batch), *rest, rng=0).centers for batch in values[draw]]
