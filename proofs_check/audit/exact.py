"""The checks in which one call can show a fault, because a correct step has only one answer."""

from collections.abc import Iterable

import numpy as np

from proofs_check.audit import designs
from proofs_check.audit.instances import ROUNDING, Instance, Motion, show
from proofs_check.audit.laws import SquaredError, Weights
from proofs_check.audit.results import CheckResult, Sensitivity
from proofs_check.audit.subject import BreakdownError, Subject, search_and_confirm
from reference.data.arrays import Floats, squared_norms

_CALLS = 5  # One wrong answer is a fault, so each instance needs only a few calls.
_COUPLED_CALLS = 20  # Two runs from equal generators are compared on this many batches.
_MOVED_CALLS = 500  # If they differ on moved data, the law of the step is tested on this many.
# Rows 0 and 1 are one unit apart; a centre this far outside them is no rounding error.
_LOST = 0.1
_PASSED = CheckResult("passed")
_EVERYDAY = (designs.TWO_POINTS, designs.ON_A_LINE[0], *(pair[0] for pair in designs.CLUSTERS))


def _first_gap(outputs: Floats, expected: Floats, tolerance: float) -> tuple[int, int] | None:
    """The first call and centre at which the two differ by more than rounding."""
    gaps = np.argwhere(squared_norms(outputs - expected) > tolerance**2)
    return (int(gaps[0, 0]), int(gaps[0, 1])) if len(gaps) else None


def output(subject: Subject) -> CheckResult:
    """The step gives finite centres of the right shape. If not, `run` raises BreakdownError."""
    for instance in _EVERYDAY:
        subject.run(instance, _CALLS)
    return _PASSED


def _overwritten(subject: Subject, instances: Iterable[Instance]) -> CheckResult | None:
    for instance in instances:
        if modified := subject.run(instance, _CALLS).modified:
            names = " and ".join(f"`{name}`" for name in modified)
            return CheckResult("failed", f"The step overwrites the caller's {names}.", instance)
    return None


def inputs(subject: Subject) -> CheckResult:
    return _overwritten(subject, (*_EVERYDAY, *designs.ONE_POINT_CLUSTERS)) or _PASSED


def replay(subject: Subject) -> CheckResult:
    first, second = (subject.run_afresh(designs.SKEWED, _COUPLED_CALLS, "twice") for _ in range(2))
    if _first_gap(first.outputs, second.outputs, designs.SKEWED.tolerance) is None:
        return _PASSED
    message = (
        "The step gives different centres for equal generators, so it has randomness or state "
        "besides `rng`. Replays will not be exact."
    )
    return CheckResult("warning", message, designs.SKEWED)


def missed_cluster(subject: Subject) -> CheckResult:
    finite = np.isfinite(subject.run(designs.EMPTY_CLUSTER, _CALLS).outputs)
    if not finite[:, 0].all():
        message = "When a cluster is missed, the step returns NaN for a cluster that was hit."
        return CheckResult("failed", message, designs.EMPTY_CLUSTER)
    if finding := _overwritten(subject, [designs.EMPTY_CLUSTER]):
        return finding
    if not finite.all():
        message = (
            "The step returns NaN for a cluster that the batch missed. The paper leaves this "
            "undefined, but a next step would start from NaN."
        )
        return CheckResult("warning", message, designs.EMPTY_CLUSTER)
    return _PASSED


def inexact_mean(subject: Subject, instances: Iterable[Instance]) -> CheckResult | None:
    """Whatever the batch, the mean of equal rows is that row."""
    for instance in instances:
        outputs = subject.run(instance, _CALLS).outputs
        if gap := _first_gap(outputs, instance.means, instance.tolerance):
            j = gap[1]
            message = (
                f"The step is biased: every row of cluster {j} is {show(instance.means[j])}, "
                f"yet it returns {show(outputs[gap])}{_likely_cause(outputs[gap], instance, j)}."
            )
            return CheckResult("failed", message, instance)
    return None


def unless_means(subject: Subject) -> CheckResult | None:
    """Skip a check while centres are not means, since it would blame the sampler or the metric."""
    if inexact_mean(subject, [designs.TWO_POINTS]):
        return CheckResult("skipped", "This cannot be judged until centres are means: see bias.")
    return None


def _likely_cause(found: Floats, instance: Instance, j: int) -> str:
    if (squared_norms(instance.means - found) <= instance.tolerance**2).any():
        return ", which lies in another cluster"
    mean, old = instance.means[j], instance.centers[j]
    for name, way in (("the old centre", old - mean), ("the origin", -mean)):
        share = float((found - mean) @ way / (way @ way)) if way.any() else 0.0
        if 0 < abs(share) < 2 and np.linalg.norm(mean + share * way - found) <= instance.tolerance:
            side = "of the way to" if share > 0 else "further from"
            return f", which is {100 * abs(share):.3g}% {side} {name}"
    return ""


