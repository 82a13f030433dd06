"""Whichever threads call the library, BLAS is serial within a call and as before after it."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext

import numpy as np
import pytest
from threadpoolctl import LibController, ThreadpoolController, threadpool_info, threadpool_limits

from reference import cost, fit
from reference.data import threads
from reference.data.threads import ordered_map, serial_blas


def blas_threads():
    """The limits that are the whole process's. faiss brings a BLAS with one for each thread."""
    return {i["num_threads"] for i in threadpool_info() if i.get("threading_layer") == "pthreads"}


@pytest.fixture
def _three_threads():
    """Set by a thread that has ended, as if by the environment, so that no thread owns it."""

    def on_a_thread(work):
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(work).result()

    if not blas_threads():
        pytest.skip("needs OpenBLAS with its own threads, as in NumPy's wheels for Linux")
    with threadpool_limits(None):  # Ends any ownership that an earlier test left to this thread.
        pass
    threads._blas.cache_clear()  # Other tests may have loaded more libraries.
    limiter = on_a_thread(lambda: threadpool_limits(3, "blas"))
    yield
    on_a_thread(limiter.restore_original_limits)


pytestmark = pytest.mark.usefixtures("_three_threads")


class Call:
    """A call of the library that waits, on a thread that lives on, until it is told to end."""

    shape = (1, 1)

    def __init__(self, pool):
        self.began, self.may_end = threading.Event(), threading.Event()
        self.future = pool.submit(cost, self, [[0.0]])
        assert self.began.wait(60)

    def __getitem__(self, indices):
        self.began.set()
        assert self.may_end.wait(60)
        self.seen = blas_threads()
        return np.zeros((1, 1))

    def end(self):
        self.may_end.set()
        self.future.result()
        return self.seen


@pytest.mark.parametrize("order", [1, -1], ids=["first ends first", "first ends last"])
def test_overlapping_calls_stay_serial_and_restore_the_limit(order):
    with ThreadPoolExecutor(2) as pool:
        assert [call.end() for call in [Call(pool), Call(pool)][::order]] == [{1}, {1}]
        assert blas_threads() == {3}
        with threadpool_limits(2):
            assert blas_threads() == {2}


@pytest.mark.parametrize("limit", [None, 2])
def test_a_call_on_this_thread_that_ends_before_another_threads(limit):
    with ThreadPoolExecutor(1) as pool:
        with threadpool_limits(limit) if limit else nullcontext():
            least = min(i["num_threads"] for i in threadpool_info() if i["user_api"] == "blas")
            with serial_blas as allowed:
                call, during = Call(pool), blas_threads()
            call.end()
            assert (allowed, during) == (least, {1})
            assert blas_threads() == {limit or 3}
        assert blas_threads() == {3}


def test_a_limit_that_ends_during_a_call_stays_ended():
    with ThreadPoolExecutor(1) as pool:
        with threadpool_limits(2):
            call = Call(pool)
        call.end()
        assert blas_threads() == {3}


def test_other_threads_can_set_limits_after_a_call_on_this_one():
    def limited():
        with threadpool_limits(2):
            return blas_threads()

    cost([[0.0]], [[0.0]])
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(limited).result() == {2}


def test_threadpoolctl_is_left_as_it_is_and_tells_the_truth():
    before = dict(vars(LibController))
    with ThreadPoolExecutor(1) as pool:
        call = Call(pool)
        during = dict(vars(LibController)), blas_threads()
        call.end()
    assert during == (before, {1})


def test_a_seed_gives_the_same_bits_on_any_thread():
    data = np.random.default_rng(0).normal(size=(3000, 600))
    here = fit(data, 20, rng=0, max_steps=2).centers
    with ThreadPoolExecutor(2) as pool:
        for there in pool.map(lambda _: fit(data, 20, rng=0, max_steps=2).centers, range(2)):
            assert np.array_equal(there, here)


class PerThreadBlas(threading.local):
    """A library whose limit each thread has of its own, as MKL's is."""

    num_threads = 4

    def set_num_threads(self, count):
        self.num_threads = count


@contextmanager
def only(libraries):
    controller = ThreadpoolController().select(user_api="none")
    controller.lib_controllers, controller.limit = libraries, lambda limits: nullcontext()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(threads, "_blas", lambda: controller)
        yield


def test_a_limit_for_each_thread_is_lowered_and_restored_on_each():
    blas = PerThreadBlas()
    with only([blas]), ThreadPoolExecutor(1) as pool:
        with serial_blas as allowed:
            assert set(ordered_map(lambda _: blas.num_threads, range(9), allowed)) == {1}
            call = Call(pool)
        call.end()
        assert (allowed, blas.num_threads) == (4, 4)
        assert pool.submit(lambda: blas.num_threads).result() == 4


def test_a_blas_on_openmp_is_left_as_it_was_on_every_thread():
    pytest.importorskip("faiss")
    threads._blas.cache_clear()
    with ThreadPoolExecutor(1) as pool:
        before = threadpool_info(), pool.submit(threadpool_info).result()
        with serial_blas:
            call = Call(pool)
        call.end()
        assert (threadpool_info(), pool.submit(threadpool_info).result()) == before


def test_a_blas_that_threadpoolctl_cannot_see():
    with only([]):
        assert cost([[1.0]], [[0.0]]) == 1


def test_importing_allocates_no_large_array():
    code = "import numpy, tracemalloc; tracemalloc.start(); import reference; "
    code += "print(tracemalloc.get_traced_memory()[1])"
    assert int(subprocess.check_output([sys.executable, "-c", code])) < 12e6
