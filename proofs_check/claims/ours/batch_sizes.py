"""Our sharper batch sizes, and the two inequalities that they rest on. See docs/bounds.md."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import reference
from proofs_check.claims.ours import tail_formulas
from proofs_check.claims.ours.batch_checks import (
    GUARANTEES,
    ONE_CLUSTER,
    against_bound,
    against_size,
    against_tail,
    enumeration_check,
    interval_check,
)
from proofs_check.claims.ours.populations import random_population
from proofs_check.claims.ours.tail_formulas import Moments
from proofs_check.evidence.agreement import Pairs, agreement_check
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.intervals import iv
from proofs_check.evidence.monte_carlo import Tally, chance_at_most
from proofs_check.evidence.terms import ACCURACY, squares
from proofs_check.evidence.trials import TrialEngine
from proofs_check.model import Check, Claim, Context, Dataset, Kind, Outcome, Role, Verdict
from reference.bounds import tails
from reference.data.arrays import Floats

DELTA = 0.25  # This is so large that a thousand trials can tell a rate of failure from it.
MOST_DRAWS_ON_DATA = 200_000_000  # On a user's data, this many draws take some seconds.

_SAMPLING = (
    "The batch is b independent uniform draws, of which m_j fall in cluster j.",
    "Empty clusters are left out. Failure is a missed cluster, or an error above ε.",
    "p_j is the share of cluster j, s_j its variance, Σ_j its covariance and R_j its radius.",
)
_BOUNDED = ("Z is a sum of independent centred vectors, each of length at most R.", "v = E‖Z‖².")


def trials_check(batch_size: Callable[..., int] = reference.required_batch_size) -> Check:
    """Run Algorithm 2 at the planned size, on data too rich to enumerate."""

    def run(context: Context) -> Outcome:
        rng, trials = context.rng(), context.profile.pick(1_000, 3_000, 20_000)
        tallies = []
        for name, data, centers in _hard_data(rng):
            parameters, engine = reference.parameters(data, centers), TrialEngine(data, centers)
            epsilon = float(np.sqrt(parameters.phi)) / 3
            for guarantee in GUARANTEES:
                size = batch_size(parameters, epsilon, DELTA, guarantee=guarantee)
                runs = engine.run(size, trials, rng)
                errors = runs.weighted_error if guarantee == "weighted" else runs.largest_error
                failed = int((errors > epsilon).sum())
                tallies.append(Tally(f"{name}, {guarantee}", failed, trials, DELTA))
        return chance_at_most(tallies, context.false_alarm)

    def on_data(context: Context, dataset: Dataset) -> Outcome:
        data, trials = dataset.data, 1_000
        centers = dataset.centers[np.unique(reference.assign(data, dataset.centers))]
        parameters = reference.parameters(data, centers)
        epsilon = float(np.sqrt(parameters.phi)) / 3 or 1.0
        # If missed clusters set the size, the true rate is so near δ that no number of trials
        # could show it to be below. The bound covers larger batches too, so make misses rare.
        hits = batch_size(parameters, float(parameters.shapes.radius.max()) * 2 or 1.0, DELTA / 10)
        size = max(batch_size(parameters, epsilon, DELTA), hits)
        if size * trials > MOST_DRAWS_ON_DATA:
            return Outcome(Verdict.INCONCLUSIVE, 0, note=f"batches of {size:,} are too many to try")
        errors = TrialEngine(data, centers).run(size, trials, context.rng()).largest_error
        tally = Tally(f"b={size}, ε={epsilon:.3g}", int((errors > epsilon).sum()), trials, DELTA)
        return chance_at_most([tally], context.false_alarm)

    return Check("trials at the best size", Kind.STATISTICAL, run, on_data)


def _hard_data(rng: np.random.Generator) -> Iterator[tuple[str, Floats, Floats]]:
    labels = np.repeat([0, 1, 2], [1400, 400, 200])
    noises = {
        "Gaussian, d=2": rng.normal(size=(2000, 2)),
        "Gaussian, d=20": rng.normal(size=(2000, 20)),
        "skewed": rng.exponential(size=(2000, 3)),
        "widest where smallest": rng.uniform(-1, 1, size=(2000, 2)) * (1 + labels[:, None]),
    }
    for name, noise in noises.items():
        centers = np.outer([0.0, 100.0, 200.0], np.ones(noise.shape[1]))
        yield name, centers[labels] + noise, centers


def tail_values(name: str, draws: Draws) -> Pairs:
    """The library's tail for a sum of m terms, which it takes in units of the threshold."""
    m, radius = int(10 ** draws.uniform(0, 3)), draws.uniform(0.1, 9)
    draws.report(m=m)
    variance = radius**2 * draws.uniform(0.01, 1)
    top, epsilon = variance * draws.random(), math.sqrt(variance / m) * draws.uniform(0.5, 6)
    known = {"variance": variance, "top_eigenvalue": top, "radius": radius}
    known |= {"fourth": math.inf, "trace_of_square": math.inf}  # These two tails use neither.
    moments = Moments(**{name: iv.mpf(value) for name, value in known.items()})
    v, u, r = np.array([[variance / epsilon**2], [top / epsilon**2], [radius / epsilon]]) / m
    found = tails.pinelis(v, r) if name == "pinelis" else tails.bousquet(v, u, r)
    return {name: (found[0], float(getattr(tail_formulas, name)(moments, m, iv.mpf(epsilon)).b))}


