"""A draft of a stations file, from the receiving earth stations of a register."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from checker.criteria.model import Rule
from checker.records.force import not_in_force

_SPACE_SERVICE = re.compile(r"satellite|space|^(eess|metsat|fss|mss|srs|sos)$", re.IGNORECASE)
_COPIED = ("latitude_deg", "longitude_deg", "height_m", "ground_elevation_m", "gain_dbi", "gso_longitude_deg")
_NUMBERS = ("frequency_mhz", "bandwidth_khz", *_COPIED, "azimuth_deg", "elevation_deg")
DRAFT = pa.schema(
    {
        "station_id": pa.string(),
        "station_type": pa.string(),
        **dict.fromkeys(_NUMBERS, pa.float64()),
        **dict.fromkeys(("system", "licensee", "possible_types"), pa.string()),
    }
)


@dataclass(frozen=True)
class Draft:
    stations: pa.RecordBatch
    left_out: Counter[str]  # receivers, by the reason
    to_do: list[str]  # what the user must still fill in


def draft_stations(batches: Iterable[pa.RecordBatch], rules: Sequence[Rule], as_of: date) -> Draft:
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
    return Draft(pa.RecordBatch.from_pylist(stations, DRAFT), left_out, _to_do(stations))


def _unfit(row: dict[str, Any], rules: Sequence[Rule]) -> str | None:
    if row["platform"] != "ground" or not _SPACE_SERVICE.search(row["service"] or ""):
        return "not marked as an earth station by `service`"
    return None if _types(row, rules) else "in no protected band"


def _edges_mhz(row: dict[str, Any]) -> tuple[float, float]:
    half = (row["bandwidth_khz"] or 0) / 2000
    return row["frequency_low_mhz"] or row["frequency_mhz"] - half, row["frequency_high_mhz"] or row[
        "frequency_mhz"
    ] + half


def _types(row: dict[str, Any], rules: Sequence[Rule]) -> list[str]:
    low, high = _edges_mhz(row)
    fitting = (rule for rule in rules if low < rule.band_high_mhz and high > rule.band_low_mhz)
    return list(
        dict.fromkeys(rule.station_type for rule in fitting if rule.station_type and "ground" in rule.receivers)
    )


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
    advice = {
        "station_type": "choose one of possible_types (`spectrum-checker rules list` describes them)",
        "latitude_deg": "give the position",
        "height_m": "give the antenna's height above ground",
        "gain_dbi": "give the antenna's gain, or the rule's is taken",
        "system": "list the satellites that it receives, or they count as interference",
    }
    empty = {name: sum(station[name] is None for station in stations) for name in advice}
    return [f"{name}, empty in {count} of {len(stations)}: {advice[name]}" for name, count in empty.items() if count]
