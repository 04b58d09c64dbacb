"""`--write-to`: a scan's tables in SQLite or PostgreSQL, replaced in one transaction."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from checker.errors import CheckerError
from checker.hookspecs import ScanOutput
from checker.output.stored import FORMAT_VERSION
from checker.output.swap import made
from checker.records.arrays import from_integers, from_texts
from checker.sources.formats.databases import connected, driver_for, explained, quoted, sqlite_path

PREFIX = "spectrum_checker_"
_LEDGER = f"{PREFIX}tables"  # lists the tables made here, which alone may be changed
_LEDGER_COLUMNS = ["table_name", "column_names", "format_version"]
_LOCK = 0x5350_4543  # so that two scans take turns
_SQL_TYPES = {pa.float64(): "DOUBLE PRECISION", pa.int64(): "BIGINT"}


def check_database(url: str) -> None:
    """Refuse an unknown kind of URL, or a missing driver, before the scan starts."""
    driver_for(url, read_only=False)


@contextmanager
def writing_to(output: ScanOutput, url: str) -> Iterator[Callable[[], None]]:
    """Fill the tables, and give the function that commits them. Without that call, the database stays as it was.

    `url` is a SQLite file, sqlite:///FILE or postgresql://...
    """
    path = sqlite_path(url)
    with ExitStack() as stack:
        if path and not os.path.lexists(path):
            try:
                stack.enter_context(made(path.parent))
            except OSError as error:
                raise CheckerError(f"Cannot make the folder {path.parent} for {url}: {error.strerror}.") from error
            stack.callback(_remove_if_empty, path)
        connection = stack.enter_context(connected(url, read_only=False))
        with connection.cursor() as cursor:
            _replace_tables(cursor, output, url, is_sqlite=path is not None)

        def commit() -> None:
            with explained(url):
                connection.commit()

        yield commit


def _remove_if_empty(path: Path) -> None:
    with suppress(OSError):
        if not path.stat().st_size:
            path.unlink()


def _replace_tables(cursor: Any, output: ScanOutput, where: str, is_sqlite: bool) -> None:
    summary = pa.record_batch({"summary": from_texts([json.dumps(output.summary, allow_nan=False)])})
    tables: dict[str, Iterator[pa.RecordBatch]] = {
        **{PREFIX + name: map(_storable, output.batches(name)) for name in output.table_names},
        f"{PREFIX}summary": iter([summary]),
    }
    cursor.execute("PRAGMA busy_timeout = 30000" if is_sqlite else f"SELECT 1 FROM pg_advisory_xact_lock({_LOCK})")
    cursor.fetchall()
    present = _present(cursor, is_sqlite)
    own = _own(cursor, present, where)
    if foreign := [name for name in tables if name in present and name not in own]:
        raise _not_ours(foreign[0], where)
    # Tables are emptied and not dropped, so the views and grants that users have put on them stay.
    for name in own:
        cursor.execute(f"DELETE FROM {quoted(name)}")
    for name, batches in tables.items():
        own[name] = _fill(cursor, name, batches, own.get(name))
    listed = {name: json.dumps(columns) for name, columns in own.items() if name != _LEDGER}
    cells = [from_texts(list(listed)), from_texts(list(listed.values())), from_integers([FORMAT_VERSION] * len(listed))]
    _fill(cursor, _LEDGER, iter([pa.record_batch(cells, _LEDGER_COLUMNS)]), own.get(_LEDGER))


def _present(cursor: Any, is_sqlite: bool) -> dict[str, list[str]]:
    """The columns of each table and view that has a name like ours."""
    cursor.execute(
        f"SELECT lower(t.name), c.name FROM sqlite_master t, pragma_table_info(t.name) c "
        f"WHERE t.name LIKE '{PREFIX}%' ORDER BY c.cid"
        if is_sqlite
        else "SELECT table_name::text, column_name::text FROM information_schema.columns "
        f"WHERE table_schema = current_schema() AND table_name LIKE '{PREFIX}%' ORDER BY ordinal_position"
    )
    present: dict[str, list[str]] = {}
    for table, column in cursor.fetchall():
        present.setdefault(table, []).append(column)
    return present


def _own(cursor: Any, present: dict[str, list[str]], where: str) -> dict[str, list[str]]:
    """The tables that the ledger lists and that still have the columns they were made with."""
    if _LEDGER not in present:
        return {}
    if present[_LEDGER] != _LEDGER_COLUMNS:
        raise _not_ours(_LEDGER, where)
    cursor.execute(f"SELECT * FROM {_LEDGER}")
    rows = cursor.fetchall()
    if any(version != FORMAT_VERSION for _, _, version in rows):
        raise CheckerError(
            f"{where} was written in a later format than version {FORMAT_VERSION}. Upgrade spectrum-checker."
        )
    own = {name: present[name] for name, columns, _ in rows if name in present and json.dumps(present[name]) == columns}
    return {**own, _LEDGER: _LEDGER_COLUMNS}


def _not_ours(name: str, where: str) -> CheckerError:
    return CheckerError(
        f"{where} has a table {name} that spectrum-checker did not create, or whose columns were changed. "
        "Nothing was written. Rename that table, or write to another database."
    )


def _fill(cursor: Any, name: str, batches: Iterator[pa.RecordBatch], columns: list[str] | None) -> list[str]:
    """Returns the table's columns. An existing table gains those that it lacks, and keeps all that it has."""
    first = next(batches)
    if columns is None:
        cursor.adbc_ingest(name, first.slice(0, 0), mode="create")
        columns = first.schema.names
    for field in first.schema:
        if field.name not in columns:
            kind = _SQL_TYPES.get(field.type, "TEXT")
            cursor.execute(f"ALTER TABLE {quoted(name)} ADD COLUMN {quoted(field.name)} {kind}")
            columns = [*columns, field.name]
    for batch in chain([first], batches):
        cells = dict(zip(batch.schema.names, batch.columns, strict=True))
        empty = pa.nulls(batch.num_rows, pa.string())
        cursor.adbc_ingest(name, pa.record_batch([cells.get(each, empty) for each in columns], columns), mode="append")
    return columns


def _storable(batch: pa.RecordBatch) -> pa.RecordBatch:
    """Without lists, and without the zero character that PostgreSQL's text cannot hold."""
    columns = {}
    for name, column in zip(batch.schema.names, batch.columns, strict=True):
        if pa.types.is_dictionary(column.type):
            column = column.dictionary_decode()
        if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
            column = pc.replace_substring(column, "\0", "\ufffd")
        if not pa.types.is_nested(column.type):
            columns[name] = column
    return pa.record_batch(columns)
