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

from threadpoolctl import LibController, ThreadpoolController

T = TypeVar("T")
U = TypeVar("U")

# Each thread holds a few blocks, and a pass should stay within 100 MB.
MAX_THREADS = 3
_PLAIN_INFO = LibController.info


@cache
def _blas_libraries() -> list[Any]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


class _SerialBlas:
    """Entering gives the threads allowed. The last of overlapping users restores them.

    The limit is the whole process's. A `threadpool_limits` that begins meanwhile on another thread
    would note our 1, and put it back for good when it ends. So for as long as BLAS is held,
    threadpoolctl tells other threads the number that was allowed.
    """

    def __init__(self) -> None:
        self._users: list[int] = []
        self._held: dict[Any, int] = {}
        self._allowed = 1
        self.renew_lock()

    def renew_lock(self) -> None:
        self._lock = threading.Lock()

    def __enter__(self) -> int:
        with self._lock:
            if not self._users:
                self._hold()
            self._users.append(threading.get_ident())
            return self._allowed

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users.remove(threading.get_ident())
            if self._held and not self._users:
                self._release()

    def _hold(self) -> None:
        allowed = {blas: blas.get_num_threads() or 1 for blas in _blas_libraries()}
        self._allowed = min(allowed.values()) if allowed else os.cpu_count() or 1
        self._held = {blas: threads for blas, threads in allowed.items() if threads > 1}
        if self._held:
            LibController.info = lambda *args, **options: self._info(*args, **options)
        for blas in self._held:
            blas.set_num_threads(1)

    def _release(self) -> None:
        for blas, threads in self._held.items():
            if blas.get_num_threads() == 1:  # Otherwise someone has set another limit since.
                blas.set_num_threads(threads)
        LibController.info, self._held = _PLAIN_INFO, {}

    def _info(self, library: Any, *args: Any, **options: Any) -> Any:
        with self._lock:
            info = _PLAIN_INFO(library, *args, **options)
            if info["num_threads"] == 1 and threading.get_ident() not in self._users:
                allowed = {blas.filepath: threads for blas, threads in self._held.items()}
                info["num_threads"] = allowed.get(library.filepath, 1)
            return info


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
    with ThreadPoolExecutor(threads) as pool:
        pending = deque[Future[U]]()
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > threads + 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
