"""The work of `contour`."""

from collections.abc import Mapping
from pathlib import Path

import pyarrow as pa

from checker.api.reading import read
from checker.api.setup import Setup
from checker.errors import CheckerError
from checker.output.folder import publish
from checker.reports.writers import areas
from checker.studies.contours import contours


def draw(setup: Setup, station_id: str | None, transmitter: Mapping[str, float], folder: Path) -> str:
    """Write the contours of one station, or of all that share the transmitter's frequencies. Returns a summary."""
    named = [receiver for receiver in setup.receivers if station_id in (None, receiver.station.station_id)]
    if not named:
        raise CheckerError(f"--station {station_id!r} is not in the stations file.")
    intake = setup.intake()
    read(setup, intake, pa.Table.from_pylist([{"assignment_id": "transmitter", **transmitter}]), "assignments")
    if problem := next(iter(intake.listed))["problem"][0].as_py():
        raise CheckerError(f"The transmitter cannot be used: {problem.partition(': ')[2] or problem}.")
    row = intake.take_kept()
    scene = setup.scene(row)
    receivers = [
        each for each in named if each.platform in ("ground", "air") and len(scene.pairing(each).pairs.emitter)
    ]
    if not receivers:
        subject = (
            "No station on the Earth has a" if station_id is None else f"Station {station_id!r} is in orbit, or has no"
        )
        raise CheckerError(f"{subject} criterion for a ground transmitter at {transmitter['frequency_mhz']:g} MHz.")

    found = []
    missing_km: dict[str, float] = {}
    for receiver in receivers:
        drawn, missing = contours(receiver, row, setup.options)
        found += drawn
        missing_km |= {name: min(km, missing_km.get(name, km)) for name, km in missing.items()}
    nearest_first = sorted(missing_km, key=lambda name: (missing_km[name], name))
    warnings = areas.warnings_for(found, flat=setup.settings.terrain is None, missing_tiles=nearest_first)
    inputs = [*(path for _, info in setup.inputs for path in info.paths), *setup.rules.paths]
    publish(folder, lambda staged: areas.write(found, transmitter, warnings, staged), inputs)
    return areas.summary_text(found, folder, warnings)
