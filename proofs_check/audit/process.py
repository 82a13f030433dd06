"""Where the step runs: in a process of its own or, for a debugger, in this one."""

import inspect
import os
import pickle
import queue
import re
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any, TypeAlias

import cloudpickle

from proofs_check.audit import worker

Message: TypeAlias = tuple[str, Any]
Caller: TypeAlias = Callable[[tuple[Any, ...]], Iterator[Message]]
Target: TypeAlias = str | Callable[..., Any]

_LOAD_TIMEOUT = 60.0  # The seconds allowed for importing a step, which may load a large library.
_GRACE = 5.0  # We wait this much past the timeout, so that the worker can report where it hung.
# The instances are tiny, so threads only cost time.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def in_this_process(target: Target) -> Iterator[Caller]:
    try:
        with redirect_stdout(sys.stderr):
            step = worker.positional(worker.load(target) if isinstance(target, str) else target)
    except (Exception, SystemExit) as error:
        raise _cannot_load(target, worker.describe(error).removeprefix("ValueError: ")) from error

    def call(request: tuple[Any, ...]) -> Iterator[Message]:
        with redirect_stdout(sys.stderr), warnings.catch_warnings(action="ignore"):
            return iter(list(worker.answer(step, request)))

    yield call


@contextmanager
def in_own_process(target: Target, timeout: float) -> Iterator[Caller]:
    """Start a new interpreter. A fork can deadlock in OpenMP, which would look like a hang."""
    refusal = ""
    for source in [target] if isinstance(target, str) else _pickles(target):
        with ExitStack() as stack:
            child = _Child(Path(stack.enter_context(TemporaryDirectory())) / "log", timeout)
            stack.callback(child.stop)
            kind, refusal = child.load(source)
            if kind == "ready":
                yield child.call
                return
    if isinstance(target, str):
        raise _cannot_load(target, refusal)
    with in_this_process(target) as call:
        warnings.warn(
            "the step cannot be sent to another process, so a hang or a crash will not be caught",
            stacklevel=2,
        )
        yield call


def _cannot_load(target: Target, reason: str) -> ValueError:
    return ValueError(f"cannot audit {target if isinstance(target, str) else 'the step'}: {reason}")


def _pickles(step: Callable[..., Any]) -> Iterator[bytes]:
    """Pickle the step by name, and then by value, for a module that the worker cannot import."""
    with suppress(Exception):
        yield cloudpickle.dumps(step)
    module = inspect.getmodule(getattr(step, "func", step))
    with suppress(Exception), ExitStack() as stack:
        cloudpickle.register_pickle_by_value(module)
        stack.callback(cloudpickle.unregister_pickle_by_value, module)
        copied = cloudpickle.dumps(step)
        stack.close()
        yield copied


class _Child:
    def __init__(self, log: Path, timeout: float) -> None:
        self._log, self._timeout = log, timeout
        self._process = subprocess.Popen(
            [sys.executable, "-B", "-P", worker.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=_ONE_THREAD | dict(os.environ),
            start_new_session=True,
        )
        self._replies: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()

    def load(self, source: str | bytes) -> Message:
        patience = max(self._timeout, _LOAD_TIMEOUT)
        self._send((sys.path, source, str(self._log), patience, self._timeout))
        kind, words = self._receive(patience)
        return kind, f"while it is imported, it {words}" if kind == "died" else words

    def call(self, request: tuple[Any, ...]) -> Iterator[Message]:
        self._send(request)
        while (message := self._receive(self._timeout))[0] == "centers":
            yield message
        yield message

    def stop(self) -> None:
        """End the process, and on POSIX any that the step started."""
        if hasattr(os, "killpg"):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._requests.close()

    @property
    def _requests(self) -> IO[bytes]:
        assert self._process.stdin is not None
        return self._process.stdin

    def _listen(self, pipe: IO[bytes]) -> None:
        with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(pipe))
        self._replies.put(None)

    def _send(self, message: tuple[Any, ...]) -> None:
        with suppress(OSError):  # The process has died, and the reply will say so.
            pickle.dump(message, self._requests)
            self._requests.flush()

    def _receive(self, timeout: float) -> Message:
        with suppress(queue.Empty):
            if message := self._replies.get(timeout=timeout + _GRACE):
                return message
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        return "died", self._cause_of_death(timeout)

    def _cause_of_death(self, timeout: float) -> str:
        log = self._log.read_text(errors="replace") if self._log.exists() else ""
        frames = re.findall(r'File "(.+)", line (\d+)', log)
        # The main thread comes last, and its stack ends in the worker, just after the step.
        outside = [frame for frame in frames if frame[0] != worker.__file__ and frame[0][0] != "<"]
        place = f" ({Path(outside[-1][0]).name}, line {outside[-1][1]})" if outside else ""
        status = self._process.poll()
        if status is None or log.startswith("Timeout"):
            return f"hangs: it has not returned after {timeout:g} s{place}"
        how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        return f"brings down the interpreter: {how}{place}"
