"""The terrain that a scan's ground paths cross."""

from dataclasses import replace
from typing import Any

import numpy as np

from checker.api.options import ScanOptions
from checker.api.reading import read
from checker.api.setup import load
from checker.engine.inputs.emitters import prepare
from checker.engine.levels.scene import Scene
from checker.engine.levels.screening import Screen
from checker.engine.levels.terrestrial import by_model
from checker.radio.earth import geodesy
from checker.radio.earth.circles import Circles
from checker.radio.earth.terrain.survey import squares_near


def squares_needed(assignments: Any, stations: Any, given: ScanOptions) -> set[int]:
    """The square degrees under every ground path, and under the paths from every point of an area."""
    setup = load(stations, given)
    intake = setup.intake()
    read(setup, intake, assignments, "assignments")
    options = replace(setup.options, screening=False)  # a flat path is no bound on one over terrain
    scene, needed = Scene(prepare(intake.take_kept(), options), options), set()
    emitters = scene.emitters
    for receiver in setup.receivers:
        paired = Screen(emitters, scene.pairing(receiver), receiver, options).computable().emitter
        site = float(receiver.site.latitude_deg), float(receiver.site.longitude_deg)
        for model, served in by_model(emitters.platform[paired], receiver, options):
            if model.kind == "ground":
                emitter = paired[served]
                km, _, azimuth_deg = geodesy.inverse(
                    emitters.latitude_deg[emitter], emitters.longitude_deg[emitter], *site
                )
                _, *rays = Circles(azimuth_deg, km, emitters.radius_km[emitter]).rays()
                needed.update(np.unique(squares_near(site, *rays)[1]).tolist())
    return needed
