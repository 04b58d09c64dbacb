"""The ground paths of a scan, for fetching their terrain."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from checker.api.setup import Settings, load
from checker.engine.emitters import prepare
from checker.engine.links import terrestrial
from checker.engine.scene import Scene
from checker.engine.screening import computable
from checker.radio.jit import Array


def ground_paths(assignments: Any, stations: Any, **options: Any) -> Iterator[tuple[Array, Array, float, float]]:
    """For each station: the latitudes and longitudes of its transmitters, and its own."""
    reading = {name: options.pop(name, None) for name in ("format", "mapping", "query")}
    setup = load(stations, Settings(), **options)
    intake = setup.intake()
    setup.read(intake, assignments, "assignments", **reading)
    emitters = prepare(intake.take_kept(), setup.catalogue)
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
