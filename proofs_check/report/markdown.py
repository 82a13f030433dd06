"""The claims and errata pages. `make docs` writes them, and the API page."""

import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from proofs_check import coq
from proofs_check.atomic import write_text
from proofs_check.claims import CLAIMS, FAULTS, PARTS, find
from proofs_check.claims.faults import MAIN_RESULTS
from proofs_check.model import Claim, Profile, Verdict, Witness
from proofs_check.report import api, wording
from proofs_check.report.notation import witness_lines
from proofs_check.report.wording import claim_link
from proofs_check.results import Report
from proofs_check.runner import verify

GENERATED = "<!-- Generated from the claims by `make docs`. -->"
WITNESS = "**Witness.**"

CLAIMS_INTRODUCTION = """\
Each statement of the paper in our words and in [Coq](proofs.md), the code that it concerns, and its
checks. The verdicts here are those on record; `ukmeans verify` computes them, and
[verifying](verifying.md) says what they mean.

W is the size-weighted mean of the squared errors ‖ĉ_j − c_j‖², L₀ the cost of the initial centres,
and p_j the share of the points in cluster j. Logarithms are natural."""

ERRATA_INTRODUCTION = f"""\
What is false in "Provably faster randomized and quantum algorithms for k-means clustering via
uniform sampling", by cause and most serious first.
{wording.versions()}
We read the paper's LaTeX source, and identified its version by the abstract.

Statements are given in our words, and witnesses in the paper's symbols: `v_i = 0, 3` means that
v₁ = 0 and v₂ = 3. L is the cost (1.1) of the new centres, L₀ that of the initial ones, and W is
(1/n) Σ \\|C_j⁰\\| ‖ĉ_j − c_j‖², the error in Theorem 2.1. Logarithms are natural.
Every witness was confirmed in exact arithmetic; `ukmeans explain ID` finds it again."""


def claims_page() -> str:
    blocks = [f"{GENERATED}\n# Claims", CLAIMS_INTRODUCTION]
    for title, claims in PARTS.items():
        rows = (f"| {claim_link(c.id)} | {_text(c.title)} | {c.expected.value} |" for c in claims)
        blocks += [
            f"## {title}",
            "\n".join(["| claim | title | on record |", "|---|---|---|", *rows]),
        ]
        blocks += [block for claim in claims for block in _entry(claim)]
    return "\n\n".join(blocks) + "\n"


def errata_page(report: Report | None) -> str:
    """The witnesses come from `report`, and are left out without one."""
    witnesses = {result.claim.id: result.witness for result in report.results} if report else {}
    blocks = [f"{GENERATED}\n# Errata", ERRATA_INTRODUCTION, "## What stands", _standing()]
    blocks.append(f"The {len(_errata())} refuted claims come from {wording.fault_count(FAULTS)}.")
    for severity, faults in groupby(FAULTS, key=lambda fault: fault.severity):
        blocks.append(f"## {wording.severity_heading(severity)}")
        for fault in faults:
            blocks += [f"### {_text(fault.title)}", _text(fault.summary)]
            for claim in map(find, fault.claims):
                blocks += _erratum(claim, witnesses.get(claim.id))
            for repair in dict.fromkeys(find(name).correction for name in fault.claims):
                blocks += [_repair(find(repair))] if repair else []
    slips = [f"| `{claim.id}` | {_text(claim.misprint)} |" for claim in CLAIMS if claim.misprint]
    blocks += ["## Misprints and loose wording", "Each is read in its one sensible way."]
    return "\n\n".join([*blocks, "\n".join(["| claim | note |", "|---|---|", *slips])]) + "\n"


def _standing() -> str:
    return "\n".join(
        f"- {_text(claim.title)} ({claim_link(claim.id, 'claims.md')})."
        + f" {_text(claim.unproved)}" * bool(claim.unproved)
        for claim in map(find, MAIN_RESULTS)
    )


def _errata() -> list[Claim]:
    return [claim for claim in CLAIMS if claim.expected is Verdict.REFUTED]


def _erratum(claim: Claim, witness: Witness | None) -> Iterator[str]:
    where = f", in the proof of `{claim.step_of}`" if claim.step_of else ""
    yield f"**Claim** ({claim_link(claim.id, 'claims.md')}{where}). {_text(claim.statement)}"
    yield f"**Why it fails.** {_text(claim.erratum)}"
    if witness:
        values = "; ".join(f"`{line}`" for line in witness_lines(claim, witness))
        yield f"{WITNESS} {values}: {_text(witness.summary)}."


def _repair(claim: Claim) -> str:
    return f"**Repair** ({claim_link(claim.id, 'claims.md')}). {_text(claim.statement)}"


def _entry(claim: Claim) -> Iterator[str]:
    role = f"step of {claim.step_of}" if claim.step_of else claim.role.value
    given = f" *Given:* {_text(' '.join(claim.hypotheses))}" if claim.hypotheses else ""
    yield f"### {claim.id}"
    yield f"**{_text(claim.title)}** ({role}, {claim.expected}). {_text(claim.statement)}{given}"
    statement = coq.statements().get(claim.id)
    if statement:
        yield f"```coq\n{statement.source}\n```"
    code = (f"[`{_short(n)}`](../{wording.source_file(n)})" for n in claim.code)
    checks = ", ".join(f"{check.name} ({check.kind.value})" for check in claim.checks)
    facts = {
        "Code": ", ".join(code),
        f"[Checks](../{_defined_in(claim)})": _text(checks),
        "Coq": _theorem(claim, statement) if statement else "",
        "Not proved in Coq": _text(statement.unproved if statement else ""),
        "Not proved": _text("" if statement else claim.unproved),
    }
    yield "\n".join(f"- {name}: {text}" for name, text in facts.items() if text)


def _short(dotted_name: str) -> str:
    return "plain." * (".plain." in dotted_name) + dotted_name.rpartition(".")[2]


def _theorem(claim: Claim, statement: coq.Statement) -> str:
    what = "the negation of this" if claim.expected is Verdict.REFUTED else "this"
    return f"the theorem is {what} [statement](../{wording.coq_file(statement)})."


def _defined_in(claim: Claim) -> str:
    """The most deeply nested loaded module that lists the claim."""
    owners = [
        name
        for name, module in sys.modules.items()
        if name.startswith("proofs_check.claims.")
        and any(other.id == claim.id for other in getattr(module, "CLAIMS", ()))
    ]
    return wording.source_file(max(owners, key=len))


def _text(prose: str) -> str:
    return prose.translate({ord(mark): f"\\{mark}" for mark in "|*<[]"})


def main(directory: Path) -> None:
    write_text(directory / "api.md", api.page())
    write_text(directory / "claims.md", claims_page())
    write_text(directory / "errata.md", errata_page(verify(_errata(), profile=Profile.QUICK)))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
