"""The fields of the FCC's tables that are used, and what they mean for an assignment."""

from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices, Mask
from checker.records import arrays
from checker.records.columns import LINE
from checker.records.coordinates import parse_coordinate
from checker.sources.formats.layout import FAULT
from checker.sources.registers.cells import Lookup, as_cells, decoded, floats, is_any, joined, matches, unless_zero
from checker.sources.registers.pointing import aim_at_far_ends, drop_azimuth_of_omni
from checker.sources.registers.sites import count_units, height_from_structure
from checker.sources.registers.uls_records import Table

_PATH = {"licence": 2, "location": 8, "antenna": 9, "far_location": 10}
_POSITION = {f"{axis}_{part}": at + n for axis, at in (("lat", 20), ("lon", 24)) for n, part in enumerate("dmsh")}
_GROUND_UNITS = {"hand_held": 44, "mobile": 45, "temporary": 46, "itinerant": 48}
TABLES = {
    "fr": Table(
        29,
        {
            **{"licence": 2, "location": 7, "antenna": 8, "class": 9, "mhz": 11, "upper_mhz": 12},
            **{"power_w": 16, "erp_w": 17, "eirp_dbm": 21, "units": 25, "number": 27},
        },
    ),
    "hd": Table(50, {"licence": 2, "call_sign": 5, "status": 6, "expiry": 9}, text_follows=True),
    "en": Table(27, {"licence": 2, "role": 6, "name": 8}, text_follows=True),
    "lo": Table(
        51,
        {
            **{"licence": 2, "type": 7, "location": 9, "around": 11, "radius_km": 16, "area": 17, "ground_m": 19},
            **{**_POSITION, "far_corner": 28, "structure_m": 40, **_GROUND_UNITS, "aircraft": 47},
        },
    ),
    "an": Table(
        36,
        {
            **{"licence": 2, "antenna": 7, "location": 8, "tip_m": 11, "centre_m": 12, "tilt_deg": 15},
            **{"beamwidth_deg": 17, "gain_dbi": 18, "azimuth_deg": 19, "loss_db": 34},
        },
    ),
    "em": Table(16, {"licence": 2, "location": 6, "antenna": 7, "designator": 10, "number": 13}),
    "pa": Table(22, _PATH, text_follows=True),
    "sg": Table(15, _PATH, text_follows=True),
}
ANTENNA = ("licence", "location", "antenna")
_STATUS = {"A": "active", "C": "cancelled", "E": "expired", "T": "terminated"}
_NO_FIXED_PLACE = ("M", "T", "I", "6")  # mobile, temporary fixed, itinerant, a control station under the 6.1 m rule


def with_coordinates(batch: pa.RecordBatch) -> pa.RecordBatch:
    """Each coordinate in one cell. Absent minutes or an absent hemisphere make it unreadable, and are not guessed."""
    for axis in ("lat", "lon"):
        degrees, minutes, seconds, side = (batch[f"{axis}_{part}"] for part in "dmsh")
        blank = np.all([np.nan_to_num(floats(part)) == 0 for part in (degrees, minutes, seconds)], axis=0)
        parts = degrees, minutes.fill_null("?"), seconds.fill_null("0"), side.fill_null("?")
        absent = (blank & arrays.to_mask(side.is_null())) | arrays.to_mask(batch[FAULT].is_valid())
        batch = batch.append_column(axis, arrays.without(pc.binary_join_element_wise(*parts, " "), absent))
    return batch.drop_columns(list(_POSITION))


