"""Threads over blocks of rows, in place of BLAS's threads within a block.

A block is too small for BLAS to share out well, and how it shares out a sum could change the
last digits. So BLAS is held to one thread, and the number that it was allowed is used here:
OMP_NUM_THREADS, OPENBLAS_NUM_THREADS and `threadpoolctl.threadpool_limits` all apply.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")
U = TypeVar("U")

# Each thread holds a few blocks, and a pass should stay within 100 MB.
MAX_THREADS = 3


@cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")


def _limits() -> dict[Any, int]:
    return {library: library.num_threads or 1 for library in _blas().lib_controllers}


class _Hold:
    """The BLAS libraries that were lowered to one thread, and the limits that they had."""

    def __init__(self) -> None:
        self.lowered: dict[Any, int] = {}

    def lower(self) -> None:
        for library, threads in _limits().items():
            if threads > 1:
                self.lowered[library] = threads
                library.set_num_threads(1)

    def restore(self) -> None:
        for library, threads in self.lowered.items():
            if library.num_threads == 1:  # Otherwise someone has set another limit since.
                library.set_num_threads(threads)
        if self.lowered:
            # threadpoolctl 3.8 obeys only the thread that set a limit, until that ends a `with`.
            with _blas().limit(limits=None):
                self.lowered = {}


class _SerialBlas:
    """Holds BLAS to one thread. Entering gives the number of threads that it was allowed.

    A limit may be the whole process's, as with OpenBLAS. Overlapping calls then share one hold,
    which the last of them ends. Short-lived threads begin and end it, since threadpoolctl may obey
    only the thread that first set a limit, for as long as that thread lives.

    What such a thread cannot lower, the caller lowers and restores for itself. That covers limits
    that each thread has of its own, as with MKL, and a caller inside `threadpool_limits`.
    """

    def __init__(self) -> None:
        self._shared, self._allowed = _Hold(), 1
        self._own: dict[int, list[_Hold]] = {}  # by thread, one for each nested entry
        self.renew_lock()

    def renew_lock(self) -> None:
        self._lock = threading.Lock()

    def __enter__(self) -> int:
        with self._lock:
            if not self._own:
                limits = _limits().values()
                self._allowed = min(limits) if limits else os.cpu_count() or 1
                if max(limits, default=1) > 1 and threading.active_count() > 1:
                    _on_a_new_thread(self._shared.lower)
            holds = self._own.setdefault(threading.get_ident(), [])
            holds.append(_Hold())
            if len(holds) == 1:
                holds[0].lower()
            return self._allowed

    def __exit__(self, *_: object) -> None:
        with self._lock:
            holds = self._own[threading.get_ident()]
            holds.pop().restore()
            if not holds:
                del self._own[threading.get_ident()]
            if not self._own and self._shared.lowered:
                _on_a_new_thread(self._shared.restore)


def _on_a_new_thread(work: Callable[[], None]) -> None:
    thread = threading.Thread(target=work)
    try:
        thread.start()
    except RuntimeError:  # The interpreter is shutting down, or has no room for a thread.
        work()
    else:
        thread.join()


serial_blas = _SerialBlas()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=serial_blas.renew_lock)


def ordered_map(function: Callable[[T], U], items: Iterable[T], threads: int) -> Iterator[U]:
    """`map` on up to `threads` threads. Results, and the first error, come in order.

    Items are made on the caller's thread, and only a few ahead of the results that it has taken.
    """
    threads = min(threads, MAX_THREADS)
    if threads == 1:
        yield from map(function, items)
        return

    def serially(item: T) -> U:
        with serial_blas:
            return function(item)

    with ThreadPoolExecutor(threads) as pool:
        pending = deque[Future[U]]()
        for item in items:
            pending.append(pool.submit(serially, item))
            if len(pending) > threads + 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
