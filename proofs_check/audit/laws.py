"""What chance allows a correct step, as p-values that are valid at every number of calls.

A step that samples without replacement, or not at all, is less spread than Algorithm 2 in the
convex order (Hoeffding 1963, Theorem 4). So nothing here assumes Algorithm 2's distribution:
each test uses only the mean of a convex function, which can only be smaller for such a step.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.special import bdtrc, betaincinv, gammaln, logsumexp, ndtri, xlog1py, xlogy

from proofs_check.audit.instances import Instance, show
from reference.data.arrays import Floats, squared_norms

# The power asked of the search and of the confirmation each, so that both succeed 9 times in 10.
POWER = 0.95
_MARGIN = float(ndtri(POWER))


class Law(Protocol):
    """Some statistics of the outputs (calls × k × d) on one instance."""

    @property
    def instance(self) -> Instance: ...

    def log_p(self, outputs: Floats) -> Floats:
        """For each statistic, the log of a bound on the chance of so extreme a value."""

    def explain(self, statistic: int, outputs: Floats) -> str: ...

    def detectable(self, calls: int, level: float) -> float:
        """About the least deviation that takes a p-value below `level` with chance POWER."""


def _log_count_chances(b: int, share: float) -> tuple[Floats, Floats]:
    """The counts m ≥ 1 that a cluster can have in a batch, and their log probabilities."""
    m = np.arange(1.0, b + 1) if share < 1 else np.array([float(b)])
    ways = gammaln(b + 1) - gammaln(m + 1) - gammaln(b - m + 1)
    return m, ways + xlogy(m, share) + xlog1py(b - m, -share)


def mean_inverse_counts(instance: Instance) -> Floats:
    """E[1/m_j] on a safe instance. Times the cluster's variance, it is the exact squared error."""
    laws = (_log_count_chances(instance.batch_size, share) for share in instance.shares)
    return np.array([(np.exp(log_chances) / m).sum() for m, log_chances in laws])


@dataclass(frozen=True)
class Weights:
    """On average a point weighs in its centre what it weighs in its cluster: Chernoff's bound.

    Given m draws from a cluster, a point's weight is Binomial(m, w)/m. Its moment generating
    function is convex in m, so hypergeometric counts are covered as well.
    """

    instance: Instance
    about_rows: bool = False

    @cached_property
    def _readers(self) -> Floats:
        """For each point, the vector that reads its weight off its centre's error."""
        readers = np.zeros_like(self.instance.points)
        for j in range(len(self.instance.centers)):
            own = self.instance.labels == j
            if own.sum() > 1:
                inverse = np.linalg.pinv(
                    self.instance.points[own][1:] - self.instance.points[own][0]
                )
                readers[own] = np.vstack([-inverse.sum(axis=1), inverse.T])
        return readers

    def _gaps(self, outputs: Floats) -> Floats:
        errors = (outputs.mean(axis=0) - self.instance.means)[self.instance.labels]
        gaps: Floats = (errors * self._readers).sum(axis=1)
        return gaps

    @cached_property
    def _cumulants(self) -> tuple[Floats, Floats]:
        """A grid of θ, and for each point a bound on log E exp(θ·(weight − w))."""
        b = self.instance.batch_size
        thetas = b * np.outer([-1, 1], np.geomspace(1e-4, 3, 100)).ravel()
        bounds = []
        for w, label in zip(self.instance.weights, self.instance.labels, strict=True):
            m, log_chances = _log_count_chances(b, self.instance.shares[label])
            if len(m) > 1:
                # Continued convexly to m=0 the function is below twice its value at m=1.
                missed = math.log(2) + b * math.log1p(-self.instance.shares[label])
                log_chances[0] = np.logaddexp(log_chances[0], missed)
            with np.errstate(divide="ignore"):
                one_draw = np.logaddexp(np.log1p(-w), np.log(w) + thetas[:, None] / m)
            bounds.append(logsumexp(log_chances + m * one_draw, axis=1) - thetas * w)
        return thetas, np.array(bounds)

    @property
    def _slack(self) -> Floats:
        return self.instance.tolerance * np.sqrt(squared_norms(self._readers))

    def log_p(self, outputs: Floats) -> Floats:
        gaps = self._gaps(outputs)
        gaps = np.sign(gaps) * np.maximum(np.abs(gaps) - self._slack, 0)
        thetas, cumulants = self._cumulants
        bound: Floats = math.log(2) + len(outputs) * (cumulants - np.outer(gaps, thetas)).min(
            axis=1
        )
        return bound

    def explain(self, statistic: int, outputs: Floats) -> str:
        instance, label = self.instance, self.instance.labels[statistic]
        fair = instance.weights[statistic]
        found = fair + self._gaps(outputs)[statistic]
        if not self.about_rows:
            return (
                f"is biased: centre {label} averages {show(outputs[:, label].mean(axis=0))}, "
                f"where its cluster's mean is {show(instance.means[label])}"
            )
        first, count = instance.repeats[:statistic].sum(), instance.repeats[statistic]
        rows = f"row {first}" if count == 1 else f"rows {first:,} to {first + count - 1:,}"
        return f"gives {rows} a weight of {found:z.2%} on average, where {fair:.2%} is fair"

    def detectable(self, calls: int, level: float) -> float:
        """The deviation is a share of a row's chance, or in the cluster's standard deviations."""
        thetas, cumulants = self._cumulants
        critical = (cumulants + math.log(2 / level) / calls) / np.abs(thetas)
        least = np.maximum(critical[:, thetas < 0].min(axis=1), critical[:, thetas > 0].min(axis=1))
        w = self.instance.weights
        inverse_counts = mean_inverse_counts(self.instance)[self.instance.labels]
        spread = np.minimum(w * (1 - w) + least, 0.25) * inverse_counts / calls
        gaps = (least + self._slack + _MARGIN * np.sqrt(spread))[w < 1]
        return float((gaps / (w if self.about_rows else np.sqrt(w * (1 - w)))[w < 1]).max())


