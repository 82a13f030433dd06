"""Files as other programs write them, as bytes. A test that lacks the program is skipped."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest


def pyarrow():
    return pytest.importorskip("pyarrow")


def saved(save, *args, **keywords):
    buffer = io.BytesIO()
    save(buffer, *args, **keywords)
    return buffer.getvalue()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def sheet(rows):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in rows:
        book.active.append(row)
    return saved(book.save)


def parquet(table, **options):
    return saved(
        lambda file: pytest.importorskip("pyarrow.parquet").write_table(table, file, **options)
    )


def arrow(table, stream=False, **options):
    pa = pyarrow()
    new = pa.ipc.new_stream if stream else pa.ipc.new_file

    def save(file):
        with new(file, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
            writer.write_table(table, max_chunksize=max(2, len(table) // 100))

    return saved(save)


def hdf5(arrays, attributes=(), userblock_size=None, **options):
    h5py = pytest.importorskip("h5py")

    def save(buffer):
        with h5py.File(buffer, "w", userblock_size=userblock_size) as file:
            for name, array in arrays.items():
                file.create_dataset(name, data=array, **options)
            for name, values in dict(attributes).items():
                file[name].attrs.update(values)

    return saved(save)


def vecs(points):
    width = np.int32(points.shape[1]).tobytes()
    return b"".join(width + row.tobytes() for row in points)


def json_lines(rows):
    return "".join(json.dumps(row) + "\n" for row in rows)


def framed(points):
    return pd.DataFrame(points).add_prefix("größe")


def dense(data):
    return data.toarray() if hasattr(data, "toarray") else np.asarray(data)
