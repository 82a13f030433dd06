"""`fit` as a scikit-learn estimator. It needs the `sklearn` extra."""

# ruff: noqa: E402 -- `require` comes first, to explain a missing extra.
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count, islice, repeat
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reference.extras import require

require("sklearn", "sklearn")

from sklearn.base import (
    BaseEstimator,
    ClassNamePrefixFeaturesOutMixin,
    ClusterMixin,
    TransformerMixin,
)
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data

from reference.assignment import cost, distances, labels_and_cost
from reference.data.arrays import Floats, Ints, as_count, as_floats, hides_missing, unwrapped
from reference.data.chunked import is_chunked
from reference.data.names import column_names
from reference.data.rows import BLOCK_ENTRIES, ArrayRows, Rows
from reference.data.sources import as_rows
from reference.fitting import Fit
from reference.fitting.certificate import check_tolerance
from reference.fitting.columns import centers_outweigh
from reference.fitting.fit import MAX_STEPS, as_init, run_fit
from reference.fitting.sampler import Sampler, as_weights
from reference.fitting.start import FIRST_SCAN, pooled_start
from reference.fitting.stream import Stream
from reference.kernels.nearest import nearest

__all__ = ["UniformKMeans"]


class UniformKMeans(
    ClassNamePrefixFeaturesOutMixin,  # type: ignore[misc]
    TransformerMixin,  # type: ignore[misc]
    ClusterMixin,  # type: ignore[misc]
    BaseEstimator,  # type: ignore[misc]
):
    """k-means by uniform mini-batch steps, with no batch size to choose. See `reference.fit`.

    Parameters
    ----------
    n_clusters : int, default=8
    init : "k-means++", "random", callable or array, default="k-means++"
        An array holds the starting centres, and `init(X, n_clusters, random_state)` returns them.
    n_init : int or "auto", default=1
        Runs from different starts: "auto" is ten for "random" or a callable, and otherwise one.
        More than one costs a full pass each, to keep the best. A certified run is preferred.
    max_iter : int, default=500
        The most steps in a run.
    compute_labels : bool, default=True
        Whether to end with the full pass that gives `labels_` and `inertia_`. Without it the time
        of `fit` does not grow with the number of rows, and only the rows read are checked for NaN.
    random_state : int, Generator, RandomState or None, default=None
    tolerance : float or None, default=None
        Go on until every centre's drift is certified to be at most this. See `reference.certify`.
    delta : float, default=0.01
        The chance allowed that a bound of the certificate is false. The runs share it.
    verbose : int, default=0
        Whether to print a line for each run, and for each call of `partial_fit`.

    Attributes
    ----------
    cluster_centers_ : ndarray of shape (n_clusters, n_features)
    labels_ : ndarray of shape (n_samples,)
    inertia_ : float
        The weighted sum of squared distances from each row to its nearest centre.
    n_iter_ : int
        The steps of the run that was kept, and one more for each call of `partial_fit`.
    certificate_ : Certificate or None
        None without a tolerance, and after `partial_fit`, which moves the centres.
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features_in_,)

    Examples
    --------
    >>> model = UniformKMeans(2, tolerance=0.1, random_state=0).fit([[0], [2], [9]])
    >>> np.sort(model.cluster_centers_.ravel()), model.certificate_.certified
    (array([1., 9.]), True)
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        init: str | ArrayLike | Callable[..., ArrayLike] = "k-means++",
        n_init: int | str = 1,
        max_iter: int = MAX_STEPS,
        compute_labels: bool = True,
        random_state: int | np.random.Generator | np.random.RandomState | None = None,
        tolerance: float | None = None,
        delta: float = 0.01,
        verbose: int = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.init = init
        self.n_init = n_init
        self.max_iter = max_iter
        self.compute_labels = compute_labels
        self.random_state = random_state
        self.tolerance = tolerance
        self.delta = delta
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Find the centres of X: an array, DataFrame, sparse matrix, memmap, Dask or Zarr array."""
        rows = self._rows(X, reset=True, lossless=self.tolerance is not None)
        weights = _weights(sample_weight, rows.n)
        result = self._best_fit(rows, weights, self.tolerance)
        self.cluster_centers_, self.n_iter_ = result.centers, result.steps
        self.certificate_ = result.certificate and replace(result.certificate, delta=self.delta)
        self._stream = Stream(result.shares * (rows.n if weights is None else weights.sum()))
        self._with_labels(rows, weights)
        used = np.count_nonzero(np.bincount(self.labels_) if self.compute_labels else result.shares)
        if used < self.n_clusters:
            found = f"found only {used} distinct clusters, fewer than n_clusters={self.n_clusters}"
            warnings.warn(f"{found}: X may have duplicate rows", ConvergenceWarning, stacklevel=2)
        return self

    def partial_fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Take one damped step on X, so that each centre is the mean of all the rows it was given.

        The first call also finds the start, so its rows should be typical of those to come.
        A centre that has never had a row is lent to the costliest cluster.
        """
        first = not hasattr(self, "cluster_centers_")
        rows = self._rows(X, reset=first)
        weights = _weights(sample_weight, rows.n)
        if first:
            self.cluster_centers_ = self._stream_start(rows, weights)
            self._stream, self.n_iter_ = Stream(np.zeros(self.n_clusters)), 0
        self.cluster_centers_ = self._stream.step(rows, weights, self.cluster_centers_)
        self.n_iter_, self.certificate_ = self.n_iter_ + 1, None
        if self.verbose:
            used = np.count_nonzero(self._stream.masses)
            print(f"Step {self.n_iter_}: {rows.n:,} rows, {used} centres in use")
        return self._with_labels(rows, weights)

    def fit_predict(
        self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None
    ) -> NDArray[np.int32]:
        """Fit, and return the index of each row's nearest centre."""
        self.fit(X, sample_weight=sample_weight)
        return self.labels_ if self.compute_labels else self.predict(X)

    def predict(self, X: Any) -> NDArray[np.int32]:
        """The index of each row's nearest centre."""
        check_is_fitted(self, "cluster_centers_")
        rows, centers = self._rows(X, reset=False), self.cluster_centers_
        labels: NDArray[np.int32] = rows.map(
            partial(nearest, centers=centers), len(centers), np.int32
        )
        return labels

    def transform(self, X: Any) -> Floats:
        """Each row's distance to each centre."""
        check_is_fitted(self, "cluster_centers_")
        return distances(self._rows(X, reset=False), self.cluster_centers_)

    def score(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> float:
        """Minus the inertia of X."""
        check_is_fitted(self, "cluster_centers_")
        rows = self._rows(X, reset=False)
        return -_inertia(rows, _weights(sample_weight, rows.n), self.cluster_centers_)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Fill in what the pickles of earlier releases lack."""
        missing: dict[str, Any] = {"tolerance": None, "delta": 0.01, "verbose": 0}
        if "_masses" in state:
            missing |= {"certificate_": None, "_stream": Stream(state.pop("_masses"))}
        super().__setstate__(missing | state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    @property
    def _n_features_out(self) -> int:
        return len(self.cluster_centers_)

    def _rows(self, X: Any, *, reset: bool, lossless: bool = False) -> Rows:
        """Validate without scanning or converting: rows are checked as they are read."""
        X = unwrapped(X)
        own_source = hasattr(X, "shape") and not hasattr(X, "__array__") and not hasattr(X, "tocsr")
        if own_source or is_chunked(X) or hides_missing(X):
            rows = as_rows(X)
            validate_data(self, X, reset=reset, skip_check_array=True)
            return rows
        valid = validate_data(self, X, reset=reset, accept_sparse="csr", ensure_all_finite=False)
        if lossless and isinstance(valid, np.ndarray) and valid.dtype is not getattr(X, "dtype", 0):
            as_floats(X, "X", lossless=True)  # scikit-learn's conversion may have rounded it.
        return replace(as_rows(valid), names=column_names(X))

    def _best_fit(self, rows: Rows, weights: Floats | None, tolerance: float | None) -> Fit:
        k, max_steps = self._k(rows), as_count(self.max_iter, "max_iter")
        varied = callable(self.init) or (isinstance(self.init, str) and self.init == "random")
        runs = (10 if varied else 1) if self.n_init == "auto" else as_count(self.n_init, "n_init")
        rng = _generator(self.random_state)
        check_tolerance(1 if tolerance is None else tolerance, self.delta)
        fits = []
        for start in islice(self._starts(rows, weights, rng), runs):
            run, _ = run_fit(rows, k, start, weights, max_steps, tolerance, self.delta / runs, rng)
            fits.append(run)
            if self.verbose:
                ending = "converged" if run.converged else "stopped"
                work = f"at step {run.steps}, with {run.rows_read:,} rows read"
                print(f"Run {len(fits)} of {runs}: {ending} {work}")
        if tolerance is not None:
            fits = [result for result in fits if result.converged] or fits
        if len(fits) == 1:
            return fits[0]
        return min(fits, key=lambda result: _inertia(rows, weights, result.centers))

    def _stream_start(self, rows: Rows, weights: Floats | None) -> Floats:
        """A whole fit, unless the centres are given or so large that its steps would be slow."""
        if not (isinstance(self.init, str) or callable(self.init)):
            return as_init(self.init, as_count(self.n_clusters, "n_clusters"), rows)
        k = self._k(rows)
        if centers_outweigh(rows, k) and k * rows.d > BLOCK_ENTRIES and self.n_init in ("auto", 1):
            rng = _generator(self.random_state)
            start = next(self._starts(rows, weights, rng))
            return pooled_start(rows, weights, k, rng) if start is None else start
        return self._best_fit(rows, weights, None).centers

    def _k(self, rows: Rows) -> int:
        if rows.n < (k := as_count(self.n_clusters, "n_clusters")):
            raise ValueError(f"n_samples={rows.n} is fewer than n_clusters={k}")
        return k

    def _starts(
        self, rows: Rows, weights: Floats | None, rng: np.random.Generator
    ) -> Iterator[Floats | None]:
        """The starting centres of one run after another. None leaves the choice to `fit`."""
        init, k, seed = self.init, self.n_clusters, self.random_state
        if callable(init):
            # It expects an array and a RandomState, so other sources give it a sample.
            seed = int(rng.integers(2**32)) if isinstance(seed, np.random.Generator) else seed
            state, size = check_random_state(seed), min(rows.n, max(k, FIRST_SCAN))
            in_memory = isinstance(rows, ArrayRows)
            X = rows.source if in_memory else rows.take(rng.choice(rows.n, size, replace=False))
            return (as_init(init(X, k, random_state=state), k, rows) for _ in count())
        if not isinstance(init, str):
            return repeat(as_init(init, k, rows))
        if init == "random":
            return (rows.take(_random_rows(rows.n, weights, k, rng)) for _ in count())
        if init != "k-means++":
            raise ValueError(
                f"init must be 'k-means++', 'random', a callable or centres, not {init!r}"
            )
        return repeat(None)

    def _with_labels(self, rows: Rows, weights: Floats | None) -> Self:
        for stale in ("labels_", "inertia_"):
            self.__dict__.pop(stale, None)
        if self.compute_labels:
            self.labels_, self.inertia_ = labels_and_cost(rows, self.cluster_centers_)
            if weights is not None:
                self.inertia_ = _inertia(rows, weights, self.cluster_centers_)
        return self


def _weights(sample_weight: Any, n: int) -> Floats | None:
    if sample_weight is None:
        return None
    if np.isscalar(sample_weight):
        sample_weight = np.full(n, sample_weight)
    return as_weights(sample_weight, n, "sample_weight")


def _random_rows(n: int, weights: Floats | None, k: int, rng: np.random.Generator) -> Ints:
    """k different rows, drawn again if one has no weight and enough others have."""
    drawn = rng.choice(n, k, replace=False)
    if weights is None or weights[drawn].all() or np.count_nonzero(weights) < k:
        return drawn
    return rng.choice(np.flatnonzero(weights), k, replace=False)


def _inertia(rows: Rows, weights: Floats | None, centers: Floats) -> float:
    if weights is None:
        return rows.n * cost(rows, centers)
    return float(weights.sum()) * Sampler(rows, weights, len(centers)).step(centers, rows.n).cost


def _generator(random_state: Any) -> np.random.Generator:
    """An integer gives what `reference.fit` gives for it. None follows NumPy's global seed."""
    if isinstance(random_state, int | np.integer | np.random.Generator):
        return np.random.default_rng(random_state)
    return np.random.default_rng(check_random_state(random_state).randint(2**31, size=4))
