"""Options, settings for Hypothesis, shared fixtures, and the verdict table that ends a run."""

import io
import json
import os
import tempfile
from collections import namedtuple
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import HealthCheck, configuration, settings

from tests.extras import what_is_missing

# Tests run side by side, and OpenMP threads that spin while they wait would starve the others.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

Run = namedtuple("Run", "status out err")


def pytest_addoption(parser):
    group = parser.getgroup("claims")
    group.addoption("--profile", default="default", choices=["quick", "default", "deep"])
    group.addoption("--seed", default=0, type=int, help="as in `ukmeans verify`")
    parser.addoption(
        "--require-extras", action="store_true", help="fail the tests that lack an optional package"
    )


def pytest_configure(config):
    """Every run draws the same examples, none is timed, and Hypothesis stores nothing here."""
    scratch = tempfile.TemporaryDirectory()
    config.add_cleanup(scratch.cleanup)
    configuration.set_hypothesis_home_dir(scratch.name)
    settings.register_profile(
        "suite",
        database=None,
        deadline=None,
        derandomize=True,
        max_examples=200,
        suppress_health_check=[HealthCheck.too_slow],
    )
    settings.load_profile("suite")


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _naming_the_extra((yield), collector.config)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _naming_the_extra((yield), item.config)


def _naming_the_extra(report, config):
    if report.skipped and isinstance(report.longrepr, tuple):
        path, line, reason = report.longrepr
        if missing := what_is_missing(reason):
            report.longrepr = path, line, missing
            if config.option.require_extras:
                report.outcome, report.longrepr = "failed", missing
    return report


@pytest.fixture
def ukmeans(capsys):
    """Run the command in this process; the result has `.status`, `.out` and `.err`."""
    from proofs_check.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def points_csv(tmp_path):
    """400 points in four blobs, under the header x,y."""
    sites = np.tile([[0, 0], [10, 0], [0, 10], [10, 10]], (100, 1))
    points = sites + np.random.default_rng(0).normal(size=sites.shape)
    path = tmp_path / "points.csv"
    np.savetxt(path, points, fmt="%.3f", delimiter=",", header="x,y", comments="")
    return path


@pytest.fixture
def digits_csv(tmp_path):
    load_digits = pytest.importorskip("sklearn.datasets").load_digits
    path = tmp_path / "digits.csv"
    np.savetxt(path, load_digits().data, fmt="%d", delimiter=",")
    return path


@pytest.fixture
def record_evidence(record_property):
    """Keep evidence for the table. It travels as JSON, since the test may run in a worker."""
    return lambda claim, *evidence: record_property(
        "claim", json.dumps([claim.id, [asdict(item) for item in evidence]])
    )


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter):
    recorded = {}
    for report in terminalreporter.getreports("passed") + terminalreporter.getreports("failed"):
        if entry := dict(getattr(report, "user_properties", ())).get("claim"):
            claim_id, evidence = json.loads(entry)
            recorded.setdefault(claim_id, []).extend(evidence)
    if recorded:
        terminalreporter.section("verdicts")
        terminalreporter.write(_table(recorded, terminalreporter.config.option))


def _table(recorded, options):
    from rich.console import Console

    from proofs_check.claims import CLAIMS
    from proofs_check.model import Kind, Outcome, Profile, Verdict, Witness
    from proofs_check.report import terminal
    from proofs_check.results import ClaimResult, Evidence, Report

    def rebuilt(check, kind, outcome):
        witness = outcome["witness"] and Witness(**outcome["witness"])
        fields = {**outcome, "verdict": Verdict(outcome["verdict"]), "witness": witness}
        return Evidence(check, Kind(kind), Outcome(**fields))

    results = [
        ClaimResult(claim, tuple(rebuilt(**item) for item in recorded[claim.id]))
        for claim in CLAIMS
        if claim.id in recorded
    ]
    report, text = Report(options.seed, Profile(options.profile), tuple(results)), io.StringIO()
    out = Console(file=text, width=terminal.PIPED_WIDTH, markup=False, highlight=False)
    terminal.print_verdicts(report, out)
    terminal.print_summary(report, out)
    return text.getvalue()
