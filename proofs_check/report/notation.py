"""A witness in the paper's symbols."""

from fractions import Fraction
from typing import Any

from proofs_check.model import Claim, Role, Witness

SYMBOLS = {
    "data": "v_i",
    "centers": "c_j⁰",
    "rivals": "ĉ_j",
    "damping": "α_j",
    "alpha": "α",
    "epsilon": "ε",
    "delta": "δ",
}
# Some of these names mean other things in our own claims, so they are translated only in errata.
ERRATUM_SYMBOLS = {
    "batch": "B",
    "sizes": "|C_j⁰|",
    "samples": "b",
    "odds": "p_i",
    "matrix": "rows of A",
    "vector": "x",
    "copies": "X_i",
    "real": "Re⟨ψ_j, j|Q̃|ψ₀⟩",
    "imaginary": "Im⟨ψ_j, j|Q̃|ψ₀⟩",
    "garbage": "⟨G|Q̃|ψ₀⟩",
}


def witness_lines(claim: Claim, witness: Witness) -> list[str]:
    """An entry a line. A user's own statement keeps the names that it read."""
    if claim.role is Role.USER:
        return witness.lines()
    symbols = SYMBOLS | (ERRATUM_SYMBOLS if claim.erratum else {})
    return [
        f"{symbols[name]} = {_listed(_as_in_paper(name, value))}" if name in symbols else line
        for (name, value), line in zip(witness.instance.items(), witness.lines(), strict=True)
    ]


def _as_in_paper(name: str, value: Any) -> Any:
    """The paper numbers rows from 1, and gives probabilities where we keep odds."""
    if name == "batch":
        return [index + 1 for index in value]
    if name == "odds":
        return [Fraction(odds) / sum(map(Fraction, value)) for odds in value]
    return value


def _listed(value: Any) -> str:
    """A vector goes in parentheses, unless it has only one coordinate."""
    if not isinstance(value, list):
        return str(value)
    nested = (isinstance(item, list) and len(item) > 1 for item in value)
    texts = zip(map(_listed, value), nested, strict=True)
    return ", ".join(f"({text})" if is_vector else text for text, is_vector in texts)
