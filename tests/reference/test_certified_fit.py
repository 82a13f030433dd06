import inspect
from dataclasses import replace

import numpy as np
import pytest

from reference import certify, damped_run, fit
from reference.fitting import polish, schedule
from reference.fitting.fit import run_fit
from tests.reference.sources import RecordingSource, blobs, direct_drifts, line

DATA, CENTERS = blobs(300_000, [1, 1, 1], d=2, spread=20)
CLOUD = np.random.default_rng(0).uniform(size=(1_000_000, 1))


def checked(data, k, tolerance, **options):
    result = fit(data, k, tolerance=tolerance, delta=1e-4, rng=0, **options)
    true = direct_drifts(data, result.centers, options.get("weights"))
    assert (true <= result.certificate.bounds + 1e-12).all()
    assert result.converged == result.certificate.certified
    assert (result.certificate.tolerance, result.certificate.delta) == (tolerance, 1e-4)
    return result


def test_centres_that_are_good_enough_are_only_certified():
    source = RecordingSource(DATA)
    plain, result = fit(DATA, 3, rng=0), fit(source, 3, tolerance=0.1, rng=0)
    assert plain.certificate is None
    assert np.array_equal(plain.centers, result.centers)
    assert (result.converged, result.certificate.exact, result.steps) == (True, False, plain.steps)
    assert result.rows_read == len(source.indices) > plain.rows_read + result.certificate.rows_read


@pytest.mark.parametrize(("tolerance", "exact"), [(0.04, False), (1e-4, True)])
def test_it_goes_on_until_certified(tolerance, exact, monkeypatch):
    monkeypatch.setattr(schedule, "SETTLED", np.inf)  # so that the plain run stops far too soon
    start = line(0.01, 0.02, 0.03)
    plain = fit(CLOUD, 3, init=start, rng=0)
    result = checked(CLOUD, 3, tolerance, init=start)
    assert (result.converged, result.certificate.exact) == (True, exact)
    assert result.steps > plain.steps


@pytest.mark.parametrize("n", [1000, len(CLOUD)])
def test_running_out_of_steps_is_said(n):
    with pytest.warns(UserWarning, match=r"centres \[.*2\] were not certified .* by step 1"):
        result = checked(CLOUD[:n], 3, 0.1, init=line(0.01, 0.02, 0.03), max_steps=1)
    assert (result.converged, result.steps) == (False, 1)


def test_attempts_share_delta_and_draw_fresh_rows(monkeypatch):
    deltas, drawn = [], []

    def fails_twice(rows, centers, tolerance, delta, **options):
        source = RecordingSource(CLOUD)
        result = certify(source, centers, tolerance, delta, **options)
        deltas.append(delta)
        drawn.append(source.indices[0])
        return replace(result, bounds=np.maximum(result.bounds, len(deltas) < 3))

    monkeypatch.setattr(polish, "certify", fails_twice)
    assert fit(CLOUD, 1, tolerance=0.2, delta=0.12, rng=0).converged
    assert deltas == pytest.approx([0.06, 0.02, 0.01])
    assert len(set(drawn)) == 3


def test_weights_reach_the_certificate():
    result = checked(CLOUD, 1, 0.1, weights=CLOUD[:, 0] ** 2)
    assert (result.converged, result.certificate.exact) == (True, False)
    assert result.centers == pytest.approx(0.75, abs=0.01)


@pytest.mark.parametrize("n", [999, 90_000])
@pytest.mark.parametrize("weighted", [False, True])
def test_centres_land_exactly_on_equal_points(n, weighted):
    points = np.array([[0, 0], [0.1, 0], [0.7, 1e9 + 0.3]])
    weights = np.random.default_rng(0).random(n) if weighted else None
    result = checked(np.tile(points, (n // 3, 1)), 3, 0.1, init=points + 1 / 77, weights=weights)
    assert result.converged
    assert np.array_equal(result.centers, points)


def test_a_mean_that_floats_cannot_hold_ends_the_run():
    with pytest.warns(UserWarning, match="not certified"):
        assert checked(line(1, np.nextafter(1, 2)), 1, 0.1).steps < 5


def test_a_cluster_that_samples_miss_is_mended_by_exact_steps():
    data = np.vstack([DATA, [[900, 900], [902, 900]]])
    result = checked(data, 4, 0.1, init=[*CENTERS, [890, 890]])
    assert result.converged
    assert result.centers[-1] == pytest.approx([901, 900], abs=0.1)


def test_fewer_distinct_points_than_centres():
    with pytest.warns(UserWarning, match="only 2 distinct"):
        assert checked(np.tile(line(0, 1), (20_000, 1)), 3, 0.1).converged


@pytest.mark.parametrize("options", [{"tolerance": 0}, {"tolerance": 0.1, "delta": 1.5}])
def test_bad_settings_are_refused_before_any_row_is_read(options):
    source = RecordingSource(DATA)
    with pytest.raises(ValueError, match=list(options)[-1]):
        fit(source, 3, **options)
    assert not source.indices


def test_the_estimator_shares_delta_among_its_runs(monkeypatch):
    pytest.importorskip("sklearn")
    from reference import estimator

    deltas = []

    def noting(*arguments):
        deltas.append(inspect.signature(run_fit).bind(*arguments).arguments["delta"])
        return run_fit(*arguments)

    monkeypatch.setattr(estimator, "run_fit", noting)
    model = estimator.UniformKMeans(3, n_init=2, tolerance=0.1, delta=0.02, random_state=0)
    certificate = model.fit(DATA).certificate_
    assert (deltas, certificate.delta, certificate.certified) == ([0.01, 0.01], 0.02, True)
    assert (direct_drifts(DATA, model.cluster_centers_) <= certificate.bounds).all()
    assert model.partial_fit(DATA[:10]).certificate_ is None


def test_a_damped_run_follows_its_schedule():
    source = RecordingSource(DATA)
    run = damped_run(source, [*(CENTERS + 3), [900, 900]], 0.125, 0.25, 5, rng=0)
    assert (run.batch_size, run.rows_read, len(source.indices)) == (64, 320, 320)
    assert run.path.shape == (6, 4, 2)
    assert (run.path[:, -1] == 900).all()
    assert run.centers[:3] == pytest.approx(CENTERS, abs=0.6)


@pytest.mark.parametrize("change", [{"epsilon": 0}, {"epsilon": 2}, {"share": 0}, {"steps": 0}])
def test_a_damped_run_refuses_what_the_theorem_does_not_cover(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        damped_run(DATA, CENTERS, **{"epsilon": 0.5, "share": 0.5, "steps": 1} | change)
