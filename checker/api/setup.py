"""Everything that a scan needs besides its assignments, loaded and checked."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from numbers import Real
from pathlib import Path
from typing import Any

from checker.criteria.loader import RuleSet, load_rules
from checker.engine.intake import Intake
from checker.engine.options import Options
from checker.engine.receivers import Receiver, resolve
from checker.engine.scan import Progress
from checker.errors import CheckerError
from checker.hookspecs import PropagationModel
from checker.plugins import BUILT_IN, Plugins
from checker.radio.ground import Surroundings
from checker.radio.terrain import Terrain
from checker.records.dates import parse_date
from checker.records.station import Station
from checker.reports.text import counted
from checker.sources.assignments import AssignmentSource, InputInfo
from checker.sources.orbits import Catalogue, read_orbits
from checker.sources.stations import read_stations

PathLike = str | os.PathLike[str]
_ZONES = ("auto", "inland", "sea")
_RANGES = {"reserve_db": (0, 100), "delta_n": (0, 150), "n0": (200, 500)}


@dataclass(frozen=True)
class Settings:
    """The options that bear on a level or a verdict."""

    terrain: PathLike | None = None
    zone: str = "auto"
    delta_n: float = Options.delta_n
    n0: float = Options.n0
    models: tuple[str, ...] = ()
    reserve_db: float = 0.0
    all_pairs: bool = False
    screening: bool = True
    coordinating: bool = False

    def options(self, plugins: Plugins) -> Options:
        if self.zone.lower() not in _ZONES:
            raise CheckerError(f"--zone {self.zone!r} is not one of: {', '.join(_ZONES)}.")
        for name, (least, most) in _RANGES.items():
            if not (isinstance(value := getattr(self, name), Real) and least <= float(value) <= most):
                raise CheckerError(f"--{name.replace('_', '-')} {value!r} is not a number between {least} and {most}.")
        surroundings = Surroundings(
            None if self.terrain is None else Terrain(Path(self.terrain).absolute()), self.zone.lower()
        )
        return Options(
            plugins.patterns,
            self._models(plugins),
            surroundings,
            self.delta_n,
            self.n0,
            self.reserve_db,
            self.all_pairs,
            self.screening,
            self.coordinating,
        )

    def _models(self, plugins: Plugins) -> dict[str, PropagationModel]:
        built_in = [
            entry.name for entry in plugins.entries if entry.name in plugins.models and entry.origin == BUILT_IN
        ]
        if unknown := [name for name in self.models if name.lower() not in plugins.models]:
            known = ", ".join(model.name for model in plugins.models.values())
            raise CheckerError(f"--model {unknown[0]!r} is not one of: {known}.")
        chosen = [plugins.models[name.lower()] for name in (*built_in, *self.models)]
        return {model.kind: model for model in chosen}


@dataclass
class Setup:
    plugins: Plugins
    rules: RuleSet
    stations: list[Station]
    catalogue: Catalogue | None
    settings: Settings
    as_of: date
    assume: Mapping[str, Any] = field(default_factory=dict)
    inputs: list[tuple[str, InputInfo]] = field(default_factory=list)  # each with its role
    options: Options = field(init=False)
    receivers: list[Receiver] = field(init=False)
    warnings: list[str] = field(init=False)

    def __post_init__(self) -> None:
        self.options = self.settings.options(self.plugins)
        self.receivers, self.warnings = resolve(self.stations, self.rules, self.options)

    def intake(self) -> Intake:
        return Intake(self.receivers, self.rules.rules, self.plugins.patterns, self.as_of)

    def read(
        self, intake: Intake, sources: Any, role: str, progress: Progress | None = None, **reading: Any
    ) -> list[tuple[str, InputInfo]]:
        """Take in `assignments`, or the `existing` ones."""
        read, rows = [], 0
        for each in several(sources):
            source = AssignmentSource(each, readers=self.plugins.readers, assume=self.assume, **reading)
            unplaced = intake.unplaced
            for batch in source:
                intake.add(batch, existing=role == "existing")
                rows += batch.num_rows
                if progress:
                    progress("Rows read", rows, None)
            if role == "existing" and not source.info.rows:
                raise CheckerError(f"--existing {source.info.name} has no rows, so the sums would lack every source.")
            if intake.unplaced > unplaced:
                lost = counted(intake.unplaced - unplaced, "row")
                source.info.warn([f"The sums lack {lost} of {source.info.name} with no usable frequency."])
            read.append((role, source.info))
        return read


def load(
    stations: Any,
    settings: Settings,
    *,
    rules: PathLike | Iterable[PathLike] | None = None,
    orbits: PathLike | Iterable[PathLike] | None = None,
    assume: Mapping[str, Any] | None = None,
    as_of: date | str | None = None,
) -> Setup:
    plugins = Plugins()
    rule_set = load_rules([*plugins.rule_paths, *map(Path, several(rules))])
    listed: list[Station] = []
    inputs = []
    if stations is not None:
        listed, info = read_stations(stations)
        inputs.append(("stations", info))
    catalogue = read_orbits(several(orbits)) if several(orbits) else None
    inputs += [("orbits", info) for info in (catalogue.files if catalogue else ())]
    return Setup(plugins, rule_set, listed, catalogue, settings, _day(as_of), dict(assume or {}), inputs)


def several(given: Any) -> list[Any]:
    """One source or path, several, or none."""
    return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]


def _day(as_of: date | str | None) -> date:
    if isinstance(as_of, datetime):
        return as_of.date()
    return parse_date(as_of, "--as-of") if isinstance(as_of, str) else as_of or date.today()
