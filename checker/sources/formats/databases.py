"""SQLite files and PostgreSQL servers, through ADBC."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pyarrow as pa

from checker.errors import CheckerError, import_extra
from checker.records.cells import clean_text
from checker.sources.formats import memory
from checker.sources.formats.layout import Layout
from checker.sources.io import limits
from checker.sources.io.files import only_member

SQLITE = b"SQLite format 3\0"
# Up to the last @, since people paste passwords that hold @, / and ? as they are.
_IN_URL = re.compile(r"(://[^:/\s]*:)(.*)(@)")
_AS_KEY = re.compile(r"(\b\w*(?:password|pwd)\s*=\s*)('(?:\\.|[^'])*'|[^&\s]*)()", re.IGNORECASE)


def redact(text: str) -> str:
    """The text, without the passwords of any connection string in it."""
    return _IN_URL.sub(r"\1***\3", _AS_KEY.sub(r"\1***", text))


def is_url(source: Any) -> bool:
    """Also true of `host=... password=...`, so that it is never shown as a file's name."""
    return isinstance(source, str) and bool(re.match(r"[A-Za-z][\w+.-]+://", source) or _AS_KEY.search(source))


def sqlite_path(url: str) -> Path | None:
    """The file that a path or a sqlite:/// URL names. None for any other URL."""
    if url.lower().startswith("sqlite://"):
        return Path(unquote(url[len("sqlite://") :].removeprefix("/")))
    return None if is_url(url) else Path(url)


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


@contextmanager
def connected(url: str, *, read_only: bool, name: str | None = None) -> Iterator[Any]:
    """A connection inside a transaction. The driver's errors become CheckerErrors that hold no password."""
    from adbc_driver_manager import Error

    if path := sqlite_path(url):
        import adbc_driver_sqlite.dbapi as driver

        uri = f"{path.resolve().as_uri()}?mode={'ro' if read_only else 'rwc'}"
    elif match := re.match(r"postgres(?:ql)?(?:\+\w+)?://", url, re.IGNORECASE):
        driver = import_extra("adbc_driver_postgresql.dbapi", "postgres", "PostgreSQL")
        uri = "postgresql://" + url[match.end() :]
        if re.search(r"[@/]", "".join(found[2] for found in _IN_URL.finditer(url.partition("?")[0]))):
            raise CheckerError(f"{redact(url)}: in a URL's password, write @ as %40 and / as %2F.")
    else:
        raise CheckerError(
            f"{redact(url)}: only postgresql:// and sqlite:/// URLs can be opened. "
            "Download a file first; in Python, give a cursor of any other database."
        )
    try:
        with driver.connect(uri) as connection:
            if read_only and not path:
                with connection.cursor() as cursor:
                    cursor.execute("SET TRANSACTION READ ONLY")
            yield connection
    except (Error, pa.ArrowException, OSError) as error:
        cause = "it is not a SQLite database." if "file is not a database" in str(error) else _scrubbed(str(error), url)
        raise CheckerError(f"{name or redact(url)}: {cause}") from None


def read_server(url: str, layout: Layout) -> Iterator[pa.RecordBatch]:
    with connected(url, read_only=True) as connection, connection.cursor() as cursor:
        listing = "SELECT table_name::text FROM information_schema.tables WHERE table_schema = current_schema()"
        query = _query(cursor, listing, layout, redact(url))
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
        listing = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite_%'"
        query = _query(cursor, listing, layout, member.name)
        cursor.execute(f"SELECT * FROM (\n{query}\n) LIMIT 0")
        names = [column[0] for column in cursor.description]
        # A SQLite column may mix types, and the driver fixes each from the first rows. So all are fetched as text.
        cells = ", ".join(f"coalesce(CAST({quoted(name)} AS TEXT), '')" for name in names)
        cursor.adbc_statement.set_options(**{"adbc.sqlite.query.batch_rows": str(limits.BATCH_ROWS)})
        cursor.execute(f"SELECT {cells} FROM (\n{query}\n)")
        names = [re.sub(r":\d+$", "", name) for name in names]  # SQLite numbers a repeated name, which would hide it
        for batch in memory.batches(cursor.fetch_record_batch()):
            batch.validate(full=True)
            yield pa.record_batch([clean_text(column) for column in batch.columns], names)


def _query(cursor: Any, listing: str, layout: Layout, where: str) -> str:
    if layout.query:
        return layout.query.strip().rstrip("; \n")
    cursor.execute(listing)
    tables = sorted(name for (name,) in cursor.fetchall() if not name.startswith("spectrum_checker_"))
    chosen = [name for name in tables if name.lower() == layout.table] or tables
    if len(chosen) != 1:
        raise CheckerError(
            f"{where} has no table or view named {layout.table}; it has {', '.join(tables[:20]) or 'none'}. "
            'Make such a view or, for assignments, add --query "SELECT * FROM ...".'
        )
    return f"SELECT * FROM {quoted(chosen[0])}"


def _scrubbed(message: str, url: str) -> str:
    """A driver may quote any piece of a URL that it could not parse."""
    secrets = [match[2] for pattern in (_IN_URL, _AS_KEY) for match in pattern.finditer(url)]
    pieces = {piece for secret in secrets for piece in (secret, unquote(secret), *re.split(r"[@/?&=:]", secret))}
    for piece in sorted(filter(None, pieces), key=len, reverse=True):
        message = re.sub(rf"(?<!\w){re.escape(piece)}(?!\w)", "***", message)
    return " ".join(redact(message).split())
