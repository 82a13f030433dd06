"""(3.18) to (3.41): what imperfect amplification does to a cluster's mean and variance."""

from collections.abc import Iterator

import numpy as np

from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.language import axis, between, eq, i, j, n, norm2, sqrt, total
from proofs_check.proofs.engine.lemma import Example, FalseVariant, Lemma
from proofs_check.proofs.engine.terms import Term, symbol
from proofs_check.proofs.paper import cost
from proofs_check.proofs.paper import setting as s
from proofs_check.proofs.paper.examples import Values, blobs, clustering
from proofs_check.proofs.paper.setting import c, c0, cost_j, k_c, member, phi_j, size, v
from proofs_check.proofs.paper.tactics import (
    cauchy_schwarz,
    nonnegative,
    norm2_nonnegative,
    share_bounds,
)

infidelity, leak = symbol("Delta"), symbol("leak", j)  # Δ and Δ′
garbage = symbol("garbage", i, j)  # ‖Π_i G‖²
overlap = symbol("overlap", i, j)  # Re ⟨Π_i U_j 0, Π_i G⟩
p_tilde = symbol("p_tilde", i, j)
mu_tilde, trace = symbol("mu_tilde", j, axis), symbol("trace", j)
_ideal, _x, _mu = member / size, member * (v - c0), c - c0

# Corollary 3.8, as the law of measuring i in the state √(1 − Δ′) U_j|0⟩ + √Δ′ |G⟩.
_LEAK = between(0, leak, infidelity) & (leak <= 1)
_GARBAGE = between(0, garbage, 1) & (overlap**2 <= _ideal * garbage)
_BORN = eq(p_tilde, (1 - leak) * _ideal + leak * garbage + 2 * sqrt(leak * (1 - leak)) * overlap)
_SIGN, _TOTAL = p_tilde >= 0, eq(total(i, p_tilde), 1)
_MEAN = eq(mu_tilde, total(i, p_tilde * _x))
_TRACE = eq(trace, total(i, p_tilde * norm2(_x - mu_tilde)))
AMPLIFIED = (
    *(s.BIT, s.SIZE, s.NONEMPTY, s.MEAN, s.PHI_J, s.COST_J, s.K_C),
    *(_LEAK, _GARBAGE, _BORN, _SIGN, _TOTAL, _MEAN, _TRACE),
)


def amplified(values: Values, allowed: float, rng: np.random.Generator) -> Values:
    """State vectors with all the infidelity allowed, on the index and one more qubit."""
    marks = values[s.member]
    target = np.stack([np.sqrt(marks / values[size]), np.zeros_like(marks)])
    junk = rng.normal(size=target.shape) + 1j * rng.normal(size=target.shape)
    junk -= target * (target * junk).sum(axis=(0, 1))
    junk /= np.sqrt((abs(junk) ** 2).sum(axis=(0, 1)))
    chances = (abs(np.sqrt(1 - allowed) * target + np.sqrt(allowed) * junk) ** 2).sum(axis=0)
    outputs = marks[:, :, None] * (values[v][:, None] - values[c0])
    means = np.einsum("ij,ijl->jl", chances, outputs)
    return values | {
        infidelity: allowed,
        leak: np.full(marks.shape[1], allowed),
        garbage: (abs(junk) ** 2).sum(axis=0),
        overlap: (target * junk.real).sum(axis=0),
        p_tilde: chances,
        mu_tilde: means,
        trace: np.einsum("ij,ijl->j", chances, (outputs - means) ** 2),
    }


def _examples(rng: np.random.Generator) -> Iterator[Example]:
    for sizes in ((1, 3), (4, 2, 3)):
        yield amplified(clustering(*blobs(rng, *sizes)), 0.01, rng)


_slack = 4 * sqrt(infidelity)


def _probabilities(p: Proof) -> Term:
    """(3.21): no probability moves by more than 4√Δ."""
    ideal = p.have(between(0, _ideal, 1), s.BIT, s.NONEMPTY)
    cross = sqrt(leak * (1 - leak))
    small = p.have(between(0, cross, sqrt(infidelity)) & (leak <= sqrt(infidelity)), _LEAK)
    unit = p.have(between(-1, overlap, 1), _GARBAGE, ideal)
    moves = (
        p.have(between(-cross, cross * overlap, cross), unit, small),
        p.have(between(-leak, leak * (garbage - _ideal), leak), ideal, _GARBAGE, _LEAK),
    )
    return p.have(between(-_slack, p_tilde - _ideal, _slack), _BORN, small, *moves)


