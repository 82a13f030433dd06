"""Further steps, until the centres are certified on fresh rows."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from reference.data.arrays import Floats
from reference.drift import drifts
from reference.fitting.certificate import Certificate, certificate, certify
from reference.fitting.sampler import Sampler
from reference.fitting.sums import StepSums

READY = 1 / 2  # of the tolerance: a larger drift takes more rows to certify than to remove
ROWS_PER_CENTER = 36  # over the tolerance squared, so that a step's noise is a sixth of it


class Polish:
    """Attempt i gets δ/(i(i + 1)), so all the attempts' bounds hold with probability 1 − δ."""

    def __init__(
        self,
        sampler: Sampler,
        weights: ArrayLike | None,
        tolerance: float,
        delta: float,
        rng: np.random.Generator,
    ) -> None:
        self._sampler, self._weights, self._rng = sampler, weights, rng
        self._tolerance, self._delta = float(tolerance), float(delta)
        self.steps = 0

    def run(self, centers: Floats, max_steps: int, *, exact: bool) -> tuple[Floats, Certificate]:
        """The last centres and their certificate. `exact` says that sampling no longer pays."""
        n, enough = self._sampler.rows.n, ROWS_PER_CENTER / self._tolerance / self._tolerance
        batch = n if exact else math.ceil(min(len(centers) * enough, n))
        attempts = 0
        while 2 * batch < n:
            if self.steps < max_steps:
                seen = self._sampler.step(centers, batch)
                lagging = drifts(*seen.sums) > READY * self._tolerance
                if lagging.any():
                    centers = np.where(lagging[:, None], _means(centers, seen), centers)
                    self.steps += 1
                    batch *= 2 if seen.counts[lagging].min() < enough / 2 else 1
                    continue
            attempts += 1
            result = self.attempt(centers, attempts)
            if result.certified or self.steps == max_steps:
                return centers, result
            batch = n if result.exact else 4 * batch
        return self._run_exactly(centers, max_steps)

    def attempt(self, centers: Floats, number: int) -> Certificate:
        """`certify` seeds a stream of its own, so its rows are fresh."""
        rows, share = self._sampler.rows, self._delta / (number * (number + 1))
        self._sampler.release()  # `certify` makes a sampler of its own.
        result = certify(
            rows, centers, self._tolerance, share, weights=self._weights, rng=self._rng
        )
        self._sampler.rows_read += result.rows_read
        return replace(result, delta=self._delta)

    def _run_exactly(self, centers: Floats, max_steps: int) -> tuple[Floats, Certificate]:
        """Algorithm 1, whose every pass measures the drifts exactly."""
        n = self._sampler.rows.n
        while True:
            seen = self._sampler.step(centers, n)
            result = certificate(seen.sums, None, n, self._tolerance, self._delta)
            means = _means(centers, seen)
            if result.certified or self.steps == max_steps or np.array_equal(means, centers):
                return centers, result
            centers, self.steps = means, self.steps + 1


def _means(centers: Floats, seen: StepSums) -> Floats:
    """The clusters' means, with a coordinate that is only a rounding error set to zero.

    Equal points are certified only by a centre exactly on them, and steps alone would approach a
    coordinate of zero without ever reaching it.
    """
    means = centers + seen.moves
    return np.where(np.abs(means) < 1e-9 * np.abs(seen.moves), 0, means)
