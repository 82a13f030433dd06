"""The phrases that every report shares."""

import inspect
import pkgutil
from collections import Counter
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from proofs_check import coq
from proofs_check.claims import FAULTS, PARTS
from proofs_check.claims.faults import MAIN_RESULTS
from proofs_check.coq.sources import THEORIES
from proofs_check.model import Fault, Kind, Role, Severity, Verdict
from proofs_check.results import ClaimResult, Evidence, Report

# The source that we read has no version mark. Its abstract is that of v3, of October 2025.
PAPER = "arXiv 2504.20982v3"
PACKAGES = Path(__file__).parents[2]
CHECKERS = {"coq": "Coq", "z3": "z3", "sympy": "SymPy"}
ENGINES = {"hypothesis": "Hypothesis", "sympy": "SymPy"}
# The singular and the plural of each kind of fault.
SEVERITIES = {
    Severity.RESULT: ("false result", "false results"),
    Severity.PROOF: ("gap in a proof", "gaps in proofs"),
    Severity.SLIP: ("slip", "slips"),
}


def version() -> str:
    try:
        return metadata.version("uniform-kmeans")
    except metadata.PackageNotFoundError:  # The sources are being run without installing them.
        return "unknown"


def versions() -> str:
    return f"Checked against {PAPER} (October 2025), by uniform-kmeans {version()}."


def status(result: ClaimResult) -> str:
    """The verdict, saying also if the claim is proved, or if only a proof step is refuted."""
    if result.proved:
        return "holds, proved"
    if result.has_proof:
        return "holds, part proved"
    if result.verdict is Verdict.REFUTED and result.claim.role is Role.PROOF_STEP:
        return "refuted step"
    return result.verdict.value


def kinds(result: ClaimResult) -> str:
    found = {item.kind for item in result.evidence}
    return ", ".join(kind.value for kind in Kind if kind in found)


def checkers(result: ClaimResult) -> str:
    """The names of the checkers that proved the claim or its negation."""
    found = {proof.details.get("checker") for proof in result.proofs}
    return ", ".join(name for checker, name in CHECKERS.items() if checker in found)


def by_part(report: Report) -> dict[str, list[ClaimResult]]:
    by_id = {result.claim.id: result for result in report.results}
    parts = {title: [by_id[c.id] for c in part if c.id in by_id] for title, part in PARTS.items()}
    parts["Your statements"] = [r for r in report.results if r.claim.role is Role.USER]
    return {title: results for title, results in parts.items() if results}


def standing(report: Report) -> list[ClaimResult]:
    """The paper's main results that this run upheld."""
    return [r for r in report.results if r.claim.id in MAIN_RESULTS and r.verdict is Verdict.HOLDS]


def faults(report: Report) -> dict[Fault, list[ClaimResult]]:
    """The faults that this run showed, most serious first, with the claims that it refuted."""
    shown = {fault: [r for r in report.results if r.fault == fault] for fault in FAULTS}
    return {fault: results for fault, results in shown.items() if results}


def severity_heading(severity: Severity) -> str:
    return SEVERITIES[severity][1].capitalize()


def fault_count(found: Iterable[Fault]) -> str:
    counts = Counter(fault.severity for fault in found)
    return ", ".join(f"{n} {SEVERITIES[severity][n > 1]}" for severity, n in counts.items())


def ratio(tightness: float | None) -> str:
    return "" if tightness is None else f"{tightness:.3g}"


def summary(report: Report) -> str:
    """The verdicts counted. A user's statements have no record, and are counted apart."""
    own = [result for result in report.results if result.claim.role is Role.USER]
    recorded = [result for result in report.results if result.claim.role is not Role.USER]
    if not recorded:
        return f"{_verdict_count(own).capitalize()}."
    surprises = sum(not result.as_expected for result in recorded)
    record = f"Not as on record: {surprises}" if surprises else "All as on record"
    yours = f" Of your statements, {_verdict_count(own)}." if own else ""
    return f"{_verdict_count(recorded, faults(report)).capitalize()}. {record}.{yours}"


