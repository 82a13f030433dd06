"""A run as one self-contained HTML page: no scripts, no fonts to fetch, formulas in MathML."""

import re
from collections.abc import Iterable
from html import escape
from importlib.resources import files
from itertools import groupby

from latex2mathml.converter import convert

from proofs_check import coq
from proofs_check.claims import find
from proofs_check.model import Role
from proofs_check.report import graph, wording
from proofs_check.report.notation import witness_lines
from proofs_check.results import FALSE_ALARM_BUDGET, ClaimResult, Report

TITLE = "k-means by uniform sampling: what holds"
LEGEND = {
    "holds-proved": "holds, proved for all sizes",
    "holds-part-proved": "holds, proved in part",
    "holds": "holds on every instance tried",
    "refuted": "refuted by an exact witness",
    "refuted-step": "a refuted proof step",
    "inconclusive": "inconclusive",
    "assumed": "assumed",
}


def render(report: Report) -> str:
    by_id = {result.claim.id: result for result in report.results}
    parts = wording.by_part(report)
    style = files("proofs_check.report").joinpath("page.css").read_text(encoding="utf-8")
    legend = " ".join(f'<span class="badge {name}">{text}</span>' for name, text in LEGEND.items())
    graphs = "".join(
        f'<h3>{escape(title)}</h3><div class="scroll">{graph.render(results, by_id)}</div>\n'
        for title, results in parts.items()
    )
    data = f" Data: {escape(report.data_arguments[1])}." if report.data_arguments else ""
    coq_hint = re.sub("`(.+?)`", r"<code>\1</code>", escape(wording.coq_hint(report)))
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>{TITLE}</title><style>{style}</style></head>
<body><h1>{TITLE}</h1>
<p>The statements of Chen et al., {wording.PAPER}. <b>{wording.summary(report)}</b></p>
<p class="quiet">{escape(wording.versions())}
Profile {report.profile}, seed {report.seed}.{data} The chance that sampling
contradicts a true statement anywhere in this run is at most {FALSE_ALARM_BUDGET:g}. Tightness is
the largest ratio found of an inequality's left side to its right.
{escape(wording.searches(report))} {coq_hint}</p>
<nav><a href="#findings">Findings</a> <a href="#verdicts">Verdicts</a>
<a href="#graph">Dependencies</a> <a href="#claims">Claims in full</a></nav>
<h2 id="findings">Findings</h2>{_standing(report)}{_faults(report)}
<h2 id="verdicts">Verdicts</h2><p>{legend}</p>
<table><tr><th>Claim<th>Verdict<th>Proof<th class="wide">Evidence
<th class="wide number">Instances<th class="wide number">Tightness</tr>
{"".join(_rows(title, results) for title, results in parts.items())}</table>
<h2 id="graph">Dependencies</h2>
<p class="quiet">An arrow runs from a claim to one that uses it, and a dashed arrow from an
erratum to its repair. Outlined claims belong to another part. Implied arrows are left out.</p>
{graphs}
<h2 id="claims">Claims in full</h2>
{"".join(_section(result, report) for result in report.results)}
</body></html>
"""


def _standing(report: Report) -> str:
    items = "".join(
        f"<li>{escape(r.claim.title)} ({_link(r)}) {_badge(r)}" for r in wording.standing(report)
    )
    return f'<h3>What stands</h3><ul class="findings">{items}</ul>' if items else ""


def _faults(report: Report) -> str:
    faults, html = wording.faults(report), ""
    for severity, group in groupby(faults, key=lambda fault: fault.severity):
        items = "".join(
            f"<li><b>{escape(fault.title)}.</b> {escape(fault.summary)} "
            f"({', '.join(map(_link, faults[fault]))})"
            for fault in group
        )
        html += f'<h3>{wording.severity_heading(severity)}</h3><ul class="findings">{items}</ul>'
    return html or "<p>This run showed none of the paper's faults.</p>"


def _link(result: ClaimResult) -> str:
    name = escape(result.claim.id)
    return f'<a href="#{name}">{name}</a>'


def _coq_statement(result: ClaimResult) -> str:
    statement = coq.statements().get(result.claim.id)
    if statement is None:
        return ""
    return (
        f"{escape(statement.meaning)}<pre>{escape(statement.source)}</pre>"
        f'<span class="quiet">{wording.theorem_status(result)}</span>'
    )


def _badge(result: ClaimResult) -> str:
    unsurprising = result.as_expected or result.claim.role is Role.USER
    surprise = "" if unsurprising else f" <b>on record: {result.claim.expected}</b>"
    return (
        f'<span class="badge {graph.css_class(result)}">{wording.status(result)}</span>{surprise}'
    )


def _rows(title: str, results: Iterable[ClaimResult]) -> str:
    rows = (
        f"<tr><td>{_link(r)} "
        f'<span class="quiet">{escape(r.claim.title)}</span><td>{_badge(r)}'
        f"<td>{wording.checkers(r)}"
        f'<td class="wide">{wording.kinds(r)}<td class="wide number">{r.instances:,}'
        f'<td class="wide number">{wording.ratio(r.tightness)}</tr>\n'
        for r in results
    )
    return f'<tr class="part"><th colspan="6">{escape(title)}</tr>{"".join(rows)}'


def _section(result: ClaimResult, report: Report) -> str:
    claim = result.claim
    shown = {other.claim.id for other in report.results}

    def link(claim_id: str) -> str:
        return f'<a href="#{claim_id}">{claim_id}</a>' if claim_id in shown else claim_id

    fields = {"Given": escape(" ".join(claim.hypotheses)), "In Coq": _coq_statement(result)}
    if claim.erratum:
        fields["Fault"] = escape(f"{claim.erratum} {wording.consequence(result, report)}")
    if witness := result.witness:
        values = escape("\n".join(witness_lines(claim, witness)))
        fields["Witness"] = f"<pre>{values}</pre>{escape(witness.summary)}"
    if claim.correction:
        fields["Correction"] = (
            f"{link(claim.correction)}: {escape(find(claim.correction).statement)}"
        )
    fields |= {
        "Not proved": escape(result.unproved),
        "Misprint": escape(claim.misprint),
        "Evidence": _list(map(wording.evidence_line, result.evidence)),
        "Tightness": wording.ratio(result.tightness),
        "Uses": ", ".join(map(link, claim.uses)),
        "Code": _list(wording.code_places(claim.code)),
        "Replay": f"<code>{escape(report.replay(claim))}</code>",
    }
    entries = "".join(f"<dt>{name}<dd>{value}" for name, value in fields.items() if value)
    formulas = "".join(convert(part, display="block") for part in _formula_lines(claim.formula))
    return (
        f'<section id="{escape(claim.id)}">'
        f"<h3>{escape(claim.id)}: {escape(claim.title)} {_badge(result)}</h3>"
        f'<p>{escape(claim.statement)}</p><div class="scroll">{formulas}</div>'
        f"<dl>{entries}</dl></section>\n"
    )


def _formula_lines(formula: str) -> list[str]:
    """MathML does not wrap, so a formula is broken at its widest gaps and before an implication."""
    return [
        part for part in formula.replace(r"\implies", r"\qquad\implies").split(r"\qquad") if part
    ]


def _list(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}" for line in lines)
    return f"<ul>{items}</ul>" if items else ""
