"""Theorem A.6, the median trick, and Remark 2.3, which applies it to Algorithm 2."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

import reference
from proofs_check.claims.minibatch.main_theorem import Guarantee
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.knobs import SEED, Knobs
from proofs_check.evidence.monte_carlo import Tally, chance_at_most
from proofs_check.evidence.scenarios import check_affordable, guarantee_check
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most, below
from proofs_check.evidence.terms import NO_EMPTY_CLUSTER, line, squares
from proofs_check.model import Check, Claim, Context, Dataset, Kind, Outcome, Role, Verdict
from reference.data.arrays import squared_norms

DELTA = 0.2


def estimates(t: int, d: int, reach: int, seed: int) -> Instance:
    """Copies around μ = 0. Only on a line are they coarse: floats cannot tie sums of roots."""
    grid = 1 if d == 1 else 64
    copies = np.random.default_rng(seed).integers(-reach * grid, reach * grid + 1, (t, d))
    return {"copies": copies / grid}


def on_a_line(*copies: int) -> Instance:
    return {"copies": line(*copies)}


ESTIMATES = Knobs(estimates, (1, 7), (1, 3), (1, 9), SEED)
ON_A_LINE = Knobs(on_a_line, *[(-3, 3)] * 3)


def winner_and_radius(on: Arithmetic, case: Case) -> tuple[Any, Any]:
    """‖X*‖², and 9ε² for the least ε that has more than half the copies within it."""
    good = sorted(squares(case.copies))[len(case.copies) // 2]
    return squares(on.median_trick(case.copies)), 9 * good


def good_majority(on: Arithmetic, case: Case) -> list[Comparison]:
    return [at_most("‖X* − μ‖² ≤ 9ε²", *winner_and_radius(on, case))]


def good_majority_strictly(on: Arithmetic, case: Case) -> list[Comparison]:
    error, radius = winner_and_radius(on, case)
    return [below("‖X* − μ‖² < 9ε²", error, radius)] if radius else []


def bad_half_is_rare(on: Arithmetic, case: Case) -> list[Comparison]:
    t = reference.median_trick_repeats(float(case.delta))
    chance = on.lower_tail(t // 2, t, on.number(Fraction(2, 3)))
    return [below("P(at most t/2 good) < δ", chance, case.delta)]


def failure_chances(context: Context) -> Iterator[Instance]:
    return ({"delta": Fraction(9, 10) ** j} for j in range(1, context.profile.pick(40, 200, 400)))


def boosting_beats_one_batch(context: Context) -> Outcome:
    """One batch in four meets a far point and is badly off; the boosted step must not be."""
    data, center, b = 1_000 * np.eye(100, 1), np.zeros((1, 1)), 28
    epsilon = data.mean()  # the error of a batch without the far point, which has chance 0.99^b
    rng, trials = context.rng(), context.profile.pick(250, 500, 2_000)
    repeats = reference.median_trick_repeats(0.1)
    steps = (
        reference.boosted_step(data, center, b, repeats=repeats, rng=rng) for _ in range(trials)
    )
    failures = sum(abs(step.centers[0, 0] - data.mean()) > 2 * epsilon for step in steps)
    return chance_at_most([Tally("rare far point", failures, trials, 0.1)], context.false_alarm)


def boosted_failures(dataset: Dataset, trials: int, rng: np.random.Generator) -> int:
    data, centers, corollary = dataset.data, dataset.centers, Guarantee(per_center=True)
    p, truth = reference.parameters(data, centers), reference.lloyd_step(data, centers).centers
    third = corollary.hardest_epsilon(p, 0.3)
    b, repeats = corollary.batch_size(p, third, 0.3), reference.median_trick_repeats(DELTA)
    check_affordable(dataset, b * repeats, trials)
    steps = (
        reference.boosted_step(data, centers, b, repeats=repeats, rng=rng) for _ in range(trials)
    )
    return sum(squared_norms(step.centers - truth).max() > (3 * third) ** 2 for step in steps)


CLAIMS = (
    Claim(
        id="thm-a.6",
        title="The median trick",
        statement="If X is within ε of μ with chance above 2/3, then the output of Algorithm 7 on "
        "t > 17 log(1/δ) copies is within 3ε with chance above 1 − δ.",
        formula=r"\Pr(\|X - \mu\| > \varepsilon) < \frac13 \implies"
        r"\Pr(\|X^* - \mu\| > 3\varepsilon) < \delta",
        hypotheses=("The copies are independent.",),
        uses=("thm-a.5",),
        code=("reference.median_trick", "reference.median_trick_repeats"),
        checks=(
            exact_check("bad-half", bad_half_is_rare, failure_chances),
            property_check("good-majority", good_majority, ESTIMATES),
        ),
    ),
    Claim(
        id="thm-a.6-strict",
        title="The strict inequality in the proof of the median trick",
        statement="If more than half the copies are within ε of μ, the output is closer than 3ε.",
        formula=r"|G| > \frac{t}{2} \implies \|X^* - \mu\| < 3\varepsilon",
        hypotheses=("ε > 0. The witness has μ = 0.",),
        role=Role.PROOF_STEP,
        step_of="thm-a.6",
        code=("reference.median_trick",),
        checks=(property_check("ties", good_majority_strictly, ON_A_LINE, until_refuted=True),),
        expected=Verdict.REFUTED,
        erratum="The distance can equal 3ε. The theorem needs only ≤, which the proof goes on to "
        "show.",
        correction="thm-a.6",
    ),
    Claim(
        id="rem-2.3",
        title="Repeating the step makes failure exponentially rare",
        statement="Run Algorithm 2 for accuracy ε/3 and a failure chance below 1/3, O(log(1/δ)) "
        "times. The median trick then gives accuracy ε with probability 1 − δ.",
        formula=r"t > 17\log\frac{1}{\delta} \implies"
        r"\Pr\left(\max_j\|c_j - \hat c_j^*\| > \varepsilon\right) < \delta",
        hypotheses=(NO_EMPTY_CLUSTER, "Results are compared in the norm of the guarantee."),
        uses=("cor-2.2", "thm-a.6"),
        code=("reference.boosted_step",),
        checks=(
            Check("beats-one-batch", Kind.STATISTICAL, boosting_beats_one_batch),
            guarantee_check("trials", boosted_failures, chance=DELTA, trials=(110, 110, 400)),
        ),
    ),
)
