"""The clipped vector estimator, which has the √d rate. docs/quantum-proofs.md has the proof."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

import quantum
from proofs_check.claims.quantum.estimation import NO_SAMPLING, hard_variable
from proofs_check.claims.quantum.schedules import clipped_calls
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.measured import Readings, measured_check, measured_search, same
from proofs_check.model import Claim, Context, Kind, Role
from quantum.backends.emulated import EmulatedOracle
from quantum.backends.marginals import line_laws
from quantum.backends.walk import mean_after
from quantum.estimators import clipped
from quantum.estimators.clipped import STRENGTH, TYPICAL, axis
from quantum.estimators.oracle import ClippedShot
from reference.data.arrays import Floats


def law_as_stated(x: Floats, weights: Floats, radius: float, steps: int) -> Floats:
    """`vector_shot` of Statements/Walk.v, step by step, and apart from the library."""
    d = x.shape[1]
    points = 2 ** math.ceil(math.log2(32 * math.sqrt(d)))
    m = np.array(list(itertools.product(range(points), repeat=d)))
    y = np.clip((2 * m / points - 1) @ x.T / 50, -3 / radius, 3 / radius)
    state, turn = np.ones_like(y), np.exp(2j * np.arctan(y))
    for _ in range(steps):
        state = 2 * (turn * state) @ weights[:, None] - turn * state
    window = (math.sqrt(2 / points) * np.sin(np.pi * m / points)).prod(axis=1)
    amplitudes = np.fft.fftn((window * (state @ weights)).reshape([points] * d), norm="ortho")
    return np.asarray(np.abs(amplitudes).ravel() ** 2)


def marginal(law: Floats, d: int, a: int) -> Floats:
    others = tuple(b for b in range(d) if b != a)
    return np.asarray(law.reshape(clipped.grid_for(d).shape).sum(axis=others))


def _with_moments(shape: Floats, weights: Floats, mean: float, size: float) -> Floats:
    centred = shape - weights @ shape
    return np.asarray(mean + centred * math.sqrt((size**2 - mean**2) / (weights @ centred**2)))


def _roots(y: Floats, weights: Floats, reach: float) -> Floats:
    """For each row, a t in [−reach, reach] with E[(y − t)/(1 + ty)] = 0, by Newton's method."""
    t = np.zeros((len(y), 1))
    for _ in range(6):
        value, slope = (y - t) / (1 + t * y) @ weights, (1 + y**2) / (1 + t * y) ** 2 @ weights
        t = np.clip(t + (value / slope)[:, None], -reach, reach)
    return t


def good_lines(draws: Draws) -> Iterator[Readings]:
    """The proof's bounds on a good line: one axis of the grid, with the other axes held fixed.

    x is the line's own coordinate. `rest` is ⟨u, x⟩ over the others, as large as is allowed.
    """
    d, radius, size = (
        int(2 ** draws.uniform(0, 7)),
        10 ** draws.uniform(-2, 0),
        draws.uniform(0.1, 1),
    )
    draws.report(d=d, radius=radius)
    shapes, weights = hard_variable(draws, 2, radius**2 * 10 ** draws.uniform(-5, -1))
    mean = min(radius, size) * draws.uniform(-1, 1)
    x = _with_moments(shapes[:, 0], weights, mean, size)
    rest = _with_moments(shapes[:, 1], weights, 7 / 3 * radius * draws.uniform(-1, 1), 7 / 3)
    u, window = axis(d)
    steps, clip = clipped.shot_steps(d, radius), clipped.clip_level(radius)
    y = np.clip(STRENGTH * (np.outer(u, x) + rest), -clip, clip)
    t = _roots(y, weights, 1.25 * TYPICAL * radius)
    f, theta = (y - t) / (1 + t * y), 2 * np.arctan(t[:, 0])
    returns, slope = mean_after(y, weights, steps), 2 * STRENGTH * (u[1] - u[0])
    gamma = TYPICAL**2 * (10 * abs(mean) + 13 * radius * size)
    law = np.abs(np.fft.fft(window * returns, norm="ortho")) ** 2
    errors = np.abs(2 * np.pi * np.fft.fftfreq(len(u)) / (steps * slope) - mean)
    allowed = 3.06 * math.hypot(radius / (8 * math.sqrt(d)), gamma)
    yield {
        "Ef has a root with |t| ≤ 1.25SR": (np.abs(f @ weights).max(), 0),
        "‖f‖ ≤ 1.35S": (math.sqrt((f**2 @ weights).max()), 1.35 * TYPICAL),
        "|c_N − exp(iNθ)| ≤ 0.017": (np.abs(returns - np.exp(1j * steps * theta)).max(), 0.017),
        "the slope is within γ of μ": (np.abs(np.diff(theta) / slope - mean).max(), gamma),
        "P(accepted and a miss) ≤ (1/3 + 0.017)²": (
            law[errors > allowed].sum(),
            (1 / 3 + 0.017) ** 2,
        ),
    }


