"""The reader beside `pandas.read_csv`, and its growth with the number of rows.

Run as `python -m tests.benchmarks.reader`. Times are processor time, medians of interleaved runs.
"""

import statistics
import time
import tracemalloc
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from proofs_check.files import ReadOptions, read_table

REPEATS = 5
COLUMNS = 10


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


def main():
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


if __name__ == "__main__":
    main()
