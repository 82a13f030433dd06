"""What the introduction says of the quantum bound: (1.5), and how it compares."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from proofs_check.evidence.arithmetic import LIBRARY, Arithmetic
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most
from proofs_check.evidence.symbolic import identity_check
from proofs_check.evidence.terms import line
from proofs_check.model import Claim, Context, Role, Verdict
from reference import complexity

GOLDEN = Fraction(1619, 1000)
TINY = {"data": line(-(2.0**-200), 2.0**-200), "centers": line(0), "epsilon": 0.5}


def balanced_identity() -> dict[str, tuple[Any, Any]]:
    k, d, phi, epsilon, c = sympy.symbols("k d phi epsilon c", positive=True)
    root = sympy.sqrt
    theorem = k * root(k) * (c * k) * root(d) * (root(phi) / epsilon + root(d * k / (c * k)))
    balanced = k**2 * root(k * d) * (c * root(phi) / epsilon + root(c * d))
    return {"Theorem 3.5 at k_C = ck": (theorem, balanced)}


def square_sizes(context: Context) -> Iterator[Instance]:
    """k, d and k_C/k are squares, so that every root is rational. `precision` is √φ/ε."""
    sizes = context.rng().integers(1, 40, (context.profile.pick(60, 1_000, 10_000), 4))
    for root_k, root_d, root_c, excess in sizes.tolist():
        precision = GOLDEN * root_k * root_d * Fraction(7 + excess, 8)
        yield {"root_k": root_k, "root_d": root_d, "root_c": root_c, "precision": precision}


def _balanced_bound(case: Case) -> Any:
    return case.root_k**5 * case.root_d * (case.precision + case.root_d)


def balanced_case(on: Arithmetic, case: Case) -> list[Comparison]:
    c, floor = case.root_c**2, on.number(case.root_d) / case.root_c
    theorem = case.root_k**3 * (c * case.root_k**2) * case.root_d * (case.precision + floor)
    return [
        at_most("(1.5) ≤ Theorem 3.5", _balanced_bound(case), theorem),
        at_most("Theorem 3.5 ≤ (k_C/k) · (1.5)", theorem, c * _balanced_bound(case)),
    ]


def quantum_is_smaller(_: Arithmetic, case: Case) -> list[Comparison]:
    return [at_most("(1.5) ≤ k²φ/ε²", _balanced_bound(case), case.root_k**4 * case.precision**2)]


def _ratios(on: Arithmetic, case: Case, p: Any, epsilon: Any) -> tuple[Any, Any]:
    """Table 1's quantum cell for uniform sampling, over each of the other two."""
    if on is LIBRARY:
        cells = {name: cell.quantum for name, cell in complexity.table_1(p, epsilon).items()}
        return cells["uniform"] / cells["squared_norm"], cells["uniform"] / cells["norm"]
    k, root_k, root_d = len(case.centers), *map(on.sqrt, case.centers.shape)
    ours = k * root_d * (on.sqrt(p.phi) + epsilon * root_d)
    return (
        ours / ((root_k + root_d) * on.sqrt(p.eta_bar)),
        ours / (root_d * p.mean_norm + root_k * on.sqrt(p.spectral)),
    )


def printed_ratios(on: Arithmetic, case: Case) -> list[Comparison]:
    """Õ is allowed a factor of 1,000, and ten powers of every logarithm in sight."""
    p, (k, d) = on.parameters(case.data, case.centers), case.centers.shape
    if case.epsilon**2 * d >= 1:
        return []
    logs = 1 + abs(on.log(p.eta_bar)) + on.log(np.size(case.data) * k / case.epsilon)
    first, second = _ratios(on, case, p, case.epsilon)
    root = on.sqrt(k * d)
    return [
        at_most("ratio ≤ Õ(max{k, √(kd)})", first, 1000 * logs**10 * max(k, root)),
        at_most("ratio ≤ Õ(max{√d, √k}√(kd))", second, 1000 * logs**10 * on.sqrt(max(k, d)) * root),
    ]


