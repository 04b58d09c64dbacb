"""Rule files to rules."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator

from checker.criteria.consistency import FROM_STATION, faults, mask_faults
from checker.criteria.document import Document, Place, suggestion
from checker.criteria.model import Criterion, EmissionMask, Point, Quantity, Rule
from checker.criteria.services import service_key
from checker.errors import CheckerError
from checker.resources import data_folder

_QUANTITIES: dict[str, Quantity] = {"dBW": "power", "dB I/N": "i-over-n", "dB(W/m2)": "pfd", "dB(uV/m)": "pfd"}


@dataclass(frozen=True)
class RuleSet:
    rules: tuple[Rule, ...]
    replaced: dict[str, str]  # the id of each rule that was set aside, and of what took its place
    files: list[tuple[str, str]]  # name and SHA-256
    oddities: tuple[str, ...] = ()  # remarks on whole files
    paths: tuple[Path, ...] = ()
    masks: Mapping[str, EmissionMask] = field(default_factory=dict)  # by id, in lower case

    @property
    def station_types(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(rule.station_type for rule in self.rules if rule.station_type))

    def for_station_type(self, station_type: str | None) -> tuple[Rule, ...]:
        """The rules that protect such a station. None gives those that need no station."""
        return tuple(rule for rule in self.rules if rule.station_type == station_type)


def load_rules(paths: Iterable[Path]) -> RuleSet:
    """Read rule files, and folders of them, in order. A rule may replace one that was read before it."""
    validator = Draft202012Validator(json.loads((data_folder("schemas") / "rule.schema.json").read_bytes()))
    rules: dict[str, Rule] = {}
    replaced: dict[str, str] = {}
    masks: dict[str, EmissionMask] = {}
    documents = [Document(path) for path in _files(paths)]
    for document in documents:
        document.check(validator)
        if not {"rules", "masks"} & set(document.data):
            raise document.error(("rules",), "it is missing")
        for index, entry in enumerate(document.data.get("masks", ())):
            for keys, fault in mask_faults(entry, masks):
                raise document.error(("masks", index, *keys), fault)
            masks[entry["id"].lower()] = _mask(entry)
        for index, entry in enumerate(document.data.get("rules", ())):
            for keys, fault in faults(entry):
                raise document.error(("rules", index, *keys), fault)
            _add(_rule(entry, document.path.name), rules, replaced, document, ("rules", index))
    return RuleSet(
        tuple(rules.values()),
        replaced,
        [(document.path.name, document.sha256) for document in documents],
        tuple(oddity for document in documents for oddity in document.data.get("oddities", ())),
        tuple(document.path for document in documents),
        masks,
    )


def _files(paths: Iterable[Path]) -> Iterator[Path]:
    seen = set()
    for path in map(Path, paths):
        found = [path]
        if path.is_dir():
            found = sorted(file for file in path.glob("[!.]*") if file.suffix.lower() in (".yaml", ".yml"))
            if not found:
                raise CheckerError(f"{path} holds no rule file (.yaml or .yml).")
        for file in found:
            if file.resolve() not in seen:
                seen.add(file.resolve())
                yield file


def _add(rule: Rule, rules: dict[str, Rule], replaced: dict[str, str], document: Document, place: Place) -> None:
    for index, old in enumerate(rule.replaces):
        if old not in rules and old not in replaced:
            fault = f"no rule {old!r} is loaded before this one; {suggestion(old, list(rules))}"
            raise document.error((*place, "replaces", index), fault)
        rules.pop(old, None)
        replaced[old] = f"{replaced[old]}, {rule.id}" if old in replaced else rule.id
    if rule.id in rules:
        fault = f"{rules[rule.id].file} already has a rule {rule.id!r}. Choose another id, or list it under `replaces`"
        raise document.error((*place, "id"), fault)
    rules[rule.id] = rule


def _mask(entry: dict[str, Any]) -> EmissionMask:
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
        interferers=frozenset(entry.get("interferers", ("ground", "air", "space"))),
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
