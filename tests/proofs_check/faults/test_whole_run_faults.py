"""Wrong certificates and wrong damped runs."""

import pytest

from tests.proofs_check.faults.harness import PlantedFault, assert_caught, cases, edit, scaled

CERTIFY, FIT, RUN = "reference.certify", "reference.fit", "reference.damped_run"
BOUND, FLOOR = "reference.drift.drift_bound", "reference.drift.Lengths.floor"
ROUND, ATTEMPT = "reference.fitting.sample.Sample.add", "reference.fitting.polish.Polish.attempt"
EXACT_STEPS = "reference.fitting.polish.Polish._run_exactly"
DRAW = "reference.fitting.sampler.Sampler._draw"
NEXT = "reference.fitting.sampler.Sampler._next_rows"
BLOCK = "reference.fitting.sample.Sample._add_block"
READ = "reference.fitting.sampler.Sampler.read"
SPARSE = "reference.kernels.offsets.SparseOffsets.sums"
NEAR = "reference.fitting.sample.Sample._sum_near"
DRIFT, RUNS = "sharp-drift-bound", "sharp-descent-law sharp-many-steps"

FAULTS = [
    PlantedFault("a bound 3% short", BOUND, scaled(0.97), DRIFT),
    PlantedFault("a negative bound", BOUND, edit("+ price /", "- price /"), DRIFT),
    PlantedFault("sums only the last block", NEAR, edit("sums += x", "sums = x"), DRIFT, CERTIFY),
    PlantedFault("trimming is free", BOUND, edit("aside * math.log(4)", "0"), DRIFT),
    PlantedFault("trimming at half price", BOUND, edit("math.log(4)", "math.log(2)"), DRIFT),
    PlantedFault(
        "each stake takes all of δ", BOUND, edit("np.log(STAKE_SHARES)", "np.zeros(5)"), DRIFT
    ),
    PlantedFault("no term for the squares", BOUND, edit("squares / (6 * scale)", "0"), DRIFT),
    PlantedFault("a floor 20% high", FLOOR, scaled(1.2), DRIFT),
    PlantedFault("a floor that ignores δ", FLOOR, edit("log_odds + math", "math"), DRIFT),
    PlantedFault(
        "draws from the first rows", DRAW, edit("rows.n,", "rows.n // 2,"), DRIFT, CERTIFY
    ),
    PlantedFault("no union over clusters", CERTIFY, edit("math.log(k) - ", "-"), "sharp-certify"),
    PlantedFault("estimates for bounds", CERTIFY, edit("sample.bounds", "None"), "sharp-certify"),
    PlantedFault(
        "far rows are forgotten", ROUND, edit("aside=np", "aside=0 * np"), "sharp-certify"
    ),
    PlantedFault("a short exact drift", "reference.drift.drifts", scaled(0.5), "sharp-certify"),
    PlantedFault(
        "δ for an attempt", ATTEMPT, edit("(number * (number + 1))", "1"), "sharp-certified-fit"
    ),
    PlantedFault(
        "moves the centres once certified",
        EXACT_STEPS,
        edit("return centers, result", "return means, result"),
        "sharp-certified-fit",
        FIT,
    ),
    PlantedFault(
        "always converged",
        "reference.fitting.fit.run_fit",
        edit("steps, proof.certified", "steps, True"),
        "sharp-certified-fit",
        FIT,
    ),
    PlantedFault("no damping", RUN, edit("1 / epsilon", "1e-9"), RUNS),
    PlantedFault("τ = ε", RUN, edit("1 / epsilon", "epsilon"), RUNS),
    PlantedFault("half the batch", RUN, edit("math.ceil(2 /", "math.ceil(1 /"), RUNS),
    PlantedFault(
        "every step from the start", RUN, edit("= old +", "= centers +"), "sharp-many-steps"
    ),
    *(
        PlantedFault(name, target, edit(old, new), "sharp-certify", CERTIFY)
        for name, target, old, new in [
            ("ignores the weights", CERTIFY, "Sampler(rows, weights,", "Sampler(rows, None,"),
            ("draws without the weights", DRAW, "self._weights is None", "True"),
            ("no floor at tiny scales", BOUND, "squares > 0, floor", "squares > 1e-12, floor"),
            ("underflow puts rows on their centre", BLOCK, "LEAST_SQUARE * (", "0 * ("),
            ("uses its read-ahead rows twice", NEXT, "self._ahead[count:]", "self._ahead"),
            ("every block has the first weights", READ, "[done : done + count]", "[:count]"),
            ("sparse rows lose their zeros", SPARSE, "multiply(absent,", "multiply(0,"),
            ("few seeds", CERTIFY, "integers(2**63)", "integers(126)"),
            ("trusts tiny squares", "reference.drift.drifts", "SQUARE * np", "SQUARE / np"),
            ("a light cluster weighs 1", "reference.drift.drifts", "masses > 0", "masses > 1"),
        ]
    ),
    PlantedFault(
        "does not count its attempts",
        "reference.fitting.polish.Polish.run",
        edit("attempts += 1", "attempts = 1"),
        "sharp-certified-fit",
        FIT,
    ),
    *(
        PlantedFault(name, target, edit(old, new), "sharp-certified-step", "reference.parameters")
        for name, target, old, new in [
            (
                "the least block's radius",
                "reference.parameters._Sums.merge",
                "max(self.f",
                "min(self.f",
            ),
            ("the least block's radii", "reference.shapes.ShapeSums.merge", "maximum", "minimum"),
        ]
    ),
]


@pytest.mark.parametrize(("fault", "claim_id"), cases(FAULTS))
def test_the_claim_catches_the_fault(fault, claim_id):
    assert_caught(fault, claim_id)