def assignment(subject: Subject) -> CheckResult:
    if skipped := unless_means(subject):
        return skipped
    instances = list(designs.close_calls(np.random.default_rng(subject.entropy("close calls"))))
    for instance in instances:
        if finding := _misassigned(subject, instance):
            return finding
    outputs = subject.run(designs.TIE, _CALLS).outputs
    untouched = np.abs(outputs - designs.TIE.points[[0, 2]]) <= designs.TIE.tolerance
    if untouched.all():
        message = "The step drops rows that are equally near two centres: neither moves toward 0."
        return CheckResult("failed", message, designs.TIE)
    count = sum(len(instance.points) for instance in instances)
    words = f"any one of {count} points near a boundary go to the wrong centre"
    return CheckResult("passed", sensitivity=Sensitivity(words))


def _misassigned(subject: Subject, instance: Instance) -> CheckResult | None:
    try:
        outputs = subject.run(instance).outputs
    except BreakdownError as error:
        if error.fatal:
            raise
        message = f"The step {error}, though each centre has rows that are nearest to it."
        return CheckResult("failed", message, instance)
    if (gap := _first_gap(outputs, instance.means, instance.tolerance)) is None:
        return None
    j = gap[1]
    message = (
        f"The step does not assign rows by Euclidean distance: the rows nearest to centre {j}, "
        f"{show(instance.centers[j])}, all lie at {show(instance.means[j])}, "
        f"yet it returns {show(outputs[gap])}."
    )
    return CheckResult("failed", message, instance)


def _unequal_after(subject: Subject, instance: Instance, motion: Motion, calls: int) -> str | None:
    """With equal generators, compare moving and then stepping with stepping and then moving."""
    moved = instance.moved(motion)
    expected = motion.apply(subject.run(instance, calls).outputs)
    outputs = subject.run(moved, calls, stream=instance.name).outputs
    gap = _first_gap(outputs, expected, moved.tolerance + motion.scale * instance.tolerance)
    if gap is None:
        return None
    return (
        f"When rows and centres are {motion.words}, centre {gap[1]} should follow to "
        f"{show(expected[gap])}, but the step returns {show(outputs[gap])}."
    )


def equivariance(subject: Subject) -> CheckResult:
    """A step may draw another batch for moved data. If the outputs differ, its law is tested."""
    for instance in (designs.TWO_POINTS, designs.NEAR_A_BOUNDARY):
        for motion in designs.MOTIONS:
            if message := _unequal_after(subject, instance, motion, _CALLS):
                return CheckResult("failed", message, instance.moved(motion))
    unequal = {
        motion: message
        for motion in designs.MOTIONS
        if (message := _unequal_after(subject, designs.SKEWED, motion, _COUPLED_CALLS))
    }
    moved = {designs.SKEWED.moved(motion): message for motion, message in unequal.items()}
    laws = [(law(each), _MOVED_CALLS) for each in moved for law in (Weights, SquaredError)]
    if (finding := search_and_confirm(subject, laws)) and finding.instance:
        message = f"{moved[finding.instance]} {finding.message}"
        return CheckResult("failed", message, finding.instance, details=finding.details)
    words = f"a change of {2 * ROUNDING:.0e} of the data's size in a cluster of equal rows"
    return CheckResult("passed", sensitivity=Sensitivity(words))


def _precision_lost(subject: Subject, offset: float) -> tuple[str, Instance] | None:
    """Rounding can be lucky for one pair of centres, so several are tried."""
    for start in designs.ON_A_LINE:
        instance = start.moved(Motion(f"shifted by {offset:g}", shift=offset))
        try:
            outputs = subject.run(instance).outputs - offset
        except BreakdownError as error:
            if error.fatal:
                raise
            return f"the step {error}", instance
        if gap := _first_gap(outputs, start.means, 0.5 + _LOST):
            low, high = start.points[start.labels == gap[1], 0]
            rows, found = f"{{{low:g}, {high:g}}}", outputs[gap][0]
            return f"for rows at offset + {rows} the step returns offset + {found:.4g}", instance
    return None


def precision(subject: Subject) -> CheckResult:
    if _precision_lost(subject, 0):
        return CheckResult("skipped", "The step is wrong on this instance without any offset.")
    for offset in designs.OFFSETS:
        if lost := _precision_lost(subject, offset):
            message = (
                f"Precision is lost from an offset of {offset:.0e}: {lost[0]}. "
                "Subtracting a nearby point from rows and centres first avoids this."
            )
            return CheckResult("warning", message, lost[1], details={"offset": offset})
    words = f"an error of {_LOST:g} in clusters 10 apart, at offsets up to {offset:.0e}"
    return CheckResult("passed", sensitivity=Sensitivity(words))
