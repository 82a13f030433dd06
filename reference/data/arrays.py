"""The array types, and the checks that every public function makes on its arguments."""

import math
import operator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None


def as_floats(values: Any, name: str) -> Floats:
    """`values` as float64, without a copy where none is needed."""
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    try:
        values = np.asanyarray(values)
        if values.dtype.kind == "c":
            raise TypeError("it has complex entries")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None


def check_table_shape(shape: tuple[int, ...], name: str) -> None:
    if 0 in shape:
        raise ValueError(f"{name} is empty: its shape is {shape}")
    if len(shape) != 2:
        hint = "; for points on a line use reshape(-1, 1)" if len(shape) == 1 else ""
        raise ValueError(f"{name} must be 2-D, one point a row, but has shape {shape}{hint}")


def check_finite(rows: Floats, name: str, row_numbers: Ints | range, first_row: int = 0) -> None:
    # The sum of squares is the quickest look at every entry, but can also overflow.
    if math.isfinite(np.vdot(rows, rows)) or np.isfinite(rows).all():
        return
    row, column = np.argwhere(~np.isfinite(rows))[0]
    problem = "NaN" if np.isnan(rows[row, column]) else "infinity"
    raise ValueError(f"{name} has {problem} in row {first_row + row_numbers[row]}, column {column}")


def as_points(values: Any, name: str) -> Floats:
    """A small table of finite points, held in memory."""
    points = as_floats(values, name)
    check_table_shape(points.shape, name)
    check_finite(points, name, range(len(points)))
    return points


def as_centers(values: Any, dimension: int) -> Floats:
    centers = as_points(values, "centers")
    if centers.shape[1] != dimension:
        raise ValueError(
            f"centers have {centers.shape[1]} columns but data has {dimension}: "
            "their dimensions must match"
        )
    return centers


def as_count(value: Any, name: str) -> int:
    try:
        count = operator.index(value)
    except TypeError:
        raise ValueError(f"{name} must be an integer, not {value!r}") from None
    if count < 1:
        raise ValueError(f"{name} must be at least 1, not {count}")
    return count


def check_positive(value: float, name: str) -> None:
    if not 0 < value < math.inf:
        raise ValueError(f"{name} must be positive and finite, not {value}")


def check_accuracy(epsilon: float, delta: float) -> None:
    check_positive(epsilon, "epsilon")
    if not 0 < delta < 1:
        raise ValueError(f"delta must lie strictly between 0 and 1, not {delta}")


def squared_norms(vectors: Floats) -> Floats:
    """The squared length along the last axis."""
    lengths: Floats = np.einsum("...d,...d->...", vectors, vectors)
    return lengths
