"""The "marginals" backend: each coordinate of a clipped shot has its own law, and no more.

The whole law has (32√d)ᵈ entries. But measuring the other axes first does not change the law of one
axis, and leaves only a line of the grid to simulate. Each coordinate of each shot draws its own
line, so their correlations are lost. The estimator's proof does not use those.
"""

from __future__ import annotations

import functools

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft

from quantum.backends.emulated import EmulatedOracle
from quantum.backends.heralding import until_accepted
from quantum.backends.walk import Amplitudes, in_pieces, mean_after
from quantum.estimators.clipped import STRENGTH, axis, clip_level, phase_variable
from quantum.estimators.grid import twos_complement
from quantum.estimators.oracle import ClippedShot
from reference.data.arrays import Floats, Ints

# Where the shortcut might miss c_N by more than this, the walk is taken in full.
TOLERANCE = 1e-3
NODES = 7  # Each further Chebyshev node gains about two digits, since |⟨u, x⟩|/50 is small.
_NEWTON_STEPS = 2  # The first guess Ey is right to three digits, and each step doubles that.


class MarginalOracle(EmulatedOracle):
    def clipped(self, shot: ClippedShot, shots: int) -> tuple[Ints, int]:
        """Every axis sees the same law of rejections, so the first one counts the attempts."""
        x, weights = self.variable(shot)
        attempt = functools.partial(self._attempt, x, weights, shot)
        axes = [until_accepted(functools.partial(attempt, a), shots) for a in range(x.shape[1])]
        return np.stack([readings for readings, _ in axes], axis=1), axes[0][1]

    def _attempt(self, x: Floats, weights: Floats, shot: ClippedShot, a: int, count: int) -> Ints:
        places, window = axis(x.shape[1])
        lines = self.rng.choice(places, (count, x.shape[1]), p=window**2)
        cumulative = line_laws(x, weights, shot, a, lines).cumsum(axis=1)
        # A draw beyond the last entry is a rejection.
        read = (cumulative <= self.rng.random((count, 1))).sum(axis=1)
        return twos_complement(read[read < len(places)], len(places).bit_length() - 1)


def line_laws(x: Floats, weights: Floats, shot: ClippedShot, a: int, lines: Floats) -> Floats:
    """For each line, the probability that an attempt is accepted and reads each value on axis a.

    A row of `lines` holds the point u that the other axes were measured in. Its entry a is ignored.
    """
    window = axis(x.shape[1])[1]

    def laws(some: Floats) -> Floats:
        rest = some @ x.T - np.outer(some[:, a], x[:, a])
        returns = _along_lines(x[:, a], rest, weights, shot)
        return np.asarray(np.abs(fft.fft(window * returns, norm="ortho")) ** 2)

    return in_pieces(laws, lines, NODES * len(x) + len(window))


def _along_lines(own: Floats, rest: Floats, weights: Floats, shot: ClippedShot) -> Amplitudes:
    """c_N at each point u of each line, where ⟨u, x⟩ is u·`own` plus that line's row of `rest`.

    If nothing on a line is clipped, its eigenvector is analytic in u, and is interpolated.
    """
    places, (nodes, to_series, to_places) = axis(shot.guess.size)[0], _nodes(shot.guess.size)
    y = STRENGTH * (nodes[:, None] * own + rest[:, None])
    phases, overlaps, errors = _eigenvector(y, weights, shot.steps)
    series = phases @ to_series
    returns = (overlaps @ to_series @ to_places) * np.exp(1j * (series @ to_places))
    error = errors.max(axis=1) + np.abs(series[:, -2:]).sum(axis=1)
    clipped = STRENGTH * (np.abs(own) + np.abs(rest)).max(axis=1) > clip_level(shot.radius)
    for line in np.flatnonzero(clipped | ~(error <= TOLERANCE)):
        pointwise = functools.partial(_at_points, own, rest[line], weights, shot)
        returns[line] = in_pieces(pointwise, places, len(own))
    return np.asarray(returns)


def _at_points(
    own: Floats, rest: Floats, weights: Floats, shot: ClippedShot, places: Floats
) -> Amplitudes:
    y = phase_variable(np.outer(places, own) + rest, shot.radius)
    phases, overlaps, errors = _eigenvector(y, weights, shot.steps)
    returns: Amplitudes = overlaps * np.exp(1j * phases)
    doubtful = ~(errors <= TOLERANCE)
    if doubtful.any():
        returns[doubtful] = mean_after(y[doubtful], weights, shot.steps)
    return returns


@np.errstate(all="ignore")  # If Newton's method fails, the error that is returned shows it.
def _eigenvector(y: Floats, weights: Floats, steps: int) -> tuple[Floats, Floats, Floats]:
    """For each variable along the last axis of `y`: Nθ, w, and a bound on |c_N − w·exp(iNθ)|.

    If f = (y − t)/(1 + ty) has mean 0, then 1 − if is an eigenvector of the walk with the phase
    θ = 2·arctan t. It holds the part w = 1/(1 + Ef²) of the starting state. A mean of f that
    Newton's method leaves over moves θ by at most twice as much.
    """
    t = (y @ weights)[..., None]
    for _ in range(_NEWTON_STEPS):
        f = (y - t) / (1 + t * y)
        t = t + (1 + t * t) * ((f @ weights) / (1 + (f * f) @ weights))[..., None]
    f = (y - t) / (1 + t * y)
    overlaps = 1 / (1 + (f * f) @ weights)
    errors = 1 - overlaps + 2 * steps * np.abs(f @ weights)
    return 2 * steps * np.arctan(t[..., 0]), overlaps, errors


@functools.cache
def _nodes(dimension: int) -> tuple[Floats, Floats, Floats]:
    """Chebyshev nodes, and matrices from values there to a series, and from that to the axis."""
    nodes, places = chebyshev.chebpts2(NODES), axis(dimension)[0]
    at_nodes, at_places = (chebyshev.chebvander(u, NODES - 1).T for u in (nodes, places))
    return nodes, np.asarray(np.linalg.inv(at_nodes)), np.asarray(at_places)
