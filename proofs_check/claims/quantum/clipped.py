"""The clipped vector estimator, which has the √d rate. docs/quantum-proofs.md has the proof."""

import math
from collections.abc import Iterator

import numpy as np

import quantum
from proofs_check.claims.quantum.estimation import hard_variable
from proofs_check.claims.quantum.schedules import clipped_calls
from proofs_check.evidence.draws import Draws
from proofs_check.evidence.measured import Readings, measured_check, measured_search, same
from proofs_check.model import Claim, Context, Kind, Role
from quantum.backends.walk import mean_after
from quantum.estimators import clipped
from quantum.estimators.clipped import STRENGTH, TYPICAL
from reference.data.arrays import Floats


def axis(d: int) -> tuple[Floats, Floats]:
    """The points u of one axis, and their amplitudes."""
    places = np.arange(clipped.grid_points(d)) / clipped.grid_points(d)
    return 2 * places - 1, np.sqrt(2 / len(places)) * np.sin(np.pi * places)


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


def constants(_: Context) -> Iterator[Readings]:
    for d in (1, 2, 3, 10, 100, 10_000):
        u, window = axis(d)
        slack = TYPICAL / STRENGTH - 1  # what the other axes may add to a line
        slope = 4 * clipped.shot_steps(d, 1.0) * STRENGTH / len(u)
        yield {
            "τ = 1/(5SR)": same(clipped.clip_level(1 / d), d / (5 * TYPICAL)),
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
        "suffice, beyond O(√d) a shot. No circuit is built: the tests take single lines of the "
        "grid, up to d = 127.",
        formula=r"P(|\hat\mu_a - \mu_a| > \rho_a) < \tfrac15, \quad \|\rho\| \le R/2",
        hypotheses=("x = X − g is scaled so that E‖x‖² ≤ 1 and ‖Ex‖ ≤ R ≤ 1.",),
        role=Role.OWN,
        code=("quantum.vector_queries", "quantum.estimators.clipped.shot_steps"),
        checks=(
            measured_search("good lines", good_lines, (15, 150, 3_000)),
            measured_check("constants", Kind.PROPERTY, constants),
            measured_search("queries", queries, (10, 100, 2_000)),
        ),
    ),
)
