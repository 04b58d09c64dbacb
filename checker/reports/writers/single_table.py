"""One table as a CSV or Parquet file of the user's choice. It appears whole or not at all, and nothing is lost."""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

import pyarrow as pa

from checker.errors import CheckerError
from checker.records.arrays import empty_batch
from checker.reports.writers.csv_tables import write_csv

_FORMAT_VERSION = 1  # of the Parquet file, and of the record that is kept beside either kind


def write_table(
    batches: Iterable[pa.RecordBatch], schema: pa.Schema, path: Path, inputs: Callable[[], Iterable[Path]]
) -> Path | None:
    """Returns the name of the copy, if the file that was there was not this function's own unedited output.

    `inputs` gives the files that were read, once the last batch has been taken. None of them is ever replaced.
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".convert-", dir=path.parent) as folder:
            table = Path(folder) / path.name
            _write(batches, schema, table)
            if path.exists() and any(map(path.samefile, inputs())):
                raise CheckerError(f"{path} is an input. Give --to another name.")
            return _replace(path, table)
    except OSError as error:
        raise CheckerError(f"Cannot write {path}: {error.strerror or error}.") from error


def _write(batches: Iterable[pa.RecordBatch], schema: pa.Schema, path: Path) -> None:
    if path.suffix.lower() == ".csv":
        write_csv(chain(batches, [empty_batch(schema)]), path)
        return
    from pyarrow.parquet import ParquetWriter

    with ParquetWriter(path, schema.with_metadata({"format_version": str(_FORMAT_VERSION)})) as writer:
        for batch in batches:
            writer.write_batch(batch)


def _replace(path: Path, table: Path) -> Path | None:
    """A hidden file beside the table records its hash, by which the next run knows that it is unedited."""
    record, new_record = path.with_name(f".{path.name}.convert.json"), table.with_name("record")
    sha256, copy = _sha256(table), None
    new_record.write_text(json.dumps({"format_version": _FORMAT_VERSION, "sha256": sha256}) + "\n")
    try:
        if path.is_file() and _sha256(path) not in (sha256, _recorded_sha256(record)):
            copy = _unused_name(path)
            shutil.copy2(path, copy)
        os.replace(table, path)
    except OSError:
        if copy:
            copy.unlink()
        raise
    with suppress(OSError):  # without the record, the next run only keeps one more copy
        os.replace(new_record, record)
    return copy


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _recorded_sha256(record: Path) -> object:
    try:
        return json.loads(record.read_bytes())["sha256"]
    except (OSError, ValueError, TypeError, KeyError, RecursionError):
        return None


def _unused_name(path: Path) -> Path:
    """It is made, empty, so that no other run takes it."""
    for number in count(1):
        copy = path.with_name(f"{path.stem}.backup-{number}{path.suffix}")
        with suppress(FileExistsError):
            copy.touch(0o600, exist_ok=False)
            break
    return copy
