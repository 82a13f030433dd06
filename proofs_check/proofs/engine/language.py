"""The indices, sums and probabilities that statements are written in."""

from proofs_check.proofs.engine.sorts import INDEX_RANGES, NATURAL, ProofError
from proofs_check.proofs.engine.terms import Term, Value, symbol

INDICES = tuple(Term("index", name=name) for name in INDEX_RANGES)
omega, i, j, axis, u, u2, t, r = INDICES

# The finite ranges have these sizes: any whole numbers from 1 up.
n, k, d, copies = (symbol(name, sort=NATURAL) for name in ("n", "k", "d", "copies"))
SIZES = {i: n, j: k, axis: d, u: copies, u2: copies}

# Each outcome ω holds an endless sequence of points, drawn independently from `law`.
law = symbol("law", i)
draw = symbol("draw", omega, t, sort=i.sort)

# The rules give these symbols their meaning, so a lemma cannot be instantiated at them.
RESERVED = (n, k, d, copies, law, draw)


def total(index: Term, body: Value) -> Term:
    """The sum over a finite range. Over ω it is the expectation."""
    return Term("sum", index, body)


def least(index: Term, body: Term) -> Term:
    return Term("least", index, body)


def tally(body: Term, draws: Value) -> Term:
    """The sum of body(i) over the first `draws` points drawn."""
    result = Term("tally", i, body, draws, omega)
    if body.free & {omega, t} or omega in result.args[2].free:
        raise ProofError("a tally adds a fixed function over a fixed number of draws")
    return result


def position(copy: Term) -> Term:
    """The copies are numbered from 0, like the draws."""
    return Term("position", copy)


def expectation(body: Term) -> Term:
    return total(omega, body)


def indicator(event: Term) -> Term:
    return when(event, 1, 0)


def chance(event: Term) -> Term:
    return expectation(indicator(event))


def how_many(index: Term, condition: Term) -> Term:
    return total(index, indicator(condition))


def some(index: Term, condition: Term) -> Term:
    return how_many(index, condition) >= 1


def eq(left: Value, right: Value) -> Term:
    return Term("=", left, right)


def when(condition: Term, then: Value, otherwise: Value) -> Term:
    return Term("ite", condition, then, otherwise)


def smaller(x: Term, y: Value) -> Term:
    return when(x <= y, x, y)


def larger(x: Term, y: Value) -> Term:
    return when(x >= y, x, y)


def between(low: Value, x: Term, high: Value) -> Term:
    return (x >= low) & (x <= high)


def is_bit(x: Term) -> Term:
    return eq(x, 0) | eq(x, 1)


def sqrt(x: Value) -> Term:
    return Term("sqrt", x)


def exp(x: Value) -> Term:
    return Term("exp", x)


def log(x: Value) -> Term:
    return Term("log", x)


def norm2(vector: Term) -> Term:
    return total(axis, vector**2)


def norm(vector: Term) -> Term:
    return sqrt(norm2(vector))
