"""The only ways to obtain a fact: a hypothesis, a solver step, a lemma, or a trusted rule.

A script cannot assert anything. It cites facts that it has, and the kernel notes what the solver
must then confirm.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from proofs_check.proofs.engine import language as lang
from proofs_check.proofs.engine.implication import Implication
from proofs_check.proofs.engine.language import eq, exp, expectation, i, omega, r, t, total
from proofs_check.proofs.engine.linearity import normal_form
from proofs_check.proofs.engine.rules import Rule
from proofs_check.proofs.engine.sorts import NATURAL, ProofError
from proofs_check.proofs.engine.terms import Term, Value, formula, term


@dataclass(frozen=True)
class Obligation:
    premises: tuple[Term, ...]
    goal: Term

    def __post_init__(self) -> None:
        formula(self.goal)


class Proof:
    """A derivation under way. Its facts hold, given the hypotheses, if its obligations do."""

    def __init__(self, hypotheses: Mapping[Term, Term]) -> None:
        """`hypotheses` maps what the script cites to what is assumed, which a variant may alter."""
        self._assumed = dict(hypotheses)
        self.facts = dict.fromkeys(map(formula, hypotheses.values()))
        self.obligations: list[Obligation] = []
        self.rules: set[Rule] = set()
        self.lemmas: list[Implication] = []

    def have(self, goal: Term, *premises: Term, hiding: Sequence[Term] = ()) -> Term:
        """A solver step, in which each sum, and each term in `hiding`, is an unknown number."""
        hidden = {part: Term("hidden", part) for part in hiding}

        def hide(x: Term) -> Term:
            return x.rewrite(hidden.get)

        cited = map(self._cite, premises)
        shown = [*map(hide, cited), hide(goal)] if hiding else [*cited, goal]
        self.obligations.append(Obligation(tuple(shown[:-1]), shown[-1]))
        return self._fact(goal)

    def rearrange(self, goal: Term, *premises: Term) -> Term:
        """A solver step, after all sums are expanded by linearity."""
        self._oblige_linearly(goal, map(self._cite, premises))
        return self._fact(goal)

    def use(
        self, lemma: Implication, values: Mapping[Term, Value], *premises: Term
    ) -> tuple[Term, ...]:
        """The lemma's conclusions at `values`. Its hypotheses must follow from `premises`."""
        instance = lemma.instantiation(values)
        missing = [h for h in map(instance, lemma.hypotheses) if h not in self.facts]
        for hypothesis in missing:
            altered = [hypothesis] if hypothesis in self._assumed else []
            self.have(hypothesis, *premises, *altered)
        self.lemmas.append(lemma)
        return tuple(self._fact(instance(conclusion)) for conclusion in lemma.conclusions)

    def at(self, fact: Term, values: Mapping[Term, Value]) -> Term:
        """A fact at particular values of its indices."""
        return self._fact(self._cite(fact).at(values))

    def add_up(self, fact: Term, *indices: Term) -> Term:
        """Sum both sides of x ≤ y or x = y. A condition in front must not vary with the index."""
        relation, guarded = self._unguard(fact, indices)
        if relation.op not in ("<=", "="):
            raise ProofError(f"only ≤ and = can be summed, not {relation}")
        for index in indices:
            relation = relation.with_args(*(total(index, side) for side in relation.args))
        return self._fact(guarded(relation), Rule.MONOTONICITY)

    def termwise(self, indices: Iterable[Term], goal: Term, *premises: Term) -> Term:
        """Prove `goal` of one term, and add it up."""
        return self.add_up(self.have(goal, *premises), *indices)

    def rename(self, x: Term, index: Term) -> Term:
        """A sum equals itself with another name for its index."""
        if x.op != "sum" or index.op != "index" or index.sort != x.args[0].sort or index in x.free:
            raise ProofError(f"{index} cannot be the index of {x}")
        return self._fact(eq(x, total(index, x.args[1].at({x.args[0]: index}))), Rule.LINEARITY)

    def at_most_sum(self, nonnegative: Term, index: Term) -> Term:
        x = self._nonnegative(nonnegative)
        if index not in lang.SIZES:
            raise ProofError(f"a term need not be below its sum over {index}")
        return self._fact(x <= total(index, x), Rule.MONOTONICITY)

    def vanishes(self, nonnegative: Term) -> Term:
        x = self._nonnegative(nonnegative)
        return self._fact(
            eq(expectation(x), 0).implies(eq(lang.chance(x > 0), 0)), Rule.MONOTONICITY
        )

    def least_is_below(self, index: Term, x: Term) -> Term:
        return self._fact(lang.least(index, x) <= x, Rule.MINIMUM)

    def least_is_above(self, index: Term, bound: Term) -> Term:
        """From y ≤ x or y < x at every index, derive the same relation for the least x."""
        bound, guarded = self._unguard(bound, [index])
        if bound.op not in ("<=", "<") or index in bound.args[0].free:
            raise ProofError(f"{bound} is not one lower bound for every {index}")
        low, x = bound.args
        return self._fact(guarded(bound.with_args(low, lang.least(index, x))), Rule.MINIMUM)

    def whole(self, x: Term) -> Term:
        if x.sort != NATURAL:
            raise ProofError(f"{x} is not known to be a whole number")
        positive = eq(x, 1) | (x >= 2)
        fact = positive if x in lang.SIZES.values() else eq(x, 0) | positive
        return self._fact(fact, Rule.WHOLE_NUMBERS)

    def induction(self, claim: Term, *premises: Term) -> Term:
        """Induction on t. The step may assume the claim both at r and at r + 1."""
        cited = tuple(map(self._cite, premises))
        self._oblige_linearly(claim.at({t: 0}), cited)
        self._oblige_linearly(claim.at({t: t + 1}), (*cited, claim, claim.at({r: r + 1})))
        return self._fact(claim, Rule.INDUCTION)

    def tally_step(self, x: Term) -> Term:
        after = lang.tally(x, t) + x.at({i: lang.draw})
        return self._fact(eq(lang.tally(x, t + 1), after), Rule.TALLY)

    def tally_as_sum(self, x: Term) -> Term:
        """Rewrite a tally as a sum over u, the index that numbers the draws."""
        if lang.u in x.free:
            raise ProofError(f"u would be captured in {x}")
        each = x.at({i: lang.draw.at({t: lang.position(lang.u)})})
        return self._fact(eq(lang.tally(x, lang.copies), total(lang.u, each)), Rule.TALLY)

    def law(self) -> Term:
        return self._fact((lang.law >= 0) & eq(total(i, lang.law), 1), Rule.INDEPENDENCE)

    def next_draw(self, x: Term) -> Term:
        """E x after t + 1 draws, where x is a function of tallies over t draws."""
        if i in x.free:
            raise ProofError(f"i would be captured in {x}")
        averaged = expectation(total(i, lang.law * after_drawing(x, lambda added: added)))
        return self._fact(eq(expectation(x.at({t: t + 1})), averaged), Rule.INDEPENDENCE)

    def exp_sum(self, x: Term, y: Term) -> Term:
        return self._fact(eq(exp(x + y), exp(x) * exp(y)), Rule.EXP_LOG)

    def exp_zero(self) -> Term:
        return self._fact(eq(exp(0), 1), Rule.EXP_LOG)

    def exp_positive(self, x: Term) -> Term:
        return self._fact(exp(x) > 0, Rule.EXP_LOG)

    def exp_increases(self, x: Value, y: Value) -> Term:
        below, above = term(x) < y, term(x) > y
        fact = below.implies(exp(x) < exp(y)) & above.implies(exp(x) > exp(y))
        return self._fact(fact, Rule.EXP_LOG)

    def exp_taylor(self, x: Term) -> Term:
        cubic = 1 + x + x**2 / 2 + x**3 / 6
        return self._fact((exp(x) >= 1 + x) & (exp(x) >= cubic), Rule.EXP_LOG)

    def exp_log(self, y: Term) -> Term:
        return self._fact((y > 0).implies(eq(exp(lang.log(y)), y)), Rule.EXP_LOG)

    def _cite(self, fact: Term) -> Term:
        fact = self._assumed.get(fact, fact)
        if fact not in self.facts:
            raise ProofError(f"{fact} is neither a hypothesis nor derived")
        return fact

    def _fact(self, fact: Term, *rules: Rule) -> Term:
        self.facts[fact] = None
        self.rules.update(rules)
        return fact

    def _unguard(self, fact: Term, indices: Iterable[Term]) -> tuple[Term, Callable[[Term], Term]]:
        """A fact without the condition in front of it, and the way to put that back."""
        fact = self._cite(fact)
        if fact.op != "=>":
            return fact, term
        guard, rest = fact.args
        if guard.free.intersection(indices):
            raise ProofError(f"the condition {guard} varies with the index")
        return rest, guard.implies

    def _nonnegative(self, fact: Term) -> Term:
        fact = self._cite(fact)
        if fact.op != "<=" or fact.args[0] != term(0):
            raise ProofError(f"{fact} does not have the form x ≥ 0")
        return fact.args[1]

    def _oblige_linearly(self, goal: Term, premises: Iterable[Term]) -> None:
        self.rules.add(Rule.LINEARITY)
        expanded = tuple(dict.fromkeys(map(normal_form, premises)))
        self.obligations.append(Obligation(expanded, normal_form(goal)))


def after_drawing(x: Term, added: Callable[[Term], Term]) -> Term:
    """x at time t + 1, where each tally of a function f has grown by added(f)."""

    def advance(part: Term) -> Term | None:
        if _is_running_tally(part):
            return part + added(part.args[1])
        if part == omega or part.op in ("tally", "sum", "least"):
            raise ProofError(f"{x} is not a plain function of tallies over t draws")
        return t + 1 if part == t else None

    return x.rewrite(advance)


def _is_running_tally(x: Term) -> bool:
    """Whether x adds a fixed function over the first t draws of ω itself.

    Only then is the next term independent of the past: at any other outcome it is not random.
    """
    return x.op == "tally" and x.args[2:] == (t, omega) and not x.args[1].free & {omega, t}
