"""Theorem A.6, the median trick, and Remark 2.3, which applies it to Algorithm 2."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from hypothesis import strategies as st

import reference
from proofs_check.claims.minibatch.main_theorem import Guarantee
from proofs_check.evidence.agreement import Pairs, agreement_check
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.hostile import stored
from proofs_check.evidence.instances import (
    byte_tables,
    whole_numbers,
)
from proofs_check.evidence.intervals import exact_lower_tail
from proofs_check.evidence.monte_carlo import Tally, chance_equals
from proofs_check.evidence.real_steps import minibatch_law
from proofs_check.evidence.scenarios import check_affordable, guarantee_check
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most, below, implements
from proofs_check.evidence.terms import ACCURACY, NO_EMPTY_CLUSTER, line, squares
from proofs_check.evidence.trials import TrialEngine
from proofs_check.model import Check, Claim, Context, Dataset, Kind, Outcome, Role, Verdict
from reference.data.arrays import Floats, Ints

DELTA = 0.2  # This is so large that the trials can tell a rate of failure from it.


def estimates(t: int, d: int, reach: int, choices: Ints) -> Instance:
    """t copies within `reach` of μ = 0 in each coordinate."""
    return {"copies": whole_numbers(choices[:t, :d], reach)}


def on_a_line(*copies: int) -> Instance:
    return {"copies": line(*copies)}


ESTIMATES = st.builds(
    estimates, st.integers(1, 9), st.integers(1, 8), st.sampled_from([3, 9, 128]), byte_tables(9, 8)
)
ON_A_LINE = st.builds(on_a_line, *[st.integers(-3, 3)] * 3)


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
    return [
        implements("t = ⌊17 log(1/δ)⌋ + 1", t, math.floor(17 * math.log(1 / case.delta)) + 1),
        below("P(at most t/2 good) < δ", chance, case.delta),
    ]


def failure_chances(context: Context) -> Iterator[Instance]:
    return ({"delta": Fraction(9, 10) ** j} for j in range(1, context.profile.pick(40, 200, 400)))


def largest(errors: Floats) -> Any:
    """The norm of Corollary 2.2."""
    return np.sqrt(squares(errors).max(axis=-1))


def median_distances(copies: Floats, norm: Callable[[Floats], Floats]) -> Any:
    return np.median(norm(copies - copies[:, None]), axis=1)


def most_central(found: Floats, copies: Floats, norm: Callable[[Floats], Floats]) -> Pairs:
    """Algorithm 7's rule, whichever way it breaks a tie."""
    gaps = norm(copies - found)
    return {
        "the distance from the output to a copy": (gaps.min(), 0),
        "the output's median distance": (np.median(gaps), median_distances(copies, norm).min()),
    }


def winner_of_copies(draws: Draws) -> Pairs:
    t, d = draws.integers(1, [12, 4])
    draws.report(t=t, d=d)
    copies = draws.standard_t(1, (t, d))
    return most_central(reference.median_trick(copies), copies, lambda x: np.sqrt(squares(x)))


def winner_of_steps(draws: Draws) -> Pairs:
    """From one seed, the boosted step keeps the most central of the plain steps, in either norm."""
    k, d, b, t, seed = draws.integers([1, 1, 4, 3, 0], [5, 4, 20, 10, 2**32]).tolist()
    draws.report(k=k, d=d, b=b, t=t)
    data, centers = stored(draws.normal(size=(40, d)), seed), draws.normal(size=(k, d))
    weights = draws.integers(1, 30, k) if draws.random() < 0.5 else None
    kept = reference.boosted_step(data, centers, b, repeats=t, weights=weights, rng=seed)
    replay = np.random.default_rng(seed)
    copies = [reference.minibatch_step(data, centers, b, rng=replay).centers for _ in range(t)]

    def norm(errors: Floats) -> Any:
        return largest(errors) if weights is None else np.sqrt(squares(errors) @ weights)

    rows_read = {"the rows read": (kept.rows_read, t * b)}
    return {**most_central(kept.centers, np.array(copies), norm), **rows_read}


