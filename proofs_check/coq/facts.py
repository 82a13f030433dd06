"""Writing the library's answers as terms of Twin/Facts.v. A float is written exactly."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from reference.data.arrays import Floats


@dataclass(frozen=True, eq=False)
class Case:
    """Facts about one instance. `facts` maps each one's wording to its Coq term.

    In those terms, `D` stands for `data` and `centers`.
    """

    facts: dict[str, str]
    data: Floats | None = None
    centers: Floats | None = None

    def term(self) -> str:
        facts = listed(self.facts.values())
        if self.data is None or self.centers is None:
            return facts
        sample = f"Sample {self.data.shape[1]} {table(self.data)} {table(self.centers)}"
        return f"let D := {sample} in {facts}"


Comparison = Callable[[np.random.Generator], Iterator[Case]]


def rational(number: float | Fraction) -> str:
    exact = Fraction(number)
    return f"(Qmake ({exact.numerator}) {exact.denominator})"


def listed(terms: Iterable[str]) -> str:
    return f"[{'; '.join(terms)}]"


def naturals(numbers: Iterable[int]) -> str:
    return f"{listed(map(str, numbers))}%nat"


def row(numbers: Iterable[float]) -> str:
    return listed(map(rational, numbers))


def table(rows: Floats) -> str:
    return listed(map(row, rows))
