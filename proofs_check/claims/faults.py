"""The distinct causes behind the refuted claims, most serious first."""

from proofs_check.model import Fault, Severity

# What the paper sets out to show. Reports give their verdicts before any fault.
MAIN_RESULTS = ("thm-2.1", "cor-2.2", "thm-3.5", "cor-b.1")

FAULTS = (
    Fault(
        id="damping-cost",
        severity=Severity.RESULT,
        title="The damping bounds have φ where they need the initial cost",
        summary="Lemma C.2, Corollary C.1 and the first inequality of (C.2) fail, all through "
        "(C.11). Their conclusion survives: a damped step costs at most (1+ε) times the initial "
        "cost.",
        claims=("lem-c.2", "cor-c.1", "eq-c.2", "eq-c.11"),
    ),
    Fault(
        id="k-log-k",
        severity=Severity.RESULT,
        title="The headline sample count lacks an additive k log k",
        summary="(1.3) has log k, and Table 1 no additive term. Corollary 2.2, which they "
        "summarise, is right, and the difference shows only when φ/ε² is below about (log k)/k.",
        claims=("eq-1.3", "table-1-classical"),
    ),
    Fault(
        id="cross-terms",
        severity=Severity.RESULT,
        title="Lemma A.3 drops the cross terms of a second moment",
        summary="The paper uses the lemma only where those terms are zero.",
        claims=("lem-a.3",),
    ),
    Fault(
        id="squared-factor",
        severity=Severity.PROOF,
        title="The proof of Theorem 2.1 closes with a factor 2 where it needs 4",
        summary="As written it reaches 2ε². Conditioning on the clusters' counts gives the "
        "theorem, with its printed constants.",
        claims=("thm-2.1-union",),
    ),
    Fault(
        id="starved-cluster",
        severity=Severity.PROOF,
        title="(2.6) gives δ/k where the proof of Theorem 2.1 needs δ/2k",
        summary="The line that it leads to, (2.7), is true all the same.",
        claims=("eq-2.6",),
    ),
    Fault(
        id="zero-spread",
        severity=Severity.PROOF,
        title="The tolerances in the proof of Theorem 3.5 fail on a cluster with no spread",
        summary="They then ask for a perfect state, Δ = 0. Other tolerances work on every input.",
        claims=("eq-3.23",),
    ),
    Fault(
        id="example-eta-hat",
        severity=Severity.SLIP,
        title="Example 1.1 leaves a term out of η̂",
        summary="The example's point is unharmed.",
        claims=("ex-1.1",),
    ),
    Fault(
        id="zero-tau",
        severity=Severity.SLIP,
        title="In Appendix D, τ = 0 fixes the partition but not the centres",
        summary="Each centre may still be off by ε.",
        claims=("eq-d.2",),
    ),
    Fault(
        id="global-phase",
        severity=Severity.SLIP,
        title="The state after (3.3) has that form only up to a global phase",
        summary="No measurement can see the phase.",
        claims=("eq-3.3",),
    ),
    Fault(
        id="small-logarithm",
        severity=Severity.SLIP,
        title="log(kd/δ) can be below 1, after (3.44)",
        summary="That takes kd ≤ 2 and δ above 1/e. Capping δ at 1/3 mends it.",
        claims=("eq-3.44-log",),
    ),
    Fault(
        id="strict-inequality",
        severity=Severity.SLIP,
        title="The proof of Theorem A.6 has < for ≤",
        summary="The theorem needs only ≤.",
        claims=("thm-a.6-strict",),
    ),
)
