"""A certificate in words and in JSON."""

import textwrap
from decimal import ROUND_CEILING, Context
from typing import Any

import numpy as np

from proofs_check.files.columns import counted
from reference import Certificate

WIDTH = 88  # Prose is wrapped at this column, to be read in a terminal.
NAMED_CENTERS = 12  # A sentence names at most this many centres, so that it stays readable.
CAVEAT = "This is about convergence. It does not say that these are the best clusters."


def as_json(result: Certificate) -> dict[str, Any]:
    return {
        "certified": result.certified,
        "bounds": result.bounds.tolist(),
        "estimates": result.estimates.tolist(),
        "moves": result.moves.tolist(),
        "shares": result.shares.tolist(),
        "rows_read": result.rows_read,
        "exact": result.exact,
        "tolerance": result.tolerance,
        "delta": result.delta,
    }


def as_text(result: Certificate, n: int, units: str) -> str:
    reading = (
        f"It read every one of the {counted(n, 'row')}, as that was cheaper than sampling on."
        if result.exact
        else f"It sampled {result.rows_read:,} of the {n:,} rows."
    )
    legend = (
        "Drift is that move over the cluster's radius, the root-mean-square distance from the "
        f"centre to its rows. The move is in {units}. {reading}"
    )
    return "\n\n".join([verdict(result), _table(result), textwrap.fill(legend, WIDTH), CAVEAT])


def verdict(result: Certificate) -> str:
    late = np.flatnonzero(result.bounds > result.tolerance).tolist()
    limit = f"more than {result.tolerance:g} of its cluster's radius"
    each = "each" if len(late) > 1 else "it"
    if not late:
        text = f"Certified: an exact Lloyd step would move no centre by {limit}."
    elif result.exact:
        text = f"Not certified: {_named(late)}. An exact Lloyd step would move {each} by {limit}."
    else:
        text = (
            f"Not certified: {_named(late)}. The sample does not rule out that an exact Lloyd "
            f"step would move {each} by {limit}, nor does it prove so."
        )
    if 0 < len(late) < len(result.bounds):
        text += " Every other centre is certified."
    if not result.exact:
        text += f" The chance that any bound is false is at most {result.delta:g}."
    if (result.estimates[late] > 1 - 1e-9).any():
        text += " Where a cluster's rows are all equal, even a rounding error is a drift of 1."
    return textwrap.fill(text, WIDTH)


def rounded_up(bound: float, digits: int = 3) -> float:
    """Round a bound up for printing, so that it is still true as printed."""
    return float(Context(digits, ROUND_CEILING).create_decimal(repr(float(bound))))


def _named(centers: list[int]) -> str:
    more = len(centers) - NAMED_CENTERS
    numbers = ", ".join(map(str, centers[:NAMED_CENTERS])) + f" and {more:,} more" * (more > 0)
    return f"centre{'s' * (len(centers) > 1)} {numbers}"


def _table(result: Certificate) -> str:
    lines = [f"centre{'share':>9}{'move seen':>12}{'drift seen':>12}{'drift at most':>15}"]
    for j, bound in enumerate(result.bounds):
        note = "certified" if bound <= result.tolerance else "not certified"
        if not result.shares[j]:
            note += ", empty" if result.exact else ", no row seen"
        lines.append(
            f"{j:>6}{result.shares[j]:>9.2%}{result.moves[j]:>12.3g}{result.estimates[j]:>12.3g}"
            f"{rounded_up(bound):>15g}  {note}"
        )
    return "\n".join(lines)
