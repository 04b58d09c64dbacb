"""The stored form of a scan, and reading it back."""

import csv
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from checker.arrays import Indices
from checker.engine.results.tables import ASSIGNMENTS, EVENTS, FINDINGS, STATIONS
from checker.errors import CheckerError, refuse_url
from checker.hookspecs import ScanOutput
from checker.output.swap import recover
from checker.records.arrays import empty_batch, from_integers
from checker.records.text import FORMULA

FORMAT_VERSION = 1
SUMMARY = "summary.json"
WRITTEN_BY = "spectrum-checker"

CHANGES = pa.schema(
    {
        "assignment_id": pa.string(),
        "station_id": pa.string(),
        "rule_id": pa.string(),
        "criterion": pa.string(),
        "change": pa.string(),
        "margin_db": pa.float64(),
        "previous_margin_db": pa.float64(),
        "verdict": pa.string(),
        "previous_verdict": pa.string(),
        "row": pa.int64(),
        "previous_row": pa.int64(),
        "waiver": pa.string(),
        "detail": pa.string(),
    }
)
STATION_CHANGES = pa.schema(field for field in CHANGES if field.name not in ("assignment_id", "row", "previous_row"))
_ALWAYS = {"assignments": ASSIGNMENTS, "findings": FINDINGS, "stations": STATIONS}
_SCHEMAS = {**_ALWAYS, "changes": CHANGES, "station_changes": STATION_CHANGES, "events": EVENTS}
# Where the first release's tables end. A stored table may lack any later column, which is then read as empty.
FIRST_RELEASE_ENDS = {"assignments": "max_eirp_dbw", "findings": "curve_db", "stations": "percent"}


@dataclass(frozen=True)
class StoredOutput:
    """A scan in its folder. Tables are read when they are asked for."""

    summary: Mapping[str, Any]
    paths: Mapping[str, Path]

    @property
    def table_names(self) -> Sequence[str]:
        return tuple(self.paths)

    def batches(self, name: str) -> Iterator[pa.RecordBatch]:
        path = self.paths[name]
        try:
            schema, batches = _open_parquet(path) if path.suffix == ".parquet" else _open_csv(path, name)
            yield from (_completed(batch, name) for batch in batches)
        except (OSError, ValueError, csv.Error, pa.ArrowException) as error:
            raise CheckerError(f"{path} is damaged, or was changed after the scan: {error}") from error
        yield _completed(empty_batch(schema), name)


def read_output(folder: str | Path, option: str = "The command") -> ScanOutput:
    """Open the output of an earlier scan. `option` is what named the folder."""
    refuse_url(folder, option)
    folder = Path(folder)
    try:
        if not (folder / SUMMARY).exists():
            recover(folder.resolve())
        summary = read_record(folder / SUMMARY)
    except OSError as error:
        raise CheckerError(f"Cannot read {folder}: {error.strerror}.") from error
    if summary is None:
        fault = f"its {SUMMARY} is missing or damaged" if folder.is_dir() else "there is no such folder"
        raise CheckerError(f"{folder} is not the output of a scan: {fault}.")
    paths = {}
    for name in _SCHEMAS:
        written = [folder / file for file in (f"{name}.parquet", f"{name}.csv") if file in summary["files"]]
        if present := [path for path in written if path.is_file()]:
            paths[name] = present[0]
        elif name in _ALWAYS:
            raise CheckerError(f"{folder} has no {name} table. Scan again with csv or parquet in --write.")
    return StoredOutput(summary, paths)


def read_record(path: Path) -> dict[str, Any] | None:
    """The file that lists what a run wrote, such as summary.json. None if it is absent or someone else's."""
    try:
        record = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, ValueError, RecursionError):
        return None
    if not isinstance(record, dict) or record.get("written_by") != WRITTEN_BY:
        return None
    version = record.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise CheckerError(
            f"{path} has format version {version}, and this release reads up to version {FORMAT_VERSION}. "
            "Upgrade spectrum-checker, or use another folder."
        )
    files = record.get("files")
    whole = isinstance(version, int) and isinstance(files, list) and all(isinstance(name, str) for name in files)
    return record if whole else None


def whole_table(output: ScanOutput, name: str) -> pa.Table:
    """One of an output's tables. Not for `assignments`, which may be too large."""
    return pa.Table.from_batches(list(output.batches(name)))


def assignments_of(output: ScanOutput, rows: Indices) -> pa.Table:
    """The assignments with these row numbers, which must be sorted."""
    found = []
    for batch in output.batches("assignments") if len(rows) else ():
        if batch.num_rows:
            first = batch["row"][0].as_py()
            start, end = np.searchsorted(rows, [first, first + batch.num_rows])
            found.append(batch.take(from_integers(rows[start:end] - first)))
    return pa.Table.from_batches(found, None if found else ASSIGNMENTS)


def _later_fields(name: str) -> list[pa.Field]:
    known = _SCHEMAS[name]
    return list(known)[known.names.index(FIRST_RELEASE_ENDS.get(name, known.names[-1])) + 1 :]


def _completed(batch: pa.RecordBatch, name: str) -> pa.RecordBatch:
    for field in _later_fields(name):
        if field.name not in batch.schema.names:
            batch = batch.append_column(field, pa.nulls(batch.num_rows, field.type))
    return batch


def _open_parquet(path: Path) -> tuple[pa.Schema, Iterator[pa.RecordBatch]]:
    import pyarrow.parquet as pq

    file = pq.ParquetFile(path)
    return file.schema_arrow, file.iter_batches()


def _open_csv(path: Path, table: str) -> tuple[pa.Schema, Iterator[pa.RecordBatch]]:
    with open(path, newline="", encoding="utf-8-sig") as file:
        header = next(csv.reader(file), [])
    known, optional = _SCHEMAS[table], {"curve_db", *(field.name for field in _later_fields(table))}
    if missing := [name for name in known.names if name not in header and name not in optional]:
        raise ValueError(f"it has no column {missing[0]}")
    schema = pa.schema(known.field(name) if name in known.names else pa.field(name, pa.string()) for name in header)
    reader = pyarrow.csv.open_csv(
        path,
        read_options=pyarrow.csv.ReadOptions(block_size=1 << 23),
        parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True),
        convert_options=pyarrow.csv.ConvertOptions(
            column_types=schema, null_values=[""], strings_can_be_null=True, quoted_strings_can_be_null=False
        ),
    )
    return schema, (pa.record_batch([_restored(column) for column in batch.columns], schema) for batch in reader)


def _restored(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        return pa.DictionaryArray.from_arrays(column.indices, _restored(column.dictionary))
    if pa.types.is_string(column.type) and pc.any(pc.starts_with(column, "'")).as_py():
        return pc.replace_substring_regex(column, f"^'({FORMULA})", r"\1", max_replacements=1)
    return column
