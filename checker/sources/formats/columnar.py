"""Parquet, and Arrow's own file format (Feather)."""

from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa

from checker.errors import CheckerError
from checker.sources.formats import memory
from checker.sources.formats.layout import Layout
from checker.sources.io import limits
from checker.sources.io.files import only_member

PARQUET, ARROW = b"PAR1", b"ARROW1"


def read(path: Path, layout: Layout = Layout()) -> Iterator[pa.RecordBatch]:  # noqa: B008
    member = only_member(path)
    with member.on_disk() as local:
        try:
            for batch in _arrow(local) if member.head(6) == ARROW else _parquet(local):
                batch.validate(full=True)
                yield batch
        except (pa.ArrowException, OSError, UnicodeError) as error:
            raise CheckerError(f"{member.name} is cut short or corrupt: {str(error).strip()}") from error


def _parquet(path: Path) -> Iterator[pa.RecordBatch]:
    from pyarrow.parquet import ParquetFile

    with ParquetFile(path, page_checksum_verification=True) as file:
        reader = pa.RecordBatchReader.from_batches(file.schema_arrow, file.iter_batches(limits.BATCH_ROWS))
        yield from memory.batches(reader)


def _arrow(path: Path) -> Iterator[pa.RecordBatch]:
    with pa.OSFile(str(path)) as file:
        stored = pa.ipc.open_file(file)
        parts = (stored.get_batch(index) for index in range(stored.num_record_batches))
        yield from memory.batches(pa.RecordBatchReader.from_batches(stored.schema, parts))
