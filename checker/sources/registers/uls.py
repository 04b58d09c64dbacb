"""United States: the FCC's Universal Licensing System. Each frequency record (FR) is one assignment."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices
from checker.errors import CheckerError
from checker.records import arrays
from checker.records.columns import LINE
from checker.records.coordinates import parse_coordinate
from checker.sources.formats.layout import FAULT, with_warnings
from checker.sources.io.files import members, named_members
from checker.sources.registers import uls_records
from checker.sources.registers.cells import Lookup, decoded, floats, is_any, joined, unless_zero
from checker.sources.registers.pointing import aim_at_far_ends
from checker.sources.registers.uls_records import Table

_PATH = {"licence": 2, "location": 8, "antenna": 9, "far_location": 10}
_POSITION = {f"{axis}_{part}": at + n for axis, at in (("lat", 20), ("lon", 24)) for n, part in enumerate("dmsh")}
_TABLES = {
    "fr": Table(
        29,
        {
            "licence": 2,
            "location": 7,
            "antenna": 8,
            "mhz": 11,
            "upper_mhz": 12,
            "power_w": 16,
            "erp_w": 17,
            "eirp_dbm": 21,
            "number": 27,
        },
    ),
    "hd": Table(50, {"licence": 2, "call_sign": 5, "status": 6, "expiry": 9}, text_follows=True),
    "en": Table(27, {"licence": 2, "role": 6, "name": 8}, text_follows=True),
    "lo": Table(
        51, {"licence": 2, "type": 7, "location": 9, "around": 11, "radius_km": 16, "ground_m": 19, **_POSITION}
    ),
    "an": Table(
        36,
        {
            "licence": 2,
            "antenna": 7,
            "location": 8,
            "tip_m": 11,
            "centre_m": 12,
            "tilt_deg": 15,
            "beamwidth_deg": 17,
            "gain_dbi": 18,
            "azimuth_deg": 19,
            "loss_db": 34,
        },
    ),
    "em": Table(16, {"licence": 2, "location": 6, "antenna": 7, "designator": 10, "number": 13}),
    "pa": Table(22, _PATH, text_follows=True),
    "sg": Table(15, _PATH, text_follows=True),
}
_NEEDED = ("fr", "hd", "lo", "an")
_FILES = {f"{name}.dat" for name in _TABLES}
_ANTENNA = ("licence", "location", "antenna")
_STATUS = {"A": "active", "C": "cancelled", "E": "expired", "T": "terminated"}
_MOVING = ("M", "T", "I")  # mobile, temporary fixed, itinerant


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
        needed = [name for name in _TABLES if name in _NEEDED or self._lines.get(name)]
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
            "lo": Lookup(map(_located, self._side("lo")), "licence", "location"),
            "an": Lookup(self._side("an"), *_ANTENNA),
            "em": Lookup(self._side("em"), *_ANTENNA, "number"),
            **{name: Lookup(self._side(name), *_ANTENNA) for name in ("pa", "sg")},
        }
        emissions = tables["em"].rows
        tables["broken em"] = Lookup([emissions.filter(emissions[FAULT].is_valid())], *_ANTENNA)
        warnings = [f"{self._name} has no EM.dat, so no bandwidths."] * ("em.dat" not in self._files)
        for batch in self._batches("fr"):
            current = batch.filter(pc.invert(pc.is_in(batch["licence"], restated)))
            yield with_warnings(_assignments(current, tables), warnings)

    def _batches(self, name: str) -> Iterator[pa.RecordBatch]:
        if file := self._files.get(f"{name}.dat"):
            yield from uls_records.batches(file, _TABLES[name], self._lines.get(name, 0))
        else:
            yield pa.record_batch(dict.fromkeys([*_TABLES[name].fields, LINE, FAULT], pa.nulls(0, pa.string())))

    def _side(self, name: str) -> Iterator[pa.RecordBatch]:
        return (batch.drop_columns([LINE]) for batch in self._batches(name))


def _located(batch: pa.RecordBatch) -> pa.RecordBatch:
    """Each coordinate in one cell. Absent minutes or an absent hemisphere make it unreadable, and are not guessed."""
    for axis in ("lat", "lon"):
        degrees, minutes, seconds, side = (batch[f"{axis}_{part}"] for part in "dmsh")
        blank = np.all([np.nan_to_num(floats(part)) == 0 for part in (degrees, minutes, seconds)], axis=0)
        parts = degrees, minutes.fill_null("?"), seconds.fill_null("0"), side.fill_null("?")
        absent = (blank & arrays.to_mask(side.is_null())) | arrays.to_mask(batch[FAULT].is_valid())
        batch = batch.append_column(axis, arrays.without(pc.binary_join_element_wise(*parts, " "), absent))
    return batch.drop_columns(list(_POSITION))


def _assignments(fr: pa.RecordBatch, tables: dict[str, Lookup]) -> pa.RecordBatch:
    key = [fr[name] for name in _ANTENNA]
    licence, place, antenna = tables["hd"].first(key[0]), tables["lo"].first(*key[:2]), tables["an"].first(*key)
    centre = tables["lo"].first(key[0], place["around"])  # a mobile's area may lie around another location
    has_area = floats(place["radius_km"]) > 0
    unbounded = is_any(place["type"], *_MOVING) & ~has_area
    is_range = arrays.to_mask(unless_zero(fr["upper_mhz"]).is_valid())
    row = {
        "assignment_id": joined(*key, fr["number"]),
        "frequency_mhz": arrays.without(fr["mhz"], is_range),
        "frequency_low_mhz": arrays.without(fr["mhz"], ~is_range),
        "frequency_high_mhz": arrays.without(fr["upper_mhz"], ~is_range),
        "emission": _designators(fr, tables["em"]),
        "eirp_dbm": unless_zero(fr["eirp_dbm"]),
        "erp_w": fr["erp_w"],
        "power_w": fr["power_w"],
        "line_loss_db": antenna["loss_db"],
        "latitude_deg": arrays.without(pc.coalesce(place["lat"], centre["lat"]), unbounded),
        "longitude_deg": arrays.without(pc.coalesce(place["lon"], centre["lon"]), unbounded),
        "ground_elevation_m": place["ground_m"],
        "radius_km": place["radius_km"],
        "height_m": pc.coalesce(unless_zero(antenna["centre_m"]), unless_zero(antenna["tip_m"])),
        "elevation_deg": antenna["tilt_deg"],
        **{name: antenna[name] for name in ("gain_dbi", "beamwidth_deg", "azimuth_deg")},
        "licensee": pc.coalesce(tables["en"].first(key[0])["name"], licence["call_sign"]),
        "status": decoded(licence["status"], _STATUS),
        "valid_to": pc.replace_substring_regex(licence["expiry"], r"^(\d\d?)/(\d\d?)/(\d{4})$", r"\3-\1-\2"),
        LINE: fr[LINE],
        FAULT: pc.coalesce(*(t[FAULT] for t in (fr, licence, place, antenna, tables["broken em"].first(*key)))),
    }
    owners, ends = _far_ends([arrays.without(key[0], has_area | unbounded), *key[1:]], tables)
    aim_at_far_ends(row, _degrees(place), owners, _degrees(ends))
    return pa.record_batch(row)


def _designators(fr: pa.RecordBatch, emissions: Lookup) -> pa.Array:
    owners, found = emissions.every(*(fr[name] for name in (*_ANTENNA, "number")))
    offsets = np.searchsorted(owners, np.arange(fr.num_rows + 1))
    lists = pa.LargeListArray.from_arrays(arrays.from_integers(offsets), found["designator"].fill_null(""))
    return arrays.map_texts(pc.binary_join(lists, ";"), lambda text: ";".join(sorted(set(text.split(";")) - {""})))[0]


def _far_ends(key: list[pa.Array], tables: dict[str, Lookup]) -> tuple[Indices, pa.RecordBatch]:
    """Where each antenna's segments end, since the first may end at a passive repeater. Failing those, its paths."""
    by_segment, segments = tables["sg"].every(*key)
    has_segment = np.bincount(by_segment, minlength=len(key[0])) > 0
    by_path, paths = tables["pa"].every(arrays.without(key[0], has_segment), *key[1:])
    ends = [pa.concat_arrays([segments[name], paths[name]]) for name in ("licence", "far_location")]
    return np.concatenate([by_segment, by_path]), tables["lo"].first(*ends)


def _degrees(places: pa.RecordBatch) -> tuple[Floats, Floats]:
    latitude = arrays.map_floats(places["lat"], partial(parse_coordinate, hemispheres="NS"))[0]
    return latitude, arrays.map_floats(places["lon"], partial(parse_coordinate, hemispheres="EW"))[0]
