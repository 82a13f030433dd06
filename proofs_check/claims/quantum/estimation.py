"""Imported Theorem 3.4, on this project's vector rounds, and the premise that they need."""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

import quantum
from proofs_check.claims.quantum.schedules import (
    measured_spread,
    vector_round_calls,
    vector_round_steps,
)
from proofs_check.evidence.draws import Draws, Source
from proofs_check.evidence.measured import (
    Readings,
    measured_check,
    measured_search,
    random_codes,
    same,
)
from proofs_check.evidence.monte_carlo import Tally, chance_at_most
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Role
from quantum.backends.emulated import EmulatedOracle, Emulator
from quantum.estimators import spread as spreads
from quantum.estimators import vector_rounds
from quantum.estimators.grid import Grid
from quantum.estimators.oracle import ClippedShot, count_calls
from quantum.estimators.vector_rounds import MOST_COORDINATES
from reference.data.arrays import Floats

# Offsets of the truth, in bins, just past where one more bin counts as a miss, and the largest.
EDGES = np.array([*np.array([0.25, 0.75, 1.25, 1.75, 2.25]) + 1e-9, 2.5])
# For an oracle that is asked only for its exact output law.
NO_SAMPLING = np.random.default_rng(0)
# How often each d is searched. The exact law takes 8ᵈ points up to d = 4, so that size is rare.
DIMENSIONS = np.repeat(np.arange(1, MOST_COORDINATES + 1), (116, 50, 9, 2, 8, 8, 8)).tolist()


def hard_variable(rng: Source, d: int, rarity: float) -> tuple[Floats, Floats]:
    """Values and probabilities with mean 0 and tr Σ = 1, all of it in a few rare far points."""
    rare = np.minimum(rarity * 10 ** rng.uniform(-1, 1, int(rng.integers(1, 4))), 0.3)
    weights = np.append(rare, 1 - rare.sum())
    # On the diagonal, every coordinate's grid adds to the same phase.
    far = rng.normal(size=(len(rare), (1, d)[rng.integers(2)])) * np.ones(d)
    values = np.vstack([far, np.zeros(d)])
    values -= weights @ values
    return values / np.sqrt(weights @ (values**2).sum(axis=1)), weights


def first_axis_law(values: Floats, weights: Floats, d: int, steps: int) -> Floats:
    """The law of a round's first coordinate, at s = 1, if each value's other d − 1 are equal.

    `values` holds the first coordinate and the common one, less the guess. Measuring the other
    axes first leaves this law as it is, and only the sum of their u matters.
    """
    axis = (np.arange(8) - 3.5) / 8
    window = np.cos(np.pi * axis) / 2
    chances = functools.reduce(np.convolve, [window**2] * (d - 1), np.ones(1))
    sums = (np.arange(len(chances)) - 3.5 * (d - 1)) / 8
    y = vector_rounds.STRENGTH * (axis[:, None, None] * values[:, 0] + sums[:, None] * values[:, 1])
    walk = (2 * weights - np.eye(len(weights))) * np.exp(2j * np.arctan(y))[..., None, :]
    state = window[:, None, None] * np.linalg.matrix_power(walk, steps).sum(axis=-1)
    return np.asarray(np.abs(np.fft.fft(state, axis=0, norm="ortho")) ** 2 @ weights @ chances)


def misses(marginals: Floats, offsets: Floats) -> Readings:
    """`marginals` has a row for each coordinate, and `offsets` its true value in bins."""
    errors = np.fft.fftfreq(8, 1 / 8) - offsets[:, None]
    return {
        "P(overshoot) ≤ 1/5": ((marginals * (errors > 5 / 4)).sum(axis=1).max(), 1 / 5),
        "P(undershoot) ≤ 1/5": ((marginals * (errors < -5 / 4)).sum(axis=1).max(), 1 / 5),
    }