@dataclass(frozen=True)
class SquaredError:
    """E‖ĉ_j − c_j‖² ≤ s_j·E[1/m_j], tested by betting.

    If X ≥ 0 has mean at most 1, the product of 1 + λ(X − 1) over independent calls has mean at
    most 1 for each λ in [0, 1], and so has its average over λ. Markov's inequality does the rest.
    """

    instance: Instance

    @cached_property
    def _clusters(self) -> list[int]:
        return [
            j for j in range(len(self.instance.centers)) if (self.instance.labels == j).sum() > 1
        ]

    @cached_property
    def _allowed(self) -> Floats:
        return (self.instance.variances * mean_inverse_counts(self.instance))[self._clusters]

    def _errors(self, outputs: Floats) -> Floats:
        return squared_norms(outputs - self.instance.means)[:, self._clusters]

    @staticmethod
    def _log_gains(ratios: Floats) -> Floats:
        stakes = np.geomspace(0.01, 0.9, 8)
        return np.log1p((ratios[..., None] - 1) * stakes)

    def log_p(self, outputs: Floats) -> Floats:
        errors = np.maximum(np.sqrt(self._errors(outputs)) - self.instance.tolerance, 0) ** 2
        wealth = self._log_gains(errors / self._allowed).sum(axis=0)
        bound: Floats = math.log(wealth.shape[-1]) - logsumexp(wealth, axis=-1)
        return bound

    def explain(self, statistic: int, outputs: Floats) -> str:
        found, allowed = self._errors(outputs)[:, statistic].mean(), self._allowed[statistic]
        return (
            f"is too noisy: centre {self._clusters[statistic]} has a mean squared error of "
            f"{found:.3g}, or {found / allowed:.3g} times the {allowed:.3g} of a uniform batch"
        )

    @cached_property
    def _typical_ratios(self) -> Floats:
        """Algorithm 2's squared errors over their means, simulated."""
        instance, rng = self.instance, np.random.default_rng(0)
        drawn = rng.multinomial(
            instance.batch_size, instance.repeats / instance.repeats.sum(), 1000
        )
        members = instance.labels == np.arange(len(instance.centers))[:, None]
        counts = drawn[:, None, :] * members
        errors = self._errors(counts @ instance.points / counts.sum(axis=2, keepdims=True))
        ratios: Floats = errors / errors.mean(axis=0)
        return ratios

    def detectable(self, calls: int, level: float) -> float:
        """The deviation is a share of the mean squared error that the exact law gives."""
        low, high = 1e-3, 1e3
        for _ in range(12):
            excess = math.sqrt(low * high)
            gains = self._log_gains((1 + excess) * self._typical_ratios)
            wealth = calls * gains.mean(axis=0) - _MARGIN * math.sqrt(calls) * gains.std(axis=0)
            seen = wealth.max(axis=-1).min() > math.log(gains.shape[-1] / level)
            low, high = (low, excess) if seen else (excess, high)
        return high


@dataclass(frozen=True)
class Guarantee:
    """The error exceeds ε with chance at most δ: an exact binomial test."""

    instance: Instance
    weighted: bool
    epsilon: float
    delta: float

    def failed(self, outputs: Floats) -> Floats:
        """A missed cluster may come back as NaN, which counts as a failure."""
        errors = squared_norms(outputs - self.instance.means)
        error = errors @ self.instance.shares if self.weighted else errors.max(axis=1)
        return np.where(np.sqrt(error) <= self.epsilon + self.instance.tolerance, 0.0, 1.0)

    def log_p(self, outputs: Floats) -> Floats:
        chance = bdtrc(int(self.failed(outputs).sum()) - 1, len(outputs), self.delta)
        return np.log([max(chance, np.finfo(float).tiny)])

    def explain(self, statistic: int, outputs: Floats) -> str:
        what = "the size-weighted error of its centres" if self.weighted else "some centre's error"
        return (
            f"lets {what} exceed ε={self.epsilon:g} in {self.failed(outputs).mean():.1%} of calls, "
            f"where this batch size guarantees at most δ={self.delta:.0%}"
        )

    def detectable(self, calls: int, level: float) -> float:
        """The deviation is given as a chance of failure."""
        enough = int((bdtrc(np.arange(-1, calls), calls, self.delta) > level).sum())
        return float(betaincinv(enough, calls - enough + 1, POWER)) if enough <= calls else math.inf
