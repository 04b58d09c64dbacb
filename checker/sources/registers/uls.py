"""United States: the FCC's Universal Licensing System. Each frequency record (FR) is one assignment."""

import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from checker.errors import CheckerError
from checker.records import arrays
from checker.records.columns import LINE
from checker.sources.formats.layout import FAULT, with_warnings
from checker.sources.io.files import members, named_members
from checker.sources.registers import uls_records
from checker.sources.registers.cells import Lookup, is_any
from checker.sources.registers.uls_rows import ANTENNA, TABLES, assignments, with_coordinates

_NEEDED = ("fr", "hd", "lo", "an")
_FILES = {f"{name}.dat" for name in TABLES}


def recognises(path: Path) -> bool:
    return bool(named_members(path, _FILES) or _daily_files(path))


def read(path: Path) -> Iterator[pa.RecordBatch]:
    """Of several exports in a folder, each licence is taken from the latest that has it."""
    paths = _daily_files(path)
    if paths and named_members(path, _FILES):
        raise CheckerError(f"{path.name} holds both ULS tables and ULS zips. Give one of the zips, or move them away.")
    exports = [_Export(path) for path in paths or [path]]
    if len(exports) > 1:
        exports.sort(key=_Export.created)
    for place, export in enumerate(exports):
        restated = pa.concat_arrays([pa.nulls(0, pa.string()), *(later.licences() for later in exports[place + 1 :])])
        yield from export.assignments(restated)


def _daily_files(path: Path) -> list[Path]:
    zips = [member.path for member in members(path) if member.key.endswith(".zip")] if path.is_dir() else []
    return zips if any(named_members(file, _FILES) for file in zips) else []


class _Export:
    def __init__(self, path: Path) -> None:
        self._name = path.name
        self._files = named_members(path, {*_FILES, "counts"})
        self._counts = self._files["counts"].head().decode("latin-1") if "counts" in self._files else ""
        listed = re.findall(r"^ *(\d+) .*?(\w\w)\.dat\s*$", self._counts, re.MULTILINE)
        self._lines = {name.lower(): int(count) for count, name in listed if len(count) < 12}
        needed = [name for name in TABLES if name in _NEEDED or self._lines.get(name)]
        if missing := [f"{name.upper()}.dat" for name in needed if f"{name}.dat" not in self._files]:
            raise CheckerError(f"{path.name} lacks {', '.join(missing)}. Give the whole zip or folder of a ULS export.")

    def created(self) -> datetime:
        try:
            words = self._counts.partition("Date:")[2].split()
            return datetime.strptime(" ".join([*words[1:4], words[5]]), "%b %d %H:%M:%S %Y")
        except (ValueError, IndexError):
            raise CheckerError(
                f"{self._name} has no date in `counts`, so its place among the others is unknown."
            ) from None

    def licences(self) -> pa.Array:
        return pa.concat_arrays([batch["licence"] for batch in self._batches("hd")]).drop_null()

    def assignments(self, restated: pa.Array) -> Iterator[pa.RecordBatch]:
        licensees = (batch.filter(arrays.from_mask(is_any(batch["role"], "L"))) for batch in self._side("en"))
        tables = {
            "hd": Lookup(self._side("hd"), "licence"),
            "en": Lookup(licensees, "licence"),
            "lo": Lookup(map(with_coordinates, self._side("lo")), "licence", "location"),
            "an": Lookup(self._side("an"), *ANTENNA),
            "em": Lookup(self._side("em"), *ANTENNA, "number"),
            **{name: Lookup(self._side(name), *ANTENNA) for name in ("pa", "sg")},
        }
        emissions = tables["em"].rows
        tables["broken em"] = Lookup([emissions.filter(emissions[FAULT].is_valid())], *ANTENNA)
        warnings = [f"{self._name} has no EM.dat, so its rows have no bandwidth."] * ("em.dat" not in self._files)
        for batch in self._batches("fr"):
            current = batch.filter(pc.invert(pc.is_in(batch["licence"], restated)))
            yield with_warnings(assignments(current, tables), warnings)

    def _batches(self, name: str) -> Iterator[pa.RecordBatch]:
        if file := self._files.get(f"{name}.dat"):
            yield from uls_records.batches(file, TABLES[name], self._lines.get(name, 0))
        else:
            yield pa.record_batch(dict.fromkeys([*TABLES[name].fields, LINE, FAULT], pa.nulls(0, pa.string())))

    def _side(self, name: str) -> Iterator[pa.RecordBatch]:
        return (batch.drop_columns([LINE]) for batch in self._batches(name))