def boosting_beats_one_batch(context: Context) -> Outcome:
    """One batch in four is the far point. The boosted step keeps it only if most batches are."""
    data, center, repeats = line(0, 0, 0, 1_000), line(0), 7
    rng, trials = context.rng(), context.profile.pick(500, 500, 2_000)
    steps = (
        reference.boosted_step(data, center, 1, repeats=repeats, rng=rng) for _ in range(trials)
    )
    far = sum(int(step.centers[0, 0] != 0) for step in steps)
    chance = float(exact_lower_tail(repeats // 2, repeats, Fraction(3, 4)))
    return chance_equals([Tally("the far point is kept", far, trials, chance)], context.false_alarm)


def boosted_failures(dataset: Dataset, trials: int, rng: np.random.Generator) -> int:
    """Failures of the remark's rule at its own sizes. Other checks tie `boosted_step` to it."""
    data, centers, corollary = dataset.data, dataset.centers, Guarantee(per_center=True)
    p = reference.parameters(data, centers)
    third = corollary.hardest_epsilon(p, 0.3)
    b, repeats = corollary.batch_size(p, third, 0.3), reference.median_trick_repeats(DELTA)
    check_affordable(dataset, b * repeats, trials)
    errors = TrialEngine(data, centers).run(b, repeats * trials, rng).errors
    runs = errors.reshape(trials, repeats, *centers.shape)
    kept = (copies[median_distances(copies, largest).argmin()] for copies in runs)
    return sum(int(largest(error) > 3 * third) for error in kept)


CLAIMS = (
    Claim(
        id="thm-a.6",
        title="The median trick",
        statement="If X is within ε of μ with chance above 2/3, then the output of Algorithm 7 on "
        "t > 17 log(1/δ) copies is within 3ε with chance above 1 − δ.",
        formula=r"\Pr(\|X - \mu\| > \varepsilon) < \frac13 \implies"
        r"\Pr(\|X^* - \mu\| > 3\varepsilon) < \delta",
        hypotheses=("The copies are independent.", "0 < δ < 1. The constant 17 is ours."),
        uses=("thm-a.5",),
        code=("reference.median_trick", "reference.median_trick_repeats"),
        checks=(
            exact_check("bad-half", bad_half_is_rare, failure_chances),
            property_check("good-majority", good_majority, ESTIMATES),
            agreement_check("the-winner", winner_of_copies),
        ),
    ),
    Claim(
        id="thm-a.6-strict",
        title="The strict inequality in the proof of the median trick",
        statement="If more than half the copies are within ε of μ, the output is closer than 3ε.",
        formula=r"|G| > \frac{t}{2} \implies \|X^* - \mu\| < 3\varepsilon",
        hypotheses=("ε > 0. The witness has μ = 0.", "Of tied copies, the first is the output."),
        role=Role.PROOF_STEP,
        step_of="thm-a.6",
        code=("reference.median_trick",),
        checks=(property_check("ties", good_majority_strictly, ON_A_LINE, until_refuted=True),),
        expected=Verdict.REFUTED,
        erratum="The distance can equal 3ε, when copies tie. The theorem needs only ≤, which the "
        "proof goes on to show. The witness has μ = 0 and ε = 1.",
        correction="thm-a.6",
    ),
    Claim(
        id="rem-2.3",
        title="Repeating the step makes failure exponentially rare",
        statement="Run Algorithm 2 for accuracy ε/3 and a failure chance below 1/3, O(log(1/δ)) "
        "times. The median trick then gives accuracy ε with probability 1 − δ.",
        formula=r"t > 17\log\frac{1}{\delta} \implies"
        r"\Pr\left(\max_j\|c_j - \hat c_j^*\| > \varepsilon\right) < \delta",
        hypotheses=(
            ACCURACY,
            NO_EMPTY_CLUSTER,
            "Results are compared in the norm of the guarantee.",
        ),
        uses=("cor-2.2", "thm-a.6"),
        code=("reference.boosted_step", "reference.minibatch_step"),
        checks=(
            agreement_check("the-winner", winner_of_steps, numbers=160),
            minibatch_law(),
            Check("beats-one-batch", Kind.STATISTICAL, boosting_beats_one_batch),
            guarantee_check("trials", boosted_failures, chance=DELTA, trials=(110, 110, 400)),
        ),
    ),
)