def whole_shots(draws: Draws) -> Iterator[Readings]:
    """The exact law on the whole grid, beside Coq's ρ. The rare points are often clipped."""
    d, radius = draws.choice((1, 1, 1, 2)), 10 ** draws.uniform(-2, 0)
    draws.report(d=d, radius=radius)
    values, weights = hard_variable(draws, d, radius**2 * 10 ** draws.uniform(-6, -1))
    mean = radius * draws.uniform(-1, 1, d) / math.sqrt(d)
    x, steps = mean + values * math.sqrt(1 - mean @ mean), clipped.shot_steps(d, radius)
    shot = ClippedShot(np.zeros((1, d)), np.ones(1), radius, steps)
    law = EmulatedOracle(x, weights, NO_SAMPLING).clipped_law(shot)
    gamma = 0.046 * radius * np.sqrt(weights @ x**2) + 0.032 * np.abs(mean)
    rho, points = 3.3 * np.sqrt(radius**2 / (64 * d) + gamma**2), len(axis(d)[0])
    readings = 25 * math.pi * np.fft.fftfreq(points, 1 / points) / steps
    misses = [marginal(law, d, a)[np.abs(readings - mean[a]) > rho[a]].sum() for a in range(d)]
    yield {
        "P(rejected) ≤ 1 − 0.95·0.983²": (1 - law.sum(), 1 - 0.95 * 0.983**2),
        "P(a coordinate misses by ρ) ≤ 1/5": (max(misses) / law.sum(), 1 / 5),
    }


def on_default_qubit(context: Context) -> Iterator[Readings]:
    """Every gate of a short shot. The scale is so small that some values are clipped."""
    from quantum.backends.device import accepted

    rng = context.rng()
    for n, d, steps in ((5, 1, 3), (2, 2, 1)) * context.profile.pick(1, 1, 5):
        table, guess = rng.integers(4, size=(n, d)), rng.uniform(-1, 1, d)
        scale, radius = rng.uniform([0.002, 0.5], [0.004, 1])
        w = quantum.layout(quantum.Shape(n=n, k=1, d=d, bits=1))
        grid = range(1000, 1000 + clipped.grid_for(d).wires)
        oracle = (
            quantum.uniform_superposition(w.index, n=n),
            quantum.qram(w.index, w.value, table=table),
        )
        given = {"guess": guess, "scale": scale, "radius": radius, "steps": steps}
        law = accepted(quantum.clipped_shot(*oracle, w.value, grid, **given), grid, w.index)
        x = ((table + 2) % 4 - 2 - guess) / scale  # The two wires of a coordinate are signed.
        wanted = law_as_stated(x, np.full(n, 1 / n), radius, steps)
        yield {"the circuit has the law that Coq states": (np.abs(law - wanted).max(), 0)}


def marginals_agree(context: Context) -> Iterator[Readings]:
    """A full shot on default.qubit, beside the mean of the laws of all the lines.

    In the second case a rare point is clipped. In the third, E‖x‖² is too large for the shortcut.
    """
    from quantum.backends.compiled import CompiledOracle

    rng = context.rng()
    cases = (2, 0.1, 1), (1, 1e-6, 1), (1, 0.1, 30)
    for d, rarity, size in cases * context.profile.pick(1, 1, 10):
        values, weights = hard_variable(rng, d, rarity)
        x, (u, window) = 0.9 * size * values + rng.uniform(-0.3, 0.3, d), axis(d)
        shot = ClippedShot(np.zeros((1, d)), np.ones(1), 1.0, clipped.shot_steps(d, 1.0))
        padding = 4 - len(weights)
        state, table = (
            np.sqrt(np.pad(weights, (0, padding))) + 0j,
            np.pad(x, ((0, padding), (0, 0))),
        )
        law = CompiledOracle(state, table, rng).clipped_law(shot)
        for a in range(d):
            found = window**2 @ line_laws(x, weights, shot, a, np.outer(u, np.ones(d)))
            distance = np.abs(found - marginal(law, d, a)).sum() / 2
            yield {"a coordinate has the circuit's law": (distance, 1e-3)}


