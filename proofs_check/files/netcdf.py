"""netCDF's conventions for missing, unsigned and scaled values in an HDF5 data set."""

from typing import Any

import numpy as np

from proofs_check.files.table import ReadOptions

_LIMITS = ("_FillValue", "missing_value", "valid_range", "valid_min", "valid_max")
_SCANNED_AT_ONCE = 1 << 20  # Values. This keeps the scan of a mapped array to a megabyte.


def decoded(dataset: Any, stored: Any, options: ReadOptions) -> Any:
    """`stored` itself if no convention applies, or else float64 with NaN for missing values."""
    attributes, kind = dataset.attrs, stored.dtype.kind
    limits = {name: np.ravel(attributes[name]) for name in _LIMITS if name in attributes}
    limits = {name: limit for name, limit in limits.items() if limit.dtype.kind in "iuf"}
    if "_FillValue" not in limits and (fill := _default_fill(dataset, stored)) is not None:
        limits["_FillValue"] = np.array([fill], stored.dtype)
    unsigned = kind == "i" and "true" in str(attributes.get("_Unsigned")).lower()
    scale = np.array(attributes.get("scale_factor", 1), float)
    offset = np.array(attributes.get("add_offset", 0), float)
    if kind not in "iuf" or not (limits or unsigned or np.any(scale != 1) or offset.any()):
        return stored
    options.check_cells(stored.size)
    packed = stored.view(stored.dtype.str.replace("i", "u")) if unsigned else stored
    values = np.asarray(packed, float) * scale + offset
    for name, limit in limits.items():
        if kind == "f" or (unsigned and limit.dtype == stored.dtype):
            limit = limit.astype(packed.dtype)
        if not name.startswith("valid"):
            # NumPy 2.0's other method overflows on the fill value of uint64.
            values[np.isin(packed, limit, kind="sort")] = np.nan
            continue
        # A range applies to the packed values, unless it is of floats and they are integers.
        compared = values if limit.dtype.kind == "f" != kind else packed
        values[(name != "valid_max") & (compared < limit[0])] = np.nan
        values[(name != "valid_min") & (compared > limit[-1])] = np.nan
    return values


def _default_fill(dataset: Any, stored: Any) -> float | None:
    """netCDF's value for a masked cell without a _FillValue, if it occurs. Bytes have none."""
    size, kind = stored.itemsize, stored.dtype.kind
    if kind not in "iuf" or size < (4 if kind == "f" else 2):
        return None
    inset = 2 if size == 8 else 1
    fills = {"i": inset - 2 ** (8 * size - 1), "u": 2 ** (8 * size) - inset, "f": 15 * 2.0**119}
    fill: float = fills[kind]
    is_netcdf = "_NCProperties" in dataset.file.attrs or "_Netcdf4Coordinates" in dataset.attrs
    flat = stored.reshape(-1)
    blocks = (flat[at : at + _SCANNED_AT_ONCE] for at in range(0, flat.size, _SCANNED_AT_ONCE))
    applies = is_netcdf or dataset.fillvalue == fill
    return fill if applies and any(fill in block for block in blocks) else None
