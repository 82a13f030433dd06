"""Errata are found by search, and their witnesses are small without being corner cases."""

from fractions import Fraction

import numpy as np
import pytest

from proofs_check.claims import find
from proofs_check.evidence import oracle
from proofs_check.model import Profile
from proofs_check.runner import run_check

SEEDS = range(3)


def witnesses(claim_id):
    claim = find(claim_id)
    runs = (run_check(claim, c, Profile.QUICK, seed) for c in claim.checks for seed in SEEDS)
    return [run.outcome.witness.values for run in runs if run.kind == "property"]


def parameters(values):
    return oracle.Parameters(*(oracle.rationals(values[name]) for name in ("data", "centers")))


def test_a_starved_cluster_is_one_of_two():
    assert {len(values["sizes"]) for values in witnesses("eq-2.6")} == {2}


@pytest.mark.parametrize("claim_id", ["lem-c.2", "eq-c.11", "cor-c.1", "eq-c.2", "eq-d.2"])
def test_every_cluster_has_spread_and_damping_is_partial(claim_id):
    for values in witnesses(claim_id):
        assert parameters(values).phi_per_cluster.all()
        assert np.size(values["data"]) <= 16
        assert all(0 < Fraction(alpha) < 1 for alpha in values.get("damping", []))


def test_the_clusters_that_need_no_samples_are_balanced():
    for values in witnesses("table-1-classical"):
        sizes = parameters(values).sizes
        assert len(sizes) > 1
        assert min(sizes) == max(sizes) > 1
