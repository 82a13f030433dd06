import math

import numpy as np
import pytest

from proofs_check.claims.ours.populations import Cluster, Population
from reference import certified_step, lloyd_step
from reference.certified import confidence_radius
from reference.data import rows
from tests.reference.sources import RecordingSource, line


def two_clusters(copies, small=1):
    """Means 1 and 1000 − 1/2, each within 3 of its old centre."""
    return Population(
        (Cluster(((-1,), (3,)), (copies, copies)), Cluster(((-2,), (1,)), (copies // small,) * 2))
    )


def step_on(data, epsilon=0.5, delta=0.1, radius=3, rng=0):
    return certified_step(data, data.centers, epsilon, delta, radius=radius, rng=rng)


def test_the_certificate_follows_from_the_rows_that_were_read():
    population = two_clusters(10_000)
    data = population[np.arange(population.n)]
    source = RecordingSource(data)
    step = certified_step(source, population.centers, 0.5, 0.1, radius=3, rng=0)
    assert step.exact is False
    assert step.counts.dtype.kind == "i"
    assert step.rows_read == len(source.indices) == step.counts.sum()

    def bounds(read, round_number):
        batch = data[source.indices[:read], 0]
        parts = [batch[batch < 500] / 3, (batch[batch > 500] - 1000) / 3]
        log_odds = math.log(6 * round_number * (round_number + 1) / 0.1)
        moments = np.array([(len(x), abs(x.mean()), (x**2).mean()) for x in parts])
        return 3 * confidence_radius(*moments.T, log_odds), [3 * x.mean() for x in parts]

    totals = [math.ceil(2 * 2 * math.log(12 / 0.1) * 3 / 0.5)]
    while totals[-1] < step.rows_read:
        assert bounds(totals[-1], len(totals))[0].max() > 0.5
        totals.append(math.ceil(1.5 * totals[-1]))
    assert (step.rows_read, step.rounds) == (totals[-1], len(totals))
    certified, moves = bounds(step.rows_read, step.rounds)
    assert step.error_bounds == pytest.approx(certified, rel=1e-5)
    assert (step.centers - population.centers)[:, 0] == pytest.approx(moves)
    assert (abs(step.centers - population.means)[:, 0] <= step.error_bounds).all()
    assert step.error_bounds.max() <= 0.5


@pytest.mark.parametrize(
    ("m", "moved", "mean_square"),
    [(400, 0.0, 0.2), (400, 0.7, 0.5), (400, 0.99, 0.99), (50, 0.1, 1)],
)
def test_the_radius_solves_pinelis_inequality(m, moved, mean_square):
    r = confidence_radius(np.array([m]), np.array([moved]), np.array([mean_square]), 5.0)[0]
    # The second moment L solves L − mean_square = √(2Lℓ/m).
    second = min(max(np.roots([1, -math.sqrt(10 / m), -mean_square])) ** 2, 1)
    variance, reach = second - max(moved - r, 0) ** 2, 1 + min(moved + r, 1)
    exponent = m * r**2 / (2 * variance + 2 * reach * r / 3)
    assert 5 * (1 - 1e-12) <= exponent <= 5.01


def test_few_points_certify_only_what_the_ball_does():
    radii = confidence_radius(np.array([0, 1, 1]), np.array([0, 0.5, 0]), np.zeros(3), 9.0)
    assert radii.tolist() == [1, 1.5, 1]


def test_a_single_point_gets_no_credit_for_two():
    one, two = confidence_radius(np.array([1, 2]), np.zeros(2), np.zeros(2), 0.01)
    assert one == pytest.approx(2 * two, rel=0.02)


def test_rows_read_do_not_grow_with_n_but_do_with_imbalance():
    read = [step_on(two_clusters(10**power)).rows_read for power in (4, 6, 12)]
    assert max(read) <= 1.5 * min(read) + 1
    assert max(read) < 2000
    assert 3 * max(read) < step_on(two_clusters(10**12, small=30)).rows_read < 30 * max(read)


def test_small_data_get_the_exact_step_at_once():
    data, centers = line(0, 2, 8, 11), line(0, 10)
    step = certified_step(data, centers, 0.1, 0.1, radius=2)
    assert (step.exact, step.rounds, step.rows_read) == (True, 0, 4)
    assert step.centers == pytest.approx(line(1, 9.5), rel=1e-15)
    assert (step.counts.tolist(), step.error_bounds.tolist()) == ([2, 2], [0, 0])


@pytest.mark.parametrize(("n", "exact"), [(2, True), (3, False)])
def test_a_round_of_n_rows_is_never_drawn(n, exact):
    step = certified_step(np.zeros((n, 1)), line(0, 5), 1, 0.1, radius=0, rng=0)
    assert (step.exact, step.rows_read, step.centers.tolist()) == (exact, 2, [[0], [5]])


@pytest.mark.parametrize("last", [0.0, 101.0], ids=["empty", "one point"])
def test_a_cluster_that_sampling_cannot_find_forces_the_exact_step(monkeypatch, last):
    monkeypatch.setattr(rows, "BLOCK_ENTRIES", 100_000)
    data, centers = np.random.default_rng(0).uniform(-1, 1, (200_000, 1)), line(0, 100)
    data[-1] = last
    step, exact = (
        certified_step(data, centers, 0.1, 0.1, radius=1, rng=0),
        lloyd_step(data, centers),
    )
    assert step.exact is True
    assert step.rounds > 0
    assert len(data) < step.rows_read < 1.15 * len(data)
    assert step.counts.tolist() == exact.counts.tolist()
    assert step.centers == pytest.approx(exact.centers, abs=1e-12)


def test_the_forecast_gives_up_early_but_only_when_it_must():
    needed = step_on(two_clusters(10**9), epsilon=0.1).rows_read
    hopeless = step_on(two_clusters(needed // 16), epsilon=0.1)
    assert (hopeless.exact, hopeless.rounds) == (True, 1)
    assert not step_on(two_clusters(needed // 3), epsilon=0.1).exact


def test_a_cluster_that_is_merely_rare_does_not_end_the_sampling():
    steps = [step_on(two_clusters(10**6, small=50), rng=seed) for seed in range(20)]
    assert not any(step.exact for step in steps)


def test_an_empty_cluster_is_certified_if_the_radius_is_below_epsilon():
    step = certified_step(np.full((1000, 1), 101), line(0, 100, 200), 2.5, 0.1, radius=1, rng=0)
    assert (step.exact, step.counts[0], step.centers[0, 0]) == (False, 0, 0)
    assert step.error_bounds[[0, 2]] == pytest.approx(1, rel=1e-5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("radius", [2.99, 1e-300, 0])
@pytest.mark.parametrize("copies", [1, 10**6], ids=["exact", "sampled"])
def test_a_row_beyond_the_radius_is_an_error(copies, radius):
    data = Population((Cluster(((0,), (3,), (3,)), (copies, 50 * copies, 1)),))
    with pytest.raises(ValueError, match=f"radius {radius} is too small: a row lies 3 from"):
        step_on(data, radius=radius)


def test_a_tiny_radius_is_enforced_too():
    with pytest.raises(ValueError, match="too small"):
        certified_step(line(1e-20), line(0), 1, 0.1, radius=0)


def test_a_radius_measured_in_float32_is_accepted():
    data = np.full((5, 1), 0.7)
    assert float(np.float32(0.7)) < 0.7
    assert certified_step(data, line(0), 0.1, 0.1, radius=float(np.float32(0.7))).exact


def test_a_seed_replays_and_position_does_not_matter():
    data = np.random.default_rng(0).uniform(-1, 1, (50_000, 2))
    here, again, far = (
        certified_step(data + shift, np.full((1, 2), shift), 0.2, 0.1, radius=1.5, rng=4)
        for shift in (0.0, 0.0, 1e9)
    )
    assert (here.centers == again.centers).all()
    assert far.rows_read == here.rows_read
    assert far.centers - 1e9 == pytest.approx(here.centers, abs=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"radius": -1}, "radius must be finite"),
        ({"radius": math.inf}, "radius must be finite"),
        ({"radius": math.nan}, "radius must be finite"),
        ({"epsilon": 0}, "epsilon must be positive"),
        ({"delta": 1}, "delta must lie"),
    ],
)
def test_bad_input_names_its_cause(options, message):
    with pytest.raises(ValueError, match=message):
        step_on(two_clusters(5), **options)
