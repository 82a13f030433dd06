from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

from proofs_check.evidence.arithmetic import LIBRARY
from proofs_check.evidence.instances import Family, clustering, clusterings
from proofs_check.evidence.knobs import SEED, Knobs
from proofs_check.evidence.search import exact_check, search
from proofs_check.evidence.statements import at_most, equal
from proofs_check.evidence.symbolic import identity_check
from proofs_check.model import Context, Profile, Verdict

CONTEXT = Context(Profile.QUICK, 0, 1e-9)
NUMBERS = Knobs(lambda x: {"x": float(x)}, (1, 10**6))
WIDE = Knobs(lambda seed: {"x": float(seed % 10**6)}, SEED)


def test_a_false_statement_is_refuted_by_its_smallest_witness():
    outcome = search(lambda on, case: [at_most("x ≤ 999", case.x, 999)], NUMBERS, 200, CONTEXT)
    assert outcome.verdict is Verdict.REFUTED
    assert outcome.witness.values == {"x": "1000", "left": "1000", "right": "999"}


def test_a_witness_shrinks_across_seeds_to_the_simplest_data():
    def cost_is_zero(on, case):
        return [at_most("L ≤ 0", on.cost(case.data, case.centers), 0)]

    witness = search(cost_is_zero, clusterings(), 200, CONTEXT).witness
    assert (len(witness.values["data"]), len(witness.values["data"][0])) == (1, 1)


def test_a_seed_replays_the_search_and_another_seed_does_not():
    def tightness(seed):
        context = replace(CONTEXT, seed=seed)
        return search(lambda on, case: [at_most("", case.x, 10**7)], WIDE, 3, context).tightness

    assert tightness(1) == tightness(1) != tightness(2)


def test_the_search_climbs_toward_tightness():
    def peak(on, case):
        return [at_most("near 654321", 10**6 - abs(case.x - 654_321), 10**6)]

    outcome = search(peak, NUMBERS, 1_000, CONTEXT)
    assert (outcome.verdict, outcome.instances) == (Verdict.HOLDS, 1_000)
    assert outcome.tightness > 0.9999


@pytest.mark.parametrize("qualifying", [0, 3])
def test_too_few_distinct_qualifying_instances_are_inconclusive(qualifying):
    def rare(on, case):
        return [at_most("x ≤ 9", case.x, 9)] if case.x <= qualifying else []

    outcome = search(rare, Knobs(NUMBERS.build, (1, 9)), 20, CONTEXT)
    assert (outcome.verdict, outcome.instances) == (Verdict.INCONCLUSIVE, qualifying)


@pytest.mark.parametrize("factor", [2, 0.5], ids=["violating", "harmless"])
def test_a_wrong_library_is_blamed_and_never_refutes(factor):
    def statement(on, case):
        return [at_most("x ≤ x", case.x * (factor if on is LIBRARY else 1), case.x)]

    outcome = search(statement, NUMBERS, 20, CONTEXT)
    assert outcome.verdict is Verdict.INCONCLUSIVE
    assert "library disagrees" in outcome.note


def test_exact_checks_see_what_floats_cannot():
    def statement(on, case):
        return [equal("x + tiny = x", case.x + case.tiny, case.x)]

    check = exact_check("tiny", statement, lambda _: [{"x": 1.0, "tiny": Fraction(1, 10**30)}])
    assert check.run(CONTEXT).verdict is Verdict.REFUTED
    assert exact_check("none", statement, lambda _: []).run(CONTEXT).verdict is Verdict.INCONCLUSIVE


def test_a_false_identity_is_not_accepted():
    x = sympy.Symbol("x")
    check = identity_check("square", lambda: {"it": ((x + 1) ** 2, x**2 + 1)}, trusted=())
    assert check.run(CONTEXT).verdict is Verdict.INCONCLUSIVE


def test_the_search_meets_each_awkward_kind_of_data():
    met = set()

    def observe(on, case):
        if on is LIBRARY:
            p = on.parameters(case.data, case.centers)
            nearest = ((case.data[:, None] - case.centers) ** 2).sum(axis=2)
            kinds = {
                "zero phi": p.phi == 0 and p.n > p.k,
                "unbalanced": p.sizes.all() and p.k_c > 15,
                "shifted": case.data.min() > 1e5,
                "heavy-tailed": p.phi > 1e4,
                "tied": ((nearest == nearest.min(axis=1)[:, None]).sum(axis=1) > 1).any(),
            }
            met.update(kind for kind, present in kinds.items() if present)
        return [at_most("n ≥ 1", 1, len(case.data))]

    search(observe, clusterings(), 1_000, replace(CONTEXT, seed=1))
    assert met == {"zero phi", "unbalanced", "shifted", "heavy-tailed", "tied"}
    duplicated = clustering(Family.DUPLICATED, 2, 3, 8, 8, 0, 0, 0)["data"]
    assert len({tuple(row) for row in duplicated}) < len(duplicated)
