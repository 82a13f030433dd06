"""The hostile cases have each trait that they promise, and each storage takes its own path."""

import numpy as np
import pytest

from proofs_check.evidence.hostile import hostile, stored
from reference import certify, plain
from reference.data.blocks import dense, is_sparse
from reference.data.sources import as_rows


def traits(case):
    labels = plain.assign(case.data, case.centers)
    sizes = np.bincount(labels, minlength=len(case.centers))
    gaps = np.abs(case.data - case.centers[labels]).max(axis=1)
    radii = [np.median(gaps[labels == j]) for j in np.flatnonzero(sizes > 20)]
    return {
        "an empty cluster": 0 in sizes,
        "a single-point cluster": 1 in sizes,
        "a rare cluster": ((sizes > 1) & (sizes < len(labels) / 100)).any(),
        "unequal spreads": 0 < 100 * min(radii) < max(radii),
        "squares that underflow": min(radii) > 0 and min(radii) ** 2 == 0,
        "one far point": np.count_nonzero(gaps > 100 * case.scale) == 1,
        "a tiny scale": np.abs(case.data).max() < 1e-90,
        "a huge scale": max(radii) > 1e90,
        "no weights": case.weights is None,
        "a weight of zero": case.weights is not None and 0 in case.weights,
    }


def test_each_trait_is_common():
    rng = np.random.default_rng(0)
    found = [traits(hostile(rng, 1_000, weighted=True)) for _ in range(400)]
    assert [name for name in found[0] if sum(each[name] for each in found) < 16] == []


def test_the_storage_holds_the_same_rows_and_takes_three_paths():
    data = np.random.default_rng(0).integers(3, size=(50, 2)).astype(float)
    ways = [as_rows(stored(data, turn)) for turn in range(3)]
    blocks = [list(rows.blocks(1)) for rows in ways]
    assert all(np.array_equal(np.vstack([*map(dense, some)]), data) for some in blocks)
    assert [is_sparse(some[0]) for some in blocks] == [False, True, False]
    assert [rows.read_ahead(1) > 0 for rows in ways] == [False, False, True]
    assert len(blocks[2]) > 1


def test_dask_gives_the_certificates_that_the_stand_in_does():
    from_array = pytest.importorskip("dask.array").from_array
    rng, sampled = np.random.default_rng(0), 0
    for _ in range(10):
        case = hostile(rng, 20_000, weighted=True)
        real, stand_in = (
            certify(rows, case.centers, 0.3, weights=case.weights, rng=0)
            for rows in (from_array(case.data, chunks=(7_000, -1)), stored(case.data, 2))
        )
        assert real.bounds == pytest.approx(stand_in.bounds, abs=1e-9)
        sampled += not real.exact
    assert sampled >= 3
