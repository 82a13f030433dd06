"""The functions that sample in rounds, on hostile data and with every argument drawn.

Each is judged on the rows that it read from a recording source. From the same seed, it must then
give the same answer however the rows are stored.
"""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil
from typing import Any
from unittest import mock

import numpy as np

import reference
from proofs_check.claims.ours.drift_oracle import Recorded, least_bounds, weighted_drifts
from proofs_check.evidence import oracle
from proofs_check.evidence.agreement import Pairs
from proofs_check.evidence.draws import Draws, one_of
from proofs_check.evidence.hostile import Hostile, hostile, stored
from proofs_check.evidence.measured import Readings, same
from proofs_check.evidence.monte_carlo import Tally, chance_equals
from proofs_check.model import Context, Outcome
from reference.data.arrays import Floats
from reference.fitting import polish

ROWS = 20_000  # so many that a sample is cheaper than a full pass, unless a cluster is rare
# Two independent lists of this many draws from such data agree with a chance below 10⁻³⁰.
LONG_LIST = 16
ANY_STORAGE = "the answer is the same however the rows are stored"


def quiet_fit(*arguments: Any, **options: Any) -> reference.Fit:
    with warnings.catch_warnings(action="ignore"):
        return reference.fit(*arguments, **options)


def _exact_bounds(case: Hostile, centers: Floats, bounds: Floats) -> Readings:
    drifts = np.sqrt(np.array(weighted_drifts(case.points, case.masses, centers), float))
    # Where squares underflow, the bound is 1.
    return {"after a full pass, bound = drift": (np.abs(drifts - bounds)[bounds != 1].sum(), 0)}


def certificates(context: Context) -> Iterator[Readings]:
    rng = context.rng()
    # Few rows get a full pass, which is quick.
    for turn, size in enumerate((ROWS, 30, 30, 30) * context.profile.pick(40, 48, 200)):
        case, seed = hostile(rng, size, weighted=True), int(rng.integers(2**32))
        asked = case.centers, rng.uniform(0.2, 0.6), 10 ** -rng.uniform(0.2, 3)
        source = Recorded(case.data)
        result, again = (
            reference.certify(rows, *asked, weights=case.weights, rng=seed)
            for rows in (source, stored(case.data, turn))
        )
        if result.exact:
            readings = _exact_bounds(case, case.centers, result.bounds)
        else:
            pairs = zip(least_bounds(source.rounds, *asked), result.bounds, strict=True)
            readings = {f"least allowed ≤ bound {j}": pair for j, pair in enumerate(pairs)}
        yield {**readings, ANY_STORAGE: (np.abs(again.bounds - result.bounds).max() - 1e-6, 0)}


def _fit_after_failures(failures: int, *arguments: Any, **options: Any) -> tuple[Any, list[Any]]:
    """A fit and its attempts. The first few are made to fail, by bounds of 1, which are true."""
    attempts: list[dict[str, Any]] = []

    def certify(rows: Any, centers: Floats, tolerance: float, delta: float, **more: Any) -> Any:
        result = reference.certify(rows, centers, tolerance, delta, **more)
        if len(attempts) < failures:
            result = replace(result, bounds=np.ones(len(centers)))
        attempts.append({"centers": centers.copy(), "delta": delta, "result": result, **more})
        return result

    with mock.patch.object(polish, "certify", certify):
        return quiet_fit(*arguments, **options), attempts


def fits(context: Context) -> Iterator[Readings]:
    rng = context.rng()
    for turn in range(context.profile.pick(24, 30, 150)):
        case, delta = hostile(rng, ROWS, weighted=True), 10 ** -rng.uniform(0.2, 3)
        options: dict[str, Any] = {
            "init": one_of(rng, (case.centers, None)),
            "weights": case.weights,
            "max_steps": one_of(rng, (1, 30, 30)),
            "tolerance": rng.uniform(0.4, 0.8),
        }
        problem = one_of(rng, (0, 1, 2)), stored(case.data, turn), len(case.centers)
        try:
            result, attempts = _fit_after_failures(*problem, delta=delta, rng=rng, **options)
        except ValueError as refusal:
            if options["init"] is None and "underflow" in str(refusal):
                continue  # It refuses to choose a start among points that are all so close.
            raise
        proof, readings = result.certificate, dict[str, Any]()
        for i, attempt in enumerate(attempts, 1):
            readings[f"attempt {i} takes δ/(i(i + 1))"] = same(
                attempt["delta"], delta / i / (i + 1)
            )
            weighed = np.array_equal(attempt.get("weights"), case.weights)  # type: ignore[arg-type]
            readings[f"attempt {i} has the weights"] = same(weighed, True)
        if proof.exact:
            readings |= _exact_bounds(case, result.centers, proof.bounds)
        else:
            last = attempts[-1]
            readings["the centres are the last attempt's"] = same(result.centers, last["centers"])
            readings["the bounds are the last attempt's"] = same(
                proof.bounds, last["result"].bounds
            )
        within = proof.bounds.max() <= proof.tolerance
        yield readings | {"converged exactly if certified": same(result.converged, within)}


