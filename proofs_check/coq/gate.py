"""What stands between a compiled file and the word "proved". `coqc` alone accepts `Admitted`.

The gate defines a constant of its own for each theorem, at the type that the claim demands, and
asks Coq what those constants assume. No proof is imported, and every name is written in full: Coq
lets no file mask a full name.
"""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import TypeVar

from proofs_check.coq.build import SATISFIABLE, Build
from proofs_check.coq.sources import Statement, module_of
from proofs_check.coq.toolchain import Refused, Session

AXIOMS = (
    "Logic.Classical_Prop.classic",
    "Logic.FunctionalExtensionality.functional_extensionality_dep",
    "Reals.ClassicalDedekindReals.sig_forall_dec",
    "Reals.ClassicalDedekindReals.sig_not_dec",
)
_STANDARD_LIBRARY = ("Coq", "Stdlib")

K = TypeVar("K")


@dataclass(frozen=True)
class Theorem:
    """A theorem of the right type. `constants` are the gate's names for it and its instance."""

    name: str
    holds: bool
    constants: tuple[str, ...]


def files_for(statement: Statement) -> list[str]:
    return [SATISFIABLE, *(_beside(statement, f) for f in ("Statements", "Theorems", "Instances"))]


class Gate:
    def __init__(self, build: Build, coq: Session) -> None:
        self.build, self.coq = build, coq
        self._loaded: set[str] = set()
        self._numbers = count()

    def load(self, file: str) -> None:
        if file not in self._loaded:
            self.build.require(file)
            self.coq.ask(f"Require {module_of(file)}.")
            self._loaded.add(file)

    def define(self, term: str, of_type: str = "_") -> str:
        """A new constant, whose type the kernel has checked."""
        name = f"gate_{next(self._numbers)}"
        self.coq.ask(f"Definition {name} : {of_type} := {term}.")
        return name

    def theorems(self, statements: Mapping[str, Statement]) -> dict[str, Theorem | Refused]:
        """For each claim, the theorem that proves or refutes its statement."""
        found: dict[str, Theorem | Refused] = {}
        # A proof file could redefine the tactic behind `satisfiable`, so the goals come first.
        for claim_id, statement in statements.items():
            try:
                self._set_goals(statement)
            except Refused as refusal:
                found[claim_id] = refusal
        for claim_id, statement in statements.items():
            try:
                found[claim_id] = found.get(claim_id) or self._theorem(statement)
            except Refused as refusal:
                found[claim_id] = refusal
        return found

    def axioms(
        self, groups: Mapping[K, Sequence[str] | Refused]
    ) -> dict[K, tuple[str, ...] | Refused]:
        """For each group of constants, the allowed axioms that it may use, or its refusal."""
        refused = {key: group for key, group in groups.items() if isinstance(group, Refused)}
        others = [(key, group) for key, group in groups.items() if not isinstance(group, Refused)]
        return {**refused, **self._axioms(others)}

    def _axioms(self, groups: list[tuple[K, Sequence[str]]]) -> dict[K, tuple[str, ...] | Refused]:
        """`Print Assumptions` is slow, so ask about all groups at once, and bisect on a refusal."""
        try:
            axioms = self._assumptions([constant for _, group in groups for constant in group])
            return {key: axioms for key, _ in groups}
        except Refused as refusal:
            if len(groups) <= 1:
                return {key: refusal for key, _ in groups}
        half = len(groups) // 2
        return self._axioms(groups[:half]) | self._axioms(groups[half:])

    def _set_goals(self, statement: Statement) -> None:
        self.load(SATISFIABLE)
        self.load(statement.file)
        self.coq.ask(f"Import {module_of(SATISFIABLE)}.")
        name, stated = statement.name, f"{module_of(statement.file)}.{statement.name}"
        self.coq.ask(f"Definition goal_{name}_holds : Prop := {stated}.")
        self.coq.ask(f"Definition goal_{name}_refuted : Prop := ~ {stated}.")
        # Only a statement that holds needs an instance, and `_match` notices a missing goal.
        with suppress(Refused):
            self.coq.ask(f"Definition goal_{name}_instance : Prop := satisfiable {stated}.")

    def _theorem(self, statement: Statement) -> Theorem:
        theorems, instances = _beside(statement, "Theorems"), _beside(statement, "Instances")
        holds, refuted = f"{statement.name}_holds", f"{statement.name}_refuted"
        if self._has(theorems, refuted):
            return Theorem(refuted, False, (self._match(theorems, refuted),))
        if not self._has(theorems, holds):
            raise Refused(f"{theorems} has neither {holds} nor {refuted}")
        proof, instance = self._match(theorems, holds), f"{statement.name}_instance"
        if not self._has(instances, instance):
            raise Refused(f"{instances} has no {instance}, to show that the hypotheses can be met")
        return Theorem(holds, True, (proof, self._match(instances, instance)))

    def _has(self, file: str, name: str) -> bool:
        self.load(file)
        full_name = f"{module_of(file)}.{name}"
        return self._resolve(full_name) == full_name

    def _match(self, file: str, name: str) -> str:
        try:
            return self.define(f"@{module_of(file)}.{name}", f"goal_{name}")
        except Refused as error:
            raise Refused(
                f"{name} does not have the type that its claim demands: {error}"
            ) from None

    def _resolve(self, name: str) -> str | None:
        """The full name of the constant that Coq means by `name`."""
        found = re.match(r"Constant\s+(\S+)", self.coq.ask(f"Locate Term {name}."))
        return found[1] if found else None

    def _assumptions(self, constants: Sequence[str]) -> tuple[str, ...]:
        # A tuple's type grows with the square of its length; a chain of lets does not.
        chain = "".join(f"let used := @{constant} in " for constant in constants)
        answer = self.coq.ask(f"Print Assumptions {self.define(chain + 'tt')}.")
        if answer == "Closed under the global context":
            return ()
        heading, *entries = re.split(r"\n(?=\S)", answer)
        if heading != "Axioms:" or not entries:
            raise Refused(f"Print Assumptions answers: {' '.join(answer.split())}")
        return tuple(sorted(self._allowed(" ".join(entry.split())) for entry in entries))

    def _allowed(self, entry: str) -> str:
        """An entry is an axiom with its type, or says that one of the kernel's checks was off."""
        name, _, rest = entry.partition(" ")
        if not rest.startswith(":"):
            raise Refused(f"a check of the kernel was turned off: {entry}")
        full_name = self._resolve(name) or name
        library, _, path = full_name.partition(".")
        if library not in _STANDARD_LIBRARY or path not in AXIOMS:
            raise Refused(f"it rests on {full_name}, which is admitted or an axiom")
        return path.rpartition(".")[2]


def _beside(statement: Statement, folder: str) -> str:
    return statement.file.replace("Statements", folder, 1)
