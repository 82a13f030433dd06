"""A user's own statements, through `proofs_check.conjectures`, pytest and `ukmeans verify`."""

import json
import math
import subprocess
import sys
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import strategies as st

from proofs_check.conjectures import at_most, below, clusterings, equal, holds, search

MINE = '''
from hypothesis import strategies as st
from proofs_check.conjectures import at_most, equal, holds

@holds(examples=50)
def test_true(on, case):
    """Lloyd's step <never> raises the cost."""
    print("this must stay out of the JSON")
    after = on.cost(case.data, on.lloyd(case.data, case.centers))
    return [at_most("L(c) ≤ L(c⁰)", after, on.cost(case.data, case.centers))]

@holds(instances=st.fixed_dictionaries({"x": st.integers(0, 999)}))
def false(on, case):
    return [at_most("x ≤ 41", case.x, 41)]

def misspelt(on, case):
    return [at_most("n ≥ 1", 1, len(case.centres))]
'''


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    (tmp_path / "test_mine.py").write_text(MINE, encoding="utf-8")
    return tmp_path / "test_mine.py"


def test_under_plain_pytest_outside_the_checkout(mine):
    command = [sys.executable, "-B", "-m", "pytest", "-p", "no:cacheprovider", "-q"]
    out = subprocess.run(command, capture_output=True, encoding="utf-8").stdout
    assert "1 failed, 1 passed" in out
    assert "x ≤ 41 fails: the left side is 42" in out
    assert list(mine.parent.iterdir()) == [mine]
    assert (
        "--profile" not in subprocess.run([*command, "-h"], capture_output=True, text=True).stdout
    )


def test_verify_exits_by_the_verdict_and_replays(mine, ukmeans):
    true = ukmeans("verify", "test_mine.py:test_true", "--profile", "quick", "--json")
    (claim,) = json.loads(true.out)["claims"]
    assert (true.status, claim["verdict"]) == (0, "holds")
    assert claim["evidence"][0]["engine"] == "hypothesis"
    assert ukmeans(*claim["replay"].split()[1:], "--json").out == true.out
    false = ukmeans("verify", "lem-a.3", "test_mine.py:false")
    assert false.status == 1
    assert "x = 42" in false.out
    assert "lem-a.3" in false.out


def test_verify_aims_a_statement_at_a_users_data_and_escapes_its_text(mine, ukmeans, points_csv):
    own = "test_mine.py:test_true", "--data", points_csv, "-k", 4
    assert ukmeans("verify", *own, "--html", "report.html").status == 0
    page = (mine.parent / "report.html").read_text(encoding="utf-8")
    assert "&lt;never&gt;" in page
    assert "<never>" not in page
    assert "search-on-data" in page


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["test_mine.py:misspelt"], "line 17: the case has no entry 'centres'"),
        (["test_mine.py:misspelt"], "Did you mean 'centers'?"),
        (["test_mine.py:absent"], "no attribute 'absent'"),
        (["test_mine.py:st"], "function of two arguments"),
        (["test_mine.py"], "FILE.py:NAME"),
        (["absent.py:x"], "there is no file absent.py"),
        (["test_mine.py:false", "--html", "test_mine.py"], "test_mine.py"),
    ],
)
def test_verify_refuses_what_it_cannot_run(mine, ukmeans, arguments, message):
    result = ukmeans("verify", *arguments)
    assert (result.status, result.out) == (2, "")
    assert message in result.err
    assert mine.read_text(encoding="utf-8") == MINE


def smoothness_with_float_shares(on, case):
    sizes = np.bincount(on.assign(case.data, case.centers), minlength=len(case.centers))
    errors = ((case.rivals - on.lloyd(case.data, case.centers)) ** 2).sum(axis=1)
    bound = on.parameters(case.data, case.centers).phi + (sizes / len(case.data) * errors).sum()
    return [at_most("L ≤ φ + W", on.cost(case.data, case.rivals), bound)]


@pytest.mark.parametrize("seed", range(3))
def test_a_float_on_the_exact_side_does_not_refute_a_true_lemma(seed):
    outcome = search(smoothness_with_float_shares, examples=400, seed=seed)
    assert outcome.verdict == "holds"
    assert "exactness was lost on the right side of 'L ≤ φ + W'" in outcome.note


@pytest.mark.parametrize(
    ("side", "where"),
    [
        (lambda on, x: x / 2.0, "the left side of 'small'"),
        (lambda on, x: math.sqrt(x), "the left side of 'small'"),
        (lambda on, x: on.sqrt(x * 0.5), "the left side of 'small'"),
        (lambda on, x: np.sqrt(on.array([x]))[0], "np.sqrt(on.array([x]))"),
        (lambda on, x: on.cost([[x * 1.0]], [[0]]), "it was given floats"),
    ],
)
def test_a_comparison_that_holds_a_float_never_refutes(side, where):
    outcome = search(lambda on, x: [at_most("small", side(on, x), 3)], st.floats(0, 1e6))
    assert outcome.verdict == "inconclusive"
    assert "exactness was lost" in outcome.note
    assert where in outcome.note


