"""The paper's algorithms by number, and the check that makes a claim cover their plain versions."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import reference
from proofs_check.evidence.draws import outcome_attempt, search_outcomes
from proofs_check.evidence.exploration import Attempt
from proofs_check.evidence.hostile import stored
from proofs_check.evidence.instances import clusterings
from proofs_check.evidence.statements import Instance
from proofs_check.model import Check, Claim, Context, Kind, Outcome, Verdict
from reference import plain

ALGORITHMS = {
    1: ("reference.plain.lloyd_step", "reference.lloyd_step"),
    2: ("reference.plain.minibatch_step", "reference.minibatch_step"),
    3: ("quantum.quantum_step",),
    4: ("quantum.cluster_assignment", "quantum.narrow_assignment"),
    5: ("quantum.cluster_superposition",),
    6: ("quantum.random_variable",),
    7: ("reference.plain.median_trick", "reference.median_trick"),
    8: ("reference.plain.damped_step", "reference.damped_step"),
    9: ("reference.plain.row_norm_step", "reference.row_norm_step"),
}


def _both(name: str, data: Any, *more: Any, **options: Any) -> tuple[Any, Any]:
    fast = getattr(reference, name)(stored(data, len(data)) if more else data, *more, **options)
    return getattr(fast, "centers", fast), getattr(plain, name)(data, *more, **options)


def _exact(name: str, x: Instance) -> tuple[Any, Any]:
    return _both(name, x["data"], x["centers"])


def _sampled(name: str, x: Instance, *more: Any, **options: Any) -> tuple[Any, Any]:
    return _both(name, x["data"], x["centers"], len(x["batch"]), *more, rng=x["seed"], **options)


def _parameter(name: str, x: Instance) -> tuple[Any, Any]:
    fast = reference.parameters(stored(x["data"], len(x["data"])), x["centers"])
    return getattr(fast, name), getattr(plain, name)(x["data"], x["centers"])


def _row_norm(x: Instance) -> tuple[Any, Any]:
    # Sampling by norm is undefined if every row is zero.
    nonzero = x if x["data"].any() else {**x, "data": x["data"] + 1}
    return _sampled("row_norm_step", nonzero, power=1 + x["seed"] % 2)


# For each plain function, the fast one's result and its own on an instance, from the same seed.
SIDE_BY_SIDE: dict[str, Callable[[Instance], tuple[Any, Any]]] = {
    "assign": partial(_exact, "assign"),
    "cost": partial(_exact, "cost"),
    "phi": partial(_parameter, "phi"),
    "k_c": partial(_parameter, "k_c"),
    "lloyd_step": partial(_exact, "lloyd_step"),
    "minibatch_step": partial(_sampled, "minibatch_step"),
    "median_trick": lambda x: _both("median_trick", x["data"]),
    "damped_step": lambda x: _sampled("damped_step", x, x["damping"]),
    "row_norm_step": _row_norm,
}


def covering_plain(claim: Claim) -> Claim:
    """A claim that holds of a fast function is also about its plain version, if the two agree.

    φ and k_C have no fast function of their own, so a claim lists their plain versions itself.
    """
    names = [
        name
        for name in SIDE_BY_SIDE
        if {f"reference.{name}", f"reference.plain.{name}"} & set(claim.code)
    ]
    if claim.expected is not Verdict.HOLDS or not names:
        return claim
    code = dict.fromkeys([*claim.code, *(f"reference.plain.{name}" for name in names)])
    check = Check("plain and fast agree", Kind.PROPERTY, partial(_search, names))
    return replace(claim, code=tuple(code), checks=(*claim.checks, check))


def _search(names: list[str], context: Context) -> Outcome:
    needed = context.profile.pick(40, 100, 1_000)
    return search_outcomes(clusterings(), partial(_compare, names), needed, context.seed, 100)


def _compare(names: list[str], instance: Instance) -> Attempt[Outcome]:
    data, centers, outcome = instance["data"], instance["centers"], Outcome(Verdict.HOLDS, 1)
    rounding = 1e-13 * np.abs(data).max()
    for name in names:
        fast, printed = SIDE_BY_SIDE[name](instance)
        if np.shape(fast) != np.shape(printed) or not np.allclose(fast, printed, 1e-9, rounding):
            found = np.asarray(fast).tolist(), np.asarray(printed).tolist()
            note = "the library's {} is {} and the plain one is {}".format(name, *found)
            note += f", on the data {data.tolist()} and the centres {centers.tolist()}"
            outcome = Outcome(Verdict.INCONCLUSIVE, 1, note=note)
    sizes = {"n": len(data), "k": len(centers), "d": data.shape[1]}
    return outcome_attempt(outcome, (data.tobytes(), centers.tobytes(), instance["seed"]), sizes)
