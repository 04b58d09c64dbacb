"""Everything that a scan needs besides its assignments, loaded and checked."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from pathlib import Path
from typing import Any

import pyarrow as pa

from checker.api.options import ScanOptions, several, with_defaults
from checker.api.settings import Settings
from checker.criteria.loader import RuleSet, load_rules
from checker.criteria.model import Rule
from checker.engine.inputs.emitters import prepare
from checker.engine.inputs.receivers import Receiver, resolve
from checker.engine.intake import Intake
from checker.engine.kinds.checks import StationlessChecks
from checker.engine.levels.scene import Scene
from checker.engine.options import Options
from checker.errors import CheckerError
from checker.plugins import Plugins
from checker.records.dates import parse_date
from checker.records.station import Station
from checker.sources.assignments import InputInfo
from checker.sources.orbits.catalogue import Catalogue, read_orbits
from checker.sources.stations import read_stations


@dataclass(kw_only=True)
class Setup:
    plugins: Plugins
    rules: RuleSet
    stations: list[Station]
    catalogue: Catalogue | None
    settings: Settings
    as_of: date
    given: ScanOptions = field(default_factory=lambda: with_defaults({}))  # every option, as the user gave it
    inputs: list[tuple[str, InputInfo]] = field(default_factory=list)  # each with its role
    options: Options = field(init=False)
    receivers: list[Receiver] = field(init=False)
    checks: StationlessChecks = field(init=False)
    warnings: list[str] = field(init=False)

    def __post_init__(self) -> None:
        self.options = self.settings.options(self.plugins, self.rules, self.catalogue, self.as_of)
        stations, left_out = _with_rules_in_use(self.stations, self.rules)
        self.receivers, warnings = resolve(stations, self.rules, self.options)
        self.warnings = [*left_out, *warnings]
        self.checks = StationlessChecks(self.rules.stationless, self.plugins.kinds, self.options)

    def intake(self) -> Intake:
        return Intake(self.receivers, self.rules, self.checks, self.options)

    def scene(self, kept: pa.Table) -> Scene:
        """`kept` holds the rows that an intake kept."""
        return Scene(prepare(kept, self.options), self.options)


def load(stations: Any, given: ScanOptions) -> Setup:
    """`given` may leave options out."""
    given = with_defaults(given)
    plugins = Plugins(several(given["plugins"]))
    paths = [*plugins.rule_paths, *map(Path, several(given["rules"]))]
    rule_set = load_rules(paths, plugins.kinds, enable=given["enable"], ignore=given["ignore"], trust_built_in=True)
    listed: list[Station] = []
    inputs = []
    if stations is not None:
        listed, info = read_stations(stations, keep_faults=True)
        inputs.append(("stations", info))
    catalogue = read_orbits(orbits) if (orbits := several(given["orbits"])) else None
    inputs += [("orbits", info) for info in (catalogue.files if catalogue else ())]
    return Setup(
        plugins=plugins,
        rules=rule_set,
        stations=listed,
        catalogue=catalogue,
        settings=Settings.of(given),
        as_of=_day(given["as_of"]),
        given=given,
        inputs=inputs,
    )


def _with_rules_in_use(stations: list[Station], rules: RuleSet) -> tuple[list[Station], list[str]]:
    """The stations, without those whose every rule is ignored, and a warning for each type that is left out."""
    ignored, disabled = (
        {
            rule.station_type: rule.id
            for rule in unused
            if isinstance(rule, Rule) and rule.station_type not in rules.station_types
        }
        for unused in (rules.ignored, rules.disabled)
    )
    kept, left_out = [], {}
    for station in stations:
        types = station.station_type.split(";")
        for name in map(str.casefold, types):
            if name in ignored:
                left_out[
                    f"Stations of the type {name} were not assessed, because every rule for that type is ignored."
                ] = 0
            elif name in disabled:
                fault = f"the rule for station_type {name!r} is off. Turn it on with --enable {disabled[name]}"
                raise CheckerError(f"{station.origin}, station {station.station_id!r}: {fault}.")
        if in_use := [name for name in types if name.casefold() not in ignored]:
            kept.append(replace(station, station_type=";".join(in_use)))
    return kept, list(left_out)


def _day(as_of: date | str | None) -> date:
    if isinstance(as_of, datetime):
        return as_of.date()
    return parse_date(as_of, "--as-of") if isinstance(as_of, str) else as_of or date.today()
