"""A table that is written once and read often, in memory while it is small and on disk after that."""

import tempfile
import threading
import weakref
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import IO

import pyarrow as pa

from checker.errors import CheckerError
from checker.records.arrays import empty_batch

_IN_MEMORY_BYTES = 128 << 20


class Spool:
    def __init__(self, schema: pa.Schema) -> None:
        self.schema = schema
        self._held: list[pa.RecordBatch] = []
        self._room_bytes, self._ends, self._lock = _IN_MEMORY_BYTES, [0], threading.Lock()

    def append(self, batch: pa.RecordBatch) -> None:
        self._room_bytes -= batch.get_total_buffer_size()
        self._held.append(batch)
        while self._room_bytes < 0 and self._held:
            self._write(self._held.pop(0))

    def _write(self, batch: pa.RecordBatch) -> None:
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
        yield from self._held if self._held or len(self._ends) > 1 else [empty_batch(self.schema)]
        for start, end in pairwise(self._ends):
            with self._lock:
                self._file.seek(start)
                data = self._file.read(end - start)
            yield pa.ipc.open_stream(data).read_next_batch()

    @cached_property
    def _file(self) -> IO[bytes]:
        file = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the table
        weakref.finalize(self, file.close)
        return file
