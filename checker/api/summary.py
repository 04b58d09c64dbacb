"""The content of summary.json."""

import math
import platform
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from typing import Any

from checker.api.setup import Setup
from checker.engine.inputs.receivers import Receiver
from checker.engine.intake import Intake
from checker.engine.scan import Outcome
from checker.output.stored import FORMAT_VERSION
from checker.plugins import BUILT_IN
from checker.records.chunks import among, integers
from checker.reports.rule_data import described_stationless
from checker.reports.text.layout import counted
from checker.sources.assignments import InputInfo

_STATION_VERDICTS = ("violation", "study", "unassessed", "pass")


def summarise(
    setup: Setup, intake: Intake, outcome: Outcome, inputs: Iterable[tuple[str, InputInfo]]
) -> dict[str, Any]:
    settings, inputs = setup.settings, list(inputs)
    at_stations = Counter(outcome.stations["verdict"].to_pylist())
    listed = {receiver.station.station_id for receiver in setup.receivers if receiver.rule.station_type}
    idle = sorted(listed - outcome.stations_with_sources)
    return {
        "format_version": FORMAT_VERSION,
        "versions": _versions(),
        "plugins": sorted({entry.origin for entry in setup.plugins.entries} - {BUILT_IN}),
        "as_of": setup.as_of.isoformat(),
        "options": {
            "terrain": None if settings.terrain is None else str(settings.terrain),
            "zone": settings.zone.lower(),
            "assume": {column: str(value) for column, value in (setup.given["assume"] or {}).items()},
            "all_pairs": settings.all_pairs,
            "screening": settings.screening,
            "reserve_db": settings.reserve_db,
            "existing": settings.coordinating,
            "delta_n": settings.delta_n,
            "n0": settings.n0,
            "models": [model.name for model in setup.options.models.values()],
            "enable": list(setup.rules.choice.enable),
            "ignore": list(setup.rules.choice.ignore),
            "days": settings.days,
            "unwanted_emissions": settings.unwanted_emissions,
        },
        "inputs": [file for role, info in inputs for file in _files(role, info)],
        "rule_files": [{"name": name, "sha256": sha256} for name, sha256 in setup.rules.files],
        "replaced_rules": setup.rules.replaced,
        "ignored_rules": list(dict.fromkeys(rule.id for rule in setup.rules.ignored)),
        "rows": intake.rows,
        "coverage": _coverage(outcome, len(listed), len(idle)),
        "stations_without_sources": idle,
        "verdicts": dict(outcome.verdicts),
        "station_verdicts": {verdict: at_stations[verdict] for verdict in _STATION_VERDICTS},
        "pairs": outcome.pairs,
        "skirts_not_assessed": intake.skirts_not_assessed,
        "pulsed_in_rnss_bands": outcome.pulsed,
        "assumptions": dict(sorted(outcome.assumptions.items())),
        "missing_tiles": sorted(outcome.missing_tiles),
        "warnings": [  # those that matter most come first
            *_nothing_checked(setup, intake),
            *outcome.warnings,
            *setup.warnings,
            *(warning for _, info in inputs for warning in info.warnings),
            *_bands_without_station(intake),
        ],
        "receivers": [_described(receiver) for receiver in outcome.receivers],
        "stationless_rules": [described_stationless(rule) for rule in setup.rules.stationless],
        "worst_passes": outcome.worst_passes,
        "waivers": None,
        "baseline": None,
    }


def _coverage(outcome: Outcome, stations: int, without_sources: int) -> dict[str, int]:
    """How much the scan really assessed. The geostationary arc is not counted as a station."""
    empty_sums = among(outcome.stations["verdict"], ["pass"]) & (integers(outcome.stations["sources"]) == 0)
    return {
        "rows_on_protected_frequencies": outcome.on_protected_frequencies,
        "rows_assessed": sum(outcome.verdicts[verdict] for verdict in ("violation", "contributes", "study", "pass")),
        "stations": stations,
        "stations_without_sources": without_sources,
        "sums_without_sources": int(empty_sums.sum()),
    }


def _nothing_checked(setup: Setup, intake: Intake) -> Iterator[str]:
    if not setup.stations:
        yield "No stations were given (--stations), so only the rules that need no station were applied."
    elif intake.rows and not intake.any_protected and not intake.without_station and not setup.rules.ignored:
        yield "No assignment is in any protected band. Check the frequencies' unit and decimal mark."


def _bands_without_station(intake: Intake) -> Iterator[str]:
    bands = sorted(intake.without_station.items())
    if len(bands) == 1:
        (low, high), count = bands[0]
        yield f"{low:g} to {high:g} MHz is a protected band with {counted(count, 'assignment')}, but no station."
    elif bands:
        listed = ", ".join(f"{low:g} to {high:g} MHz ({count:,})" for (low, high), count in bands)
        yield f"{len(bands)} protected bands have assignments, but no station: {listed}."


def _files(role: str, info: InputInfo) -> Iterator[dict[str, Any]]:
    """An input, and the files that went with it: a station's patterns and horizons, or a mapping."""
    listed = {key: getattr(info, key) for key in ("name", "format", "sha256", "rows", "unused_columns")}
    yield {"role": role, **listed}
    for name, sha256 in info.side_files.items():
        side_role = role if role == "stations" else "mapping"
        yield {"role": side_role, "name": name, "format": "", "sha256": sha256, "rows": 0, "unused_columns": []}


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in ("spectrum-checker", "numpy", "numba", "pyarrow")} | {
        "python": platform.python_version()
    }


def _described(receiver: Receiver) -> dict[str, Any]:
    placed = not math.isnan(receiver.site.latitude_deg)
    return {
        "station_id": receiver.station.station_id,
        "station_type": receiver.rule.station_type,
        "rule_id": receiver.rule.id,
        "platform": receiver.platform,
        "pointing": receiver.pointing,
        "latitude_deg": receiver.site.latitude_deg if placed else None,
        "longitude_deg": receiver.site.longitude_deg if placed else None,
        "gain_dbi": receiver.antenna.peak_dbi if placed else None,
        "range_low_mhz": round(receiver.low_hz / 1e6, 7),
        "range_high_mhz": round(receiver.high_hz / 1e6, 7),
        "sharing": receiver.rule.sharing,
        "criteria": [
            {
                "criterion": check.criterion.name,
                "source": check.criterion.source,
                "unit": check.criterion.unit,
                "time_base": check.criterion.time_base,
                "reference_bandwidth_khz": check.criterion.reference_bandwidth_khz,
                "points": [
                    {"percent": point.percent, "limit_db": limit_db}
                    for point, limit_db in zip(check.criterion.points, check.limits_db, strict=True)
                ],
            }
            for check in receiver.checks
        ],
    }
