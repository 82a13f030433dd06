"""The data sets, with centres and everything else a statement may ask for, that checks try.

Coordinates are small dyadic numbers, so floats hold them exactly and ties are true ties.
"""

from collections.abc import Iterator
from enum import Enum, auto
from fractions import Fraction
from typing import Any

import numpy as np

import reference
from proofs_check.evidence.knobs import SEED, Knobs
from proofs_check.evidence.statements import Instance
from proofs_check.model import Dataset
from reference.data.arrays import Floats, Ints

FAR = 2.0**20
DELTAS = tuple(map(Fraction, ("1/2", "1/4", "1/10", "1/100", "9/10")))


class Family(Enum):
    PLAIN = auto()
    UNBALANCED = auto()
    SHIFTED = auto()
    HEAVY_TAILED = auto()
    DUPLICATED = auto()
    TIED = auto()
    ZERO_PHI = auto()


def clusterings(most_k: int = 4, most_extra: int = 8) -> Knobs:
    """The arguments of `clustering`, as knobs."""
    size = (0, 8)
    ranges = (1, len(Family)), (1, most_k), (1, 3), (0, most_extra), size, size, size, SEED
    return Knobs(lambda family, *others: clustering(Family(family), *others), *ranges)


def clustering(
    family: Family, k: int, d: int, extra: int, spread: int, pull: int, error: int, seed: int
) -> Instance:
    """k + `extra` points within `spread` of k sites, and centres within `pull` of those sites.

    The other entries: `rivals`, any other centres, within `error` of the sites; `parts`, any
    partition; `batch`, any batch; a `shift`; `damping`; `epsilon` and `delta`; and a `seed`.
    """
    rng = np.random.default_rng(seed)
    sites = _noise(rng, 4, k, d)
    sites[:, 0] += 16 * np.arange(k)
    homes = np.concatenate([np.arange(k), _below(rng, k, extra)])
    if family is Family.UNBALANCED:
        homes = np.concatenate([np.arange(k), np.zeros(3 * extra + 4, dtype=int)])
    centers = sites + _noise(rng, pull, k, d)
    data = _points(family, sites[homes], _noise(rng, spread, len(homes), d), centers, rng)
    rivals = sites + _noise(rng, error, k, d) / 2
    if family is Family.SHIFTED:
        data, centers, rivals = data + FAR, centers + FAR, rivals + FAR
    return _complete(data, centers, rivals, 1.0, rng)


def ordinary(instance: Instance) -> Instance | None:
    """For a witness that is no corner case: k ≥ 2, spread in every cluster, and 0 < α < 1."""
    p = reference.parameters(instance["data"], instance["centers"])
    if p.k == 1 or not p.phi_per_cluster.all():
        return None
    return {**instance, "damping": instance["damping"].clip(1 / 4, 3 / 4)}


def instances_from(dataset: Dataset, count: int, rng: np.random.Generator) -> Iterator[Instance]:
    """A user's data and centres; the rivals are real results, and the batch misses no cluster."""
    data, centers = dataset.data, dataset.centers
    scale = float(np.sqrt(reference.cost(data, centers))) or 1.0
    one_of_each = np.unique(reference.assign(data, centers), return_index=True)[1]
    for _ in range(count):
        rivals = reference.minibatch_step(data, centers, 10 * len(centers), rng=rng).centers
        instance = _complete(data, centers, rivals, scale, rng)
        yield {**instance, "batch": np.concatenate([one_of_each, instance["batch"]])}


def _points(
    family: Family, sites: Floats, noise: Floats, centers: Floats, rng: np.random.Generator
) -> Floats:
    match family:
        case Family.ZERO_PHI:
            return sites
        case Family.HEAVY_TAILED:
            return sites + noise * 4.0 ** np.minimum(rng.geometric(0.5, (len(sites), 1)) - 1, 6)
        case Family.DUPLICATED:
            return np.repeat(sites + noise, 1 + _below(rng, 3, len(sites)), axis=0)
        case Family.TIED:
            return np.concatenate([sites + noise, (centers[1:] + centers[:-1]) / 2])
        case _:
            return sites + noise


def _complete(
    data: Floats, centers: Floats, rivals: Floats, scale: float, rng: np.random.Generator
) -> dict[str, Any]:
    n, k = len(data), len(centers)
    size, epsilon, delta, seed = (rng.random(4) * (8 * k, 8, len(DELTAS), 2**32)).tolist()
    parts = _below(rng, k, n)
    parts[:k] = np.arange(k)[:n]
    return {
        "data": data,
        "centers": centers,
        "rivals": rivals,
        "parts": parts,
        "batch": _below(rng, n, 1 + int(size)),
        "shift": scale * _noise(rng, 2 ** (int(seed) % 21), 1, data.shape[1])[0],
        "damping": _below(rng, 5, k) / 4,
        "epsilon": scale * (1 + int(epsilon)) / 4,
        "delta": DELTAS[int(delta)],
        "seed": int(seed),
    }


def _below(rng: np.random.Generator, limit: int, count: int) -> Ints:
    """As `rng.integers`, in a third of the time when the count is small."""
    return (limit * rng.random(count)).astype(np.intp)


def _noise(rng: np.random.Generator, size: int, rows: int, d: int) -> Floats:
    """Integers in [−size, size] that scale with `size`, so that turning a knob is a small move."""
    return np.rint(2 * size * rng.random((rows, d)) - size) + 0.0
