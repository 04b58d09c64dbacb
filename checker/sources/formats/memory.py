"""Tables that a Python caller or a plugin hands over: Arrow, DataFrames and DB-API cursors."""

import sys
from collections.abc import Iterator, Mapping
from typing import Any

import pyarrow as pa

from checker.errors import CheckerError
from checker.sources.formats.layout import column_of
from checker.sources.io import limits


def describe(source: Any) -> tuple[str, str]:
    """A name for messages, and the format's."""
    if _is_frame(source):
        return "DataFrame", "dataframe"
    return ("cursor", "cursor") if hasattr(source, "fetchmany") else ("Arrow table", "arrow")


def batches(source: Any) -> Iterator[pa.RecordBatch]:
    """At least one batch, and none of over BATCH_ROWS rows."""
    if isinstance(source, pa.RecordBatch):
        for start in range(0, max(source.num_rows, 1), limits.BATCH_ROWS):
            yield source.slice(start, limits.BATCH_ROWS)
    elif _is_frame(source):
        yield from _frame(source)
    elif hasattr(source, "fetchmany"):
        yield from _cursor(source)
    elif hasattr(source, "__arrow_c_stream__"):
        reader, empty = pa.RecordBatchReader.from_stream(source), True
        for batch in reader:
            empty = False
            yield from batches(batch)
        if empty:
            yield pa.record_batch([pa.nulls(0, field.type) for field in reader.schema], reader.schema)
    else:
        raise CheckerError(
            f"Cannot read a {type(source).__name__}. Give a path, a DataFrame, an Arrow table or a database cursor."
        )


def _is_frame(source: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame)


def _frame(frame: Any) -> Iterator[pa.RecordBatch]:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    names = [str(name) for name in frame.columns]
    for start in range(0, max(len(frame), 1), limits.BATCH_ROWS):
        part = frame.iloc[start : start + limits.BATCH_ROWS]
        yield pa.record_batch([_series(series) for _, series in part.items()], names)


def _series(series: Any) -> pa.Array:
    try:
        cells = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError, UnicodeError):  # cells of several types
        return column_of([None if empty else value for value, empty in zip(series, series.isna(), strict=True)])
    return cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells


def _cursor(cursor: Any) -> Iterator[pa.RecordBatch]:
    if not cursor.description:
        raise CheckerError("The cursor has no result. Execute a query on it first.")
    names, first = [str(column[0]) for column in cursor.description], True
    while (rows := _fetch(cursor)) or first:
        rows, first = [list(row.values()) if isinstance(row, Mapping) else row for row in rows], False
        yield pa.record_batch([column_of([row[place] for row in rows]) for place in range(len(names))], names)


def _fetch(cursor: Any) -> list[Any]:
    try:
        return list(cursor.fetchmany(limits.BATCH_ROWS))
    except Exception as error:  # each driver has its own classes
        raise CheckerError(f"The cursor failed before its last row: {error}") from error
