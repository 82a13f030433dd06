from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import binom

from proofs_check.claims.appendix.chernoff import tails_against
from proofs_check.evidence import oracle
from proofs_check.evidence.arithmetic import EXACT, LIBRARY
from proofs_check.evidence.enumeration import all_batches, batch_table
from proofs_check.evidence.instances import Design, Family, random_clustering
from proofs_check.evidence.intervals import exact_lower_tail, interval, iv, lower_tail
from proofs_check.model import Context, Profile, Verdict


def test_the_batches_are_a_probability_distribution():
    assert [(list(b), str(p)) for b, p in all_batches(2, 2)] == [
        ([0, 0], "1/4"),
        ([0, 1], "1/2"),
        ([1, 1], "1/4"),
    ]
    assert batch_table(4, 5)[1].sum() == 4**5


@pytest.mark.parametrize("size", [(10**9, 10**9), (10, 100)])
def test_too_many_batches_are_refused_at_once(size):
    with pytest.raises(ValueError, match="too many to list"):
        all_batches(*size)


@pytest.mark.parametrize(("m", "b", "p"), [(0, 5, "1/3"), (3, 10, "1/2"), (290, 1000, "3/10")])
def test_the_interval_encloses_the_exact_tail(m, b, p):
    exact, enclosure = exact_lower_tail(m, b, Fraction(p)), lower_tail(m, b, Fraction(p))
    assert float(exact) == pytest.approx(binom.cdf(m, b, float(Fraction(p))))
    assert interval(exact) in enclosure
    assert enclosure.delta < 1e-6 * enclosure.a


def test_the_tails_reach_a_million_draws_and_1e_300():
    def chernoff(divisor):
        return lambda delta, mean: iv.exp(-interval(delta**2 * mean / divisor))

    context = Context(Profile.QUICK, 0, 0.0)
    assert tails_against(chernoff(2), context).details["smallest_tail_log10"] <= -300
    assert tails_against(chernoff(Fraction(9, 10)), context).verdict is Verdict.REFUTED


@pytest.mark.parametrize("family", Family)
def test_the_library_agrees_with_the_oracle(family):
    for seed in range(5):
        case = random_clustering(Design(family, 9, 3, 2, 3, 2, 0), np.random.default_rng(seed))
        floats = case["data"], case["centers"]
        exact = tuple(map(oracle.rationals, floats))
        assert LIBRARY.assign(*floats).tolist() == EXACT.assign(*exact).tolist()
        damped = EXACT.damped(*exact, case["batch"], oracle.rationals(case["damping"]))
        assert LIBRARY.damped(*floats, case["batch"], case["damping"]) == pytest.approx(
            damped.astype(float), rel=1e-14, abs=1e-12
        )
        found, true = LIBRARY.parameters(*floats), EXACT.parameters(*exact)
        for name in ("phi", "k_c", "eta", "eta_bar", "eta_hat", "initial_cost"):
            assert getattr(found, name) == pytest.approx(float(getattr(true, name)), rel=1e-12)
        assert np.allclose(found.phi_per_cluster, true.phi_per_cluster.astype(float))
