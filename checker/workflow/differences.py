"""What differs between two scans besides the assignments: their rules, stations and options."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

Summary = Mapping[str, Any]
_FIRST_RELEASE_OPTIONS = {"days": 30, "unwanted_emissions": False}  # its summary does not list these


def differences(before: Summary, now: Summary) -> Iterator[str]:
    """A sentence for each."""
    old, new = ({(file["name"], file["sha256"]) for file in side["rule_files"]} for side in (before, now))
    if names := sorted({name for name, _ in old ^ new}):
        yield f"The rules differ from the baseline's: {', '.join(names)}."
    if names := sorted(set(now.get("ignored_rules", ())) - set(before.get("ignored_rules", ()))):
        yield f"These rules are now ignored, and were not in the baseline: {', '.join(names)}."
    for role in ("stations", "mapping", "defaults", "existing"):
        old, new = ({file["sha256"] for file in side["inputs"] if file["role"] == role} for side in (before, now))
        if old != new or (role == "stations" and _sites(before) != _sites(now)):
            yield f"The {role} file differs from the baseline's."
    earlier = _FIRST_RELEASE_OPTIONS | before["options"]
    for name, value in now["options"].items():
        if _compared(name, earlier.get(name)) != _compared(name, value):
            was = _shown(earlier.get(name))
            yield f"The option {name} differs from the baseline's: it is {_shown(value)}, and was {was}."
    if (version := before["versions"].get("spectrum-checker")) != now["versions"].get("spectrum-checker"):
        yield f"The baseline was made by version {version} of spectrum-checker."


def dropped_criteria(before: Summary, now: Summary) -> list[str]:
    """Those that only the earlier scan checked. Each is its station, rule and criterion, joined by a zero character."""
    return sorted(_criteria(before) - _criteria(now))


def _criteria(summary: Summary) -> set[str]:
    at_stations = {
        f"{receiver['station_id']}\0{receiver['rule_id']}\0{criterion['criterion']}"
        for receiver in summary["receivers"]
        for criterion in receiver["criteria"]
    }
    others = {
        f"\0{rule['rule_id']}\0{criterion['criterion']}"
        for rule in summary.get("stationless_rules", ())
        for criterion in rule["criteria"]
    }
    return at_stations | others


def _sites(summary: Summary) -> set[tuple[Any, ...]]:
    """Stations that were given in memory have no checksum."""
    keys = ("station_id", "station_type", "latitude_deg", "longitude_deg")
    return {tuple(entry[key] for key in keys) for entry in summary["receivers"] if entry["station_type"]}


def _compared(name: str, value: Any) -> object:
    return set(value or ()) if name in ("enable", "ignore") else json.loads(json.dumps(value))


def _shown(value: object) -> str:
    if value in (None, {}, [], ()):
        return "not set"
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
