"""Section 2.3: what the paper says of its experiments."""

from proofs_check.claims.experiments import figures, many_steps

CLAIMS = (*figures.CLAIMS, *many_steps.CLAIMS)
