"""Section 1: the example, the headline bound and symmetry."""

from proofs_check.claims.introduction import example, sample_bound, symmetry

CLAIMS = (*example.CLAIMS, *sample_bound.CLAIMS, *symmetry.CLAIMS)
