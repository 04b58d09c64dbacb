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
from checker.criteria.loader import load_rules
from checker.engine.inputs.intake import KEPT
from checker.errors import CheckerError
from checker.hookspecs import ScanOutput, Writer
from checker.plugins import Plugins
from checker.radio.space.orbits import Elements
from checker.records.station import Station
from checker.sources.orbits.catalogue import Catalogue

FOLDER = "replay"
_FORMAT_VERSION = 1


def writer(setup: Setup, kept: pa.Table) -> Writer:
    """`kept` holds the rows on protected frequencies."""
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
    orbits = setup.catalogue and {
        "elements": {key: asdict(value) for key, value in setup.catalogue.elements.items() if key in numbers},
        "faults": {key: fault for key, fault in setup.catalogue.faults.items() if key in numbers},
    }
    content = {
        "format_version": _FORMAT_VERSION,
        "as_of": setup.as_of.isoformat(),
        "settings": asdict(replace(setup.settings, terrain=terrain)),
        "rules": rules,
        "stations": [
            {key: value for key, value in vars(station).items() if value not in (None, ())}
            for station in setup.stations
        ],
        "orbits": orbits,
    }
    (folder / "scan.json").write_text(json.dumps(content) + "\n", encoding="utf-8")


def read(output_folder: Path, terrain: Path | None = None) -> tuple[Setup, pa.Table]:
    """`terrain` takes the place of the scan's terrain folder."""
    import pyarrow.parquet as pq

    folder = output_folder / FOLDER
    try:
        content = json.loads((folder / "scan.json").read_bytes())
        if content["format_version"] > _FORMAT_VERSION:
            raise CheckerError(f"{folder} was written by a later release. Upgrade spectrum-checker.")
        kept = pq.read_table(folder / "assignments.parquet", schema=KEPT)
        settings = Settings(**{key: _frozen(value) for key, value in content["settings"].items()})
        stations = [Station(**{key: _frozen(value) for key, value in row.items()}) for row in content["stations"]]
        orbits, rules = content["orbits"], [folder / Path(name).name for name in content["rules"]]
        catalogue = orbits and Catalogue(
            {key: Elements(**value) for key, value in orbits["elements"].items()}, orbits["faults"]
        )
        as_of = date.fromisoformat(content["as_of"])
    except (OSError, ValueError, TypeError, KeyError, AttributeError, pa.ArrowException) as error:
        raise CheckerError(f"{folder} is missing or damaged ({error}). Scan again.") from error
    settings = replace(settings, terrain=terrain or settings.terrain, all_pairs=False, screening=True)
    setup = Setup(
        plugins=Plugins(),
        rules=load_rules(rules),
        stations=stations,
        catalogue=catalogue,
        settings=settings,
        as_of=as_of,
    )
    return setup, kept


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