def single_shots(draws: Draws) -> Iterator[Readings]:
    """A point of probability near 1/N² resonates with N steps, and is the worst case found."""
    d = draws.choice(DIMENSIONS)
    steps = (8, 16, 31, 32, 64, int(2 ** draws.uniform(3, 20)))[draws.integers(6)]
    draws.report(d=d, steps=steps)
    width = vector_rounds.bin_width(1, steps)
    # Just past these offsets, one more bin counts as a miss.
    offsets = EDGES[draws.integers(len(EDGES), size=(1, d)[draws.integers(2)])] * np.ones(d)
    offsets = np.minimum(offsets, 0.5 / width) * (-1) ** draws.integers(2)
    values, weights = hard_variable(draws, d, 1 / steps**2)
    if d <= 4:
        oracle = EmulatedOracle(values, weights, NO_SAMPLING)
        law = oracle.phase_law(-offsets * width, vector_rounds.STRENGTH, steps)
        others = (tuple(b for b in range(d) if b != a) for a in range(d))
        yield misses(np.array([law.sum(axis=axes) for axes in others]), offsets)
    else:
        values = values[:, :2] / np.sqrt(weights @ values[:, :2] ** 2 @ [1, d - 1])
        law = first_axis_law(values + offsets[:2] * width, weights, d, steps)
        yield misses(law[None], offsets[:1])


def on_a_users_oracle(context: Context) -> Iterator[Readings]:
    """The circuit has the output law that `single_shots` searches."""
    from quantum.backends.device import final_state

    rng = context.rng()
    for n, steps in ((3, 3), (4, 2)) * context.profile.pick(1, 1, 5):
        table, guess, spread = rng.integers(4, size=(n, 1)), rng.uniform(0, 3), rng.uniform(1, 2)
        circuit = quantum.mean_estimation(
            quantum.uniform_superposition([3, 4], n=n),
            quantum.qram([3, 4], [5, 6, 7], table=table),
            [5, 6, 7],
            [0, 1, 2],
            guess=[guess],
            scale=vector_rounds.STRENGTH / spread,
            steps=steps,
        )
        found = (np.abs(final_state([circuit])) ** 2).reshape(8, -1).sum(axis=1)
        wanted = first_axis_law((table - guess) / spread * [1, 0], np.full(n, 1 / n), 1, steps)
        yield {"the circuit has the law searched": (np.abs(found - wanted).max(), 0)}


def levels_agree(context: Context) -> Iterator[Readings]:
    """Each kind of shot, by every gate, by the compiled operators and by the emulator."""
    from quantum.backends.compiled import CompiledBackend
    from quantum.backends.gate_level import GateBackend

    rng = context.rng()
    sizes = context.profile.pick([(1, 2)], [(1, 2)] * 2, [(1, 2), (2, 1)] * 4)
    for d, bits in sizes:
        codes = random_codes(rng, 3, 2, d, bits)
        codes.centers[:] = [[2**bits - 1], [0]]
        codes.points[:, 0] = 0, 2**bits - 1, 2 ** (bits - 1)
        schedule = quantum.Schedule(context.profile.pick(1, 3, 3), 0.2)
        guess, scale, radius = rng.uniform(0.2, 1, d), rng.uniform(0.5, 1), rng.uniform(2, 4)
        shot = float(guess[0]), radius, 2
        clipped = ClippedShot(guess[None, :1], np.array([100 * scale]), 1.0, 2)
        backends = (
            GateBackend(codes, Grid(d, 5), rng),
            CompiledBackend(codes, rng),
            Emulator(codes, rng),
        )
        gates, compiled, emulated = (
            {
                "a vector round": b.oracle(0, schedule, range(d)).phase_law(guess, scale, 2),
                "a heralded shot": b.oracle(0, schedule, range(1)).herald_law(*shot),
                "a direct shot": b.direct_oracle(0, 0).herald_law(*shot),
                "a shot on a share": b.direct_oracle(0, None).herald_law(*shot),
                "a clipped shot": b.oracle(0, schedule, range(1)).clipped_law(clipped),
            }
            for b in backends
        )
        yield {
            f"the {level} law of {kind} is the gates'": (np.abs(laws[kind] - gates[kind]).max(), 0)
            for level, laws in (("compiled", compiled), ("emulated", emulated))
            for kind in gates
        }


