import logging
import os
import threading
from dataclasses import replace

import pytest

from proofs_check import claims, cores, runner
from proofs_check.model import Check, Kind, Outcome, Profile, Verdict
from proofs_check.report import json_document
from proofs_check.results import FALSE_ALARM_BUDGET

SOME = [claims.find(name) for name in ("lem-a.3", "lem-c.2", "cor-2.2", "thm-a.4", "thm-a.5")]


def as_json(chosen=SOME, profile=Profile.QUICK, **options):
    return json_document.render(runner.verify(chosen, profile=profile, **options))


def test_the_seed_alone_decides_the_results():
    here = as_json(seed=3)
    assert as_json(seed=3, jobs=2) == here
    tightness = [
        runner.verify(SOME[4:], profile=Profile.QUICK, seed=seed).results[0].tightness
        for seed in (3, 4)
    ]
    assert tightness[0] != tightness[1]


def test_a_claim_replays_alone():
    together = runner.verify(SOME, profile=Profile.QUICK).results[2]
    assert runner.verify(SOME[2:3], profile=Profile.QUICK).results == (together,)


def test_the_false_alarm_shares_of_a_whole_run_fit_the_budget():
    for profile in Profile:
        shares = [
            task.context.false_alarm
            for claim in claims.CLAIMS
            for check in claim.checks
            if check.kind in (Kind.STATISTICAL, Kind.CIRCUIT)
            for task in runner._runs(claim, check, profile, 0, False)
        ]
        assert sum(shares) == pytest.approx(FALSE_ALARM_BUDGET)


def test_a_check_that_raises_is_inconclusive_and_the_rest_go_on(monkeypatch):
    fine = Check("fine", Kind.EXACT, lambda context: Outcome(Verdict.HOLDS, 1))
    broken = replace(SOME[0], checks=(Check("broken", Kind.EXACT, lambda context: 1 / 0), fine))
    monkeypatch.setattr(claims, "CLAIMS", (broken,))
    (result,) = runner.verify([broken]).results
    assert result.verdict is Verdict.INCONCLUSIVE
    assert "ZeroDivisionError" in result.evidence[0].outcome.note
    assert result.evidence[1].outcome.verdict is Verdict.HOLDS


def test_a_cluster_gives_the_same_deep_results_whatever_its_workers_do():
    distributed = pytest.importorskip("distributed")
    chosen = [claims.find(name) for name in ("lem-a.3", "lem-c.2", "eq-2.6", "sharp-projection")]
    expected = as_json(chosen, Profile.DEEP)
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 2}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        killed = threading.Event()

        def kill_one_worker(done, total):
            if done == 2:
                next(iter(cluster.workers.values())).process.process.kill()
                killed.set()

        address = cluster.scheduler_address
        assert (
            as_json(chosen, Profile.DEEP, scheduler=address, progress=kill_one_worker) == expected
        )
        assert killed.is_set()
        client.wait_for_workers(2)
        client.retire_workers(n=1, close_workers=True)
        assert as_json(chosen[:3], Profile.DEEP, scheduler=address) == as_json(
            chosen[:3], Profile.DEEP
        )


def test_workers_that_lack_the_package_are_one_line(ukmeans):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with (
        distributed.LocalCluster(n_workers=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        client.run(exec, "import sys; sys.modules['proofs_check'] = None", {})
        result = ukmeans("verify", "lem-a.3", "--scheduler", cluster.scheduler_address)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert "ModuleNotFoundError" in result.err
    assert "workers all need this version of uniform-kmeans" in result.err


@pytest.mark.parametrize(
    ("allowed", "quota", "jobs"),
    [(1, "max 100000", 1), (3, "", 3), (6, "150000 100000", 2), (64, "max 100000", 8)],
)
def test_verify_takes_the_cores_that_it_may_use(
    ukmeans, monkeypatch, tmp_path, allowed, quota, jobs
):
    def refuse(claims, **options):
        raise ValueError(f"{options['jobs']} jobs")

    (tmp_path / "cpu.max").write_text(quota)
    monkeypatch.setattr(cores, "_CPU_QUOTA", tmp_path / "cpu.max")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(allowed)), raising=False)
    monkeypatch.setattr(runner, "verify", refuse)
    assert ukmeans("verify").err == f"error: {jobs} jobs\n"
