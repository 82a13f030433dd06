"""A run as its findings and a table, and one claim in full."""

import shlex
import textwrap
from collections.abc import Iterable, Mapping
from itertools import groupby

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from proofs_check import coq
from proofs_check.model import Claim, Role, Verdict
from proofs_check.report import wording
from proofs_check.report.notation import witness_lines
from proofs_check.results import ClaimResult, Report

PROSE_WIDTH = 100  # Sentences wrap here even on a wide screen, since longer lines read badly.
# The narrowest screens with room for the figures, and for the kinds of evidence.
FIGURES_WIDTH, EVIDENCE_WIDTH = 120, 180
PIPED_WIDTH = 160  # for output to a file or pipe, so that each claim stays on one line
STYLES = {
    Verdict.HOLDS: "green",
    Verdict.REFUTED: "red",
    Verdict.INCONCLUSIVE: "yellow",
    Verdict.ASSUMED: "dim",
}


def console() -> Console:
    """Stdout, wide enough for one line a claim unless a terminal says otherwise."""
    screen = Console(markup=False, highlight=False, emoji=False)
    if not screen.is_terminal:
        screen.width = PIPED_WIDTH
    return screen


def print_report(report: Report, out: Console) -> None:
    print_standing(report, out)
    print_faults(report, out)
    print_verdicts(report, out)
    print_own_notes(report, out)
    print_surprises(report, out)
    print_summary(report, out)


def print_standing(report: Report, out: Console) -> None:
    if results := wording.standing(report):
        out.print("What stands", style="bold")
        _indented(out, (f"{r.claim.title} ({r.claim.id}): {wording.status(r)}." for r in results))
        out.print()


def print_faults(report: Report, out: Console) -> None:
    faults = wording.faults(report)
    for severity, group in groupby(faults, key=lambda fault: fault.severity):
        out.print(wording.severity_heading(severity), style="bold")
        for fault in group:
            ids = ", ".join(result.claim.id for result in faults[fault])
            on_data = " It fails on your data too." * any(map(_fails_on_data, faults[fault]))
            _indented(out, [f"{fault.title} ({ids})."])
            _indented(out, [fault.summary + on_data], depth=4)
        out.print()
    if faults:
        out.print("`ukmeans explain ID` shows a claim's witness and repair.\n")


def print_verdicts(report: Report, out: Console) -> None:
    columns = ["claim", "title", "verdict", "proof"]
    columns += ["instances", "tightness"] * (out.width >= FIGURES_WIDTH)
    columns += ["evidence"] * (out.width >= EVIDENCE_WIDTH)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for name in columns:
        is_figure = name in ("instances", "tightness")
        table.add_column(
            name,
            justify="right" if is_figure else "left",
            no_wrap=is_figure or name in ("verdict", "proof"),
            overflow="fold",
        )
    for title, results in wording.by_part(report).items():
        table.add_row("", Text(title.upper(), "bold"))
        for result in results:
            table.add_row(*_cells(result)[: len(columns)])
        table.add_section()
    out.print(table)


def _cells(result: ClaimResult) -> list[str | Text]:
    mark = "" if result.as_expected else " !"
    return [
        result.claim.id,
        result.claim.title,
        Text(wording.status(result) + mark, STYLES[result.verdict]),
        wording.checkers(result),
        f"{result.instances:,}" if result.evidence else "",
        wording.ratio(result.tightness),
        wording.kinds(result),
    ]


def print_own_notes(report: Report, out: Console) -> None:
    """A user's statement may hold with a note, such as where its exact side holds a float."""
    for result in report.results:
        if result.claim.role is Role.USER and result.as_expected:
            _indented(out, (f"note: {e.outcome.note}" for e in result.evidence if e.outcome.note))


def print_summary(report: Report, out: Console) -> None:
    out.print(f"\n{wording.summary(report)}", style="bold", soft_wrap=True)
    for line in filter(
        None, [wording.searches(report), wording.coq_hint(report), wording.versions()]
    ):
        out.print(line, soft_wrap=True)


def print_surprises(report: Report, out: Console) -> None:
    for result in report.surprises:
        claim = result.claim
        differs = result.verdict is not claim.expected
        trouble = f"on record as {claim.expected}" if differs else "a proof does not confirm that"
        trouble = "" if claim.role is Role.USER else f", but {trouble}"
        out.print(f"\n{claim.id} is {result.verdict}{trouble}", style="bold red")
        _indented(out, [*map(wording.evidence_line, result.evidence), *_witness(result)])
        out.print(f"  replay: {report.replay(claim)}", soft_wrap=True)


def print_explanation(
    result: ClaimResult, correction: Claim | None, report: Report, out: Console
) -> None:
    claim = result.claim
    out.print(f"{claim.id}  {claim.title}", style="bold")
    _print_sections(out, {"Statement": [claim.statement], "Hypotheses": claim.hypotheses})
    _print_coq_statement(result, out)
    fault = claim.fault
    sections = {
        "Verdict": [f"{wording.status(result)} (on record: {claim.expected})"],
        "Fault": [f"{fault.title} ({wording.SEVERITIES[fault.severity][0]})."] if fault else [],
        "What is wrong": [claim.erratum, wording.consequence(result, report)] * bool(claim.erratum),
        "Witness": _witness(result),
        "Correction": [correction.statement] if correction else [],
        "Not proved": [result.unproved],
        "Misprint": [claim.misprint],
        "Evidence": map(wording.evidence_line, result.evidence),
        "Uses": [", ".join(claim.uses)],
        "Code": wording.code_places(claim.code),
        "Replay": [report.replay(claim)],
    }
    _print_sections(out, sections)
    out.print(f"\n{wording.versions()}", soft_wrap=True)


def print_claims_about(name: str, functions: list[str], claims: list[Claim], out: Console) -> None:
    """The way from code to the paper. Nothing is run, so the verdicts are those on record."""
    out.print(name, style="bold")
    _print_sections(out, {"Code": wording.code_places(functions)})
    out.print("\nClaims, with their verdicts on record", style="bold")
    for claim in claims:
        _indented(out, [f"{claim.id} ({claim.expected}): {claim.title}"])
        _indented(out, [claim.statement], depth=4)
    verify = shlex.join(["ukmeans", "verify", name])
    out.print(f"\n`{verify}` checks them, and `ukmeans explain ID` shows one in full.")


def _print_coq_statement(result: ClaimResult, out: Console) -> None:
    if statement := coq.statements().get(result.claim.id):
        _print_sections(out, {"In Coq": [statement.meaning]})
        out.print(textwrap.indent(f"\n{statement.source}\n", "    "), soft_wrap=True)
        _indented(out, [f"{wording.coq_file(statement)}. {wording.theorem_status(result)}"])


def _print_sections(out: Console, sections: Mapping[str, Iterable[str]]) -> None:
    for heading, lines in sections.items():
        if filled := [line for line in lines if line]:
            out.print(f"\n{heading}", style="bold")
            _indented(out, filled)


def _fails_on_data(result: ClaimResult) -> bool:
    return any(e.outcome.witness and e.check.endswith("-on-data") for e in result.evidence)


def _witness(result: ClaimResult) -> list[str]:
    witness = result.witness
    return [*witness_lines(result.claim, witness), witness.summary] if witness else []


def _indented(out: Console, lines: Iterable[str], depth: int = 2) -> None:
    width = min(out.width, PROSE_WIDTH) - depth
    for line in lines:
        wrapped = textwrap.wrap(line, width, break_on_hyphens=False, break_long_words=False)
        out.print(textwrap.indent("\n".join(wrapped), " " * depth), soft_wrap=True)