def closed_form_sizes(draws: Draws) -> Pairs:
    atoms = draws.integers(1, 5, draws.integers(1, 5)).tolist()
    population, k = random_population(draws, atoms, int(draws.integers(1, 4))), len(atoms)
    epsilon, delta = 10 ** draws.uniform(-1, 1), 10 ** -draws.uniform(0.1, 3)
    draws.report(n=population.n, k=k, delta=delta)
    shares = np.array([cluster.size for cluster in population.clusters]) / population.n
    variances = np.array(
        [c.copies @ squares(c.scaled_offsets) / c.size**3 for c in population.clusters]
    )
    pairs = {}
    for guarantee, weights in {"per_center": 1, "weighted": shares}.items():
        formula = (weights * variances / shares).sum() / (epsilon**2 * delta)
        formula += (3 + math.log(k / delta)) / shares.min()
        size = reference.required_batch_size(
            population.parameters, epsilon, delta, guarantee=guarantee, bound="closed_form"
        )
        # The library adds a few parts in 10⁹ for rounding, and then rounds up.
        pairs[f"the {guarantee} size"] = size, np.clip(size, formula, formula * (1 + 2e-8) + 1)
    return pairs


def _bound(name: str, title: str, statement: str, formula: str, uses: tuple[str, ...]) -> Claim:
    failure_bound = partial(reference.failure_bound, bound=name)
    checks = (interval_check(name), enumeration_check(against_bound(failure_bound)))
    return Claim(
        id=f"sharp-{name.replace('_', '-')}",
        title=title,
        statement=statement,
        formula=formula,
        hypotheses=(*_SAMPLING, "ε > 0. What stands under each E is taken as 1 at m_j = 0."),
        role=Role.OWN,
        uses=("sharp-count-grid", *uses),
        code=(
            "reference.failure_bound",
            "reference.required_batch_size",
            f"reference.bounds.per_center.{name}",
            f"reference.bounds.weighted.{name}",
        ),
        checks=(*checks, trials_check()) if name == "combined" else checks,
    )


