"""The array types, and the checks that every public function makes on its arguments."""

import math
import operator
import sys
from collections.abc import Collection
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from reference.data.names import Names, column_names, column_order

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None


def as_floats(values: Any, name: str, *, lossless: bool = False) -> Floats:
    """`values` as float64, without a copy where none is needed. What is missing becomes NaN.

    With `lossless`, which certificates need, a value that float64 would round is refused.
    """
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    floats = _converted(values := unwrapped(values), name)
    if lossless and _is_rounded(values, floats):
        raise ValueError(
            f"float64 cannot hold every value of {name} exactly, so a certificate could be false: "
            "subtract a common offset from large integers, or convert them to float64 yourself"
        )
    return floats


def _converted(values: Any, name: str) -> Floats:
    try:
        values = _as_array(values)
        if values.dtype.kind == "c":
            raise TypeError("it has complex entries")
        missing = _missing(values)
        if missing is None:
            return np.asarray(values, dtype=np.float64)
        floats = np.full(values.shape, np.nan)
        floats[~missing] = np.asarray(values)[~missing]
        return floats
    except (TypeError, ValueError, OverflowError, RuntimeError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None


def _is_rounded(values: Any, floats: Floats) -> bool:
    if hasattr(values, "iloc") and values.ndim == 2:
        types = values.dtypes
    else:
        values = np.array(values, object) if isinstance(values, list | tuple) else _as_array(values)
        types = [values.dtype]
    finer = np.array([each.kind == "O" or getattr(each, "itemsize", 8) > 8 for each in types])
    suspect = np.isfinite(floats) & (finer | (np.abs(floats) >= 2**53))
    if not suspect.any():
        return False
    given = np.asarray(values.astype(object))[suspect]
    # Python compares its own integers with floats exactly, and NumPy does not.
    return any(
        not isinstance(value, str) and (int(value) if isinstance(value, Integral) else value) != x
        for value, x in zip(given, floats[suspect].tolist(), strict=True)
    )


def unwrapped(values: Any) -> Any:
    """A torch tensor loses its gradients. An Arrow table becomes a DataFrame, whose index and
    missing values are as it declares."""
    if getattr(values, "requires_grad", False) is True and hasattr(values, "detach"):
        return values.detach()
    arrow = sys.modules.get("pyarrow")
    is_table = arrow is not None and isinstance(values, arrow.Table | arrow.RecordBatch)
    return values.to_pandas() if is_table else values


def hides_missing(values: Any) -> bool:
    """Would `np.asarray` turn a missing value of this into a number, or fail on it?"""
    if isinstance(values, list | tuple):
        return any(map(np.ma.isMaskedArray, values))
    if hasattr(values, "iloc") and values.ndim == 2:
        return any(not isinstance(kind, np.dtype) or kind.hasobject for kind in values.dtypes)
    return bool(np.ma.isMaskedArray(values))


def _as_array(values: Any) -> Any:
    if hides_missing(values):
        return np.asarray(values.astype(object)) if hasattr(values, "iloc") else np.ma.array(values)
    return values.toarray() if hasattr(values, "toarray") else np.asarray(values)


def _missing(values: Any) -> Any:
    """The entries that are masked, NaT or pandas' NA; None if the array's type allows none."""
    missing = np.ma.getmaskarray(values) if np.ma.isMaskedArray(values) else None
    if values.dtype.kind in "mM":
        absent = np.isnat(np.asarray(values))
    elif values.dtype.kind == "O" and "pandas" in sys.modules:
        absent = sys.modules["pandas"].isna(np.asarray(values))
    else:
        return missing
    return absent if missing is None else absent | missing


def check_table_shape(shape: tuple[int, ...], name: str) -> None:
    if 0 in shape:
        raise ValueError(f"{name} is empty: its shape is {shape}")
    if len(shape) != 2:
        hint = "; for points on a line use reshape(-1, 1)" if len(shape) == 1 else ""
        raise ValueError(f"{name} must be 2-D, one point a row, but has shape {shape}{hint}")


def check_finite(rows: Floats, name: str, row_numbers: Ints | range, first_row: int = 0) -> None:
    # The sum of squares is the fastest test, but it can overflow on finite entries.
    if math.isfinite(np.vdot(rows, rows)) or np.isfinite(rows).all():
        return
    row, column = np.argwhere(~np.isfinite(rows))[0]
    problem = "NaN" if np.isnan(rows[row, column]) else "infinity"
    raise ValueError(f"{name} has {problem} in row {first_row + row_numbers[row]}, column {column}")


def as_points(values: Any, name: str, *, lossless: bool = False) -> Floats:
    """A small table of finite points, held in memory."""
    points = as_floats(values, name, lossless=lossless)
    check_table_shape(points.shape, name)
    check_finite(points, name, range(len(points)))
    return points


def as_centers(
    values: Any, dimension: int, names: Names = None, *, lossless: bool = False
) -> Floats:
    """With the columns in the order of `names`, which are the data's."""
    centers = as_points(values, "centers", lossless=lossless)
    if centers.shape[1] != dimension:
        raise ValueError(
            f"centers have {centers.shape[1]} columns but data has {dimension}: "
            "their dimensions must match"
        )
    return in_order(centers, values, names, "centers")


def in_order(points: Floats, source: Any, names: Names, what: str) -> Floats:
    """The `points` that were read from `source`, with their columns in the order of `names`."""
    if names is None:
        return points
    order = column_order(column_names(unwrapped(source)), names, what)
    return np.ascontiguousarray(points[:, order])


def as_count(value: Any, name: str) -> int:
    try:
        count = operator.index(value)
    except TypeError:
        raise ValueError(f"{name} must be an integer, not {value!r}") from None
    if count < 1:
        raise ValueError(f"{name} must be at least 1, not {count}")
    return count


def check_choice(value: str, choices: Collection[str], name: str) -> None:
    if value not in choices:
        allowed = "one of " * (len(choices) > 1) + ", ".join(choices)
        raise ValueError(f"{name} must be {allowed}, not {value!r}")


def check_positive(value: float, name: str) -> None:
    if not 0 < value < math.inf:
        raise ValueError(f"{name} must be positive and finite, not {value}")


def check_accuracy(epsilon: float, delta: float) -> None:
    check_positive(epsilon, "epsilon")
    if not 0 < delta < 1:
        raise ValueError(f"delta must lie strictly between 0 and 1, not {delta}")


def squared_norms(vectors: NDArray[np.float32 | np.float64]) -> Floats:
    """The squared length along the last axis."""
    lengths: Floats = np.einsum("...d,...d->...", vectors, vectors)
    return lengths
