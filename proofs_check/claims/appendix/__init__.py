"""Appendices A to D: useful facts, the cost, damping and earlier work."""

from proofs_check.claims.appendix import (
    comparison,
    concentration,
    damping,
    facts,
    median,
    smoothness,
)

CLAIMS = (
    *facts.CLAIMS,
    *concentration.CLAIMS,
    *median.CLAIMS,
    *smoothness.CLAIMS,
    *damping.CLAIMS,
    *comparison.CLAIMS,
)