def _repeats(source: Recorded) -> bool:
    """Whether a round of draws begins with a list drawn before. Full passes do not count."""
    rounds = [r for r in source.indices if len(r) >= LONG_LIST and (np.diff(r) != 1).any()]
    drawn = b"".join(indices.tobytes() for indices in rounds)
    return any(drawn.count(indices[:LONG_LIST].tobytes()) > 1 for indices in rounds)


def draws_of_certify(context: Context) -> Outcome:
    """The first round's size is fixed before any draw, so its counts are binomial."""
    rng, tallies = context.rng(), []
    for number in range(context.profile.pick(12, 12, 100)):
        case = hostile(rng, ROWS, weighted=True)
        source, chances = Recorded(case.data), case.masses / case.masses.sum()
        reference.certify(source, case.centers, 0.08, weights=case.weights, rng=rng)
        counts = np.bincount(case.kinds[source.indices[0]], minlength=len(chances))
        tallies += [
            Tally(f"case {number}, point {i}", int(count), int(counts.sum()), chances[i])
            for i, count in enumerate(counts)
        ]
        tallies.append(Tally(f"case {number}, a round is repeated", _repeats(source), 1, 0))
    source = Recorded(np.zeros((ROWS, 1)))
    for _ in range(50):
        reference.certify(source, [[0.0]], 0.5, rng=rng)
    tallies.append(Tally("two calls draw the same rows", _repeats(source), 1, 0))
    return chance_equals(tallies, context.false_alarm)


def draws_of_fit(context: Context) -> Iterator[Readings]:
    rng = context.rng()
    for _ in range(context.profile.pick(4, 4, 40)):
        case, seed = hostile(rng, ROWS, weighted=True), int(rng.integers(2**32))
        source, known = Recorded(case.data), {"init": case.centers, "weights": case.weights}
        _fit_after_failures(1, source, len(case.centers), tolerance=0.5, rng=seed, **known)
        yield {"no round is repeated": (_repeats(source), 0)}


def damped_runs(draws: Draws) -> Iterator[Readings]:
    case, steps, seed = hostile(draws, 500), one_of(draws, (1, 2, 5)), draws.seed()
    (epsilon, share), source = draws.uniform(0.1, 1, 2), Recorded(case.data)
    draws.report(k=len(case.centers), scale=case.scale, steps=steps)
    run = partial(reference.damped_run, epsilon=epsilon, share=share, steps=steps, rng=seed)
    path, again = (run(rows, case.centers).path for rows in (source, stored(case.data, seed)))
    wanted = [oracle.rationals(case.centers)]
    points, tau = oracle.rationals(case.points), 1 / Fraction(epsilon)
    for old, batch in zip(map(oracle.rationals, path), source.indices, strict=False):
        counts = np.bincount(oracle.assign(points, old)[case.kinds[batch]], minlength=len(old))
        alpha = oracle.rationals(counts) / (oracle.rationals(counts) + tau)
        wanted.append(oracle.damped(points, old, case.kinds[batch], alpha))
    gaps, size = (path - np.array(wanted, float)) / case.scale, ceil(2 * tau / Fraction(share))
    yield {
        "b = ⌈2/(εp)⌉": same([len(batch) for batch in source.indices], [size] * steps),
        "each step is Algorithm 8 on its batch": (np.abs(gaps).max() - 1e-6, 0),
        ANY_STORAGE: (np.abs(again - path).max() / case.scale - 1e-6, 0),
    }


def certified_steps(context: Context) -> Iterator[Readings]:
    """δ is this check's share of the run's false alarms."""
    rng, runs = context.rng(), context.profile.pick(24, 30, 150)
    for turn in range(runs):
        case = hostile(rng, ROWS)
        points, centers = oracle.rationals(case.points), oracle.rationals(case.centers)
        gaps = (case.points - case.centers[oracle.assign(points, centers)]) / case.scale
        radius = case.scale * max(np.linalg.norm(gaps, axis=1).max(), 1e-3) * one_of(rng, (1, 3))
        asked = case.centers, radius * rng.uniform(0.05, 0.5), context.false_alarm / runs
        run = partial(reference.certified_step, radius=radius, rng=int(rng.integers(2**63)))
        step, again = run(case.data, *asked), run(stored(case.data, turn), *asked)
        means = oracle.minibatch(points, centers, case.kinds)
        errors = np.array(oracle.rationals(step.centers) - means, float) / radius
        beyond = np.linalg.norm(errors, axis=1) - step.error_bounds / radius
        # A full pass reports bounds of 0, and its means are rounded.
        rounding = step.exact * 1e-12 * np.abs(case.points).max() / radius
        yield {
            "‖ĉ_j − c_j‖ ≤ r_j": (beyond.max() - rounding, 0),
            "r_j/ε ≤ 1": (step.error_bounds.max() / asked[1], 1),
            ANY_STORAGE: (np.abs(again.centers - step.centers).max() / radius - 1e-3, 0),
        }


def radii_however_stored(draws: Draws) -> Pairs:
    """Chunked rows are read in several blocks, whose largest distances have to be merged."""
    case = hostile(draws, 60)
    whole, parts = (reference.parameters(stored(case.data, turn), case.centers) for turn in (0, 2))
    return {
        f"{name} of chunked rows": (case.scale + found, case.scale + wanted)
        for name, found, wanted in (
            ("the radius", parts.radius, whole.radius),
            ("each cluster's radius", parts.shapes.radius, whole.shapes.radius),
        )
    }
