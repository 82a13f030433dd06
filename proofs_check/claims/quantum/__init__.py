"""Section 3. PennyLane loads when a check first asks `quantum` for a circuit, and not before."""

from proofs_check.claims.quantum import (
    amplification,
    amplified,
    bounds,
    clipped,
    differentiable,
    direct,
    estimation,
    heralded,
    joint,
    main_theorem,
    proof_steps,
    remarks,
    subroutines,
    tolerances,
)

CLAIMS = tuple(
    claim
    for module in (
        subroutines,
        amplification,
        estimation,
        main_theorem,
        proof_steps,
        tolerances,
        bounds,
        remarks,
        heralded,
        amplified,
        clipped,
        direct,
        joint,
        differentiable,
    )
    for claim in module.CLAIMS
)
