"""What Section 2.3 says of its experiments, each made precise enough to fail."""

import math
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.special import bdtr

from proofs_check.evidence.intervals import Interval, interval, iv, total
from proofs_check.evidence.monte_carlo import Tally, chance_at_most, chance_equals
from proofs_check.evidence.real_steps import minibatch_law
from proofs_check.evidence.trials import TrialEngine
from proofs_check.experiments.images import DIMENSION, mnist, stand_in
from proofs_check.experiments.samplers import (
    PHIS,
    drift,
    four_gaussians,
    lloyd_path,
    one_step_errors,
)
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role, Verdict
from reference.data.arrays import Floats

# The tolerance on the slope and the growth allowed are our readings of the paper's words.
SLOPE, SLOPE_TOLERANCE = -0.5, 0.05
GROWTH = 1.5  # From step 10 to step 20. An error that accumulated steadily would double.
DISTORTED = (0.439, 0.441)  # The chance that the projection changes a distance by over a tenth.


def median_interval(values: Floats, false_alarm: float) -> tuple[float, float]:
    """Order statistics that enclose the true median, whatever the distribution."""
    outside = int((bdtr(np.arange(len(values)), len(values), 0.5) <= false_alarm / 2).sum())
    ordered = np.concatenate([[0.0], np.sort(values), [np.inf]])
    return float(ordered[outside]), float(ordered[-1 - outside])


def slope(context: Context) -> Outcome:
    rng, trials, sizes = context.rng(), 4_000, (100, 6_400)
    phis, intervals = context.profile.pick(PHIS[:1], PHIS, PHIS), []
    for phi in phis:
        dataset = four_gaussians(phi, 40_000, rng)
        engine, share = TrialEngine(dataset.data, dataset.centers), context.false_alarm / len(phis)
        first, last = (
            median_interval(engine.run(b, trials, rng).largest_error, share / 2) for b in sizes
        )
        base = sizes[1] / sizes[0]
        intervals.append([math.log(last[0] / first[1], base), math.log(last[1] / first[0], base)])
    inside = np.abs(np.array(intervals) - SLOPE).max() <= SLOPE_TOLERANCE
    return Outcome(
        Verdict.HOLDS if inside else Verdict.INCONCLUSIVE,
        2 * trials * len(phis),
        note="" if inside else f"the slopes lie in {intervals}",
        details={"false_alarm": context.false_alarm, "slope_intervals": intervals},
    )


def uniform_is_ahead(context: Context) -> Outcome:
    """Sign tests, so that nothing is assumed of the errors' distributions."""
    rng, trials, tallies = context.rng(), context.profile.pick(150, 400, 1_000), []
    datasets = {phi: four_gaussians(phi, 2_000, rng) for phi in (min(PHIS), max(PHIS))}
    for rival in ("squared norm", "norm"):
        lead = {
            phi: one_step_errors(dataset, rival, 300, trials, rng)
            / one_step_errors(dataset, "uniform", 300, trials, rng)
            for phi, dataset in datasets.items()
        }
        small, large = lead.values()
        tallies += [
            Tally(f"behind {rival} at φ = {phi}", int((ratios <= 1).sum()), trials, 0.5)
            for phi, ratios in lead.items()
        ]
        tallies.append(Tally(f"less ahead of {rival}", int((small <= large).sum()), trials, 0.5))
    return chance_at_most(tallies, context.false_alarm)


def error_is_stable(context: Context) -> Outcome:
    rng, trials = context.rng(), context.profile.pick(120, 300, 600)
    # One fixed data set and start: like the paper's, this is an observation and no theorem.
    dataset = stand_in(np.random.default_rng(0), n=5_000).dataset
    path = lloyd_path(dataset, 20)
    errors = np.array([drift(dataset, path, "uniform", 500, rng) for _ in range(trials)])
    grew = int((errors[:, 19] > GROWTH * errors[:, 9]).sum())
    return chance_at_most([Tally("grew by half", grew, trials, 0.5)], context.false_alarm)


