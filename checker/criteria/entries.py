"""The checked entries of a rule file, as rules and masks."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from checker.criteria.consistency import FROM_STATION
from checker.criteria.model import (
    INTERFERENCE,
    PLATFORMS,
    AnyRule,
    Criterion,
    EmissionMask,
    Point,
    Quantity,
    Rule,
    StationlessCriterion,
    StationlessRule,
)
from checker.criteria.services import service_key

_QUANTITIES: dict[str, Quantity] = {"dBW": "power", "dB I/N": "i-over-n", "dB(W/m2)": "pfd", "dB(uV/m)": "pfd"}


def mask_of(entry: dict[str, Any]) -> EmissionMask:
    harmonics = entry.get("harmonics", {})
    return EmissionMask(
        id=entry["id"],
        source=entry["source"],
        note=entry.get("note", ""),
        offset_unit=entry["offset_unit"],
        points=tuple((offset, attenuation_db) for offset, attenuation_db in entry["points"]),
        harmonics_below_carrier_db=harmonics.get("below_carrier_db", EmissionMask.harmonics_below_carrier_db),
        harmonics_floor_dbw=harmonics.get("need_not_be_under_dbw", EmissionMask.harmonics_floor_dbw),
    )


def rule_of(entry: dict[str, Any], file: str) -> AnyRule:
    return _rule(entry, file) if entry.get("kind", INTERFERENCE) == INTERFERENCE else _stationless_rule(entry, file)


def _stationless_rule(entry: dict[str, Any], file: str) -> StationlessRule:
    criteria = (
        StationlessCriterion(
            name=item["name"],
            source=item.get("source", entry["source"]),
            interferers=frozenset(item.get("interferers", PLATFORMS)),
            if_exceeded=item.get("if_exceeded", "violation"),
            meant_for_services=_services(item.get("meant_for_services", ())),
            note=item.get("note", ""),
            entry=item,
        )
        for item in entry["criteria"]
    )
    return StationlessRule(
        id=entry["id"],
        kind=entry["kind"].lower(),
        title=entry.get("title", ""),
        source=entry["source"],
        band_low_mhz=entry["band_low_mhz"],
        band_high_mhz=entry["band_high_mhz"],
        criteria=tuple(criteria),
        replaces=tuple(entry.get("replaces", ())),
        note=entry.get("note", ""),
        file=file,
        entry=entry,
    )


def _rule(entry: dict[str, Any], file: str) -> Rule:
    criteria = {item["name"]: _criterion(item, entry["source"]) for item in entry["criteria"]}
    if asked := entry.get("interpolate"):
        ends = [criteria[name] for name in asked["between"]]
        criteria["interpolated"] = _interpolated(ends, asked["at_percent"], asked.get("source", entry["source"]))
    return Rule(
        id=entry["id"],
        title=entry.get("title", ""),
        source=entry["source"],
        station_type=entry.get("station_type"),
        band_low_mhz=entry["band_low_mhz"],
        band_high_mhz=entry["band_high_mhz"],
        receivers=tuple(entry.get("receivers", ["ground"])),
        pointing=entry.get("pointing", "omni"),
        sharing=entry["sharing"],
        criteria=tuple(criteria.values()),
        gain_dbi=entry.get("gain_dbi"),
        altitude_km=entry.get("altitude_km"),
        excludes_pulsed=entry.get("excludes_pulsed", False),
        excluded_services=_services(entry.get("excluded_services", ())),
        counts_unwanted_emissions=entry.get("counts_unwanted_emissions", False),
        replaces=tuple(entry.get("replaces", ())),
        note=entry.get("note", ""),
        file=file,
        equivalent_pfd_below_dbi=entry.get("equivalent_pfd_below_dbi"),
        takes_protection_margin=entry.get("takes_protection_margin", False),
    )


def _criterion(entry: dict[str, Any], source: str) -> Criterion:
    from_station = entry["level"] == FROM_STATION
    return Criterion(
        name=entry["name"],
        source=entry.get("source", source),
        quantity="density" if from_station else _QUANTITIES[entry["unit"]],
        unit=entry["unit"],
        points=(Point(entry.get("percent"), None if from_station else entry["level"]),),
        time_base=entry["time_base"],
        reference_bandwidth_khz=entry["reference_bandwidth_khz"],
        interferers=frozenset(entry.get("interferers", PLATFORMS)),
        free_space_in_line_of_sight=entry.get("free_space_in_line_of_sight", entry["time_base"] == "nominal"),
        min_elevation_deg=entry.get("min_elevation_deg"),
        if_exceeded=entry.get("if_exceeded", "violation"),
        meant_for_services=_services(entry.get("meant_for_services", ())),
        derivation=entry.get("derivation", {}),
        note=entry.get("note", ""),
        oddity=entry.get("oddity", ""),
    )


def _services(names: Iterable[str]) -> frozenset[str]:
    return frozenset(map(service_key, names))


def _interpolated(ends: list[Criterion], percents: list[float], source: str) -> Criterion:
    """SA.1026-4 Note 1: linear in dB against log10 of the percentage. The conditions are the short-term ones."""
    short, long = sorted(ends, key=lambda end: end.points[0].percent or 0)
    (p0, level0), (p1, level1) = ((end.points[0].percent or 0, end.points[0].level or 0) for end in (short, long))
    slope = (level1 - level0) / math.log10(p1 / p0)
    points = tuple(Point(percent, level0 + slope * math.log10(percent / p0)) for percent in sorted(percents))
    return replace(short, name="interpolated", source=source, points=points, derivation={}, note="", oddity="")