def assignments(fr: pa.RecordBatch, tables: dict[str, Lookup]) -> pa.RecordBatch:
    """One row for each frequency record, and one more where it is for both aircraft and units on the ground."""
    fr, place, airborne, extra = _by_platform(fr, tables["lo"].first(fr["licence"], fr["location"]))
    key = [fr[name] for name in ANTENNA]
    licence, antenna = tables["hd"].first(key[0]), tables["an"].first(*key)
    centre = tables["lo"].first(key[0], place["around"])  # a mobile's area may lie around another location
    has_area = floats(place["radius_km"]) > 0
    unbounded = _is_area(place) & ~has_area
    is_range = arrays.to_mask(unless_zero(fr["upper_mhz"]).is_valid())
    height_m = pc.coalesce(unless_zero(antenna["centre_m"]), unless_zero(antenna["tip_m"]))
    row = {
        "assignment_id": joined(*key, fr["number"], arrays.text_where(extra, "air")),
        "name": licence["call_sign"],
        "licence": fr["licence"],
        "platform": arrays.text_where(airborne, "air"),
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
        "height_m": arrays.without(height_m, airborne),  # it is not the height of flight
        "elevation_deg": antenna["tilt_deg"],
        **{name: antenna[name] for name in ("gain_dbi", "beamwidth_deg", "azimuth_deg")},
        "licensee": pc.coalesce(tables["en"].first(key[0])["name"], licence["call_sign"]),
        "status": decoded(licence["status"], _STATUS),
        "valid_to": pc.replace_substring_regex(licence["expiry"], r"^(\d\d?)/(\d\d?)/(\d{4})$", r"\3-\1-\2"),
        LINE: fr[LINE],
        FAULT: pc.coalesce(*(t[FAULT] for t in (fr, licence, place, antenna, tables["broken em"].first(*key)))),
    }
    count_units(row, _units(fr, place, airborne, extra))
    height_from_structure(row, place["structure_m"])
    drop_azimuth_of_omni(row)
    owners, ends = _far_ends([arrays.without(key[0], has_area | unbounded), *key[1:]], tables)
    aim_at_far_ends(row, _degrees(place), owners, _degrees(ends))
    return pa.record_batch(row)


def _by_platform(fr: pa.RecordBatch, place: pa.RecordBatch) -> tuple[pa.RecordBatch, pa.RecordBatch, Mask, Mask]:
    """The records and their locations, which of them are airborne, and which of those were added."""
    only_aircraft = is_any(fr["class"], "MA")
    airborne = only_aircraft | ((floats(place["aircraft"]) > 0) & ~matches(fr["class"], "^F"))
    mixed = airborne & ~only_aircraft & (_ground_units(place) > 0)
    if not mixed.any():
        return fr, place, airborne, mixed
    source = np.repeat(np.arange(fr.num_rows), 1 + mixed)
    extra = np.append(source[:-1] == source[1:], False)
    rows = arrays.from_integers(source)
    return fr.take(rows), place.take(rows), (airborne & ~mixed)[source] | extra, extra


def _ground_units(place: pa.RecordBatch) -> Floats:
    return np.asarray(np.nansum([floats(place[kind]) for kind in _GROUND_UNITS], axis=0))


def _units(fr: pa.RecordBatch, place: pa.RecordBatch, airborne: Mask, extra: Mask) -> pa.Array:
    """The frequency's number of units, else its location's. A fixed station is not one of its mobiles."""
    at_location = np.where(airborne, floats(place["aircraft"]), _ground_units(place))
    at_location[matches(fr["class"], "^F") & ~_is_area(place)] = np.nan
    return pc.coalesce(arrays.without(unless_zero(fr["units"]), extra), as_cells(at_location))


def _is_area(place: pa.RecordBatch) -> Mask:
    """Whether a location is no single point: by its type, by an area of operation, or because it has no position."""
    described = arrays.to_mask(place["area"].is_valid()) & ~is_any(place["type"], "F")
    is_box, borrowed = floats(place["far_corner"]) > 0, arrays.to_mask(place["lat"].is_null())
    return is_any(place["type"], *_NO_FIXED_PLACE) | described | is_box | borrowed


def _designators(fr: pa.RecordBatch, emissions: Lookup) -> pa.Array:
    owners, found = emissions.every(*(fr[name] for name in (*ANTENNA, "number")))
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
