"""The tables of docs/z3.md, computed from the proofs."""

from collections.abc import Iterable

from proofs_check.proofs.engine.checking import trusted_rules
from proofs_check.proofs.engine.lemma import derive, with_dependencies
from proofs_check.proofs.engine.rules import MEANINGS
from proofs_check.proofs.paper import PROOFS


def rules_table() -> str:
    return _table(("Rule", "What it grants"), MEANINGS.items())


def proofs_table() -> str:
    rows = [
        (
            f"`{lemma.name}`" if lemma.name in PROOFS else lemma.name,
            ", ".join(dict.fromkeys(used.name for used in derive(lemma).lemmas)) or "–",
            ", ".join(trusted_rules(lemma)),
            str(len(set(derive(lemma).obligations))),
            lemma.variant.change,
        )
        for lemma in with_dependencies(*PROOFS.values())
    ]
    return _table(("Proof", "Uses", "Trusts", "Steps", "False variant"), rows)


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [header, ("---",) * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines
    )
