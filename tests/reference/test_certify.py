import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from reference import assign, certify, fit
from reference.drift import Lengths
from tests.reference.sources import RecordingSource, blobs, direct_drifts, line

DATA, CENTERS = blobs(200_000, [1, 1, 1], d=2, spread=20)


class Repeated:
    """n rows that go round a few."""

    def __init__(self, rows, n):
        self._rows, self.shape = rows, (n, rows.shape[1])

    def __getitem__(self, indices):
        return self._rows[indices % len(self._rows)]


def checked(data, centers, tolerance=0.1, weights=None):
    result = certify(data, centers, tolerance, 1e-6, weights=weights, rng=0)
    true = direct_drifts(data, centers, weights)
    assert (true <= result.bounds + 1e-12).all()
    assert not result.exact or result.bounds == pytest.approx(true, abs=1e-12)
    return result


def test_a_fixed_point_is_certified_from_a_sample_whose_rows_are_counted():
    source = RecordingSource(DATA)
    result = certify(source, CENTERS, rng=0)
    assert (result.certified, result.exact) == (True, False)
    assert result.rows_read == len(source.indices) < 15_000
    assert result.estimates == pytest.approx(direct_drifts(DATA[source.indices], CENTERS))
    assert result.moves == pytest.approx(result.estimates * 2**0.5, rel=0.05)
    assert result.shares == pytest.approx([1 / 3] * 3, abs=0.03)


@pytest.mark.parametrize("n", [10**6, 10**9, 10**15])
@pytest.mark.parametrize(("tails", "most"), [(math.inf, 60_000), (2.1, 120_000)])
def test_ten_clusters_need_few_rows_whatever_n(n, tails, most):
    centers = np.outer(np.arange(10), [1e5, 0])
    noise = np.random.default_rng(0).standard_t(min(tails, 1e9), (10_000, 1, 2))
    rows = (centers + np.concatenate([noise, -noise])).reshape(-1, 2)
    result = certify(Repeated(rows, n), centers, rng=0)
    assert result.certified
    assert result.rows_read <= most


def test_it_gives_up_on_a_far_centre_and_settles_the_others():
    result = checked(DATA, CENTERS + np.outer([0, 0, 1], [1, 0]))
    assert (result.bounds <= 0.1).tolist() == [True, True, False]
    assert not result.exact
    early = certify(Repeated(DATA, 10**12), CENTERS + 1, 1e-4, rng=0)
    assert (early.certified, early.rows_read) == (False, 3000)
    assert early.bounds.max() < 1


def test_no_full_pass_is_spent_on_an_empty_cluster_once_the_answer_is_no():
    result = certify(Repeated(DATA, 10**12), [*(CENTERS + 1), [500, 500]], rng=0)
    assert result.rows_read < 10_000
    assert result.bounds[-1] == 1


@pytest.mark.parametrize(("tiny", "drift"), [([], 0), ([[501, 500]], 1), ([[500, 500]], 0)])
def test_a_tiny_or_empty_cluster_takes_one_pass(tiny, drift):
    data = np.vstack([DATA, *tiny])
    result = checked(data, np.vstack([CENTERS, [500, 500]]))
    assert (result.exact, result.bounds[-1], result.certified) == (True, drift, not drift)
    assert len(data) < result.rows_read < 1.2 * len(data)


@pytest.mark.parametrize("tolerance", [1e-300, 1e-3, 0.1, 1])
def test_small_data_are_read_once(tolerance):
    result = checked(DATA[:50], CENTERS, tolerance)
    assert (result.exact, result.rows_read) == (True, 50)


@pytest.mark.parametrize("count", [1, 30, 300])
def test_far_outliers_are_trimmed(count):
    data = DATA.copy()
    data[:count] = [1e6, 1e100]
    result = checked(data, CENTERS, 0.15)
    assert (result.certified, result.exact) == (True, False)


@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1), (0, 1e-120), (0, 1e120)])
def test_position_and_scale_do_not_matter(shift, scale):
    result = certify(DATA * scale + shift, CENTERS * scale + shift, rng=0)
    assert result.bounds == pytest.approx(certify(DATA, CENTERS, rng=0).bounds, rel=0.02)


@pytest.mark.parametrize("n", [10, 100_000])
def test_equal_points_are_certified_only_by_a_centre_exactly_on_them(n):
    data = np.full((n, 1), 0.1)
    assert checked(data, line(0.1)).certified
    assert checked(data, line(np.nextafter(0.1, 1))).bounds == pytest.approx([1])


