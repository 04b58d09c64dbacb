"""Tables as Parquet, with their types and every column."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from checker.hookspecs import ScanOutput

_GROUP_ROWS = 1 << 18


def write(output: ScanOutput, folder: Path) -> None:
    for name in output.table_names:
        with ExitStack() as stack:
            writer = None
            for group in _row_groups(output.batches(name)):
                writer = writer or stack.enter_context(pq.ParquetWriter(folder / f"{name}.parquet", group.schema))
                writer.write_table(group)


def _row_groups(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    """Groups of one size with labels as plain text, so that the bytes do not depend on how the scan was split."""
    waiting = None
    for batch in batches:
        plain = [(f.name, f.type.value_type if pa.types.is_dictionary(f.type) else f.type) for f in batch.schema]
        table = pa.Table.from_batches([batch]).cast(pa.schema(plain))
        waiting = table if waiting is None else pa.concat_tables([waiting, table])
        while waiting.num_rows > _GROUP_ROWS:
            yield waiting.slice(0, _GROUP_ROWS).combine_chunks()
            waiting = waiting.slice(_GROUP_ROWS)
    if waiting is not None:
        yield waiting.combine_chunks()
