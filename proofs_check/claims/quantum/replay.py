"""The measurements of a whole step, beside those that its proof asks for.

A step errs far less often than δ allows, so its errors would hide too few shots or steps. But once
the earlier outcomes are known, the proof fixes each measurement. Those are worked out here, apart
from the library, and lengths are in the encoding's codes.
"""

import itertools
import math
from collections.abc import Iterator
from statistics import median
from typing import Any

import numpy as np

import quantum
from proofs_check.claims.quantum import schedules
from proofs_check.evidence.measured import Readings, same
from proofs_check.evidence.monte_carlo import confidence_interval
from proofs_check.evidence.watched import Watched, watched_emulators
from reference.data.arrays import Floats


def replayed(data: Floats, centers: Floats, epsilon: float, delta: float, **given: Any) -> Readings:
    """Run `quantum_step` on a watched emulator, with the options `given`."""
    with watched_emulators() as opened:
        step = quantum.quantum_step(data, centers, epsilon, delta, backend="marginals", **given)
    replay = Replay(step, opened[0], {"epsilon": epsilon, "delta": delta, **given})
    readings = getattr(replay, step.method)()
    return {
        **{f"{text} ({i})": sides for i, one in enumerate(readings) for text, sides in one.items()},
        "every use of U is counted": (abs(step.oracle_calls - opened[0].uses_of_u()), 0),
    }


