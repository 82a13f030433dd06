"""Parquet, and Arrow's file (Feather) and stream formats."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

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
    options.check_size(sum(group.total_byte_size for group in groups), "it expands to")
    options.check_cells(sum(chunk.num_values for chunk in chunks))
    with parsing("Parquet file"), parquet.ParquetFile(path) as file:
        columns = _columns(file.read())
    return table_from_grid(Grid(spread(columns, options)), options)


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
        columns = _columns(arrow.Table.from_batches(batches))
    return table_from_grid(Grid(spread(columns, options)), options)


def _batches(arrow: Any, path: Path, *, stream: bool) -> Iterator[Any]:
    with parsing("Arrow file"), arrow.OSFile(str(path)) as file:
        if stream:
            yield from arrow.ipc.open_stream(file)
        else:
            reader = arrow.ipc.open_file(file)
            yield from map(reader.get_batch, range(reader.num_record_batches))


def _columns(table: Any) -> list[Column]:
    """The fields of a struct follow the file's own columns, whose positions stay as they are."""
    arrow = require("pyarrow", "files")
    table.validate(full=True)
    roles = _roles(table.schema.pandas_metadata or {})
    stored = list(zip(table.column_names, table.columns, strict=True))
    columns: list[Column] = []
    for name, values in stored:
        if arrow.types.is_struct(values.type):
            names = [f"{name}.{field.name}" for field in values.type]
            stored += zip(names, values.flatten(), strict=True)
            roles |= dict.fromkeys([name, *names], "nested")
        if arrow.types.is_dictionary(values.type):
            values = values.cast(values.type.value_type)
        storage = getattr(values.type, "storage_type", values.type)
        if arrow.types.is_nested(storage) and storage != values.type:  # Such as a tensor.
            values = arrow.chunked_array([chunk.storage for chunk in values.chunks], storage)
        role = "index" if name.startswith("__index_level_") else roles.get(name)
        columns.append(Column(name, len(columns), values.to_pandas(), role))
    return columns


def _roles(metadata: dict[str, Any]) -> dict[str, Role]:
    """What pandas wrote of its index and its categories. A range index is stored as no column."""
    roles: dict[str, Role] = {
        column["field_name"]: "nominal"
        for column in metadata.get("columns", ())
        if column.get("pandas_type") == "categorical" and "field_name" in column
    }
    indexes = [name for name in metadata.get("index_columns", ()) if isinstance(name, str)]
    return roles | dict.fromkeys(indexes, "index")