def constants(_: Context) -> Iterator[Readings]:
    for d in (1, 2, 3, 10, 100, 10_000):
        u, window = axis(d)
        slack = TYPICAL / STRENGTH - 1  # what the other axes may add to a line
        slope = 4 * clipped.shot_steps(d, 1.0) * STRENGTH / len(u)
        yield {
            "τ = 1/(5SR)": same(clipped.clip_level(1 / d), d / (5 * TYPICAL)),
            "M ≥ 32√d": (32 * math.sqrt(d), len(u)),
            "u has mean 0": (abs(np.sum(window**2 * u)), 0),
            "a line is bad with chance ≤ 1/20": (2 * np.sum(window**2 * u**2) / slack**2, 1 / 20),
            "the chord is below 1/2": (
                3 * math.hypot(math.pi / len(u), slope * 23 * TYPICAL**2),
                0.5,
            ),
            "|β₀| ≤ π/2": (slope, math.pi / 2),
            "the window errs by R/(8√d)": (math.pi / (len(u) * slope), 1 / (8 * math.sqrt(d))),
            "‖ρ‖ ≤ R/2": (3.06 * math.hypot(1 / 8, 23 * TYPICAL**2), 1 / 2),
            "the acceptance is as stated": same(clipped.ACCEPTANCE, 0.95 * (1 - 0.017) ** 2),
            "P(a miss) ≤ 1/5": ((1 / 20 + (1 / 3 + 0.017) ** 2) / clipped.ACCEPTANCE, clipped.MISS),
        }


def queries(draws: Draws) -> Iterator[Readings]:
    """The count for one cluster, where a call takes 2(k + 1) + 4 = 8 queries."""
    d, (epsilon, delta) = int(10 ** draws.uniform(0, 6)), 10 ** draws.uniform([-6, -9], [0, -1])
    draws.report(d=d, epsilon=epsilon, delta=delta)
    shape = quantum.Shape(n=10**9, k=1, d=d, bits=40)
    found = quantum.vector_queries(shape, epsilon, delta, phi=1, k_c=1, diameter=10)
    calls = clipped_calls(d, math.hypot(1, epsilon / 16), 10, epsilon * 15 / 16, delta / 2)
    yield {"the count is that of the rounds": (max(0, abs(found / (8 * calls) - 1) - 1e-4), 0)}


CLAIMS = (
    Claim(
        id="sharp-vector-estimator",
        title="A vector estimator with the √d rate",
        statement="Heralded shots of N = ⌈100π√d/R⌉ steps, with the phase variable clipped, "
        "estimate every coordinate at once. Coordinate a errs by over ρ_a with probability below "
        "1/5, for fixed ρ_a with ‖ρ‖ ≤ R/2. So medians halve R, and O(√(d·tr Σ)/ε·log(d/δ)) steps "
        "suffice, beyond O(√d) a shot. The tests take the whole grid up to d = 2, and single "
        "lines of it up to d = 127.",
        formula=r"P(|\hat\mu_a - \mu_a| > \rho_a) < \tfrac15, \quad \|\rho\| \le R/2",
        hypotheses=("x = X − g is scaled so that E‖x‖² ≤ 1 and ‖Ex‖ ≤ R ≤ 1.",),
        role=Role.OWN,
        code=(
            "quantum.clipped_shot",
            "quantum.vector_queries",
            "quantum.estimators.clipped.shot_steps",
        ),
        checks=(
            measured_check("constants", Kind.PROPERTY, constants),
            measured_search("good lines", good_lines, (15, 150, 3_000)),
            measured_search("whole shots", whole_shots, (10, 60, 1_000)),
            measured_check("the circuit", Kind.CIRCUIT, on_default_qubit),
            measured_search("queries", queries, (10, 100, 2_000)),
        ),
    ),
    Claim(
        id="sharp-marginals",
        title="Each coordinate of a clipped shot, without the others",
        statement="In the marginals backend, each coordinate of a clipped shot has the law that it "
        "has in the circuit, to 10⁻³ in total variation. The coordinates are independent there, "
        "which they need not be in the circuit. Compared with default.qubit up to d = 2.",
        formula=r"P(b_a) = \sum_{u_{-a}} w(u_{-a})^2 \, P(b_a \mid u_{-a})",
        role=Role.OWN,
        uses=("sharp-vector-estimator",),
        code=("quantum.backends.marginals.line_laws",),
        checks=(measured_check("default.qubit", Kind.CIRCUIT, marginals_agree),),
    ),
)
