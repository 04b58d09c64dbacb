"""An audit's file, and its result in the terminal."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa

from checker.engine.results.tables import VERDICTS
from checker.output.folder import publish
from checker.records.arrays import empty_batch
from checker.reports.text.layout import columns, counted, wrapped
from checker.reports.writers.csv_tables import write_csv

_FILE, _SHOWN = "audit.csv", 10


def write_audit(table: pa.Table, folder: Path, inputs: Iterable[Path]) -> None:
    batches = table.to_batches() or [empty_batch(table.schema)]
    publish(folder, lambda staged: write_csv(batches, staged / _FILE), inputs)


def audit_text(table: pa.Table, warnings: Iterable[str], folder: Path) -> str:
    rows = sorted(table.to_pylist(), key=lambda row: VERDICTS.index(row["verdict"]))
    counts = Counter(row["verdict"] for row in rows)
    stations = counted(len({row["station_id"] for row in rows}), "station")
    lines = [f"{counted(len(rows), 'check')} of {stations}."]
    lines += columns([(f"{count:,}", verdict) for verdict, count in counts.items()], right={0})
    open_rows = [row for row in rows if row["verdict"] not in ("pass", "not-applicable")]
    lines += [""] if open_rows else []
    for row in open_rows[:_SHOWN]:
        flight = f", flight {row['flight_id']}" if row["flight_id"] else ""
        lines += wrapped(f"{row['verdict']}: {row['station_id']}, {row['check']}{flight}: {row['detail']}")
    if len(open_rows) > _SHOWN:
        lines.append(f"{_FILE} has {len(open_rows) - _SHOWN:,} more that did not pass.")
    lines += [line for warning in warnings for line in wrapped(f"Warning: {warning}")]
    return "\n".join([*lines, "", f"Output: {folder / _FILE}"])
