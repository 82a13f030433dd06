"""Ending on SIGTERM or SIGHUP as on Ctrl-C, so that workers stop and temporary files go."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def interrupted_by_signals() -> Iterator[None]:
    """Turn the first such signal into KeyboardInterrupt, and then exit with 128 plus its number."""
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:  # `timeout` sends two, and the second must not stop the cleaning.
            raise KeyboardInterrupt

    # Only the main thread may set a handler. A signal that is ignored, as under nohup, stays so.
    on_main = threading.current_thread() is threading.main_thread()
    ours = [each for each in _ENDINGS if on_main and signal.getsignal(each) == signal.SIG_DFL]
    for number in ours:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)
        if received:
            sys.exit(128 + received[0])
