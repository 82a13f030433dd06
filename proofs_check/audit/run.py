"""Running the checks: from Python, and as a pytest parametrisation."""

import shlex
import sys
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import Any

from proofs_check.audit import exact, statistical
from proofs_check.audit.process import Target, in_own_process, in_this_process
from proofs_check.audit.results import Audit, CheckResult
from proofs_check.audit.subject import FALSE_ALARM, BreakdownError, Subject

_CHECKS: dict[str, tuple[str, Callable[[Subject], CheckResult]]] = {
    "output": ("finite centres of the right shape", exact.output),
    "inputs": ("data and centres left unmodified", exact.inputs),
    "replay": ("equal generators give equal centres", exact.replay),
    "missed-cluster": ("a missed cluster does no harm to the others", exact.missed_cluster),
    "bias": ("no bias, given that a cluster is hit", statistical.bias),
    "assignment": ("rows go to the nearest centre", exact.assignment),
    "fair-chance": ("every row has its fair chance", statistical.fair_chance),
    "squared-error": ("mean squared error within the exact law", statistical.squared_error),
    "thm-2.1": (
        "Theorem 2.1 at the sharp batch size",
        partial(statistical.accuracy, guarantee="weighted"),
    ),
    "cor-2.2": (
        "Corollary 2.2 at the sharp batch size",
        partial(statistical.accuracy, guarantee="per_center"),
    ),
    "equivariance": ("centres follow shifts, rotations and scaling", exact.equivariance),
    "precision": ("accuracy far from the origin", exact.precision),
}
CHECKS = tuple(_CHECKS)
_LEAST_EFFORT, _MOST_EFFORT = 0.05, 100  # The false-alarm budget covers the calls of the most.
_LONGEST_TIMEOUT = 10**6  # In seconds. Far larger values overflow the system's timers.


def audit(
    step: Target,
    *,
    seed: int = 0,
    checks: Iterable[str] = CHECKS,
    effort: float = 1.0,
    timeout: float = 10.0,
    in_process: bool = False,
    progress: Callable[[str], object] | None = None,
) -> Audit:
    """Test `step(data, centers, batch_size, rng) -> centers` against the paper's Algorithm 2.

    Args:
        step: a callable, "module:function" or "file.py:function".
        seed: fixes every instance and batch.
        checks: some of `CHECKS`.
        effort: scales the number of calls. It changes what can be seen, and never the false-alarm
            rate.
        timeout: the seconds that one call may take.
        in_process: run the step here, with no timeout, and not in a process of its own.
        progress: is told the name of each check as it starts.

    >>> import reference
    >>> def step(data, centers, batch_size, rng):
    ...     return reference.minibatch_step(data, centers, batch_size, rng=rng).centers
    >>> audit(step, checks=["output", "replay"], in_process=True).passed
    True
    """
    names = _chosen(checks)
    _check_settings(seed, effort, timeout)
    results, obstacle = [], ""
    with in_this_process(step) if in_process else in_own_process(step, timeout) as caller:
        subject = Subject(caller, seed, effort)
        for name in names:
            title, check = _CHECKS[name]
            if progress:
                progress(name)
            try:
                result = CheckResult("skipped", obstacle) if obstacle else check(subject)
            except BreakdownError as error:
                result = CheckResult("failed", f"The step {error}.", error.instance)
                obstacle = f"Mend {name} first." if error.fatal or name == "output" else ""
            replay = _replay(step, name, seed, effort, timeout)
            results.append(replace(result, check=name, title=title, replay=replay))
    return Audit(_name(step), int(seed), subject.calls, FALSE_ALARM, tuple(results))


def parametrize_with_checks(steps: Iterable[Target], **settings: Any) -> Any:
    """Decorate `def test(step, check): check(step)`, to get one test for each step and check.

    A finding fails the test; a warning is shown by pytest.

    Args:
        steps: each is one that `audit` takes.
        settings: go to `audit`.

    >>> @parametrize_with_checks(["my_library:step"], effort=0.5)
    ... def test_step(step, check):
    ...     check(step)
    >>> len(test_step.pytestmark[0].args[1]) == len(CHECKS)
    True
    """
    import pytest

    names = _chosen(settings.pop("checks", CHECKS))
    cases = [
        pytest.param(step, partial(_assert_passes, name, settings), id=f"{_name(step)}-{name}")
        for step in steps
        for name in names
    ]
    return pytest.mark.parametrize(("step", "check"), cases)


def _assert_passes(name: str, settings: dict[str, Any], step: Target) -> None:
    import pytest

    __tracebackhide__ = True
    (result,) = audit(step, checks=[name], **settings).results
    if result.status == "failed":
        raise AssertionError(str(result))
    if result.status == "skipped":
        pytest.skip(result.message)
    if result.status == "warning":
        warnings.warn(str(result), stacklevel=2)


def _chosen(checks: Iterable[str]) -> list[str]:
    wanted = {checks} if isinstance(checks, str) else set(checks)
    if not wanted or not wanted <= set(CHECKS):
        unknown = ", ".join(sorted(wanted - set(CHECKS))) or "nothing"
        raise ValueError(f"the checks are {', '.join(CHECKS)}; not {unknown}")
    return [name for name in CHECKS if name in wanted]


def _check_settings(seed: int, effort: float, timeout: float) -> None:
    if not isinstance(seed, Integral) or seed < 0:
        raise ValueError(f"seed must be a non-negative integer, not {seed!r}")
    if not _LEAST_EFFORT <= effort <= _MOST_EFFORT:
        raise ValueError(
            f"effort must lie between {_LEAST_EFFORT} and {_MOST_EFFORT}, not {effort}"
        )
    if not 0 < timeout <= _LONGEST_TIMEOUT:
        raise ValueError(f"timeout must lie between 0 and {_LONGEST_TIMEOUT:,} s, not {timeout}")


def _name(step: Target) -> str:
    return step if isinstance(step, str) else getattr(step, "__name__", type(step).__name__)


def _address(step: Target) -> str | None:
    """How the command line would name the step, if it can."""
    if isinstance(step, str):
        return step
    module = sys.modules.get(getattr(step, "__module__", ""))
    if module is None or module.__name__ == "__main__":
        return None
    if getattr(module, _name(step), None) is not step:
        return None
    where = module.__name__ if module.__package__ else getattr(module, "__file__", None)
    return f"{where or module.__name__}:{_name(step)}"


def _replay(step: Target, check: str, seed: int, effort: float, timeout: float) -> str:
    given = {"effort": effort, "timeout": timeout}
    defaults = audit.__kwdefaults__ or {}
    changed = {"seed": seed} | {name: v for name, v in given.items() if v != defaults[name]}
    if address := _address(step):
        options = "".join(f" --{name} {value}" for name, value in changed.items())
        return f"ukmeans audit {shlex.quote(address)} --check {check}{options}"
    keywords = "".join(f", {name}={value}" for name, value in changed.items())
    return f"audit(step, checks=[{check!r}]{keywords})"
