"""Any source as raw batches, and the record of what was read."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pyarrow as pa

from checker.errors import CheckerError
from checker.hookspecs import Reader
from checker.records.columns import LINE
from checker.safe_text import redact
from checker.sources.formats import databases, memory
from checker.sources.formats.detection import OTHER_NAMES, TABLE_READERS
from checker.sources.formats.layout import FAULT, Layout, check_width, is_incomplete, warnings_of
from checker.sources.io import files
from checker.sources.io.ahead import one_ahead


@dataclass
class InputInfo:
    """What a summary says about one input."""

    name: str
    format: str = ""
    sha256: str = ""  # of the file; for a database or a table in memory, of the rows in Arrow's form
    rows: int = 0
    unused_columns: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    paths: tuple[Path, ...] = ()  # the files that were read, which no output may replace
    side_files: dict[str, str] = field(default_factory=dict)  # the SHA-256 of its mapping, pattern and horizon files
    incomplete: bool = False  # it is only a part of its register

    def add_side_file(self, path: Path) -> None:
        if path not in self.paths:
            self.paths = (*self.paths, path)
            self.side_files[path.name if path.name not in self.side_files else str(path)] = files.digest(path)[0]

    def warn(self, warnings: Iterable[str]) -> None:
        self.warnings = list(dict.fromkeys([*self.warnings, *warnings]))

    def warn_once(self, example: str, warning: str) -> None:
        """Give a warning with its first example only."""
        if not any(earlier.endswith(warning) for earlier in self.warnings):
            self.warnings.append(f"{example} {warning}")


def name_of(source: Any) -> str:
    if databases.is_url(source):
        return redact(source)
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else Path(os.path.abspath(source)).name
    return memory.describe(source)[0]


def raw_batches(
    source: Any, layout: Layout, info: InputInfo, readers: Mapping[str, Reader] | None = None, format: str | None = None
) -> Iterator[pa.RecordBatch]:
    """The source's cells under its own headers. Fills in the format, hash, paths and warnings of `info`."""
    if isinstance(source, os.PathLike) and ":/" in str(source) and not Path(source).exists():
        source = str(source).replace(":/", "://", 1)  # a URL that has been through Path
        info.name = name_of(source)
    if databases.is_url(source):
        source = databases.sqlite_path(source) or source
    if databases.is_url(source):
        info.format = "postgresql"
        batches = _hashed(databases.read_server(source, layout), info)
    elif isinstance(source, str | os.PathLike):
        batches = _from_file(source, layout, info, readers or {}, format)
    else:
        info.format = memory.describe(source)[1]
        _refuse_query(layout, info)
        batches = _hashed(memory.batches(source), info)
    for batch in batches:
        check_width(sum(name not in (LINE, FAULT) for name in batch.schema.names), info.name)
        info.warn(warnings_of(batch))
        info.incomplete |= is_incomplete(batch)
        yield batch


def _from_file(
    source: str | os.PathLike[str], layout: Layout, info: InputInfo, readers: Mapping[str, Reader], format: str | None
) -> Iterator[pa.RecordBatch]:
    with files.local_path(source) as path:
        reader = _reader(path, readers, format)
        info.format = reader.name
        if reader.name != "sqlite":
            _refuse_query(layout, info)
        info.sha256, paths = files.digest(path)
        info.paths = paths if path == Path(source) else ()
        read: Callable[..., Iterable[Any]] = reader.read
        try:
            tables = iter(read(path, layout) if reader in TABLE_READERS else read(path))
            for table in one_ahead(tables) if reader.name == "csv" and reader in TABLE_READERS else tables:
                yield from memory.batches(table)
        except CheckerError:
            raise
        except Exception as error:  # a plugin may raise anything
            raise CheckerError(f"The reader '{reader.name}' failed on {info.name}: {error!r}") from error


def _reader(path: Path, readers: Mapping[str, Reader], format: str | None) -> Reader:
    """The one that is named. Else a plugin's, then a register's, then a plain table's."""
    known = {reader.name: reader for reader in TABLE_READERS} | dict(readers)
    if format:
        if reader := known.get(format) or known.get(OTHER_NAMES.get(format.lower(), format.lower())):
            return reader
        raise CheckerError(f"--format {format} is not one of {', '.join(sorted(known))}.")
    special = [reader for reader in readers.values() if reader not in TABLE_READERS]
    special.sort(key=_is_built_in)
    return next(reader for reader in (*special, *TABLE_READERS) if _recognises(reader, path))


def _is_built_in(reader: Reader) -> bool:
    return getattr(reader.read, "__module__", "").startswith("checker.")


def _recognises(reader: Reader, path: Path) -> bool:
    try:
        return reader.recognises(path)
    except CheckerError:
        raise
    except Exception as error:
        if isinstance(error, UnicodeError | IsADirectoryError):  # a plugin that looks for text has found none
            return False
        raise CheckerError(f"The reader '{reader.name}' failed on {path.name}: {error!r}") from error


def _refuse_query(layout: Layout, info: InputInfo) -> None:
    if layout.query:
        raise CheckerError(f"--query needs a SQLite file or a PostgreSQL URL, and {info.name} is {info.format}.")


def _hashed(batches: Iterable[pa.RecordBatch], info: InputInfo) -> Iterator[pa.RecordBatch]:
    digest = hashlib.sha256()
    for batch in batches:
        digest.update("\0".join(batch.schema.names).encode())
        for column in batch.columns:
            column = column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
            digest.update(pa.record_batch([column], [""]).serialize())
        yield batch
    info.sha256 = digest.hexdigest()
