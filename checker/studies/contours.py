"""How far from a station, on each bearing, a transmitter would exceed each criterion."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Indices
from checker.engine.inputs.emitters import prepare
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.exposure import Exposure
from checker.engine.levels.links import Links
from checker.engine.levels.scene import Scene
from checker.engine.levels.screening import Screen
from checker.engine.levels.terrestrial import paths_to
from checker.engine.options import FLAG, Options
from checker.engine.results.doubts import NO_MODEL, NO_NOISE
from checker.engine.satellites.exposures import Exposures
from checker.errors import CheckerError
from checker.radio.earth import geodesy
from checker.radio.earth.terrain.vantage import best_places
from checker.radio.propagation import areas
from checker.records.arrays import from_floats, from_integers

FARTHEST_KM = 2000.0
_APART_DEG = 2.0
BEARINGS_DEG = np.arange(0.0, 360.0, _APART_DEG)
_DISTANCES_KM = np.geomspace(0.02, FARTHEST_KM, 583)  # 2 % apart
_RAYS_A_SECTOR = 40  # along which the terrain is searched between two bearings
_TERRAIN_SPARE_DB = 1.0  # over terrain, a place with less margin is drawn inside, for the places between those tried


class Contour(NamedTuple):
    receiver: Receiver
    criterion: str
    source: str
    distance_km: Floats  # on each of BEARINGS_DEG, the first distance beyond the farthest that exceeds
    latitude_deg: Floats
    longitude_deg: Floats


class _Places(NamedTuple):
    """The transmitter at many places. The arrays have one element a link."""

    scene: Scene
    links: Links
    azimuth_deg: Floats
    distance_km: Floats


@np.errstate(invalid="ignore", divide="ignore")
def contours(receiver: Receiver, transmitter: pa.Table, options: Options) -> tuple[list[Contour], dict[str, float]]:
    """One for each criterion that is exceeded anywhere; and the distance of each missing terrain tile.

    `transmitter` is one row with no position.
    """
    alone, site = replace(receiver, rule=replace(receiver.rule, sharing="single-entry")), receiver.site
    beams_deg = [check.aim.azimuth_deg % 360 for check in receiver.checks if check.aim.kind == "fixed"]
    azimuth_deg, distance_km = np.meshgrid(np.union1d(BEARINGS_DEG, beams_deg), _DISTANCES_KM)
    tried = [_placed(alone, transmitter, options, azimuth_deg.ravel(), distance_km.ravel())]
    if len((vantages := _vantage_points(tried[0], alone))[0]):
        tried.append(_placed(alone, transmitter, options, *vantages))

    found, exposures = [], [Exposures(places.scene, alone, places.links) for places in tried]
    for check in (check for check in receiver.checks if "ground" in check.criterion.interferers):
        edge = np.full(len(BEARINGS_DEG), -1)
        for places, each in zip(tried, exposures, strict=True):
            _widen(edge, each.of(check), places)
        if edge.max() >= 0:
            edge_km = _DISTANCES_KM[edge.clip(0, len(_DISTANCES_KM) - 1)]
            outline = geodesy.forward(site.latitude_deg, site.longitude_deg, BEARINGS_DEG, edge_km)
            found.append(Contour(receiver, check.criterion.name, check.criterion.source, edge_km, *outline))
    return found, _missing_tiles(tried[0], receiver)


def _placed(receiver: Receiver, transmitter: pa.Table, options: Options, azimuth_deg: Floats, km: Floats) -> _Places:
    places = geodesy.forward(receiver.site.latitude_deg, receiver.site.longitude_deg, azimuth_deg, km)
    table = transmitter.take(from_integers(np.zeros(len(km), int)))
    for name, values in zip(("latitude_deg", "longitude_deg"), places, strict=True):
        table = table.set_column(table.schema.get_field_index(name), name, from_floats(values))
    scene = Scene(prepare(table, options), options)
    pairs = Screen(scene.emitters, scene.pairing(receiver), receiver, options).computable()
    return _Places(
        scene, Links(scene.emitters, pairs, receiver, options), azimuth_deg[pairs.emitter], km[pairs.emitter]
    )


def _vantage_points(grid: _Places, receiver: Receiver) -> tuple[Floats, Floats]:
    """Hilltops and gaps between the grid's points, as far out as the terrain goes and a level may matter."""
    options, on_terrain = grid.scene.options, grid.links.flags & FLAG["no-terrain"] == 0
    if not options.surroundings.terrain or receiver.platform != "ground" or not on_terrain.any():
        return np.empty(0), np.empty(0)
    reach_km = np.zeros(len(BEARINGS_DEG))
    np.maximum.at(reach_km, (grid.azimuth_deg[on_terrain] // _APART_DEG).astype(np.intp), grid.distance_km[on_terrain])
    reach_km = 1.05 * np.max([np.roll(reach_km, turn) for turn in range(-3, 3)], axis=0)
    ray = np.arange(len(BEARINGS_DEG) * _RAYS_A_SECTOR)
    sector = ray // _RAYS_A_SECTOR
    template = paths_to(grid.scene.emitters, 0 * ray, np.ones(len(ray)), reach_km[sector], receiver, options)
    rays = areas.moved(template, (ray + 0.5) * _APART_DEG / _RAYS_A_SECTOR, reach_km[sector])
    return best_places(options.surroundings.terrain, rays, sector, _DISTANCES_KM[::2])


def _widen(edge: Indices, exposure: Exposure, places: _Places) -> None:
    """Move each bearing's edge, an index of the distances, out past the places that exceed. It works inward."""
    least_db = exposure.least_margins_db(np.arange(len(places.links)))
    if np.isnan(least_db).any():
        reason = NO_NOISE if math.isnan(exposure.check.noise_dbw) else NO_MODEL
        raise CheckerError(f"The transmitter cannot be assessed: {reason}.")
    on_terrain = (places.links.flags & FLAG["no-terrain"] == 0) & bool(places.scene.options.surroundings.terrain)
    spare_db, turn = _TERRAIN_SPARE_DB * on_terrain, places.azimuth_deg / _APART_DEG
    # Over terrain, a place stands for the sectors beside it, and for two steps of distance.
    sides = np.array([np.floor(turn - 1e-6 * on_terrain), np.ceil(turn + 1e-6 * on_terrain)], np.intp) % len(edge)
    beyond = np.searchsorted(_DISTANCES_KM, places.distance_km * (1 + 1e-9)) + on_terrain
    doubtful: Indices = np.flatnonzero(least_db < spare_db)
    doubtful = doubtful[np.lexsort((beyond[doubtful], sides[0, doubtful]))]
    while len(doubtful := doubtful[beyond[doubtful] > edge[sides[:, doubtful]].min(axis=0)]):
        outermost = np.append(np.diff(sides[0, doubtful]) > 0, True)
        link, doubtful = doubtful[outermost], doubtful[~outermost]
        link = link[exposure.margins_db(link, exposure.second_share[link])[0] < spare_db[link]]
        for side in sides:
            np.maximum.at(edge, side[link], beyond[link])


def _missing_tiles(places: _Places, receiver: Receiver) -> dict[str, float]:
    site, found = receiver.site, {}
    for name in places.links.missing_tiles:
        south, west = int(name[1:3]) * (-1 if name[0] == "S" else 1), int(name[4:7]) * (-1 if name[3] == "W" else 1)
        aside_deg = (site.longitude_deg - west - 0.5 + 180) % 360 - 180
        nearest = min(max(site.latitude_deg, south), south + 1), west + 0.5 + min(max(aside_deg, -0.5), 0.5)
        found[name] = float(geodesy.inverse(*nearest, site.latitude_deg, site.longitude_deg)[0])
    return found
