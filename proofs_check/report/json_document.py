"""A run as JSON. Programs rely on these keys: add to them, and never change one."""

import json
from typing import Any

from proofs_check.report import wording
from proofs_check.results import FALSE_ALARM_BUDGET, ClaimResult, Evidence, Report

SCHEMA = 1


def render(report: Report) -> str:
    document = {
        "schema": SCHEMA,
        "version": wording.version(),
        "paper": wording.PAPER,
        "seed": report.seed,
        "profile": report.profile,
        "coq": report.coq,
        "false_alarm_budget": FALSE_ALARM_BUDGET,
        "claims": [_claim(result, report) for result in report.results],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _claim(result: ClaimResult, report: Report) -> dict[str, Any]:
    claim = result.claim
    entry: dict[str, Any] = {
        "id": claim.id,
        "title": claim.title,
        "statement": claim.statement,
        "hypotheses": claim.hypotheses,
        "role": claim.role,
        "step_of": claim.step_of,
        "uses": claim.uses,
        "correction": claim.correction,
        "verdict": result.verdict,
        "expected": claim.expected,
        "proved": result.proved,
        "unproved": result.unproved,
        "evidence": [_evidence(item) for item in result.evidence],
        "replay": report.replay(claim),
    }
    if fault := result.fault:
        entry |= {"fault": fault.id, "severity": fault.severity}
    if witness := result.witness:
        entry["counterexample"] = {**witness.values, "summary": witness.summary}
    return entry


def _evidence(item: Evidence) -> dict[str, Any]:
    outcome = item.outcome
    own = {
        "kind": item.kind,
        "check": item.check,
        "verdict": outcome.verdict,
        "instances": outcome.instances,
        "tightness": outcome.tightness,
        "note": outcome.note,
    }
    return {**own, **{key: value for key, value in outcome.details.items() if key not in own}}