class Replay:
    """δ goes a quarter to the shares, a quarter to the spreads and a half to the means."""

    def __init__(self, step: quantum.QuantumStep, backend: Watched, asked: dict[str, Any]) -> None:
        codes, self.calls, self.empty = step.encoding, backend.calls, step.empty
        (self.n, self.d), self.k, self.centers = codes.points.shape, len(step.empty), codes.centers
        self.extents = np.vstack([codes.points, codes.centers]).max(axis=0).tolist()
        self.diameter, self.rounding = max(1, math.hypot(*self.extents)), codes.error / codes.unit
        epsilon = min(asked["epsilon"] / codes.unit, 16 * self.diameter)
        self.accuracy = (15 / 16 * epsilon - self.rounding) / math.sqrt(self.d)
        self.infidelity = min(1 / 2, epsilon / (16 * self.diameter)) ** 2
        self.delta = asked["delta"] / self.k  # for each cluster
        self.phi, self.k_c, self.block = asked.get("phi"), asked.get("k_c"), asked.get("block")
        self.clipped, self.weighted = (
            step.estimator == "clipped",
            asked.get("guarantee") == "weighted",
        )
        if self.phi is not None:
            self.phi = np.broadcast_to(self.phi, self.k) / codes.unit / codes.unit

    def amplified(self) -> Iterator[Readings]:
        shares = np.full(self.k, 1 / min(self.k_c or 1, self.n))
        if self.k_c is None and self.k > 1:
            yield self._census(shares)
        times = np.zeros((self.k, self.d))
        for (j, _, columns), _ in self.calls["oracle"]:
            times[j, columns] += 1
        yield {"each cluster found has each column estimated once": same(times.T, shares > 0)}
        for (j, schedule, columns), oracle in self.calls["oracle"]:
            yield _amplifies(schedule, self.infidelity, shares[j])
            width, extent = len(columns), self.extents[columns.start]
            if not self.clipped and not any(oracle.calls.values()):
                yield self._unmeasured(extent)
                continue
            reach = self.diameter if self.block or self.clipped else extent
            spread = self._spread(
                oracle, j, shares[j], reach, (1 - self.infidelity) / self.n, width
            )
            spread = math.hypot(spread, math.sqrt(self.infidelity) * self.diameter)
            if self.clipped:
                plan = self.d, spread, self.diameter, self.accuracy * self.d**0.5, self.delta / 2
                rounds, one = schedules.clipped_rounds(*plan), np.ones((1, 1))
                yield from self._clipped_rounds(oracle, np.zeros((1, self.d)), one, one, rounds)
            elif self.block:
                yield self._vector_rounds(oracle, spread, width)
            else:
                yield self._rounds(oracle, spread, extent, self.centers[j, columns.start])

    def direct(self) -> Iterator[Readings]:
        lows, highs = np.ones((2, self.k))
        yield from self._brackets(lows, highs)
        for (j, column), oracle in self.calls["direct_oracle"]:
            if column is not None and not any(oracle.calls.values()):
                yield self._unmeasured(self.extents[column])
            elif column is not None:
                extent = self.extents[column]
                spread = self._spread(oracle, j, highs[j], extent, 1 / self.n, 1)
                spread *= 1 if self.phi is None else math.sqrt(highs[j])
                yield self._rounds(oracle, spread, extent, 0, lows[j], highs[j])

    def joint(self) -> Iterator[Readings]:
        (lows, shares), found = np.ones((2, self.k)), np.flatnonzero(~self.empty).tolist()
        yield from self._brackets(lows, shares)
        # Without bounds, each cluster's rows are first sampled.
        oracles, phi = self.calls["joint_oracle"], np.zeros(self.k)
        for j, (_, oracle) in zip(found, itertools.cycle(oracles), strict=False):
            spread = self._spread(oracle, j, shares[j], self.diameter, 1 / self.n, self.d)
            phi[j] = spread**2 * (1 if self.phi is None else shares[j])
        total = phi.sum()
        if self.phi is not None:
            total = min(self.diameter, math.sqrt(self.phi.sum()) + self.rounding) ** 2
        groups = oracles[len(found) if self.phi is None else 0 :]
        members = sorted(j for (group,), _ in groups for j in group)
        yield {"each cluster found is in one group": (members != found, 0)}
        yield {"the weighted error has one group": (len(groups) * self.weighted, 1)}
        plan = self.diameter, self.accuracy * self.d**0.5, self.delta / self.d
        for (group,), oracle in groups:
            q, root_m, rounds = shares[group, None], math.sqrt(len(group)), []
            for r, shots in schedules.joint_errors(*plan):
                if self.weighted:
                    s = math.sqrt((total + r**2) / q.min())
                else:
                    s = root_m * math.sqrt((phi[group, None] / q**2 + r**2 / q).max())
                rounds.append((s, r / s * (1 if self.weighted else root_m), shots))
            w = 1 / np.sqrt(q) if self.weighted else 1 / q
            yield from self._clipped_rounds(oracle, self.centers[group], w, q, rounds)

    def _brackets(self, lows: Floats, highs: Floats) -> Iterator[Readings]:
        """Fills in the ends of each cluster's bracket."""
        for (j, column), oracle in self.calls["direct_oracle"]:
            if column is None and self.k > 1:
                lows[j], highs[j], readings = self._bracket(oracle)
                yield from readings
                yield {
                    "a cluster is empty if p₊ < 1/n": same(self.empty[j], highs[j] < 1 / self.n),
                    "otherwise p₋/p₊ ≥ 15/16": ((15 / 16 * highs[j] - lows[j]) * ~self.empty[j], 0),
                }

    def _clipped_rounds(
        self,
        oracle: Watched,
        guess: Any,
        w: Floats,
        q: Floats,
        rounds: list[tuple[float, float, int]],
    ) -> Iterator[Readings]:
        """`w` and `q` have a row for each block. `rounds` has each s, R and shots, last first."""
        yield {"the number of rounds": same(len(oracle.calls["clipped"]), len(rounds))}
        for call, (s, radius, shots) in zip(oracle.calls["clipped"], rounds[::-1], strict=False):
            (shot, taken), (bins, _) = call
            steps = 100 * math.pi * math.sqrt(guess.size) / radius
            yield {
                "medians move the guess": (np.abs(shot.guess - guess).max() / self.diameter, 0),
                "the blocks are scaled by w/s": same(shot.gains, w[:, 0] / s),
                "the round's R and shots": same((shot.radius, taken), (radius, shots)),
                "its steps": (abs(shot.steps - steps - 1 / 2) - 1e-9 * steps, 1 / 2),
            }
            z = 25 * math.pi * np.median(bins, axis=0).reshape(guess.shape) / shot.steps
            guess = guess + s * z / (w * q)

    def _unmeasured(self, extent: int) -> Readings:
        return {
            "a column with no shots has a middle near enough": (extent / 2 / self.accuracy - 1, 0)
        }

    def _census(self, shares: Any) -> Readings:
        """Fills in the lower Clopper–Pearson bounds, and 0 where a search found nothing."""
        census, *searches = self.calls["labels"]
        seen, chance = np.bincount(census.result, minlength=self.k), self.delta / 8
        for j, count in enumerate(seen):
            shares[j] = max(confidence_interval(count, seen.sum(), 2 * chance)[0], 1 / self.n)
        readings = {"the census is not amplified": same(census.arguments[1].rounds, 1)}
        for (j, schedule, _), labels in searches:
            shares[j] *= j in labels
            readings |= _amplifies(schedule, chance, 1 / self.n, f"the search for cluster {j}")
        return readings

    def _bracket(self, oracle: Watched) -> tuple[float, float, list[Readings]]:
        guess, radius, readings = 1 / 2, 1 / 2, list[Readings]()
        for r, (asked, (bins, _)) in enumerate(oracle.calls["heralded"], 1):
            steps = math.ceil(40 * math.sqrt(guess + radius + radius**2) / radius)
            shots = schedules.least_shots(self.delta / (4 * r * (r + 1)), 28)
            readings.append({"a round on a share": same(asked, (guess, radius, steps, shots))})
            guess, radius = min(1, max(0, guess + median(bins) * math.pi * radius / 8)), radius / 2
        return guess - radius, min(1, guess + radius), readings

    def _spread(
        self, oracle: Watched, j: int, share: float, reach: float, rarest: float, width: int
    ) -> float:
        """From φ_j by (3.15), or else from the samples as in sharp-measured-spread."""
        if self.phi is not None:
            return float(min(self.diameter, math.sqrt(self.phi[j] / share) + self.rounding))
        (_, pilot), ((shots,), values) = oracle.calls["sample"][:2]
        squares = ((values - (pilot.mean(axis=0) if len(pilot) else 0)) ** 2).sum(axis=1)
        chance = self.delta * width / (4 * self.d)
        return schedules.measured_spread(squares, shots, reach, rarest, chance)

    def _rounds(
        self,
        oracle: Watched,
        spread: float,
        extent: int,
        zero: int,
        low: float = 1,
        high: float = 1,
    ) -> Readings:
        """The oracle's values are codes less `zero`, and the first guess is the middle code."""
        plan = spread, extent / 2, self.accuracy, self.delta / (2 * self.d), low, high
        needed = np.array(schedules.heralded_rounds(*plan)[::-1])
        asked = np.array([call.arguments for call in oracle.calls["heralded"]])
        if len(asked) != len(needed) or not len(needed):
            return {"the number of rounds": same(len(asked), len(needed))}
        return {
            "the first guess": same(asked[0, 0], extent / 2 - zero),
            "each round's radius": same(asked[:, 1], high * needed[:, 0]),
            # Rounding in floats can move a ceiling by one.
            "each round's steps": (np.abs(asked[:, 2] - needed[:, 1]).max() - 1, 0),
            "each round's shots": same(asked[:, 3], needed[:, 2]),
        }

    def _vector_rounds(self, oracle: Watched, spread: float, width: int) -> Readings:
        last = schedules.vector_round_steps(width, spread, self.accuracy * math.sqrt(width))
        needed = schedules.vector_round_calls(width, last, self.delta * width / (2 * self.d))
        rounds, pilot = oracle.calls["phases"], oracle.calls["sample"][-1].result
        calls = len(pilot) + sum((1 + 2 * steps) * shots for (*_, steps, shots), _ in rounds)
        guesses = [np.median(pilot.reshape(-1, 16, width).mean(axis=1), axis=0)]
        for (guess, _, steps, _), bins in rounds[:-1]:
            guesses.append(
                guess + np.median((bins + 4) % 8 - 4, axis=0) * 2 * np.pi * spread / steps
            )
        strays = np.array([call.arguments[0] for call in rounds]) - guesses
        return {
            "the vector rounds' calls": same(calls, needed),
            "their scale is 1/2s": same([call.arguments[1] for call in rounds], 1 / (2 * spread)),
            "medians move their guess": (np.abs(strays).max() / self.diameter, 0),
        }


def _amplifies(
    schedule: quantum.Schedule, infidelity: float, share: float, name: str = "amplification"
) -> dict[str, tuple[float, float]]:
    """The least odd number of rounds that Imported Theorem 3.3 allows."""
    rounds = math.acosh(infidelity**-0.5) / math.atanh(math.sqrt(share)) if share < 1 else 1
    needed = math.ceil(rounds) | 1, infidelity
    return {f"{name}: its rounds and Δ": same((schedule.rounds, schedule.infidelity), needed)}
