import json

import pytest


@pytest.fixture
def shell(tmp_path, monkeypatch, ukmeans):
    """Run a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda line: ukmeans(*line.split())


@pytest.fixture
def answer(shell):
    """The JSON of a command that must succeed."""

    def run(line):
        status, out, err = shell(f"{line} --json")
        assert status == 0, err
        return json.loads(out)

    return run


@pytest.fixture
def refusal(shell):
    """The last line of a command that must be refused, with no traceback."""

    def run(line):
        status, out, err = shell(line)
        assert (status, out, "Traceback" in err) == (2, "", False), err
        return err.splitlines()[-1]

    return run
