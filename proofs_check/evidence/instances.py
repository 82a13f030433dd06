"""The data sets, with centres and everything else a statement may ask for, that checks try.

Coordinates are small dyadic numbers, so floats hold them exactly and ties are true ties. Hypothesis
chooses each one as a byte of one string, which is several times faster than a draw for each.
"""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from hypothesis import reject
from hypothesis import strategies as st

import reference
from proofs_check.evidence.statements import Instance
from proofs_check.model import Dataset
from reference.data.arrays import Floats, Ints, as_count

FAR = 2.0**20  # The offset of shifted data. It leaves floats about ten digits of each coordinate.
SITE_SPACING = 16  # Twice the largest spread, so that most points stay with their own site.
DELTAS = tuple(map(Fraction, ("1/2", "1/4", "1/10", "1/100", "9/10")))
MOST_BYTES = 8_000  # Hypothesis draws at most 8,192 bytes for one example.
LARGEST_SPREAD = 8
EXTRAS_PER_RECORD = 4  # With 16 sites and 64 points, both then need the same number of records.

# The bytes 0, 1, 2, 3, … stand for numbers in [−1, 1] that grow and alternate in sign, so that
# Hypothesis, which shrinks a byte toward 0, shrinks a coordinate toward 0 too.
_SIGNED = np.array([(byte + 1) // 2 * (-1) ** (byte + 1) / 128 for byte in range(256)])


class Family(Enum):
    PLAIN = auto()
    UNBALANCED = auto()
    SHIFTED = auto()
    HEAVY_TAILED = auto()
    DUPLICATED = auto()
    TIED = auto()
    ZERO_PHI = auto()
    SCATTERED = auto()  # The sites lie anywhere, so clusters overlap and may be empty.


class Design(NamedTuple):
    """n points in d dimensions around k sites, where k ≤ n.

    In each coordinate the points lie within `spread` of their sites, the initial centres within
    `start_error`, and the rival centres within half of `rival_error`.
    """

    family: Family
    n: int
    k: int
    d: int
    spread: int
    start_error: int
    rival_error: int


def clusterings(*, max_k: int = 16, max_d: int = 8, max_n: int = 64) -> st.SearchStrategy[Instance]:
    """A Hypothesis strategy of data with centres, and the other entries of docs/conjectures.md.

    It makes plain, unbalanced, shifted, heavy-tailed, duplicated, tied, φ = 0 and scattered data.
    Small sizes come most often, and each limit in at least one instance of twenty.

    Args:
        max_k, max_d, max_n: the most centres, dimensions and points. There are at least k points.

    >>> def few_centers(on, case):
    ...     return [at_most("k ≤ 6", len(case.centers), 6)]
    >>> len(search(few_centers, clusterings()).witness.values["centers"])
    7
    >>> search(few_centers, clusterings(max_k=6), examples=100).details["searched"]["k"]
    [1, 6]
    """
    max_k, max_d, max_n = map(as_count, (max_k, max_d, max_n), ("max_k", "max_d", "max_n"))
    max_k, width = min(max_k, max_n), _record_width(max_d)
    most_records = _record_count(max_k, max_n)
    if (needed := (1 + most_records) * width) > MOST_BYTES:
        raise ValueError(
            f"the largest instance would take {needed:,} bytes, and Hypothesis draws at most "
            f"{MOST_BYTES:,}: lower max_k, max_d or max_n"
        )
    # Only the first draw sets the length of the bytes. Hypothesis can therefore change any other
    # draw, as it does when it mutates and climbs, and still keep the coordinates.
    record_counts = st.sampled_from([_size(byte, most_records, skew=2) for byte in range(256)])
    byte, dimensions = st.integers(0, 255), st.integers(1, max_d)
    families, spreads = st.integers(1, len(Family)), st.integers(0, LARGEST_SPREAD)

    @st.composite
    def clusterings(draw: st.DrawFn) -> Instance:
        records = draw(record_counts)
        # Drawn past their limits, about half of the sizes end at the most that the records hold.
        k = min(_size(draw(byte), 3 * max_k, skew=2), records, max_k)
        extras = min(_size(draw(byte), 4 * max_n, skew=3) - 1, EXTRAS_PER_RECORD * records)
        sizes = min(k + extras, max_n), k, draw(dimensions)
        design = Design(Family(draw(families)), *sizes, draw(spreads), draw(spreads), draw(spreads))
        return clustering(design, _as_table(draw(_byte_strings((1 + records) * width)), width))

    return clusterings()


def clustering(design: Design, records: Ints) -> Instance:
    """The instance that a table of bytes spells out, one byte for each coordinate or other choice.

    The first record is for the instance as a whole. Each other one has a site, that site's first
    point, and some extra points. So no byte changes its meaning when a size falls, which is what
    lets Hypothesis shrink the sizes.
    """
    family, n, k, d = design[:4]
    epsilon, delta, sparsity, exponent, seed_high, seed_low, *shift = records[0, : 6 + d].tolist()
    fields = records[1:].reshape(len(records) - 1, 4 + EXTRAS_PER_RECORD, -1)
    places, starts, rivals = fields[:k, :3, 4 : 4 + d].swapaxes(0, 1)
    damping = fields[:k, 0, 0]
    points = np.concatenate([fields[:k, 3], fields[:, 4:].reshape(-1, fields.shape[2])[: n - k]])
    (homes, parts, copies, variety), noise = points[:, :4].T, points[:, 4 : 4 + d]

    sites = whole_numbers(places, LARGEST_SPREAD if family is Family.SCATTERED else 4)
    if family is not Family.SCATTERED:
        sites[:, 0] += SITE_SPACING * np.arange(k)
    centers = sites + whole_numbers(starts, design.start_error)
    homes, parts = homes % k * (family is not Family.UNBALANCED), parts % k
    homes[:k] = parts[:k] = np.arange(k)
    data = _points(family, sites[homes], whole_numbers(noise, design.spread), centers, variety)
    batch = np.arange(n).repeat((copies >= sparsity) * (1 + copies % 3))
    offset = FAR * (family is Family.SHIFTED)
    return {
        "data": data + offset,
        "centers": centers + offset,
        "rivals": sites + whole_numbers(rivals, design.rival_error) / 2 + offset,
        "parts": parts,
        "batch": batch if len(batch) else np.array([copies.argmax()]),
        "shift": whole_numbers(np.array(shift), 2 ** (exponent % 21)),
        "damping": damping % 5 / 4,
        "epsilon": (1 + epsilon % 8) / 4,
        "delta": DELTAS[delta % len(DELTAS)],
        "seed": 256 * seed_high + seed_low,
    }


def random_clustering(design: Design, rng: np.random.Generator) -> Instance:
    """For the statistical checks, whose error rates need instances drawn independently."""
    shape = 1 + _record_count(design.k, design.n - design.k), _record_width(design.d)
    return clustering(design, rng.integers(256, size=shape))


def whole_numbers(choices: Ints, size: int) -> Floats:
    """An integer in [−size, size] for each byte. It scales with `size`, for a smooth climb."""
    numbers: Floats = np.rint(size * _SIGNED[choices]) + 0.0  # Adding 0.0 turns −0.0 into 0.0.
    return numbers


def byte_tables(rows: int, columns: int) -> st.SearchStrategy[Ints]:
    """A table of integers from 0 to 255."""
    return _byte_strings(rows * columns).map(lambda choices: _as_table(choices, columns))


def refined(
    instances: st.SearchStrategy[Instance], change: Callable[[Instance], Instance | None]
) -> st.SearchStrategy[Instance]:
    """Each instance as `change` leaves it, without those that it declines by returning None."""

    def changed(instance: Instance) -> Instance:
        return change(instance) or reject()

    return instances.map(changed)


def ordinary(instance: Instance) -> Instance | None:
    """For a witness that is no corner case: k ≥ 2, spread in every cluster, and 0 < α < 1."""
    p = reference.parameters(instance["data"], instance["centers"])
    if p.k == 1 or not p.phi_per_cluster.all():
        return None
    return {**instance, "damping": instance["damping"].clip(1 / 4, 3 / 4)}


def instances_from(dataset: Dataset, count: int, rng: np.random.Generator) -> Iterator[Instance]:
    """A user's data and centres; the rivals are real results, and the batch misses no cluster."""
    data, centers = dataset.data, dataset.centers
    (n, d), k = data.shape, len(centers)
    scale = float(np.sqrt(reference.cost(data, centers))) or 1.0
    one_of_each = np.unique(reference.assign(data, centers), return_index=True)[1]
    for _ in range(count):
        drawn = random_clustering(Design(Family.PLAIN, k, k, d, 0, 0, 0), rng)
        yield {
            **drawn,
            "data": data,
            "centers": centers,
            "rivals": reference.minibatch_step(data, centers, 10 * k, rng=rng).centers,
            "parts": np.concatenate([np.arange(k), rng.integers(k, size=n)])[:n],
            "batch": np.concatenate([one_of_each, rng.integers(n, size=rng.integers(8 * k))]),
            "shift": scale * drawn["shift"],
            "epsilon": scale * drawn["epsilon"],
        }


def _points(family: Family, sites: Floats, noise: Floats, centers: Floats, variety: Ints) -> Floats:
    """Each point is its site plus noise. Its byte in `variety` says how the family alters it."""
    points, k = sites + noise, len(centers)
    altered = k + np.flatnonzero(variety[k:] % 2)
    match family:
        case Family.ZERO_PHI:
            return sites
        case Family.HEAVY_TAILED:
            # Each further factor of 4 is half as likely as the one before.
            powers = np.minimum(np.floor(np.log2(256 / (256 - variety))), 6)
            points = sites + noise * 4.0 ** powers[:, None]
        case Family.DUPLICATED:
            points[altered] = points[variety[altered] // 2 % k]
        case Family.TIED:
            neighbour = variety[altered] // 2 % max(k - 1, 1)
            points[altered] = (centers[neighbour] + centers[(neighbour + 1) % k]) / 2
    return points


def _size(byte: int, limit: int, *, skew: float) -> int:
    """From 1 to `limit`, which the top eighth of the bytes give. A skew favours small sizes."""
    return min(1 + int(limit * (byte / 224) ** skew), limit)


def _record_count(k: int, extras: int) -> int:
    return max(k, -(-extras // EXTRAS_PER_RECORD))


def _record_width(d: int) -> int:
    """A site has three fields and each point one. A field is four choices and d coordinates."""
    return (4 + EXTRAS_PER_RECORD) * (4 + d)


@cache
def _byte_strings(length: int) -> st.SearchStrategy[bytes]:
    return st.binary(min_size=length, max_size=length)


def _as_table(choices: bytes, columns: int) -> Ints:
    return np.frombuffer(choices, np.uint8).astype(np.intp).reshape(-1, columns)


# For a known erratum, whose witness should be small enough to check by hand.
SMALL_CLUSTERINGS = clusterings(max_k=3, max_d=2, max_n=8)
