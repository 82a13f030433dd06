"""What an audit found, as text and as JSON."""

import math
import textwrap
from dataclasses import dataclass, field
from typing import Any, Literal

from proofs_check.audit.instances import Instance

_WIDTH = 100


@dataclass(frozen=True)
class Sensitivity:
    """The smallest deviation that a check sees on each instance, as a number and in words."""

    words: str
    by_instance: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class CheckResult:
    """One check of an audit.

    Attributes:
        status: only "failed" is a fault. A "warning" is about what the paper leaves open, or
            rounding.
        message: what was seen.
        instance: the data on which it was seen.
        sensitivity: the smallest deviation that the check would have seen.
        details: its measurements.
        check, title: the check's name, and what it asks.
        replay: how to run it again.

    >>> result = audit(lambda data, centers, b, rng: centers, checks=["output"], in_process=True)
    >>> [(each.check, each.status) for each in result.results]
    [('output', 'passed')]
    """

    status: Literal["passed", "failed", "warning", "skipped"]
    message: str = ""
    instance: Instance | None = None
    sensitivity: Sensitivity | None = None
    details: dict[str, float] = field(default_factory=dict)
    check: str = ""
    title: str = ""
    replay: str = ""

    def to_json(self) -> dict[str, Any]:
        sensitivity = self.sensitivity and {
            "words": self.sensitivity.words,
            "by_instance": {
                name: value if math.isfinite(value) else None
                for name, value in self.sensitivity.by_instance.items()
            },
        }
        return {
            "check": self.check,
            "title": self.title,
            "status": self.status,
            "message": self.message,
            "instance": self.instance and self.instance.to_json(),
            "smallest_deviation": sensitivity,
            "replay": self.replay,
            **self.details,
        }

    def __str__(self) -> str:
        status = self.status.upper() if self.status == "failed" else self.status
        paragraphs = [self.message] if self.message else []
        if self.instance:
            paragraphs.append(f"Instance: {self.instance}.")
        if self.sensitivity:
            paragraphs.append(f"Would have seen {self.sensitivity.words}.")
        indent = " " * 9
        lines = [f"{status:<8} {self.check}: {self.title}"]
        for paragraph in paragraphs:
            lines += textwrap.wrap(
                paragraph, _WIDTH, initial_indent=indent, subsequent_indent=indent
            )
        if self.instance:
            lines.append(f"{indent}Replay: {self.replay}")
        return "\n".join(lines)


@dataclass(frozen=True)
class Audit:
    """What `audit` returns. Print it, or take `to_json()`.

    Attributes:
        step: its name.
        seed: replays the audit.
        calls: how often the step was called.
        false_alarm: bounds the chance, over seeds, that a correct step has any finding.
        results: one for each check. `findings` are those that failed, and `warnings` those that
            warned. The step has `passed` if there is no finding.

    >>> def loses_a_centre(data, centers, batch_size, rng):
    ...     return centers[:-1]
    >>> result = audit(loses_a_centre, checks=["output"], in_process=True)
    >>> result.passed, [finding.check for finding in result.findings]
    (False, ['output'])
    """

    step: str
    seed: int
    calls: int
    false_alarm: float
    results: tuple[CheckResult, ...]

    @property
    def findings(self) -> tuple[CheckResult, ...]:
        return tuple(result for result in self.results if result.status == "failed")

    @property
    def warnings(self) -> tuple[CheckResult, ...]:
        return tuple(result for result in self.results if result.status == "warning")

    @property
    def passed(self) -> bool:
        return not self.findings

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": 1,
            "step": self.step,
            "seed": self.seed,
            "passed": self.passed,
            "calls": self.calls,
            "false_alarm": self.false_alarm,
            "checks": [result.to_json() for result in self.results],
            "findings": [result.to_json() for result in self.findings],
        }

    def __str__(self) -> str:
        failed = ", ".join(result.check for result in self.findings)
        return "\n".join(
            [
                f"Audit of {self.step}, seed {self.seed}\n",
                *map(str, self.results),
                f"\n{f'Faults found: {failed}' if failed else 'No fault found'}. "
                f"Calls of the step: {self.calls:,}.",
                f"False alarm: a correct step is accused with chance at most {self.false_alarm:g}.",
            ]
        )