def test_an_exact_comparison_refutes_beside_one_that_holds_a_float():
    def statement(on, x):
        return [at_most("rounded", 0.5 * x, x), at_most("exact", x, 3)]

    assert search(statement, st.floats(0, 9)).witness.summary.startswith("exact fails")


@pytest.mark.parametrize(
    ("statement", "instances"),
    [
        (lambda on, x: [equal("cancels", (x + 10**17) - 10**17, x)], st.floats(1, 9)),
        (lambda on, x: [below("is absorbed", x, x + on.number(1) / 10**20)], st.floats(1, 9)),
        (lambda on, x: [at_most("overflows", 2 * x, x**2 + 1)], st.floats()),
    ],
)
def test_a_statement_that_floats_cannot_follow_is_searched_exactly(statement, instances):
    outcome = search(statement, instances, examples=200)
    assert (outcome.verdict, outcome.instances) == ("holds", 200)
    assert "exact arithmetic" in outcome.note
    assert "library" not in outcome.note


def test_cancellation_around_the_library_is_not_blamed_on_it():
    def statement(on, case):
        cost = on.cost(case.data, case.centers)
        return [equal("cancels", (cost + 10**18) - 10**18, cost)]

    outcome = search(statement, clusterings(max_n=4), examples=100)
    assert outcome.verdict == "holds"
    assert "library" not in outcome.note


@dataclass
class Pair:
    x: float
    y: Fraction


@pytest.mark.parametrize(
    ("instances", "total"),
    [
        (st.builds(Pair, st.floats(0, 9), st.fractions(0, 9)), lambda case: case.x + case.y),
        (st.fixed_dictionaries({"xs": st.lists(st.floats(0, 9))}), lambda case: sum(case["xs"])),
        (st.tuples(st.floats(0, 9, width=32), st.decimals(0, 9)), sum),
        (st.integers(), abs),
    ],
)
def test_any_strategy_serves(instances, total):
    refuted = search(lambda on, case: [at_most("small", total(case), 5)], instances)
    assert Fraction(refuted.witness.values["left"]) > 5
    assert json.dumps(refuted.witness.values)
    assert search(lambda on, c: at_most("", 0, total(c)), instances, examples=30).verdict == "holds"


def test_a_small_strategy_is_searched_in_full():
    def statement(on, x):
        return [at_most("x ≤ 9", x, 9)] if x != 4 else []

    outcome = search(statement, st.integers(0, 9))
    assert (outcome.verdict, outcome.instances, outcome.details["exhaustive"]) == ("holds", 9, True)
    assert search(lambda on, x: [], st.integers(0, 9)).verdict == "inconclusive"


def test_log_sqrt_and_exp_take_arrays():
    def statement(on, case):
        squares = 1 + (case.data**2).sum(axis=1)
        return [
            at_most("log ≤ sqrt", on.log(squares).sum(), on.sqrt(squares).sum()),
            at_most("1 ≤ exp", len(case.centers), on.exp(case.damping).sum()),
        ]

    outcome = search(statement, examples=50)
    assert (outcome.verdict, outcome.note) == ("holds", "")


def test_a_strict_inequality_is_refuted_by_a_tie_between_roots():
    def statement(on, x):
        return [below("strictly", (1 + on.sqrt(x)) ** 2, 1 + x + 2 * on.sqrt(x))]

    assert search(statement, st.sampled_from([2, 3])).verdict == "refuted"


def test_a_statement_that_changes_its_case_does_not_change_the_instance():
    def statement(on, case):
        before = case.data.sum()
        case.data[:] += 1
        return [equal("moved", case.data.sum(), before + case.data.size)]

    assert search(statement, examples=50).note == ""


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: search(lambda on, case: True), TypeError, "list of at_most, below or equal"),
        (lambda: search(lambda on, c: [at_most("", c.data, 1)]), TypeError, "is an array"),
        (lambda: search(lambda case: []), TypeError, "function of two arguments"),
        (lambda: search(lambda on, case: [], [1, 2]), TypeError, "Hypothesis strategy"),
        (lambda: search(lambda on, case: [], examples=0), ValueError, "examples"),
        (lambda: search(lambda on, case: [1 // 0]), ZeroDivisionError, "zero"),
        (lambda: holds(st.integers()), TypeError, "goes in `instances`"),
        (lambda: clusterings(max_k=0), ValueError, "max_k"),
        (lambda: clusterings(max_n=10**9), ValueError, "lower max_k, max_d or max_n"),
    ],
)
def test_misuse_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_holds_fails_when_the_search_is_inconclusive():
    with pytest.raises(AssertionError, match="inconclusive: only 0"):
        holds(lambda on, case: [], examples=5)()
