"""The imported inequalities of Markov (A.4) and Chernoff (A.5)."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.intervals import interval, iv, lower_tail
from proofs_check.evidence.knobs import Knobs
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role, Verdict, Witness

LARGEST_B = 10**6
SMALLEST_TAIL = 1e-300


def distribution(count: int, eighths: int, *atoms: int) -> Instance:
    """The first `count` of `atoms`, which alternate a value with its odds."""
    values, odds = np.array(atoms, dtype=float).reshape(-1, 2)[:count].T.copy()
    return {"values": values, "odds": odds, "alpha": eighths / 8}


DISTRIBUTIONS = Knobs(distribution, (1, 4), (1, 800), *[(0, 100), (1, 100)] * 4)


def markov(_: Arithmetic, case: Case) -> list[Comparison]:
    p = case.odds / case.odds.sum()
    tail = p @ (case.values > case.alpha).astype(int)
    return [at_most("P(X > α) ≤ E[X]/α", tail, p @ case.values / case.alpha)]


def tail_instances(context: Context) -> Iterator[tuple[int, int, Fraction]]:
    """(m, b, p), aimed at tails from 1 down to 1e-300; the far corner comes first."""
    yield 481_400, LARGEST_B, Fraction(1, 2)
    rng = context.rng()
    while True:
        b = round(LARGEST_B ** rng.random())
        p = Fraction(int(rng.integers(1, 1000)), int(rng.choice([1000, 10**5])))
        depth = -math.log(SMALLEST_TAIL) * rng.random() ** 3
        m = math.ceil(b * p - math.sqrt(2 * depth * b * p * (1 - p))) - 1
        if m >= 1:
            yield m, b, p


def tails_against(bound: Callable[[Fraction, Fraction], Any], context: Context) -> Outcome:
    """Compare true tails with `bound(δ, bp)`, at the δ where (1 − δ)bp is just an integer."""
    tightness, smallest, count = 0.0, iv.mpf(1), context.profile.pick(60, 1_000, 10_000)
    for done, (m, b, p) in zip(range(1, count + 1), tail_instances(context), strict=False):
        delta = 1 - m / (b * p)
        tail, limit = lower_tail(m, b, p), bound(delta, b * p)
        values = {"b": b, "p": str(p), "delta": str(delta)}
        if tail.a > limit.b:
            summary = f"the tail is {iv.nstr(tail, 6)} and the bound {iv.nstr(limit, 6)}"
            return Outcome(Verdict.REFUTED, done, witness=Witness(summary, values))
        if tail.b > limit.a:
            return Outcome(Verdict.INCONCLUSIVE, done, note=f"the intervals overlap at {values}")
        tightness, smallest = max(tightness, float((tail / limit).b)), min(smallest, tail.b)
    details = {"largest_b": LARGEST_B, "smallest_tail_log10": round(float(iv.log10(smallest).b))}
    return Outcome(Verdict.HOLDS, count, tightness, details=details)


def chernoff(context: Context) -> Outcome:
    return tails_against(lambda delta, mean: iv.exp(-interval(delta**2 * mean / 2)), context)


CLAIMS = (
    Claim(
        id="thm-a.4",
        title="Markov's inequality",
        statement="A non-negative variable exceeds α > 0 with chance at most its mean over α.",
        formula=r"\Pr(X > \alpha) \le \frac{\mathbb{E}X}{\alpha}",
        hypotheses=("X ≥ 0 and α > 0.",),
        role=Role.IMPORTED,
        code=("proofs_check.claims.appendix.concentration.markov",),
        checks=(property_check("markov", markov, DISTRIBUTIONS),),
    ),
    Claim(
        id="thm-a.5",
        title="Chernoff's bound",
        statement="A binomial count is at most (1 − δ) times its mean bp with chance at most "
        "exp(−δ²bp/2).",
        formula=r"\Pr\left(X \le (1-\delta)bp\right) \le \exp\left(-\frac{\delta^2 bp}{2}\right)",
        hypotheses=("X is the sum of b independent Bernoulli(p) variables, and 0 < δ < 1.",),
        role=Role.IMPORTED,
        code=("proofs_check.evidence.intervals.lower_tail",),
        checks=(Check("chernoff-intervals", Kind.EXACT, chernoff),),
        misprint="The sum that defines X ends at X_n, meaning X_b.",
    ),
)
