"""Imported Theorem A.5: Chernoff's bound, against true binomial tails enclosed by mpmath."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from hypothesis import strategies as st

from proofs_check.evidence.draws import outcome_attempt, search_outcomes
from proofs_check.evidence.exploration import Attempt
from proofs_check.evidence.intervals import Interval, interval, iv, lower_tail
from proofs_check.evidence.search import MOST_SHRINKS
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role, Verdict, Witness

LARGEST_B = 10**6
SMALLEST_TAIL = 1e-300
Bound = Callable[[Fraction, Fraction], Interval]  # From δ and the mean bp.


class Tail(NamedTuple):
    """The event that a Binomial(b, p) count is at most m."""

    m: int
    b: int
    p: Fraction


# The largest b with the smallest tail, which every run tries besides those that it draws.
FAR_CORNER = Tail(481_400, LARGEST_B, Fraction(1, 2))


@st.composite
def tails(draw: st.DrawFn) -> Tail:
    """Aimed, by the normal approximation, at chances from 1 down to `SMALLEST_TAIL`."""
    b = draw(st.integers(1, 100)) * draw(st.sampled_from([1, 10, 100, 1_000, 10_000]))
    p = Fraction(draw(st.integers(1, 255)), draw(st.sampled_from([256, 25_600])))
    depth = -math.log(SMALLEST_TAIL) * (draw(st.integers(0, 255)) / 255) ** 3
    return Tail(math.ceil(b * p - math.sqrt(2 * depth * b * p * (1 - p))) - 1, b, p)


def chernoff(delta: Fraction, mean: Fraction) -> Interval:
    return iv.exp(-interval(delta**2 * mean / 2))


def compare(bound: Bound, tail: Tail) -> Attempt[Outcome]:
    """The true chance against the bound, at the δ for which (1 − δ)bp is just m."""
    m, b, p = tail
    if m < 1:  # δ would not be below 1.
        return outcome_attempt(Outcome(Verdict.HOLDS, 0), tail, {})
    delta = 1 - m / (b * p)
    chance, limit = lower_tail(m, b, p), bound(delta, b * p)
    values = {"b": b, "p": str(p), "delta": str(delta)}
    if chance.a > limit.b:
        summary = f"the tail is {iv.nstr(chance, 6)} and the bound {iv.nstr(limit, 6)}"
        outcome = Outcome(Verdict.REFUTED, 1, witness=Witness(summary, values))
    elif chance.b > limit.a:
        outcome = Outcome(Verdict.INCONCLUSIVE, 1, note=f"the intervals overlap at {values}")
    else:
        outcome = Outcome(Verdict.HOLDS, 1, float((chance / limit).b))
    sizes = {"b": b, "p": float(p), "log10 of the tail": round(float(iv.log10(chance).b))}
    return outcome_attempt(outcome, tail, sizes)


def tails_against(bound: Bound, context: Context) -> Outcome:
    needed, attempt = context.profile.pick(60, 1_000, 10_000), partial(compare, bound)
    found = search_outcomes(tails(), attempt, needed, context.seed, MOST_SHRINKS)
    corner = attempt(FAR_CORNER)
    if found.verdict is not Verdict.HOLDS or corner.failed:
        return corner.result if found.verdict is Verdict.HOLDS else found
    drawn = found.details["searched"]["log10 of the tail"]
    smallest = min(corner.sizes["log10 of the tail"], *drawn)
    reach = {"largest_b": LARGEST_B, "smallest_tail_log10": smallest}
    return replace(found, details={**found.details, **reach})


CLAIMS = (
    Claim(
        id="thm-a.5",
        title="Chernoff's bound",
        statement="A binomial count is at most (1 − δ) times its mean bp with chance at most "
        "exp(−δ²bp/2).",
        formula=r"\Pr\left(X \le (1-\delta)bp\right) \le \exp\left(-\frac{\delta^2 bp}{2}\right)",
        hypotheses=("X is the sum of b independent Bernoulli(p) variables, and 0 < δ < 1.",),
        role=Role.IMPORTED,
        code=("proofs_check.evidence.intervals.lower_tail",),
        checks=(Check("chernoff-intervals", Kind.EXACT, partial(tails_against, chernoff)),),
        misprint="The sum that defines X ends at X_n, meaning X_b.",
    ),
)
