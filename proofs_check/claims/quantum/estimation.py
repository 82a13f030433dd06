"""Imported Theorem 3.4, on this project's estimator, and the premise that the estimator needs."""

import math
from collections.abc import Iterator

import numpy as np

import quantum
from proofs_check.evidence.measured import Readings, measured_check, random_codes
from proofs_check.evidence.monte_carlo import Tally, chance_at_most
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role
from quantum import estimator
from quantum.emulator import EmulatedOracle, Emulator
from reference.data.arrays import Floats


def hard_variable(rng: np.random.Generator, d: int, rarity: float) -> tuple[Floats, Floats]:
    """Values and probabilities with mean 0 and tr Σ = 1, all of it in a few rare far points."""
    rare = np.minimum(rarity * 10 ** rng.uniform(-1, 1, rng.integers(1, 4)), 0.3)
    weights = np.append(rare, 1 - rare.sum())
    # On the diagonal, every coordinate's grid adds to the same phase.
    far = rng.normal(size=(len(rare), rng.choice([1, d]))) * np.ones(d)
    values = np.vstack([far, np.zeros(d)])
    values -= weights @ values
    return values / np.sqrt(weights @ (values**2).sum(axis=1)), weights


def single_shots(context: Context) -> Iterator[Readings]:
    """A point of probability near 1/N² resonates with N steps, and is the worst case found."""
    rng, tolerance = context.rng(), estimator.TOLERANCE
    bins = np.fft.fftfreq(estimator.GRID, 1 / estimator.GRID)
    counts = context.profile.pick(
        (60, 30, 8, 2), (650, 280, 60, 10), (4_000, 2_000, 600, 150, 40, 8, 2)
    )
    for d in np.repeat(np.arange(1, len(counts) + 1), counts).tolist():
        steps = int(rng.choice([8, 16, 31, 32, 64, 1024] if d < 6 else [16, 32]))
        width = estimator.bin_width(1, steps)
        # Just past these offsets, one more bin counts as a miss.
        edges = np.array([tolerance - 1, 2 - tolerance, tolerance, 3 - tolerance, tolerance + 1])
        offsets = rng.choice([*(edges + 1e-9), 2 * tolerance], rng.choice([1, d])) * np.ones(d)
        offsets = np.minimum(offsets, 0.5 / width) * rng.choice([-1, 1])
        oracle = EmulatedOracle(*hard_variable(rng, d, 1 / steps**2), rng)
        law = oracle.phase_law(-offsets * width, estimator.STRENGTH, steps)
        marginals = np.array(
            [np.moveaxis(law, a, 0).reshape(len(bins), -1).sum(1) for a in range(d)]
        )
        errors = bins - offsets[:, None]
        yield {
            "P(overshoot) ≤ 1/5": ((marginals * (errors > tolerance)).sum(1).max(), estimator.MISS),
            "P(undershoot) ≤ 1/5": (
                (marginals * (errors < -tolerance)).sum(1).max(),
                estimator.MISS,
            ),
        }


def levels_agree(context: Context) -> Iterator[Readings]:
    """One round, by every gate, by the compiled operators and by the emulator."""
    from quantum.circuits.compiled import CompiledBackend
    from quantum.circuits.gate_level import GateBackend

    rng = context.rng()
    for d, bits in ((1, 2), (2, 1))[: context.profile.pick(1, 1, 2)] * context.profile.pick(
        1, 2, 4
    ):
        codes = random_codes(rng, 3, 2, d, bits)
        codes.centers[:] = [[2**bits - 1], [0]]
        codes.points[:, 0] = 0, 2**bits - 1, 2 ** (bits - 1)
        task = 0, quantum.Schedule(context.profile.pick(1, 3, 3), 0.2), range(d)
        settings = rng.uniform(0.2, 1, d), rng.uniform(0.5, 1), 2
        gates = GateBackend(codes, d, rng).oracle(*task).phase_law(*settings)
        compiled = CompiledBackend(codes, rng).oracle(*task).phase_law(*settings)
        emulated = Emulator(codes, rng).oracle(*task).phase_law(*settings)
        yield {
            "the compiled law is the gates'": (np.abs(compiled - gates).max(), 0),
            "the emulated law is the gates'": (np.abs(emulated - gates).max(), 0),
        }


