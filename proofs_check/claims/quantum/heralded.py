"""Our heralded estimator: the walk, one shot, and the rounds that give (ε, δ)."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import quantum
from proofs_check.claims.quantum.estimation import NO_SAMPLING, hard_variable
from proofs_check.claims.quantum.schedules import heralded_calls, heralded_rounds, majority_tail
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.measured import Readings, measured_check, measured_search, same
from proofs_check.model import Claim, Context, Kind, Role
from quantum.backends import walk
from quantum.backends.emulated import EmulatedOracle
from quantum.estimators import heralded
from reference.data.arrays import Floats

# The eight points of the grid, their amplitudes, and the bins that a measurement can read.
U = np.arange(-7, 8, 2) / 8
WINDOW = np.cos(np.pi * U / 2) / 2
BINS = np.fft.fftfreq(8, 1 / 8)


def by_definition(y: Floats, weights: Floats, steps: int) -> Any:
    """c_N = E[Gᴺ1], for each row of y."""
    f, turn = np.ones(y.shape, dtype=complex), np.exp(2j * np.arctan(y))
    for _ in range(steps):
        f = 2 * ((turn * f) @ weights)[:, None] - turn * f
    return f @ weights


def accepted_amplitudes(offsets: Any, weights: Floats, radius: float, steps: int) -> Any:
    returns = by_definition(4 * np.outer(U, offsets) / (steps * radius), weights, steps)
    return np.fft.fft(WINDOW * returns, norm="ortho")


def walks_stay_close(draws: Draws) -> Iterator[Readings]:
    """Try each variable at ten scales. A rare far point, or a mean of 0, is the tightest case."""
    steps = int(2 ** draws.uniform(0, 12))
    draws.report(steps=steps)
    values, weights = hard_variable(draws, 1, steps ** draws.uniform(-2, 0))
    y = np.outer(10 ** draws.uniform(-3, 0, 10), values) + draws.normal(size=(10, 1)) ** 3 / steps
    mean = y @ weights
    gaps = np.abs(walk.mean_after(y, weights, steps) - np.exp(2j * steps * mean))
    phase = 2 * steps * np.abs(mean)
    for sides in zip(gaps, y**2 @ weights * (2 + 3 * phase + phase**2 / 2), strict=True):
        yield {"|c_N − exp(2iNμ)| ≤ E[y²](2 + 3φ + φ²/2)": sides}


def every_way_is_the_walk(draws: Draws) -> Iterator[Readings]:
    """One size for each of the library's methods: stepping, squaring a matrix, and a series."""
    for m, steps in ((100, 20), (3, 99), (300, 400)):
        y, weights = draws.standard_t(2, (2, m)) / 10, draws.shares(m)
        gap = np.abs(walk.mean_after(y, weights, steps) - by_definition(y, weights, steps)).max()
        yield {"the library's c_N is within 10⁻⁸ of E[Gᴺ1]": (max(0, gap - 1e-8), 0)}


def shots_are_good(draws: Draws) -> Iterator[Readings]:
    """R = 1. The mean lies at the radius, or just past where one more bin becomes a miss."""
    edges = [1, *(abs(math.pi * b / 8 - 1 / 2) + e for b in range(4) for e in (-1e-9, 1e-9))]
    mean, spread = edges[draws.integers(len(edges))], 10 ** draws.uniform(-1, 3)
    mean_square = mean**2 + spread**2
    steps = heralded.steps_for(mean_square, 1.0)
    draws.report(steps=steps)
    values, weights = hard_variable(draws, 1, steps ** draws.uniform(-2.5, 0))
    law = EmulatedOracle(mean + spread * values, weights, NO_SAMPLING).herald_law(0.0, 1.0, steps)
    missed = law[np.abs(math.pi * BINS / 8 - mean) > 1 / 2].sum() / law.sum()
    yield {
        "N = ⌈40s/R⌉": (abs(steps - math.ceil(40 * math.sqrt(mean_square))), 0),
        "P(rejected) ≤ 0.133": (1 - law.sum(), 1 - 0.867),
        "P(a miss, if accepted) ≤ 1/28": (missed, 1 / 28),
    }


