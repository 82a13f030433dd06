"""Results of this project, beyond the paper."""

from proofs_check.claims.ours import (
    batch_sizes,
    certificate,
    certified_step,
    count_grid,
    descent,
    without_replacement,
)

CLAIMS = (
    *count_grid.CLAIMS,
    *batch_sizes.CLAIMS,
    *certified_step.CLAIMS,
    *certificate.CLAIMS,
    *descent.CLAIMS,
    *without_replacement.CLAIMS,
)
