"""Why Section 2.3 offers no guarantee over many steps."""

from collections.abc import Iterator

from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.search import exact_check
from proofs_check.evidence.statements import Case, Comparison, Instance, equal
from proofs_check.evidence.terms import line, lloyd_of, squares
from proofs_check.model import Claim, Context


def ever_closer(_: Context) -> Iterator[Instance]:
    """The point 0 is midway between the centres, so the least move hands it to the other one."""
    return ({"data": line(-2, 0, 2), "centers": line(-1, 1), "t": 2.0**-j} for j in range(1, 51))


def centers_jump(on: Arithmetic, case: Case) -> list[Comparison]:
    jumps = squares(on.lloyd(case.data, case.centers - case.t) - lloyd_of(on, case))
    return [equal("‖c_j(c⁰ − t) − c_j(c⁰)‖² = 1", jump, 1) for jump in jumps]


CLAIMS = (
    Claim(
        id="sec-2.3-not-smooth",
        title="Lloyd's step is not continuous",
        statement="On some data, starts that are as close as one likes give results 1 apart, with "
        "no cluster empty.",
        formula=r"\exists V, c^0: \quad \lim_{t \downarrow 0} \|c_j(c^0 - t) - c_j(c^0)\| = 1",
        hypotheses=("Ties are broken by index.", "The check comes as close as 2⁻⁵⁰."),
        code=("reference.lloyd_step",),
        checks=(exact_check("ever-closer", centers_jump, ever_closer),),
    ),
)
