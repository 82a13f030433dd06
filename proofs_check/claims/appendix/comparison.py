"""Table 1 and Appendix D: the parameters and guarantees of the earlier work."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy
from hypothesis import strategies as st

import reference
from proofs_check.evidence.agreement import Pairs, agreement_check
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.instances import (
    SMALL_CLUSTERINGS,
    clusterings,
    ordinary,
    refined,
)
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import (
    Case,
    Comparison,
    Instance,
    at_most,
    below,
    equal,
    implements,
)
from proofs_check.evidence.symbolic import identity_check
from proofs_check.evidence.terms import (
    NO_EMPTY_CLUSTER,
    labels_of,
    library_parameters,
    line,
    lloyd_of,
    parameters_of,
    sizes_of,
    squares,
    with_clusters,
)
from proofs_check.model import Claim, Context, Role, Verdict
from reference import complexity


def parameter_order(on: Arithmetic, case: Case) -> list[Comparison]:
    p, d = parameters_of(on, case), case.data.shape[1]
    return [
        at_most("η̂ ≤ 2η̄", p.eta_hat, 2 * p.eta_bar),
        at_most("η̄ ≤ dη̂", p.eta_bar, d * p.eta_hat),
        at_most("φ ≤ η̄", p.phi, p.eta_bar),
        at_most("η̄ ≤ η", p.eta_bar, p.eta),
    ]


def classical_cells(on: Arithmetic, case: Case) -> list[Comparison]:
    p, d = parameters_of(on, case), case.data.shape[1]
    table = complexity.table_1(library_parameters(case), float(case.epsilon))
    unit = float(case.epsilon / len(case.centers)) ** 2
    return [
        implements("the uniform cell, over k²/ε²", table["uniform"].classical * unit, p.phi),
        at_most("uniform ≤ squared norm", p.phi, p.eta_bar),
        at_most("uniform ≤ d × plain norm", p.phi, d * p.eta_hat),
    ]


def every_cell(draws: Draws) -> Pairs:
    """Table 1 computed from the data alone, without the library's parameters."""
    n, k, d = draws.integers([9, 1, 1], [40, 6, 7]).tolist()
    draws.report(n=n, k=k, d=d)
    data, epsilon = draws.normal(draws.normal(size=d), 2, (n, d)), draws.uniform(0.01, 3)
    labels = squares(data[:, None] - data[:k]).argmin(axis=1)
    phi = sum(data[labels == j].var(axis=0).sum() * (labels == j).mean() for j in range(k))
    norms, spectral = np.linalg.norm(data, axis=1), np.linalg.norm(data, 2) / n**0.5
    eta_bar, eta_hat = np.mean(norms**2), norms.mean() ** 2 + spectral**2
    samples = {"squared_norm": eta_bar, "norm": eta_hat, "uniform": phi}
    queries = {
        "squared_norm": k**1.5 * (k**0.5 + d**0.5) * eta_bar**0.5 / epsilon,
        "norm": k**1.5 * (d**0.5 * norms.mean() + k**0.5 * spectral) / epsilon,
        "uniform": k**2.5 * d**0.5 * (phi**0.5 / epsilon + d**0.5),
    }
    table, pairs = complexity.table_1(reference.parameters(data, data[:k]), epsilon), {}
    for method, parameter in samples.items():
        pairs[f"{method}'s samples"] = table[method].classical, k**2 * parameter / epsilon**2
        pairs[f"{method}'s queries"] = table[method].quantum, queries[method]
    return pairs


def norm_inequalities(on: Arithmetic, case: Case) -> list[Comparison]:
    p, (n, d) = parameters_of(on, case), case.data.shape
    return [
        at_most("‖V‖²/n ≤ η̄", p.spectral, p.eta_bar),
        at_most("η̄ ≤ d‖V‖²/n", p.eta_bar, d * p.spectral),
        at_most("(mean norm)² ≤ η̄", p.mean_norm**2, p.eta_bar),
        at_most("η̄ ≤ n (mean norm)²", p.eta_bar, n * p.mean_norm**2),
    ]


def cross(d: int, zeros: int) -> Instance:
    data = np.concatenate([np.eye(d), -np.eye(d), np.zeros((zeros, d))])
    return {"data": data, "centers": np.zeros((1, d))}


def cross_ratio(on: Arithmetic, case: Case) -> list[Comparison]:
    p, (n, d) = parameters_of(on, case), case.data.shape
    return [equal("φ (n + 2d²) = η̂ dn", p.phi * (n + 2 * d**2), p.eta_hat * d * n)]


def cross_limit() -> dict[str, tuple[Any, Any]]:
    n, d = sympy.symbols("n d", positive=True)
    ratio = (2 * d / n) / ((2 * d / n) ** 2 + 2 / n)
    return {
        "the ratio": (ratio, d * n / (n + 2 * d**2)),
        "its limit": (sympy.limit(ratio, n, sympy.oo), d),
    }


