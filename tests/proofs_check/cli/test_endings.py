"""A run that is stopped, or runs out of memory, leaves nothing behind and never has status 1."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

import reference

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc, or caps memory")
ROOT = Path(__file__).parents[3]


@contextmanager
def started(command, folder, prelude="", **variables):
    """In a session of its own, with `folder` for its temporary files."""
    code = f"{prelude}\nfrom proofs_check.cli import main\nmain({command.split()})"
    (folder / "tmp").mkdir()
    env = os.environ | {"PYTHONPATH": str(ROOT), "TMPDIR": str(folder / "tmp")} | variables
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen([sys.executable, "-c", code], cwd=folder, env=env, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def running(process, word):
    """The processes of its session whose command line has this word."""
    found = []
    for entry in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            ours = os.getsid(int(entry.name)) == process.pid
            if ours and word.encode() in (entry / "cmdline").read_bytes():
                found.append(int(entry.name))
    return found


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def assert_ends_cleanly(process, folder, number=signal.SIGTERM):
    assert (process.communicate(timeout=30)[1], process.returncode) == ("", 128 + number)
    assert not list((folder / "tmp").iterdir())


@on_linux
@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_sigterm_ends_the_workers_of_verify(tmp_path, send):
    with started("verify --profile deep --jobs 2 --html r.html", tmp_path) as process:
        wait_for(lambda: running(process, "spawn_main"))
        time.sleep(1)
        send(process.pid, signal.SIGTERM)
        assert_ends_cleanly(process, tmp_path)
        assert not running(process, "spawn_main")


@on_linux
def test_a_worker_that_is_killed_is_no_verdict(tmp_path):
    with started("verify --profile quick --jobs 2", tmp_path) as process:
        (worker,) = wait_for(lambda: running(process, "spawn_main"))
        time.sleep(1)
        os.kill(worker, signal.SIGKILL)
        err = process.communicate(timeout=120)[1]
    assert (process.returncode, err.count("\n")) == (2, 1)
    assert "a worker was killed" in err


@on_linux
@pytest.mark.coq
def test_sigterm_ends_coq(tmp_path):
    command = "verify lem-a.1 --profile quick --coq"
    with started(command, tmp_path, UKMEANS_CACHE=str(tmp_path / "cache")) as process:
        wait_for(lambda: running(process, "-noglob"))
        process.terminate()
        assert_ends_cleanly(process, tmp_path)
        assert not running(process, "coqc")


@on_linux
def test_an_abandoned_program_that_goes_on_is_killed(tmp_path, monkeypatch):
    from proofs_check.coq import toolchain

    monkeypatch.setattr(toolchain, "_LOAD_PATH", ())
    monkeypatch.setattr(toolchain, "_GRACE", 0.3)
    toolchain.abandon(tmp_path)
    with pytest.raises(toolchain.Refused, match="was stopped"):
        toolchain.run("sleep", tmp_path, "60")


@on_linux
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_partial_file_of_cluster(tmp_path, points_csv, name):
    os.mkfifo(tmp_path / "unread")
    (tmp_path / "c.csv").write_text("old")
    prelude = "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL)"
    with started(
        "cluster points.csv -k 2 --out c.csv --labels unread", tmp_path, prelude
    ) as process:
        wait_for(lambda: any(path.stat().st_size for path in tmp_path.glob("tmp/.*")))
        process.send_signal(number := getattr(signal, name))
        assert_ends_cleanly(process, tmp_path, number)
    assert {path.name for path in tmp_path.iterdir()} == {"points.csv", "c.csv", "unread", "tmp"}
    assert (tmp_path / "c.csv").read_text() == "old"


@pytest.mark.parametrize(
    ("error", "line"),
    [
        (MemoryError(), "error: out of memory"),
        (MemoryError("Unable to allocate 9 GiB"), "error: out of memory: Unable to allocate 9 GiB"),
        (KeyError("x"), "error: stopped by an unexpected KeyError('x')"),
    ],
)
def test_an_error_is_not_taken_for_a_verdict(ukmeans, monkeypatch, points_csv, error, line):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(reference, "certify", fail)
    status, _, err = ukmeans("certify", points_csv, "--centers", points_csv)
    assert (status, err.splitlines()[-1]) == (2, line)
    assert ("Traceback" in err) == isinstance(error, KeyError)


def test_a_check_that_runs_out_of_memory_gives_no_verdict(ukmeans, monkeypatch):
    from proofs_check import runner
    from proofs_check.model import Check, Kind

    hungry = Check("hungry", Kind.EXACT, lambda context: bytearray(sys.maxsize // 2))
    monkeypatch.setattr(runner, "_check", lambda claim, name: hungry)
    assert ukmeans("verify", "lem-a.1", "--jobs", 1) == (2, "", "error: out of memory\n")


def hashed_text(path):
    pytest.importorskip("sklearn")
    path.write_text("".join(f"1 {i + 1}:0.5 {2**20 - i}:1.5\n" for i in range(600)))


def many_bytes(path):
    with pytest.importorskip("h5py").File(path, "w") as file:
        file.create_dataset("x", (9 * 10**8, 1), "u1", chunks=(100_000, 1))


def store(rows, chunk):
    def make(path):
        pytest.importorskip("dask.array")
        pytest.importorskip("zarr").create_array(
            path, shape=(rows, 2), chunks=(chunk, 2), dtype="f8"
        )

    return make


@on_linux
@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("text.svm", hashed_text, "out of memory"),
        ("bytes.h5", many_bytes, "out of memory: cannot map a temporary file of 3,600 MB"),
        ("one.zarr", store(10**9, 10**9), "out of memory"),
        ("many.zarr", store(10**7, 1), "10,000,000 chunks"),
    ],
)
def test_what_cannot_fit_in_3_gb_is_refused_with_its_cause(tmp_path, name, make, cause):
    make(tmp_path / name)
    cap = "import resource; resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))"
    line = f"cluster {name} -k {500 if name == 'text.svm' else 2} --labels labels.npy"
    with started(line, tmp_path, cap, OMP_NUM_THREADS="2") as process:
        err = process.communicate(timeout=60)[1]
    assert (process.returncode, "Traceback" in err) == (2, False)
    assert cause in err.splitlines()[-1]
