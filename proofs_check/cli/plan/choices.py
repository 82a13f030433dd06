"""A few plans side by side, for a user who has no ε in mind."""

import math
import textwrap
from typing import Any

from proofs_check.cli.plan import summary
from proofs_check.cli.plan.summary import Plan
from reference import Parameters

FRACTIONS = (1, 0.3, 0.1, 0.03, 0.01)  # The values of ε offered, over the clusters' spread.
SUGGESTED = FRACTIONS.index(0.1)
_KEYS = ("epsilon", "batch_size", "bound", "paper_batch_size", "full_step_is_cheaper")


def epsilons(p: Parameters) -> list[float]:
    """Round values of ε to offer. Clusters without spread need the same batch for every ε."""
    return [float(f"{fraction * (math.sqrt(p.phi) or 1):.1g}") for fraction in FRACTIONS]


def as_json(plans: list[Plan]) -> dict[str, Any]:
    """The suggested plan in full, and the gist of each."""
    documents = [summary.as_json(plan) for plan in plans]
    return documents[SUGGESTED] | {"choices": [{k: d[k] for k in _KEYS} for d in documents]}


def as_text(plans: list[Plan], units: str) -> str:
    plan, p = plans[SUGGESTED], plans[SUGGESTED].parameters
    opening = (
        f"A row lies about {math.sqrt(p.phi):.3g} from its cluster's mean, in {units}. "
        f"Each batch below puts {summary.PROMISES[plan.guarantee].format('ε')}, except "
        f"with probability {plan.delta:g}. Give --epsilon for the details of one."
    )
    closing = (summary.break_even(plan), summary.about_data(p))
    table = [f"{'ε':>10}{'batch size':>18}  of the {p.n:,} rows", *map(_line, plans)]
    first, *rest = (textwrap.fill(text, summary.WIDTH) for text in (opening, *closing))
    return "\n\n".join([first, "\n".join(table), *rest])


def _line(plan: Plan) -> str:
    share = f"{100 * plan.batch_size / plan.parameters.n:.3g}%"
    advice = "a full step is cheaper" if plan.full_step_is_cheaper else share
    return f"{plan.epsilon:>10g}{summary.count(plan.batch_size):>18}  {advice}"
