"""The step that certifies itself, and the confidence radius that it stops by."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from proofs_check.claims.ours.batch_checks import ONE_CLUSTER
from proofs_check.claims.ours.certified_formulas import one_run, radii
from proofs_check.claims.ours.hostile_runs import certified_steps, radii_however_stored
from proofs_check.claims.ours.populations import (
    Cluster,
    Population,
    batches,
    on_a_line,
    random_batch_size,
    random_population,
)
from proofs_check.evidence.agreement import agreement_check
from proofs_check.evidence.draws import Draws, drawn_check
from proofs_check.evidence.measured import measured_check
from proofs_check.evidence.monte_carlo import Tally, chance_at_most
from proofs_check.evidence.terms import ACCURACY
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role, Verdict, Witness
from reference import CertifiedStep, certified_step
from reference.certified import confidence_radius
from reference.data.arrays import Floats

RADIUS, EPSILON, DELTA = 40, 5.0, 0.25
_MANY = 5_000  # With this many copies of each point, the step never prefers a full pass.
_AXES = tuple(
    tuple(sign * RADIUS * (i == j) for i in range(12)) for j in range(12) for sign in (1, -1)
)


ADVERSARIES = {
    # A sample without the outlier shows no spread at all, and is just over ε wrong.
    "hidden outlier": on_a_line({-RADIUS: 14, RADIUS: 1}, times=_MANY),
    "rare outlier": on_a_line({0: 300, RADIUS: 1}, times=_MANY),
    "widest spread": on_a_line({-RADIUS: 1, RADIUS: 1}, {-RADIUS: 1, RADIUS: 1}, times=_MANY),
    "tiny cluster, far from its centre": on_a_line({-1: 20, 1: 20}, {RADIUS: 1}, times=_MANY),
    "twelve dimensions": Population((Cluster(_AXES, (_MANY,) * len(_AXES)),)),
}


def coverage_check(step: Callable[..., CertifiedStep] = certified_step) -> Check:
    """A run fails if a centre lies outside its reported bound, or that bound is above ε."""

    def fails(population: Population, rng: np.random.Generator) -> bool:
        result = step(population.array, population.centers, EPSILON, DELTA, radius=RADIUS, rng=rng)
        errors = np.linalg.norm(result.centers - population.means, axis=1)
        return bool((errors > result.error_bounds).any() or result.error_bounds.max() > EPSILON)

    def run(context: Context) -> Outcome:
        rng, trials = context.rng(), context.profile.pick(150, 200, 3_000)
        tallies = [
            Tally(name, sum(fails(population, rng) for _ in range(trials)), trials, DELTA)
            for name, population in list(ADVERSARIES.items())[: context.profile.pick(2, None, None)]
        ]
        return chance_at_most(tallies, context.false_alarm)

    return Check("runs on adversarial data", Kind.STATISTICAL, run)


def radius_check(radius_of: Callable[..., Floats] = confidence_radius) -> Check:
    """The exact chance that the radius falls short, over every sample of a cluster."""

    def examine(draws: Draws) -> Outcome:
        d, allowances = (
            int(draws.integers(1, 4)),
            [Fraction(9, 10) ** (i * i) for i in range(1, 11)],
        )
        population = random_population(draws, draws.choice(ONE_CLUSTER), d)
        m, ratios = random_batch_size(draws, len(population.copies)), []
        draws.report(n=population.n, d=d, m=m)
        chances = _shortfalls(population.clusters[0], m, allowances, radius_of)
        for chance, allowed in zip(chances, allowances, strict=True):
            ratios.append(float(chance / allowed))
            if chance > allowed:
                summary = f"the radius falls short with chance {float(chance):.6g} > {allowed}"
                values = population.as_json() | {"count": m, "chance": str(chance)}
                return Outcome(Verdict.REFUTED, len(ratios), witness=Witness(summary, values))
        return Outcome(Verdict.HOLDS, len(ratios), max(ratios))

    name = "every sample, with rare outliers"
    return drawn_check(name, Kind.EXACT, examine, (100, 1_000, 10_000))


def _shortfalls(
    cluster: Cluster, m: int, allowances: list[Fraction], radius_of: Callable[..., Floats]
) -> list[Fraction]:
    splits, ways = batches(cluster.copies, m)
    points = np.array(cluster.points, dtype=float)
    # The ball is a hair wider than the data, as it is in the step.
    reach = max(float(np.linalg.norm(points, axis=1).max()), 1.0) * (1 + 1e-6)
    weights = splits.astype(float) / m
    moved = np.linalg.norm(weights @ points, axis=1) / reach
    mean_square = weights @ (points**2).sum(axis=1) / reach**2
    scaled_errors = ((splits @ cluster.scaled_offsets) ** 2).sum(axis=1)
    chances = []
    for allowed in allowances:
        radii = radius_of(np.full(len(ways), m), moved, mean_square, math.log(3 / allowed))
        # Python compares an integer with a float exactly.
        short = scaled_errors > ((radii * reach * m * cluster.size) ** 2).astype(object)
        chances.append(Fraction(ways[short].sum(), cluster.size**m))
    return chances


CLAIMS = (
    Claim(
        id="sharp-confidence-radius",
        title="A confidence radius from the sample alone",
        statement="A sample's mean and mean squared length give a radius r about its mean that "
        "holds the cluster's true mean, with no knowledge of the variance.",
        formula=r"\Pr(\|\hat c - c\| > r) \le 3e^{-\ell}",
        hypotheses=(
            "The cluster lies in a known ball.",
            "The sample is m independent draws, and ℓ > 0.",
        ),
        role=Role.OWN,
        uses=("sharp-pinelis",),
        code=("reference.certified.confidence_radius",),
        checks=(agreement_check("the formula", radii), radius_check()),
    ),
    Claim(
        id="sharp-certified-step",
        title="The certified step keeps its promise",
        statement="Although what it has seen decides when it stops, the certified step leaves "
        "every centre within its reported bound r_j, and so within ε, with probability 1 − δ.",
        formula=r"\Pr(\|\hat c_j - c_j\| \le r_j \le \varepsilon "
        r"\text{ for all } j) \ge 1 - \delta",
        hypotheses=("Every point is within the given radius of its nearest old centre.", ACCURACY),
        role=Role.OWN,
        uses=("sharp-confidence-radius",),
        code=("reference.certified_step", "reference.parameters"),
        checks=(
            agreement_check("bounds and rounds", one_run),
            coverage_check(),
            measured_check("hostile data", Kind.STATISTICAL, certified_steps),
            agreement_check("the radius to give it", radii_however_stored, 32),
        ),
    ),
)
