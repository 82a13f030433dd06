"""The grid on which the library takes means over a cluster's count."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from typing import Any

import numpy as np

from proofs_check.evidence.draws import Draws, drawn_check
from proofs_check.evidence.intervals import lower_tail
from proofs_check.model import Claim, Kind, Outcome, Role, Verdict, Witness
from reference.bounds.clusters import MARGIN
from reference.bounds.counts import EXACT_UP_TO, Counts

PARTS = 64  # Shares are multiples of 1/64, which floats hold exactly.
UNDERFLOW = 1e-300  # The library adds this to a chance, for the terms that underflow.

# Every non-increasing f is a constant plus a sum of the steps 1[m ≤ t] with non-negative weights.
# The grid's mean is linear in f, so steps are the hardest cases.
Reading = tuple[dict[str, Any], float, float]  # the instance, P(max(m, 1) ≤ t), the grid's mean


def against_exact_sums(draws: Draws) -> Outcome:
    ratios = []
    for values, chance, on_grid in _readings(draws):
        ratios.append(chance / (on_grid * MARGIN + UNDERFLOW))
        if chance > on_grid * MARGIN + UNDERFLOW:
            summary = f"P(m ≤ t) is {chance:.9g}, and the grid gives {on_grid:.9g}"
            return Outcome(Verdict.REFUTED, len(ratios), witness=Witness(summary, values))
    return Outcome(Verdict.HOLDS, len(ratios), max(ratios))


def _readings(draws: Draws) -> Iterator[Reading]:
    k, part = int(draws.choice([2, 3, 100, 600])), int(draws.integers(1, PARTS))
    # The other clusters only set how coarse the grid is.
    shares = np.append(part / PARTS, np.full(k - 1, (1 - part / PARTS) / (k - 1)))
    small, large = round(1_500 ** draws.random()), round(1.5 * EXACT_UP_TO * PARTS / part)
    draws.report(k=k, b=small)
    for b, chances in ((small, _exact), (large, _enclosed)):
        counts = Counts.of(b, shares)
        for t, chance in chances(b, part, draws).items():
            on_grid = counts.mean((counts.knots <= t).astype(float))[0]
            yield {"b": b, "p": f"{part}/{PARTS}", "k": k, "t": t}, chance, float(on_grid)


def _exact(b: int, part: int, draws: Draws) -> dict[int, float]:
    """P(m ≤ t), summed in integers, at some t near the mean and some anywhere."""
    ways = accumulate(
        range(b),
        lambda last, m: last * (b - m) * part // ((m + 1) * (PARTS - part)),
        initial=(PARTS - part) ** b,
    )
    up_to = list(accumulate(ways))
    near = draws.normal(b * part / PARTS, np.sqrt(b), 30).clip(1, b)
    return {int(t): up_to[int(t)] / up_to[b] for t in (*near, *draws.integers(1, b + 1, 10))}


def _enclosed(b: int, part: int, draws: Draws) -> dict[int, float]:
    """The lower ends of intervals around P(m ≤ t), where the library uses Chernoff's bound.

    A wrong exponent shows best far out in the tail, so one t always lies 20 deviations down.
    """
    mean, p = b * part / PARTS, Fraction(part, PARTS)
    depths = np.array([draws.uniform(0.1, 6), 20]) * np.sqrt(mean * (1 - part / PARTS))
    return {t: float(lower_tail(t, b, p).a) for t in (mean - depths).astype(int).tolist()}


CLAIMS = (
    Claim(
        id="sharp-count-grid",
        title="Rounding a count down to a grid",
        statement="Rounding a binomial count down to the library's grid of knots can only raise "
        "the mean of a non-increasing function. So the batch sizes need not sum over every count.",
        formula=r"\mathbb{E}f(\max(m, 1)) \le f(t_r) + "
        r"\sum_{i=2}^r \left(f(t_{i-1}) - f(t_i)\right)\Pr(m < t_i)",
        hypotheses=(
            "m is Binomial(b, p), the knots are 1 = t₁ ≤ … ≤ t_r, and f does not increase.",
            "An upper bound may replace any Pr(m < t_i).",
            "In floats, the result is raised by a part in 2²⁸ and by 10⁻³⁰⁰, as the library does.",
        ),
        role=Role.OWN,
        uses=("thm-a.5",),
        code=("reference.bounds.counts.Counts.of", "reference.bounds.counts.Counts.mean"),
        checks=(
            drawn_check(
                "against exact binomial sums", Kind.EXACT, against_exact_sums, (300, 1_000, 20_000)
            ),
        ),
    ),
)
