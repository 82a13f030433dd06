"""The QRAM of Assumption 3.1, and the uniform superposition over its addresses."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import pennylane as qml

from quantum.circuits.subcircuit import Flip, Gates, Register, binary, divide, subcircuit, write
from reference.data.arrays import as_count


def _check_table(address: Register, target: Register, *, table: Sequence[Any]) -> None:
    rows = table if isinstance(table, tuple) and all(type(r) is tuple for r in table) else ()
    if len(set(map(len, rows))) != 1 or not rows[0]:
        raise ValueError("table must hold one or more rows, all of the same length")
    if len(rows) > 2 ** len(address):
        raise ValueError(f"a table of {len(rows)} rows does not fit {len(address)} address wires")
    width = len(divide(target, len(rows[0]))[0])
    values = [value for row in rows for value in row]
    if not set(map(type, values)) <= {int, bool}:
        raise ValueError("table must hold integers: `encode` makes them from real numbers")
    for value in (min(values), max(values)):
        if not 0 <= value < 2**width:
            raise ValueError(f"the table's {value} does not fit in {width} wires")


@subcircuit("QRAM", check=_check_table)
def qram(address: Register, target: Register, *, table: Iterable[Any]) -> Gates:
    """|i⟩|x⟩ ↦ |i⟩|x ⊕ table[i]⟩.

    Args:
        address: the wires of i.
        target: the wires of x, which a row's entries share equally.
        table: rows of unsigned integers.

    >>> qram([0], [1, 2], table=[[0], [2]]).decomposition()
    [CNOT(wires=[0, 1])]
    """
    for i, row in enumerate(table):
        selected = binary(i, len(address))
        word, width = 0, len(target) // len(row)
        for value in row:
            word = word << width | value
        yield from write(target, word, address, selected)


@subcircuit("Uniform", eager=True)
def uniform_superposition(index: Register, *, n: int) -> Gates:
    """|0⟩ ↦ Σ_{i<n} |i⟩/√n on the wires of `index`, for any `n`.

    Each wire is put in an even superposition, unless the wires above it hold the top bits of n − 1.

    >>> state = qml.matrix(uniform_superposition([0, 1], n=3))[:, 0]
    >>> (abs(state) ** 2).round(2).tolist()
    [0.33, 0.33, 0.33, 0.0]
    """
    last = binary(as_count(n, "n") - 1, len(index))
    for position, wire in enumerate(index):
        half = 2 ** (len(index) - position - 1)
        remaining = (n - 1) % (2 * half) + 1
        if remaining == 2 * half:
            yield qml.Hadamard(wire)
            continue
        angle = 2 * math.asin(math.sqrt(max(remaining - half, 0) / remaining))
        # The two rotations make a quarter turn, or `angle` if the NOT comes between them.
        yield qml.RY(3 * math.pi / 4 - angle / 2, wire)
        yield Flip(wire, index[:position], last[:position])
        yield qml.RY(angle / 2 - math.pi / 4, wire)
