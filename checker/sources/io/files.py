"""The files of an export, whether it is one file, a folder, a zip or a gzip."""

import gzip
import hashlib
import io
import os
import re
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from checker.errors import CheckerError
from checker.listing import first_few
from checker.sources.io import limits

ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_NOT_DATA = re.compile(
    r"^[.~]|^(read ?me|licen[cs]e|copying)(\.(txt|md|rtf))?$|\.(md|pdf|docx?|html?)$|^thumbs\.db$", re.I
)
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError)


@dataclass(frozen=True)
class Member:
    """One file of an export. It is unpacked as it is read."""

    path: Path
    entry: str | None = None  # its name in the zip at `path`

    @property
    def name(self) -> str:
        """For messages."""
        return f"{self.path.name}/{self.entry}" if self.entry else self.path.name

    @property
    def key(self) -> str:
        """The bare name in lower case, for finding a register's tables."""
        return PurePosixPath((self.entry or self.path.name).replace("\\", "/")).name.lower().removesuffix(".gz")

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with explained(self.name), ExitStack() as stack:
            stream: Any = stack.enter_context(open(self.path, "rb"))
            packed = os.fstat(stream.fileno()).st_size
            if self.entry:
                archive = stack.enter_context(zipfile.ZipFile(stream))
                if archive.getinfo(self.entry).flag_bits & 1:
                    raise CheckerError(f"{self.name} is encrypted. Unpack it first.")
                stream = stack.enter_context(archive.open(self.entry))
            if stream.peek(2)[:2] == _GZIP:
                stream = io.BufferedReader(_Limited(gzip.GzipFile(fileobj=stream), packed, self.name))
            yield stream

    def head(self, size: int = 1 << 16) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """The file itself, or an unpacked copy, for formats that cannot be streamed."""
        if not self.entry and _magic(self.path)[:2] != _GZIP:
            yield self.path
            return
        with self.open() as stream, _copied(stream, self.key) as copy:
            yield copy


def members(path: Path) -> list[Member]:
    """The data files at a path. A workbook is a zip too, but counts as one file."""
    with explained(path.name):
        if path.is_dir():
            found = [Member(file) for file in sorted(path.iterdir()) if file.is_file()]
        elif _magic(path)[:2] == ZIP[:2] and _magic(path)[2:] in (ZIP[2:], b"\x05\x06"):
            entries = zip_entries(path)
            if {"[Content_Types].xml", "mimetype"} & set(entries):
                return [Member(path)]
            found = [Member(path, entry) for entry in sorted(entries) if not entry.endswith("/")]
        else:
            return [Member(path)]
    return [member for member in found if not _NOT_DATA.search(member.key)]


def only_member(path: Path) -> Member:
    found = members(path)
    if len(found) != 1:
        listed = first_few([member.key for member in found], 8)
        held = (
            f"{len(found)} files ({listed}) and is not a known register. Give the one to read" if found else "no table"
        )
        raise CheckerError(f"{path.name or path} holds {held}.")
    return found[0]


def named_members(path: Path, wanted: set[str]) -> dict[str, Member]:
    """Those of a register's tables that are there, by key."""
    found: dict[str, Member] = {}
    for member in members(path):
        if member.key in wanted and found.setdefault(member.key, member) != member:
            raise CheckerError(f"{found[member.key].name} and {member.name} are the same table. Keep one of them.")
    return found


def zip_entries(path: Path) -> list[str]:
    """The names in a zip that is within the limits. No entry unpacks to more than the size that it declares."""
    with zipfile.ZipFile(path) as archive:
        entries = archive.infolist()
    if len(entries) > limits.ARCHIVE_FILES:
        raise CheckerError(f"{path.name} holds more than {limits.ARCHIVE_FILES:,} files, which is the limit.")
    _check_expansion(sum(entry.file_size for entry in entries), path.stat().st_size, path.name)
    names = [entry.filename for entry in entries]
    if len(set(names)) < len(names):
        raise CheckerError(f"{path.name} holds two files of the same name.")
    return names


@contextmanager
def local_path(source: str | os.PathLike[str]) -> Iterator[Path]:
    """A path that can be read more than once: standard input (`-`) and pipes are copied."""
    path = Path(source)
    with ExitStack() as stack:
        with explained(str(source)):
            if source == "-":
                path = stack.enter_context(_copied(sys.stdin.buffer, "standard input"))
            elif not path.is_file() and not path.is_dir():
                with open(path, "rb") as stream:
                    path = stack.enter_context(_copied(stream, path.name))
        yield path


def digest(path: Path) -> tuple[str, tuple[Path, ...]]:
    """The SHA-256 of a file, or of the lines that `sha256sum` prints for a folder's data files; and those files."""
    if path.is_dir():
        files = tuple(member.path for member in members(path))
        listing = "".join(f"{digest(file)[0]}  {file.name}\n" for file in files)
        return hashlib.sha256(os.fsencode(listing)).hexdigest(), files
    with explained(path.name), open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest(), (path,)


@contextmanager
def explained(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise CheckerError(f"{name} is cut short or corrupt ({error}). Export or download it again.") from error
    except OSError as error:
        raise CheckerError(f"Cannot read {name}: {error.strerror or error}.") from error


def _magic(path: Path) -> bytes:
    with explained(path.name), open(path, "rb") as stream:
        return stream.read(4)


@contextmanager
def _copied(stream: IO[bytes], name: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="spectrum-checker-") as folder:
        copy = Path(folder) / name
        with open(copy, "wb") as file:
            shutil.copyfileobj(stream, file)
        yield copy


def _check_expansion(unpacked: int, packed: int, name: str) -> None:
    if unpacked > max(limits.ALWAYS_UNPACKED_BYTES, limits.EXPANSION * packed):
        raise CheckerError(
            f"{name} unpacks to over {limits.EXPANSION} times its size, which is the limit. "
            "If you trust it, unpack it yourself."
        )


class _Limited(io.RawIOBase):
    """A gzip declares no size that can be trusted, so its bytes are counted."""

    def __init__(self, stream: gzip.GzipFile, packed: int, name: str) -> None:
        self._stream, self._packed, self._name, self._count = stream, packed, name, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._stream.readinto(buffer)
        self._count += count
        _check_expansion(self._count, self._packed, self._name)
        return count
