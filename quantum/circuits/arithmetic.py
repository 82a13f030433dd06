"""Reversible arithmetic from NOT, CNOT and Toffoli (Assumption 3.2).

The ripple-carry adder is that of Cuccaro, Draper, Kutin and Moulton, arXiv quant-ph/0410184.
"""

from __future__ import annotations

import functools
from collections.abc import Hashable

from quantum.circuits.arguments import Register
from quantum.circuits.subcircuit import Flip, Gate, Gates, divide, split, subcircuit, undo, within


def _columns(a: Register, b: Register, carry: Register) -> list[tuple[Hashable, ...]]:
    """From the lowest bit up: the wire that holds the carry in, and the bits of b and a."""
    low_first = list(reversed(a))
    return list(zip([*carry, *low_first[:-1]], reversed(b), low_first, strict=True))


def _ripple(a: Register, b: Register, carry: Register) -> Gates:
    """Leaves the carry out of a + b on the highest wire of a."""
    for c, y, x in _columns(a, b, carry):
        yield from (Flip(y, (x,)), Flip(c, (x,)), Flip(x, (c, y)))


@subcircuit("Add")
def add(a: Register, b: Register, carry: Register) -> Gates:
    """|a⟩|b⟩|0⟩ ↦ |a⟩|a + b mod 2^w⟩|0⟩."""
    yield from _addition(tuple(a), tuple(b), tuple(carry))


@functools.lru_cache(maxsize=2**12)
def _addition(a: Register, b: Register, carry: Register) -> tuple[Gate, ...]:
    """The gates of `add`. They are cached: building them dominates a small circuit's time."""
    gates = list(_ripple(a, b, carry))
    for c, y, x in reversed(_columns(a, b, carry)):
        gates += Flip(x, (c, y)), Flip(c, (x,)), Flip(y, (c,))
    return tuple(gates)


@subcircuit("Less")
def less_than(a: Register, b: Register, flag: Register, carry: Register) -> Gates:
    """Flips `flag` if a < b, which is when ~a + b carries out."""
    yield from within([*map(Flip, a), *_ripple(a, b, carry)], Flip(flag[0], a[:1]))


def subtract(v: Register, c: Register, difference: Register, spare: Register) -> Gates:
    """Writes v − c in two's complement, on one wire more than v has. `spare` is two zeros."""
    yield from (Flip(target, (source,)) for source, target in zip(v, difference[1:], strict=True))
    yield from reversed(_addition((spare[0], *c), difference, spare[1:]))


def _add_square(x: Register, total: Register, partial: Register, carry: Register) -> Gates:
    """Long multiplication of a signed x by itself. The sign bit has negative weight."""
    low_first, sign = x[::-1], len(x) - 1
    for p, bit in enumerate(low_first):
        width = len(total) - p
        others = (low_first[min(q, sign)] for q in range(width))
        row = [
            Flip(wire, (bit,) if other == bit else (bit, other))
            for wire, other in zip(reversed(partial[:width]), others, strict=True)
        ]
        addition = _addition(partial[:width], total[:width], carry)
        yield from within(row, *(undo(addition) if p == sign else addition))


@subcircuit("Dist²")
def squared_distance(
    point: Register, center: Register, total: Register, scratch: Register, *, dimension: int
) -> Gates:
    """|v⟩|c⟩|t⟩|0⟩ ↦ |v⟩|c⟩|t + ‖v − c‖²⟩|0⟩."""
    bits = len(point) // dimension
    difference, partial, spare = split(scratch, bits + 1, len(total), 2)
    square = list(_add_square(difference, total, partial, spare[1:]))
    for v, c in zip(divide(point, dimension), divide(center, dimension), strict=True):
        yield from within(subtract(v, c, difference, spare), *square)
