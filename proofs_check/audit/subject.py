"""The step under audit, and the two stages of a statistical test: search, then confirmation."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from proofs_check.audit.instances import Instance, show
from proofs_check.audit.laws import Law
from proofs_check.audit.process import Caller
from proofs_check.audit.results import CheckResult
from reference.data.arrays import Floats

# Six checks confirm at most two suspects each, at LEVEL. The remaining 4e-7 covers a missed
# cluster on a safe instance in 4e8 calls, which is more than the greatest effort makes.
FALSE_ALARM = 1e-6
LEVEL = 5e-8
_MOST_SUSPECTS = 2
_SUSPICION = 0.2  # The search's level. It can be high, since only a confirmation makes a finding.
_CONFIRMING = 4  # A confirmation takes this many times the search's calls, for its stricter level.
_FEWEST_CALLS = 10  # However low the effort, a statistic is taken over this many calls.
# Larger outputs are as wrong as these, and would overflow when squared.
_HUGE = 1e100


class BreakdownError(Exception):
    """The step gave no usable centres. If `fatal`, it cannot be called again."""

    def __init__(self, words: str, instance: Instance, *, fatal: bool = False) -> None:
        super().__init__(words)
        self.instance, self.fatal = instance, fatal


@dataclass(frozen=True, eq=False)
class Run:
    outputs: Floats  # calls × k × d
    modified: list[str]


@dataclass(eq=False)
class Subject:
    """Generators depend on the seed and the `stream` alone, so a check replays by itself."""

    caller: Caller
    seed: int
    effort: float
    calls: int = 0
    _runs: dict[tuple[str, str, int, int], Run] = field(default_factory=dict)

    def entropy(self, stream: str) -> tuple[int, int]:
        return self.seed, zlib.crc32(stream.encode())

    def run(self, instance: Instance, calls: int = 1, stream: str | None = None) -> Run:
        """Call the step on an instance. Checks that ask for the same calls share their results."""
        stream = stream or instance.name
        key = (instance.name, stream, instance.batch_size, calls)
        if key not in self._runs:
            self._runs[key] = self.run_afresh(instance, calls, stream)
        return self._runs[key]

    def run_afresh(self, instance: Instance, calls: int, stream: str) -> Run:
        request = (
            instance.data,
            instance.centers,
            instance.batch_size,
            self.entropy(stream),
            calls,
        )
        *parts, (ending, content) = self.caller(request)
        outputs = np.array([output for _, part in parts for output in part])
        self.calls += len(outputs) + (ending != "done")
        if ending != "done":
            raise BreakdownError(content, instance, fatal=ending == "died")
        finite = np.isfinite(outputs).all(axis=2)
        if instance.is_safe and not finite.all():
            call, j = np.argwhere(~finite)[0]
            raise BreakdownError(f"returns {show(outputs[call, j])} for centre {j}", instance)
        return Run(outputs.clip(-_HUGE, _HUGE), content)

    def scaled(self, calls: int) -> int:
        return max(_FEWEST_CALLS, round(calls * self.effort))


def search_and_confirm(subject: Subject, laws: Sequence[tuple[Law, int]]) -> CheckResult | None:
    """Look at every statistic; then test the most suspect again, alone and on fresh calls."""
    suspects = []
    for law, calls in laws:
        log_p = law.log_p(subject.run(law.instance, subject.scaled(calls)).outputs)
        if log_p.min() <= math.log(_SUSPICION / len(log_p)):
            # Clear cases keep their order, so that the smallest instance is the one reported.
            suspects.append((max(log_p.min(), math.log(LEVEL)), int(log_p.argmin()), law, calls))
    for _, statistic, law, calls in sorted(suspects, key=lambda s: s[0])[:_MOST_SUSPECTS]:
        fresh = _CONFIRMING * subject.scaled(calls)
        outputs = subject.run(law.instance, fresh, f"{law.instance.name}, confirmed").outputs
        log_p_value = float(law.log_p(outputs)[statistic])
        if log_p_value <= math.log(LEVEL):
            p_value = max(math.exp(log_p_value), 1e-300)
            message = (
                f"The step {law.explain(statistic, outputs)}. "
                f"Confirmed on {fresh:,} fresh calls (p ≤ {p_value:.1e})."
            )
            return CheckResult("failed", message, law.instance, details={"p_value": p_value})
    return None


def detectable(subject: Subject, law: Law, calls: int) -> float:
    """The least deviation that gets through both the search and the confirmation."""
    calls = subject.scaled(calls)
    statistics = len(law.log_p(subject.run(law.instance, calls).outputs))
    return max(
        law.detectable(calls, _SUSPICION / statistics), law.detectable(_CONFIRMING * calls, LEVEL)
    )
