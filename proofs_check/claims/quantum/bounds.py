"""What the introduction says of the quantum bound: (1.5), and how it compares."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import sympy
from hypothesis import strategies as st

import quantum
import reference
from proofs_check.evidence.arithmetic import LIBRARY, Arithmetic
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.measured import Readings, blobs, measured_search, same
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most
from proofs_check.evidence.symbolic import identity_check
from proofs_check.model import Claim, Role
from reference import complexity

GOLDEN = Fraction(1619, 1000)  # Just above the golden ratio, the root of x² = x + 1.


def balanced_identity() -> dict[str, tuple[Any, Any]]:
    k, d, phi, epsilon, c = sympy.symbols("k d phi epsilon c", positive=True)
    root = sympy.sqrt
    theorem = k * root(k) * (c * k) * root(d) * (root(phi) / epsilon + root(d * k / (c * k)))
    balanced = k**2 * root(k * d) * (c * root(phi) / epsilon + root(c * d))
    return {"Theorem 3.5 at k_C = ck": (theorem, balanced)}


def square_sizes(root_k: int, root_d: int, root_c: int, excess: int) -> Instance:
    """k, d and k_C/k are squares, so that every root is rational. `precision` is √φ/ε."""
    precision = GOLDEN * root_k * root_d * Fraction(7 + excess, 8)
    return {"root_k": root_k, "root_d": root_d, "root_c": root_c, "precision": precision}


SQUARE_SIZES = st.builds(square_sizes, *[st.integers(1, 39)] * 4)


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


def curves_cross(draws: Draws) -> Iterator[Readings]:
    """With x = √φ/ε, the two formulas are equal where x² = √(kd)·(x + √d)."""
    k, d = draws.integers(1, 100, 2).tolist()
    draws.report(k=k, d=d)
    costs = partial(_quantum_cost, k, d), partial(_batch_size, k)
    found = quantum.crossover(*costs, start=draws.uniform(1, 100))
    root = 2 / (math.sqrt(k * d) + math.sqrt(k * d + 4 * d * math.sqrt(k)))
    yield {
        "the crossover found ≤ the root": (found or math.inf, root),
        "the root ≤ the crossover found + 0.1%": (root, 1.001 * (found or 0)),
        "the threshold ≤ the root": (1 / (float(GOLDEN) * math.sqrt(k * d)), root),
    }


def _quantum_cost(k: int, d: int, epsilon: float) -> float:
    return math.sqrt(k**5 * d) * (1 / epsilon + math.sqrt(d))


def _batch_size(k: int, epsilon: float) -> float:
    return (k / epsilon) ** 2


def _printed_cells(on: Arithmetic, p: Any, k: int, d: int, epsilon: Any) -> dict[str, Any]:
    """Table 1's quantum row."""
    root_k, root_d = on.sqrt(k), on.sqrt(d)
    return {
        "squared_norm": root_k**3 * (root_k + root_d) * on.sqrt(p.eta_bar) / epsilon,
        "norm": root_k**3 * (root_d * p.mean_norm + root_k * on.sqrt(p.spectral)) / epsilon,
        "uniform": root_k**5 * root_d * (on.sqrt(p.phi) / epsilon + root_d),
    }


def _library_cells(p: Any, epsilon: float) -> dict[str, float]:
    return {name: cell.quantum for name, cell in complexity.table_1(p, epsilon).items()}


def _ratios(cells: dict[str, Any]) -> tuple[Any, Any]:
    return cells["uniform"] / cells["squared_norm"], cells["uniform"] / cells["norm"]


def cells_are_as_printed(draws: Draws) -> Iterator[Readings]:
    k, d = draws.integers(1, 9, 2).tolist()
    draws.report(k=k, d=d)
    p, epsilon = reference.parameters(*blobs(draws, 3 * k, k, d)), 10 ** draws.uniform(-3, 1)
    found, printed = _library_cells(p, epsilon), _printed_cells(LIBRARY, p, k, d, epsilon)
    yield {f"the {name} cell is as printed": same(found[name], printed[name]) for name in found}


CELLS = measured_search("Table 1's cells", cells_are_as_printed, (5, 20, 200), numbers=300)


def printed_ratios(draws: Draws) -> Iterator[Readings]:
    """Both ratios grow with ε and as the data shrink, so ε = 1/√d and the least norm is 1."""
    k, d, extra = (2 ** draws.uniform(0, [4, 4, 5])).astype(int).tolist()
    draws.report(n=k + extra, k=k, d=d)
    data = draws.normal(size=(k + extra, d))
    data /= np.linalg.norm(data, axis=1, keepdims=True)
    data[1:] *= draws.random((len(data) - 1, 1)) ** -float(draws.integers(2))
    centers = draws.normal(size=(k, d))
    first, second = _ratios(_library_cells(reference.parameters(data, centers), d**-0.5))
    yield {
        "ratio ≤ 2 max{k, √(kd)}": (first, 2 * max(k, math.sqrt(k * d))),
        "ratio ≤ 2 max{√d, √k}√(kd)": (second, 2 * math.sqrt(max(k, d) * k * d)),
    }


def corrected_ratios(on: Arithmetic, case: Case) -> list[Comparison]:
    """Both ratios grow with ε, so the largest ε allowed is the only one to try."""
    p, (k, d) = on.parameters(case.data, case.centers), case.centers.shape
    if p.eta_bar == 0:
        return []
    epsilon = on.sqrt(p.eta_bar / d)
    cells = _library_cells(p, epsilon) if on is LIBRARY else _printed_cells(on, p, k, d, epsilon)
    first, second = _ratios(cells)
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
            property_check("sandwich", balanced_case, SQUARE_SIZES, exactly=True),
            CELLS,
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
        checks=(
            property_check("from the threshold up", quantum_is_smaller, SQUARE_SIZES, exactly=True),
            measured_search("the crossover", curves_cross, (5, 20, 200)),
        ),
    ),
    Claim(
        id="table-1-quantum-ratios",
        title="The quantum bound against the earlier ones",
        statement="For ε < 1/√d, it is at most 2·max{k, √(kd)} times the squared-norm bound, and "
        "2·max{√d, √k}√(kd) times the plain-norm bound. The paper has Õ for each 2.",
        formula=r"\varepsilon < 1/\sqrt d \implies \text{ratios} \le 2\max\{k, \sqrt{kd}\},"
        r" \; 2\max\{\sqrt d, \sqrt k\}\sqrt{kd}",
        hypotheses=(
            "Every ‖v_i‖ ≥ 1. Appendix D states this for the squared-norm bound only, and we "
            "assume it for the plain-norm ratio too.",
        ),
        uses=("eq-1.5",),
        code=("reference.complexity.table_1",),
        checks=(
            measured_search("least norm 1", printed_ratios, (20, 200, 2_000), numbers=1_000),
            CELLS,
        ),
    ),
    Claim(
        id="table-1-quantum-ratios-corrected",
        title="The same comparison, at any scale",
        statement="For ε ≤ √(η̄/d) the ratios are at most 2·min{k, √(kd)} and 2d√k. This "
        "strengthens the paper's comparison: it needs no bound on the norms, and has min for max.",
        formula=r"\varepsilon \le \sqrt{\bar\eta/d} \implies \text{ratios} \le"
        r" 2\min\{k, \sqrt{kd}\}, \; 2d\sqrt k",
        hypotheses=("Not every point is 0.",),
        role=Role.OWN,
        uses=("eq-1.5", "table-1", "eq-d.10"),
        code=("reference.complexity.table_1",),
        checks=(property_check("largest ε", corrected_ratios), CELLS),
    ),
)
