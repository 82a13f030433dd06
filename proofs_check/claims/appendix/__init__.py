"""Appendices A to D: useful facts, the cost, damping and earlier work."""

from proofs_check.claims.appendix import (
    chernoff,
    comparison,
    cost_smoothness,
    damping_bound,
    markov,
    median_trick,
    optimality,
    variance_identity,
)

CLAIMS = (
    *optimality.CLAIMS,
    *variance_identity.CLAIMS,
    *markov.CLAIMS,
    *chernoff.CLAIMS,
    *median_trick.CLAIMS,
    *cost_smoothness.CLAIMS,
    *damping_bound.CLAIMS,
    *comparison.CLAIMS,
)
