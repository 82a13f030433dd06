"""`fit` as a scikit-learn estimator. It needs the `sklearn` extra."""

# ruff: noqa: E402 -- `require` comes first, to explain a missing extra.
from dataclasses import replace
from functools import partial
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
from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data

from reference.assignment import cost, distances, labels_and_cost
from reference.data.arrays import Floats, as_count, as_floats, hides_missing, unwrapped
from reference.data.chunked import is_chunked
from reference.data.names import column_names
from reference.data.rows import Rows
from reference.data.sources import as_rows
from reference.fitting import Fit, fit
from reference.fitting.certificate import check_tolerance
from reference.fitting.fit import MAX_STEPS, as_init
from reference.fitting.sampler import Sampler, as_weights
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
    init : "k-means++", "random" or array of shape (n_clusters, n_features), default="k-means++"
    n_init : int or "auto", default=1
        Runs from different starts. More than one costs a full pass each, to keep the best.
        A certified run is preferred to one that is not.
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
        init: str | ArrayLike = "k-means++",
        n_init: int | str = 1,
        max_iter: int = MAX_STEPS,
        compute_labels: bool = True,
        random_state: int | np.random.Generator | np.random.RandomState | None = None,
        tolerance: float | None = None,
        delta: float = 0.01,
    ) -> None:
        self.n_clusters = n_clusters
        self.init = init
        self.n_init = n_init
        self.max_iter = max_iter
        self.compute_labels = compute_labels
        self.random_state = random_state
        self.tolerance = tolerance
        self.delta = delta

    def fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Find the centres of X: an array, DataFrame, sparse matrix, memmap, Dask or Zarr array."""
        rows = self._rows(X, reset=True, lossless=self.tolerance is not None)
        weights = _weights(sample_weight, rows.n)
        result = self._best_fit(rows, weights, self.tolerance)
        self.cluster_centers_, self.n_iter_ = result.centers, result.steps
        self.certificate_ = result.certificate and replace(result.certificate, delta=self.delta)
        self._masses = result.shares * (rows.n if weights is None else weights.sum())
        return self._with_labels(rows, weights)

    def partial_fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Take one damped step on X, so that each centre is the mean of all the rows it was given.

        The first call also finds the start, so its rows should be typical of those to come.
        """
        first = not hasattr(self, "cluster_centers_")
        rows = self._rows(X, reset=first)
        weights = _weights(sample_weight, rows.n)
        if first:
            if isinstance(self.init, str):
                self.cluster_centers_ = self._best_fit(rows, weights, None).centers
            else:
                k = as_count(self.n_clusters, "n_clusters")
                self.cluster_centers_ = as_init(self.init, k, rows)
            self._masses, self.n_iter_ = np.zeros(len(self.cluster_centers_)), 0
        centers = self.cluster_centers_
        seen = Sampler(rows, weights, len(centers)).step(centers, rows.n)
        masses = seen.counts * (1 if weights is None else weights.mean())
        self._masses = self._masses + masses
        damping = np.divide(masses, self._masses, out=np.zeros_like(masses), where=masses > 0)
        self.cluster_centers_ = centers + damping[:, None] * seen.moves
        self.n_iter_, self.certificate_ = self.n_iter_ + 1, None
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
        """A pickle of release 0.1.0 knows nothing of certificates."""
        missing = {"tolerance": None, "delta": 0.01}
        if "cluster_centers_" in state:
            missing["certificate_"] = None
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
        k, max_steps = as_count(self.n_clusters, "n_clusters"), as_count(self.max_iter, "max_iter")
        runs = 1 if self.n_init == "auto" else as_count(self.n_init, "n_init")
        if rows.n < k:
            raise ValueError(f"n_samples={rows.n} is fewer than n_clusters={k}")
        rng = _generator(self.random_state)
        check_tolerance(1 if tolerance is None else tolerance, self.delta)
        run = partial(fit, rows, k, weights=weights, max_steps=max_steps, tolerance=tolerance)
        fits = [
            run(init=self._start(rows, rng), delta=self.delta / runs, rng=rng) for _ in range(runs)
        ]
        if tolerance is not None:
            fits = [result for result in fits if result.converged] or fits
        if len(fits) == 1:
            return fits[0]
        return min(fits, key=lambda result: _inertia(rows, weights, result.centers))

    def _start(self, rows: Rows, rng: np.random.Generator) -> ArrayLike | None:
        if not isinstance(self.init, str):
            return self.init
        if self.init == "random":
            return rows.take(rng.choice(rows.n, self.n_clusters, replace=False))
        if self.init != "k-means++":
            raise ValueError(f"init must be 'k-means++', 'random' or centres, not {self.init!r}")
        return None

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


def _inertia(rows: Rows, weights: Floats | None, centers: Floats) -> float:
    if weights is None:
        return rows.n * cost(rows, centers)
    return float(weights.sum()) * Sampler(rows, weights, len(centers)).step(centers, rows.n).cost


def _generator(random_state: Any) -> np.random.Generator:
    """An integer gives what `reference.fit` gives for it. None follows NumPy's global seed."""
    if isinstance(random_state, int | np.integer | np.random.Generator):
        return np.random.default_rng(random_state)
    return np.random.default_rng(check_random_state(random_state).randint(2**31, size=4))
