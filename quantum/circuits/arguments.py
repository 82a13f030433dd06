"""Checks a subcircuit's arguments against their annotations, and makes them immutable."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, TypeAlias

import numpy as np
from pennylane.operation import Operator

from quantum.encoding import Encoding
from quantum.schedule import Schedule

Register: TypeAlias = Sequence[Hashable]

_CLASSES = {"Operator": Operator, "Encoding": Encoding, "Schedule": Schedule}
_PLAIN = (int, float, bool, type(None))


def as_part(value: Any, name: str, annotation: Any) -> Any:
    """An operation, or a register as a tuple."""
    _check_class(value, name, annotation)
    if type(value) is tuple or (isinstance(value, Operator) and annotation != "Register"):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 1:
        return tuple(value.tolist())
    unordered = isinstance(value, Set | Mapping) and not isinstance(value, Sequence)
    whole = isinstance(value, str | bytes | Operator | np.ndarray)
    if unordered or whole or not isinstance(value, Iterable):
        raise ValueError(f"{name} must be a list of wires, not {value!r}")
    return tuple(value)


def as_setting(value: Any, name: str, annotation: Any) -> Any:
    _check_class(value, name, annotation)
    return _frozen(value)


def _frozen(value: Any) -> Any:
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        if array.ndim == 2 and array.dtype != object:
            return tuple(map(tuple, array.tolist()))
        value = array.tolist()
    if isinstance(value, str) or not isinstance(value, Iterable):
        return value
    return tuple([item if type(item) in _PLAIN else _frozen(item) for item in value])


def _check_class(value: Any, name: str, annotation: Any) -> None:
    if not isinstance(value, _CLASSES.get(annotation, object)):
        raise ValueError(f"{name} must be of type {annotation}, not {type(value).__name__}")


def check_size(register: Register, wires: int, name: str) -> None:
    if len(register) != wires:
        raise ValueError(f"{name} needs {wires} wires, but has {len(register)}")


def check_room(register: Register, wires: int, name: str) -> None:
    if len(register) < wires:
        check_size(register, wires, name)