def _verdict_count(results: list[ClaimResult], causes: Iterable[Fault] = ()) -> str:
    counts = Counter(result.verdict for result in results)
    proved, origin = sum(result.proved for result in results), fault_count(causes)
    notes = {
        Verdict.HOLDS: f" ({proved} proved)" * bool(proved),
        Verdict.REFUTED: f" (from {origin})" * bool(origin),
    }
    return ", ".join(f"{v.value}: {counts[v]}{notes.get(v, '')}" for v in Verdict if counts[v])


def searches(report: Report) -> str:
    """What Hypothesis did in this run, and the largest data with centres that it met."""
    outcomes = (item.outcome for result in report.results for item in result.evidence)
    found = [outcome for outcome in outcomes if outcome.details.get("engine") == "hypothesis"]
    if not found:
        return ""
    ranges = [outcome.details["searched"] for outcome in found]
    general = [each for each in ranges if list(each) == ["n", "k", "d"]]
    most = ", ".join(f"{x} = {max(each[x][1] for each in general)}" for x in "nkd" if general)
    return (
        f"Hypothesis tried {sum(outcome.instances for outcome in found):,} instances in "
        f"{len(found)} search{'es' * (len(found) > 1)}{', on data of up to ' * bool(most)}{most}."
    )


def coq_hint(report: Report) -> str:
    """How many claims have a theorem that this run did not check, and no other whole proof."""
    statements = coq.statements()
    more = sum(r.claim.id in statements and not r.proved for r in report.results)
    if report.coq or not more:
        return ""
    return (
        f"Coq would check {more} more claim{'s' * (more > 1)}: "
        "run `make proofs`, or `ukmeans verify --coq`."
    )


def theorem_status(result: ClaimResult) -> str:
    """What this run knows of the claim's Coq statement."""
    proof = next((p for p in result.proofs if p.details.get("checker") == "coq"), None)
    if proof is None:
        return "Not checked in this run."
    what = "it" if proof.verdict is Verdict.HOLDS else "its negation"
    return f"In this run Coq checked {proof.details['theorem']}, which proves {what}."


def coq_file(statement: coq.Statement) -> str:
    return (THEORIES / statement.file).relative_to(PACKAGES).as_posix()


def consequence(result: ClaimResult, report: Report) -> str:
    """What a refuted claim means for the rest, and where its repair is."""
    claim, words = result.claim, []
    if claim.role is Role.PROOF_STEP:
        theorem = next((r for r in report.results if r.claim.id == claim.step_of), None)
        verdict = f", whose own verdict is: {status(theorem)}" if theorem else ""
        words.append(f"This refutes only a step in the proof of {claim.step_of}{verdict}.")
    if claim.correction:
        words.append(f"The repair is {claim.correction}.")
    return " ".join(words)


def evidence_line(item: Evidence) -> str:
    outcome = item.outcome
    parts = [f"{item.check} ({item.kind.value}): {outcome.verdict.value}"]
    if theorem := outcome.details.get("theorem"):
        parts += [f"theorem {theorem}", f"axioms {', '.join(outcome.details['axioms']) or 'none'}"]
    else:
        parts.append(f"{outcome.instances:,} instance{'' if outcome.instances == 1 else 's'}")
    if engine := outcome.details.get("engine"):
        ranges = outcome.details.get("searched", {}).items()
        met = ", ".join(f"{name} from {low:g} to {high:g}" for name, (low, high) in ranges)
        parts.append(f"by {ENGINES[engine]}{', with ' * bool(met)}{met}")
    if outcome.tightness is not None:
        parts.append(f"tightness {ratio(outcome.tightness)}")
    if trusted := outcome.details.get("trusted"):
        parts.append(f"trusts {', '.join(trusted)}")
    return "; ".join([*parts, outcome.note] if outcome.note else parts)


def source_file(dotted_name: str) -> str:
    """Where a name is defined, relative to the project."""
    target = inspect.unwrap(pkgutil.resolve_name(dotted_name))
    return Path(inspect.getfile(target)).relative_to(PACKAGES).as_posix()


def code_places(names: Iterable[str]) -> list[str]:
    return [f"{name} ({source_file(name)})" for name in names]


def claim_link(claim_id: str, page: str = "") -> str:
    return f"[`{claim_id}`]({page}#{claim_id.replace('.', '')})"
