"""How far from a station, on each bearing, a transmitter would exceed each criterion."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Indices
from checker.engine.inputs.emitters import prepare
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.exposure import Exposure, exposures
from checker.engine.levels.links import Links
from checker.engine.levels.scene import Scene
from checker.engine.levels.screening import computable
from checker.engine.options import Options
from checker.engine.results.findings import NO_MODEL, NO_NOISE, own_margins_db
from checker.errors import CheckerError
from checker.radio.earth import geodesy

FARTHEST_KM = 2000.0
BEARINGS_DEG = np.arange(0.0, 360.0, 2.0)
_DISTANCES_KM = np.geomspace(0.02, FARTHEST_KM, 583)  # 2 % apart


class Contour(NamedTuple):
    receiver: Receiver
    criterion: str
    source: str
    distance_km: Floats  # on each of BEARINGS_DEG, the first distance beyond the farthest that exceeds
    latitude_deg: Floats
    longitude_deg: Floats


def contours(receiver: Receiver, transmitter: pa.Table, options: Options) -> tuple[list[Contour], set[str]]:
    """One for each criterion that is exceeded anywhere; and the terrain tiles that were missing.

    `transmitter` is one row with no position.
    """
    site = receiver.site
    latitude, longitude = geodesy.forward(site.latitude_deg, site.longitude_deg, BEARINGS_DEG[:, None], _DISTANCES_KM)
    table = transmitter.take(np.zeros(latitude.size, np.int32))
    for name, values in (("latitude_deg", latitude), ("longitude_deg", longitude)):
        table = table.set_column(table.schema.get_field_index(name), name, pa.array(values.ravel()))
    alone = replace(receiver, rule=replace(receiver.rule, sharing="single-entry"))
    scene = Scene(prepare(table, options), options)
    links = Links(scene, alone, computable(scene, alone))

    found = []
    for exposure in exposures(links):
        criterion = exposure.check.criterion
        if "ground" in criterion.interferers and (farthest := _farthest_steps(exposure)).max() >= 0:
            edge = np.minimum(farthest + 1, len(_DISTANCES_KM) - 1)
            at = np.arange(len(edge)), edge
            found.append(
                Contour(receiver, criterion.name, criterion.source, _DISTANCES_KM[edge], latitude[at], longitude[at])
            )
    return found, links.missing_tiles


def _farthest_steps(exposure: Exposure) -> Indices:
    """On each bearing, the last of the distances that exceeds, or -1. Levels are computed from the outside in."""
    bearing, step = np.divmod(exposure.links.pairs.emitter, len(_DISTANCES_KM))
    excess_db = exposure.ceiling_dbw(np.arange(len(step)), exposure.percents.min()) - exposure.limits_dbw.min()
    if np.isnan(excess_db).any():
        raise CheckerError(
            f"The transmitter cannot be assessed: {NO_NOISE if np.isnan(exposure.check.noise_dbw) else NO_MODEL}."
        )
    farthest, doubtful = np.full(len(BEARINGS_DEG), -1), np.flatnonzero(excess_db > 0)
    while len(doubtful):
        outermost = np.append(np.diff(bearing[doubtful]) > 0, True)
        tried = doubtful[outermost]
        exceeding = tried[own_margins_db(exposure, tried)[0] < 0]
        farthest[bearing[exceeding]] = step[exceeding]
        doubtful = doubtful[~outermost & (farthest[bearing[doubtful]] < 0)]
    return farthest
