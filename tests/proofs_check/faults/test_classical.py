"""Faults in the classical library, each with the claims that must stop holding."""

from dataclasses import replace

import numpy as np
import pytest

import reference
from proofs_check.claims import CLAIMS, quantum
from proofs_check.model import Verdict
from tests.proofs_check.faults import test_whole_run_faults
from tests.proofs_check.faults.harness import PlantedFault, assert_caught, cases, edit, scaled


def changed(field, factor):
    """One field of the result, multiplied."""

    def breaking(function):
        def wrong(*arguments, **options):
            result = function(*arguments, **options)
            return replace(result, **{field: factor * getattr(result, field)})

        return wrong

    return breaking


def first_half_only(step):
    return lambda data, *rest, **options: step(data[: (len(data) + 1) // 2], *rest, **options)


def fixed_seed(step):
    return lambda *arguments, rng, **options: step(*arguments, rng=0, **options)


def sorted_first(step):
    """The law is right, but which rows a seed draws depends on where the data lie."""

    def wrong(data, *rest, rng):
        return step(
            data[data[:, 0].argsort()] if type(data) is np.ndarray else data, *rest, rng=rng
        )

    return wrong


def uniformly(_):
    return lambda *arguments, power, rng: reference.minibatch_step(*arguments, rng=rng)


def delta_times(factor):
    return lambda step: (
        lambda data, centers, epsilon, delta, **options: step(
            data, centers, epsilon, min(factor * delta, 0.99), **options
        )
    )


def inside(public, *faults):
    return [replace(fault, inside=public) for fault in faults]


STEP, SIZE = "reference.minibatch_step", "reference.required_batch_size"
SAMPLE, DRAW = (
    "reference.data.rows.Rows.sample",
    "rng.integers(self.n, size=min(at_once, count - start))",
)
ON_THE_SAMPLER = (
    "thm-2.1 cor-2.2 eq-2.3 eq-2.6-corrected eq-2.7 thm-2.1-union-corrected cor-b.1 rem-2.3"
)
SAMPLERS = [
    *inside(
        STEP,
        PlantedFault(
            "always row 0",
            SAMPLE,
            edit(DRAW, f"0 * {DRAW}"),
            f"{ON_THE_SAMPLER} ex-1.1-corrected fig-2-slope fig-2-ahead fig-3-stable",
        ),
        PlantedFault(
            "never the last row",
            SAMPLE,
            edit("(self.n,", "(max(self.n - 1, 1),"),
            f"{ON_THE_SAMPLER} fig-2-slope",
        ),
        PlantedFault(
            "only the first 65,536 rows",
            SAMPLE,
            edit("(self.n,", "(min(self.n, 2**16),"),
            "thm-2.1",
        ),
        PlantedFault(
            "a byte modulo n",
            SAMPLE,
            edit(DRAW, f"{DRAW.replace('self.n', '256')} % self.n"),
            "thm-2.1",
        ),
        PlantedFault(
            "no row twice, where it can",
            SAMPLE,
            edit(DRAW, "rng.choice(self.n, min(at_once, count - start), replace=count > self.n)"),
            "thm-2.1 cor-2.2 eq-2.7",
        ),
        PlantedFault(
            "a run of neighbours",
            SAMPLE,
            edit(DRAW, "(rng.integers(self.n) + np.arange(min(at_once, count - start))) % self.n"),
            "thm-2.1",
        ),
        PlantedFault(
            "one block at most", SAMPLE, edit("range(0, count, at_once)", "[0]"), "thm-2.1"
        ),
        PlantedFault(
            "blocks merged with equal weights",
            "reference.kernels.means.ClusterMeans.merge",
            edit("share * (", "0.5 * ("),
            "cor-2.2",
        ),
    ),
    PlantedFault("its own fixed seed", STEP, fixed_seed, "thm-2.1 ex-1.1-corrected"),
    PlantedFault(
        "half the batch", STEP, edit("sample(batch_size,", "sample(-(-batch_size // 2),"), "cor-2.2"
    ),
    PlantedFault("rows sorted first", STEP, sorted_first, "sec-1.3-equivariance"),
    PlantedFault(
        "centres shrunk", STEP, changed("centers", 0.999), "eq-2.3 sec-1.3-equivariance cor-b.1"
    ),
    PlantedFault("half the data", "reference.damped_step", first_half_only, "cor-c.1-corrected"),
    PlantedFault(
        "α for 1 − α",
        "reference.steps._as_damping",
        edit("alpha.reshape", "1 - alpha.reshape"),
        "cor-c.1-corrected",
        "reference.damped_step",
    ),
    PlantedFault(
        "one α for all",
        "reference.damped_step",
        edit("len(centers))", "len(centers)).max()"),
        "cor-c.1-corrected",
    ),
    PlantedFault(
        "uniform rows",
        "reference.row_norm_step",
        uniformly,
        "sec-1.3-row-norm ex-1.1-corrected fig-2-ahead",
    ),
    *inside(
        "reference.row_norm_step",
        PlantedFault(
            "always the squared norm",
            "reference.row_norm_probabilities",
            edit("power / 2", "1"),
            "sec-1.3-row-norm ex-1.1-corrected",
        ),
    ),
    PlantedFault(
        "the root of the norm",
        "reference.row_norm_probabilities",
        edit("power / 2", "power / 4"),
        "ex-1.1-lower-bound sec-1.1-necessity",
    ),
    PlantedFault(
        "the wrong scale",
        "reference.row_norm_step",
        edit("a / (rows.n", "1 / (rows.n"),
        "sec-1.3-row-norm",
    ),
]

PARAMETERS = "reference.parameters"
EXACT_STEP = [
    PlantedFault(
        "centres shrunk",
        "reference.lloyd_step",
        changed("centers", 0.999),
        "eq-2.2 lem-a.1 sec-1.3-equivariance sec-2.3-not-smooth sharp-without-replacement",
    ),
    PlantedFault(
        "ties to the last centre",
        "reference.kernels.nearest._nearest_directly",
        lambda nearest: lambda points, centers: len(centers) - 1 - nearest(points, centers[::-1]),
        "sec-2.3-not-smooth",
        "reference.lloyd_step",
    ),
    PlantedFault(
        "a sum for a mean",
        "reference.cost",
        edit("total / rows.n", "total"),
        "lem-a.1 lem-b.2 lem-c.2-corrected",
    ),
    PlantedFault(
        "a cost 1% low", "reference.cost", scaled(0.99), "lem-a.1 lem-b.2 lem-c.2-corrected"
    ),
    PlantedFault(
        "φ 1% high",
        PARAMETERS,
        changed("phi_per_cluster", 1.01),
        "eq-2.12 eq-2.14 eq-3.40 lem-a.2 lem-b.2 table-1 sec-d.2-attained sec-d.2-neither-wins",
    ),
    PlantedFault(
        "φ about the old centres",
        PARAMETERS,
        edit("sums.about_means.squares", "sums.to_center"),
        "ex-1.1-corrected lem-a.2 eq-2.12",
    ),
    PlantedFault(
        "L₀ 1% low",
        PARAMETERS,
        changed("initial_cost_per_cluster", 0.99),
        "eq-3.40 lem-c.2-corrected",
    ),
    PlantedFault(
        "η̄ 1% high", PARAMETERS, changed("eta_bar", 1.01), "sec-1.3-unbounded lem-a.2 eq-d.10"
    ),
    PlantedFault(
        "η not squared",
        PARAMETERS,
        edit("sums.longest", "sums.longest**0.5"),
        "table-1 ex-1.1-corrected",
    ),
    PlantedFault("the least eigenvalue", PARAMETERS, edit("[-1]", "[0]"), "eq-d.10 table-1"),
    *inside(
        PARAMETERS,
        PlantedFault(
            "k_C from the largest cluster",
            "reference.Parameters.k_c",
            edit(".min()", ".max()"),
            "eq-2.14 eq-2.15",
        ),
        PlantedFault(
            "η̂ without ‖V‖²/n",
            "reference.Parameters.eta_hat",
            edit(" + self.spectral", ""),
            "ex-1.1-corrected table-1 sec-d.2-attained",
        ),
    ),
]

PAPER = "reference.bounds.paper"
PAPER_SIZES = [
    PlantedFault("half the size", SIZE, scaled(0.5), "thm-2.1 cor-2.2 eq-1.3-corrected"),
    PlantedFault(
        "5% too many",
        SIZE,
        scaled(1.05),
        "thm-2.1 cor-2.2 eq-1.3-corrected sharp-closed-form sharp-radius",
    ),
    *inside(
        SIZE,
        PlantedFault("rounded down", f"{PAPER}._batch_size", edit("ceil", "floor"), "thm-2.1"),
        PlantedFault(
            "no k in the logarithm",
            f"{PAPER}._batch_size",
            edit("math.log(parameters.k)", "0"),
            "thm-2.1 eq-1.3-corrected",
        ),
        PlantedFault(
            "one k_C too few",
            f"{PAPER}.per_center_batch_size",
            edit(" * parameters.k_c", ""),
            "cor-2.2",
        ),
        PlantedFault(
            "ε for ε²",
            f"{PAPER}.weighted_batch_size",
            edit("/ epsilon / epsilon", "/ epsilon"),
            "thm-2.1",
        ),
    ),
    PlantedFault("2 for 4", "reference.cost_batch_size", edit("4 /", "2 /"), "cor-b.1"),
    PlantedFault("twice the size", "reference.cost_batch_size", scaled(2), "cor-b.1"),
    PlantedFault(
        "log 10k", "reference.damped_batch_size", edit("1 / 20", "1 / 10"), "cor-c.1-corrected"
    ),
]

BOOSTED, BOOSTING = "reference.boosted_step", "reference.boosting"
MEDIANS = [
    PlantedFault("one repeat", BOOSTED, edit("range(repeats)", "range(1)"), "rem-2.3"),
    PlantedFault("one batch again and again", BOOSTED, edit("rng=rng)", "rng=0)"), "rem-2.3"),
    PlantedFault("weights ignored", BOOSTED, edit("weights is None", "True"), "rem-2.3"),
    *inside(
        BOOSTED,
        PlantedFault(
            "the first centre only",
            f"{BOOSTING}._largest",
            edit(".max(axis=-1)", "[..., 0]"),
            "rem-2.3",
        ),
        PlantedFault(
            "the mean over centres", f"{BOOSTING}._largest", edit(".max(", ".mean("), "rem-2.3"
        ),
        PlantedFault(
            "weights squared", f"{BOOSTING}._weighted", edit("@ sizes", "@ sizes**2"), "rem-2.3"
        ),
    ),
    *inside(
        "reference.median_trick",
        PlantedFault(
            "mean for median", f"{BOOSTING}._most_central", edit(".median", ".mean"), "thm-a.6"
        ),
        PlantedFault(
            "the least central", f"{BOOSTING}._most_central", edit("argmin", "argmax"), "thm-a.6"
        ),
    ),
    PlantedFault("16 for 17", "reference.median_trick_repeats", edit("-17", "-16"), "thm-a.6"),
]

TABLE, CONDITION = "reference.complexity.table_1", "reference.complexity.is_approximate_step"
CELLS = {
    "squared norm, samples": ("samples * p.eta_bar", "samples * p.eta"),
    "squared norm, queries": ("(root_k + root_d)", "(root_k * root_d)"),
    "norm, samples": ("samples * p.eta_hat", "samples * p.eta_bar"),
    "norm, queries": ("root_d * p.mean_norm", "root_k * p.mean_norm"),
    "uniform, samples": ("samples * p.phi", "samples * p.phi / 2"),
    "uniform, queries": ("p.k**2.5", "p.k**2"),
}
COMPARISONS = [
    *(
        PlantedFault(cell, TABLE, edit(*change), "table-1-classical-ratios")
        for cell, change in CELLS.items()
    ),
    PlantedFault("any partition", CONDITION, edit("> tau", "> math.inf"), "eq-d.2-corrected"),
    PlantedFault("2ε for ε", CONDITION, edit("<= epsilon", "<= 2 * epsilon"), "eq-d.2-corrected"),
]

BOUNDS, CLOSED = "reference.bounds", "reference.bounds.sharp.closed_form_size"
NAMES = ("second_moment", "fourth_moment", "radius", "top_eigenvalue", "combined")
OUR_SIZES = [
    PlantedFault("20% too small", CLOSED, scaled(0.8), "sharp-closed-form"),
    PlantedFault("2 for 3", CLOSED, edit("= 3 +", "= 2 +"), "sharp-closed-form"),
    *(
        PlantedFault(
            f"{norm} times {factor}",
            f"{BOUNDS}.{norm}.{name}",
            scaled(factor),
            f"sharp-{name.replace('_', '-')}",
        )
        for name in NAMES
        for norm, factor in (("per_center", 0.95), ("weighted", 0.8), ("per_center", 1.2))
    ),
    PlantedFault("no factor 2", f"{BOUNDS}.tails.pinelis", edit("2 * ", ""), "sharp-pinelis"),
    PlantedFault(
        "no cross term",
        f"{BOUNDS}.tails.bousquet",
        edit(" + 2 * radius * typical", ""),
        "sharp-bousquet",
    ),
    *inside(
        "reference.failure_bound",
        PlantedFault(
            "misses ignored",
            f"{BOUNDS}.counts.Counts.failure",
            edit("self.missed", "0"),
            "sharp-second-moment",
        ),
        PlantedFault(
            "half the radius",
            f"{BOUNDS}.clusters.Clusters.of",
            edit("radius[kept]", "radius[kept] / 2"),
            "sharp-radius sharp-combined",
        ),
    ),
    PlantedFault(
        "counts rounded up",
        f"{BOUNDS}.counts.Counts.mean",
        edit("below[1:]", "below[:-1]"),
        "sharp-count-grid",
    ),
    *inside(
        f"{BOUNDS}.counts.Counts.of",
        PlantedFault(
            "a tail one short",
            f"{BOUNDS}.counts.chance_below",
            edit("[exact] + 1,", "[exact] + 2,"),
            "sharp-count-grid",
        ),
        PlantedFault(
            "Chernoff without the 2",
            f"{BOUNDS}.counts.chance_below",
            edit("(2 * means)", "means"),
            "sharp-count-grid",
        ),
    ),
]

CERTIFIED, RADIUS = "reference.certified_step", "reference.certified.confidence_radius"
CERTIFICATES = [
    PlantedFault("bounds halved", CERTIFIED, changed("error_bounds", 0.5), "sharp-certified-step"),
    PlantedFault("twice δ", CERTIFIED, delta_times(2), "sharp-certified-step"),
    PlantedFault(
        "twice the rounds reported", CERTIFIED, changed("rounds", 2), "sharp-certified-step"
    ),
    PlantedFault("centres shrunk", CERTIFIED, changed("centers", 0.999), "sharp-certified-step"),
    *inside(
        CERTIFIED,
        PlantedFault(
            "no k in the logarithm",
            "reference.certified._log_odds",
            edit("3 * k *", "3 *"),
            "sharp-certified-step",
        ),
        PlantedFault(
            "all of δ in every round",
            "reference.certified._log_odds",
            edit(" * round_number * (round_number + 1)", ""),
            "sharp-certified-step",
        ),
        PlantedFault("always row 0", SAMPLE, edit(DRAW, f"0 * {DRAW}"), "sharp-certified-step"),
    ),
    PlantedFault("10% too small", RADIUS, scaled(0.9), "sharp-confidence-radius"),
    PlantedFault(
        "half the variance", RADIUS, edit("2 * variance", "variance"), "sharp-confidence-radius"
    ),
]

EXPERIMENTS = [
    PlantedFault(
        "projected with 1/4 for 1/√30",
        "proofs_check.experiments.images.mnist",
        edit(" / np.sqrt(DIMENSION)", " / 4"),
        "sharp-projection",
    ),
]

PLAIN = [
    PlantedFault(f"plain: {name}", f"reference.plain.{function}", edit(old, new), claims)
    for name, function, old, new, claims in [
        ("the farthest centre", "assign", ".argmin(", ".argmax(", "lem-a.1"),
        ("a sum for a mean", "cost", " / len(data)", "", "lem-b.2"),
        ("about the old centres", "phi", "lloyd_step(data, centers)", "centers", "eq-3.40"),
        ("the largest cluster", "k_c", ".min()", ".max()", "eq-2.15"),
        ("an empty cluster goes to 0", "lloyd_step", "else centers", "else 0 * centers", "eq-2.2"),
        ("a row short", "minibatch_step", "=batch_size", "=max(batch_size - 1, 1)", "thm-2.1"),
        ("mean for median", "median_trick", "np.median", "np.mean", "thm-a.6"),
        ("α for 1 − α", "damped_step", "= np.reshape", "= 1 - np.reshape", "cor-c.1-corrected"),
        ("always the squared norm", "row_norm_step", "power == 2", "True", "sec-1.3-row-norm"),
    ]
]

FAULTS = [
    *PLAIN,
    *SAMPLERS,
    *EXACT_STEP,
    *PAPER_SIZES,
    *MEDIANS,
    *COMPARISONS,
    *OUR_SIZES,
    *CERTIFICATES,
    *EXPERIMENTS,
]


@pytest.mark.parametrize(("fault", "claim_id"), cases(FAULTS))
def test_the_claim_catches_the_fault(fault, claim_id):
    assert_caught(fault, claim_id)


def test_every_claim_about_the_classical_library_meets_a_fault():
    faults = (*FAULTS, *test_whole_run_faults.FAULTS)
    tried = {claim_id for fault in faults for claim_id in fault.caught_by.split()}
    about = {
        claim.id
        for claim in CLAIMS
        if claim.expected is Verdict.HOLDS and any(c.startswith("reference") for c in claim.code)
    }
    assert about - {claim.id for claim in quantum.CLAIMS} <= tried
