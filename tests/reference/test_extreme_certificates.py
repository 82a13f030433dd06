"""On any input, a certificate is true or it is refused. The truth is in exact arithmetic."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from reference import certified_step, certify, fit
from tests.reference.sources import line

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

T = 1_700_000_000_000_000_000
LARGE = np.array([[T + 1], [T + 100]])
LARGEST = float(np.finfo(float).max)
ROUNDED = {
    "int64": lambda: LARGE,
    "uint64": lambda: LARGE.astype(np.uint64),
    "sampled": lambda: LARGE.repeat(50_000, axis=0),
    "times": lambda: LARGE.astype("datetime64[ns]"),
    "list": lambda: [[T + 1], [float(T)]],
    "NumPy's integers in a list": lambda: list(map(list, LARGE)),
    "frame": lambda: pd.DataFrame({"t": LARGE[:, 0], "x": 0.5}),
    "nullable": lambda: pd.DataFrame({"t": pd.array(LARGE[:, 0], "Int64"), "x": 0.5}),
    "frame of times": lambda: pd.DataFrame(LARGE.astype("datetime64[ns]")),
    "fractions": lambda: [[1 + Fraction(1, 10**20)], [1]],
    "decimals": lambda: pd.DataFrame([[Decimal("1.00000000000000000001")], [Decimal(1)]]),
    "sparse": lambda: sparse.csr_array(np.pad(LARGE, [(0, 0), (0, 39)])),
    "dask": lambda: pytest.importorskip("dask.array").from_array(LARGE),
    "dask, sampled": lambda: pytest.importorskip("dask.array").from_array(LARGE.repeat(50_000, 0)),
    "zarr": lambda: pytest.importorskip("zarr").array(LARGE),
}
if np.finfo(np.longdouble).eps < 1e-18:
    ROUNDED["long double"] = lambda: line(1, 1, dtype=np.longdouble) + 2.0**-60
CERTIFIERS = {
    "certify": lambda data, start: certify(data, start, rng=0),
    "step": lambda data, start: certified_step(data, start, 1e18, 0.1, radius=2e18, rng=0),
    "fit": lambda data, start: fit(data, 1, init=start, tolerance=0.1, rng=0),
}


@pytest.mark.parametrize("kind", ROUNDED)
@pytest.mark.parametrize("name", CERTIFIERS)
def test_data_that_float64_would_round_are_refused(kind, name):
    data = ROUNDED[kind]()
    with pytest.raises(ValueError, match="float64 cannot hold every value of data"):
        CERTIFIERS[name](data, np.zeros((1, np.shape(data)[1])))


@pytest.mark.parametrize("kind", ["int64", "frame", "list"])
def test_the_estimator_refuses_them_only_with_a_tolerance(kind):
    pytest.importorskip("sklearn")
    from reference.estimator import UniformKMeans

    assert UniformKMeans(1).fit(ROUNDED[kind]()).cluster_centers_[0, 0] == pytest.approx(T)
    with pytest.raises(ValueError, match="float64 cannot hold"):
        UniformKMeans(1, tolerance=0.1).fit(ROUNDED[kind]())


def test_centres_that_float64_would_round_are_refused():
    with pytest.raises(ValueError, match="every value of centers"):
        certify([[float(T)]], [[T + 1]])


@pytest.mark.parametrize("form", [np.array, list, pd.DataFrame])
def test_large_integers_that_float64_holds_are_certified(form):
    assert certify(form([[T], [T + 1024]]), [[T]]).bounds == pytest.approx([0.5**0.5])


@pytest.mark.parametrize("run", [certify, lambda x, c, **w: fit(x, 2, init=c, tolerance=1, **w)])
def test_weights_whose_ratio_underflows_are_refused(run):
    with pytest.raises(ValueError, match="too wide a range"):
        run(line(0, 0, 10, 12), line(0, 8), weights=[1e200, 1e200, 1e-200, 1e-200])


@pytest.mark.parametrize("light", [1, 0.3, 1e-30, 1e-150, 1e-260, 1e-299])
@pytest.mark.parametrize("scale", [1e100, 1, 1e-30, 1e-85, 1e-130])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_a_light_cluster_at_any_scale_has_a_true_bound(light, scale, form):
    data, centers = (np.pad(x * scale, [(0, 0), (0, 39)]) for x in (line(0, 0, 10, 12), line(0, 8)))
    bounds = certify(form(data), centers, weights=[1, 1, light, light]).bounds
    assert bounds[0] == 0
    assert 3 / 10**0.5 - 1e-12 <= bounds[1] <= 1


def test_a_weight_does_not_hide_the_least_offset():
    assert certify(line(5e-324, 9), line(0, 9), weights=[0.1, 1]).bounds.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("values", "center", "epsilon", "radius"),
    [
        ((0, 2), 0, 0.1, LARGEST),
        ((0, 2), 0, 0.1, np.finfo(np.float32).max),
        ((0, 2e-20), 0, 1e-22, 1e308),
        ((0, 2), 1e17, 0.1, 2e17),
        ((0, 2), 0, LARGEST, LARGEST),
        ((1e15, 1e15 + 0.125), 1e15, 0.3, 0.125),
    ],
)
@pytest.mark.parametrize("copies", [1, 5000])
def test_a_step_is_within_its_bound_of_the_true_mean(values, center, epsilon, radius, copies):
    data = np.tile(line(*values), (copies, 1))
    step = certified_step(data, line(center), epsilon, 0.01, radius=radius, rng=0)
    mean = sum(map(Fraction, values)) / 2
    error = abs(Fraction(step.centers.item()) - mean)
    assert error <= epsilon
    assert error <= (mean / 10**13 if step.exact else step.error_bounds.item())


def test_a_step_whose_sums_overflow_is_refused():
    with np.errstate(over="ignore"), pytest.raises(ValueError, match="overflow"):
        certified_step(line(*[1e308, 1.5e308] * 9), line(1e308), 1e306, 0.01, radius=1e308)


@pytest.mark.parametrize("values", [(1e17, 1e17 + 16), (1e17, 1, -1e17)])
def test_an_epsilon_that_float64_cannot_resolve_is_refused(values):
    with pytest.raises(ValueError, match="finer than"):
        certified_step(line(*values), line(values[0]), 0.1, 0.01, radius=3e17)
