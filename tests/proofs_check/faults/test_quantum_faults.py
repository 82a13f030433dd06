"""Wrong numbers in the quantum step. Wrong gates are in tests/quantum/test_wrong_circuits.py."""

import pytest

from tests.proofs_check.faults.harness import Fault, assert_caught, cases, edit, scaled

STEP, MEAN, COUNT = "quantum.quantum_step", "quantum.emulate_mean", "quantum.step_resources"
TABLE, SPREAD = "reference.complexity.table_1", "quantum.estimator.measure_spread"
PRINTED = "quantum.tolerances.paper_tolerances"
RATIOS = "table-1-quantum-ratios table-1-quantum-ratios-corrected"


def aims_at_twice_epsilon(step):
    return lambda data, centers, epsilon, *rest, **options: step(
        data, centers, 2 * epsilon, *rest, **options
    )


def ignores_delta(function):
    return lambda a, b, *rest, **options: function(a, b, *rest[:-1], 0.5, **options)


def within(public, claims, *faults):
    return [Fault(*fault, claims, public) for fault in faults]


FAULTS = [
    *within(
        MEAN,
        "thm-3.4",
        ("ignores δ", MEAN, edit('"rounds"), delta)', '"rounds"), 0.5)')),
        ("a round short", MEAN, edit("8 * 2 **", "4 * 2 **")),
        ("plans ignore δ", "quantum.estimator.plan_steps", ignores_delta),
        ("no union over axes", "quantum.estimator.plan_steps", edit("2 * dimension *", "2 *")),
        ("no √d", "quantum.estimator.plan_estimate", edit("math.sqrt(dimension)", "1")),
        ("two shots short", "quantum.estimator.median_shots", edit("+ 1", "- 1")),
        ("calls undercounted", "quantum.estimator.count_calls", scaled(0.5)),
    ),
    *within(
        STEP,
        "thm-3.5",
        ("aims at 2ε", STEP, aims_at_twice_epsilon),
        ("ignores δ", STEP, ignores_delta),
        ("means aim at 1.1ε", "quantum.budget.Budget.accuracy", scaled(1.1)),
        ("each cluster takes all of δ", "quantum.budget.Budget.chance", edit("self.shape.k *", "")),
        ("φ_j for the variance", "quantum.budget.Budget.spread_from", edit(" / fraction", "")),
        ("more garbage", "quantum.budget.Budget.infidelity", scaled(16)),
    ),
    Fault("counts for 2ε", COUNT, edit("epsilon=epsilon", "epsilon=2 * epsilon"), "thm-3.5"),
    Fault("δ for δ/2", SPREAD, edit("2 / delta", "1 / delta"), "sharp-measured-spread"),
    Fault(
        "trusts the farthest point seen",
        SPREAD,
        edit("shots >= exhaustive", "True"),
        "sharp-measured-spread",
    ),
    Fault("k² in our cell", TABLE, edit("p.k**2.5", "p.k**2"), f"eq-1.5 {RATIOS}"),
    Fault("a rival's cell lacks √d", TABLE, edit("(root_k + root_d)", "root_k"), RATIOS),
    Fault("a rival's cell lacks √k", TABLE, edit("root_k * math.sqrt", "math.sqrt"), RATIOS),
    Fault("crosses early", "quantum.crossover", scaled(1.01), "eq-1.5-advantage"),
    Fault("stops bisecting", "quantum.crossover", edit("1.001", "1.5"), "eq-1.5-advantage"),
    Fault("needlessly small Δ", PRINTED, edit("(4 * n", "(8 * n"), "eq-3.21 eq-3.30 eq-3.41"),
    Fault(
        "δ not capped",
        "quantum.tolerances.repaired_tolerances",
        edit("min(delta, 1 / 3)", "delta"),
        "eq-3.23-corrected",
    ),
    Fault(
        "twice the tolerance",
        "quantum.encode",
        edit("    both =", "    tolerance *= 2; both ="),
        "sharp-rounding",
    ),
    Fault(
        "a grid fixed to the origin",
        "quantum.encode",
        edit("both.min(axis=0)", "np.floor(both.min(axis=0))"),
        "sec-4-invariance",
        STEP,
    ),
]


@pytest.mark.parametrize(("fault", "claim_id"), cases(FAULTS))
def test_the_claim_catches_the_fault(fault, claim_id):
    assert_caught(fault, claim_id)