def each_way(context: Context) -> Iterator[Instance]:
    """Data with φ far above η̂, then data with η̂ far above φ. Every row has ‖v‖ ≥ 1."""
    for d in range(1, context.profile.pick(5, 11, 21)):
        rows = np.concatenate([16 * d**2 * np.eye(d), np.tile(np.eye(1, d), (d**2, 1))])
        yield {"data": np.concatenate([rows, -rows]), "centers": np.zeros((1, d)), "shift": 0}
    for shift in (2**j for j in range(1, 21)):
        yield {"data": line(shift - 1, shift + 1), "centers": line(shift), "shift": shift}


def one_is_far_larger(on: Arithmetic, case: Case) -> list[Comparison]:
    p, d = parameters_of(on, case), case.data.shape[1]
    if case.shift:
        return [equal("φ = 1", p.phi, 1), below("t²φ < η̂", case.shift**2 * p.phi, p.eta_hat)]
    return [below("0 < η̂", 0, p.eta_hat), below("dη̂/2 < φ", d * p.eta_hat / 2, p.phi)]


def satisfies_q_means(case: Case, labels: Any, epsilon: float) -> bool:
    floats = (table.astype(float) for table in (case.data, case.centers, case.rivals))
    data, centers, rivals = floats
    return complexity.is_approximate_step(data, centers, rivals, labels, epsilon=epsilon, tau=0)


@with_clusters
def zero_tau_forces_centroids(on: Arithmetic, case: Case, _: Any) -> list[Comparison]:
    error = squares(case.rivals - lloyd_of(on, case)).max()
    labels = labels_of(on, case)
    if error > case.epsilon**2 or not satisfies_q_means(case, labels, float(case.epsilon)):
        return []
    return [equal("max‖ĉ−c‖² = 0", error, 0)]


def zero_tau_forces_partition(on: Arithmetic, case: Case) -> list[Comparison]:
    if not sizes_of(on, case).all():
        return []
    labels = labels_of(on, case)
    error = squares(case.rivals - lloyd_of(on, case)).max()
    if abs(error - case.epsilon**2) < 1e-6:
        return []  # on the boundary itself, floats cannot say
    given, least = (squares(case.data - case.centers[parts]) for parts in (case.parts, labels))
    return [
        implements(
            "(D.2) accepts just the nearest-centre partitions",
            int(satisfies_q_means(case, case.parts, 1e300)),
            int((given == least).all()),
        ),
        implements(
            "(D.1) is then (D.4)",
            int(satisfies_q_means(case, labels, float(case.epsilon))),
            int(error <= case.epsilon**2),
        ),
    ]


UNIT_NORMS = "Balanced clusters, and every ‖v_i‖ ≥ 1."


def cited(
    claim_id: str, title: str, statement: str, formula: str, code: str, given: str = UNIT_NORMS
) -> Claim:
    return Claim(
        id=claim_id,
        title=title,
        statement=f"{statement} The library evaluates the formula; its source is not checked.",
        formula=formula,
        hypotheses=(given,),
        role=Role.IMPORTED,
        code=(f"reference.complexity.{code}",),
        expected=Verdict.ASSUMED,
    )


