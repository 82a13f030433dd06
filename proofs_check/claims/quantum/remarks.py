"""Two remarks on the quantum step: what its logarithms hide, and what rigid motions leave alone."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

import quantum
import reference
from proofs_check.claims.quantum.perturbed_states import choose
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.instances import clusterings
from proofs_check.evidence.measured import Readings, blobs, measured_check, measured_search, same
from proofs_check.evidence.search import exact_check, property_check
from proofs_check.evidence.statements import Case, Comparison, Instance, at_most, equal
from proofs_check.evidence.terms import NO_EMPTY_CLUSTER, line
from proofs_check.model import Claim, Context, Kind
from quantum.tolerances import paper_tolerances
from reference.data.arrays import Floats


def far_offsets(_: Context) -> Iterator[Instance]:
    return ({"t": 10**power, "pair": line(-1, 1)} for power in range(7))


def both_ratios_grow(on: Arithmetic, case: Case) -> list[Comparison]:
    """The points ±1 with a centre at t, and the points t ± 1 with the same centre."""
    center = on.array(line(case.t))
    astray, placed = (on.parameters(case.pair + shift, center) for shift in (0, case.t))
    return [
        equal("L₀/η = 1 + t²", astray.initial_cost / astray.eta, 1 + case.t**2),
        equal("η̄/L₀ = 1 + t²", placed.eta_bar / placed.initial_cost, 1 + case.t**2),
    ]


def no_worse_than_zero(on: Arithmetic, case: Case) -> list[Comparison]:
    p, at_zero = on.parameters(case.data, case.centers), on.cost(case.data, 0 * case.centers)
    if on.cost(case.data, case.centers) > at_zero:
        return []
    return [at_most("L₀ ≤ η̄", p.initial_cost, p.eta_bar), at_most("η̄ ≤ η", p.eta_bar, p.eta)]


def _invariants(data: Floats, centers: Floats, epsilon: float) -> dict[str, Any]:
    p = reference.parameters(data, centers)
    chosen = choose(paper_tolerances, p, epsilon, 0.1)
    shape = quantum.Shape(n=p.n, k=p.k, d=p.dimension, bits=32)
    known = {"phi": p.phi_per_cluster, "k_c": p.k_c, "diameter": pdist([*data, *centers]).max()}
    return {
        "ε_j": chosen.relative,
        "Δ": chosen.infidelity,
        "the query count": quantum.step_resources(shape, epsilon, 0.1, **known).qram_queries,
    }


def _variables(data: Floats, centers: Floats) -> Floats:
    members = reference.assign(data, centers) == np.arange(len(centers))[:, None]
    return np.asarray((data - centers[:, None]) * members[:, :, None])


def under_rigid_motions(context: Context) -> Iterator[Readings]:
    """Every run must succeed. Their δ add up to this check's share of the false alarms."""
    rng, runs = context.rng(), context.profile.pick(3, 8, 100)
    for k, d in rng.integers(1, 3, (runs, 2)).tolist():
        (data, centers), epsilon = blobs(rng, 3 * k + 1, k, d), rng.uniform(0.1, 0.3)
        turn, shift = np.linalg.qr(rng.normal(size=(d, d)))[0], rng.normal(scale=100, size=d)
        moved = data @ turn + shift, centers @ turn + shift
        here, there = _invariants(data, centers, epsilon), _invariants(*moved, epsilon)
        delta = context.false_alarm / runs
        step = quantum.quantum_step(*moved, epsilon, delta, rng=rng, backend="emulator")
        wanted = reference.lloyd_step(data, centers).centers @ turn + shift
        turned = _variables(data, centers) @ turn
        yield {f"{name} is unchanged": same(there[name], here[name]) for name in here} | {
            "X_j turns with the data": (np.abs(_variables(*moved) - turned).max(), 0),
            "ĉ_j is within ε of the moved c_j": (
                np.linalg.norm(step.centers - wanted, axis=1).max(),
                epsilon,
            ),
        }


def under_translations(draws: Draws) -> Iterator[Readings]:
    """One seed must give one result. The data are binary fractions, which no shift rounds."""
    seed = draws.seed()
    data, centers = (np.round(64 * table) / 64 for table in blobs(draws, 7, 2, 2))
    shift = draws.integers(-(2**15), 2**15, 2) / 64
    here, there = (
        quantum.quantum_step(data + t, centers + t, 0.3, 0.1, rng=seed, backend="emulator")
        for t in (0, shift)
    )
    yield {
        "the centres move with the data": (
            np.abs(there.centers - shift - here.centers).max(),
            0,
        ),
        "the queries are the same": same(there.qram_queries, here.qram_queries),
    }


CLAIMS = (
    Claim(
        id="thm-3.5-incomparable",
        title="The initial cost against η̄ and η",
        statement="The cost L₀ of the initial centres is incomparable to η̄ and η: it can exceed "
        "either by any factor, and either can so exceed it. Centres that cost no more than the "
        "centre 0 have L₀ ≤ η̄ ≤ η. This is the footnote to Theorem 3.5.",
        formula=r"\sup \frac{\mathcal L_0}{\eta} = \sup \frac{\bar\eta}{\mathcal L_0} = \infty,"
        r" \quad \mathcal L_0 \le \mathcal L(0) \implies \mathcal L_0 \le \bar\eta \le \eta",
        code=("reference.parameters",),
        checks=(
            exact_check("two points", both_ratios_grow, far_offsets),
            property_check("no worse than zero", no_worse_than_zero, clusterings()),
        ),
    ),
    Claim(
        id="sec-4-invariance",
        title="The quantum step under rigid motions",
        statement="Move the points and centres by v ↦ Qv + t, with Q orthogonal. Each X_j becomes "
        "QX_j. The tolerances ε_j and Δ, the query count and the guarantee do not change. The "
        "law of our step's output moves with any translation. No such thing is claimed for "
        "rotations or reflections, since it rounds and estimates along the axes.",
        formula=r"X_j \mapsto QX_j, \quad (\varepsilon_j, \Delta) \mapsto (\varepsilon_j, \Delta),"
        r" \quad \hat c_j(v + t, c^0 + t) \sim \hat c_j(v, c^0) + t",
        hypotheses=(
            NO_EMPTY_CLUSTER,
            "For the query count, the step is given φ_j, k_C and the true diameter.",
            "For the law, float64 holds the translated points exactly.",
        ),
        uses=("thm-3.5", "sec-1.3-equivariance"),
        code=("quantum.quantum_step", "quantum.step_resources"),
        checks=(
            measured_check("rigid motions", Kind.STATISTICAL, under_rigid_motions),
            measured_search("translations", under_translations, (2, 4, 50)),
        ),
    ),
)
