"""Refuses second derivatives of a circuit that is not differentiated by backpropagation.

PennyLane then treats the circuit's Jacobian as a constant, so a second derivative comes out wrong
with no warning. In version 0.45, `max_diff=2` does not cure that in autograd or JAX.
"""

import functools
import importlib
import math
from collections.abc import Callable
from typing import Any, NoReturn

import pennylane as qml
from autograd.extend import defvjp, primitive


def differentiable_once(node: Callable[..., Any], *arguments: Any) -> Any:
    """`node(*arguments)`, with the same gradient. To differentiate that gradient is an error."""
    frameworks = [qml.math.get_interface(x) for x in arguments]
    if "jax" in frameworks:
        identity, given = _jax_identity(), zip(arguments, frameworks, strict=True)
        results = node(*(identity(x) if framework == "jax" else x for x, framework in given))
        return importlib.import_module("jax").tree.map(_recomputed, results)
    if "torch" in frameworks:
        return _in_torch(node, arguments)
    results, structure = qml.pytrees.flatten(node(*arguments))
    return qml.pytrees.unflatten(map(_identity, results), structure)


def _refuse(*_: Any) -> NoReturn:
    raise ValueError(
        "the shift rule and the adjoint method give only first derivatives: "
        'use diff_method="backprop", on default.qubit and without shots'
    )


# Autograd and JAX each get an identity function whose slope, 1, refuses to be differentiated.
_identity, _slope = primitive(lambda x: x), primitive(lambda x, gradient: 1.0)
defvjp(_identity, lambda _, x: lambda gradient: gradient * _slope(x, gradient))
defvjp(_slope, _refuse, _refuse)


def _recomputed(value: Any) -> Any:
    """The same value. JAX 0.7.1 can abort if a jitted function only returns a device's results."""
    return qml.math.where(qml.math.isnan(value), math.nan, value)


def _jax_identity() -> Any:
    jax = importlib.import_module("jax")
    identity, slope = jax.custom_jvp(lambda x: x), jax.custom_jvp(jax.numpy.ones_like)
    identity.defjvps(lambda tangent, _, x: tangent * slope(x))
    slope.defjvp(_refuse)
    return identity


def _in_torch(node: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Each gradient gains a zero with the same inputs, which refuses to be differentiated."""
    inputs = [x for x in arguments if _is_tracked(x)]
    copies = [x.clone() if _is_tracked(x) else x for x in arguments]
    incoming: dict[int, Any] = {}

    def marked(gradient: Any) -> Any:
        zero: Any = 0 * sum(x.sum() for x in (*inputs, *incoming.values()) if x is not None)
        if zero.requires_grad:
            zero.register_hook(_refuse)
        return gradient + zero

    results = node(*copies)
    for place, result in enumerate(filter(_is_tracked, qml.pytrees.flatten(results)[0])):
        result.register_hook(functools.partial(incoming.__setitem__, place))
    for x in filter(_is_tracked, copies):
        x.register_hook(marked)
    return results


def _is_tracked(value: Any) -> bool:
    return qml.math.get_interface(value) == "torch" and getattr(value, "requires_grad", False)
