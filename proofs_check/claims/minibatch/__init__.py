"""Section 2: Theorem 2.1, its corollary, and each step of the proof."""

from proofs_check.claims.minibatch import closing, counts, main_theorem, variance

CLAIMS = (*main_theorem.CLAIMS, *variance.CLAIMS, *counts.CLAIMS, *closing.CLAIMS)
