"""Digests of what an operation does, for PennyLane's hashes.

PennyLane hashes the text of an operation's settings. The text of an array is abridged, and that
of a function is its address, so two different circuits could share a hash and a cached result.
"""

from __future__ import annotations

import dataclasses
import hashlib
from typing import Any

import numpy as np
from pennylane.operation import Operator


def digest(*values: Any) -> str:
    return hashlib.sha256(repr(_exact(values)).encode()).hexdigest()[:24]


def _exact(value: Any) -> Any:
    """A substitute for `value` whose repr identifies it exactly."""
    if isinstance(value, Operator):
        return type(value).__name__, hash(value)
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if dataclasses.is_dataclass(value):
        return type(value).__name__, _exact(tuple(vars(value).values()))
    if isinstance(value, tuple | list):
        return [item if type(item) is int else _exact(item) for item in value]
    return value