CLAIMS = (
    Claim(
        id="table-1",
        title="Table 1's inequalities, also (D.11) and (D.12)",
        statement="η̂ ≤ 2η̄ ≤ 2dη̂, and φ ≤ η̄ ≤ η.",
        formula=r"\hat\eta \le 2\bar\eta \le 2d\hat\eta, \qquad \phi \le \bar\eta \le \eta",
        uses=("lem-a.2", "eq-d.10"),
        code=("reference.parameters", "reference.plain.phi"),
        checks=(property_check("order", parameter_order),),
        misprint="(1.2) writes η as ‖V‖∞², meaning the largest squared row norm.",
    ),
    Claim(
        id="table-1-classical-ratios",
        title="Uniform sampling against the row-norm bounds",
        statement="In its 1/ε² term, the uniform bound is no worse than the squared-norm bound, "
        "and at most d times the plain-norm bound.",
        formula=r"\frac{k^2\phi}{\varepsilon^2} \le \frac{k^2\bar\eta}{\varepsilon^2}"
        r" \le d\,\frac{k^2\hat\eta}{\varepsilon^2}",
        uses=("table-1",),
        code=("reference.complexity.table_1",),
        checks=(
            property_check("cells", classical_cells),
            agreement_check("every-cell", every_cell, numbers=256),
        ),
        misprint='The text says "always better"; the two are equal when every cluster mean is 0.',
    ),
    Claim(
        id="eq-d.2",
        title="τ = 0 forces the exact centroids",
        statement="Centres that meet q-means' conditions (D.1) and (D.2) with τ = 0 are Lloyd's.",
        formula=r"\tau = 0 \implies \hat c_j = c_j",
        hypotheses=(NO_EMPTY_CLUSTER,),
        code=("reference.complexity.is_approximate_step",),
        checks=(
            property_check(
                "zero-tau",
                zero_tau_forces_centroids,
                refined(SMALL_CLUSTERINGS, ordinary),
                until_refuted=True,
            ),
        ),
        expected=Verdict.REFUTED,
        erratum="τ = 0 fixes the partition, but (D.1) still lets each centre be off by ε.",
        correction="eq-d.2-corrected",
    ),
    Claim(
        id="eq-d.2-corrected",
        title="τ = 0 forces the exact partition",
        statement="With τ = 0, (D.2) admits just the nearest-centre partitions, and on Lloyd's "
        "partition (D.1) says that each centre is within ε of Lloyd's, which is (D.4).",
        formula=r"\tau = 0 \implies \|\hat c_j - c_j\| \le \varepsilon \text{ (up to ties)}",
        hypotheses=(NO_EMPTY_CLUSTER,),
        role=Role.CORRECTION,
        code=("reference.complexity.is_approximate_step",),
        checks=(property_check("zero-tau", zero_tau_forces_partition, clusterings()),),
        misprint="After (D.4) the text sets ε to zero in (D.2), meaning τ.",
    ),
    cited(
        "eq-d.3",
        "The running time of q-means",
        "Kerenidis, Landman, Luongo and Prakash's time for one iteration.",
        r"\tilde O\left(\frac{kd\eta\kappa}{\varepsilon^2}\left(\mu + \frac{k\eta}{\varepsilon}"
        r"\right) + \frac{k^2\eta^{3/2}\kappa\mu}{\varepsilon^2}\right)",
        "qmeans_time",
    ),
    cited(
        "eq-d.5",
        "The squared-norm methods, (D.5) to (D.7)",
        "Doriguello, Luongo and Tang's time, queries and samples.",
        r"\tilde O\left(\frac{k^2 d\sqrt{\bar\eta}}{\varepsilon}(\sqrt k + \sqrt d)\right)"
        r"\text{ time}, \quad O\left(\frac{k^2\bar\eta\log k}{\varepsilon^2}\right)\text{ samples}",
        "squared_norm_time",
    ),
    cited(
        "eq-d.8",
        "The plain-norm methods, (D.8) and (D.9)",
        "Cornelissen, Doriguello, Luongo and Tang's queries and samples.",
        r"O\left(\frac{k^2\hat\eta\log k}{\varepsilon^2}\right)\text{ samples}",
        "row_norm_samples",
        "Balanced clusters. The paper states no bound on the norms for this work.",
    ),
    Claim(
        id="eq-d.10",
        title="Spectral and mean norms against η̄",
        statement="η̄ lies between ‖V‖²/n and d times that, and between the squared mean row norm "
        "and n times that.",
        formula=r"\frac{\|V\|^2}{n} \le \bar\eta \le \frac{d\|V\|^2}{n}, \qquad"
        r"m^2 \le \bar\eta \le n m^2, \quad m = \frac1n\sum_i \|v_i\|",
        code=("reference.parameters",),
        checks=(property_check("norms", norm_inequalities),),
    ),
    Claim(
        id="sec-d.2-attained",
        title="Data with φ near dη̂",
        statement="On the rows of I, of −I and enough zeros, φ/η̂ is dn/(n + 2d²), which nears d "
        "once n is far above d².",
        formula=r"\frac{\phi}{\hat\eta} = \frac{dn}{n + 2d^2} \to d",
        hypotheses=("k = 1. Zero rows are allowed: only (D.3) and (D.5) assume ‖v_i‖ ≥ 1.",),
        uses=("table-1",),
        code=("reference.parameters",),
        checks=(
            identity_check("limit", cross_limit, trusted=("VᵀV = 2I on this data",)),
            property_check(
                "ratio", cross_ratio, st.builds(cross, st.integers(1, 8), st.integers(0, 255))
            ),
        ),
        unproved="SymPy shows the ratio and its limit from φ = 2d/n and η̂ = (2d/n)² + 2/n. That "
        "the data have these values is tested.",
    ),
    Claim(
        id="sec-d.2-neither-wins",
        title="Neither sample bound always wins",
        statement="Each of φ and η̂ can exceed the other by any factor, so neither of the bounds "
        "k²φ/ε² and k²η̂/ε² is always the less. Since φ ≤ dη̂, φ/η̂ is large only in many "
        "dimensions.",
        formula=r"\sup \frac{\phi}{\hat\eta} = \sup \frac{\hat\eta}{\phi} = \infty",
        uses=("table-1",),
        code=("reference.parameters",),
        checks=(exact_check("each-way", one_is_far_larger, each_way),),
    ),
)
