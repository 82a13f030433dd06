"""The checks on the distribution of a step's output."""

from collections.abc import Sequence
from functools import cache

from proofs_check.audit import designs
from proofs_check.audit.exact import inexact_mean, unless_means
from proofs_check.audit.instances import ROUNDING
from proofs_check.audit.laws import Guarantee, Law, SquaredError, Weights
from proofs_check.audit.results import CheckResult, Sensitivity
from proofs_check.audit.subject import Subject, detectable, search_and_confirm
from reference import parameters, required_batch_size

DELTA = 0.1  # The δ at which the guarantees are tested. A smaller one would need more calls.


def _judge(subject: Subject, laws: Sequence[tuple[Law, int]], words: str) -> CheckResult:
    """Test the laws. The `{}` in `words` takes the range of the least deviations that show."""
    if finding := search_and_confirm(subject, laws):
        return finding
    least = {law.instance.name: detectable(subject, law, calls) for law, calls in laws}
    low, high = (f"{extreme(least.values()):.1%}" for extreme in (min, max))
    span = low if low == high else f"{low} to {high} (by instance)"
    return CheckResult("passed", sensitivity=Sensitivity(words.format(span), least))


def fair_chance(subject: Subject) -> CheckResult:
    laws = [(Weights(instance, about_rows=True), calls) for instance, calls in designs.ROWS]
    return unless_means(subject) or _judge(subject, laws, "a row's chance off by {}")


def bias(subject: Subject) -> CheckResult:
    laws = [(Weights(instance), calls) for instance, calls in designs.CLUSTERS]
    words = (
        "a bias of {} of a cluster's standard deviation, or of "
        f"{ROUNDING:.0e} of the data's size in a cluster of equal rows"
    )
    return inexact_mean(subject, designs.ONE_POINT_CLUSTERS) or _judge(subject, laws, words)


def squared_error(subject: Subject) -> CheckResult:
    laws = [(SquaredError(instance), calls) for instance, calls in designs.CLUSTERS + designs.ROWS]
    return _judge(subject, laws, "an excess of {}")


@cache
def guarantees(guarantee: str) -> tuple[Guarantee, ...]:
    """The guarantee on each instance, at the least batch size that any of our bounds allows."""
    laws = []
    for instance, epsilon in designs.GUARANTEED:
        measured = parameters(instance.data, instance.centers)
        size = required_batch_size(measured, epsilon, DELTA, guarantee=guarantee, bound="best")
        sized = designs.at_batch_size(instance, max(size, len(instance.centers)))
        laws.append(Guarantee(sized, guarantee == "weighted", epsilon, DELTA))
    return tuple(laws)


def accuracy(subject: Subject, guarantee: str) -> CheckResult:
    laws = [(law, designs.GUARANTEED_CALLS) for law in guarantees(guarantee)]
    return _judge(subject, laws, f"a failure rate of {{}}, where δ={DELTA:.0%} is allowed")