def error_bound(context: Context) -> Outcome:
    rng = context.rng()
    delta, trials = context.profile.pick((0.5, 60), (0.1, 360), (0.05, 1_500))
    failures = 0
    for d in (1, 1, 2, 1, 2, 3) * (trials // 6):
        epsilon = 10 ** rng.uniform(-3 / d, -0.3)
        values, weights = hard_variable(rng, d, 10 ** rng.uniform(-5, 0))
        mean = rng.choice([0, 1e6]) + rng.normal(size=d)
        plan = estimator.plan_estimate(d, 1.0, epsilon, delta)
        estimate = estimator.estimate_mean(EmulatedOracle(values + mean, weights, rng), plan)
        failures += bool(np.linalg.norm(estimate - mean) > epsilon)
    return chance_at_most(
        [Tally("error above ε√tr Σ", failures, trials, delta)], context.false_alarm
    )


def call_bound(context: Context) -> Iterator[Readings]:
    rng = context.rng()
    for _ in range(context.profile.pick(60, 1_000, 10_000)):
        d, delta, share = 10 ** rng.uniform([0, -9, -9], [4, -0.31, 0])
        epsilon = share * math.log(int(d) / delta) / math.sqrt(int(d))
        shots = estimator.plan_estimate(int(d), 1.0, epsilon, delta).shots
        allowed = 400 * (math.sqrt(int(d)) / epsilon + 1) * math.log(4 * int(d) / delta)
        yield {"calls ≤ 400(√d/ε + 1) log(4d/δ)": (estimator.count_calls(shots), allowed)}


def spread_bound(context: Context) -> Outcome:
    """The far point is at the full diameter, and about as rare as the shots can miss."""
    rng = context.rng()
    delta, trials = 0.4, context.profile.pick(200, 1_000, 5_000)
    failures = 0
    for rarity in 10 ** rng.uniform(-4, -1, trials):
        weights = np.array([1 - rarity, rarity])
        oracle = EmulatedOracle(np.array([[0.0], [1.0]]), weights, rng)
        spread = estimator.measure_spread(
            oracle, diameter=1.0, rarest=rarity, epsilon=10 ** rng.uniform(-2, 0), delta=delta
        )
        failures += bool(spread**2 < weights.prod())
    return chance_at_most([Tally("s² < tr Σ", failures, trials, delta)], context.false_alarm)


CLAIMS = (
    Claim(
        id="thm-3.4",
        title="Quantum mean estimation",
        statement="Õ(√d/ε) calls to U and B estimate a mean to within ε√tr Σ, with probability "
        "1 − δ. Checked on this project's estimator, and not on the cited one.",
        formula=r"\|\mu - \hat\mu\|^2 \le \varepsilon^2 \operatorname{tr}\Sigma",
        hypotheses=(
            "ε < log(d/δ)/√d.",
            "This estimator is told tr Σ, which the cited theorem does not need.",
        ),
        role=Role.IMPORTED,
        uses=("sharp-single-shot", "sharp-simulation-levels"),
        code=("quantum.estimator.estimate_mean", "quantum.mean_estimation"),
        checks=(
            Check("rare far points", Kind.STATISTICAL, error_bound),
            measured_check("calls", Kind.PROPERTY, call_bound),
        ),
    ),
    Claim(
        id="sharp-single-shot",
        title="One shot of the mean estimator",
        statement="In each coordinate, a shot overshoots by more than 5/4 bins with chance at most "
        "1/5, and likewise undershoots. Searched on exact output laws, and not proved.",
        formula=r"P\left(\pm(\text{shot} - \text{truth}) > \tfrac54 \cdot \tfrac{2\pi s}{N}\right)"
        r" \le \tfrac15",
        hypotheses=("tr Σ ≤ s².", "In each coordinate, the guess is within s/2 and 5/2 bins."),
        role=Role.OWN,
        code=("quantum.mean_estimation",),
        checks=(measured_check("resonant outliers", Kind.PROPERTY, single_shots),),
    ),
    Claim(
        id="sharp-simulation-levels",
        title="Three levels of simulation, one output law",
        statement="A round has the same output law by every gate, compiled, and emulated.",
        formula=r"P_{\text{gates}} = P_{\text{circuit}} = P_{\text{emulator}}",
        role=Role.OWN,
        uses=("cor-3.8", "cor-3.9"),
        code=("quantum.quantum_step",),
        checks=(measured_check("one round", Kind.CIRCUIT, levels_agree),),
    ),
    Claim(
        id="sharp-measured-spread",
        title="A variance bound from measurements",
        statement="M shots give an s with tr Σ ≤ s², with probability 1 − δ, however rare a far "
        "point is. Z is their mean squared distance from an independent anchor.",
        formula=r"s = a + \sqrt{a^2 + Z}, \quad a = D\sqrt{\log(2/\delta)/(2M)}",
        hypotheses=("No two values are more than D apart.",),
        role=Role.OWN,
        uses=("thm-a.5",),
        code=("quantum.estimator.measure_spread",),
        checks=(Check("one rare far point", Kind.STATISTICAL, spread_bound),),
    ),
)
