"""What a term means in a small model. Only a term's op, name and args, and a symbol's sort, are
read: nothing here substitutes, normalises or trusts the checker's idea of a free index."""

import math
import random
from fractions import Fraction
from itertools import product
from typing import NamedTuple

HORIZON = 3  # an outcome is the first three draws
EFFORT = 600  # the parts that one evaluation may visit
SIZES = {"n": "point", "k": "cluster", "d": "coordinate", "copies": "copy"}
INDICES = {
    "omega": "outcome",
    "i": "point",
    "j": "cluster",
    "axis": "coordinate",
    "u": "copy",
    "u2": "copy",
    "t": "natural",
    "r": "natural",
}
REALS = (-2, -1, 0, Fraction(1, 2), 1, 3)


class Undecided(Exception):
    """The value needs a draw past the horizon, too much effort, or too much precision."""


class Member(NamedTuple):
    """An element of a range that is not made of numbers."""

    range: str
    place: int | tuple[int, ...]


class Model:
    """Random sizes, a random law, and a random table for each symbol, filled in as it is read."""

    def __init__(self, seed):
        self._rng = rng = random.Random(seed)
        self.ranges = {
            name: [Member(name, place) for place in range(rng.choice((1, 2, 2, 2)))]
            for name in SIZES.values()
        }
        first = Fraction(rng.choice((0, 1, 1, 2)), 3)
        self.law = [first, 1 - first] if len(self.ranges["point"]) == 2 else [1]
        sequences = product(range(len(self.law)), repeat=HORIZON)
        self.chance = {Member("outcome", s): math.prod(self.law[p] for p in s) for s in sequences}
        self.ranges |= {"outcome": list(self.chance), "natural": range(HORIZON), "": REALS}
        self._tables = {}

    def random_place(self):
        return {index: self._rng.choice(self.ranges[sort]) for index, sort in INDICES.items()}

    def value(self, x, place):
        self._effort = 0
        return self._value(x, place)

    def _value(self, x, place):
        self._effort += 1
        if self._effort > EFFORT:
            raise Undecided
        match x.op:
            case "number":
                return Fraction(x.name) if "/" in x.name else int(x.name)
            case "index":
                return place[x.name]
            case "sum" | "least" | "tally":
                return self._bind(x, place)
        args = [self._value(arg, place) for arg in x.args]
        return self._look_up(x.name, x.sort, args) if x.op == "symbol" else MEANINGS[x.op](*args)

    def _bind(self, x, place):
        index, body, *rest = x.args

        def at(member):
            return self._value(body, place | {index.name: member})

        if x.op == "tally":
            draws, outcome = (self._value(arg, place) for arg in rest)
            return sum(at(_draw(outcome, time)) for time in range(math.ceil(draws)))
        members = self.ranges[INDICES[index.name]]
        if x.op == "least":
            return min(map(at, members))
        return sum(self.chance.get(member, 1) * at(member) for member in members)

    def _look_up(self, name, sort, args):
        ranges = [arg.range if isinstance(arg, Member) else "number" for arg in args]
        match name, sort, ranges:
            case "law", "", ["point"]:
                return self.law[args[0].place]
            case "draw", "point", ["outcome", "number"]:
                return _draw(*args)
            case _, "natural", [] if name in SIZES:
                return len(self.ranges[SIZES[name]])
        key = (name, sort, *args)
        if key not in self._tables:
            self._tables[key] = self._rng.choice(self.ranges[sort])
        return self._tables[key]


def _draw(outcome, time):
    if time not in range(HORIZON):
        raise Undecided
    return Member("point", outcome.place[int(time)])


def _sign(x, y=0):
    """Exact on fractions. Floats, which only exp, log and sqrt make, must be clearly one or two."""
    if isinstance(x - y, float) and abs(x - y) < 1e-6 * (1 + abs(x) + abs(y)):
        if abs(x - y) < 1e-14 * abs(x):
            return 0
        raise Undecided
    return (x > y) - (x < y)


def _exp(x):
    if abs(x) > 5:
        raise Undecided
    return math.exp(x)


# The checker may assume nothing of 1/0, or of the root or logarithm of a negative number.
MEANINGS = {
    "+": lambda *xs: sum(xs),
    "*": lambda *xs: math.prod(xs),
    "inverse": lambda x: Fraction(1) / x if _sign(x) else 7,
    "sqrt": lambda x: math.sqrt(x) if _sign(x) >= 0 else -7,
    "log": lambda x: math.log(x) if _sign(x) > 0 else 3,
    "exp": _exp,
    "position": lambda copy: copy.place,
    "ite": lambda condition, x, y: x if condition else y,
    "<=": lambda x, y: _sign(x, y) <= 0,
    "<": lambda x, y: _sign(x, y) < 0,
    "=": lambda x, y: _sign(x, y) == 0,
    "and": lambda p, q: p and q,
    "or": lambda p, q: p or q,
    "not": lambda p: not p,
    "=>": lambda p, q: q or not p,
}
