"""What batch a data set needs: the figures, as JSON and in plain words."""

import math
import textwrap
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import reference
from proofs_check.cli.certify.summary import rounded_up
from reference.complexity import row_norm_samples

SCHEMA = 1
WIDTH = 88  # Prose is wrapped at this column, to be read in a terminal.
_NEEDS = {
    "paper": "φ and k_C",
    "closed_form": "each cluster's size and variance",
    "second_moment": "the same, with the exact law of the counts",
    "fourth_moment": "fourth moments too",
    "radius": "variances and radii",
    "top_eigenvalue": "variances, radii and top eigenvalues",
    "combined": "all of these",
}
PROMISES = {
    "per_center": "every centre within {} of the exact step's",
    "weighted": "the centres within {} of the exact step's (a root mean square, weighted by size)",
}


@dataclass(frozen=True)
class Plan:
    parameters: reference.Parameters
    epsilon: float
    delta: float
    guarantee: str

    @cached_property
    def sizes(self) -> dict[str, int]:
        return reference.batch_sizes(
            self.parameters, self.epsilon, self.delta, guarantee=self.guarantee
        )

    @property
    def bound(self) -> str:
        return min(self.sizes, key=self.sizes.__getitem__)

    @property
    def batch_size(self) -> int:
        return self.sizes[self.bound]

    @property
    def full_step_is_cheaper(self) -> bool:
        return self.batch_size >= self.parameters.n

    @property
    def row_norm_samples(self) -> dict[str, float]:
        """The samples needed by squared norm and by norm, without their analyses' constants."""
        return {
            name: row_norm_samples(self.parameters, self.epsilon, power=power)
            for name, power in (("squared_norm", 2), ("norm", 1))
        }

    @cached_property
    def break_even_epsilon(self) -> float | None:
        """About the least ε that n rows achieve. Zero if any will do, and None if none will."""

        def achieved(epsilon: float) -> bool:
            p = self.parameters
            return reference.failure_bound(p, p.n, epsilon, guarantee=self.guarantee) <= self.delta

        widest = float(self.parameters.shapes.radius.max())
        high = max(2 * widest, self.epsilon)
        if not achieved(high):
            return None
        low = max(widest * 1e-12, 1e-140)
        if achieved(low):
            return 0.0
        while high > 1.001 * low:
            middle = math.sqrt(low) * math.sqrt(high)
            low, high = (low, middle) if achieved(middle) else (middle, high)
        return high


def as_json(plan: Plan) -> dict[str, Any]:
    p = plan.parameters
    return {
        "schema": SCHEMA,
        "batch_size": plan.batch_size,
        "bound": plan.bound,
        "paper_batch_size": plan.sizes.get("paper"),
        "batch_sizes": plan.sizes,
        "full_step_is_cheaper": plan.full_step_is_cheaper,
        "break_even_epsilon": plan.break_even_epsilon,
        "row_norm_samples": {name: _finite(x) for name, x in plan.row_norm_samples.items()},
        "guarantee": plan.guarantee,
        "epsilon": plan.epsilon,
        "delta": plan.delta,
        "n": p.n,
        "d": p.dimension,
        "k": p.k,
        "cluster_sizes": p.sizes.tolist(),
        "phi": p.phi,
        "k_c": _finite(p.k_c),
        "radius": p.radius,
    }


def as_text(plan: Plan) -> str:
    paragraphs = [_advice(plan), break_even(plan), about_data(plan.parameters)]
    table = [f"{'bound':<16}{'batch size':>18}  uses"] + [
        f"{name:<16}{count(plan.sizes[name]) if name in plan.sizes else 'none':>18}  {needs}"
        for name, needs in _NEEDS.items()
    ]
    wrapped = [textwrap.fill(text, WIDTH) for text in (*paragraphs, _row_norms(plan))]
    return "\n\n".join([*wrapped[:-1], "\n".join(table), wrapped[-1]])


def _advice(plan: Plan) -> str:
    n, size, paper = plan.parameters.n, count(plan.batch_size), plan.sizes.get("paper")
    promise = PROMISES[plan.guarantee].format(f"{plan.epsilon:g}")
    chance = f"except with probability {plan.delta:g}"
    if plan.full_step_is_cheaper:
        advice = (
            f"A full step is cheaper: it reads {n:,} rows and is exact. "
            f"A sampled step needs {size} to put {promise}, {chance}."
        )
    else:
        share = f"{100 * plan.batch_size / n:.3g}%"
        advice = f"Sample {size} of the {n:,} rows ({share}). That puts {promise}, {chance}."
    theirs = "gives no size here" if paper is None else f"asks for {count(paper)}"
    return f"{advice} The paper's bound {theirs}."


def break_even(plan: Plan) -> str:
    if plan.break_even_epsilon is None:
        return "No ε makes sampling pay: even n draws are too likely to miss a small cluster."
    if plan.break_even_epsilon == 0:
        return "The clusters have no spread, so a batch only has to meet each of them."
    return (
        f"Sampling pays for ε above about {plan.break_even_epsilon:.3g}; below, take a full step."
    )


def about_data(p: reference.Parameters) -> str:
    filled = p.sizes[p.sizes > 0]
    text = (
        f"The plan is for one step from these starting centres: k = {p.k}, d = {p.dimension}, "
        f"φ = {p.phi:.4g}, and the smallest cluster holds {filled.min():,} of the rows. "
        f"The radius, from a centre to its farthest row, is {rounded_up(p.radius):g}."
    )
    if len(filled) < p.k:
        text += (
            f" Empty clusters ({p.k - len(filled)}) keep their centres; the paper excludes them."
        )
    return text


def _row_norms(plan: Plan) -> str:
    squared, plain = (count(size) for size in plan.row_norm_samples.values())
    return (
        f"The row-norm methods first read all {plan.parameters.n:,} rows, then need on the "
        f"order of {squared} samples (by squared norm) or {plain} (by norm). Those figures "
        "leave out constants and δ, assume balanced clusters, and grow with the data's distance "
        "from the origin."
    )


def count(size: float) -> str:
    return f"{math.ceil(size):,}" if size < 1e13 else f"{size:.3g}"


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
