"""Random scripts: any rule, on any terms, with a term of the wrong sort now and then.

Each script favours a few rules, forms and ranges, picked at random. Rare combinations then come up
far more often than if every script drew evenly from everything.
"""

import inspect
import random
from collections import Counter, defaultdict
from contextlib import suppress
from itertools import product

from proofs_check.proofs.engine import language as lang
from proofs_check.proofs.engine import smt
from proofs_check.proofs.engine.implication import Implication
from proofs_check.proofs.engine.kernel import Proof
from proofs_check.proofs.engine.linearity import normal_form
from proofs_check.proofs.engine.solvers import Answer, ask_z3
from proofs_check.proofs.engine.sorts import ProofError
from proofs_check.proofs.engine.terms import Term, symbol, term
from tests.proofs_check.proofs.finite_models import INDICES, REALS, Model, Undecided

RULES = [name for name, _ in inspect.getmembers(Proof, inspect.isfunction) if name[0] != "_"]
RANGES = list(INDICES.values())
STEPS, PLACES = 25, 4  # of a script, and at which each fact is evaluated
LARGEST = 70  # parts of a formula: larger ones cost much and show no more


class Terms:
    def __init__(self, rng):
        self.rng = rng
        self.carelessness = rng.choice((0, 0.3, 0.6))
        self._weights = defaultdict(lambda: rng.choice((1, 4)))
        self._bound = []

    def favoured(self, options):
        return self.rng.choices(options, [self._weights[option] for option in options])[0]

    def of(self, sort, depth=2):
        """A term of this sort, but for a slip in one of its arguments that the checker allows."""
        forms = self._forms(sort, depth)
        while True:
            with suppress(ProofError):
                return forms[self.favoured(list(forms))]()

    def argument(self, sort, depth):
        if self.rng.random() < self.carelessness:
            sort = self.rng.choice(["", self.rng.choice(["formula", *RANGES])])
        return self.of(sort, depth)

    def index(self, sort=None):
        return self.favoured([x for x in lang.INDICES if sort in (None, x.sort)])

    def near(self, x):
        """x itself, or x with any one part changed."""
        part = self.rng.choice(list(x.parts()))
        return self.rng.choice([x, x.replace(part, self.argument(part.sort, 0))])

    def _forms(self, sort, depth):
        pick = self.rng.choice

        def build(ops, *sorts):
            return lambda: Term(pick(ops), *(self.argument(each, depth - 1) for each in sorts))

        def bind(op, index, *sorts):
            self._bound.append(index)
            body = self.argument("", depth - 1)
            self._bound.pop()
            return Term(op, index, body, *(self.argument(each, depth - 1) for each in sorts))

        def unknown(arity):
            ranges = [self.index().sort for _ in range(arity - len(self._bound[-1:]))]
            args = (self.argument(each, depth - 1) for each in ranges)
            return symbol(pick("fg"), *self._bound[-1:], *args, sort=sort)

        if sort == "formula":
            leaves = {"relation": build(["<=", "<", "="], "", "")}
            branches = {"join": build(["and", "or", "=>"], sort, sort), "not": build(["not"], sort)}
            return leaves | (branches if depth > 0 else {})
        leaves = {"constant": lambda: unknown(0)}
        branches = {"function": lambda: unknown(pick((1, 1, 2)))}
        if sort == "":
            leaves |= {"number": lambda: term(pick(REALS)), "law": lambda: lang.law}
            branches |= {
                "whole": lambda: self.of("natural", depth - 1),
                "arithmetic": build(["+", "*"], "", ""),
                "curve": build(["inverse", "sqrt", "exp", "log"], ""),
                "ite": build(["ite"], "formula", "", ""),
                "sum": lambda: bind(pick(["sum", "sum", "least"]), self.index()),
                "tally": lambda: bind("tally", lang.i, "natural", "outcome"),
            }
        else:
            leaves["index"] = lambda: self.index(sort)
        if sort == "point":
            leaves["draw"] = lambda: lang.draw
        if sort == "natural":
            counts = [term(0), term(1), lang.position(lang.u), *lang.SIZES.values()]
            leaves |= {"count": lambda: pick(counts), "time": lambda: lang.t}
            branches["arithmetic"] = build(["+", "*"], sort, sort)
        return branches if depth > 0 and self.rng.random() < 0.75 else leaves


