"""Section 1.3: which algorithms commute with rigid motions."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

import reference
from proofs_check.evidence import oracle
from proofs_check.evidence.agreement import Pairs, agreement_check
from proofs_check.evidence.arithmetic import Arithmetic
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.enumeration import all_batches
from proofs_check.evidence.monte_carlo import chance_equals
from proofs_check.evidence.real_steps import law_tallies
from proofs_check.evidence.search import property_check
from proofs_check.evidence.statements import Case, Comparison, equal
from proofs_check.evidence.terms import line, parameters_of, squares
from proofs_check.model import Check, Claim, Context, Dataset, Kind, Outcome, Verdict


def rigid_motion(on: Arithmetic, case: Case) -> list[Comparison]:
    """A reflection and a permutation, scaled to integers so that floats keep every tie."""
    rng, d = np.random.default_rng(case.seed), case.data.shape[1]
    normal, order = rng.integers(1, 4, size=d), rng.permutation(d)
    scale = int(normal @ normal)

    def move(points: Any) -> Any:
        reflected = scale * points - 2 * np.outer(points @ normal, normal)
        return reflected[:, order] + case.shift

    def gap(step: Any, *batch: Any) -> Any:
        after = step(move(case.data), move(case.centers), *batch)
        before = step(case.data, case.centers, *batch)
        return ((after - move(before)) ** 2).max() / scale**2

    return [
        equal("‖step(moved) − moved(step)‖² = 0 for Algorithm 1", gap(on.lloyd), 0),
        equal("‖step(moved) − moved(step)‖² = 0 for Algorithm 2", gap(on.minibatch, case.batch), 0),
    ]


def from_one_seed(draws: Draws) -> Pairs:
    """From one seed the step must draw the same rows, however the data are turned and shifted."""
    n, k, d, b = draws.integers(1, [40, 5, 6, 30])
    draws.report(n=n, k=k, d=d, b=b)
    data, centers, seed = draws.normal(size=(n, d)), draws.normal(size=(k, d)), draws.seed()
    turn, shift = np.linalg.qr(draws.normal(size=(d, d))).Q, draws.normal(0, 10, d)
    before = reference.minibatch_step(data, centers, b, rng=seed)
    after = reference.minibatch_step(data @ turn + shift, centers @ turn + shift, b, rng=seed)
    return {"the moved step": (after.centers, before.centers @ turn + shift)}


def away_from_ties(check: Check) -> Check:
    """Leave out a user's points that are nearly tied, since moving them could change a label."""

    def on_data(context: Context, dataset: Dataset) -> Outcome:
        assert check.on_data is not None
        distances = np.sqrt([squares(dataset.data - center) for center in dataset.centers])
        margin = 1e-6 * distances.max(axis=0) + 1e-12 * np.abs(dataset.data).max()
        clear = (distances <= distances.min(axis=0) + margin).sum(axis=0) == 1
        return check.on_data(context, replace(dataset, data=dataset.data[clear]))

    return replace(check, on_data=on_data)


def row_norm_outputs(shift: int, power: int, rng: np.random.Generator) -> set[Any] | None:
    """Every result of Algorithm 9 at b = 1, moved back; None if the library gives another."""
    data, center = line(-1, 2) + shift, line(0) + shift
    points, start = oracle.rationals(data), oracle.rationals(center)
    weights = abs(points[:, 0]) ** power
    exact = {oracle.row_norm(points, start, [0], [i], weights)[0, 0] for i in range(2)}
    runs = (reference.row_norm_step(data, center, 1, power=power, rng=rng) for _ in range(20))
    if any(min(abs(run.centers[0, 0] - value) for value in exact) > 1e-9 for run in runs):
        return None
    return {value - shift for value in exact}


