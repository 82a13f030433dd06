"""Checks of bounds on the chance that a batch fails.

The bound is an argument of each check, so that tests can pass a wrong one.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TypeAlias

import numpy as np

import reference
from proofs_check.claims.ours.populations import (
    Population,
    error_laws,
    random_batch_size,
    random_population,
)
from proofs_check.claims.ours.tail_formulas import Formulas, Moments, Tail
from proofs_check.evidence.draws import Draws, drawn_check
from proofs_check.evidence.intervals import Interval, iv
from proofs_check.model import Check, Context, Kind, Outcome, Verdict, Witness
from reference.bounds.sharp import SIGNIFICANT_BITS
from reference.bounds.weighted import count_floors

# A layout gives the number of distinct points in each cluster. Repeats make a layout likelier.
ONE_CLUSTER = ((2,), (2,), (3,), (4,))
LAYOUTS = (*ONE_CLUSTER, (2, 1), (2, 1), (2, 2), (3, 1), (2, 1, 1), (2, 2, 1))
GUARANTEES = ("per_center", "weighted")


@dataclass(frozen=True)
class Failure:
    """The exact chance that the batch misses a cluster or errs by more than ε."""

    population: Population
    batch_size: int
    guarantee: str
    epsilon: float
    chance: Fraction


# The ratio of a statement's left side to its right, or None where it says nothing.
# A ratio above 1 must be above 1 in exact arithmetic.
Ratio: TypeAlias = Callable[[Failure], Fraction | None]


def enumeration_check(ratio: Ratio, layouts: Sequence[Sequence[int]] = LAYOUTS) -> Check:
    """Hypothesis draws the data and a batch size, and every batch of that size is listed."""

    def examine(draws: Draws) -> Outcome:
        ratios = []
        for failure in _failures(draws, layouts):
            if (found := ratio(failure)) is None:
                continue
            ratios.append(float(found))
            if found > 1:
                return Outcome(Verdict.REFUTED, len(ratios), witness=_witness(failure, found))
        return Outcome(Verdict.HOLDS, len(ratios), max(ratios, default=None))

    name = "every batch, with rare outliers and tiny clusters"
    return drawn_check(name, Kind.EXACT, examine, (100, 1_000, 10_000))


def against_bound(failure_bound: Callable[..., float]) -> Ratio:
    """`failure_bound` is called as `reference.failure_bound` is."""

    def ratio(f: Failure) -> Fraction | None:
        bound = failure_bound(
            f.population.parameters, f.batch_size, f.epsilon, guarantee=f.guarantee
        )
        return f.chance / Fraction(bound) if bound < 1 else None

    return ratio


def against_size(batch_size: Callable[..., int]) -> Ratio:
    """Take a δ just below the chance that a batch of b fails. The size for it must exceed b."""

    def ratio(f: Failure) -> Fraction | None:
        delta = math.nextafter(float(f.chance), 0)
        if not 1e-30 < delta < 0.999:
            return None
        size = batch_size(f.population.parameters, f.epsilon, delta, guarantee=f.guarantee)
        return Fraction(f.batch_size + 1, size)

    return ratio


def against_tail(tail: Tail) -> Ratio:
    """A tail inequality for the mean of one cluster, in interval arithmetic."""

    def ratio(f: Failure) -> Fraction | None:
        # With one cluster the two guarantees are the same statement.
        if f.guarantee != "per_center":
            return None
        bound = tail(Moments.of(f.population.clusters[0]), f.batch_size, iv.mpf(f.epsilon))
        above = math.nextafter(float(bound.b), math.inf)
        return f.chance / Fraction(above) if above < 1 else None

    return ratio


def interval_check(bound: str, batch_size: Callable[..., int] | None = None) -> Check:
    """At the size that the library asks for, the bound's formula is at most δ.

    If that size is the bound's own, it must also be no larger than the formula calls for.
    """
    size_for = batch_size or partial(reference.required_batch_size, bound=bound)

    def run(context: Context) -> Outcome:
        rng = context.rng()
        ratios: list[float] = []
        for guarantee in GUARANTEES * context.profile.pick(3, 4, 30):
            population, epsilon, delta, size = _modest_plan(rng, guarantee, size_for)
            chance = _formula(population, size, epsilon, guarantee, bound).b
            library = partial(
                reference.failure_bound,
                population.parameters,
                epsilon=epsilon,
                guarantee=guarantee,
                bound=bound,
            )
            flaw = "" if chance <= delta else "the formula exceeds δ"
            if not flaw and batch_size is None:
                coarse = guarantee == "weighted" and bound in ("fourth_moment", "combined")
                flaw = _flaw(library, size, delta, float(chance), 2 if coarse else 1.1)
            if flaw:
                note = f"{flaw}: {guarantee}, δ={delta}, ε={epsilon}, b={size}, {population}"
                return Outcome(Verdict.INCONCLUSIVE, len(ratios), note=note)
            ratios.append(float(chance) / delta)
        return Outcome(Verdict.HOLDS, len(ratios), max(ratios))

    return Check("the size returned, in interval arithmetic", Kind.EXACT, run)


def _flaw(
    library: Callable[[int], float], size: int, delta: float, formula: float, slack: float
) -> str:
    """The library's bound may exceed the formula by the factor `slack`.

    That allows for its grid of counts and, in the weighted fourth moment, for its bound on the
    variance of 1/m, where the formula has the variance itself.
    """
    if not formula - 1e-12 <= library(size) <= slack * formula + 1e-12:
        return f"the library's bound is {library(size)} and the formula {formula}"
    fewer = size - (1 << max((size - 1).bit_length() - SIGNIFICANT_BITS, 0))
    return "a smaller batch would do" if fewer and library(fewer) <= delta else ""


def _failures(draws: Draws, layouts: Sequence[Sequence[int]]) -> Iterator[Failure]:
    atoms, d = draws.choice(layouts), int(draws.integers(1, 4))
    population = random_population(draws, atoms, d)
    b = random_batch_size(draws, sum(atoms))
    draws.report(n=population.n, k=len(atoms), d=d, b=b)
    for guarantee, law in error_laws(population, b).items():
        for epsilon in law.hardest_epsilons(16):
            yield Failure(population, b, guarantee, epsilon, law.failure(epsilon))


def _witness(failure: Failure, ratio: Fraction) -> Witness:
    b = failure.batch_size
    summary = (
        f"a batch of {b} fails with chance {float(failure.chance):.6g}: "
        f"the left side is {float(ratio):.6g} times the right"
    )
    values = {
        "batch_size": b,
        "guarantee": failure.guarantee,
        "epsilon": str(Fraction(failure.epsilon)),
        "chance": str(failure.chance),
    }
    return Witness(summary, failure.population.as_json() | values)


def _modest_plan(
    rng: np.random.Generator, guarantee: str, size_for: Callable[..., int]
) -> tuple[Population, float, float, int]:
    """Random data, ε and δ, with a batch so small that the formula can sum over every count."""
    while True:
        population = random_population(rng, rng.integers(2, 5, rng.integers(1, 4)).tolist(), 2)
        epsilon, delta = float(rng.uniform(1, 5)), float(10 ** -rng.uniform(0.3, 3))
        size = size_for(population.parameters, epsilon, delta, guarantee=guarantee)
        shares = population.parameters.sizes / population.n
        if size < 30_000 and np.sqrt(size * shares * (1 - shares)).sum() < 20:
            return population, epsilon, delta, size


def _formula(
    population: Population, size: int, epsilon: float, guarantee: str, bound: str
) -> Interval:
    formulas = Formulas(population, size, epsilon)
    if guarantee == "per_center":
        return formulas.per_center(bound)
    floors = count_floors(size, np.array([c.size / population.n for c in population.clusters]))
    return formulas.weighted(bound, np.unique(floors, axis=0).astype(int).tolist())
