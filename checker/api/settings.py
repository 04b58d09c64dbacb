"""The options that bear on a level or a verdict: checked, and turned into the engine's."""

from dataclasses import dataclass
from datetime import date
from numbers import Real
from pathlib import Path

from checker.api.options import PathLike, ScanOptions, several
from checker.criteria.loader import RuleSet
from checker.engine.options import Options
from checker.errors import CheckerError, refuse_url
from checker.hookspecs import PropagationModel
from checker.plugins import BUILT_IN, Plugins
from checker.radio.earth.terrain import Terrain
from checker.radio.propagation.ground import Surroundings
from checker.sources.orbits.catalogue import Catalogue

_ZONES = ("auto", "inland", "sea")
_RANGES = {"reserve_db": (0, 100), "delta_n": (0, 150), "n0": (200, 500), "days": (1, 366)}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The `replay` folder stores these by name, so a new one needs a default that leaves old results as they were."""

    terrain: PathLike | None
    zone: str
    delta_n: float
    n0: float
    models: tuple[str, ...]
    reserve_db: float
    all_pairs: bool
    screening: bool
    coordinating: bool
    days: int = Options.days
    unwanted_emissions: bool = False

    @classmethod
    def of(cls, given: ScanOptions) -> "Settings":
        return cls(
            terrain=given["terrain"],
            zone=given["zone"],
            delta_n=given["delta_n"],
            n0=given["n0"],
            models=tuple(several(given["model"])),
            reserve_db=given["reserve_db"],
            all_pairs=given["all_pairs"],
            screening=given["screening"],
            coordinating=bool(several(given["existing"])),
            days=given["days"],
            unwanted_emissions=bool(given["unwanted_emissions"]),
        )

    def options(self, plugins: Plugins, rules: RuleSet, catalogue: Catalogue | None, as_of: date) -> Options:
        if self.zone.lower() not in _ZONES:
            raise CheckerError(f"--zone {self.zone!r} is not one of: {', '.join(_ZONES)}.")
        for name, (least, most) in _RANGES.items():
            if not (isinstance(value := getattr(self, name), Real) and least <= float(value) <= most):
                raise CheckerError(f"--{name.replace('_', '-')} {value!r} is not a number between {least} and {most}.")
        if self.terrain is not None:
            refuse_url(self.terrain, "--terrain")
        terrain = None if self.terrain is None else Terrain(Path(self.terrain).absolute())
        return Options(
            patterns=plugins.patterns,
            models=self._models(plugins),
            masks=rules.masks,
            surroundings=Surroundings(terrain, self.zone.lower()),
            catalogue=catalogue,
            as_of=as_of,
            delta_n=self.delta_n,
            n0=self.n0,
            reserve_db=self.reserve_db,
            all_pairs=self.all_pairs,
            screening=self.screening,
            coordinating=self.coordinating,
            days=self.days,
            unwanted_emissions=self.unwanted_emissions,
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
