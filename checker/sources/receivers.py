"""A draft of a stations file, from the receiving earth stations of a register or from NOAA's radiosonde sites."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from checker.criteria.model import Rule
from checker.errors import CheckerError
from checker.records.arrays import from_rows
from checker.records.in_force import not_in_force
from checker.sources import igra
from checker.sources.io.files import Member

_SPACE_SERVICE = re.compile(r"satellite|space|^(eess|metsat|fss|mss|srs|sos)$", re.IGNORECASE)
_COPIED = ("latitude_deg", "longitude_deg", "height_m", "ground_elevation_m", "gain_dbi", "gso_longitude_deg")
_NUMBERS = ("frequency_mhz", "bandwidth_khz", *_COPIED, "azimuth_deg", "elevation_deg")
DRAFT = pa.schema(
    {
        "station_id": pa.string(),
        "station_type": pa.string(),
        **dict.fromkeys(_NUMBERS, pa.float64()),
        **dict.fromkeys(("system", "licensee", "possible_types", "name", "service"), pa.string()),
    }
)
_ADVICE = {
    "station_type": "choose from possible_types, or give --station-type (`spectrum-checker rules list` describes them)",
    "latitude_deg": "give the position",
    "height_m": "give the antenna's height above ground, or 10 m is assumed",
    "gain_dbi": "give the antenna's gain, or that of its type is assumed",
    "system": "list the systems that it receives, or they count as interferers",
}


@dataclass(frozen=True)
class Choice:
    """Which receivers to keep, and the type to give them."""

    station_type: str | None = None  # several are joined by `;`
    countries: tuple[str, ...] = ()  # the first two letters of IGRA's ids
    near: tuple[float, float, float] | None = None  # latitude_deg, longitude_deg and radius_km


@dataclass(frozen=True)
class Draft:
    stations: pa.RecordBatch
    left_out: Counter[str]  # receivers, by the reason
    to_do: list[str]  # what the user should still fill in


def draft_radiosonde_sites(file: Member, rules: Sequence[Rule], choice: Choice) -> Draft:
    left_out: Counter[str] = Counter()
    sites = igra.read_sites(file, left_out)
    if absent := set(choice.countries) - {site["station_id"][:2] for site in sites}:
        raise CheckerError(
            f"--country {', '.join(sorted(absent))}: no site that still reports has this code. IGRA's codes are the "
            "first two letters of its ids, and are not ISO's: AS is Australia, GM Germany and UK the United Kingdom."
        )
    if choice.countries:
        wanted = [site for site in sites if site["station_id"][:2] in choice.countries]
        left_out["in another country"] += len(sites) - len(wanted)
        sites = wanted
    types = ";".join(name for name in _station_types(rules) if name.startswith("radiosonde"))
    return _draft([{**site, "possible_types": types} for site in sites], left_out, rules, choice)


def draft_stations(batches: Iterable[pa.RecordBatch], rules: Sequence[Rule], as_of: date, choice: Choice) -> Draft:
    if choice.countries:
        raise CheckerError("--country is only for NOAA's IGRA station list. For a register, use --near.")
    stations: list[dict[str, Any]] = []
    left_out: Counter[str] = Counter()
    ids: Counter[str] = Counter()
    for batch in batches:
        batch = batch.filter(pc.equal(batch["direction"], "rx"))
        place = batch.schema.get_field_index("direction")
        ended = not_in_force(batch.set_column(place, "direction", pa.nulls(batch.num_rows, pa.string())), as_of)
        for row, has_ended in zip(batch.to_pylist(), ended.to_pylist(), strict=True):
            if reason := "invalid" if row["problem"] else "not in force" if has_ended else _unfit(row, rules):
                left_out[reason] += 1
                continue
            ids[row["assignment_id"]] += 1
            stations.append(_station(row, ids[row["assignment_id"]], rules))
    return _draft(stations, left_out, rules, choice)


def _draft(stations: list[dict[str, Any]], left_out: Counter[str], rules: Sequence[Rule], choice: Choice) -> Draft:
    stations = [dict.fromkeys(DRAFT.names) | station for station in stations]
    if choice.near:
        stations = _within(stations, *choice.near, left_out)
    if choice.station_type is not None:
        chosen = _known_types(choice.station_type, rules)
        for station in stations:
            # A station's passband must lie in the band of each of its types.
            fitting = station["possible_types"].split(";") if station["frequency_mhz"] else chosen
            station["station_type"] = ";".join(name for name in chosen if name in fitting) or station["station_type"]
    return Draft(from_rows(stations, DRAFT), +left_out, _to_do(stations))


def _within(
    stations: list[dict[str, Any]], latitude_deg: float, longitude_deg: float, radius_km: float, left_out: Counter[str]
) -> list[dict[str, Any]]:
    """A station with no position is kept, since it may be near."""
    from pyproj import Geod

    earth, kept = Geod(ellps="WGS84"), []
    for station in stations:
        place = station["longitude_deg"], station["latitude_deg"]
        if None in place or earth.inv(longitude_deg, latitude_deg, *place)[2] <= radius_km * 1000:
            kept.append(station)
        else:
            left_out[f"over {radius_km:g} km away"] += 1
    return kept


def _station_types(rules: Iterable[Rule]) -> list[str]:
    """Those of receivers on the ground."""
    return list(dict.fromkeys(rule.station_type for rule in rules if rule.station_type and "ground" in rule.receivers))


def _known_types(listed: str, rules: Sequence[Rule]) -> list[str]:
    known = {name.casefold(): name for name in _station_types(rules)}
    names = re.findall(r"[^;,\s][^;,]*", listed) or [""]
    for name in names:
        if name.strip().casefold() not in known:
            raise CheckerError(f"--station-type {name!r} is not one of: {', '.join(known.values())}.")
    return list(dict.fromkeys(known[name.strip().casefold()] for name in names))


def _unfit(row: dict[str, Any], rules: Sequence[Rule]) -> str | None:
    if row["platform"] != "ground" or not _SPACE_SERVICE.search(row["service"] or ""):
        return "not marked as an earth station by `service`"
    return None if _types(row, rules) else "in no protected band"


def _edges_mhz(row: dict[str, Any]) -> tuple[float, float]:
    half = (row["bandwidth_khz"] or 0) / 2000
    centre = row["frequency_mhz"]
    return row["frequency_low_mhz"] or centre - half, row["frequency_high_mhz"] or centre + half


def _types(row: dict[str, Any], rules: Sequence[Rule]) -> list[str]:
    low, high = _edges_mhz(row)
    return _station_types(rule for rule in rules if low < rule.band_high_mhz and high > rule.band_low_mhz)


def _station(row: dict[str, Any], repeat: int, rules: Sequence[Rule]) -> dict[str, Any]:
    (low, high), types = _edges_mhz(row), _types(row, rules)
    # With no width the passband is left empty, which protects the whole band.
    passband = (round((low + high) / 2, 9), round((high - low) * 1000, 6)) if high > low else (None, None)
    return {
        **row,
        "station_id": row["assignment_id"] + (f"#{repeat}" if repeat > 1 else ""),
        "station_type": types[0] if len(types) == 1 else None,
        "frequency_mhz": passband[0],
        "bandwidth_khz": passband[1],
        "possible_types": ";".join(types),
    }


def _to_do(stations: list[dict[str, Any]]) -> list[str]:
    empty = {name: sum(station[name] is None for station in stations) for name in _ADVICE}
    return [f"{name}, empty in {count} of {len(stations)}: {_ADVICE[name]}" for name, count in empty.items() if count]
