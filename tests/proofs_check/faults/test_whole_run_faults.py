"""Wrong certificates and wrong damped runs."""

import pytest

from tests.proofs_check.faults.harness import Fault, assert_caught, cases, edit, scaled

CERTIFY, FIT, RUN = "reference.certify", "reference.fit", "reference.damped_run"
BOUND, FLOOR = "reference.drift.drift_bound", "reference.drift.Lengths.floor"
ROUND, ATTEMPT = "reference.fitting.sample.Sample.add", "reference.fitting.polish.Polish.attempt"
EXACT_STEPS = "reference.fitting.polish.Polish._run_exactly"
DRAW = "reference.fitting.sampler.Sampler._draw"
DRIFT, RUNS = "sharp-drift-bound", "sharp-descent-law sharp-many-steps"

FAULTS = [
    Fault("a bound 3% short", BOUND, scaled(0.97), DRIFT),
    Fault("trimming is free", BOUND, edit("aside * math.log(4)", "0"), DRIFT),
    Fault("trimming at half price", BOUND, edit("math.log(4)", "math.log(2)"), DRIFT),
    Fault("each stake takes all of δ", BOUND, edit("np.log(STAKE_SHARES)", "np.zeros(5)"), DRIFT),
    Fault("no term for the squares", BOUND, edit("squares / (6 * scale)", "0"), DRIFT),
    Fault("a floor 20% high", FLOOR, scaled(1.2), DRIFT),
    Fault("a floor that ignores δ", FLOOR, edit("log_odds + math", "math"), DRIFT),
    Fault("draws from the first rows", DRAW, edit("rows.n,", "rows.n // 2,"), DRIFT, CERTIFY),
    Fault("no union over clusters", CERTIFY, edit("math.log(k) - ", "-"), "sharp-certify"),
    Fault("estimates for bounds", CERTIFY, edit("sample.bounds", "None"), "sharp-certify"),
    Fault("far rows are forgotten", ROUND, edit("aside=np", "aside=0 * np"), "sharp-certify"),
    Fault("a short exact drift", "reference.drift.drifts", scaled(0.5), "sharp-certify"),
    Fault("δ for an attempt", ATTEMPT, edit("(number * (number + 1))", "1"), "sharp-certified-fit"),
    Fault(
        "moves the centres once certified",
        EXACT_STEPS,
        edit("return centers, result", "return means, result"),
        "sharp-certified-fit",
        FIT,
    ),
    Fault(
        "always converged",
        FIT,
        edit("steps, proof.certified", "steps, True"),
        "sharp-certified-fit",
    ),
    Fault("no damping", RUN, edit("1 / epsilon", "1e-9"), RUNS),
    Fault("τ = ε", RUN, edit("1 / epsilon", "epsilon"), RUNS),
    Fault("half the batch", RUN, edit("math.ceil(2 /", "math.ceil(1 /"), RUNS),
    Fault("every step from the start", RUN, edit("= old +", "= centers +"), "sharp-many-steps"),
]


@pytest.mark.parametrize(("fault", "claim_id"), cases(FAULTS))
def test_the_claim_catches_the_fault(fault, claim_id):
    assert_caught(fault, claim_id)
