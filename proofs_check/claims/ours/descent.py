"""A damped run reaches small drift: the law of one step, and the theorem on many."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np

import reference
from proofs_check.claims.ours.every_run import AtMost, every_run, exact_check
from proofs_check.claims.ours.hostile_runs import damped_runs
from proofs_check.claims.ours.populations import Cluster, Population, on_a_line
from proofs_check.evidence import oracle
from proofs_check.evidence.enumeration import all_batches
from proofs_check.evidence.measured import measured_search
from proofs_check.evidence.monte_carlo import Tally, chance_at_most, chance_equals
from proofs_check.evidence.oracle import Exact, rationals
from proofs_check.evidence.real_steps import CENTERS, THREE_POINTS, law_tallies
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role
from reference.data.arrays import Floats

# ε and p, for batches of 2 to 8 rows.
SCHEDULES = ((1, 1), (1, 0.5), (0.75, 0.75), (0.5, 1), (0.5, 0.5), (0.25, 1))


def _gains(points: Exact, centers: Exact) -> list[tuple[Fraction, Fraction]]:
    """p_j and g_j of each cluster that is not empty."""
    sizes = np.bincount(oracle.assign(points, centers), minlength=len(centers))
    moves = ((oracle.lloyd(points, centers) - centers) ** 2).sum(axis=1)
    shares = [Fraction(int(size), len(points)) for size in sizes]
    return [(p, p * move) for p, move in zip(shares, moves, strict=True) if p]


def _unsettled(points: Exact, centers: Exact, epsilon: float, share: float) -> bool:
    large = sum(gain for p, gain in _gains(points, centers) if p >= share)
    return large > Fraction(epsilon) * oracle.cost(points, centers)


def _batch_size(epsilon: float, share: float) -> int:
    return math.ceil(2 / (Fraction(epsilon) * Fraction(share)))


def _least_cost(population: Population, k: int) -> Fraction:
    """L*, over every partition of the distinct points."""
    points = rationals(population.array)
    atoms = np.arange(len(population.copies)).repeat(population.copies)

    def cost(labels: Exact) -> Fraction:
        parts = (points[labels == j] for j in set(labels))
        return Fraction(sum(((p - p.sum(axis=0) / len(p)) ** 2).sum() for p in parts), len(points))

    labellings = product(range(k), repeat=len(population.copies))
    return min(cost(np.array(labels)[atoms]) for labels in labellings)


def _instances(context: Context) -> Iterator[tuple[Population, Floats, float, float]]:
    """Three points, each of them repeated, and one or two centres that may lie far off."""
    rng = context.rng()
    for count in range(context.profile.pick(12, 18, 120)):
        points = rng.choice(19, 3, replace=False)[:, None] * rng.choice([1, 1, 30], (3, 1)) - 9
        # More rows than any batch has, so that no batch is taken for a full pass.
        copies = rng.integers(3, 6, size=3).tolist()
        population = Population((Cluster(tuple(map(tuple, points.tolist())), tuple(copies)),))
        centers = rng.normal(size=(rng.integers(1, 3), 1)) * rng.choice([3, 300])
        epsilon, share = SCHEDULES[count % len(SCHEDULES)]
        yield population, centers.round(), epsilon, share


def _next_centers(
    population: Population, centers: Floats, epsilon: float, share: float
) -> list[tuple[Floats, Fraction]]:
    runs = every_run(
        population, lambda rows: reference.damped_run(rows, centers, epsilon, share, 1)
    )
    return [(run.centers, chance) for run, chance in runs]


def _mean_cost(points: Exact, law: list[tuple[Floats, Fraction]]) -> Fraction:
    return sum((p * oracle.cost(points, rationals(c)) for c, p in law), Fraction(0))


def _descent(context: Context) -> Iterator[AtMost]:
    for population, centers, epsilon, share in _instances(context):
        points, b, tau = (
            rationals(population.array),
            _batch_size(epsilon, share),
            1 / Fraction(epsilon),
        )
        mean = _mean_cost(points, _next_centers(population, centers, epsilon, share))
        cost, gains = oracle.cost(points, rationals(centers)), _gains(points, rationals(centers))
        saved = sum(gain * max(Fraction(0), 1 - tau / ((b + 1) * p)) for p, gain in gains)
        phi = cost - sum(gain for _, gain in gains)
        instance = population.as_json() | {"centers": centers.tolist(), "tau": str(tau), "b": b}
        yield AtMost("the descent law", mean, cost - saved + phi / (4 * tau), instance)


def _many_steps(context: Context) -> Iterator[AtMost]:
    """Follow every path for as long as G > εL.

    The bound is loose, so each step is also held to the contraction that the bound comes from.
    """
    for population, start, epsilon, share in _instances(context):
        points, rate = rationals(population.array), 1 - Fraction(epsilon) / 4
        instance = population.as_json() | {"centers": start.tolist(), "ε": epsilon, "p": share}
        bound = oracle.cost(points, rationals(start)) / _least_cost(population, len(start))
        paths, steps = [(start, Fraction(1))], context.profile.pick(2, 2, 3)
        for t in range(1, steps + 1):
            paths = [(c, p) for c, p in paths if _unsettled(points, rationals(c), epsilon, share)]
            staying = sum((chance for _, chance in paths), Fraction(0))
            yield AtMost(f"the bound at T = {t}", staying, bound * rate**t, instance)
            unsettled, paths = paths if t < steps else [], []
            for centers, chance in unsettled:
                after = _next_centers(population, centers, epsilon, share)
                before = oracle.cost(points, rationals(centers))
                yield AtMost(
                    "E L⁺ ≤ (1 − ε/4)·L", _mean_cost(points, after), rate * before, instance
                )
                paths += [(c, chance * p) for c, p in after]


def _oracle_law(centers: Exact, epsilon: float, share: float) -> Iterator[tuple[Exact, Fraction]]:
    points = rationals(THREE_POINTS)
    for batch, chance in all_batches(len(points), _batch_size(epsilon, share)):
        counts = rationals(np.bincount(oracle.assign(points[batch], centers), minlength=2))
        alpha = counts / (counts + 1 / Fraction(epsilon))
        yield oracle.damped(points, centers, batch, alpha), chance


def _real_law(steps: int) -> Check:
    """The run as a user calls it, held to the exact law of its schedule: b = 3 and τ = 4/3."""

    def run(context: Context) -> Outcome:
        rng, trials, schedule = context.rng(), context.profile.pick(200, 250, 5_000), (0.75, 0.95)
        law = [(rationals(CENTERS), Fraction(1))]
        for _ in range(steps):
            law = [(c, p * q) for old, p in law for c, q in _oracle_law(old, *schedule)]
        runs = (
            reference.damped_run(THREE_POINTS, CENTERS, *schedule, steps, rng=rng)
            for _ in range(trials)
        )
        tallies = law_tallies(
            "the last centres", ((c.flat, p) for c, p in law), (r.centers.flat for r in runs)
        )
        return replace(chance_equals(tallies, context.false_alarm), instances=trials)

    return Check("the real run's law", Kind.STATISTICAL, run)


def _long_runs(context: Context) -> Outcome:
    """Both centres start to one side, so that one of them has no rows for a while."""
    population = on_a_line({-4: 1, -1: 4, 1: 4, 4: 1})
    points, start, epsilon, share = rationals(population.array), [[4.0], [5.0]], 0.5, 0.25
    ratio = oracle.cost(points, rationals(start)) / _least_cost(population, 2)
    steps = math.ceil(math.log(2 * ratio) / -math.log(1 - epsilon / 4))
    rng, trials, staying = context.rng(), context.profile.pick(40, 40, 400), 0
    for _ in range(trials):
        path = reference.damped_run(population.array, start, epsilon, share, steps, rng=rng).path
        staying += all(_unsettled(points, rationals(c), epsilon, share) for c in path[:steps])
    bound = float(ratio) * (1 - epsilon / 4) ** steps
    return chance_at_most(
        [Tally("a start to one side", staying, trials, bound)], context.false_alarm
    )


CLAIMS = (
    Claim(
        id="sharp-descent-law",
        title="A damped step lowers the expected cost",
        statement="Algorithm 8 with α_j = m_j/(m_j + τ), where the batch gives cluster j m_j rows, "
        "saves on average a part of each g_j, the cost saved by moving centre j to its cluster's "
        "mean. It loses at most φ/4τ to noise. Clusters may be tiny or empty.",
        formula=r"\mathbb{E}\,\mathcal{L}(c^+) \le \mathcal{L}(c) - \sum_j g_j "
        r"\max\left(0, 1 - \frac{\tau}{(b + 1) p_j}\right) + \frac{\phi}{4\tau}",
        hypotheses=("τ is at least 1.",),
        role=Role.OWN,
        uses=("lem-b.2",),
        code=("reference.damped_run",),
        checks=(exact_check("every batch", _descent), _real_law(1)),
    ),
    Claim(
        id="sharp-many-steps",
        title="A damped run reaches small drift",
        statement="Let G sum g_j over the clusters that hold at least the share p of the rows. The "
        "chance that G > εL at each of the first T iterates of the damped step falls "
        "geometrically, with batches that depend on neither n nor d.",
        formula=r"\Pr(G > \varepsilon \mathcal{L} \text{ at } c^0, \dots, c^{T-1}) \le "
        r"\frac{\mathcal{L}(c^0)}{\mathcal{L}^*} \left(1 - \frac{\varepsilon}{4}\right)^T",
        hypotheses=(
            "ε lies in (0, 1], p is positive, τ = 1/ε, and b is at least 2/(εp).",
            "The least possible cost L* is positive.",
        ),
        role=Role.OWN,
        uses=("sharp-descent-law",),
        code=("reference.damped_run",),
        checks=(
            exact_check("every path", _many_steps),
            _real_law(2),
            measured_search("each step, on hostile data", damped_runs, (30, 100, 500), 32),
            Check("long runs from a bad start", Kind.STATISTICAL, _long_runs),
        ),
    ),
)
