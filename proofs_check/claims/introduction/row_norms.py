"""How many draws sampling by row norm needs on Example 1.1."""

from typing import Any

from hypothesis import strategies as st

import reference
from proofs_check.claims.introduction.example import HALVES, SETTING, example
from proofs_check.evidence.arithmetic import LIBRARY, Arithmetic
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most, equal
from proofs_check.evidence.terms import lloyd_of
from proofs_check.model import Claim


def batches(least_alpha: int) -> st.SearchStrategy[Instance]:
    def instance(half: int, quarters: int, b: int, power: int) -> Instance:
        return {**example(half, least_alpha + quarters / 4), "b": b, "power": power}

    return st.builds(instance, HALVES, st.integers(0, 200), st.integers(1, 60), st.integers(1, 2))


def chance_unseen(on: Arithmetic, data: Any, power: int, b: int) -> Any:
    """The chance that b draws by norm all miss the first half of the rows."""
    if on is LIBRARY:
        chances = reference.row_norm_probabilities(data, power)
    else:
        chances = abs(data[:, 0]) ** power / (abs(data[:, 0]) ** power).sum()
    return chances[len(data) // 2 :].sum() ** b


def lower_bound(on: Arithmetic, case: Case) -> list[Comparison]:
    """δ is the least that this batch achieves, so every larger δ is covered too."""
    delta, square = chance_unseen(on, case.data, 2, case.b), case.alpha**2
    return [
        equal("P(−1 is not seen) = (1 − 1/(1+α²))^b", delta, (1 - 1 / (1 + square)) ** case.b),
        at_most("α² log(1/δ) ≤ b", square * on.log(1 / delta), case.b),
    ]


def necessity(on: Arithmetic, case: Case) -> list[Comparison]:
    """Until it sees the first cluster, a rule must fail on the data or on their mirror image."""
    mirror, p = abs(case.data), on.parameters(case.data, case.centers)
    unseen = [chance_unseen(on, data, case.power, case.b) for data in (case.data, mirror)]
    apart = on.lloyd(mirror, case.centers)[0, 0] - lloyd_of(on, case)[0, 0]
    delta, scale = unseen[0] / 2, p.eta if case.power == 2 else case.alpha
    return [
        equal("the two first centres are 2 apart", apart, 2),
        equal("both data sets hide them equally often", *unseen),
        equal("φ = 0", p.phi, 0),
        at_most("η̄ ≤ η", p.eta_bar, p.eta, side_condition=True),
        at_most("η̂ ≤ η", p.eta_hat, p.eta, side_condition=True),
        at_most("η^(power/2) log(1/2δ) ≤ b", scale * on.log(1 / (2 * delta)), case.b),
    ]


CLAIMS = (
    Claim(
        id="ex-1.1-lower-bound",
        title="Example 1.1's lower bound",
        statement="A batch drawn by squared norm sees −1 with chance 1 − (1 − 1/(1+α²))^b. For "
        "that to reach 1 − δ takes Ω(α² log(1/δ)) draws.",
        formula=r"\Pr(-1 \text{ is seen}) \ge 1 - \delta \implies b \ge \alpha^2\log(1/\delta)",
        hypotheses=(SETTING, "δ > 0. The constant 1 in the bound is ours."),
        code=("reference.row_norm_probabilities",),
        checks=(property_check("draws needed", lower_bound, batches(1)),),
    ),
    Claim(
        id="sec-1.1-necessity",
        title="Sampling by norm must depend on η",
        statement="The earlier methods' dependence on η, η̄ or η̂ is necessary, because they sample "
        "by row norm. We read it so: on Example 1.1, where φ = 0 and η ≥ η̄, η̂, any rule needs "
        "η log(1/2δ) rows drawn by squared norm, or √η log(1/2δ) drawn by plain norm.",
        formula=r"b \ge \eta\log\frac1{2\delta} \text{ by squared norm}, \qquad"
        r" b \ge \sqrt\eta\log\frac1{2\delta} \text{ by plain norm}",
        hypotheses=(
            f"{SETTING} Also α ≥ 3.",
            "The rule may know every row's norm and label, but sees only the values drawn.",
            "With chance 1 − δ it is off by less than 1, both on these data and with 1 for −1.",
        ),
        uses=("ex-1.1-corrected", "ex-1.1-lower-bound"),
        code=("reference.row_norm_probabilities", "reference.parameters"),
        checks=(property_check("the example and its mirror image", necessity, batches(3)),),
    ),
)
