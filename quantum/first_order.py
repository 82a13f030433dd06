"""Refuses second derivatives of a circuit that is differentiated by the shift rule.

PennyLane treats the shift rule's Jacobian as a constant, so a second derivative comes out wrong
with no warning. In version 0.45, `max_diff=2` does not cure that in autograd or JAX.
"""

import importlib
from collections.abc import Callable
from typing import Any, NoReturn

import pennylane as qml
from autograd.extend import defvjp, primitive


def differentiable_once(node: Callable[..., Any], *angles: Any) -> Any:
    """`node(*angles)`, with the same gradient. To differentiate that gradient is an error."""
    framework = qml.math.get_interface(*angles)
    if framework == "jax":
        return node(*map(_jax_identity(), angles))
    return _in_torch(node, angles) if framework == "torch" else _identity(node(*angles))


def _refuse(*_: Any) -> NoReturn:
    raise ValueError('the shift rule gives only first derivatives: use diff_method="backprop"')


# Autograd and JAX each get an identity function whose slope, 1, refuses to be differentiated.
_identity, _slope = primitive(lambda x: x), primitive(lambda x, gradient: 1.0)
defvjp(_identity, lambda _, x: lambda gradient: gradient * _slope(x, gradient))
defvjp(_slope, _refuse, _refuse)


def _jax_identity() -> Any:
    jax = importlib.import_module("jax")
    identity, slope = jax.custom_jvp(lambda x: x), jax.custom_jvp(jax.numpy.ones_like)
    identity.defjvps(lambda tangent, _, x: tangent * slope(x))
    slope.defjvp(_refuse)
    return identity


def _in_torch(node: Callable[..., Any], angles: tuple[Any, ...]) -> Any:
    """Each gradient gains a zero with the same inputs, which refuses to be differentiated."""
    copies = [x.clone() for x in angles]
    incoming: dict[str, Any] = {}

    def marked(gradient: Any) -> Any:
        zero: Any = 0 * sum(x.sum() for x in (*angles, *incoming.values()))
        if zero.requires_grad:
            zero.register_hook(_refuse)
        return gradient + zero

    result = node(*copies)
    if result.requires_grad:
        result.register_hook(lambda gradient: incoming.update(gradient=gradient))
    for x in copies:
        if x.requires_grad:
            x.register_hook(marked)
    return result
