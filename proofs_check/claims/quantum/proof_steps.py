"""The inequalities in the proof of Theorem 3.5, at the tolerances that it prints."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

import reference
from proofs_check.claims.quantum.perturbed_states import (
    Choice,
    Perturbed,
    adversarial,
    amplified,
    choose,
)
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.measured import Readings, blobs, measured_search, same
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, at_most, below, equal
from proofs_check.evidence.terms import NO_EMPTY_CLUSTER, squares, with_clusters
from proofs_check.model import Check, Claim, Kind, Role
from quantum.tolerances import paper_tolerances
from reference.data.arrays import Floats

Step = Callable[[Arithmetic, Case, Perturbed], Sequence[Comparison]]


def state_checks(step: Step, choice: Choice) -> tuple[Check, Check]:
    """Check a proof step on hostile and on real states, within the Δ that `choice` gives."""

    def statement(on: Arithmetic, case: Case) -> Sequence[Comparison]:
        state = Perturbed.of(on, case)
        return step(on, case, state) if state.infidelity <= case.root_delta**2 else ()

    real = exact_check("amplified states", statement, partial(amplified, choice))
    return (
        property_check("adversarial garbage", statement, adversarial(choice)),
        Check(real.name, Kind.CIRCUIT, real.run),
    )


def some_parameters(draws: Draws) -> tuple[reference.Parameters, float, float]:
    """Parameters, an ε and a δ, over ranges that reach each branch of the tolerances."""
    epsilon, delta = 10 ** draws.uniform(-2, 2), draws.uniform(0.01, 0.9)
    k, d = draws.integers(1, 5, 2).tolist()
    draws.report(k=k, d=d, epsilon=epsilon, delta=delta)
    return reference.parameters(*blobs(draws, 3 * k + 1, k, d)), epsilon, delta


def printed_accuracies(p: reference.Parameters, epsilon: float, delta: float) -> Floats:
    cap = np.log(p.k * p.dimension / delta) / np.sqrt(2 * p.dimension)
    return np.asarray(np.minimum(epsilon / (3 * np.sqrt(p.k_c * p.phi_per_cluster)), cap))


def tolerances_are_as_printed(draws: Draws) -> Iterator[Readings]:
    p, epsilon, delta = some_parameters(draws)
    chosen = choose(paper_tolerances, p, epsilon, delta)
    relative = printed_accuracies(p, epsilon, delta)
    ratios = p.phi_per_cluster / p.initial_cost_per_cluster
    each = np.minimum(1, relative**2) / (16 * p.n**2 * p.k_c**2) * ratios**2
    yield {
        "ε_j is that of (3.23)": same(chosen.relative, relative),
        "Δ is that of (3.24)": same(chosen.infidelity, each.min()),
    }


@with_clusters
def ideal_moments(on: Arithmetic, case: Case, p: Any) -> list[Comparison]:
    j, n = case.seed % len(case.centers), len(case.data)
    values = case.data[on.assign(case.data, case.centers) == j] - case.centers[j]
    move = on.lloyd(case.data, case.centers)[j] - case.centers[j]
    mean, phi = values.sum(axis=0) / len(values), p.phi_per_cluster[j]
    return [
        equal("(3.12) ‖E X_j − (c_j − c_j⁰)‖² = 0", squares(mean - move), 0),
        equal("(3.15)", squares(values - mean).sum() / len(values), n * phi / len(values)),
    ]


def probabilities(on: Arithmetic, case: Case, s: Perturbed) -> list[Comparison]:
    """(3.19) to (3.21), each at its own worst index, so that ties between indices are harmless."""
    roots = [on.sqrt(p) + on.sqrt(max(q, 0)) for p, q in zip(s.ideal, s.law, strict=True)]
    gaps = [abs(shift) / root for shift, root in zip(s.shift, roots, strict=True) if root != 0]
    # ‖Π_i(Ũ_j − U_j)|0⟩‖ is at most the whole distance, which is this.
    distance = on.sqrt(2 * s.infidelity / (1 + on.sqrt(1 - s.infidelity)))
    return [
        at_most("(3.19)", max(gaps, key=float), distance),
        at_most("(3.20)", max(roots, key=float) * distance, 4 * on.sqrt(s.infidelity)),
        at_most("(3.21)", abs(s.shift).max(), 4 * case.root_delta),
    ]


def bias(_: Arithmetic, case: Case, s: Perturbed) -> list[Comparison]:
    product = squares(s.shift[s.members]) * s.n * s.cost
    by_delta = 16 * s.n**2 * case.root_delta**2 * s.cost
    return [
        at_most("(3.28)", squares(s.bias), product),
        at_most("(3.29)", product, by_delta),
        at_most("(3.30)", by_delta, case.epsilon_j**2 * s.k_c * s.phi),
    ]


def variance(on: Arithmetic, case: Case, s: Perturbed) -> list[Comparison]:
    terms = s.law * squares(s.values - s.mean)
    inside, outside = terms[s.members].sum(), terms[~s.members].sum()
    slip, inverse_share = 4 * s.n * case.root_delta, on.number(s.n) / s.size
    first = (inverse_share + slip) * s.phi + inverse_share * slip * s.cost
    second = s.k_c * (s.phi + 2 * slip * s.cost)
    return [
        at_most("(3.33)", s.variance, inside + outside),
        at_most("(3.36)", inside, (inverse_share + slip) * s.phi),
        at_most("(3.39)", outside, slip * squares(s.mean)),
        at_most("(3.41), first line", s.variance, first),
        at_most("(3.41), second line", first, second),
        at_most("(3.41), third line", second, 4 * s.k_c * s.phi),
    ]


def total_error(on: Arithmetic, case: Case, s: Perturbed) -> list[Comparison]:
    (k, d), unit = case.centers.shape, case.epsilon_j**2 * s.k_c * s.phi
    estimation = case.epsilon_j**2 * s.variance
    # The worst estimate that (3.31) allows lies along the bias.
    worst = (on.sqrt(squares(s.bias)) + on.sqrt(estimation)) ** 2
    return [
        below("Theorem 3.4 applies", case.epsilon_j, on.log(k * d / case.delta) / on.sqrt(d)),
        at_most("(3.42)", estimation, 4 * unit),
        at_most("(3.22) and (3.43)", worst, 9 * unit),
        at_most("(3.43)", 9 * unit, case.epsilon**2),
    ]


def _step(number: str, step: Step, **text: Any) -> Claim:
    return Claim(
        id=f"eq-{number}",
        hypotheses=("Every φ_j is positive.", "Ũ_j leaves at most the Δ of (3.24) as garbage."),
        role=Role.PROOF_STEP,
        step_of="thm-3.5",
        code=("quantum.tolerances.paper_tolerances",),
        checks=(
            *state_checks(step, paper_tolerances),
            measured_search("printed tolerances", tolerances_are_as_printed, (12, 20, 200)),
        ),
        **text,
    )


CLAIMS = (
    Claim(
        id="eq-3.15",
        title="The moments of X_j: (3.12) to (3.15)",
        statement="Uniformly over cluster j, X_j has mean c_j − c_j⁰ and variance nφ_j/|C_j⁰|.",
        formula=r"\mu_j = c_j - c_j^0, \quad \operatorname{tr}\Sigma_j = \frac{n}{|C_j^0|}\phi_j",
        hypotheses=(NO_EMPTY_CLUSTER,),
        role=Role.PROOF_STEP,
        step_of="thm-3.5",
        checks=(property_check("moments", ideal_moments),),
        misprint="Below (3.10), ℓ_i is defined by the new centres, where the old ones are meant.",
    ),
    _step(
        "3.21",
        probabilities,
        title="The perturbed probabilities: (3.17) to (3.21)",
        statement="Garbage of weight Δ moves no index's probability by more than 4√Δ.",
        formula=r"|p_j(i) - \tilde p_j(i)| \le 4\sqrt\Delta",
        uses=("cor-3.8",),
    ),
    _step(
        "3.30",
        bias,
        title="The bias: (3.25) to (3.30)",
        statement="The garbage moves the mean by at most ε_j√(k_Cφ_j).",
        formula=r"\|\tilde\mu_j - \mu_j\|^2 \le 16n^2\Delta\mathcal L_j"
        r" \le \varepsilon_j^2 k_C\phi_j",
        uses=("eq-3.21",),
        misprint="p_j(i, j) stands for p_j(i), and (3.26) sums over |C_j⁰| for C_j⁰.",
    ),
    _step(
        "3.41",
        variance,
        title="The variance: (3.33) to (3.41)",
        statement="With the garbage, the variance is at most 4k_Cφ_j.",
        formula=r"\operatorname{tr}\tilde\Sigma_j \le k_C\phi_j + 8nk_C\sqrt\Delta\,\mathcal L_j"
        r" \le 4k_C\phi_j",
        uses=("eq-3.15", "eq-3.21", "eq-3.40"),
    ),
    _step(
        "3.43",
        total_error,
        title="The total error: (3.22), (3.31), (3.42) and (3.43)",
        statement="Any estimate that Imported Theorem 3.4 allows is within ε of the centre.",
        formula=r"\|c_j - \hat c_j\| \le 3\varepsilon_j\sqrt{k_C\phi_j} \le \varepsilon",
        uses=("thm-3.4", "eq-3.30", "eq-3.41"),
        misprint="The probability after (3.43) is printed as δ/k, for 1 − δ/k. Above (3.31), the "
        "condition on ε_j lacks its 1/√d, but (3.23) meets the true one.",
    ),
)