def shot_constants(_: Context) -> Iterator[Readings]:
    eta = math.sqrt((WINDOW**2 * U**4 * (2 + 24 * abs(U) + 32 * U**2) ** 2).sum()) / 100
    xi = np.linspace(-8, 8, 4001)[:, None]
    ideal = np.abs(np.fft.fft(WINDOW * np.exp(1j * U * xi), norm="ortho")) ** 2
    tail = (ideal * (np.abs(math.pi * BINS - xi) > 4)).sum(axis=1).max()
    yield {
        "η ≤ 0.0688": (eta, 0.0688),
        "the window's tail ≤ 0.0141, on a grid": (tail, 0.0141),
        "the library's acceptance ≤ (1 − η)²": (heralded.ACCEPTANCE, (1 - 0.0688) ** 2),
        "(√0.0141 + η)² ≤ the library's miss": ((math.sqrt(0.0141) + 0.0688) ** 2, heralded.MISS),
    }


def on_a_users_oracle(context: Context) -> Iterator[Readings]:
    from quantum.backends.device import final_state

    rng = context.rng()
    for steps in (3, 8) * context.profile.pick(1, 1, 10):
        table, guess, radius = rng.permutation(4)[:3, None], rng.uniform(0, 3), rng.uniform(1, 3)
        oracle = (
            quantum.uniform_superposition([3, 4], n=3),
            quantum.qram([3, 4], [5, 6, 7], table=table),
        )
        shot = quantum.heralded_shot(
            *oracle, [5, 6, 7], [0, 1, 2], guess=guess, radius=radius, steps=steps
        )
        found = final_state([shot]).reshape(8, -1)[:, 0]
        wanted = accepted_amplitudes(table[:, 0] - guess, np.full(3, 1 / 3), radius, steps)
        overlap = np.vdot(wanted, found)
        gap = np.abs(found - wanted * overlap / abs(overlap)).max()
        yield {"the accepted amplitudes are the transform of w(u)·c_N(u)": (gap, 0)}


def rounds_are_enough(draws: Draws) -> Iterator[Readings]:
    spread, start, epsilon, delta = (10 ** draws.uniform([-2, 0, -4, -9], [2, 3, 0, 0])).tolist()
    draws.report(epsilon=epsilon, delta=delta)
    rounds = heralded.plan_rounds(spread, start, epsilon, delta)
    needed = heralded_rounds(spread, start, epsilon, delta)[::-1]
    steps = sum(r.steps * r.shots for r in rounds) / 0.867
    allowed = 47 * spread / epsilon * (1.02 * math.log(1 / delta) + 3.5)
    yield {
        "the rounds are as stated": same(rounds, needed) if len(rounds) == len(needed) else (1, 0),
        "the majority tails sum to at most δ": (
            sum(majority_tail(r.shots, 28) for r in rounds) / delta,
            1,
        ),
        "mean steps ≤ 47(σ/ε)(1.02 log(1/δ) + 3.5) + 48 Σ m_t": (
            steps,
            allowed + 48 * sum(r.shots for r in rounds),
        ),
    }


class Scripted(EmulatedOracle):
    """An oracle whose accepted shots return its `values`, in order."""

    def heralded(
        self, guess: float, radius: float, steps: int, shots: int
    ) -> tuple[list[int], int]:
        return self.values[:shots, 0].astype(int).tolist(), shots


def medians_move_the_guess(draws: Draws) -> Iterator[Readings]:
    shots = draws.choice((1, 3, 5, 7, 9, 11))
    draws.report(shots=shots)
    bins, radius = draws.integers(-4, 4, (shots, 1)).astype(np.float64), draws.uniform(0.1, 2)
    oracle, one = Scripted(bins, np.ones(shots), NO_SAMPLING), heralded.Round(radius, 40, shots)
    moved = 10 + math.pi * np.median(bins) * radius / 8
    yield {"g moves by π·median(b)·R/8": same(heralded.refine(oracle, 10.0, [one]), moved)}


def rare_far_points(context: Context) -> Iterator[Readings]:
    """Every run must succeed. Their δ add up to this check's share of the false alarms."""
    rng, runs = context.rng(), context.profile.pick(10, 60, 2_000)
    for _ in range(runs):
        epsilon, mean = 10 ** rng.uniform(-3, 0), rng.uniform(-4, 4)
        values, weights = hard_variable(rng, 1, 10 ** rng.uniform(-7, 0))
        rounds = heralded.plan_rounds(1.0, 4.0, epsilon, context.false_alarm / runs)
        found = heralded.refine(EmulatedOracle(values + mean, weights, rng), 0.0, rounds)
        yield {"the error ≤ ε": (abs(found - mean), epsilon)}


