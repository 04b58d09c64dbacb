"""The ground paths of a scan, for fetching their terrain."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from checker.api.options import ScanOptions
from checker.api.reading import read
from checker.api.setup import load
from checker.arrays import Floats
from checker.engine.inputs.emitters import prepare
from checker.engine.levels.links import terrestrial
from checker.engine.levels.scene import Scene
from checker.engine.levels.screening import computable


def ground_paths(assignments: Any, stations: Any, given: ScanOptions) -> Iterator[tuple[Floats, Floats, float, float]]:
    """For each station: the latitudes and longitudes of its transmitters, and its own."""
    setup = load(stations, given)
    intake = setup.intake()
    read(setup, intake, assignments, "assignments")
    emitters = prepare(intake.take_kept(), setup.options)
    scene = Scene(emitters, replace(setup.options, screening=False))  # a flat path is no bound on one over terrain
    for receiver in setup.receivers:
        emitter = computable(scene, receiver).emitter
        for model, which in terrestrial(scene, receiver, emitter):
            placed = emitter[which][emitters.radius_km[emitter[which]] == 0]
            if model.kind == "ground" and len(placed):
                site = receiver.site
                yield (
                    emitters.latitude_deg[placed],
                    emitters.longitude_deg[placed],
                    site.latitude_deg,
                    site.longitude_deg,
                )
