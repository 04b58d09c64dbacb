"""Tables as CSV: UTF-8, a header, text in quotes, and a missing value as an empty cell."""

from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from checker.hookspecs import ScanOutput
from checker.output.stored import FORMULA

_MAY_START_FORMULA = np.isin(np.arange(256), list(b"'=+-@\t\r"))
_THREADS = 2  # that turn numbers into text
_OPTIONS = pyarrow.csv.WriteOptions(include_header=False, batch_size=4096)


def write(output: ScanOutput, folder: Path) -> None:
    for name in output.table_names:
        write_csv(output.batches(name), folder / f"{name}.csv")


def write_csv(batches: Iterable[pa.RecordBatch], path: Path) -> None:
    """Stream batches to a file. Columns of lists are left out; text that a spreadsheet would run gets an apostrophe."""
    waiting: deque[Future[pa.Buffer]] = deque()
    with pa.OSFile(str(path), "wb") as file, ThreadPoolExecutor(_THREADS) as pool:
        for index, batch in enumerate(batches):
            if index == 0:
                file.write(",".join(flat_columns(batch.schema)).encode() + b"\n")
            if batch.num_rows:
                waiting.append(pool.submit(_lines, batch))
            if len(waiting) > _THREADS:
                file.write(waiting.popleft().result())
        for lines in waiting:
            file.write(lines.result())


def _lines(batch: pa.RecordBatch) -> pa.Buffer:
    names, sink = flat_columns(batch.schema), pa.BufferOutputStream()
    pyarrow.csv.write_csv(pa.record_batch([_protected(batch[name]) for name in names], names), sink, _OPTIONS)
    return sink.getvalue()


def flat_columns(schema: pa.Schema) -> list[str]:
    """The columns that fit in one cell."""
    return [field.name for field in schema if not pa.types.is_nested(field.type)]


def _protected(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        return _protected(column.dictionary).take(column.indices)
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