def corrected_ratios(on: Arithmetic, case: Case) -> list[Comparison]:
    """Both ratios grow with ε, so the largest ε allowed is the only one to try."""
    p, (k, d) = on.parameters(case.data, case.centers), case.centers.shape
    if p.eta_bar == 0:
        return []
    first, second = _ratios(on, case, p, on.sqrt(p.eta_bar / d))
    return [
        at_most("ratio ≤ 2 min{k, √(kd)}", first, 2 * on.sqrt(k * min(k, d))),
        at_most("ratio ≤ 2d√k", second, 2 * d * on.sqrt(k)),
    ]


CLAIMS = (
    Claim(
        id="eq-1.5",
        title="The quantum bound for balanced clusters",
        statement="When k_C = ck, Theorem 3.5's bound lies between this one and c times it.",
        formula=r"\tilde O\left(k^{5/2}\sqrt d\left(\frac{\sqrt\phi}{\varepsilon}"
        r" + \sqrt d\right)\right)",
        hypotheses=("Balanced clusters: k_C = Θ(k).",),
        uses=("thm-3.5",),
        code=("reference.complexity.table_1",),
        checks=(
            identity_check("substitution", balanced_identity, trusted=("1 ≤ √c ≤ c, as k_C ≥ k",)),
            exact_check("sandwich", balanced_case, square_sizes),
        ),
        unproved="SymPy shows the substitution into Theorem 3.5's query count, itself only tested.",
    ),
    Claim(
        id="eq-1.5-advantage",
        title="Where the quantum bound is the smaller",
        statement="(1.5) is below the classical k²φ/ε² once ε ≤ √(φ/(dk))/1.619. This compares "
        "two formulas without their constants, and no running times.",
        formula=r"\frac{\sqrt\phi}{\varepsilon} \ge 1.619\sqrt{kd} \implies k^{5/2}\sqrt d"
        r"\left(\frac{\sqrt\phi}{\varepsilon} + \sqrt d\right) \le \frac{k^2\phi}{\varepsilon^2}",
        uses=("eq-1.5",),
        code=("quantum.crossover",),
        checks=(exact_check("from the threshold up", quantum_is_smaller, square_sizes),),
    ),
    Claim(
        id="table-1-quantum-ratios",
        title="The quantum bound against the earlier ones",
        statement="For ε < 1/√d, it is at most Õ(max{k, √(kd)}) times the squared-norm bound, and "
        "Õ(max{√d, √k}√(kd)) times the plain-norm bound.",
        formula=r"\varepsilon < 1/\sqrt d \implies \text{ratio} = \tilde O(\max\{k, \sqrt{kd}\})",
        uses=("eq-1.5",),
        code=("reference.complexity.table_1",),
        checks=(exact_check("two tiny points", printed_ratios, lambda _: [TINY]),),
        expected=Verdict.REFUTED,
        erratum="The condition on ε ignores the data's scale. On the points ±s with ε = 1/2, both "
        "ratios are 1/2 + 1/(4s), which outgrows every logarithm. It holds "
        "if η̄ ≥ 1, which the earlier work assumes and this sentence does not.",
        correction="table-1-quantum-ratios-corrected",
    ),
    Claim(
        id="table-1-quantum-ratios-corrected",
        title="The same comparison, at any scale",
        statement="For ε ≤ √(η̄/d) the ratios are at most 2·min{k, √(kd)} and 2d√k. That covers "
        "ε < 1/√d when η̄ ≥ 1, and improves the printed max to a min.",
        formula=r"\varepsilon \le \sqrt{\bar\eta/d} \implies \text{ratios} \le"
        r" 2\min\{k, \sqrt{kd}\}, \; 2d\sqrt k",
        role=Role.CORRECTION,
        uses=("eq-1.5", "table-1", "eq-d.10"),
        code=("reference.complexity.table_1",),
        checks=(property_check("largest ε", corrected_ratios),),
    ),
)
