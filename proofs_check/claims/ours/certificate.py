"""Bounds on drift from a sample, the certificate made of them, and the fit that ends with one."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

import reference
from proofs_check.claims.ours import hostile_runs
from proofs_check.claims.ours.drift_oracle import Recorded, least_bounds, some_false, squared_drifts
from proofs_check.claims.ours.every_run import AtMost, every_run, exact_check
from proofs_check.claims.ours.populations import Population, on_a_line
from proofs_check.evidence.measured import Readings, measured_check
from proofs_check.evidence.monte_carlo import Tally, chance_at_most
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role
from reference.data.arrays import Floats
from reference.data.sources import as_rows
from reference.drift import Lengths, drift_bound
from reference.fitting.polish import Polish
from reference.fitting.sampler import Sampler

DELTA = 0.75  # This is so large that a few hundred runs can tell a rate of failure from it.


# Exact chances


def _any_prefix(context: Context) -> Iterator[AtMost]:
    """The chance that a bound is ever false, when it is tried after each draw with any trimming."""
    draws = context.profile.pick(30, 40, 120)
    laws = [({0: 3, 1: 1}, 1), ({0: 8, 1: 1}, 0.6), ({-1: 1, 1: 6}, 1), ({-1: 6, 9: 4}, 0.7)]
    for law, tolerance in laws:
        population = on_a_line(law)
        (squared,) = squared_drifts(population, population.centers)
        for delta in context.profile.pick([DELTA], [DELTA, 0.1], [0.99, DELTA, 0.3, 0.1, 0.01]):
            bounds = iter(_all_bounds(np.array([*law], float), draws, tolerance, delta))
            # unfailed[h] counts the lists of draws with h of the second point and no false bound.
            (first, second), unfailed = law.values(), [1]
            for _ in range(draws):
                pairs = zip([*unfailed, 0], [0, *unfailed], strict=True)
                unfailed = [
                    (first * a + second * b) * (Fraction(max(next(bounds), 0)) ** 2 >= squared)
                    for a, b in pairs
                ]
            chance = 1 - Fraction(sum(unfailed), population.n**draws)
            instance = population.as_json() | {"tolerance": tolerance, "draws": draws}
            yield AtMost("Pr(some bound is false) ≤ δ", chance, Fraction(delta), instance)


def _all_bounds(points: Floats, draws: int, tolerance: float, delta: float) -> Floats:
    """The bound for each sample size and count of the second point, each passed as a cluster."""
    copies = np.array([(m - h, h) for m in range(1, draws + 1) for h in range(m + 1)])
    labels = np.arange(len(copies)).repeat(copies.sum(axis=1))
    squares = np.tile(points**2, len(copies)).repeat(copies.ravel())
    floor = Lengths.none(len(copies)).extended(labels, squares).floor(-math.log(delta))
    bound = partial(drift_bound, floor=floor, tolerance=tolerance, log_odds=-math.log(delta))
    trimmed = [
        bound(
            counts=copies.sum(axis=1),
            aside=(copies - kept).sum(axis=1),
            residual_sums=kept @ points[:, None],
            squares=kept @ points**2,
        )
        for kept in (copies, copies * [1, 0], copies * [0, 1])
    ]
    least: Floats = np.min(trimmed, axis=0)
    return least


def _false_chance(population: Population, judge: Callable[[Any], reference.Certificate]) -> Any:
    squared = squared_drifts(population, population.centers)
    return sum(p for found, p in every_run(population, judge) if some_false(found.bounds, squared))


def _every_certificate(context: Context) -> Iterator[AtMost]:
    """These data are so few that an exact pass follows the first round or the second."""
    quick = [(on_a_line({0: 11, 1: 9}), 0.75), (on_a_line({0: 8, 1: 12}, {0: 8, 1: 12}), 1)]
    usual, deep = [(on_a_line({0: 44, 1: 36}), 0.75)], [(on_a_line({-1: 16, 1: 64}), 0.5)]
    for population, tolerance in quick + context.profile.pick([], usual, usual + deep):
        judge = partial(reference.certify, centers=population.centers, tolerance=tolerance, rng=0)
        chance = _false_chance(population, partial(judge, delta=DELTA))
        instance = population.as_json() | {"tolerance": tolerance}
        yield AtMost("Pr(some bound is false) ≤ δ", chance, Fraction(DELTA), instance)


def _every_attempt(context: Context) -> Iterator[AtMost]:
    """Attempts are independent given their centres, so each is held to its own part of δ."""

    def attempt(centers: Floats, number: int, source: Any) -> reference.Certificate:
        rows = Sampler(as_rows(source), None, 1)
        return Polish(rows, None, 0.9, DELTA, np.random.default_rng(0)).attempt(centers, number)

    cases = [on_a_line({0: 9, 1: 15}), on_a_line({0: 15, 1: 25}), on_a_line({0: 21, 1: 35})]
    for number, population in enumerate(cases, 1):
        chance = _false_chance(population, partial(attempt, population.centers, number))
        allowed = Fraction(DELTA) / (number * (number + 1))
        instance = population.as_json() | {"attempt": number}
        yield AtMost("Pr(attempt i has a false bound) ≤ δ/(i(i + 1))", chance, allowed, instance)


# The formula, on the rows that were read


def _replayed_certificates(context: Context) -> Iterator[Readings]:
    """Distinct rows with heavy tails, a centre a little off, and perhaps a few far outliers."""
    rng = context.rng()
    for _ in range(context.profile.pick(6, 6, 60)):
        data, center = rng.standard_t(3, (40_000, 3)), rng.normal(size=(1, 3)) / 8
        data[: rng.choice([0, 100]), -1] = 1e6
        source, tolerance, delta = Recorded(data), rng.uniform(0.2, 0.4), 10 ** -rng.uniform(1, 3)
        result = reference.certify(source, center, tolerance, delta, rng=rng)
        if not result.exact:
            (least,) = least_bounds(source.rounds, center, tolerance, delta)
            yield {"least allowed ≤ bound": (least, result.bounds[0])}


# Trials, as a user would run them


def _trials(
    adversaries: dict[str, tuple[Population, float]],
    judged: Callable[[Population, float, np.random.Generator], tuple[Floats, Floats]],
    runs: int,
) -> Check:
    """`judged` gives centres and their bounds. The first adversary comes nearest to δ."""

    def run(context: Context) -> Outcome:
        rng, trials, tallies = context.rng(), context.profile.pick(runs, runs, 2 * runs), []
        for name in list(adversaries)[: context.profile.pick(1, 1, None)]:
            population, tolerance = adversaries[name]
            results = (judged(population, tolerance, rng) for _ in range(trials))
            false = sum(some_false(b, squared_drifts(population, c)) for c, b in results)
            tallies.append(Tally(name, false, trials, DELTA))
        return chance_at_most(tallies, context.false_alarm)

    return Check("runs on adversarial data", Kind.STATISTICAL, run)


def _certified(data: Population, tolerance: float, rng: Any) -> tuple[Floats, Floats]:
    result = reference.certify(data.array, data.centers, tolerance, DELTA, rng=rng)
    return data.centers, result.bounds


def _fitted(data: Population, tolerance: float, rng: Any) -> tuple[Floats, Floats]:
    options = {"init": data.centers, "max_steps": 1, "tolerance": tolerance, "delta": DELTA}
    result = hostile_runs.quiet_fit(data.array, len(data.centers), rng=rng, **options)
    assert result.certificate
    return result.centers, result.certificate.bounds


# A sample that misses the rare rows sees no drift, and the true drift is just over its bound.
ONE_CLUSTER = {
    "hidden rows": (on_a_line({0: 231, 400: 9}), 0.207),
    "a tilted coin": (on_a_line({-1: 300, 1: 700}), 0.5),
    "rare rows that balance the rest": (on_a_line({-1: 950, 5: 50}), 0.4),
}
TWO_CLUSTERS = {
    "hidden rows in the larger": (on_a_line({0: 4720, 400: 280}, {0: 880}), 0.35),
    "hidden rows in both": (on_a_line({0: 2680, 400: 320}, {0: 2680, -400: 320}), 0.35),
    "two tilted coins": (on_a_line({-1: 300, 1: 700}, {-1: 700, 1: 300}), 0.5),
}
UNFINISHED = {"rows that the step missed too": (on_a_line({0: 200_000, 400: 80}), 0.02)}

_FORMULA = "the formula, on the rows that were read"
_BOUND_CODE = ("reference.drift.drift_bound", "reference.drift.Lengths.floor", "reference.certify")
_DRAWS = "Rows are drawn independently, uniformly or in proportion to their weights."

CLAIMS = (
    Claim(
        id="sharp-drift-bound",
        title="A centre's drift can be bounded from a sample",
        statement="With x a row's offset from its centre, the drift is ρ = ‖E x‖/√E‖x‖². Of m "
        "draws set any o aside and sum over the rest. The bound holds with probability 1 − δ for "
        "all m, all such choices, each stake a, and each floor s on E‖x‖² that the draws support.",
        formula=r"\rho \le \frac{\|\sum x\|}{m\sqrt{s}} + a\left(\frac{1}{3} + "
        r"\frac{\sum \|x\|^2}{6ms}\right) + \frac{\ln(1/\delta_a) + o \ln 4}{ma}",
        hypotheses=(
            _DRAWS,
            "The stakes, the κ and their parts of δ are fixed before the draws.",
            "The mean over κ of Π(1 − κ + κ‖x‖²/s) is at least one over the floor's part of δ.",
        ),
        role=Role.OWN,
        code=_BOUND_CODE,
        checks=(
            exact_check("every sample, at every size", _any_prefix),
            measured_check(_FORMULA, Kind.PROPERTY, _replayed_certificates),
            _trials(ONE_CLUSTER, _certified, 120),
        ),
    ),
    Claim(
        id="sharp-certify",
        title="The certificate keeps its promise",
        statement="Although what it has seen decides which rows it trims, how large its rounds are "
        "and when it stops, all the bounds r_j that certify reports are true with probability "
        "1 − δ, whether or not they are within the tolerance. Nothing is assumed of the data.",
        formula=r"\Pr(\rho_j \le r_j \text{ for all } j) \ge 1 - \delta",
        hypotheses=(_DRAWS, "The centres do not depend on those draws."),
        role=Role.OWN,
        uses=("sharp-drift-bound",),
        code=("reference.certify", "reference.fitting.sample.Sample.add", "reference.drift.drifts"),
        checks=(
            exact_check("every run", _every_certificate),
            measured_check(
                "the formula, on hostile data", Kind.PROPERTY, hostile_runs.certificates
            ),
            Check("the law of its draws", Kind.STATISTICAL, hostile_runs.draws_of_certify),
            _trials(TWO_CLUSTERS, _certified, 100),
        ),
    ),
    Claim(
        id="sharp-certified-fit",
        title="A fit with a tolerance ends with true bounds",
        statement="Attempt i certifies the centres on fresh rows at δ/(i(i + 1)). So with "
        "probability 1 − δ the bounds r_j that fit returns are true of the centres that it "
        "returns, however many attempts it made. It need not reach the tolerance.",
        formula=r"\Pr(\rho_j(\hat c) \le r_j \text{ for all } j) \ge 1 - \delta",
        hypotheses=(_DRAWS,),
        role=Role.OWN,
        uses=("sharp-certify",),
        code=("reference.fit", "reference.fitting.polish.Polish.attempt"),
        checks=(
            exact_check("every run of an attempt", _every_attempt),
            measured_check("each attempt, on hostile data", Kind.PROPERTY, hostile_runs.fits),
            measured_check("fresh rows", Kind.STATISTICAL, hostile_runs.draws_of_fit),
            _trials(UNFINISHED, _fitted, 40),
        ),
    ),
)
