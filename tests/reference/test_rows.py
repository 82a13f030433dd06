import multiprocessing
import operator
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from reference import assign, cost, lloyd_step, minibatch_step, plain
from reference.data.sources import as_rows
from tests.reference.sources import RecordingSource, direct_distances, line

WIDE = np.random.default_rng(0).normal(size=(30_000, 100))  # three spans


def blas_threads():
    return [library["num_threads"] for library in threadpool_info()]


def results(data):
    centers = data[:7]
    return (
        assign(data, centers).tobytes(),
        cost(data, centers),
        lloyd_step(data, centers).centers.tobytes(),
        minibatch_step(data, centers, 3000, rng=0).centers.tobytes(),
    )


def threads_that_read(data):
    return as_rows(data).reduce(lambda _: {threading.get_ident()}, operator.or_, 1)


@pytest.mark.parametrize("data", [WIDE[:5000, :8], WIDE], ids=["5000x8", "many spans"])
def test_results_do_not_depend_on_the_number_of_threads(data):
    outcomes = set()
    for threads in (1, 2, 3):
        with threadpool_limits(threads):
            outcomes.add(results(data))
    assert len(outcomes) == 1


def test_results_do_not_depend_on_the_layout_in_memory():
    assert results(WIDE[:4000]) == results(np.asfortranarray(WIDE[:4000]))


def test_a_threaded_pass_agrees_with_direct_differences():
    centers = WIDE[:3]
    distances = direct_distances(WIDE, centers)
    with threadpool_limits(2):
        assert np.array_equal(assign(WIDE, centers), distances.argmin(axis=1))
        assert cost(WIDE, centers) == pytest.approx(distances.min(axis=1).mean(), rel=1e-13)
        means = lloyd_step(WIDE, centers).centers
    assert means == pytest.approx(plain.lloyd_step(WIDE, centers), abs=1e-13)


def test_summaries_are_merged_in_row_order():
    with threadpool_limits(2):
        column = as_rows(WIDE).reduce(lambda block: block[:, 0].tolist(), operator.add, 1)
    assert column == WIDE[:, 0].tolist()


def test_threads_follow_the_limit_on_blas_and_spare_a_users_source():
    here = {threading.get_ident()}
    with threadpool_limits(1):
        assert threads_that_read(WIDE) == here
    with threadpool_limits(2):
        assert not threads_that_read(WIDE) & here
        assert threads_that_read(RecordingSource(WIDE)) == here


def test_blas_is_serial_within_a_pass_and_restored_after_overlaps_and_errors():
    with threadpool_limits(2):
        before = blas_threads()
        assert 1 in as_rows(line(0)).reduce(lambda _: blas_threads(), operator.add, 1)
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(lambda _: cost(WIDE[:3000], WIDE[:2]), range(12)))
        with pytest.raises(ValueError, match="NaN"):
            cost(line(np.nan), line(0))
        assert blas_threads() == before


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_make_a_threaded_pass():
    with threadpool_limits(2):
        expected = cost(WIDE, WIDE[:2])
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.apply_async(cost, (WIDE, WIDE[:2])).get(timeout=120) == expected


def test_the_first_bad_row_is_named_whichever_thread_meets_one_first():
    data = WIDE.copy()
    data[10_400, 3], data[10_500, 0] = np.inf, np.nan
    with threadpool_limits(2), pytest.raises(ValueError, match="infinity in row 10400, column 3"):
        lloyd_step(data, WIDE[:2])


@pytest.mark.parametrize("full_pass", [cost, lloyd_step, assign])
def test_a_pass_holds_a_few_blocks_beyond_its_labels(full_pass):
    data = np.broadcast_to(WIDE[0, :30].astype(np.float32), (500_000, 30))  # 120 MB as float64
    full_pass(data[:5000], WIDE[:10, :30])
    tracemalloc.start()
    with threadpool_limits(2):
        full_pass(data, WIDE[:10, :30])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6 + 8 * len(data) * (full_pass is assign)


def test_a_step_on_a_million_rows_reads_only_its_batch():
    source = RecordingSource(np.zeros((10**6, 1)))
    minibatch_step(source, line(0), 100, rng=0)
    assert len(source.indices) == 100


def test_a_source_that_returns_the_wrong_shape_is_refused():
    source = RecordingSource(line(0, 1))
    source.shape = (2, 3)
    with pytest.raises(ValueError, match=r"gave shape \(2, 1\) when asked for 2 rows of 3"):
        cost(source, [[0, 0, 0]])
