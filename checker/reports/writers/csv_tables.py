"""Tables as CSV: UTF-8, a header, text in quotes, and a missing value as an empty cell."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from checker.hookspecs import ScanOutput
from checker.records.text import FORMULA

_MAY_START_FORMULA = np.isin(np.arange(256), list(b"'=+-@\t\r"))
_LEAST_ROWS = 16_384
_OPTIONS = pyarrow.csv.WriteOptions(include_header=False, batch_size=2048)


def write(output: ScanOutput, folder: Path) -> None:
    """Two tables at a time, since Arrow releases the GIL."""
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(lambda name: write_csv(output.batches(name), folder / f"{name}.csv"), output.table_names))


def write_csv(batches: Iterable[pa.RecordBatch], path: Path) -> None:
    """Stream batches to a file. Columns of lists are left out; text that a spreadsheet would run gets an apostrophe."""
    with pa.OSFile(str(path), "wb") as file:
        for index, batch in enumerate(_merged(batches)):
            names = flat_columns(batch.schema)
            if index == 0:
                file.write(",".join(names).encode() + b"\n")
            pyarrow.csv.write_csv(pa.record_batch([_protected(batch[name]) for name in names], names), file, _OPTIONS)


def _merged(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """Findings come in a small batch for each station, and each batch has a fixed cost."""
    waiting, rows = [], 0
    for batch in batches:
        waiting.append(batch)
        if (rows := rows + batch.num_rows) >= _LEAST_ROWS:
            yield from pa.Table.from_batches(waiting).combine_chunks().to_batches()
            waiting, rows = [], 0
    yield from pa.Table.from_batches(waiting).combine_chunks().to_batches() if rows else waiting


def flat_columns(schema: pa.Schema) -> list[str]:
    """The columns that fit in one cell."""
    return [field.name for field in schema if not pa.types.is_nested(field.type)]


def _protected(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        labels = column.dictionary
        return _protected(labels).take(column.indices) if _may_hold_formula(labels) else column
    if pa.types.is_large_string(column.type):
        column = column.cast(pa.string())
    if pa.types.is_string(column.type) and _may_hold_formula(column):
        return pc.replace_substring_regex(column, f"^({FORMULA})", r"'\1", max_replacements=1)
    return column


def _may_hold_formula(column: pa.StringArray) -> bool:
    """Look at each cell's first byte, which costs far less than the regular expression."""
    _, offsets, data = column.buffers()
    if not len(column) or not data:
        return False
    starts = np.frombuffer(offsets, np.int32, len(column), 4 * column.offset)
    return bool(_MAY_START_FORMULA[np.frombuffer(data, np.uint8).take(starts, mode="clip")].any())
