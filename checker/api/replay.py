"""The `replay` folder of a scan's output: all that is needed to run its engine again."""

import json
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from checker.api.settings import Settings
from checker.api.setup import Setup
from checker.criteria.builtin import register_rule_packs
from checker.criteria.loader import load_rules
from checker.engine.intake import KEPT
from checker.errors import CheckerError
from checker.hookspecs import ScanOutput, Writer
from checker.plugins import Plugins
from checker.radio.space.orbits import Elements
from checker.records.station import Station
from checker.sources.orbits.catalogue import Catalogue

FOLDER = "replay"
# Version 1 is read too. It lacks some settings, station fields and columns, which take their defaults.
_FORMAT_VERSION = 2


def writer(setup: Setup, kept: pa.Table) -> Writer:
    """`kept` holds the rows on protected frequencies, and those that fail a rule with no station."""
    return Writer(
        FOLDER, "the scan's inputs, for `explain`", lambda output, folder: _write(setup, kept, output, folder / FOLDER)
    )


def _write(setup: Setup, kept: pa.Table, output: ScanOutput, folder: Path) -> None:
    import pyarrow.parquet as pq

    folder.mkdir()
    pq.write_table(
        kept, folder / "assignments.parquet", compression="zstd", use_dictionary=False, write_statistics=False
    )
    rules = [f"{index:02}-{path.name}" for index, path in enumerate(setup.rules.paths, 1)]
    for name, path in zip(rules, setup.rules.paths, strict=True):
        (folder / name).write_bytes(path.read_bytes())
    terrain = setup.settings.terrain and str(Path(setup.settings.terrain).absolute())
    numbers = {number for cell in pc.unique(kept["norad_id"]).drop_null().to_pylist() for number in cell.split(";")}
    numbers |= {station.tracks for station in setup.stations if station.tracks}
    orbits = setup.catalogue and {
        "elements": {key: asdict(value) for key, value in setup.catalogue.elements.items() if key in numbers},
        "faults": {key: fault for key, fault in setup.catalogue.faults.items() if key in numbers},
    }
    content = {
        "format_version": _FORMAT_VERSION,
        "as_of": setup.as_of.isoformat(),
        "settings": asdict(replace(setup.settings, terrain=terrain)),
        "rules": rules,
        "choice": {"enable": list(setup.rules.choice.enable), "ignore": list(setup.rules.choice.ignore)},
        "stations": [
            {key: value for key, value in vars(station).items() if value not in (None, ())}
            for station in setup.stations
        ],
        "orbits": orbits,
    }
    (folder / "scan.json").write_text(json.dumps(content) + "\n", encoding="utf-8")


def read(output_folder: Path, terrain: Path | None = None) -> tuple[Setup, pa.Table]:
    """`terrain` takes the place of the scan's terrain folder."""
    folder = output_folder / FOLDER
    try:
        content = json.loads((folder / "scan.json").read_bytes())
        if content["format_version"] > _FORMAT_VERSION:
            raise CheckerError(f"{folder} was written by a later release. Upgrade spectrum-checker.")
        kept = _rows(folder)
        settings = Settings(**{key: _frozen(value) for key, value in content["settings"].items()})
        stations = [Station(**{key: _frozen(value) for key, value in row.items()}) for row in content["stations"]]
        orbits, rules = content["orbits"], [folder / Path(name).name for name in content["rules"]]
        catalogue = orbits and Catalogue(
            {key: Elements(**value) for key, value in orbits["elements"].items()}, orbits["faults"]
        )
        enable, ignore = (content.get("choice", {}).get(name, ()) for name in ("enable", "ignore"))
        as_of = date.fromisoformat(content["as_of"])
    except (OSError, ValueError, TypeError, KeyError, AttributeError, pa.ArrowException) as error:
        raise CheckerError(f"{folder} is missing or damaged ({error}). Scan again.") from error
    settings = replace(settings, terrain=terrain or settings.terrain, all_pairs=False, screening=True)
    plugins = Plugins()
    rule_set = load_rules(rules, plugins.kinds, enable=enable, ignore=ignore)
    if not rule_set.masks:  # version 1 has none, and a remedy is checked with the default mask
        rule_set = replace(rule_set, masks=load_rules(register_rule_packs(), trust_built_in=True).masks)
    setup = Setup(
        plugins=plugins,
        rules=rule_set,
        stations=stations,
        catalogue=catalogue,
        settings=settings,
        as_of=as_of,
    )
    return setup, kept


def read_rows(output_folder: Path) -> pa.Table | None:
    """Only the rows that the scan kept. None if they are missing or damaged."""
    try:
        return _rows(output_folder / FOLDER)
    except (OSError, ValueError, pa.ArrowException):
        return None


def _rows(folder: Path) -> pa.Table:
    """A column that an earlier release did not store is empty."""
    import pyarrow.parquet as pq

    with pq.ParquetFile(folder / "assignments.parquet") as file:
        table = file.read()
    stored = dict(zip(table.column_names, table.columns, strict=True))
    if "row" not in stored:
        raise ValueError("assignments.parquet has no column row")
    return pa.table([stored.get(field.name, pa.nulls(table.num_rows, field.type)) for field in KEPT], schema=KEPT)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
