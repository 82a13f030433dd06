"""Binomial tails: exactly in rationals, and for large b enclosed in mpmath intervals."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Protocol, TypeAlias

from mpmath.ctx_iv import MPIntervalContext


class Interval(Protocol):
    """An interval of mpmath, which has no types of its own. `a` and `b` are its ends.

    A Fraction is no operand: `interval` encloses one first.
    """

    a: Interval
    b: Interval
    mid: Interval

    def __add__(self, other: Operand, /) -> Interval: ...
    def __radd__(self, other: Operand, /) -> Interval: ...
    def __sub__(self, other: Operand, /) -> Interval: ...
    def __rsub__(self, other: Operand, /) -> Interval: ...
    def __mul__(self, other: Operand, /) -> Interval: ...
    def __rmul__(self, other: Operand, /) -> Interval: ...
    def __truediv__(self, other: Operand, /) -> Interval: ...
    def __pow__(self, other: int, /) -> Interval: ...
    def __neg__(self) -> Interval: ...
    def __abs__(self) -> Interval: ...
    def __lt__(self, other: Operand, /) -> bool: ...
    def __le__(self, other: Operand, /) -> bool: ...
    def __gt__(self, other: Operand, /) -> bool: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __contains__(self, other: Operand, /) -> bool: ...
    def __float__(self) -> float: ...


Operand: TypeAlias = Interval | float


class _Context(Protocol):
    prec: int

    def mpf(self, value: Operand | Sequence[Operand], /) -> Interval: ...
    def sqrt(self, value: Operand, /) -> Interval: ...
    def exp(self, value: Operand, /) -> Interval: ...
    def log(self, value: Operand, /) -> Interval: ...
    def log10(self, value: Operand, /) -> Interval: ...
    def loggamma(self, value: Operand, /) -> Interval: ...
    def nstr(self, value: Interval, digits: int, /) -> str: ...


# We keep a context of our own, since mpmath's global precision belongs to whoever else imports it.
iv: _Context = MPIntervalContext()
iv.prec = 100  # In bits. The logarithm of a tail at b = 10⁶ loses about 25 of them.

_ONE = 1 << 80  # The unit of the fixed-point sum of a tail, which needs 30 bits and its roundings.


def interval(value: Fraction | int) -> Interval:
    return iv.mpf(value.numerator) / value.denominator


def total(terms: Iterable[Interval]) -> Interval:
    return sum(terms, iv.mpf(0))


def exact_lower_tail(m: int, b: int, p: Fraction) -> Fraction:
    """P(X ≤ m) for X ~ Binomial(b, p)."""
    hit, miss = p.numerator, p.denominator - p.numerator
    m = min(m, b)
    total = 0
    for i in range(m + 1):
        total = total * miss + math.comb(b, i) * hit**i
    return Fraction(total * miss ** (b - m), p.denominator**b)


def lower_tail(m: int, b: int, p: Fraction) -> Interval:
    """An interval around P(X ≤ m) for X ~ Binomial(b, p), where 0 ≤ m < bp and p < 1."""
    if not (0 <= m < b * p and p < 1):
        raise ValueError(f"m={m} is not in the lower tail of Binomial({b}, {p})")
    log_ways = iv.loggamma(b + 1) - iv.loggamma(m + 1) - iv.loggamma(b - m + 1)
    last_term = iv.exp(log_ways + m * iv.log(interval(p)) + (b - m) * iv.log(interval(1 - p)))
    return last_term * iv.mpf(_tail_over_last_term(m, b, p)) / _ONE


def _tail_over_last_term(m: int, b: int, p: Fraction) -> tuple[int, int]:
    """Sum the terms downward from m in fixed point, rounding one copy down and one up."""
    hit, miss = p.numerator, p.denominator - p.numerator
    low = high = low_sum = high_sum = _ONE
    for i in range(m, 0, -1):
        up, down = i * miss, (b - i + 1) * hit
        if high < _ONE >> 30:
            # The ratio up/down only falls from here, so a geometric series bounds the rest.
            return low_sum, high_sum + high * up // (down - up) + 1
        low, high = low * up // down, high * up // down + 1
        low_sum, high_sum = low_sum + low, high_sum + high
    return low_sum, high_sum