def one_cluster(context: Context) -> Iterator[Readings]:
    """Integers need no rounding, so the budget leaves the mean 15/16 of ε and half of δ."""
    rng, runs = context.rng(), context.profile.pick(4, 10, 100)
    for _ in range(runs):
        data = np.append(rng.integers(64, size=5), [0.0, 64.0])[:, None]
        epsilon, delta = 10 ** rng.uniform(-3, -1), context.false_alarm / runs
        step = quantum.quantum_step(
            data, [[0.0]], epsilon, delta, rng=rng, backend="emulator", phi=data.var(), k_c=1
        )
        spread = math.hypot(data.std(), epsilon / 16)
        needed = heralded_calls(heralded_rounds(spread, 32, epsilon * 15 / 16, delta / 2))
        yield {
            "the error ≤ ε": (abs(step.centers[0, 0] - data.mean()), epsilon),
            "the calls are at least those that ε and δ need": (
                max(0, needed - step.oracle_calls),
                0,
            ),
        }


CLAIMS = (
    Claim(
        id="sharp-walk",
        title="The walk turns by twice the mean",
        statement="G multiplies by (1 + iy)/(1 − iy), and then maps f to 2Ef − f. After N steps "
        "from the constant 1, its mean c_N is near exp(2iNμ), where μ = Ey and φ = 2N|μ|.",
        formula=r"|c_N - e^{2iN\mu}| \le E[y^2]\,(2 + 3\varphi + \varphi^2/2)",
        hypotheses=("y is a real random variable with finitely many values.",),
        role=Role.OWN,
        code=("quantum.backends.walk.mean_after",),
        checks=(
            measured_search("rare far points", walks_stay_close, (100, 1_000, 20_000)),
            measured_search("the definition", every_way_is_the_walk, (3, 6, 60), numbers=1_209),
        ),
    ),
    Claim(
        id="sharp-heralded-shot",
        title="One shot of the heralded estimator",
        statement="A shot of N ≥ 40s/R steps is accepted with probability at least 0.867. An "
        "accepted shot misses the mean by more than R/2 with probability at most 1/28.",
        formula=r"P\left(\left|g + \tfrac{\pi b R}{8} - EX\right| > \tfrac R2"
        r" \;\middle|\; \text{accepted}\right) \le \tfrac1{28}",
        hypotheses=("X is one coordinate.", "|EX − g| ≤ R, and E(X − g)² ≤ s²."),
        role=Role.OWN,
        uses=("sharp-walk",),
        code=("quantum.heralded_shot", "quantum.estimators.heralded.steps_for"),
        checks=(
            measured_search("resonant outliers", shots_are_good, (100, 1_000, 20_000), numbers=16),
            measured_check("constants", Kind.PROPERTY, shot_constants),
            measured_check("the circuit", Kind.CIRCUIT, on_a_users_oracle),
        ),
    ),
    Claim(
        id="sharp-heralded-estimator",
        title="The heralded estimator, on one coordinate",
        statement="On one coordinate, rounds t = T, ..., 1 take the median of m_t accepted shots, "
        "with R = 2ᵗε and s² = σ² + R². The error is then at most ε with probability 1 − δ, for "
        "any odd m_t whose majority tails at 1/28 sum to at most δ. That takes O((σ/ε) log(1/δ)) "
        "steps beyond 48 a shot. For a whole step, see sharp-amplified-step.",
        formula=r"\sum_t P\left(\mathrm{Bin}(m_t, \tfrac1{28}) > \tfrac{m_t}2\right) \le \delta"
        r" \implies P(|\hat\mu - EX| > \varepsilon) \le \delta",
        hypotheses=("Var X ≤ σ², and σ is known.", "The first guess is within 2ᵀε of EX."),
        role=Role.OWN,
        uses=("sharp-heralded-shot",),
        code=(
            "quantum.estimators.heralded.plan_rounds",
            "quantum.estimators.heralded.refine",
        ),
        checks=(
            measured_search("rounds", rounds_are_enough, (20, 200, 5_000), numbers=4),
            measured_search("medians", medians_move_the_guess, (12, 12, 120)),
            measured_check("rare far points", Kind.STATISTICAL, rare_far_points),
            measured_check("one cluster", Kind.STATISTICAL, one_cluster),
        ),
    ),
)
