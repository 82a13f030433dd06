"""Calling a user's step. Run as a script, this serves calls in a process that may hang or die.

It imports nothing of the project, so that it starts quickly; messages are plain tuples.
"""

import contextlib
import faulthandler
import functools
import importlib
import importlib.util
import inspect
import os
import pickle
import reprlib
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

HEARTBEAT = 0.2  # The seconds between batches of results. A hang is noticed at most this late.
SIGNATURE = "step(data, centers, batch_size, rng)"


def load(target: str) -> Any:
    """Import the object that MODULE:FUNCTION or file.py:function names."""
    where, _, name = target.rpartition(":")
    if not where or not name:
        raise ValueError("name the step as MODULE:FUNCTION or file.py:function")
    if not where.endswith(".py"):
        if str(Path.cwd()) not in sys.path:
            sys.path.insert(0, str(Path.cwd()))
        return functools.reduce(getattr, name.split("."), importlib.import_module(where))
    path = Path(where).resolve()
    spec = importlib.util.spec_from_file_location(f"_audited_{path.stem}", path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise ValueError(f"there is no file {where}")
    sys.path.insert(0, str(path.parent))
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return functools.reduce(getattr, name.split("."), module)


def positional(step: Any) -> Callable[..., Any]:
    """The step as a function of four positional arguments; it may take `rng` by keyword only."""
    if not callable(step):
        raise ValueError(f"it is not a function {SIGNATURE}")
    try:
        signature = inspect.signature(step)
    except ValueError:  # Compiled functions may have none.
        return functools.partial(step)
    with contextlib.suppress(TypeError):
        signature.bind(0, 0, 0, 0)
        return functools.partial(step)
    with contextlib.suppress(TypeError):
        signature.bind(0, 0, 0, rng=0)
        return lambda data, centers, batch_size, rng: step(data, centers, batch_size, rng=rng)
    raise ValueError(f"it takes ({', '.join(signature.parameters)}), but must be {SIGNATURE}")


def describe(error: BaseException) -> str:
    if isinstance(error, SystemExit):
        return f"sys.exit({reprlib.repr(error.code)})"
    return f"{type(error).__name__}: {' '.join(str(error).split())[:300]}".removesuffix(": ")


def _place(error: BaseException) -> str:
    """The last line run in the step's own file."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename != __file__]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    return f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""


def _as_centers(result: Any, shape: tuple[int, ...]) -> Any:
    """A float64 copy of the result, or the words for what is wrong with it."""
    try:
        array = np.asarray(getattr(result, "centers", result))
    except Exception:
        array = np.array(None)
    if array.dtype.kind not in "iuf":
        shown = " ".join(reprlib.repr(result).split())
        return f"returns {shown}, which is not an array of real numbers"
    if array.shape != shape:
        return f"returns shape {array.shape}, where the centres have shape {shape}"
    return array.astype(np.float64)


def answer(step: Callable[..., Any], request: tuple[Any, ...]) -> Iterator[tuple[str, Any]]:
    """Call the step, each time with fresh copies and a fresh generator.

    Yields ("centers", list) at every heartbeat, then ("done", the names of the inputs that were
    modified) or ("fault", words).
    """
    data, centers, batch_size, entropy, calls = request
    results, modified, last_sent = [], set(), time.monotonic()
    for call in range(calls):
        given = {"data": data.copy(), "centers": centers.copy()}
        try:
            result = step(*given.values(), batch_size, np.random.default_rng([*entropy, call]))
        except BaseException as error:
            if isinstance(error, KeyboardInterrupt):
                raise
            verb = "calls" if isinstance(error, SystemExit) else "raises"
            yield "fault", f"{verb} {describe(error)}{_place(error)}"
            return
        results.append(_as_centers(result, centers.shape))
        if isinstance(results[-1], str):
            yield "fault", results[-1]
            return
        for name, original in (("data", data), ("centers", centers)):
            if given[name].shape != original.shape or (given[name] != original).any():
                modified.add(name)
        if time.monotonic() - last_sent > HEARTBEAT:
            yield "centers", results
            results, last_sent = [], time.monotonic()
    yield "centers", results
    yield "done", sorted(modified)


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Take stdin and stdout for ourselves, so that a step that prints or reads disturbs nothing."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return requests, replies


def serve() -> None:
    requests, replies = _private_pipes()

    def send(message: tuple[str, Any]) -> None:
        pickle.dump(message, replies)
        replies.flush()

    sys.path[:], source, log_path, load_timeout, timeout = pickle.load(requests)
    log = Path(log_path).open("w")  # noqa: SIM115 (it must stay open until the process dies)
    # faulthandler's watchdog needs no GIL, says where the step was, and outlives a dead parent.
    faulthandler.enable(log)
    faulthandler.dump_traceback_later(load_timeout, exit=True, file=log)
    warnings.simplefilter("ignore")
    try:
        step = positional(load(source) if isinstance(source, str) else pickle.loads(source))
    except BaseException as error:
        send(("refused", describe(error).removeprefix("ValueError: ")))
        return
    send(("ready", None))
    while True:
        faulthandler.cancel_dump_traceback_later()
        request = pickle.load(requests)
        faulthandler.dump_traceback_later(timeout + HEARTBEAT, exit=True, file=log)
        for message in answer(step, request):
            faulthandler.dump_traceback_later(timeout + HEARTBEAT, exit=True, file=log)
            send(message)


if __name__ == "__main__":
    serve()