CLAIMS = (
    Claim(
        id="sharp-pinelis",
        title="Pinelis's inequality",
        statement="The length of a sum of bounded vectors has a Bernstein tail in any dimension.",
        formula=r"\Pr(\|Z\| > T) \le 2\exp\left(-\frac{T^2}{2v + 2RT/3}\right)",
        hypotheses=(*_BOUNDED, "T > 0. The check tries only identically distributed terms."),
        role=Role.IMPORTED,
        code=("reference.bounds.tails.pinelis",),
        checks=(
            agreement_check("the formula", partial(tail_values, "pinelis")),
            enumeration_check(against_tail(tail_formulas.pinelis), ONE_CLUSTER),
        ),
    ),
    Claim(
        id="sharp-bousquet",
        title="Bousquet's inequality",
        statement="Beyond its typical value, the length of a sum of bounded vectors has a tail "
        "that is set by the variance along a single direction.",
        formula=r"\Pr(\|Z\| > \sqrt{v} + t) \le "
        r"\exp\left(-\frac{t^2}{2u + 4R\sqrt{v} + 2Rt/3}\right)",
        hypotheses=(
            *_BOUNDED,
            "The terms are identically distributed, and t > 0.",
            "u is the largest variance of Z along a direction.",
        ),
        role=Role.IMPORTED,
        code=("reference.bounds.tails.bousquet",),
        checks=(
            agreement_check("the formula", partial(tail_values, "bousquet")),
            enumeration_check(against_tail(tail_formulas.bousquet), ONE_CLUSTER),
        ),
    ),
    _bound(
        "second_moment",
        "Batch size from the variances",
        "Markov's inequality, applied once the counts are known, bounds the chance of failure. "
        "The weight w_j is 1 per centre and p_j for the weighted error.",
        r"\Pr(\text{fail}) \le \sum_j "
        r"\mathbb{E}\min\left(1, \frac{w_j s_j}{\varepsilon^2 m_j}\right)",
        ("thm-a.4",),
    ),
    Claim(
        id="sharp-closed-form",
        title="Batch size in closed form",
        statement="Every batch at least this large fails with chance at most δ. "
        "The weight w_j is 1 per centre and p_j for the weighted error.",
        formula=r"b \ge \frac{1}{\varepsilon^2\delta}\sum_j \frac{w_j s_j}{p_j}"
        r" + k_C\left(3 + \log\frac{k}{\delta}\right)",
        hypotheses=(*_SAMPLING, ACCURACY),
        role=Role.OWN,
        uses=("sharp-second-moment",),
        code=("reference.required_batch_size", "reference.bounds.sharp.closed_form_size"),
        checks=(
            agreement_check("the formula", closed_form_sizes),
            enumeration_check(
                against_size(partial(reference.required_batch_size, bound="closed_form"))
            ),
            interval_check(
                "second_moment", partial(reference.required_batch_size, bound="closed_form")
            ),
        ),
    ),
    _bound(
        "fourth_moment",
        "Batch size from the fourth moments",
        "Cantelli's inequality bounds the chance of failure through V_j(m), a bound on the "
        "variance of a squared error. The formula is per centre; for the weighted error it is "
        "applied once, to the whole sum.",
        r"\Pr(\text{fail}) \le \sum_j "
        r"\mathbb{E}\frac{V_j(m_j)}{V_j(m_j) + (\varepsilon^2 - s_j/m_j)_+^2}",
        (),
    ),
    _bound(
        "radius",
        "Batch size from the radii",
        "Pinelis's inequality makes the batch grow only as log(1/δ). The formula is per centre; "
        "for the weighted error it is applied once, to the clusters' sums stacked together.",
        r"\Pr(\text{fail}) \le \sum_j \mathbb{E}\min\left(1, 2\exp\left("
        r"-\frac{m_j\varepsilon^2}{2s_j + 2R_j\varepsilon/3}\right)\right)",
        ("sharp-pinelis",),
    ),
    _bound(
        "top_eigenvalue",
        "Batch size from the widest direction",
        "With Bousquet's inequality, log(1/δ) multiplies the top eigenvalue λ_j of Σ_j rather than "
        "its trace. The formula is per centre, with t_j the excess, if any, of ε over √(s_j/m_j); "
        "for the weighted error it is applied once, to the clusters' sums stacked together.",
        r"\Pr(\text{fail}) \le \sum_j \mathbb{E}\exp\left(-\frac{m_j t_j^2}"
        r"{2\lambda_j + 4R_j\sqrt{s_j/m_j} + 2R_j t_j/3}\right)",
        ("sharp-bousquet",),
    ),
    _bound(
        "combined",
        "The best batch size",
        "Each cluster may take, at each count, the least of the four tails T, or zero if all its "
        "points lie within ε of its mean. For the weighted error, this and the four weighted "
        "bounds all apply.",
        r"\Pr(\text{fail}) \le \sum_j \mathbb{E}\min_T T_j(m_j)",
        ("sharp-second-moment", "sharp-fourth-moment", "sharp-radius", "sharp-top-eigenvalue"),
    ),
)
