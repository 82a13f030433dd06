"""Results of this project, beyond the paper."""

from proofs_check.claims.ours import batch_sizes, certified_step, count_grid

CLAIMS = (*count_grid.CLAIMS, *batch_sizes.CLAIMS, *certified_step.CLAIMS)
