"""Real points as the unsigned integers that a QRAM holds.

Assumption 3.2 takes finite precision to be harmless. But a point that is rounded into another
cluster moves two centres by far more than it moved itself. So the encoder keeps each point in its
own cluster. It is classical and reads every row, as anything that fills a QRAM must.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from quantum.resources import Shape
from reference import assign
from reference.data.arrays import (
    Floats,
    Ints,
    as_centers,
    as_count,
    as_points,
    check_positive,
    check_table_shape,
)

MAX_BITS = 52  # float64 holds every code of this size exactly.


@dataclass(frozen=True, eq=False, repr=False)
class Encoding:
    """Codes of `bits` bits: code x stands for `origin + unit·x`, which `decode` computes.

    `points` and `centers` are integer arrays, and `shape` is their `Shape`. No point moved further
    than `error`, so no cluster's mean did.

    >>> Encoding(np.array([[0], [3]]), np.array([[1]]), bits=2, unit=0.5).decode([3])
    array([1.5])
    """

    points: Ints
    centers: Ints
    bits: int
    origin: Floats | float = 0.0
    unit: float = 1.0
    error: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "bits", as_count(self.bits, "bits"))
        check_positive(self.unit, "unit")
        for name in ("points", "centers"):
            object.__setattr__(self, name, codes := np.asarray(getattr(self, name)))
            check_table_shape(codes.shape, name)
            if codes.dtype.kind != "i" or codes.min() < 0 or int(codes.max()) >> self.bits:
                raise ValueError(f"codes must be integers from 0 to 2^{self.bits} - 1")
        if self.points.shape[1] != self.centers.shape[1]:
            raise ValueError("points and centers must have the same number of columns")

    def __eq__(self, other: object) -> bool:
        """By value, so that a copy of a circuit equals the circuit."""
        return isinstance(other, Encoding) and all(
            np.array_equal(value, vars(other)[name]) for name, value in vars(self).items()
        )

    def __hash__(self) -> int:
        return hash(self.shape)

    @property
    def shape(self) -> Shape:
        n, d = self.points.shape
        return Shape(n=n, k=len(self.centers), d=d, bits=self.bits)

    @property
    def extents(self) -> Floats:
        """The largest code in each column."""
        return np.asarray(np.maximum(self.points.max(axis=0), self.centers.max(axis=0)), np.float64)

    @property
    def diameter(self) -> float:
        """In codes, a bound on the distance between any two points or centres."""
        return max(1.0, math.hypot(*self.extents))

    def decode(self, codes: ArrayLike) -> Floats:
        return self.origin + self.unit * np.asarray(codes, dtype=np.float64)


def encode(data: ArrayLike, centers: ArrayLike, tolerance: float = 0.0) -> Encoding:
    """`data` and `centers` in the fewest bits that change no label.

    No point moves by more than `tolerance`. The unit is a power of two, so integers and binary
    fractions meet the default of 0.

    >>> codes = encode([[0.0], [1.5]], centers=[[0.5]])
    >>> codes.points.tolist(), codes.bits, codes.unit
    ([[0], [3]], 2, 0.5)
    """
    points = as_points(data, "data")
    centers = as_centers(centers, points.shape[1])
    if not 0 <= tolerance < math.inf:
        raise ValueError(f"tolerance must be finite and not negative, not {tolerance}")
    both = np.vstack([points, centers])
    origin = both.min(axis=0)
    with np.errstate(over="ignore"):
        span = float((both - origin).max()) or tolerance or 1.0
    labels = assign(points, centers)
    for bits, unit in _precisions(points[:64], origin, span, tolerance):
        exact = (points - origin) / unit
        rounded = Encoding(_round(exact), _round((centers - origin) / unit), bits, origin, unit)
        encoding = _keep_labels(rounded, exact, labels, tolerance)
        if encoding is not None:
            return encoding
    raise ValueError(
        f"{MAX_BITS} bits cannot hold points that span {span:.3g} to within {tolerance:.3g} "
        "and keep their labels: ask for less accuracy, or merge centres that nearly coincide"
    )


def nearest_codes(points: Ints, centers: Ints) -> Ints:
    """Labels in exact integer arithmetic. Ties go to the lowest index."""
    largest = int(max(points.max(initial=0), centers.max()))
    wide = points.astype(np.int64 if centers.shape[1] * largest**2 < 2**63 else object)
    sites = centers.astype(wide.dtype)
    # ‖v − c‖² − ‖v‖², in an order in which no term overflows.
    products = wide @ sites.T
    labels: Ints = ((sites**2).sum(axis=1) - products - products).argmin(axis=1)
    return labels


def _precisions(
    sample: Floats, origin: Floats, span: float, tolerance: float
) -> list[tuple[int, float]]:
    """The numbers of bits, each with its unit, that a `sample` of the rows does not rule out."""
    if not span < 2.0**1023:
        return []
    bits = np.arange(1, MAX_BITS + 1)
    units = np.maximum(np.ldexp(1.0, math.frexp(span)[1] - bits), math.ulp(0))
    units[span / units > 2.0**bits - 1] *= 2
    exact = (sample - origin) / units[:, None, None]
    fine = units * np.linalg.norm(np.rint(exact) - exact, axis=2).max(axis=1) <= tolerance
    return list(zip(bits[fine].tolist(), units[fine].tolist(), strict=True))


def _round(values: Floats) -> Ints:
    return np.rint(values).astype(np.intp)


def _keep_labels(
    rounded: Encoding, exact: Floats, labels: Ints, tolerance: float
) -> Encoding | None:
    """Move each mislabelled point toward its own centre. None if that exceeds the tolerance."""
    codes = rounded.points.copy()
    strays = np.arange(len(codes))
    for pull in 2.0 ** np.arange(-rounded.bits, 2):
        error = rounded.unit * float(np.linalg.norm(codes - exact, axis=1).max())
        if error > tolerance:
            break
        strays = strays[nearest_codes(codes[strays], rounded.centers) != labels[strays]]
        if len(strays) == 0:
            return replace(rounded, points=codes, error=error)
        home = rounded.centers[labels[strays]]
        codes[strays] = _round(exact[strays] + min(pull, 1) * (home - exact[strays]))
    return None
