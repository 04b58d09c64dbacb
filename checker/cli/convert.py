"""The `convert` command."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from checker.errors import CheckerError
from checker.reports.text import layout as text

if TYPE_CHECKING:
    import pyarrow as pa

    from checker.plugins import Plugins
    from checker.sources.assignments import AssignmentSource

_FORMAT_VERSION = "1"


def convert(
    source: Annotated[str, typer.Argument(help="A file, a folder, a database URL, or - for standard input.")],
    to: Annotated[Path, typer.Option(metavar="FILE", help="The .csv or .parquet file to write.")],
    receivers: Annotated[
        bool, typer.Option("--receivers", help="Draft a stations file from the receiving earth stations.")
    ] = False,
    format: Annotated[
        str | None, typer.Option(metavar="NAME", help="The reader to use, if it is not recognised.")
    ] = None,
    mapping: Annotated[Path | None, typer.Option(metavar="FILE", help="Your column names, units and codes.")] = None,
    query: Annotated[str | None, typer.Option(metavar="SQL", help="The rows to read from a database.")] = None,
    rules: Annotated[list[Path] | None, typer.Option(metavar="PATH", help="More rule files, for --receivers.")] = None,
) -> None:
    """Write any source as the canonical table, to see how it is read.

    Example: spectrum-checker convert register.xlsx --to assignments.csv
    """
    from checker.plugins import Plugins
    from checker.sources.assignments import AssignmentSource

    if to.suffix.lower() not in (".csv", ".parquet"):
        raise CheckerError(f"--to {to}: the name must end in .csv or .parquet.")
    plugins = Plugins()
    rows = AssignmentSource(source, readers=plugins.readers, format=format, mapping=mapping, query=query)
    lines = _draft(rows, to, plugins, rules or []) if receivers else _table(rows, to)
    if rows.info.unused_columns:
        lines.append(f"Columns that were not used: {', '.join(rows.info.unused_columns)}")
    typer.echo("\n".join([*lines, *(f"Warning: {warning}" for warning in rows.info.warnings)]))


def _table(rows: AssignmentSource, to: Path) -> list[str]:
    from checker.records.schema import ASSIGNMENTS

    invalid, examples = 0, list[str]()

    def counted() -> Iterator[pa.RecordBatch]:
        nonlocal invalid
        for batch in rows:
            problems = batch["problem"].drop_null()
            invalid += len(problems)
            examples.extend(problems[: 3 - len(examples)].to_pylist())
            yield batch

    _write(counted(), ASSIGNMENTS, to, rows)
    lines = [f"Read {rows.info.name} as {rows.info.format}, and wrote {text.counted(rows.info.rows, 'row')} to {to}."]
    if invalid:
        lines += [f"Invalid rows: {invalid:,}. The column `problem` says why, as in:", *(f"  {e}" for e in examples)]
    return lines


def _draft(rows: AssignmentSource, to: Path, plugins: Plugins, rules: list[Path]) -> list[str]:
    from datetime import date

    from checker.criteria.loader import load_rules
    from checker.sources.receivers import DRAFT, draft_stations

    draft = draft_stations(rows, load_rules([*plugins.rule_paths, *rules]).rules, date.today())
    left_out = [f"Receivers left out, {reason}: {count:,}" for reason, count in draft.left_out.items()]
    if not draft.stations.num_rows:
        raise CheckerError(
            "\n".join([f"{rows.info.name} has no receiving earth station in a protected band.", *left_out])
        )
    _write([draft.stations], DRAFT, to, rows)
    to_do = ["Before a scan, fill in:", *(f"  {task}" for task in draft.to_do)] if draft.to_do else []
    return [f"Drafted {draft.stations.num_rows:,} stations in {to}.", *left_out, *to_do]


def _write(batches: Iterable[pa.RecordBatch], schema: pa.Schema, to: Path, source: AssignmentSource) -> None:
    """The file appears whole or not at all, and never in place of an input."""
    import tempfile
    from itertools import chain

    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    from checker.reports.writers.csv_tables import write_csv

    try:
        to.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".convert-", dir=to.parent) as folder:
            partial = Path(folder) / to.name
            if to.suffix.lower() == ".csv":
                write_csv(chain(batches, [pa.record_batch([pa.nulls(0, f.type) for f in schema], schema)]), partial)
            else:
                with ParquetWriter(partial, schema.with_metadata({"format_version": _FORMAT_VERSION})) as writer:
                    for batch in batches:
                        writer.write_batch(batch)
            if to.exists() and any(map(to.samefile, source.info.paths)):
                raise CheckerError(f"{to} is an input. Give --to another name.")
            os.replace(partial, to)
    except OSError as error:
        raise CheckerError(f"Cannot write {to}: {error.strerror or error}.") from error
