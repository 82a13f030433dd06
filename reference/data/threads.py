"""Threads over blocks of rows, in place of BLAS's threads within a block.

A block is too small for BLAS to share out well, and how it shares out a sum could change the
last digits. So BLAS is held to one thread, and the number that it was allowed is used here:
OMP_NUM_THREADS, OPENBLAS_NUM_THREADS and `threadpoolctl.threadpool_limits` all apply.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")
U = TypeVar("U")

# Each thread holds a few blocks, and a pass should stay within 100 MB.
MAX_THREADS = 3


@cache
def _blas_libraries() -> list[Any]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


class _SerialBlas:
    """Entering gives the threads allowed. The last of overlapping users restores them."""

    def __init__(self) -> None:
        self._users = 0
        self._allowed: list[tuple[Any, int]] = []
        self.renew_lock()

    def renew_lock(self) -> None:
        self._lock = threading.Lock()

    def __enter__(self) -> int:
        with self._lock:
            if not self._users:
                self._allowed = [(blas, blas.get_num_threads() or 1) for blas in _blas_libraries()]
                for blas, threads in self._allowed:
                    if threads > 1:
                        blas.set_num_threads(1)
            self._users += 1
            return min([threads for _, threads in self._allowed] or [os.cpu_count() or 1])

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            for blas, threads in self._allowed:
                if threads > 1 and not self._users:
                    blas.set_num_threads(threads)


serial_blas = _SerialBlas()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=serial_blas.renew_lock)


def ordered_map(function: Callable[[T], U], items: Sequence[T], threads: int) -> Iterator[U]:
    """`map` on up to `threads` threads. Results, and the first error, come in order."""
    threads = min(threads, len(items), MAX_THREADS)
    if threads == 1:
        yield from map(function, items)
    else:
        with ThreadPoolExecutor(threads) as pool:
            yield from pool.map(function, items)
