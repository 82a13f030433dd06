"""Wrong numbers in the quantum step. Wrong gates are in tests/quantum/test_wrong_circuits.py."""

import pytest

from tests.proofs_check.faults.harness import PlantedFault, assert_caught, cases, edit, scaled

STEP, MEAN, COUNT = "quantum.quantum_step", "quantum.emulate_mean", "quantum.step_resources"
TABLE, SPREAD = "reference.complexity.table_1", "quantum.estimators.spread.measure_spread"
PLAN, REFINE = "quantum.estimators.heralded.plan_rounds", "quantum.estimators.heralded.refine"
WALK, BRACKET = "quantum.backends.walk.mean_after", "quantum.direct.bracket_share"
PRINTED = "quantum.tolerances.paper_tolerances"
SMOOTH, PLAN_OF_WALK = "quantum.differentiable_step", "quantum.differentiable.Walk"
BOXES = "quantum.circuits.rotations"
CLIPPED, JOINT = "quantum.estimators.clipped", "quantum.joint.joint_means"
GROUPS, LINES = "quantum.joint_plan", "quantum.backends.marginals"
RATIOS = "table-1-quantum-ratios table-1-quantum-ratios-corrected"


def aims_at(factor):
    return lambda step: (
        lambda data, centers, epsilon, *rest, **options: step(
            data, centers, factor * epsilon, *rest, **options
        )
    )


def ignores_delta(function):
    return lambda a, b, *rest, **options: function(a, b, *rest[:-1], 0.5, **options)


def within(public, claims, *faults):
    return [PlantedFault(*fault, claims, public) for fault in faults]


