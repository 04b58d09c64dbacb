"""A table that is written once and read often, in memory while it is small and on disk after that."""

import tempfile
import threading
import weakref
from collections.abc import Iterator

import pyarrow as pa

from checker.errors import CheckerError
from checker.records.arrays import empty_batch

_IN_MEMORY_BYTES = 128 << 20


class Spool:
    def __init__(self, schema: pa.Schema) -> None:
        self.schema = schema
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115 - it lives as long as the table
        self._ends = [0]
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def append(self, batch: pa.RecordBatch) -> None:
        sink = pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, self.schema) as writer:
            writer.write_batch(batch)
        try:
            self._ends.append(self._ends[-1] + self._file.write(sink.getvalue()))
        except OSError as error:
            place = tempfile.gettempdir()
            raise CheckerError(f"Cannot keep working data in {place}: {error.strerror}. Set TMPDIR.") from error

    def __iter__(self) -> Iterator[pa.RecordBatch]:
        """At least one batch."""
        if len(self._ends) == 1:
            yield empty_batch(self.schema)
        for start, end in zip(self._ends, self._ends[1:], strict=False):
            with self._lock:
                self._file.seek(start)
                data = self._file.read(end - start)
            yield pa.ipc.open_stream(data).read_next_batch()
