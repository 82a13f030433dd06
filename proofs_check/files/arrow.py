"""Parquet, and Arrow's file (Feather) and stream formats."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from proofs_check.files import scratch
from proofs_check.files.cells import Cells, stored
from proofs_check.files.frames import table_from_grid
from proofs_check.files.grid import Column, Grid, Role
from proofs_check.files.table import ReadOptions, Table, parsing
from proofs_check.files.vectors import spread
from reference.extras import require


def read_parquet(path: Path, options: ReadOptions) -> Table:
    parquet = require("pyarrow.parquet", "files")
    with parsing("Parquet file"):
        metadata = parquet.read_metadata(path)
        groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
        chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    size, count = sum(g.total_byte_size for g in groups), sum(c.num_values for c in chunks)
    options.check_size(size, "it expands to")
    options.check_cells(count)
    # Text stays in its dictionary, since one long entry may be repeated in every row.
    text = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    text -= {chunk.path_in_schema for chunk in chunks if _is_stored_by_row(chunk)}
    roles: list[tuple[str, Role | None]] = []

    def blocks() -> Iterator[list[Any]]:
        # Without a buffer, pyarrow would load whole row groups, which may be the whole file.
        reading = {"read_dictionary": text, "buffer_size": 1 << 16, "pre_buffer": False}
        with parsing("Parquet file"), parquet.ParquetFile(path, **reading) as file:
            for table in _tables(file, groups):
                roles[:], values = _columns(table)
                yield values

    return _as_table(stored(blocks(), metadata.num_rows, max(size, 8 * count)), roles, options)


def _tables(file: Any, groups: list[Any]) -> Iterator[Any]:
    """The file in blocks, for which large row groups are cut and small ones are joined."""
    arrow, batches, held = require("pyarrow", "files"), [], 0
    size = scratch.BLOCK * min(8, 1 + file.metadata.num_columns // 25)
    for index, group in enumerate(groups):
        count = sum(group.column(i).num_values for i in range(group.num_columns))
        rows = 1 + size * group.num_rows // max(group.total_byte_size, 8 * count, 1)
        for batch in file.iter_batches(rows, [index], use_threads=False):
            batches.append(batch)
            if 2 * (held := held + len(batch)) >= rows:
                yield arrow.Table.from_batches(batches)
                batches, held = [], 0
    if batches:
        yield arrow.Table.from_batches(batches)


def _as_table(
    cells: list[Cells], roles: list[tuple[str, Role | None]], options: ReadOptions
) -> Table:
    columns = [Column(name, p, cells[p], role) for p, (name, role) in enumerate(roles)]
    return table_from_grid(Grid(spread(columns, options)), options)


def _is_stored_by_row(chunk: Any) -> bool:
    """Does the chunk store its text row by row, so that building a dictionary would be slow?

    An index into a dictionary takes 4 bytes at most. Below 100 kB the time does not matter.
    """
    start = chunk.dictionary_page_offset or chunk.data_page_offset
    size = chunk.total_compressed_size - (chunk.data_page_offset - start)
    return size > max(4 * chunk.num_values, 100_000) or "DELTA" in str(chunk.encodings)


def read_arrow(path: Path, options: ReadOptions, *, stream: bool) -> Table:
    """A batch does not tell its size until it is unpacked, so the limit is checked after each."""
    arrow = require("pyarrow", "files")
    batches, size = [], 0
    for batch in _batches(arrow, path, stream=stream):
        batches.append(batch)
        options.check_size(size := size + batch.nbytes, "it expands to")
    if not batches:
        raise ValueError("it has no rows")
    options.check_cells(sum(batch.num_rows * batch.num_columns for batch in batches))
    with parsing("Arrow file"):
        roles, values = _columns(arrow.Table.from_batches(batches))
    return _as_table(list(map(Cells.of, values)), roles, options)


def _batches(arrow: Any, path: Path, *, stream: bool) -> Iterator[Any]:
    with parsing("Arrow file"), arrow.OSFile(str(path)) as file:
        if stream:
            yield from arrow.ipc.open_stream(file)
        else:
            reader = arrow.ipc.open_file(file)
            yield from map(reader.get_batch, range(reader.num_record_batches))


def _columns(table: Any) -> tuple[list[tuple[str, Role | None]], list[Any]]:
    """Each column's name and role, and its cells. A struct's fields follow the file's columns."""
    arrow = require("pyarrow", "files")
    table.validate(full=True)
    roles = _roles(table.schema.pandas_metadata or {})
    fields = list(zip(table.column_names, table.columns, strict=True))
    columns, cells = [], []
    for name, values in fields:
        if arrow.types.is_struct(values.type):
            names = [f"{name}.{field.name}" for field in values.type]
            fields += zip(names, values.flatten(), strict=True)
            roles |= dict.fromkeys([name, *names], "nested")
        storage = getattr(values.type, "storage_type", values.type)
        if arrow.types.is_nested(storage) and storage != values.type:  # Such as a tensor.
            values = arrow.chunked_array([chunk.storage for chunk in values.chunks], storage)
        role = "index" if name.startswith("__index_level_") else roles.get(name)
        columns.append((name, role))
        cells.append(_cells(values, arrow))
    return columns, cells


def _cells(values: Any, arrow: Any) -> Any:
    """Rows that repeat an entry of a dictionary share one object, however long the entry is."""
    if arrow.types.is_dictionary(values.type):
        parts = (
            chunk.dictionary.to_pandas().astype(object).reindex(chunk.indices.to_pandas())
            for chunk in values.chunks or [values.combine_chunks()]
        )
        cells = pd.concat(parts, ignore_index=True)
        return cells if "string" in str(values.type) else cells.infer_objects()
    if re.search(r"dictionary<values=\w*(string|binary)", str(values.type)):
        return pd.Series("nested text", range(len(values)), object)  # It holds no coordinates.
    if arrow.types.is_integer(values.type) or arrow.types.is_floating(values.type):
        return values.to_numpy()
    if re.match(r"(large_|fixed_size_)?list<", str(values.type)):
        return pd.arrays.ArrowExtensionArray(values)  # An object for each row is slow to store.
    return values.to_pandas()


def _roles(metadata: dict[str, Any]) -> dict[str, Role]:
    """The columns that pandas marked as its index or as categories. A range index has none."""
    roles: dict[str, Role] = {
        column["field_name"]: "nominal"
        for column in metadata.get("columns", ())
        if column.get("pandas_type") == "categorical" and "field_name" in column
    }
    indexes = [name for name in metadata.get("index_columns", ()) if isinstance(name, str)]
    return roles | dict.fromkeys(indexes, "index")
