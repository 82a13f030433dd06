import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import strategies as st

from proofs_check.evidence.arithmetic import LIBRARY
from proofs_check.evidence.draws import Draws, drawn_check
from proofs_check.evidence.instances import clusterings
from proofs_check.evidence.search import exact_check, search
from proofs_check.evidence.statements import at_most, equal
from proofs_check.evidence.symbolic import algebra_check, identity_check, symbols
from proofs_check.model import Context, Kind, Outcome, Profile, Verdict

CONTEXT = Context(Profile.QUICK, 0, 1e-9)
NUMBERS = st.integers(1, 10**6).map(lambda x: {"x": float(x)})


def test_a_false_statement_is_refuted_by_its_smallest_witness():
    outcome = search(lambda on, case: [at_most("x ≤ 999", case.x, 999)], NUMBERS, 200, 0)
    assert outcome.verdict is Verdict.REFUTED
    assert outcome.witness.values == {"x": "1000", "left": "1000", "right": "999"}


def test_a_witness_shrinks_to_the_simplest_data():
    def cost_is_zero(on, case):
        return [at_most("L ≤ 0", on.cost(case.data, case.centers), 0)]

    witness = search(cost_is_zero, clusterings(), 200, 0).witness
    assert np.shape(witness.values["data"]) == (1, 1)


@pytest.mark.parametrize(("axis", "limit"), [("k", 6), ("k", 15), ("d", 3), ("d", 7), ("n", 63)])
def test_a_statement_that_fails_only_at_large_sizes_is_refuted_at_the_least(axis, limit):
    def sizes(data, centers):
        return {"n": len(data), "k": len(centers), "d": len(data[0])}

    def small(on, case):
        return [at_most(f"{axis} is small", sizes(case.data, case.centers)[axis], limit)]

    values = search(small, clusterings(), 1_000, 1).witness.values
    assert sizes(values["data"], values["centers"])[axis] == limit + 1


def test_a_seed_replays_the_search_and_another_seed_does_not():
    def tightness(seed):
        return search(lambda on, case: [at_most("", case.x, 10**7)], NUMBERS, 5, seed).tightness

    assert tightness(1) == tightness(1) != tightness(2)


def test_a_seed_replays_whatever_modules_are_loaded_and_leaves_nothing_behind(tmp_path):
    """Left to itself, Hypothesis draws the literals of local modules, and caches them on disk."""
    (tmp_path / "literals.py").write_text(f"NUMBERS = {list(range(1_000, 900_000, 7_919))}")
    script = """
from hypothesis import strategies as st
from proofs_check.conjectures import at_most, search

def drawn():
    seen = []
    search(lambda on, x: [at_most("", seen.append(x) or 0, 1)], st.integers(0, 10**6), examples=300)
    return seen

before = drawn()
import literals
assert drawn() == before
"""
    subprocess.run([sys.executable, "-B", "-c", script], cwd=tmp_path, check=True)
    assert [path.name for path in tmp_path.iterdir()] == ["literals.py"]


def test_the_search_climbs_toward_tightness():
    def peak(on, case):
        return [at_most("near 654321", 10**6 - abs(case.x - 654_321), 10**6)]

    outcome = search(peak, NUMBERS, 1_000, 0)
    assert (outcome.verdict, outcome.instances) == (Verdict.HOLDS, 1_000)
    assert outcome.tightness > 0.9999


@pytest.mark.parametrize("qualifying", [0, 3])
def test_too_few_distinct_qualifying_instances_are_inconclusive(qualifying):
    def rare(on, case):
        return [at_most("x ≤ 9", case.x, 9)] if case.x <= qualifying else []

    outcome = search(rare, NUMBERS, 20, 0)
    assert outcome.verdict is Verdict.INCONCLUSIVE
    assert outcome.instances <= qualifying


def test_instances_that_differ_only_in_what_is_not_read_count_once():
    outcome = search(lambda on, case: [at_most("δ ≤ 1", case.delta, 1)], clusterings(), 20, 0)
    assert (outcome.verdict, outcome.instances) == (Verdict.INCONCLUSIVE, 5)


@pytest.mark.parametrize("factor", [2, 0.5], ids=["violating", "harmless"])
def test_a_wrong_library_is_blamed_and_never_refutes(factor):
    def statement(on, case):
        return [at_most("x ≤ x", case.x * (factor if on is LIBRARY else 1), case.x)]

    outcome = search(statement, NUMBERS, 20, 0)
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


def test_algebra_that_is_true_only_in_one_dimension_is_not_accepted():
    def square_of_a_sum(d):
        return {"it": (symbols("v", d).sum() ** 2, (symbols("v", d) ** 2).sum())}

    assert algebra_check(square_of_a_sum, (1,)).run(CONTEXT).verdict is Verdict.HOLDS
    assert "(2,)" in algebra_check(square_of_a_sum, (1,), (2,)).run(CONTEXT).note


def test_the_search_meets_each_awkward_kind_of_data():
    met = set()

    def observe(on, case):
        if on is LIBRARY:
            p = on.parameters(case.data, case.centers)
            nearest = ((case.data[:, None] - case.centers) ** 2).sum(axis=2)
            kinds = {
                "zero phi": p.phi == 0 and p.n > p.k,
                "unbalanced": p.sizes.all() and p.k_c > 15,
                "empty": not p.sizes.all(),
                "shifted": case.data.min() > 1e5,
                "heavy-tailed": p.phi > 1e4,
                "duplicated": p.phi_per_cluster.all() and len(np.unique(case.data, axis=0)) < p.n,
                "tied": ((nearest == nearest.min(axis=1)[:, None]).sum(axis=1) > 1).any(),
            }
            met.update((kind, bool(present)) for kind, present in kinds.items())
        return [at_most("n ≥ 1", 1, len(case.data))]

    outcome = search(observe, clusterings(), 1_000, 1)
    assert len(met) == 14, met
    assert outcome.details["searched"] == {"n": [1, 64], "k": [1, 16], "d": [1, 8]}


def test_draws_are_in_general_position_even_when_hypothesis_gives_zeros():
    numbers = Draws(bytes(200)).random(100)
    assert len(set(numbers)) == 100
    assert 0 < numbers.min() < 0.05 < 0.95 < numbers.max() < 1


def test_a_drawn_check_reports_its_ranges_and_stops_at_a_failure():
    def examine(limit, draws):
        d = int(draws.integers(1, 5))
        draws.report(d=d)
        return Outcome(Verdict.HOLDS if d <= limit else Verdict.INCONCLUSIVE, 1)

    def run(limit):
        check = drawn_check("d", Kind.PROPERTY, lambda draws: examine(limit, draws), (0, 50, 0))
        return check.run(replace(CONTEXT, profile=Profile.DEFAULT))

    assert run(4).details == {"engine": "hypothesis", "searched": {"d": [1, 4]}}
    assert (run(4).verdict, run(3).verdict) == (Verdict.HOLDS, Verdict.INCONCLUSIVE)
