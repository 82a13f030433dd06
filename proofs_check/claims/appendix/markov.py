"""Imported Theorem A.4: Markov's inequality."""

from hypothesis import strategies as st

from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.instances import (
    byte_tables,
)
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most
from proofs_check.model import Claim, Role
from reference.data.arrays import Ints


def distribution(count: int, eighths: int, atoms: Ints) -> Instance:
    """X takes the first `count` of the values, with chances in proportion to the odds."""
    values, odds = atoms[:count].T.astype(float)
    return {"values": values, "odds": 1 + odds, "alpha": eighths / 8}


DISTRIBUTIONS = st.builds(distribution, st.integers(1, 8), st.integers(1, 2_000), byte_tables(8, 2))


def markov(_: Arithmetic, case: Case) -> list[Comparison]:
    p = case.odds / case.odds.sum()
    tail = p @ (case.values > case.alpha).astype(int)
    return [at_most("P(X > α) ≤ E[X]/α", tail, p @ case.values / case.alpha)]


CLAIMS = (
    Claim(
        id="thm-a.4",
        title="Markov's inequality",
        statement="A non-negative variable exceeds α > 0 with chance at most its mean over α.",
        formula=r"\Pr(X > \alpha) \le \frac{\mathbb{E}X}{\alpha}",
        hypotheses=("X ≥ 0 and α > 0.",),
        role=Role.IMPORTED,
        code=("proofs_check.claims.appendix.markov.markov",),
        checks=(property_check("markov", markov, DISTRIBUTIONS),),
    ),
)
