"""Recorded runs of `quantum_step` and `certify`, for the twin to hold against their theorems."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

import reference
from proofs_check.coq.facts import Case, listed, naturals, rational, row
from proofs_check.evidence.amplified_runs import AmplifiedRun, Coordinate, amplified_run
from quantum.budget import Budget
from quantum.estimators import clipped
from reference import drift
from reference.data.arrays import Floats, Ints
from reference.fitting import sample


def budgets(rng: np.random.Generator) -> Iterator[Case]:
    """Δ, and the rounds that the step ran, are those that the theorem asks for."""
    run = amplified_run(rng)
    yield Case(dict(fact for one in run.coordinates for fact in _budget_facts(run, one)))


def clipped_budgets(rng: np.random.Generator) -> Iterator[Case]:
    """With the clipped estimator, the step runs the rounds of sharp-vector-estimator."""
    run = amplified_run(rng, "clipped")
    last = run.coordinates[-1]
    rounds = f"ClippedRounds {_allotment(run, last)[0]} {clipped_rounds(last.rounds)}"
    yield Case({f"cluster {last.cluster} takes the theorem's rounds": rounds})


def clipped_rounds(asked: Sequence[tuple[Any, ...]]) -> str:
    """M, and the settings and number of each round's shots, from the last round to the first."""
    rounds = (
        f"ClippedRound {row(shot.gains)} {rational(shot.radius)} {shot.steps} {shots}"
        for shot, shots in reversed(asked)
    )
    return f"{len(clipped.axis(asked[0][0].guess.size)[0])} {listed(rounds)}"


def _allotment(run: AmplifiedRun, one: Coordinate) -> tuple[str, tuple[float, ...]]:
    """The unit of the codes is a power of two, so dividing by it is exact."""
    codes, unit, shape = run.encoding, run.encoding.unit, run.encoding.shape
    epsilon, phi = run.epsilon / unit, run.phi[one.cluster] / unit**2
    rounding, share = codes.error / unit, 1 / min(run.k_c, shape.n)
    numbers = epsilon, run.delta, codes.diameter, rounding, phi, share
    return f"(Allotment {shape.k} {shape.d} {' '.join(map(rational, numbers))})", numbers


def _budget_facts(run: AmplifiedRun, one: Coordinate) -> Iterator[tuple[str, str]]:
    codes, shape = run.encoding, run.encoding.shape
    given, (epsilon, _, _, rounding, phi, share) = _allotment(run, one)
    infidelity = " ".join(map(rational, (epsilon, codes.diameter, one.infidelity)))
    yield f"Δ is {one.infidelity}", f"Infidelity {infidelity}"
    # The steps are rounded up, which would hide a small error in σ, so σ is compared too.
    budget = Budget(
        shape=shape, epsilon=epsilon, delta=run.delta, diameter=codes.diameter, rounding=rounding
    )
    sigma = budget.with_garbage(budget.spread_from(phi, share))
    yield f"σ is {sigma}", f"WidenedSpread {given} {rational(sigma)}"
    steps, shots = [], []
    for t, (_, radius, its_steps, its_shots) in enumerate(reversed(one.rounds), 1):
        steps.append(str(its_steps))
        shots.append(its_shots)
        yield f"round {t} has radius {radius}", f"RoundRadius {given} {t} {rational(radius)}"
    yield (
        f"column {one.column} of cluster {one.cluster} takes {listed(steps)} steps, {shots} shots",
        f"Rounds {given} {rational(codes.extents[one.column])} {listed(steps)}%Z {naturals(shots)}",
    )


class _Repeated:
    """A table whose row i is `points[i % len(points)]`. It records which points are drawn."""

    def __init__(self, points: Floats, copies: int) -> None:
        self.shape, self._points = (copies * len(points), points.shape[1]), points
        self.rounds: list[Ints] = []

    def __getitem__(self, indices: Ints) -> Floats:
        self.rounds.append(indices % len(self._points))
        return self._points[self.rounds[-1]]


def certificates(rng: np.random.Generator) -> Iterator[Case]:
    """Each bound that `certify` reports is one that the theorem allows, on the rows that it drew.

    The drifts are small, so a few hundred rows are enough. One point is so far from its centre
    that it is often trimmed.
    """
    centers = np.array([[0.0, 0.0], [40.0, 0.0]])
    offsets = rng.integers(1, 4, (16, 2))
    points = centers[np.arange(32) % 2] + np.vstack([offsets, -offsets])
    points[0, 1] = 30
    source, tolerance, delta = _Repeated(points, 10_000), rng.integers(10, 14) / 16, 1 / 16
    bounds = reference.certify(source, centers, tolerance, delta, rng=rng).bounds
    given = f"D {_bets(tolerance)} {rational(delta)} {naturals(np.concatenate(source.rounds))}"
    looks = list(_looks(points, centers, source.rounds, delta))[::-1]  # The last is usually best.
    facts = {
        f"the draws bound the drift of centre {j} by {bound}": (
            f"Reported {given} {listed(look[j] for look in looks)} {j} {rational(bound)}"
        )
        for j, bound in enumerate(bounds)
    }
    yield Case(facts, points, centers)


def _bets(tolerance: float) -> str:
    """The library's bets. Coq checks that their parts of δ, as decimals, sum to at most 1."""
    *parts, floor = (Fraction(str(x)) for x in (*drift.STAKE_SHARES, drift.FLOOR_SHARE))
    stakes = zip([*tolerance * drift.STAKES, drift.ROUGH_STAKE], parts, strict=True)
    pairs = listed(f"({rational(stake)}, {rational(part)})" for stake, part in stakes)
    return f"(Bets {pairs} {row(drift.KAPPAS)} {rational(floor)})"


def _looks(
    points: Floats, centers: Floats, rounds: list[Ints], delta: float
) -> Iterator[list[str]]:
    """After each round, the library's trimming radius and floor for each centre, as hints."""
    k, labels = len(centers), reference.assign(points, centers)
    squares, radii = ((points - centers[labels]) ** 2).sum(axis=1), np.zeros(k)
    for done in range(1, len(rounds) + 1):
        drawn = np.concatenate(rounds[:done])
        lengths = drift.Lengths.none(k).extended(labels[drawn], squares[drawn])
        floors = lengths.floor(math.log(k / delta))
        radii = np.maximum(radii, sample.FAR * np.bincount(labels[drawn], minlength=k) * floors)
        yield [f"Look {len(drawn)} {rational(radii[j])} {rational(floors[j])}" for j in range(k)]
