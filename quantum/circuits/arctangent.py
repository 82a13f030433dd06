"""The estimator's phase from arithmetic, for a machine that has no gate `turn`.

CORDIC rotates a vector (A, B) toward the axis by ±arctan 2⁻ⁱ for i = 0, 1, ..., which takes only
shifts and additions. The signs spell arctan(B/A), and one RZ on each applies the phase.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass

import pennylane as qml

from quantum.circuits.arguments import check_size
from quantum.circuits.arithmetic import add
from quantum.circuits.subcircuit import Flip, Gates, Register, split, subcircuit, within, write
from quantum.estimators.grid import GRID, GRID_BITS


@dataclass(frozen=True)
class Cordic:
    """Registers have `width` wires, of which `fraction` lie below the unit of a code."""

    iterations: int
    fraction: int
    width: int

    @classmethod
    def reaching(cls, error: float, scale: float, reach: float) -> Cordic:
        """Enough for this `error` in the phase, wherever |x − guess| ≤ `reach`.

        The angle left after the last rotation takes half of the error, and truncation a quarter.
        The last quarter pays for not updating A in the later rotations.
        """
        iterations, across = math.ceil(math.log2(8 / error)), 2 * GRID / scale
        fraction = max(0, math.ceil(math.log2((12 * iterations + 32) / (error * across))))
        longest = 1.65 * math.hypot(across, (GRID - 1) * reach)  # CORDIC's gain is below 1.65.
        return cls(iterations, fraction, fraction + math.ceil(math.log2(longest)) + 1)

    @property
    def saved(self) -> list[int]:
        """The sizes of the registers that save B, for each rotation that still updates A."""
        return [self.width - i for i in range(min(self.iterations, self.iterations // 3 + 2))]

    @property
    def work_wires(self) -> int:
        return 4 * self.width + 1 + sum(self.saved)


@subcircuit("Signs")
def arctangent_signs(
    grid: Register,
    value: Register,
    member: Register,
    signs: Register,
    work: Register,
    *,
    guess: float,
    scale: float,
    cordic: Cordic,
) -> Gates:
    """Sets `signs` so that Σ (−1)^sign·arctan 2⁻ⁱ ≈ arctan(scale·u·(x − guess)). Dirties `work`."""
    check_size(grid, GRID_BITS, "grid")
    check_size(signs, cordic.iterations, "signs")
    width, one = cordic.width, 2**cordic.fraction
    offset, a, b, temporary, carry, *saved = split(work, *[width] * 4, 1, *cordic.saved)

    top = width - cordic.fraction
    yield from _shifted(value, offset[:top], top - len(value), member)
    constant = write(temporary, -round(guess * one) % 2**width, member)
    yield from within(constant, add(temporary, offset, carry))
    # u = Σ ±2^p/16, with the signs of the grid's bits.
    for p, bit in enumerate(reversed(grid)):
        yield from _add_if(offset[p:], b[: width - p], carry, bit, 1)
    yield from write(a, round(2 * GRID / scale * one))

    for i, sign in enumerate(signs):
        old = saved[i] if i < len(saved) else ()
        yield Flip(sign, b[:1])
        yield from _shifted(b, old, 0)
        yield from within(_shifted(a, temporary, i), *_add_if(temporary, b, carry, sign, 1))
        if old:
            yield from within(_shifted(old, temporary, i), *_add_if(temporary, a, carry, sign, 0))


def _shifted(source: Register, target: Register, shift: int, controls: Register = ()) -> Gates:
    """Copies a signed number `shift` places down, and drops the bits that fall off the end."""
    for place, wire in enumerate(target):
        yield Flip(wire, (*controls, source[max(0, place - shift)]))


def _add_if(a: Register, b: Register, carry: Register, control: Hashable, value: int) -> Gates:
    """Gives b + a where `control` holds `value`, and otherwise b − a, computed as ~(~b + a)."""
    yield from within([Flip(wire, (control,), (1 - value,)) for wire in b], add(a, b, carry))


@subcircuit("Arctan")
def arithmetic_turn(
    grid: Register,
    value: Register,
    member: Register,
    work: Register,
    *,
    guess: float,
    scale: float,
    cordic: Cordic,
) -> Gates:
    """`turn` on one coordinate, to within the error of `cordic`. `member` is one wire or none."""
    signs, rest = split(work, cordic.iterations, cordic.work_wires)
    given = grid, value, member, signs, rest
    compute = arctangent_signs(*given, guess=guess, scale=scale, cordic=cordic)
    yield from within([compute], *(qml.RZ(-4 * math.atan(2.0**-i), s) for i, s in enumerate(signs)))
