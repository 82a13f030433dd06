"""Example 1.1: half the points at −1, half at α."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from hypothesis import strategies as st

import reference
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.monte_carlo import Tally, chance_equals
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, equal
from proofs_check.evidence.symbolic import identity_check
from proofs_check.evidence.terms import (
    MISS_IS_FAILURE,
    failure_chance,
    line,
    lloyd_of,
    squares,
)
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role, Verdict


def example(half: int, alpha: float) -> Instance:
    data = np.repeat(line(-1, alpha), half, axis=0)
    return {"alpha": float(alpha), "data": data, "centers": line(0, alpha)}


HALVES = st.integers(1, 16)
EXAMPLES = st.builds(example, HALVES, st.integers(0, 4_000).map(lambda quarters: 1 + quarters / 4))
FAR_APART = st.builds(example, HALVES, st.integers(10, 1_000))  # The example is about large α.


def printed_eta_hat(on: Arithmetic, case: Case) -> list[Comparison]:
    eta_hat = on.parameters(case.data, case.centers).eta_hat
    return [equal("η̂ = (1+α)²/4", eta_hat, (1 + case.alpha) ** 2 / 4)]


def corrected_values(on: Arithmetic, case: Case) -> list[Comparison]:
    p, alpha = on.parameters(case.data, case.centers), case.alpha
    first, second = lloyd_of(on, case)[:, 0]
    return [
        equal("c₁ = −1", first, -1),
        equal("c₂ = α", second, alpha),
        equal("φ = 0", p.phi, 0),
        equal("η = α²", p.eta, alpha**2),
        equal("η̄ = (1+α²)/2", p.eta_bar, (1 + alpha**2) / 2),
        equal("η̂ = (3+2α+3α²)/4", p.eta_hat, (3 + 2 * alpha + 3 * alpha**2) / 4),
    ]


def uniform_failure(on: Arithmetic, case: Case) -> list[Comparison]:
    truth = lloyd_of(on, case)
    chance = failure_chance(
        on,
        case,
        case.b,
        lambda batch: squares(on.minibatch(case.data, case.centers, batch) - truth).sum() > 0,
    )
    return [equal("P(failure) = 2^(1−b)", chance, on.number(Fraction(2, 2**case.b)))]


def small_examples(_: Context) -> Iterator[Instance]:
    for half, alpha in [(1, 1), (2, 30)]:
        yield from ({**example(half, alpha), "b": b} for b in range(1, 7))


def for_every_alpha() -> dict[str, tuple[Any, Any]]:
    alpha, delta = sympy.symbols("alpha delta", positive=True)
    mean_norm, mean_square = (1 + alpha) / 2, (1 + alpha**2) / 2
    return {
        "η̂": (mean_norm**2 + mean_square, (3 + 2 * alpha + 3 * alpha**2) / 4),
        "the batch size": (2 * sympy.Rational(1, 2) ** (1 + sympy.log(1 / delta, 2)), delta),
        "the chance of −1 by squared norm": (1 / (2 * mean_square), 1 / (1 + alpha**2)),
        "about α² draws for each factor e": (
            sympy.limit(-(alpha**2) * sympy.log(1 - 1 / (1 + alpha**2)), alpha, sympy.oo),
            1,
        ),
    }


def real_samplers(context: Context) -> Outcome:
    """How often the library's own draws leave the first centre at 0, having not seen −1."""
    rng, trials = context.rng(), context.profile.pick(400, 2_000, 10_000)
    alpha, b = 3, 2
    data, centers = example(8, alpha)["data"], line(0, alpha)
    uniform = [reference.minibatch_step(data, centers, b, rng=rng) for _ in range(trials)]
    tallies = [Tally("uniform", sum(s.centers[0, 0] == 0 for s in uniform), trials, 2.0**-b)]
    for power in (1, 2):
        steps = [
            reference.row_norm_step(data, centers, b, power=power, rng=rng) for _ in range(trials)
        ]
        seen_by_both = (1 - 2.0**-b) * (1 - (1 - 1 / (1 + alpha**power)) ** b)
        blind = sum(step.centers[0, 0] == 0 for step in steps)
        tallies.append(Tally(f"power {power}", blind, trials, 1 - seen_by_both))
    return chance_equals(tallies, context.false_alarm)


SETTING = "Half the points are −1 and half are α ≥ 1; the initial centres are 0 and α."

CLAIMS = (
    Claim(
        id="ex-1.1",
        title="Example 1.1's value of η̂",
        statement="On the two-point example, η̂ is (1+α)²/4.",
        formula=r"\hat\eta = \frac{(1+\alpha)^2}{4}",
        hypotheses=(SETTING,),
        code=("reference.parameters",),
        checks=(property_check("eta-hat", printed_eta_hat, FAR_APART, until_refuted=True),),
        expected=Verdict.REFUTED,
        erratum="This value leaves out the term ‖V‖²/n of its definition (1.2). "
        "The example's point is unharmed.",
        correction="ex-1.1-corrected",
    ),
    Claim(
        id="ex-1.1-corrected",
        title="Example 1.1, corrected",
        statement="Lloyd's step gives −1 and α, and φ = 0. A uniform batch fails with chance "
        "exactly 2^(1−b), while a draw by squared norm sees −1 with chance 1/(1+α²), and one by "
        "plain norm with chance 1/(1+α). η = α², η̄ = (1+α²)/2 and η̂ = (3+2α+3α²)/4.",
        formula=r"\hat\eta = \frac{3+2\alpha+3\alpha^2}{4}, \qquad"
        r"\Pr(\text{uniform fails}) = 2^{1-b}",
        hypotheses=(SETTING, MISS_IS_FAILURE),
        role=Role.CORRECTION,
        code=("reference.parameters", "reference.minibatch_step", "reference.row_norm_step"),
        checks=(
            identity_check(
                "every-alpha",
                for_every_alpha,
                trusted=("in one dimension ‖V‖²/n is the mean square", "independent draws"),
            ),
            exact_check("all-batches", uniform_failure, small_examples),
            property_check("values", corrected_values, EXAMPLES),
            Check("real-samplers", Kind.STATISTICAL, real_samplers),
        ),
        unproved="SymPy does the algebra for every α and δ. That these expressions are the "
        "example's parameters and chances is tested.",
    ),
)
