"""Steps lose no digits to far-away centres, to blocks or to many clusters."""

import numpy as np
import pytest

from reference import damped_step, lloyd_step, plain
from reference.data import rows
from tests.reference.sources import line


def test_a_cluster_of_one_point_moves_exactly_to_it():
    assert lloyd_step(line(0.1), line(1e9)).centers.tolist() == [[0.1]]


def test_a_cluster_first_met_in_a_later_block_forgets_its_old_centre(monkeypatch):
    monkeypatch.setattr(rows, "BLOCK_ENTRIES", 1)
    step = lloyd_step(line(*[-2e9] * 16, 0.1, 0.1), line(-2e9, 1e9))
    assert step.centers.tolist() == [[-2e9], [0.1]]


def test_many_clusters_are_summed_sparsely_to_the_same_means():
    rng = np.random.default_rng(0)
    data = rng.normal(size=(400, 20))
    centers = np.vstack([data[:99], np.full(20, 1e3)])
    assert lloyd_step(data, centers).centers == pytest.approx(plain.lloyd_step(data, centers))


@pytest.mark.parametrize("damping", [0.1, 0.2, 0.3, 0.7])
def test_damping_leaves_a_missed_centre_untouched(damping):
    centers = line(0, 100.1, 200.3, 300.7, 400.9)
    assert (damped_step(line(1), centers, 1, damping, rng=0).centers[1:] == centers[1:]).all()


def test_damping_that_is_not_a_number_is_named():
    with pytest.raises(ValueError, match=r"^damping must"):
        damped_step(line(1), line(0), 1, "much")


def test_clusters_of_one_two_and_three_points_in_a_large_block():
    rare = line(100.0, 200, 202, 300, 301, 305)
    data = np.vstack([np.random.default_rng(0).normal(size=(60_000, 1)), rare])
    assert lloyd_step(data, line(0, 99, 199, 299)).centers[1:].tolist() == [[100], [201], [302]]