def error_bound(context: Context) -> Outcome:
    rng = context.rng()
    delta, trials = context.profile.pick((0.5, 60), (0.1, 360), (0.05, 1_500))
    failures = 0
    for d in (1, 1, 2, 1, 2, 3) * (trials // 6):
        epsilon = 10 ** rng.uniform(-3 / d, -0.3)
        values, weights = hard_variable(rng, d, 10 ** rng.uniform(-5, 0))
        mean = 1e6 * rng.integers(2) + rng.normal(size=d)
        plan = vector_rounds.plan_estimate(d, 1.0, epsilon, delta)
        estimate = vector_rounds.estimate_mean(EmulatedOracle(values + mean, weights, rng), plan)
        failures += bool(np.linalg.norm(estimate - mean) > epsilon)
    return chance_at_most(
        [Tally("error above ε√tr Σ", failures, trials, delta)], context.false_alarm
    )


def call_bound(draws: Draws) -> Iterator[Readings]:
    d = int(draws.integers(1, MOST_COORDINATES + 1))
    delta, share = (10 ** draws.uniform([-9, -9], [-0.31, 0])).tolist()
    epsilon = share * math.log(d / delta) / math.sqrt(d)
    draws.report(d=d, epsilon=epsilon, delta=delta)
    calls = count_calls(vector_rounds.plan_estimate(d, 1.0, epsilon, delta).shots)
    needed = vector_round_calls(d, vector_round_steps(d, 1, epsilon), delta)
    allowed = 400 * (math.sqrt(d) / epsilon + 1) * math.log(4 * d / delta)
    yield {
        "the calls are those that ε and δ need": (abs(calls - needed), 0),
        "calls ≤ 400(√d/ε + 1) log(4d/δ)": (calls, allowed),
    }


def on_plain_arrays(context: Context) -> Iterator[Readings]:
    """Every run must succeed. Their δ add up to at most this check's share of the false alarms."""
    rng, runs = context.rng(), context.profile.pick(6, 12, 100)
    for _ in range(runs):
        d, rounds = rng.integers(1, [3, 9]).tolist()
        rows = rng.standard_t(2, (6, d)) + rng.normal(scale=100, size=d)
        spread, delta = math.sqrt(rows.var(axis=0).sum()), context.false_alarm / runs * rng.random()
        found = quantum.emulate_mean(rows, rounds, spread=spread, delta=delta, rng=rng)
        last, error = 8 * 2**rounds, np.abs(found.mean - rows.mean(axis=0)).max()
        yield {
            "the calls are those that δ needs": same(
                found.oracle_calls, vector_round_calls(d, last, delta)
            ),
            "each coordinate is within 5/4 bins": (error, 5 / 4 * 2 * math.pi * spread / last),
        }


def spread_bound(context: Context) -> Outcome:
    """The far point is at the full diameter, and about as rare as the shots can miss."""
    rng = context.rng()
    delta, trials = 0.4, context.profile.pick(200, 1_000, 5_000)
    failures = 0
    for rarity in 10 ** rng.uniform(-4, -1, trials):
        weights = np.array([1 - rarity, rarity])
        oracle = EmulatedOracle(np.array([[0.0], [1.0]]), weights, rng)
        rarest, epsilon = rarity * (1, 1e-9)[rng.integers(2)], 10 ** rng.uniform(-2, 0)
        spread = spreads.measure_spread(
            oracle, diameter=1.0, rarest=rarest, epsilon=epsilon, delta=delta
        )
        failures += bool(spread**2 < weights.prod())
    return chance_at_most([Tally("s² < tr Σ", failures, trials, delta)], context.false_alarm)


@dataclass(eq=False)
class Recorded(EmulatedOracle):
    seen: list[Floats] = field(default_factory=list)

    def sample(self, shots: int) -> Floats:
        self.seen.append(super().sample(shots))
        return self.seen[-1]


def spread_formula(draws: Draws) -> Iterator[Readings]:
    rarest, rng = draws.choice((1e-9, 0.1)), np.random.default_rng(draws.seed())
    oracle = Recorded(draws.random((10, 2)), np.full(10, 0.1), rng)
    delta = 10 ** draws.uniform(-6, -1)
    draws.report(delta=delta)
    spread = spreads.measure_spread(oracle, diameter=2.0, rarest=rarest, epsilon=0.1, delta=delta)
    pilot, shots = oracle.seen
    squares = ((shots - pilot.mean(axis=0)) ** 2).sum(axis=1)
    yield {"s is as stated": same(spread, measured_spread(squares, len(shots), 2, rarest, delta))}


CLAIMS = (
    Claim(
        id="thm-3.4",
        title="Quantum mean estimation",
        statement="Õ(√d/ε) calls to U and B estimate a mean to within ε√tr Σ, with probability "
        "1 − δ. Checked on this project's estimators, and not on the cited one: by running vector "
        "rounds up to d = 7, and for every d by sharp-vector-estimator.",
        formula=r"\|\mu - \hat\mu\|^2 \le \varepsilon^2 \operatorname{tr}\Sigma",
        hypotheses=(
            "ε < log(d/δ)/√d.",
            "Our estimators are told tr Σ, which the cited theorem does not need.",
        ),
        role=Role.IMPORTED,
        uses=("sharp-single-shot", "sharp-vector-estimator", "sharp-simulation-levels"),
        code=("quantum.emulate_mean", "quantum.estimators.vector_rounds.estimate_mean"),
        checks=(
            Check("rare far points", Kind.STATISTICAL, error_bound),
            measured_search("calls", call_bound, (60, 1_000, 10_000), numbers=3),
            measured_check("plain arrays", Kind.STATISTICAL, on_plain_arrays),
        ),
    ),
    Claim(
        id="sharp-single-shot",
        title="One shot of a vector round",
        statement="In each coordinate, a shot overshoots by more than 5/4 bins with chance at most "
        "1/5, and likewise undershoots. Searched on exact output laws, and not proved. It is "
        "false for large d: at d = 192 and N = 31 a single point undershoots with chance 0.227.",
        formula=r"P\left(\pm(\text{shot} - \text{truth}) > \tfrac54 \cdot \tfrac{2\pi s}{N}\right)"
        r" \le \tfrac15",
        hypotheses=(
            "d ≤ 7, and 8 ≤ N ≤ 2²⁰. Above d = 4, only variables whose coordinates are all equal "
            "but the first are searched.",
            "tr Σ ≤ s².",
            "In each coordinate, the guess is within s/2 and 5/2 bins.",
        ),
        role=Role.OWN,
        code=("quantum.mean_estimation",),
        checks=(
            measured_search("resonant outliers", single_shots, (100, 1_000, 7_200)),
            measured_check("the circuit", Kind.CIRCUIT, on_a_users_oracle),
        ),
    ),
    Claim(
        id="sharp-simulation-levels",
        title="Three levels of simulation, one output law",
        statement="A heralded shot, a direct shot, a clipped shot and a vector round each have the "
        "same output law by every gate, compiled, and emulated. Compared on circuits of three "
        "points, to 10⁻¹⁰.",
        formula=r"P_{\text{gates}} = P_{\text{circuit}} = P_{\text{emulator}}",
        role=Role.OWN,
        uses=("cor-3.8", "cor-3.9"),
        code=(
            "quantum.backends.gate_level.GateBackend",
            "quantum.backends.compiled.CompiledBackend",
            "quantum.backends.emulated.Emulator",
        ),
        checks=(measured_check("one round", Kind.CIRCUIT, levels_agree),),
    ),
    Claim(
        id="sharp-measured-spread",
        title="A variance bound from measurements",
        statement="M shots give an s with tr Σ ≤ s², with probability 1 − δ. Z is their mean "
        "squared distance from an independent anchor. r is the largest such distance if "
        "M ≥ log(2/δ)/p, and otherwise D.",
        formula=r"s = \min\{r, a + \sqrt{a^2 + Z}\}, \quad a = r\sqrt{\log(2/\delta)/(2M)}",
        hypotheses=(
            "No two values are more than D apart, and D is known.",
            "Every value has probability at least p, and p is known.",
        ),
        role=Role.OWN,
        uses=("thm-a.5",),
        code=("quantum.estimators.spread.measure_spread",),
        checks=(
            Check("one rare far point", Kind.STATISTICAL, spread_bound),
            measured_search("formula", spread_formula, (6, 20, 200)),
        ),
    ),
)
