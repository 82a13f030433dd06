"""Section 1: the example, the headline bound and symmetry."""

from proofs_check.claims.introduction import example, row_norms, sample_bound, symmetry

CLAIMS = (*example.CLAIMS, *row_norms.CLAIMS, *sample_bound.CLAIMS, *symmetry.CLAIMS)
