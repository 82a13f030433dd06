"""The reader beside `pandas.read_csv`, and the private memory that large files take.

Run as `python -m tests.benchmarks.reader [MEGABYTES]`, where the argument is the size of the large
CSV files. Times are processor time. Memory is read from /proc, so the large files need Linux.
"""

import statistics
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from proofs_check.files import ReadOptions, read_table

REPEATS = 5
COLUMNS = 10
NO_LIMIT = 10**6


def cases():
    """A name, the table, how it is saved, and the reader's options."""
    rng = np.random.default_rng(0)
    full = pd.DataFrame(rng.normal(size=(10**6, COLUMNS)).round(6)).add_prefix("c")
    for rows in (250_000, 500_000, 10**6):
        yield "plain", full[:rows], {}, {}
    yield "semicolons, decimal commas, CRLF", full, {"sep": ";", "decimal": ","}, {}
    yield "with a text column", full.assign(name=[f"item {i}" for i in full.index]), {}, {}
    gaps = full.mask(rng.random(full.shape) < 0.01)
    yield "1% missing, `--drop-missing`", gaps, {}, {"drop_missing": True}


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(path, saving, options):
    def ours():
        return read_table(path, ReadOptions(**options))

    def theirs():
        return pd.read_csv(path, **saving)

    pairs = [(seconds(ours), seconds(theirs)) for _ in range(REPEATS)]
    return *map(statistics.median, zip(*pairs, strict=True)), peak_megabytes(ours)


def small_files():
    print(f"| CSV of {COLUMNS} numeric columns | rows | file | reader | pandas | ratio | memory |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with TemporaryDirectory() as directory:
        path = Path(directory) / "points.csv"
        for name, frame, saving, options in cases():
            ending = "\r\n" if "CRLF" in name else "\n"
            frame.to_csv(path, index=False, lineterminator=ending, **saving)
            ours, theirs, peak = measure(path, saving, options)
            print(
                f"| {name} | {len(frame):,} | {path.stat().st_size / 1e6:.0f} MB | {ours:.2f} s "
                f"| {theirs:.2f} s | {ours / theirs:.2f} | {peak:.0f} MB |",
                flush=True,
            )


def write_large(directory, columns, megabytes):
    """Eight clusters as CSV and as Parquet, in row groups as large as pyarrow makes them."""
    import pyarrow.parquet

    rng, rows = np.random.default_rng(0), 2_000_000 // columns
    centers = 3 * rng.normal(size=(8, columns))
    points = centers[rng.integers(8, size=rows)] + rng.normal(size=(rows, columns))
    frame = pd.DataFrame(points.round(6)).add_prefix("c")
    header, body = frame.to_csv(index=False).encode().split(b"\n", 1)
    copies = -(-megabytes * 10**6 // len(body))
    paths = directory / "points.csv", directory / "points.parquet"
    with paths[0].open("wb") as file:
        file.writelines([header, b"\n", *[body] * copies])
    table = pyarrow.concat_tables([pyarrow.Table.from_pandas(frame)] * copies)
    pyarrow.parquet.write_table(table, paths[1], row_group_size=len(table))
    return paths, len(table)


def private_megabytes(*arguments):
    """The peak of RssAnon in `ukmeans ARGUMENTS`, looked up every 5 ms."""
    command, peak = [sys.executable, "-m", "proofs_check", *map(str, arguments)], 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            _, found, rest = Path(f"/proc/{process.pid}/status").read_text().partition("RssAnon:")
            peak = max(peak, int(rest.split()[0]) if found else 0)
            time.sleep(0.005)
    assert process.returncode == 0
    return peak * 1024 / 1e6


def measure_large(path, rows, columns):
    reading = seconds(lambda: read_table(path, ReadOptions(max_megabytes=NO_LIMIT)))
    job = "cluster", path, "-k", 8, "--max-megabytes", NO_LIMIT, "--tolerance", 0.05
    outputs = "--labels", path.with_name("labels.csv"), "--plot", path.with_name("clusters.png")
    print(
        f"| {path.suffix} | {rows:,} | {columns} | {path.stat().st_size / 1e6:,.0f} MB "
        f"| {reading / rows * 1e6:.2f} µs | {private_megabytes(*job, *outputs):.0f} MB |",
        flush=True,
    )


def large_files(megabytes):
    print("| format | rows | columns | file | reading a row | private memory |")
    print("|---|--:|--:|--:|--:|--:|")
    for columns in (30, 3):
        with TemporaryDirectory() as directory:
            paths, rows = write_large(Path(directory), columns, megabytes)
            for path in paths:
                measure_large(path, rows, columns)


if __name__ == "__main__":
    small_files()
    print()
    large_files(int(sys.argv[1]) if sys.argv[1:] else 300)