def row_norm_depends_on_position(context: Context) -> Outcome:
    rng, cases, outputs = context.rng(), list(product((1, 2), (3, 100))), {}
    for power, shift in cases:
        here, there = row_norm_outputs(0, power, rng), row_norm_outputs(shift, power, rng)
        if here is None or there is None or here == there:
            note = f"power {power}, shift {shift}: outputs {here} and {there}"
            return Outcome(Verdict.INCONCLUSIVE, len(cases), note=note)
        outputs[f"power {power}, shift {shift}"] = [sorted(map(str, s)) for s in (here, there)]
    return Outcome(Verdict.HOLDS, len(cases), details={"outputs_of_points_-1_and_2": outputs})


def row_norm_law(context: Context) -> Outcome:
    """Algorithm 9's outputs at a = b = 2, against every pair of batches."""
    rng, trials, tallies = context.rng(), context.profile.pick(300, 300, 5_000), []
    data, centers = line(-1, 2, 4), line(0, 5)
    points, start = oracle.rationals(data), oracle.rationals(centers)
    for power in (1, 2):
        weights = abs(points[:, 0]) ** power
        law = (
            (
                oracle.row_norm(points, start, [*uniform], by_norm, weights).flat,
                chance * (weights[by_norm] / weights.sum()).prod(),
            )
            for uniform, chance in all_batches(3, 2)
            for by_norm in map(list, product(range(3), repeat=2))
        )
        steps = (
            reference.row_norm_step(data, centers, 2, power=power, rng=rng) for _ in range(trials)
        )
        tallies += law_tallies(f"power {power}", law, (step.centers.flat for step in steps))
    return replace(chance_equals(tallies, context.false_alarm), instances=2 * trials)


def shift_moves_only_eta(on: Arithmetic, case: Case) -> list[Comparison]:
    here = parameters_of(on, case)
    there = on.parameters(case.data + case.shift, case.centers + case.shift)
    mean = case.data.sum(axis=0) / len(case.data)
    return [
        equal("φ is unchanged", there.phi, here.phi),
        equal(
            "η̄′ + ‖mean‖² = η̄ + ‖mean + t‖²",
            there.eta_bar + squares(mean),
            here.eta_bar + squares(mean + case.shift),
        ),
    ]


CLAIMS = (
    Claim(
        id="sec-1.3-equivariance",
        title="Algorithms 1 and 2 commute with rigid motions",
        statement="Rotating, reflecting or shifting the data and the initial centres moves the "
        "output of Algorithm 1, and of Algorithm 2 on the same indices, in the same way.",
        formula=r"\hat c_j(QV + t) = Q\,\hat c_j(V) + t",
        hypotheses=("Ties are broken by index.",),
        code=("reference.lloyd_step", "reference.minibatch_step"),
        checks=(
            away_from_ties(property_check("rigid-motion", rigid_motion)),
            agreement_check("one-seed", from_one_seed, numbers=256),
        ),
    ),
    Claim(
        id="sec-1.3-row-norm",
        title="Algorithm 9 does not commute with shifts",
        statement="For either norm power, some shift of the data changes the set of possible "
        "outputs of Algorithm 9 by more than that shift.",
        formula=r"\exists V, t: \quad \hat c_j(V + t) \neq \hat c_j(V) + t",
        code=("reference.row_norm_step", "reference.row_norm_probabilities"),
        checks=(
            Check("all-outputs", Kind.EXACT, row_norm_depends_on_position),
            Check("the real step's law", Kind.STATISTICAL, row_norm_law),
        ),
        misprint='The text speaks of "this invariance" in the earlier analyses, meaning its lack.',
    ),
    Claim(
        id="sec-1.3-unbounded",
        title="η̄ is unbounded relative to φ",
        statement="A shift t leaves φ as it is and makes η̄ grow like ‖t‖²; by Table 1, η and η̂ "
        "grow with it.",
        formula=r"\phi(V+t) = \phi(V), \qquad"
        r"\bar\eta(V+t) = \bar\eta(V) + \|\bar v + t\|^2 - \|\bar v\|^2",
        uses=("table-1",),
        code=("reference.parameters",),
        checks=(away_from_ties(property_check("shift", shift_moves_only_eta)),),
    ),
)
