"""Section 2.3: what the paper says of its experiments."""

from proofs_check.claims.experiments import figures

CLAIMS = figures.CLAIMS
