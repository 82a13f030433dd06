"""The "emulator" backend: the circuits' output laws in NumPy. No gate runs here."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from scipy import fft

from quantum.backends.heralding import Heralding
from quantum.backends.walk import (
    READOUT,
    Amplitudes,
    in_pieces,
    mean_after,
    shot_amplitudes,
    state_after,
)
from quantum.encoding import Encoding, nearest_codes
from quantum.estimators import clipped
from quantum.estimators.grid import GRID, directions, turns
from quantum.estimators.oracle import ClippedShot
from quantum.resources import Parts
from quantum.schedule import Schedule
from reference.data.arrays import Floats, Ints


@dataclass(eq=False)
class EmulatedOracle(Heralding):
    """The random variable that is `values[i]` with probability `weights[i]`.

    For the direct and joint methods, a further outcome of probability `outside` is in other
    clusters. For the joint method, `blocks` gives each value's cluster as a place in the group.
    """

    values: Floats
    weights: Floats
    rng: np.random.Generator
    outside: float = 0.0
    blocks: Ints | int = 0

    def sample(self, shots: int) -> Floats:
        inside = self.rng.binomial(shots, 1 - self.outside)
        if inside == 0:
            return self.values[:0]
        counts = self.rng.multinomial(inside, self.weights / self.weights.sum())
        drawn: Ints = self.rng.permutation(np.repeat(np.arange(len(counts)), counts))
        return self.values[drawn]

    def herald_law(self, guess: float, radius: float, steps: int) -> Floats:
        offsets, weights = self.values[:, 0] - guess, self.weights
        if self.outside:
            offsets, weights = np.append(offsets, 0), np.append(weights, self.outside)
        return np.asarray(np.abs(shot_amplitudes(offsets, weights, radius, steps)) ** 2)

    def variable(self, shot: ClippedShot) -> tuple[Floats, Floats]:
        """The values of a clipped shot's x, one a row, and their probabilities."""
        x = clipped.scaled(shot, self.values, self.blocks)
        if not self.outside:
            return x, self.weights
        return np.vstack([x, np.zeros(x.shape[1])]), np.append(self.weights, self.outside)

    def clipped_law(self, shot: ClippedShot) -> Floats:
        (x, weights), dimension = self.variable(shot), shot.guess.size

        def returns(u: Floats) -> Amplitudes:
            return mean_after(clipped.phase_variable(u @ x.T, shot.radius), weights, shot.steps)

        window = functools.reduce(np.multiply.outer, [clipped.axis(dimension)[1]] * dimension)
        state = window * in_pieces(returns, clipped.directions(dimension), len(x)).reshape(
            window.shape
        )
        return np.asarray(np.abs(fft.fftn(state, norm="ortho")).ravel() ** 2)

    def phases(self, guess: Floats, scale: float, steps: int, shots: int) -> Ints:
        law = self.phase_law(guess, scale, steps)
        cumulative = law.cumsum()
        outcomes = cumulative[:-1].searchsorted(cumulative[-1] * self.rng.random(shots), "right")
        return np.array(np.unravel_index(outcomes, law.shape)).T

    def phase_law(self, guess: Floats, scale: float, steps: int) -> Floats:
        """The probability of each outcome of a vector round, with an axis for each coordinate."""
        (m, d), offsets = self.values.shape, self.values - guess
        state = in_pieces(
            lambda u: state_after(turns(u, offsets, scale), self.weights, steps), directions(d), m
        )
        for axis in range(d):
            state = READOUT @ state.reshape(GRID**axis, GRID, -1)
        return np.asarray(np.abs(state.reshape(*[GRID] * d, m)) ** 2 @ self.weights)


class Emulator:
    """Computes the known effect of Algorithms 4 to 6, and reports the paper's circuits' costs."""

    def __init__(
        self,
        encoding: Encoding,
        rng: np.random.Generator,
        kind: type[EmulatedOracle] = EmulatedOracle,
    ) -> None:
        self._encoding, self._rng, self._kind = encoding, rng, kind
        self._labels = nearest_codes(encoding.points, encoding.centers)
        self._shares = np.bincount(self._labels, None, len(encoding.centers)) / len(self._labels)

    def label_law(self, cluster: int, schedule: Schedule) -> Floats:
        shares, share = self._shares, self._shares[cluster]
        if not 0 < share < 1:
            return shares
        garbage = schedule.garbage(share)
        law: Floats = shares * garbage / (1 - share)
        law[cluster] = 1 - garbage
        return law

    def labels(self, cluster: int, schedule: Schedule, shots: int) -> Ints:
        law = self.label_law(cluster, schedule)
        return self._rng.choice(len(law), shots, p=law)

    def oracle(self, cluster: int, schedule: Schedule, columns: range) -> EmulatedOracle:
        values, counts = self._distinct(cluster, columns)
        values -= self._encoding.centers[cluster, columns.start : columns.stop]
        law = self.label_law(cluster, schedule)
        garbage = law[:cluster].sum() + law[cluster + 1 :].sum()
        weights = np.append(law[cluster] * counts / counts.sum(), garbage)
        return self._kind(np.vstack([values, np.zeros(len(columns))]), weights, self._rng)

    def direct_oracle(self, cluster: int, column: int | None) -> EmulatedOracle:
        share = float(self._shares[cluster])
        if column is None:
            return EmulatedOracle(np.array([[0.0], [1.0]]), np.array([1 - share, share]), self._rng)
        values, counts = self._distinct(cluster, range(column, column + 1))
        return EmulatedOracle(values, counts / len(self._labels), self._rng, 1 - share)

    def joint_oracle(self, clusters: list[int]) -> EmulatedOracle:
        n, d = self._encoding.points.shape
        values, counts = zip(*(self._distinct(j, range(d)) for j in clusters), strict=True)
        blocks = np.arange(len(clusters)).repeat([len(each) for each in counts])
        inside = np.concatenate(counts)
        return self._kind(np.vstack(values), inside / n, self._rng, 1 - inside.sum() / n, blocks)

    def costs(self, cluster: int, schedule: Schedule) -> Parts:
        return self._encoding.shape.amplified_parts(schedule.rounds)

    def direct_costs(self, cluster: int | None) -> Parts:
        return self._encoding.shape.direct_parts(joint=cluster is None)

    def _distinct(self, cluster: int, columns: range) -> tuple[Floats, Ints]:
        """The values that a cluster takes on these columns, and how often."""
        rows = self._encoding.points[self._labels == cluster, columns.start : columns.stop]
        values, counts = np.unique(rows, axis=0 if len(columns) > 1 else None, return_counts=True)
        return values.reshape(-1, len(columns)).astype(np.float64), counts
