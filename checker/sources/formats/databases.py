"""SQLite files and PostgreSQL servers, through ADBC."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any
from urllib.parse import unquote

import pyarrow as pa

from checker.errors import CheckerError, import_extra
from checker.listing import first_few
from checker.records.arrays import from_texts
from checker.records.text import clean_text
from checker.safe_text import passwords_in, redact
from checker.sources.formats import memory
from checker.sources.formats.layout import Layout
from checker.sources.io import limits
from checker.sources.io.files import only_member
from checker.system import sqlite_uri

SQLITE = b"SQLite format 3\0"
_POSTGRESQL = re.compile(r"\s*(?:jdbc:)?postgres(?:ql)?(?:\+\w+)?://", re.IGNORECASE)
# information_schema leaves out materialized views.
_POSTGRESQL_TABLES = """
    SELECT table_name::text FROM information_schema.tables WHERE table_schema = current_schema()
    UNION SELECT matviewname::text FROM pg_matviews WHERE schemaname = current_schema()"""
# The others are a GeoPackage's own tables and indexes.
_SQLITE_TABLES = """
    SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' AND NOT (
        (name GLOB 'gpkg_*' OR name GLOB 'rtree_*')
        AND EXISTS (SELECT 1 FROM sqlite_master WHERE name = 'gpkg_contents'))"""


def is_url(source: Any) -> bool:
    """Also true of `host=... password=...`, so that it is never shown as a file's name."""
    if not isinstance(source, str):
        return False
    return bool(re.search(r"\w\w://|^\s*jdbc:", source) or passwords_in(source)) and not os.path.exists(source)


def sqlite_path(url: str) -> Path | None:
    """The file that a path or a sqlite:/// URL names. None for any other URL."""
    if url.strip().lower().startswith("sqlite://"):
        return Path(unquote(url.strip()[len("sqlite://") :].removeprefix("/")))
    return None if is_url(url) else Path(url)


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def driver_for(url: str, *, read_only: bool) -> tuple[ModuleType, str]:
    """The driver's module, and the address as it takes it. Nothing is opened yet."""
    if path := sqlite_path(url):
        uri = f"{sqlite_uri(path.resolve())}?mode={'ro' if read_only else 'rwc'}"
        return import_module("adbc_driver_sqlite.dbapi"), uri
    if not (scheme := _POSTGRESQL.match(url)):
        raise CheckerError(
            f"{redact(url)}: only postgresql:// and sqlite:/// URLs can be opened. "
            "Download a file first. In Python, you can give a cursor of any other database."
        )
    uri = "postgresql://" + url[scheme.end() :].strip()
    if re.search(r"[@/]", "".join(passwords_in(uri.partition("?")[0]))):
        raise CheckerError(f"{redact(url)}: in a URL's password, write @ as %40 and / as %2F.")
    return import_extra("adbc_driver_postgresql.dbapi", "postgres", "PostgreSQL"), uri


@contextmanager
def connected(url: str, *, read_only: bool, name: str | None = None) -> Iterator[Any]:
    """A connection inside a transaction. `name` stands for the database in messages."""
    driver, uri = driver_for(url, read_only=read_only)
    with explained(url, name), driver.connect(uri) as connection:
        if read_only and not sqlite_path(url):
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION READ ONLY")
        yield connection


@contextmanager
def explained(url: str, name: str | None = None) -> Iterator[None]:
    """Turn the driver's errors into CheckerErrors that hold no password."""
    from adbc_driver_manager import Error

    try:
        yield
    except (Error, pa.ArrowException, OSError) as error:
        cause = _scrubbed(str(error), url)
        if "file is not a database" in cause:
            cause = "it is not a SQLite database."
        elif sqlite_path(url) and re.search("failed to open|unable to open", cause, re.IGNORECASE):
            cause = "the file cannot be opened. Check that it is a file, and that you may use it and its folder."
        raise CheckerError(f"{name or redact(url)}: {cause}") from None


def read_server(url: str, layout: Layout) -> Iterator[pa.RecordBatch]:
    with connected(url, read_only=True) as connection, connection.cursor() as cursor:
        query = _query(cursor, _POSTGRESQL_TABLES, layout, url)
        cursor.adbc_statement.set_options(**{"adbc.postgresql.batch_size_hint_bytes": str(8 << 20)})
        cursor.execute(f"SELECT * FROM (\n{query}\n) AS given")
        for batch in cursor.fetch_record_batch():
            yield from memory.batches(batch)


def read_sqlite(path: Path, layout: Layout = Layout()) -> Iterator[pa.RecordBatch]:  # noqa: B008
    member = only_member(path)
    with (
        member.on_disk() as local,
        connected(str(local.resolve()), read_only=True, name=member.name) as connection,
        connection.cursor() as cursor,
    ):
        query = _query(cursor, _SQLITE_TABLES, layout, member.name)
        cursor.execute(f"SELECT * FROM (\n{query}\n) LIMIT 0")
        names = [column[0] for column in cursor.description]
        # A SQLite column may mix types, and the driver fixes each from the first rows. So all are fetched as text.
        cells = ", ".join(_as_text(quoted(name)) for name in names)
        cursor.adbc_statement.set_options(**{"adbc.sqlite.query.batch_rows": str(limits.BATCH_ROWS)})
        cursor.execute(f"SELECT {cells} FROM (\n{query}\n)")
        names = [re.sub(r":\d+$", "", name) for name in names]  # SQLite numbers a repeated name, which would hide it
        for batch in memory.batches(cursor.fetch_record_batch()):
            yield pa.record_batch([clean_text(_as_utf8(column)) for column in batch.columns], names)


def _as_text(column: str) -> str:
    """SQL for a cell's text. A BLOB with a zero byte, such as a geometry, is no text: it gives its start in hex."""
    binary = f"typeof({column}) = 'blob' AND instr({column}, x'00')"
    text = f"coalesce(CAST({column} AS TEXT), '')"
    return f"CASE WHEN {binary} THEN 'BLOB ' || hex(substr({column}, 1, 32)) ELSE {text} END"


def _as_utf8(column: pa.Array) -> pa.Array:
    """SQLite does not check its text. A byte that is not UTF-8 is shown by its code."""
    try:
        column.validate(full=True)
    except pa.ArrowInvalid:
        return from_texts([cell.decode(errors="backslashreplace") for cell in column.view(pa.binary()).to_pylist()])
    return column


def _query(cursor: Any, listing: str, layout: Layout, where: str) -> str:
    if layout.query:
        return layout.query.strip().rstrip("; \n")
    cursor.execute(listing)
    tables = sorted(name for (name,) in cursor.fetchall() if not name.startswith("spectrum_checker_"))
    chosen = [name for name in tables if name.lower() == layout.table] or tables
    if len(chosen) != 1:
        raise CheckerError(
            f"{where} has no table or view named {layout.table}; it has {first_few(tables, 20) or 'none'}. "
            'Make such a view or, for assignments, add --query "SELECT * FROM ...".'
        )
    return f"SELECT * FROM {quoted(chosen[0])}"


def _scrubbed(message: str, url: str) -> str:
    """A driver may quote any piece of a URL that it could not parse."""
    secrets = passwords_in(url)
    pieces = {piece for secret in secrets for piece in (secret, unquote(secret), *re.split(r"[@/?&=:]", secret))}
    for piece in sorted(filter(None, pieces), key=len, reverse=True):
        message = re.sub(rf"(?<!\w){re.escape(piece)}(?!\w)", "***", message)
    return " ".join(redact(message).split())