@pytest.mark.parametrize("n", [10, 100_000])
def test_underflow_does_not_hide_drift(n):
    assert certify(np.full((n, 1), 1e-200), line(0), rng=0).bounds.tolist() == [1]


def test_underflow_does_not_hide_a_drift_whose_offsets_round_to_opposites():
    assert certify(line(-1e-170, 1e-170), line(1e-190)).bounds.tolist() == [1]


def test_weights_count_as_repeats():
    weights = np.where(DATA[:, 0] > CENTERS[assign(DATA, CENTERS), 0], 3, 1)
    assert not checked(DATA, CENTERS, weights=weights).certified
    centers = fit(DATA, 3, init=CENTERS, weights=weights, rng=0).centers
    assert checked(DATA, centers, weights=weights).certified
    few = certify(DATA[:99], CENTERS, weights=weights[:99])
    assert few.bounds == pytest.approx(certify(DATA[:99].repeat(weights[:99], 0), CENTERS).bounds)


def as_memmap(data, folder):
    np.save(folder / "data.npy", data)
    return np.load(folder / "data.npy", mmap_mode="r")


KINDS = {
    "sparse": lambda data, _: sparse.csr_array(data),
    "frame": lambda data, _: pd.DataFrame(data, index=np.arange(len(data))[::-1]),
    "source": lambda data, _: RecordingSource(data),
    "memmap": as_memmap,
    "dask": lambda data, _: pytest.importorskip("dask.array").from_array(data, (50_000, 2)),
    "zarr": lambda data, _: pytest.importorskip("zarr").array(data, chunks=(50_000, 2)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_data_gives_the_same_certificate_and_fit(kind, tmp_path):
    data = KINDS[kind](DATA, tmp_path)
    for tolerance in (0.1, 0.002):
        found, plain = (certify(x, CENTERS, tolerance, rng=0) for x in (data, DATA))
        assert found.bounds == pytest.approx(plain.bounds, rel=1e-9)
        assert found.exact == plain.exact == (tolerance < 0.1)
        assert found.rows_read < 2 * plain.rows_read
    found, plain = (fit(x, 3, init=CENTERS, tolerance=0.1, rng=0) for x in (data, DATA))
    assert found.certificate.certified
    assert np.array_equal(found.centers, plain.centers)


def test_memory_does_not_grow_with_the_rows_read():
    def peak(tolerance):
        tracemalloc.start()
        result = certify(Repeated(np.vstack([DATA, -DATA]), 10**12), [[0, 0]], tolerance, rng=0)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return result.rows_read, most

    (few, small), (many, large) = peak(0.003), peak(0.0015)
    assert many > 3 * few
    assert large < 1.1 * small


def test_one_seed_does_not_judge_centres_on_the_rows_that_made_them():
    made, judged = RecordingSource(DATA), RecordingSource(DATA)
    certify(judged, fit(made, 3, init=CENTERS, rng=0).centers, rng=0)
    assert np.mean(np.equal(made.indices[:1000], judged.indices[:1000])) < 0.01


def test_the_floor_is_rounded_down_and_not_by_much():
    squares = np.random.default_rng(0).exponential(size=500)
    (floor,) = Lengths.none(1).extended(np.zeros(500, int), squares).floor(math.log(100))
    kappas = 1 / np.array([[2], [10], [50], [250]])
    wealth = [
        np.prod(1 - kappas + kappas * squares / s, axis=1).mean() for s in (floor, 1.04 * floor)
    ]
    assert wealth[0] >= 100 / 0.2 > wealth[1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tolerance": 0}, "tolerance must be above 0"),
        ({"tolerance": 2}, "fraction of a cluster's radius"),
        ({"tolerance": math.nan}, "tolerance"),
        ({"delta": 1}, "delta"),
        ({"centers": [[0.0]]}, "columns"),
        ({"centers": [[0, math.nan]]}, "NaN"),
        ({"weights": [1, 2]}, "weights"),
        ({"data": DATA * [1, math.inf]}, "infinity in row"),
        ({"data": DATA * 1e200}, "overflow"),
        ({"data": DATA * 1e-200, "centers": CENTERS * 1e-200}, "underflow"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        certify(**{"data": DATA, "centers": CENTERS} | change)
