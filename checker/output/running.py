"""Runs the writers of an output. The built-in writers of tables run in threads."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from checker.errors import CheckerError
from checker.hookspecs import ScanOutput, Writer
from checker.output.stored import SUMMARY

# These spend their time in Arrow, which releases the GIL. A plugin's writer always runs in the caller's thread.
_IN_BACKGROUND = ("csv", "parquet", "replay")


def run_writers(writers: Sequence[Writer], output: ScanOutput, staged: Path) -> None:
    """Each writer gets an empty folder of its own, so it cannot overwrite another's file. All files end in `staged`."""
    jobs = [(writer, staged.with_name(f"writer-{index}")) for index, writer in enumerate(writers)]
    for _, folder in jobs:
        folder.mkdir()
    shared = _Stoppable(output, threading.Event())
    with ThreadPoolExecutor() as threads:
        try:
            started = [
                threads.submit(writer.write, shared, folder) for writer, folder in jobs if _in_background(writer)
            ]
            for writer, folder in jobs:
                if not _in_background(writer):
                    writer.write(output, folder)
            for future in started:
                future.result()
        finally:
            shared.stop.set()
    for writer, folder in jobs:
        for path in list(folder.iterdir()):
            if path.name == SUMMARY or (staged / path.name).exists():
                raise CheckerError(f"The writer {writer.name!r} writes {path.name}, which is another writer's file.")
            path.rename(staged / path.name)


def _in_background(writer: Writer) -> bool:
    return writer.name in _IN_BACKGROUND and getattr(writer.write, "__module__", "").startswith("checker.")


@dataclass(frozen=True)
class _Stoppable:
    """An output that ends its writers at their next batch, after Ctrl-C or another writer's failure."""

    output: ScanOutput
    stop: threading.Event

    @property
    def summary(self) -> Mapping[str, Any]:
        return self.output.summary

    @property
    def table_names(self) -> Sequence[str]:
        return self.output.table_names

    def batches(self, name: str) -> Iterator[pa.RecordBatch]:
        for batch in self.output.batches(name):
            if self.stop.is_set():
                raise CancelledError
            yield batch
