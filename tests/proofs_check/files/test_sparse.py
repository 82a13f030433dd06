"""Sparse files stay sparse, through every command."""

import json
import tracemalloc

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from tests.proofs_check.files.saving import saved

BANNER = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize("save", [scipy.sparse.save_npz, scipy.io.mmwrite])
def test_cluster_never_holds_the_whole_matrix_dense(ukmeans, write, save):
    n, d = 6000, 3000  # 144 MB if dense
    matrix = scipy.sparse.csr_array((np.ones(n), (np.arange(n), np.arange(n) % 2 * (d - 1))))
    path, init = write(saved(save, matrix)), write(saved(save, 0.9 * matrix[:2]))
    tracemalloc.start()
    result = ukmeans("cluster", path, "-k", 2, "--init", init, "--json", "--max-megabytes", 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.allclose(json.loads(result.out)["centers"], matrix[:2].toarray())
    assert peak < 4 * n * d


@pytest.mark.parametrize(
    "command",
    [
        "cluster {} -k 2 --plot {}.png",
        "plan {} -k 2",
        "certify {} --centers {}",
        "quantum {} -k 2 --epsilon 1 --delta 0.1 --backend emulator",
        "verify lem-a.1 --data {} -k 2 --profile quick",
    ],
)
def test_a_command_answers_as_it_does_for_the_same_table_in_csv(ukmeans, write, command):
    pytest.importorskip("sklearn")
    paths = write("1 1:1.5\n1 1:1 2:0.5\n2 2:7\n2 1:1 2:8\n"), write("1.5,0\n1,0.5\n0,7\n1,8\n")
    sparse, dense = (ukmeans(*command.replace("{}", str(path)).split()) for path in paths)
    assert sparse.status == 0, sparse.err
    assert sparse.out == dense.out


def test_columns_and_missing_values(read):
    content = BANNER + "3 3 4\n1 1 5\n2 3 nan\n3 2 1\n3 2 1\n"
    with pytest.raises(ValueError, match=r"row 1, column 2 .* is nan"):
        read(content)
    table = read(content, drop_missing=True)
    assert table.data.toarray().tolist() == [[5, 0, 0], [0, 2, 0]]
    assert table.kept_rows.tolist() == [True, False, True]
    assert read(content, columns=("2,1",)).data.toarray().tolist() == [[0, 5], [0, 0], [2, 0]]


def test_a_symmetric_pattern_is_filled_in(read):
    content = BANNER.replace("real general", "pattern symmetric") + "2 2 1\n2 1"
    assert read(content).data.toarray().tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BANNER + "2 2 1\n1 1 2,5\n", "line 3 holds more than plain real numbers"),
        (BANNER + "2 2 1\n1 1 2.5D+03\n", "line 3"),
        (BANNER.replace("real", "integer") + "2 2 1\n1 1 2.5\n", "line 3"),
        (BANNER.replace("real", "complex") + "2 2 1\n1 1 2 5\n", "not real numbers"),
        (BANNER + "2 2 2\n1 1 2\n", "cut short"),
        (BANNER + "2 2 1\n3 1 2\n", "damaged"),
        ("1 1:2\n1 2:3 1:4\n", "libsvm file is damaged.*sorted"),
        ("1 1:2\n1 1:3 2\n", "libsvm file is damaged"),
    ],
    ids=lambda value: value[-15:],
)
def test_a_fault_is_named(read, content, message):
    if "libsvm" in message:
        pytest.importorskip("sklearn")
    with pytest.raises(ValueError, match=message):
        read(content)


def test_lines_above_libsvm_can_be_skipped(read):
    pytest.importorskip("sklearn")
    assert read("2 2 7\n1 1:5\n2 2:6\n", skip_rows=1).data.toarray().tolist() == [[5, 0], [0, 6]]


def test_times_of_day_are_not_libsvm(read):
    pytest.importorskip("sklearn")
    assert read("0.5 9:30\n1.5 12:45\n").data.tolist() == [[0.5], [1.5]]
    assert read("0.5 1:30\n1.5 2:45\n").data.toarray().tolist() == [[30, 0], [0, 45]]
    assert read("0.5 1:30\n1.5 2:45\n", delimiter="space").data.tolist() == [[0.5], [1.5]]


def test_several_pairs_with_rising_indices_are_libsvm(read):
    pytest.importorskip("sklearn")
    assert read("1 2:10 3:25\n0 2:11 3:40\n").data.toarray().tolist() == [[0, 10, 25], [0, 11, 40]]
    assert read("1 2:10 3:25\n0 3:40\n").data.toarray().tolist() == [[0, 10, 25], [0, 0, 40]]
    for times in ("09:30 17:15", "9:30 17:00", "17:15 9:30"):
        assert read(f"0.5 {times}\n1.5 9:10 12:45\n").data.tolist() == [[0.5], [1.5]]