def _bias(p: Proof, close: Term) -> Term:
    """(3.25) to (3.29)."""
    change = p_tilde - _ideal
    once = p.termwise([i], eq(_ideal * _x, member * (v - c0) / size), s.BIT)
    ideal = p.rearrange(eq(total(i, _ideal * _x), _mu), once, s.SIZE, s.MEAN, s.NONEMPTY)
    moved = p.rearrange(eq(mu_tilde - _mu, total(i, change * _x)), ideal, _MEAN)
    squares = p.termwise([i], change**2 <= 16 * infidelity, close, _LEAK)
    changes = p.rearrange(total(i, change**2) <= 16 * n * infidelity, squares)
    each = (mu_tilde - _mu) ** 2 <= 16 * n * infidelity * total(i, _x**2)
    facts = moved, changes, cauchy_schwarz(p, (i,), change, _x), nonnegative(p, (i,), _x**2)
    lengths = p.termwise([axis, i], eq(_x**2, member * (v - c0) ** 2), s.BIT)
    spread = total(i, member * norm2(v - c0))
    goal = norm2(mu_tilde - _mu) <= 16 * n * infidelity * spread
    added = p.rearrange(goal, p.termwise([axis], each, *facts), lengths)
    return p.have(norm2(mu_tilde - _mu) <= bias_bound, added, s.COST_J, p.whole(n))


def _variance(p: Proof, close: Term) -> Term:
    """(3.33) to (3.41)."""
    values = {cost.weight: p_tilde, cost.x: _x, cost.mean: mu_tilde, cost.point: _mu}
    (splits,) = p.use(cost.BIAS_VARIANCE, values, _TOTAL, _MEAN)
    around = total(i, p_tilde * norm2(_x - _mu))
    least = p.have(trace <= around, splits, _TRACE, _TOTAL, norm2_nonnegative(p, mu_tilde - _mu))
    slack = p.have(_slack >= 0, _LEAK)
    inner, outer = (v - c) ** 2, _mu**2
    apart = p.have(eq((_x - _mu) ** 2, member * inner + (1 - member) * outer), s.BIT)
    each = p_tilde * (_x - _mu) ** 2 <= (1 / size + _slack) * member * inner + _slack * outer
    facts = apart, p.have((inner >= 0) & (outer >= 0)), close, s.BIT, slack
    hidden = (_x - _mu) ** 2, inner, outer, sqrt(infidelity)
    added = p.add_up(p.have(each, *facts, hiding=hidden), axis, i)
    spread, drift = total(i, member * norm2(v - c)), norm2(c - c0)
    parts = p.rearrange(around <= (1 / size + _slack) * spread + n * _slack * drift, added)

    bounds, (identity, below) = share_bounds(p), p.use(cost.EQ_3_40, {})
    signs = cost.phi_j_nonnegative(p), norm2_nonnegative(p, c - c0)
    scaled = p.have(eq(spread, n * phi_j), s.PHI_J, bounds)
    inside = p.have(spread / size <= k_c * phi_j, scaled, bounds, signs[0])
    ordered = p.have(between(0, phi_j, cost_j), identity, bounds, *signs)
    outside = p.have((drift <= k_c * cost_j) & (phi_j <= k_c * cost_j), below, ordered, bounds)
    extra = p.have(
        n * _slack * (phi_j + drift) <= 2 * n * _slack * k_c * cost_j, outside, slack, p.whole(n)
    )
    split = p.have(trace <= spread / size + n * _slack * (phi_j + drift), least, parts, scaled)
    return p.have(trace <= variance_bound, split, inside, extra, hiding=[spread / size])


def _perturbation(p: Proof) -> list[Term]:
    close = _probabilities(p)
    sign = nonnegative(p, (i,), _TRACE.args[1].args[1], _SIGN, norm2_nonnegative(p, _x - mu_tilde))
    return [_bias(p, close), _variance(p, close), sign, _TRACE]


bias_bound = 16 * n**2 * infidelity * cost_j
variance_bound = k_c * phi_j + 8 * n * k_c * sqrt(infidelity) * cost_j

PERTURBATION = Lemma(
    name="amplification-error",
    hypotheses=AMPLIFIED,
    conclusions=(norm2(mu_tilde - _mu) <= bias_bound, between(0, trace, variance_bound)),
    script=_perturbation,
    variant=FalseVariant("the ideal variance bound", variance_bound, k_c * phi_j),
    examples=_examples,
)