FAULTS = [
    *within(
        MEAN,
        "thm-3.4",
        ("ignores δ", MEAN, edit("(rounds), delta)", "(rounds), 0.5)")),
        ("a round short", MEAN, edit("8 * 2 **", "4 * 2 **")),
        ("plans ignore δ", "quantum.estimators.vector_rounds.plan_steps", ignores_delta),
        (
            "no union over axes",
            "quantum.estimators.vector_rounds.plan_steps",
            edit("2 * dimension *", "2 *"),
        ),
        (
            "no √d",
            "quantum.estimators.vector_rounds.plan_estimate",
            edit("math.sqrt(dimension)", "1"),
        ),
        ("two shots short", "quantum.estimators.median.median_shots", edit("+ 1", "- 1")),
        ("calls undercounted", "quantum.estimators.oracle.count_calls", scaled(0.5)),
    ),
    *within(
        STEP,
        "thm-3.5",
        ("aims at 2ε", STEP, aims_at(2)),
        ("ignores δ", STEP, ignores_delta),
        ("means aim at 1.1ε", "quantum.budget.Budget.accuracy", scaled(1.1)),
        ("each cluster takes all of δ", "quantum.budget.Budget.chance", edit("self.shape.k *", "")),
        ("φ_j for the variance", "quantum.budget.Budget.spread_from", edit(" / fraction", "")),
        (
            "the census takes the upper Clopper–Pearson bound",
            "quantum.amplified.census",
            edit("seen, shots - seen + 1, chance", "seen + 1, shots - seen, 1 - chance"),
        ),
        ("settles for the middle", "quantum.amplified._mean", edit("accuracy(1)", "accuracy(2)")),
        ("garbage makes points likelier", "quantum.amplified._spread", edit("(1 - b", "(1 + b")),
        ("blocks overlap", "quantum.budget.column_groups", edit("(0, d, width)", "(d)")),
        ("a low median", "quantum.estimators.median.column_medians", edit("// 2", "// 3")),
        ("samples uncounted", "quantum.estimators.oracle.Meter.sample", edit("+=", "=")),
        ("more garbage", "quantum.budget.Budget.infidelity", scaled(3.9)),
        ("no union over clipped axes", f"{CLIPPED}.plan_rounds", edit("delta / d", "delta")),
        (
            "s leaves out the error",
            f"{CLIPPED}.plan_rounds",
            edit("hypot(spread, error)", "fsum([spread])"),
        ),
        (
            "a clipped round short",
            f"{CLIPPED}.plan_rounds",
            edit("error < start", "2 * error < start"),
        ),
        ("moves too little", f"{CLIPPED}.median_estimate", edit("25 *", "24 *")),
        (
            "clipped shots uncounted",
            "quantum.estimators.oracle.Meter.clipped",
            edit("+= attempts", "+= 1"),
        ),
    ),
    *within(
        STEP,
        "sharp-amplified-step",
        ("aims at 2ε", STEP, aims_at(2)),
        ("ignores δ", STEP, ignores_delta),
        ("no √d", "quantum.budget.Budget.accuracy", edit("columns / self.shape.d", "1")),
        ("φ_j for the variance", "quantum.budget.Budget.spread_from", edit(" / fraction", "")),
        ("Δ ignores ε", "quantum.budget.Budget.infidelity", lambda _: lambda _: 1 / 4),
        ("a round short", PLAN, edit("radius < start", "2 * radius < start")),
    ),
    *within(
        PLAN,
        "sharp-heralded-estimator",
        ("each round takes all of δ", PLAN, edit("chance / 2", "chance")),
        ("the guess's error left out of s", PLAN, edit(" + share.high * radius**2", " + 1e-9")),
        ("the least shot for the median", REFINE, edit("[shots // 2]", "[0]")),
        ("half the move", REFINE, edit("/ GRID", "/ GRID / 2")),
    ),
    *within(
        STEP,
        "sharp-direct-step",
        ("aims at 2ε", STEP, aims_at(2)),
        ("ignores δ", STEP, ignores_delta),
        (
            "takes the bracket for exact",
            "quantum.estimators.heralded.Bracket.shrinkage",
            lambda _: lambda _: 0.5,
        ),
        ("radius not scaled by the share", REFINE, edit("share.high * radius", "radius")),
        ("cluster 0's φ_j for all", "quantum.direct._spread", edit("run.phi[j]", "run.phi[0]")),
        ("settles for the middle", "quantum.direct.direct_means", edit("/ 2 >", "/ 3 >")),
        ("a wide bracket", BRACKET, edit("NARROW *", "0.8 *")),
        ("one point taken for none", BRACKET, edit("1 / n", "2 / n")),
        (
            "each round takes all of δ",
            "quantum.direct.share_round",
            edit("number + 1", "1 / number"),
        ),
    ),
    *within(
        STEP,
        "sharp-joint-step",
        ("aims at 2ε", STEP, aims_at(2)),
        ("ignores δ", STEP, ignores_delta),
        ("always weighted", "quantum.step._means", edit("variant.weighted", "True")),
        ("the lower end of the bracket", JOINT, edit("b.high", "b.low")),
        ("the move not divided by the share", JOINT, edit(" * shares[members]", "")),
        ("the largest φ_j for their sum", JOINT, edit("run.phi.sum()", "run.phi.max()")),
        ("cluster 0's φ_j for all", "quantum.joint._spread", edit("run.phi[j]", "run.phi[0]")),
        ("one spread takes all of δ", "quantum.joint._spread", edit("(SPREADS_DELTA", "(1")),
        ("φ_j/q_j for b_j", f"{GROUPS}.per_center_groups", edit("shares**2", "shares")),
        ("the least b_j", f"{GROUPS}.per_center_rounds", edit(".max()", ".min()")),
        ("s without √m", f"{GROUPS}.per_center_rounds", edit("math.sqrt(m) *", "")),
        ("the largest share for K", f"{GROUPS}.weighted_group", edit(".min()", ".max()")),
        ("each round takes all of δ", f"{GROUPS}._errors_and_chances", edit(" / 2**t", "")),
        ("a round short", f"{GROUPS}._errors_and_chances", edit("(last, 0", "(last - 1, 0")),
        (
            "a group for each cluster",
            f"{GROUPS}._cheapest_cuts",
            lambda _: lambda _, b, k: [*range(1, len(b))],
        ),
        ("one group for all", f"{GROUPS}._cheapest_cuts", lambda _: lambda *_: []),
        (
            "blocks in the order of the labels",
            f"{CLIPPED}.blocks_of",
            edit("np.array(", "np.sort("),
        ),
        ("rows read as signed", "quantum.circuits.clipped.clipped_turn", edit("not label", "True")),
    ),
    PlantedFault(
        "counts one group's shots",
        "quantum.counts._clipped_resources",
        edit("total +=", "total ="),
        "thm-3.5",
        COUNT,
    ),
    *within(
        "quantum.clipped_shot",
        "sharp-vector-estimator",
        ("no clip", f"{CLIPPED}.phase_variable", lambda _: lambda products, radius: products / 50),
        ("no clip below", f"{CLIPPED}.phase_variable", edit("-clip_level(radius),", "None,")),
        ("no clip above", f"{CLIPPED}.phase_variable", edit(", clip_level(radius)", ", None")),
        ("the axes swapped", f"{CLIPPED}.directions", edit('"ij"', '"xy"')),
        ("the heralded window", "quantum.clipped_shot", edit("shift=0", "shift=0.5")),
        ("half the grid", f"{CLIPPED}.grid_for", edit("5 +", "4 +")),
    ),
    *within(
        f"{LINES}.line_laws",
        "sharp-marginals",
        ("the axis counted twice", f"{LINES}.line_laws", edit("- np.outer", "+ np.outer")),
        ("interpolates through the clip", f"{LINES}._along_lines", edit("clipped | ", "")),
        ("trusts every eigenvector", f"{LINES}._at_points", edit("TOLERANCE", "np.inf")),
        (
            "a twentieth too much phase",
            f"{LINES}._eigenvector",
            edit("t[..., 0])", "1.05 * t[..., 0])"),
        ),
    ),
    *within(
        SMOOTH,
        "sharp-differentiable-step",
        ("moves too far", SMOOTH, edit("radii[a] / 2", "radii[a] / 1.99")),
        ("no gradient in the centres", SMOOTH, edit("centers[j]", "frozen(centers[j])")),
        ("no gradient in the labels", SMOOTH, edit("labels(logits)", "labels(frozen(logits))")),
        ("more garbage", f"{PLAN_OF_WALK}.schedule", edit("0.01 /", "0.1 /")),
        ("too few rounds for a point", f"{PLAN_OF_WALK}.schedule", edit("1 / (", "1.9 / (")),
        ("a step short", f"{PLAN_OF_WALK}.apply", edit("* self.steps", "* (self.steps - 1)")),
        ("no arctangent", f"{PLAN_OF_WALK}.turns", edit("qml.math.arctan", "")),
        ("turns every label", f"{PLAN_OF_WALK}.turns", edit("0 * angles", "angles")),
        ("a small radius", "quantum.differentiable._radii", scaled(0.5)),
        ("gates with a wrong phase", f"{BOXES}.Phase.gates", edit("angle / 2", "angle")),
        ("gates that do not undo", f"{BOXES}.Amplify.gates", edit("undo(start)", "start")),
    ),
    PlantedFault(
        "a fifth too few steps",
        "quantum.estimators.heralded.steps_for",
        scaled(0.8),
        "sharp-heralded-shot",
    ),
    PlantedFault(
        "turns twice as far",
        "quantum.heralded_shot",
        edit("GRID / (", "2 * GRID / ("),
        "sharp-heralded-shot",
    ),
    PlantedFault("a step short", WALK, edit("rows, m =", "steps -= 1; rows, m ="), "sharp-walk"),
    PlantedFault(
        "the blur left in",
        "quantum.backends.walk.by_series",
        edit("_VARIANCE / 2", "0"),
        "sharp-walk",
        WALK,
    ),
    PlantedFault(
        "half the steps",
        "quantum.estimators.clipped.shot_steps",
        scaled(0.5),
        "sharp-vector-estimator",
    ),
    PlantedFault("half the count", "quantum.vector_queries", scaled(0.5), "sharp-vector-estimator"),
    PlantedFault(
        "counts for 2ε",
        COUNT,
        edit("of(shape, epsilon", "of(shape, 2 * epsilon"),
        "thm-3.5 sharp-direct-step",
    ),
    PlantedFault(
        "no restarts",
        "quantum.counts.Known.expected",
        edit("steps / ACCEPTANCE", "steps"),
        "thm-3.5",
        COUNT,
    ),
    PlantedFault("δ for δ/2", SPREAD, edit("2 / delta", "1 / delta"), "sharp-measured-spread"),
    PlantedFault(
        "trusts the farthest point seen",
        SPREAD,
        edit("shots >= log / rarest", "True"),
        "sharp-measured-spread",
    ),
    PlantedFault("k² in our cell", TABLE, edit("p.k**2.5", "p.k**2"), f"eq-1.5 {RATIOS}"),
    PlantedFault("a rival's cell lacks √d", TABLE, edit("(root_k + root_d)", "root_k"), RATIOS),
    PlantedFault("a rival's cell lacks √k", TABLE, edit("root_k * math.sqrt", "math.sqrt"), RATIOS),
    PlantedFault("crosses early", "quantum.crossover", scaled(1.01), "eq-1.5-advantage"),
    PlantedFault("stops bisecting", "quantum.crossover", edit("1.001", "1.5"), "eq-1.5-advantage"),
    PlantedFault(
        "needlessly small Δ", PRINTED, edit("(4 * n", "(8 * n"), "eq-3.21 eq-3.30 eq-3.41"
    ),
    PlantedFault(
        "δ not capped",
        "quantum.tolerances.repaired_tolerances",
        edit("min(delta, 1 / 3)", "delta"),
        "eq-3.23-corrected",
    ),
    PlantedFault(
        "twice the tolerance",
        "quantum.encode",
        edit("    both =", "    tolerance *= 2; both ="),
        "sharp-rounding",
    ),
    PlantedFault(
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


def planted(claim_id, name):
    return next(f for f in FAULTS if (f.caught_by, f.name) == (claim_id, name))


BY_JOINT, BY_VECTOR, BY_MAIN = "sharp-joint-step", "sharp-vector-estimator", "thm-3.5"
FAR_OFF = {c: PlantedFault("aims at 100ε", STEP, aims_at(100), c) for c in (BY_JOINT, BY_MAIN)}
# A claim stops at its first check that objects, so the later ones are each given a fault here.
EACH_CHECK = [
    ("every family, emulated", FAR_OFF[BY_JOINT]),
    ("hostile data", FAR_OFF[BY_JOINT]),
    ("each measurement, on hostile data", planted(BY_JOINT, "ignores δ")),
    ("at the thresholds", planted(BY_JOINT, "the least b_j")),
    (
        "each shot's hypotheses",
        PlantedFault(
            "s is halved", f"{GROUPS}.per_center_rounds", edit("(m) *", "(m) / 2 *"), BY_JOINT, STEP
        ),
    ),
    (
        "each shot's hypotheses",
        PlantedFault(
            "s² without K", f"{GROUPS}.weighted_group", edit(" / shares.min()", ""), BY_JOINT, STEP
        ),
    ),
    ("queries", planted(BY_JOINT, "one group for all")),
    (
        "shots taken",
        PlantedFault(
            "counts too few steps",
            "quantum.counts._clipped_resources",
            edit("r.steps for r in rounds) / clipped.ACCEPTANCE", "r.steps for r in rounds) * 0.9"),
            BY_JOINT,
            COUNT,
        ),
    ),
    ("the circuit", planted(BY_JOINT, "rows read as signed")),
    (
        "whole shots",
        PlantedFault(
            "twice λ",
            f"{CLIPPED}.phase_variable",
            edit("STRENGTH *", "2 * STRENGTH *"),
            BY_VECTOR,
            "quantum.clipped_shot",
        ),
    ),
    ("the circuit", planted(BY_VECTOR, "the heralded window")),
    ("clipped: every family, emulated", FAR_OFF[BY_MAIN]),
    ("clipped: hostile data", FAR_OFF[BY_MAIN]),
    ("clipped: each measurement, on hostile data", planted(BY_MAIN, "moves too little")),
    ("clipped: at the thresholds", planted(BY_MAIN, "a clipped round short")),
    ("shots taken", planted(BY_MAIN, "counts one group's shots")),
]


@pytest.mark.parametrize(("check", "fault"), EACH_CHECK, ids=lambda x: getattr(x, "name", x))
def test_each_check_of_the_clipped_and_joint_steps_can_fail(check, fault):
    assert_caught(fault, fault.caught_by, by=check)
