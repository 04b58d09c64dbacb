"""Keeps the register in service, and loads it again when a file changes or a new day begins."""

import gc
import logging
import os
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from checker.api.answers import read_channels
from checker.api.coordination import Register
from checker.api.options import CommonOptions, several
from checker.errors import CheckerError
from checker.reports.letter import Letters
from checker.workflow.shrinkage import has_shrunk

_POLL_S = 1.0
_SETTLE_S = 0.5  # a file that changes within this time is still being written
_RETRY_S = 60.0  # after a failure, since a database or a share may come back with no change to any file
_LOG = logging.getLogger(__name__)

_Stamps = dict[Path, tuple[int, ...] | None]


@dataclass(frozen=True, kw_only=True)
class Sources:
    existing: Sequence[str]
    stations: str | None
    options: CommonOptions
    channels: str | None = None
    template: Path | None = None

    def paths(self) -> list[Path]:
        given: dict[str, Any] = dict(self.options)
        named = [*self.existing, self.stations, self.channels, self.template]
        named += [path for name in ("mapping", "defaults", "orbits", "rules") for path in several(given.get(name))]
        return [Path(name) for name in named if name is not None]


@dataclass(frozen=True, kw_only=True)
class Loaded:
    """One request uses one of these from start to end."""

    register: Register
    channels_mhz: list[float] | None
    letters: Letters
    loaded_at: str
    problem: str | None = None  # why newer files are not in service
    shrinkage: str | None = None  # set while the register has too few rows

    @property
    def doubts(self) -> list[str]:
        """Why a pass may be wrong."""
        return [text for text in (self.problem, self.shrinkage) if text]


class Keeper:
    """Raises CheckerError if the first load fails. After that, a failure leaves the old register in service."""

    def __init__(self, sources: Sources, today: Callable[[], date] = date.today) -> None:
        self._sources = sources
        self._today: Callable[[], date | None] = (lambda: None) if sources.options.get("as_of") else today
        self._day, before = self._today(), _stamps(sources.paths())
        self._loaded = self._load(self._day)
        self._whole_rows = self._loaded.register.rows  # of the last register that had not shrunk
        self._stamps = _stamps(_files(self._loaded.register)) | before
        self._done, self._stopped, self._retry_at = threading.Condition(), threading.Event(), float("inf")
        self._asked = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="register-watcher", daemon=True)
        self._watcher.start()

    def current(self, patience_s: float) -> Loaded:
        """If a file or the date has changed, wait up to `patience_s` for the new register."""
        if self._is_fresh():
            return self._loaded
        self._asked.set()
        with self._done:
            if self._done.wait_for(self._is_fresh, patience_s):
                return self._loaded
        return replace(self._loaded, problem="A newer register is still being written or loaded.")

    def close(self) -> None:
        self._stopped.set()
        self._asked.set()
        self._watcher.join()

    def _is_fresh(self) -> bool:
        stamps = self._stamps
        return self._day == self._today() and stamps == _stamps(list(stamps))

    def _watch(self) -> None:
        while not self._stopped.is_set():
            if not self._is_fresh() or time.monotonic() > self._retry_at:
                self._renew()
                gc.collect()  # the old register may be large
            self._asked.wait(_POLL_S)
            self._asked.clear()

    def _renew(self) -> None:
        old, paths = self._loaded, list(self._stamps)
        before = _stamps(paths)
        if self._stopped.wait(_SETTLE_S) or before != _stamps(paths):
            return
        day, retry_at = self._today(), float("inf")
        try:
            new = self._load(day)
            if has_shrunk(new.register.rows, self._whole_rows):
                lost = f"The register has shrunk from {self._whole_rows:,} to {new.register.rows:,} rows."
                new = replace(new, shrinkage=f"{lost} If the export is complete, restart the service to accept it.")
        except Exception as error:  # whatever a new file does, the service goes on
            cause = error if isinstance(error, CheckerError) else CheckerError(f"{type(error).__name__}: {error}")
            register = old.register.on(day) if day and day != self._day else old.register
            problem = f"The files could not be loaded again, so those of {old.loaded_at} are still in use. {cause}"
            new, retry_at = replace(old, register=register, problem=problem), time.monotonic() + _RETRY_S
        if before != _stamps(paths):  # it may have been read half written
            return
        if new.problem != old.problem or not new.problem:
            _LOG.warning("%s", " ".join(new.doubts) or f"Loaded the register again: {new.register.rows:,} rows.")
        if not new.shrinkage:
            self._whole_rows = new.register.rows
        with self._done:
            self._loaded, self._retry_at = new, retry_at
            self._day, self._stamps = day, _stamps(_files(new.register)) | before
            self._done.notify_all()

    def _load(self, day: date | None) -> Loaded:
        sources = self._sources
        channels_mhz, letters = read_channels(sources.channels), Letters(sources.template)
        options = sources.options | {"as_of": day} if day else sources.options
        register = Register(list(sources.existing), sources.stations, options)
        if register.rows and register.unplaced == register.rows:
            raise CheckerError("No row of the register has a usable frequency.")
        loaded_at = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        return Loaded(register=register, channels_mhz=channels_mhz, letters=letters, loaded_at=loaded_at)


def _files(register: Register) -> list[Path]:
    """The files that were read. SQLite may put a change in its write-ahead log only."""
    infos = [info for _, info in (*register.inputs, *register.setup.inputs)]
    logs = [Path(f"{path}-wal") for info in infos if info.format == "sqlite" for path in info.paths[:1]]
    return [*(path for info in infos for path in info.paths), *logs, *register.setup.rules.paths]


def _stamps(paths: Sequence[Path]) -> _Stamps:
    """Values that differ once a file has changed. None for a file that is missing or empty."""
    stamps: _Stamps = dict.fromkeys(paths)
    for path in paths:
        try:
            status = os.stat(path)
        except (OSError, ValueError):
            continue
        if status.st_size or path.is_dir():
            stamps[path] = status.st_mtime_ns, status.st_size, status.st_ino
    return stamps