def distortion_chance() -> Interval:
    """P(|√(χ²/30) − 1| > 1/10), from the closed form of a χ² tail with even degrees."""

    def beyond(ratio: Fraction) -> Interval:
        half = interval(DIMENSION * ratio**2 / 2)
        return iv.exp(-half) * total(half**j / math.factorial(j) for j in range(DIMENSION // 2))

    return 1 - beyond(Fraction(9, 10)) + beyond(Fraction(11, 10))


def projection_law(_: Context) -> Outcome:
    chance = distortion_chance()
    inside = chance in iv.mpf(DISTORTED)
    verdict = Verdict.HOLDS if inside else Verdict.INCONCLUSIVE
    return Outcome(verdict, 1, details={"chance": float(chance.mid)})


def real_projections(context: Context) -> Outcome:
    rng, trials = context.rng(), 20_000
    difference = rng.normal(size=4)
    images = difference @ rng.normal(size=(trials, 4, DIMENSION)) / math.sqrt(DIMENSION)
    ratios = np.linalg.norm(images, axis=1) / np.linalg.norm(difference)
    chance = float(distortion_chance().mid)
    tallies = [
        Tally(label, int((np.abs(found - 1) > 0.1).sum()), len(found), chance)
        for label, found in {"a Gaussian map": ratios, "Figure 3's": _one_pixel_images(rng)}.items()
    ]
    return chance_equals(tallies, context.false_alarm)


def _one_pixel_images(rng: np.random.Generator) -> Floats:
    """The lengths of one-pixel images after Figure 3's projection, which are independent."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / "images.npy"
        np.save(path, np.eye(500, dtype=np.uint8))
        projected = np.concatenate([mnist(path, rng).dataset.data for _ in range(4)])
    lengths: Floats = np.linalg.norm(projected, axis=1)
    return lengths


GAUSSIANS = "The data are four Gaussian clusters in the plane, started from their means."

CLAIMS = (
    Claim(
        id="fig-2-slope",
        title="The error falls like 1/√b",
        statement="From b = 100 to 6,400, the median of Algorithm 2's largest error has a log-log "
        "slope within 0.05 of −1/2.",
        formula=r"\max_j\|c_j - \hat c_j\| \propto b^{-1/2}",
        hypotheses=(GAUSSIANS, "n = 40,000, and φ is 0.01, 0.3 or 10."),
        uses=("thm-2.1",),
        code=("reference.minibatch_step", "proofs_check.experiments.samplers.four_gaussians"),
        checks=(minibatch_law(), Check("slope", Kind.STATISTICAL, slope)),
    ),
    Claim(
        id="fig-2-ahead",
        title="Uniform sampling beats both norm samplers",
        statement="At equal b, Algorithm 2 has a smaller error than Algorithm 9 more often than "
        "not, for both powers and at φ = 0.01 and 10. Its lead is usually larger at the small φ.",
        formula=r"\Pr(\text{uniform error} < \text{norm error}) \ge \frac12",
        hypotheses=(GAUSSIANS, "n = 2,000 and b = 300."),
        uses=("sec-1.3-unbounded",),
        code=(
            "reference.minibatch_step",
            "reference.row_norm_step",
            "proofs_check.experiments.samplers.one_step_errors",
        ),
        checks=(minibatch_law(), Check("sign-tests", Kind.STATISTICAL, uniform_is_ahead)),
    ),
    Claim(
        id="fig-3-stable",
        title="The error stays stable over steps",
        statement="More often than not, Algorithm 2's distance from Lloyd's path after 20 steps "
        "is at most 1.5 times that after 10. Steady accumulation would double it.",
        formula=r"\Pr\left(e_{20} \le 1.5\,e_{10}\right) \ge \frac12",
        hypotheses=("One start on 5,000 points of the stand-in for MNIST, with b = 500.",),
        code=("reference.minibatch_step", "proofs_check.experiments.samplers.drift"),
        checks=(minibatch_law(), Check("growth", Kind.STATISTICAL, error_is_stable)),
    ),
    Claim(
        id="sharp-projection",
        title="What a projection to 30 dimensions keeps",
        statement="The Gaussian projection of Figure 3 changes a given distance by more than 10% "
        "with chance 0.440, to within 0.001.",
        formula=r"\Pr\left(\left|\sqrt{\chi^2_{30}/30} - 1\right| > 0.1\right) \approx 0.440",
        role=Role.OWN,
        code=("proofs_check.experiments.images.mnist",),
        checks=(
            Check("chi-squared", Kind.EXACT, projection_law),
            Check("real-projections", Kind.STATISTICAL, real_projections),
        ),
        misprint='Section 2.3 credits this projection with "high relative accuracy", which '
        "overstates it: 44% of distances move by more than a tenth.",
    ),
)