class Script:
    """One model, hypotheses that are true in it, and the facts that the checker has granted."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.terms, self.model = Terms(self.rng), Model(seed)
        guesses = [self.terms.of("formula", 1) for _ in range(self.rng.choice((0, 0, 4)))]
        self.hypotheses = tuple(x for x in guesses if self._true_everywhere(x))
        self.proof = Proof({x: x for x in self.hypotheses})
        self.proof.have(self.terms.of("", 1) ** 2 >= 0)  # a first fact for the rules to work on

    def step(self, rule):
        """The new facts, if the kernel allows the attempt and z3 confirms what it asks."""
        before, asked = dict(self.proof.facts), len(self.proof.obligations)
        with suppress(ProofError):
            self._attempt(rule)
            steps = self.proof.obligations[asked:]
            new = [fact for fact in self.proof.facts if fact not in before]
            if new and all(map(_is_small, new)) and all(map(_is_confirmed, steps)):
                return new
        self.proof.facts = before
        return []

    def truth_values(self, fact):
        for _ in range(PLACES):
            with suppress(Undecided):
                yield self.model.value(fact, self.model.random_place())

    def _attempt(self, rule):
        terms, fact, apply = self.terms, self._fact(), getattr(self.proof, rule)
        if rule == "have":
            hiding = self.rng.choices(list(fact.parts()), k=self.rng.choice((0, 2)))
            return apply(self._goal(fact), fact, self._fact(), hiding=hiding)
        if rule in ("rearrange", "induction"):
            return apply(self._goal(fact), fact)
        if rule == "termwise":
            return apply([terms.index()], self._goal(fact), fact)
        if rule == "use":
            lemma = Implication(name="lemma", hypotheses=self.hypotheses, conclusions=(fact,))
            return apply(lemma, dict([self._definition(fact)]), self._fact())
        if rule == "at":
            index = self._part(fact, "index")
            return apply(fact, {index: terms.argument(index.sort, 1)})
        if rule == "add_up":
            return apply(fact, self._part(fact, "index"))
        if rule == "rename":
            return apply(Term("sum", terms.index(), terms.of("")), terms.index())
        if rule == "whole":
            return apply(terms.of(self.rng.choice(["natural"] * 4 + [""]), 1))
        if rule == "next_draw":
            x, y = lang.tally(symbol("f", lang.i), lang.t), terms.of("", 1)
            return apply(terms.near(self.rng.choice([x, x**2, x + y, x * y])))
        arguments = {
            "index": terms.index,
            "nonnegative": lambda: fact,
            "bound": lambda: fact,
            "x": lambda: terms.argument("", self.rng.choice((1, 1, 2))),
            "y": lambda: terms.of("", 1),
        }
        return apply(*(arguments[name]() for name in inspect.signature(apply).parameters))

    def _fact(self):
        """Often the latest, so that steps build on each other."""
        facts = list(self.proof.facts)
        return self.rng.choice([facts[-1], self.rng.choice(facts)])

    def _part(self, x, op):
        return self.rng.choice(
            [part for part in x.parts() if part.op == op] or [self.terms.index()]
        )

    def _goal(self, fact):
        """A guess, a near miss of a fact, or something likely to follow."""
        x = self.terms.of("")
        goals = [
            lambda: self.terms.of("formula"),
            lambda: self.terms.near(fact),
            lambda: lang.eq(x, normal_form(x)),
            lambda: lang.eq(x, x.at({lang.t: 0})),
            lambda: x**2 >= 0,
            lambda: self.terms.of("formula", 1).implies(fact),
        ]
        return self.rng.choice(goals)()

    def _definition(self, fact):
        """One of the fact's symbols at some indices, and a term to put for it."""
        old = self._part(fact, "symbol")
        # A wrong argument names no range, so try the symbol's own, or any.
        guess = old.sort if old.sort in RANGES else None
        indices = [self.terms.index(arg.sort if arg.sort in RANGES else guess) for arg in old.args]
        value = self.rng.choice([self.terms.argument(old.sort, 1), *indices, *indices])
        return symbol(old.name, *indices, sort=old.sort), value

    def _true_everywhere(self, x):
        names = sorted({part.name for part in x.parts() if part.op == "index"})
        if x.sort != "formula" or {"t", "r"} & set(names):
            return False
        places = product(*(self.model.ranges[INDICES[name]] for name in names))
        with suppress(Undecided, TypeError):
            return all(self.model.value(x, dict(zip(names, p, strict=True))) for p in places)
        return False


def _is_small(x):
    return sum(1 for _ in x.parts()) <= LARGEST


def _is_confirmed(step):
    formulas = [*step.premises, ~step.goal]
    return all(map(_is_small, formulas)) and ask_z3(smt.script(formulas)) is Answer.UNSAT


def findings(seeds, confirmed: Counter):
    """Each (kind, rule, fact, seed) where a granted fact is "false" or "meaningless".

    `confirmed` counts, by rule, the facts that were evaluated and found true.
    """
    for seed in seeds:
        script = Script(seed)
        rules = [*script.rng.sample(RULES, 3), "use", "use", script.rng.choice(["at", "add_up"])]
        for rule in script.rng.choices(rules, k=STEPS):
            for fact in script.step(rule):
                try:
                    values = list(script.truth_values(fact))
                except (TypeError, AttributeError):
                    values = [None]
                if all(value is True for value in values):
                    confirmed[rule] += bool(values)
                    continue
                del script.proof.facts[fact]
                yield (
                    "false" if any(v is False for v in values) else "meaningless",
                    rule,
                    fact,
                    seed,
                )
