"""The result does not depend on where the blocks fall, nor on whether they are kept on disk."""

import gzip
import os
import re
import subprocess
import sys
import tempfile
import tracemalloc
from contextlib import contextmanager, nullcontext
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proofs_check.cli import main
from proofs_check.files import ReadOptions, decoding, read_table, scratch
from tests.proofs_check.files import saving


@contextmanager
def blocks_of(size):
    """Work on `size` bytes at a time, and keep everything on disk."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scratch, "BLOCK", size)
        patch.setattr(scratch, "IN_MEMORY", 0)
        patch.setattr(decoding, "_BLOCK", size)
        yield


def outcome(path, options):
    try:
        table = read_table(path, ReadOptions(**options))
    except ValueError as error:
        return str(error)
    return table.data.tolist(), table.columns, table.kept_rows.tolist(), table.notes, table.named


# Each kind of column spells row i in its own way.
SPELLINGS = [
    *("{i}", "{i}", "{i}.5", "{i}.5", "{i}.25", "{i},5", "-{i}e2", "7", "{odd}", "{mixed}"),
    *("1.{i:03}", "1,{i:03}", "1.000", "1,{i:03}.5", "{i} kg", "${i}", "00{i}", "", "", "NA"),
    *("größe {i}", "日本", "a\nb{i}", "a\n\n1,2\n#c", "True", "2024-01-02", "[{i}, 2.5]", "#ff0"),
]
ODD_CELLS = [*SPELLINGS, "inf", '5" disk', '"open', "Total", "\ufeff3", "false", "[1]", "5,"]
ODD_LINES = ["", "", " ", "{d}{d}", "{d}", "# a note", "#1{d}2{d}3", "1", '3" a{d}"b\nc"{d}4" d"']
ENDINGS = ["{d}", "{d}9", "{d}note", "{d}{d}note", "{d}{d}{d}5"]
NAMES = ["a", "b", "c", "größe", "x", "id", "", "zip", "order number", "date"]


def pick(random, *choices):
    return random.choice(choices)


def column_of_text(random, count):
    """One spelling, which may change at some row, with a few odd cells."""
    early, late = random.choice(SPELLINGS), random.choice(SPELLINGS)
    change = pick(random, count, count, random.randrange(count), count - 1)
    cells = [early if row < change else late for row in range(count)]
    for _ in range(pick(random, 0, 0, 0, 1, 2)):
        cells[random.randrange(count)] = random.choice(ODD_CELLS)
    return [c.format(i=i, odd=i * 7 % count, mixed=i * i % 11) for i, c in enumerate(cells)]


def text_file(random):
    # The layout is taken from the first 120 lines, so only a longer file can contradict it.
    count, d = pick(random, 3, 8, 20, 126), pick(random, *",,,;;\t |")
    columns = [column_of_text(random, count) for _ in range(random.randint(1, 4))]
    rows = [
        d.join(f'"{cell}"' if d in cell or "\n" in cell else cell for cell in row)
        for row in zip(*columns, strict=True)
    ]
    for _ in range(pick(random, 0, 0, 1, 3)):
        rows.insert(random.randint(0, len(rows)), random.choice(ODD_LINES).format(d=d))
    for _ in range(pick(random, 0, 0, 0, 1, 2)):
        rows[random.randrange(len(rows))] += random.choice(ENDINGS).format(d=d)
    header = pick(random, [], *[[d.join(random.sample(NAMES, len(columns)))]] * 3)
    text = "\n".join([*header, *rows]) + pick(random, "\n", "\n", "", "\n\n", "\n\x1a", "\0\0")
    text = text.replace("\n", pick(random, "\n", "\n", "\r\n", "\r", "\r\r\n"))
    encoding = pick(random, "utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    return pick(random, bytes, bytes, gzip.compress)(text.encode(encoding, "replace"))


def parquet_file(random):
    pa, count = saving.pyarrow(), pick(random, 1, 6, 30)
    kinds = [
        (lambda i: i, pa.int64()),
        (lambda i: i * 7 % count, pa.uint8()),
        (lambda i: i / 3, pa.float32()),
        (lambda i: i / 7, pa.float64()),
        (lambda i: i % 2 == 0, pa.bool_()),
        (lambda i: f"{i},5", pa.string()),
        (lambda i: "Total" if i == count - 1 else f"item {i % 3}", pa.string()),
        (lambda i: i, pa.timestamp("s")),
        (lambda i: [i / 3, None if i == 4 else 1], pa.list_(pa.float32())),
        (lambda i: [i, 2][: 1 + (i != 3)], pa.list_(pa.int32())),
        (lambda i: [i, 2], pa.list_(pa.float64(), 2)),
        (lambda i: ["a", str(i)], pa.list_(pa.string())),
        (lambda i: {"p": i, "q": "a"}, pa.struct({"p": pa.int8(), "q": pa.string()})),
    ]
    columns = {}
    for name in random.sample(NAMES, random.randint(1, 4)):
        cell, kind = random.choice(kinds)
        nulls = pick(random, (), (), (), [count - 1], range(count // 3), range(2, count))
        if pa.types.is_fixed_size_list(kind):
            nulls = ()  # pyarrow 16 cannot read them back.
        columns[name] = pa.array([None if i in nulls else cell(i) for i in range(count)], kind)
    table = pa.table(columns)
    if len(columns) > 1 and random.random() < 0.2:
        table = pa.Table.from_pandas(table.to_pandas().set_axis(pd.Index(np.arange(count) / 2)))
    return saving.parquet(table, row_group_size=pick(random, 1, 4, count))


def some_options(random):
    choices = [{"columns": ("1",)}, {"columns": ("2,1",)}, {"exclude": ("1",)}, {"header": True}]
    choices += [{"decimal": "comma"}, {"encoding": "utf-8"}, {"skip_rows": 1}, *[{}] * 10]
    return {"drop_missing": random.random() < 0.7} | random.choice(choices)


@pytest.mark.parametrize("make", [text_file, parquet_file])
def test_small_blocks_give_what_one_block_gives(tmp_path, make):
    @settings(max_examples=50, deadline=None, derandomize=True, database=None)
    @given(st.randoms(use_true_random=True), st.sampled_from([1, 30, 200]))
    def check(random, size):
        content, options, path = make(random), some_options(random), tmp_path / "points"
        path.write_bytes(content)
        whole = outcome(path, options)
        with blocks_of(max(size, len(content) // 20) if make is text_file else size):
            assert outcome(path, options) == whole

    check()


@pytest.mark.parametrize(
    ("last", "options", "expected"),
    [
        ("3,oops", {}, "line 202, column 'y': 'oops' is not a number"),
        ("3,True", {}, "line 202, column 'y': 'True' is not a number"),
        ('3,"1,234"', {}, "line 202, column 'y': '1,234' is 1234 with --decimal point"),
        ("3,4,5", {}, "line 202 has 3 cells"),
        ('"3', {}, "line 202 has a quote that is never closed"),
        ("3,4\0\n5,6", {}, "line 202 holds a NUL byte"),
        ("3,\xff", {"encoding": "utf-8"}, "byte 806 is not valid utf-8"),
    ],
)
def test_a_late_fault_is_named_with_its_place(read, last, options, expected):
    with blocks_of(200), pytest.raises(ValueError, match=expected):
        read(("x,y\n" + "2,7\n" * 200 + last).encode("latin-1"), **options)


def test_a_late_cell_settles_the_decimal_mark_of_early_ones(read):
    with blocks_of(200):
        table = read("x;y\n" + "2;7\n" * 150 + "2;1.234\n" + "2;7\n" * 150 + "2;0,5\n")
    assert table.data[[150, -1], 1].tolist() == [1234, 0.5]


@pytest.mark.parametrize("repeated", [False, True])
def test_identifiers_are_compared_across_blocks_and_ranges(read, repeated):
    codes = np.random.default_rng(0).permutation(5000)
    codes[-1] = codes[1 if repeated else -1]
    with blocks_of(2048):
        table = read("zip,y\n" + "".join(f"{code},0.5\n" for code in codes))
    assert table.columns == ("zip", "y")[not repeated :]


def test_a_small_table_is_a_plain_array_and_a_large_one_a_writable_map(read, tmp_path, monkeypatch):
    small = read("x,y\n1.5,2\n3,4\n").data
    assert type(small) is np.ndarray
    assert small.flags.writeable
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    (tmp_path / "temporary").mkdir()
    with blocks_of(8):
        large = read(gzip.compress("x,y\n1.5,2\n3,4\n".encode("utf-16"))).data
    large += 1
    assert isinstance(large, np.memmap)
    assert large.tolist() == [[2.5, 3], [4, 5]]
    assert not list((tmp_path / "temporary").iterdir())


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_memory_follows_the_block_and_progress_rises_to_the_end(write, form):
    frame, calls = pd.DataFrame(np.random.default_rng(0).random((100_000, 4)).round(3)), []
    save = frame.add_prefix("c").to_csv if form == "csv" else frame.add_prefix("c").to_parquet
    path = write(lambda: (form == "csv" or saving.pyarrow()) and saving.saved(save, index=False))
    read_table(path)  # What is imported on first use does not count.
    with blocks_of(1 << 16):
        tracemalloc.start()
        table = read_table(path, progress=lambda done, total: calls.append(done / total))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert np.array_equal(table.data, frame)
    assert peak < table.data.nbytes / 2
    assert calls == sorted(calls)
    assert len(set(calls)) > 20
    assert calls[-1] == 1


@pytest.mark.parametrize(
    ("pack", "source"),
    [
        (bytes, None),
        (gzip.compress, None),
        (lambda text: text.decode().encode("utf-16"), None),
        (bytes, ["-"]),
        (bytes, ["-", "--weights", "y"]),
    ],
    ids=["plain", "gzip", "utf-16", "piped", "piped and read twice"],
)
def test_a_full_disk_is_explained_and_leaves_nothing(write, tmp_path, pack, source):
    pytest.importorskip("resource")
    program = (
        "import resource; from proofs_check import cli; from proofs_check.files import scratch;"
        "scratch.IN_MEMORY = 0; resource.setrlimit(resource.RLIMIT_FSIZE, (10**5, 10**5));"
        "cli.main()"
    )
    path, directory = write(pack(b"x,y\n" + b"1.5,2.5\n" * 200_000)), tmp_path / "temporary"
    directory.mkdir()
    arguments = ["cluster", *(source or [path]), "-k1", "--labels", directory / "l"]
    run = subprocess.run(
        [sys.executable, "-B", "-c", program, *arguments],
        input=path.read_bytes(),
        env=os.environ | {"TMPDIR": str(directory)},
        capture_output=True,
        check=False,
    )
    assert run.returncode == 2
    assert re.fullmatch(
        rf"error: .* [1-9] MB .* {re.escape(str(directory))} .*TMPDIR.*\n", run.stderr.decode()
    )
    assert not list(directory.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the copy has a name")
def test_the_copy_of_standard_input_has_no_name_while_it_is_written(tmp_path, monkeypatch):
    def read(_):
        assert not list(tmp_path.iterdir())
        return pieces.pop()

    pieces = [b"", b"3,4\n", b"x,y\n1.5,2\n"]
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=SimpleNamespace(read=read)))
    assert read_table("-").data.tolist() == [[1.5, 2], [3, 4]]


def test_cluster_gives_the_same_from_a_map(write, tmp_path, capsys):
    rows = [f"{i % 7},{i % 3 * 2**53}" if i % 11 else gap for i, gap in enumerate([",", "1,"] * 40)]
    path, results = write("\n".join(["x,y", *rows])), []
    for blocks in (nullcontext(), blocks_of(32)):
        arguments = ["-k3", "--drop-missing", "--tolerance=1", f"--labels={tmp_path / 'l.npy'}"]
        with blocks, pytest.raises(SystemExit, match="0"):
            main(["cluster", str(path), "--json", *arguments])
        results.append((capsys.readouterr(), np.load(tmp_path / "l.npy").tolist()))
    assert results[0] == results[1]
    assert "past 2⁵³" in results[1][0].err
    assert [label < 0 for label in results[1][1]] == [i % 11 == 0 for i in range(80)]


def test_a_mapped_array_takes_no_temporary_room_unless_labels_are_wanted(tmp_path, monkeypatch):
    np.save(path := tmp_path / "points.npy", np.arange(50.0))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    for wanted, status in ([], "0"), ([f"--labels={tmp_path / 'l.npy'}"], "2"):
        with blocks_of(32), pytest.raises(SystemExit, match=status):
            main(["cluster", str(path), "-k2-3", *wanted])


def test_a_comment_may_end_the_file_without_a_newline(read):
    (note,) = read("x,y\n1,2\n3,4\n# end").notes
    assert note.endswith("skipped 1 comment, the first '# end'")


def test_a_side_note_may_follow_a_cell_that_spans_lines(read):
    table = read('x,y,text\n1.5,2,a\n3,4,"b\nc",,,note\n5,6,d\n')
    assert table.data.tolist() == [[1.5, 2], [3, 4], [5, 6]]
