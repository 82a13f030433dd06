"""Results of this project, beyond the paper."""

from proofs_check.claims.ours import batch_sizes, certified_step

CLAIMS = (*batch_sizes.CLAIMS, *certified_step.CLAIMS)
