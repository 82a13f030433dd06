"""Where the printed tolerances of Theorem 3.5 break down, their repair, and what they cost."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from proofs_check.claims.quantum.perturbed_states import Perturbed, choose
from proofs_check.claims.quantum.proof_steps import (
    printed_accuracies,
    some_parameters,
    state_checks,
)
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.measured import Readings, measured_search, same
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, at_most, below
from proofs_check.evidence.terms import (
    NO_EMPTY_CLUSTER,
    library_parameters,
    line,
    squares,
    with_clusters,
)
from proofs_check.model import Claim, Role, Verdict
from quantum.tolerances import paper_tolerances, repaired_tolerances

# Two clusters on a line, of which the second is a lone outlier.
OUTLIER = {"data": line(0, 1, 2, 10), "centers": line(0, 9), "epsilon": 0.5}


@with_clusters
def delta_is_positive(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    chosen = choose(paper_tolerances, library_parameters(case), case.epsilon, case.delta)
    if chosen.infidelity == 0 and p.phi_per_cluster.all():
        return []  # an underflow, which is no fault of the formula
    return [below("0 < Δ", 0, on.number(chosen.infidelity))]


def logarithm_is_large(on: Arithmetic, case: Case) -> list[Comparison]:
    return [at_most("1 ≤ log(kd/δ)", 1, on.log(case.centers.size / case.delta))]


def repair_suffices(on: Arithmetic, case: Case, s: Perturbed) -> list[Comparison]:
    (k, d), radius = case.centers.shape, case.epsilon / (3 * case.epsilon_j)
    log = on.log(k * d / min(case.delta, on.number(Fraction(1, 3))))
    slip = 4 * s.n * case.root_delta
    return [
        below("0 < Δ", 0, case.root_delta),
        at_most("1 ≤ log(kd/δ)", 1, log),
        below("Theorem 3.4 applies", case.epsilon_j, log / on.sqrt(d)),
        at_most("(3.29) ≤ ε²/9", slip**2 * s.cost, case.epsilon**2 / 9),
        at_most("bias² ≤ ε²/9", squares(s.bias), case.epsilon**2 / 9),
        at_most("(3.41) ≤ 4r_j²", s.k_c * (s.phi + 2 * slip * s.cost), 4 * radius**2),
        at_most("variance ≤ 4r_j²", s.variance, 4 * radius**2),
    ]


def repair_is_as_stated(draws: Draws) -> Iterator[Readings]:
    p, epsilon, delta = some_parameters(draws)
    chosen = choose(repaired_tolerances, p, epsilon, delta)
    relative = printed_accuracies(p, epsilon, min(delta, 1 / 3))
    for_variance = (3 * (epsilon / (3 * relative)) ** 2 / (8 * p.n * p.k_c * p.initial_cost)) ** 2
    infidelity = min(1 / 2, epsilon**2 / (144 * p.n**2 * p.initial_cost), *for_variance)
    yield {
        "ε_j is as stated": same(chosen.relative, relative),
        "Δ is as stated": same(chosen.infidelity, infidelity),
    }


@with_clusters
def queries_add_up(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    """Both sides leave out the common factor log(1/Δ)."""
    (k, d), epsilon = case.centers.shape, case.epsilon
    chosen = choose(repaired_tolerances, library_parameters(case), epsilon, case.delta)
    log = on.log(k * d / min(case.delta, on.number(Fraction(1, 3))))
    used = k * on.sqrt(d * p.k_c) * sum(1 / on.number(e) for e in chosen.relative)
    floor = on.sqrt(d / p.k_c) / log
    each = sum(on.sqrt(phi_j) / epsilon + floor for phi_j in p.phi_per_cluster)
    whole = on.sqrt(k * p.phi) / epsilon + k * floor
    return [
        at_most("(3.32), with constant 3", used, 3 * k * p.k_c * on.sqrt(d) * each),
        at_most("(3.44)", each, whole),
        at_most("dropping the logarithm", k * floor, k * on.sqrt(d / p.k_c)),
    ]


CLAIMS = (
    Claim(
        id="eq-3.23",
        title="The tolerances (3.23) and (3.24) are admissible",
        statement="They give a Δ in (0, 1), as Corollary 3.8 requires.",
        formula=r"\Delta = \min_j \frac{\min\{1, \varepsilon_j^2\}}{16n^2k_C^2}"
        r"\frac{\phi_j^2}{\mathcal L_j^2} > 0",
        hypotheses=(NO_EMPTY_CLUSTER,),
        role=Role.PROOF_STEP,
        step_of="thm-3.5",
        code=("quantum.tolerances.paper_tolerances",),
        checks=(
            exact_check(
                "a lone outlier",
                delta_is_positive,
                lambda _: [OUTLIER | {"delta": Fraction(1, 10)}],
            ),
        ),
        expected=Verdict.REFUTED,
        erratum="One cluster with no spread, such as a single point, makes Δ = 0 and the cost "
        "log(1/Δ) infinite. The theorem stands, with another choice of Δ.",
        correction="eq-3.23-corrected",
    ),
    Claim(
        id="eq-3.44-log",
        title="The proof's last line",
        statement="log(kd/δ) is at least 1, so dividing by it can be dropped from (3.44).",
        formula=r"\log(kd/\delta) \ge 1",
        role=Role.PROOF_STEP,
        step_of="thm-3.5",
        checks=(
            exact_check(
                "two centres on a line",
                logarithm_is_large,
                lambda _: [OUTLIER | {"delta": Fraction(3, 4)}],
            ),
        ),
        expected=Verdict.REFUTED,
        erratum="It is below 1 when kd < eδ, which takes kd ≤ 2 and δ > 1/e. Running with "
        "min(δ, 1/3) mends it.",
        correction="eq-3.23-corrected",
    ),
    Claim(
        id="eq-3.23-corrected",
        title="Tolerances that work on every input",
        statement="Cap δ at 1/3, keep ε_j, and put r_j = ε/(3ε_j). This Δ, which is 1/2 if L = 0, "
        "is positive. The bias is then at most ε/3 and the variance at most 4r_j², so the error is "
        "at most ε.",
        formula=r"\Delta = \min\left\{\frac12, \frac{\varepsilon^2}{144n^2\mathcal L},"
        r" \min_j\left(\frac{3r_j^2}{8nk_C\mathcal L}\right)^2\right\}",
        hypotheses=(NO_EMPTY_CLUSTER,),
        role=Role.CORRECTION,
        step_of="thm-3.5",
        uses=("eq-3.21",),
        code=("quantum.tolerances.repaired_tolerances",),
        checks=(
            *state_checks(repair_suffices, repaired_tolerances),
            measured_search("formula", repair_is_as_stated, (12, 20, 200)),
        ),
        unproved="That the error is then at most ε takes Corollary 3.8 and Theorem 3.4 as "
        "hypotheses.",
    ),
    Claim(
        id="eq-3.44",
        title="The query count: (3.32) and (3.44)",
        statement="The clusters' costs add up to the theorem's bound. Both sides leave out the "
        "factor log(1/Δ) of each cost, which the paper's Õ hides.",
        formula=r"\sum_j \frac{k\sqrt{dk_C}}{\varepsilon_j} \le 3k^{3/2}k_C\sqrt d"
        r"\left(\frac{\sqrt\phi}{\varepsilon} + \sqrt{\frac{dk}{k_C}}\right)",
        hypotheses=(NO_EMPTY_CLUSTER, "δ is capped at 1/3: see eq-3.44-log."),
        role=Role.PROOF_STEP,
        step_of="thm-3.5",
        uses=("cor-3.8", "cor-3.9"),
        code=("quantum.tolerances.relative_accuracy",),
        checks=(property_check("sum over clusters", queries_add_up),),
    ),
)
