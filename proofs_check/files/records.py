"""NumPy's records, whose fields have names and types, from an .npy or an HDF5 table."""

from typing import Any

import numpy as np

from proofs_check.files.cells import Cells
from proofs_check.files.frames import table_from_grid
from proofs_check.files.grid import Column, Grid
from proofs_check.files.table import ReadOptions, Table


def read_records(array: Any, options: ReadOptions) -> Table:
    options.check_size(array.nbytes, "loading its named fields would take")
    columns: list[Column] = []
    for name in array.dtype.names:
        field = np.asarray(array[name])
        field = field.astype(field.dtype.newbyteorder("="))
        if field.ndim == 1:
            columns.append(Column(name, len(columns), Cells.of(field)))
            continue
        for index, entry in enumerate(field.reshape(len(field), -1).T):
            columns.append(Column(f"{name}[{index}]", len(columns), Cells.of(entry), vector=name))
    return table_from_grid(Grid(columns), options)
